//! The residual graph. All arcs between two nodes, parallel or opposite, share one pair of residual arcs.

use std::ops::{Deref, DerefMut, Range};

use bidflow_graph::memory::{filled, prefetch, reserved};
use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::residual::{ResidualArc, ResidualGraph};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::network::{Amount, Network};

pub(crate) struct Residual<F> {
    graph: ResidualGraph<F>,
    /// The given arcs, by their lower end.
    members: Adjacency<Member<F>>,
}

impl<F> Deref for Residual<F> {
    type Target = ResidualGraph<F>;

    fn deref(&self) -> &Self::Target {
        &self.graph
    }
}

impl<F> DerefMut for Residual<F> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.graph
    }
}

/// A given arc. It carries its capacity along, so that no pass has to look one up at random.
#[derive(Clone, Copy, Debug, Default)]
struct Member<F> {
    /// Its upper end while the graph is built, and then the residual arc to that from its lower end.
    place: u32,
    /// Its number, doubled, plus one if it leads to its lower end.
    tag: u32,
    capacity: F,
}

impl<F> Member<F> {
    #[inline(always)]
    fn descends(&self) -> bool {
        self.tag & 1 == 1
    }
}

/// A given arc with its share of the flow between its ends.
pub(crate) struct Carried<F> {
    pub(crate) arc: usize,
    pub(crate) ends: [usize; 2],
    pub(crate) capacity: F,
    pub(crate) flow: F,
}

/// What building keeps for a node. It is looked up at random, so it shares a cache line.
#[derive(Clone, Copy)]
struct Slot {
    /// First the number of its arcs, and then the next free place among them.
    next: u32,
    /// First the last neighbour that has met it, and then one more than that neighbour's place for it.
    met: u32,
}

impl<F: Amount> Residual<F> {
    /// The graph of the arcs whose ends are `wanted`, with no flow. `None` if a surplus could overflow `F`.
    pub(crate) fn new(
        graph: &Digraph,
        wanted: impl Fn(usize) -> bool + Sync,
        capacity: impl Fn(usize) -> F + Sync,
        surplus: Vec<F>,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let kept = |run: Range<usize>| {
            let ends = graph.tails()[run.clone()].iter().zip(&graph.heads()[run.clone()]).zip(run.start as u32..);
            ends.filter(|&((&tail, &head), _)| (tail != head) & wanted(tail as usize) & wanted(head as usize))
        };
        let member = |((&tail, &head), arc): ((&u32, &u32), u32)| {
            (
                tail.min(head),
                Member {
                    place: tail.max(head),
                    tag: 2 * arc + u32::from(head < tail),
                    capacity: capacity(arc as usize),
                },
            )
        };
        let members = monitor.group(graph.node_count(), graph.arc_count(), |run| kept(run).map(member))?;
        let mut residual = Self { graph: ResidualGraph { surplus, ..ResidualGraph::default() }, members };
        let mut slots = residual.count_neighbours(monitor)?;
        let Some(total) = residual.join_neighbours(&mut slots, monitor)? else { return Ok(None) };
        let greatest = residual.surplus.iter().map(|surplus| surplus.abs()).max().unwrap_or_default();
        let fits = |node: usize| {
            let add = |sum: F, arc: &ResidualArc<F>| sum.checked_add(&arc.room())?.checked_add(&arc.back());
            residual.of(node).iter().try_fold(residual.surplus[node].abs(), add).is_some()
        };
        Ok((total + greatest.real() < F::MAX.real() / 2.0 || (0..slots.len()).all(fits)).then_some(residual))
    }

    /// Sets `starts`, and returns the slots for filling the arcs in.
    fn count_neighbours(&mut self, monitor: &mut Monitor) -> Result<Vec<Slot>, Stop> {
        let mut slots = filled(self.surplus.len(), Slot { next: 0, met: NONE });
        for node in 0..slots.len() {
            let mut upper = 0;
            for member in self.members.of(node) {
                let slot = &mut slots[member.place as usize];
                let new = u32::from(std::mem::replace(&mut slot.met, node as u32) != node as u32);
                (slot.next, upper) = (slot.next + new, upper + new);
            }
            slots[node].next += upper;
            monitor.tick(upper as usize)?;
        }
        let mut total = 0;
        self.starts = reserved(slots.len() + 1);
        for slot in &mut slots {
            self.starts.push(total);
            (total, *slot) = (total + slot.next, Slot { next: total, met: 0 });
        }
        self.starts.push(total);
        Ok(slots)
    }

