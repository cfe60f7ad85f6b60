//! One step of the successive shortest path method: Dijkstra's method from one node, as far as the nearest nodes that
//! can balance it. Only the nodes that it settles are repriced, so its work follows the part of the network it touches.
//!
//! Complementary slackness holds throughout: no arc with room has a negative reduced cost.

use bidflow_graph::Adjacency;
use bidflow_graph::memory::{collected, filled};
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::incidence::Incidence;
use crate::instance::{Halt, Instance};
use crate::precision::price_limit;
use crate::tuning::{HEAP_WORK, PUSH_WORK, RISE_OVERHEAD};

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

/// Holds the prices from [`new`](Self::new) to [`finish`](Self::finish).
pub(super) struct PathSearch<'a, 'i, F, P: Clone> {
    pub(super) instance: &'a mut Instance<'i, F, P>,
    pub(super) arcs: &'a Adjacency<Incidence>,
    labels: Vec<Label<P>>,
    /// Each reached node's arc back towards the start.
    back: Vec<Incidence>,
    reached: Vec<u32>,
    /// The nodes at the present radius, in the order in which they were reached. Ties are common, and taking them
    /// breadth first finds the path of the fewest arcs.
    level: Vec<u32>,
    farther: MinHeap<P>,
    /// In arcs scanned.
    pub(super) work: usize,
    /// The surplus that has reached deficits, and the nodes that this has balanced.
    pub(super) routed: i128,
    pub(super) balanced: usize,
}

impl<'a, 'i, F: Amount, P: Integer> PathSearch<'a, 'i, F, P> {
    pub(super) fn new(instance: &'a mut Instance<'i, F, P>, arcs: &'a Adjacency<Incidence>) -> Self {
        let labels = collected(instance.price.iter().map(|&price| Label { price, distance: P::INFINITY }));
        let back = filled(labels.len(), Incidence::default());
        Self {
            instance,
            arcs,
            labels,
            back,
            reached: Vec::new(),
            level: Vec::new(),
            farther: MinHeap::default(),
            work: 0,
            routed: 0,
            balanced: 0,
        }
    }

    pub(super) fn finish(self) {
        self.instance.price.iter_mut().zip(self.labels).for_each(|(price, label)| *price = label.price);
    }

    /// Lessens a node's surplus or deficit.
    pub(super) fn relieve(&mut self, start: usize, monitor: &mut Monitor) -> Result<(), Halt> {
        let (direction, routed) = (Direction { against_flow: self.instance.surplus[start].is_negative() }, self.routed);
        let radius = self.search(start, direction, monitor)?;
        for node in self.reached.drain(..) {
            let label = &mut self.labels[node as usize];
            monitor.stats.price_rises += u64::from(label.distance < radius);
            label.price += direction.signed(radius - label.distance.min(radius));
            label.distance = P::INFINITY;
        }
        if self.labels[start].price.whole().abs() >= price_limit::<P>() {
            Err(Halt::TooNarrow)
        } else if self.routed == routed {
            Err(Halt::Stuck)
        } else {
            Ok(())
        }
    }

    /// Augments to each opposite node that it meets, until the start is balanced or a path is full. Returns how far it got.
    fn search(&mut self, start: usize, direction: Direction, monitor: &mut Monitor) -> Result<P, Halt> {
        self.level.clear();
        self.farther.clear();
        self.labels[start].distance = P::zero();
        self.reached.push(start as u32);
        self.level.push(start as u32);
        // A node at the horizon can take all that is left, so the search will end there.
        let (mut radius, mut horizon, mut next, arcs) = (P::zero(), P::INFINITY, 0, self.arcs);
        loop {
            while next == self.level.len() {
                let Some((distance, node)) = self.farther.pop() else { return Ok(radius) };
                self.work += HEAP_WORK;
                if distance == self.labels[node as usize].distance {
                    radius = distance;
                    if self.arrive(start, node as usize, direction, monitor) {
                        return Ok(radius);
                    }
                }
            }
            let node = self.level[next] as usize;
            next += 1;
            let (price, ways) = (self.labels[node].price, arcs.of(node));
            self.work += ways.len() + RISE_OVERHEAD;
            monitor.stats.scans += 1;
            monitor.tick(ways.len() + RISE_OVERHEAD)?;
            for &way in ways {
                let (other, label) = (way.other as usize, self.labels[way.other as usize]);
                let distance = radius + direction.signed(self.instance.cost_out(way) + label.price - price);
                // The sign of a reduced cost tells whether the arc has room, unless it is zero.
                if (distance < radius) | (distance >= label.distance.min(horizon))
                    || (distance == radius && self.room(way, direction).is_zero())
                {
                    continue;
                }
                if label.distance == P::INFINITY {
                    self.reached.push(way.other);
                }
                (self.labels[other].distance, self.back[other]) = (distance, way.reversed(node));
                if distance > radius {
                    if !direction.signed(self.instance.surplus[other] + self.instance.surplus[start]).is_positive() {
                        horizon = distance;
                    }
                    self.farther.push(distance, way.other);
                } else if self.arrive(start, other, direction, monitor) {
                    return Ok(radius);
                }
            }
        }
    }

    /// The room for the search to go this way.
    #[inline(always)]
    fn room(&self, way: Incidence, direction: Direction) -> F {
        if direction.against_flow { self.instance.room_in(way) } else { self.instance.room_out(way) }
    }

    /// Settles a node. Returns whether the search is over.
    #[inline(always)]
    fn arrive(&mut self, start: usize, node: usize, direction: Direction, monitor: &mut Monitor) -> bool {
        self.level.push(node as u32);
        direction.signed(self.instance.surplus[node]).is_negative() && self.augment(start, node, direction, monitor)
    }

    /// Returns whether the search is over. While no arc of its tree is full, the distances hold for further paths.
    fn augment(&mut self, start: usize, end: usize, direction: Direction, monitor: &mut Monitor) -> bool {
        let (mut room, mut at, mut length) = (F::INFINITY, end, 0);
        while at != start {
            room = room.min(self.room(self.back[at].reversed(at), direction));
            (at, length) = (self.back[at].other as usize, length + 1);
        }
        let amount = room.min(self.instance.surplus[start].abs()).min(self.instance.surplus[end].abs());
        at = end;
        while at != start {
            self.instance.send_out(self.back[at], -direction.signed(amount));
            at = self.back[at].other as usize;
        }
        let surplus = &mut self.instance.surplus;
        surplus[start] -= direction.signed(amount);
        surplus[end] += direction.signed(amount);
        self.routed += amount.whole();
        self.balanced += usize::from(surplus[start].is_zero()) + usize::from(surplus[end].is_zero());
        self.work += PUSH_WORK * length;
        monitor.stats.pushes += length as u64;
        monitor.stats.augmentations += 1;
        surplus[start].is_zero() || amount == room
    }
}
