//! One step of the successive shortest path method: Dijkstra's method from one node, as far as the nearest nodes that
//! can balance it. Only the nodes that it settles are repriced, so its work follows the part of the network it touches.
//!
//! Complementary slackness holds throughout: no arc with room has a negative reduced cost.

use std::ops::ControlFlow;

use bidflow_graph::Adjacency;
use bidflow_graph::memory::{collected, filled};
use bidflow_internal::Monitor;
use bidflow_internal::search::{self, Frontier, Scan, Search, TiesFirst};
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::precision::price_limit;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::tuning::{STEP_WORK, search_work};

#[derive(Clone, Copy)]
struct Label<P> {
    price: P,
    /// Infinite between searches.
    distance: P,
}

/// A search from a surplus follows the flow, and one from a deficit goes against it with all signs turned.
#[derive(Clone, Copy)]
struct Direction {
    against_flow: bool,
}

impl Direction {
    #[inline(always)]
    fn signed<V: Integer>(self, value: V) -> V {
        if self.against_flow { -value } else { value }
    }
}

impl<P: Integer> search::Label for Label<P> {
    type Distance = P;

    #[inline(always)]
    fn distance(&self) -> P {
        self.distance
    }
}

/// Holds the prices from [`new`](Self::new) to [`finish`](Self::finish). They must be unscaled.
pub(super) struct PathSearch<'a, 'i, F, P: Clone> {
    pub(super) tree: Tree<'a, 'i, F, P>,
    arcs: &'a Adjacency<Incidence>,
    labels: Vec<Label<P>>,
    reached: Vec<u32>,
    frontier: TiesFirst<P>,
}

/// The paths of a search, and what has been sent along them.
pub(super) struct Tree<'a, 'i, F, P: Clone> {
    pub(super) instance: &'a mut Instance<'i, F, P>,
    /// The node that gives or takes any amount, so that no search scans it or changes its price.
    hub: usize,
    /// Each reached node's arc back towards the start.
    back: Vec<Incidence>,
    /// The paths and their arcs that the monitor has not yet heard of.
    paths: u64,
    pushes: usize,
}

impl<'a, 'i, F: Amount, P: Integer> PathSearch<'a, 'i, F, P> {
    pub(super) fn new(
        instance: &'a mut Instance<'i, F, P>,
        arcs: &'a Adjacency<Incidence>,
        hub: Option<usize>,
    ) -> Self {
        let labels = collected(instance.price.iter().map(|&price| Label { price, distance: P::INFINITY }));
        let back = filled(labels.len(), Incidence::default());
        let tree = Tree { instance, hub: hub.unwrap_or(usize::MAX), back, paths: 0, pushes: 0 };
        Self { tree, arcs, labels, reached: Vec::new(), frontier: TiesFirst::default() }
    }

    pub(super) fn finish(self) {
        self.tree.instance.price.iter_mut().zip(self.labels).for_each(|(price, label)| *price = label.price);
    }

    /// Lessens a node's surplus or deficit.
    pub(super) fn relieve(&mut self, start: usize, monitor: &mut Monitor) -> Result<(), Halt> {
        let surplus = self.tree.instance.surplus[start];
        let direction = Direction { against_flow: surplus.is_negative() };
        let radius = self.search(start, direction, monitor)?;
        monitor.stats.augmentations += std::mem::take(&mut self.tree.paths);
        monitor.stats.pushes += self.tree.pushes as u64;
        monitor.tick(STEP_WORK * std::mem::take(&mut self.tree.pushes))?;
        for node in self.reached.drain(..) {
            let label = &mut self.labels[node as usize];
            monitor.stats.price_rises += u64::from(label.distance < radius);
            label.price += direction.signed(radius - label.distance.min(radius));
            label.distance = P::INFINITY;
        }
        if self.labels[start].price.whole().abs() >= price_limit::<P>() {
            Err(Halt::TooNarrow)
        } else if self.tree.instance.surplus[start] == surplus {
            Err(Halt::Stuck)
        } else {
            Ok(())
        }
    }