    /// Makes the arcs. Returns the total capacity, or `None` if that of a pair overflows.
    fn join_neighbours(&mut self, slots: &mut [Slot], monitor: &mut Monitor) -> Result<Option<f64>, Stop> {
        let (mut arcs, mut total) = (filled(self.starts[slots.len()] as usize, ResidualArc::<F>::default()), 0.0);
        for node in 0..slots.len() {
            // Lower neighbours have filled the places before this one.
            let (own, range) = (slots[node].next, self.members.range(node));
            let mut next = own;
            monitor.tick(2 * range.len())?;
            for member in &mut self.members.items_mut()[range] {
                let slot = &mut slots[member.place as usize];
                if slot.met <= own {
                    prefetch(&arcs, slot.next as usize);
                    arcs[next as usize] = ResidualArc { head: member.place, mate: slot.next, ..ResidualArc::default() };
                    next += 1;
                    *slot = Slot { next: slot.next + 1, met: next };
                }
                member.place = slot.met - 1;
                let arc = &mut arcs[member.place as usize];
                let room = if member.descends() { arc.back } else { arc.room };
                let Some(sum) = room.checked_add(&member.capacity) else { return Ok(None) };
                if member.descends() { arc.back = sum } else { arc.room = sum }
            }
            for place in own..next {
                let ResidualArc { mate, room, back, .. } = arcs[place as usize];
                arcs[mate as usize] = ResidualArc { head: node as u32, mate: place, room: back, back: room, cost: () };
                total += room.real() + back.real();
            }
        }
        self.arcs = arcs;
        Ok(Some(total))
    }

    /// For each given arc, the place of the residual arc in its direction, unless it has been left out.
    pub(crate) fn places_of_arcs(&self, count: usize) -> Vec<u32> {
        let mut places = vec![NONE; count];
        for member in self.members.items() {
            let upwards = member.place;
            places[member.tag as usize / 2] =
                if member.descends() { self.arcs[upwards as usize].mate } else { upwards };
        }
        places
    }

    /// Gives each arc the starting flow for its number and capacity, and changes the surpluses to match.
    pub(crate) fn preload(&mut self, flow: impl Fn(usize, F) -> F, monitor: &mut Monitor) -> Result<(), Stop> {
        for node in 0..self.surplus.len() {
            monitor.tick(self.members.of(node).len())?;
            for index in self.members.range(node) {
                let member = self.members.items()[index];
                let flow = flow(member.tag as usize / 2, member.capacity);
                let upwards = if member.descends() { -flow } else { flow };
                if !flow.is_zero() {
                    self.shift(member.place as usize, upwards);
                    self.surplus[node] -= upwards;
                    let head = self.head(member.place as usize);
                    self.surplus[head] += upwards;
                }
            }
        }
        Ok(())
    }

    /// Calls `visit` with each given arc. It uses the graph up.
    #[inline]
    pub(crate) fn share_out(&mut self, mut visit: impl FnMut(Carried<F>), monitor: &mut Monitor) -> Result<(), Stop> {
        for node in 0..self.surplus.len() {
            monitor.tick(self.members.of(node).len())?;
            for member in self.members.of(node) {
                let shared = &mut self.graph.arcs[member.place as usize];
                let (room, ends) = if member.descends() {
                    (shared.back, [shared.head as usize, node])
                } else {
                    (shared.room, [node, shared.head as usize])
                };
                let unused = member.capacity.min(room);
                if member.descends() {
                    shared.back = room - unused
                } else {
                    shared.room = room - unused
                }
                visit(Carried {
                    arc: member.tag as usize / 2,
                    ends,
                    capacity: member.capacity,
                    flow: member.capacity - unused,
                });
            }
        }
        Ok(())
    }
}

impl<F: Amount> Network for Residual<F> {
    type Amount = F;

    #[inline(always)]
    fn surplus(&self) -> &[F] {
        &self.graph.surplus
    }

    #[inline(always)]
    fn surplus_mut(&mut self) -> &mut [F] {
        &mut self.graph.surplus
    }

    fn arc_count(&self) -> usize {
        self.graph.arcs.len()
    }

    #[inline(always)]
    fn places(&self, node: usize) -> Range<usize> {
        self.graph.range(node)
    }

    #[inline(always)]
    fn arc(&self, _: usize, place: usize) -> ResidualArc<F> {
        self.graph.arcs[place]
    }

    #[inline(always)]
    fn arcs_from(&self, tail: usize, place: usize) -> impl Iterator<Item = ResidualArc<F>> {
        self.graph.arcs[place..self.graph.range(tail).end].iter().copied()
    }

    #[inline(always)]
    fn set_rooms(&mut self, _: usize, place: usize, [room, back]: [F; 2]) {
        let arc = &mut self.graph.arcs[place];
        (arc.room, arc.back) = (room, back);
        let mate = arc.mate as usize;
        let mate = &mut self.graph.arcs[mate];
        (mate.room, mate.back) = (back, room);
    }

    #[inline(always)]
    fn prefetch_places(&self, node: usize) {
        self.graph.prefetch_node(node);
    }

    #[inline(always)]
    fn prefetch_arcs(&self, node: usize) {
        prefetch(&self.graph.arcs, self.graph.range(node).start);
        prefetch(&self.graph.arcs, self.graph.range(node).start + self.graph.arcs_a_cache_line());
    }

    /// They lie around the arc's mate, so no look-up has to come first.
    #[inline(always)]
    fn prefetch_head(&self, place: usize) {
        let mate = self.graph.arcs[place].mate as usize;
        let line = self.graph.arcs_a_cache_line();
        for near in [mate.wrapping_sub(line), mate, mate + line] {
            prefetch(&self.graph.arcs, near);
        }
    }
}
