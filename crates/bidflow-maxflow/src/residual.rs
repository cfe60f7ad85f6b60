//! The residual graph. All arcs between two nodes, parallel or opposite, share one pair of residual arcs.

use std::ops::Range;

use bidflow_graph::memory::filled;
use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::NONE;
use bidflow_internal::width::Integer;
use num_traits::CheckedAdd;

use crate::tuning::ARCS_A_CACHE_LINE;

/// An amount of flow. Maximum flow needs no infinity, so the whole range is used.
pub trait Amount: Integer + CheckedAdd {
    /// The greatest value.
    const MAX: Self;
}

impl Amount for i32 {
    const MAX: Self = Self::MAX;
}

impl Amount for i64 {
    const MAX: Self = Self::MAX;
}

impl Amount for i128 {
    const MAX: Self = Self::MAX;
}

/// It holds the room in both directions, so that searches towards a node never visit the mate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ResidualArc<F> {
    pub(crate) head: u32,
    pub(crate) mate: u32,
    pub(crate) room: F,
    pub(crate) back: F,
}

pub(crate) struct Residual<F> {
    starts: Vec<u32>,
    pub(crate) arcs: Vec<ResidualArc<F>>,
    /// Negative for a deficit.
    pub(crate) surplus: Vec<F>,
    /// The residual arc of each given one; `NONE` if it was left out.
    places: Vec<u32>,
}

impl<F: Amount> Residual<F> {
    /// The graph of the arcs that `wanted` accepts, with no flow. `None` if a surplus could overflow `F`.
    pub(crate) fn new(
        graph: &Digraph,
        wanted: impl Fn(usize) -> bool,
        capacity: impl Fn(usize) -> F,
        surplus: Vec<F>,
    ) -> Option<Self> {
        let (nodes, tails, heads) = (graph.node_count(), graph.tails(), graph.heads());
        let kept = (0..graph.arc_count()).filter(|&arc| tails[arc] != heads[arc] && wanted(arc));
        let by_lower_end = Adjacency::new(nodes, kept.map(|arc| (tails[arc].min(heads[arc]), arc as u32)));
        let upper_end = |arc: u32| tails[arc as usize].max(heads[arc as usize]) as usize;

        let mut starts = filled(nodes + 2, 0u32);
        let mut last_met = filled(nodes, NONE);
        for node in 0..nodes {
            for other in by_lower_end.of(node).iter().map(|&arc| upper_end(arc)) {
                let new = u32::from(std::mem::replace(&mut last_met[other], node as u32) != node as u32);
                starts[node + 2] += new;
                starts[other + 2] += new;
            }
        }
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut arcs = filled(starts[nodes + 1] as usize, ResidualArc::<F>::default());
        let mut places = filled(graph.arc_count(), NONE);
        last_met.fill(0);
        for node in 0..nodes {
            // The places from here on are this node's own; `last_met` holds one more than a place.
            let own = starts[node + 1];
            for &arc in by_lower_end.of(node) {
                let other = upper_end(arc);
                if last_met[other] <= own {
                    let (place, mate) = (starts[node + 1], starts[other + 1]);
                    arcs[place as usize] = ResidualArc { head: other as u32, mate, ..ResidualArc::default() };
                    arcs[mate as usize] = ResidualArc { head: node as u32, mate: place, ..ResidualArc::default() };
                    (starts[node + 1], starts[other + 1], last_met[other]) = (place + 1, mate + 1, place + 1);
                }
                let (place, mate) = (last_met[other] - 1, arcs[last_met[other] as usize - 1].mate);
                let (along, against) = if tails[arc as usize] as usize == node { (place, mate) } else { (mate, place) };
                let room = arcs[along as usize].room.checked_add(&capacity(arc as usize))?;
                (arcs[along as usize].room, arcs[against as usize].back, places[arc as usize]) = (room, room, along);
            }
        }
        starts.pop();
        let residual = Self { starts, arcs, surplus, places };
        (0..nodes).try_for_each(|node| {
            let add = |sum: F, arc: &ResidualArc<F>| sum.checked_add(&arc.room)?.checked_add(&arc.back);
            residual.of(node).iter().try_fold(residual.surplus[node].abs(), add).map(drop)
        })?;
        Some(residual)
    }