    /// Augments to each opposite node that it meets, until the start is balanced or a path is full. Returns how far it got.
    fn search(&mut self, start: usize, direction: Direction, monitor: &mut Monitor) -> Result<P, Halt> {
        let Self { tree, arcs, labels, reached, frontier } = self;
        frontier.clear();
        let mut search = Search { labels, frontier };
        search.set(start as u32, Label { distance: P::zero(), ..search.labels[start] });
        reached.push(start as u32);
        // A node at the horizon can take all that is left, so the search will end there.
        let (mut farthest, mut horizon) = (P::zero(), P::INFINITY);
        // The arcs read in a scan that has not been counted, since it may end the search.
        let mut read = 0;
        search.run(monitor, |search, node, radius| {
            farthest = radius;
            tree.arrive(start, node, direction)?;
            let price = search.labels[node].price;
            for &way in arcs.of(node) {
                read += 1;
                let (other, label) = (way.other as usize, search.labels[way.other as usize]);
                let distance = radius + direction.signed(tree.instance.cost_out(way) + label.price - price);
                // The sign of a reduced cost tells whether the arc has room, unless it is zero.
                if (distance < radius) | (distance >= label.distance.min(horizon))
                    || (distance == radius && tree.room(way, direction).is_zero())
                {
                    continue;
                }
                if label.distance == P::INFINITY {
                    reached.push(way.other);
                }
                search.set(way.other, Label { distance, ..label });
                tree.back[other] = way.reversed(node);
                if distance == radius {
                    tree.arrive(start, other, direction)?;
                } else if tree.takes(other, direction) >= tree.instance.surplus[start].abs() {
                    horizon = distance;
                }
            }
            Scan::Continue(search_work(std::mem::take(&mut read)))
        })?;
        monitor.tick(read)?;
        Ok(farthest)
    }
}

impl<F: Amount, P: Integer> Tree<'_, '_, F, P> {
    /// The room for the search to go this way.
    #[inline(always)]
    fn room(&self, way: Incidence, direction: Direction) -> F {
        if direction.against_flow { self.instance.room_in(way) } else { self.instance.room_out(way) }
    }

    /// How much of the start's imbalance a node can take, if that is positive.
    #[inline(always)]
    fn takes(&self, node: usize, direction: Direction) -> F {
        if node == self.hub { F::INFINITY } else { -direction.signed(self.instance.surplus[node]) }
    }

    /// Augments to a node whose distance is final, if it is of the other sign.
    #[inline(always)]
    fn arrive(&mut self, start: usize, node: usize, direction: Direction) -> ControlFlow<()> {
        let is_over = self.takes(node, direction).is_positive() && self.augment(start, node, direction);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Returns whether the search is over. While no arc of its tree is full, the distances hold for further paths.
    fn augment(&mut self, start: usize, end: usize, direction: Direction) -> bool {
        let (mut room, mut at, mut length) = (F::INFINITY, end, 0);
        while at != start {
            room = room.min(self.room(self.back[at].reversed(at), direction));
            (at, length) = (self.back[at].other as usize, length + 1);
        }
        let amount = room.min(self.instance.surplus[start].abs()).min(self.takes(end, direction));
        at = end;
        while at != start {
            self.instance.send_out(self.back[at], -direction.signed(amount));
            at = self.back[at].other as usize;
        }
        let surplus = &mut self.instance.surplus;
        surplus[start] -= direction.signed(amount);
        surplus[end] += direction.signed(amount);
        (self.paths, self.pushes) = (self.paths + 1, self.pushes + length);
        // One search could otherwise walk a long path back from each node, in quadratic time and beyond any budget.
        surplus[start].is_zero() || amount == room || self.pushes > self.instance.flow.len()
    }
}