    #[inline]
    pub(crate) fn range(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline]
    pub(crate) fn of(&self, node: usize) -> &[ResidualArc<F>] {
        &self.arcs[self.range(node)]
    }

    #[inline]
    pub(crate) fn prefetch_node(&self, node: usize) {
        bidflow_graph::memory::prefetch(&self.starts, node);
    }

    /// Starts loading the arcs of an arc's head. They lie around its mate, so no look-up has to come first.
    #[inline]
    pub(crate) fn prefetch_head(&self, place: usize) {
        let mate = self.arcs[place].mate as usize;
        for near in [mate.wrapping_sub(ARCS_A_CACHE_LINE), mate, mate + ARCS_A_CACHE_LINE] {
            bidflow_graph::memory::prefetch(&self.arcs, near);
        }
    }

    /// Changes an arc's flow, and no surplus.
    #[inline]
    pub(crate) fn shift(&mut self, place: usize, amount: F) {
        let arc = &mut self.arcs[place];
        (arc.room, arc.back) = (arc.room - amount, arc.back + amount);
        let ResidualArc { mate, room, back, .. } = *arc;
        let mate = &mut self.arcs[mate as usize];
        (mate.room, mate.back) = (back, room);
    }

    /// Moves as much of `tail`'s surplus over an arc as fits. Returns the head.
    #[inline]
    pub(crate) fn push(&mut self, tail: usize, place: usize) -> usize {
        let (head, amount) = (self.arcs[place].head as usize, self.arcs[place].room.min(self.surplus[tail]));
        self.shift(place, amount);
        self.surplus[tail] -= amount;
        self.surplus[head] += amount;
        head
    }

    /// Puts a starting flow on a given arc, which the surpluses account for already.
    pub(crate) fn preload_arc(&mut self, arc: usize, flow: F) {
        if self.places[arc] != NONE && !flow.is_zero() {
            self.shift(self.places[arc] as usize, flow);
        }
    }

    /// Puts a starting flow on a given arc, and changes the surpluses to match.
    pub(crate) fn preload(&mut self, arc: usize, flow: F) {
        if let Some(&ResidualArc { head, mate, .. }) = self.arcs.get(self.places[arc] as usize) {
            self.preload_arc(arc, flow);
            self.surplus[self.arcs[mate as usize].head as usize] -= flow;
            self.surplus[head as usize] += flow;
        }
    }

    /// A given arc's share of the flow between its ends. It uses the graph up.
    #[inline]
    pub(crate) fn take_flow(&mut self, arc: usize, capacity: F) -> F {
        self.arcs.get_mut(self.places[arc] as usize).map_or(F::zero(), |shared| {
            let unused = shared.room.min(capacity);
            shared.room -= unused;
            capacity - unused
        })
    }

    /// Turns every arc round, and surpluses into deficits.
    pub(crate) fn reverse(&mut self) {
        self.arcs.iter_mut().for_each(|arc| std::mem::swap(&mut arc.room, &mut arc.back));
        self.surplus.iter_mut().for_each(|surplus| *surplus = -*surplus);
    }

    /// Marks the nodes from which flow can still reach a deficit.
    pub(crate) fn reaching_deficits(&self) -> Vec<bool> {
        let mut reaches: Vec<bool> = self.surplus.iter().map(|surplus| surplus.is_negative()).collect();
        let mut stack = Vec::new();
        for deficit in (0..reaches.len()).filter(|&node| self.surplus[node].is_negative()) {
            stack.push(deficit as u32);
            while let Some(node) = stack.pop() {
                for arc in self.of(node as usize) {
                    if arc.back > F::zero() && !std::mem::replace(&mut reaches[arc.head as usize], true) {
                        stack.push(arc.head);
                    }
                }
            }
        }
        reaches
    }
}
