//! The residual graph of maximum flow and of linear minimum cost flow. Each solver fills it in its own way.
//!
//! Invariant: an arc's `room` is its mate's `back`, and a node's arcs lie together.

use std::ops::Range;

use bidflow_graph::memory::{CACHE_LINE, prefetch};

use crate::width::Integer;

/// The arcs are most of a solve's memory, so they have no padding. Their amounts can be copied out, but not borrowed.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub struct ResidualArc<F, C = ()> {
    pub head: u32,
    /// The place of the opposite arc.
    pub mate: u32,
    pub room: F,
    /// The mate's room, so that a search towards a node never visits the mate.
    pub back: F,
    /// The negative of the mate's.
    pub cost: C,
}

impl<F: Integer, C> ResidualArc<F, C> {
    #[inline(always)]
    pub fn room(&self) -> F {
        self.room
    }

    #[inline(always)]
    pub fn back(&self) -> F {
        self.back
    }
}

#[derive(Default)]
pub struct ResidualGraph<F, C = ()> {
    /// The place of each node's first arc, and then the number of arcs. `arcs` may be longer, from an earlier graph.
    pub starts: Vec<u32>,
    pub arcs: Vec<ResidualArc<F, C>>,
    /// Negative for a deficit.
    pub surplus: Vec<F>,
}

impl<F: Integer, C: Copy> ResidualGraph<F, C> {
    #[inline]
    pub fn range(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline]
    pub fn of(&self, node: usize) -> &[ResidualArc<F, C>] {
        &self.arcs[self.range(node)]
    }

    #[inline]
    pub fn head(&self, place: usize) -> usize {
        self.arcs[place].head as usize
    }

    #[inline]
    pub fn arcs_a_cache_line(&self) -> usize {
        CACHE_LINE.div_ceil(size_of::<ResidualArc<F, C>>())
    }

    #[inline]
    pub fn prefetch_node(&self, node: usize) {
        prefetch(&self.starts, node);
    }

    /// Changes an arc's flow, and no surplus.
    #[inline]
    pub fn shift(&mut self, place: usize, amount: F) {
        let arc = &mut self.arcs[place];
        (arc.room, arc.back) = (arc.room - amount, arc.back + amount);
        let ResidualArc { mate, room, back, .. } = *arc;
        let mate = &mut self.arcs[mate as usize];
        (mate.room, mate.back) = (back, room);
    }

    /// Moves an amount from `tail` over one of its arcs. Returns the head.
    #[inline]
    pub fn push(&mut self, tail: usize, place: usize, amount: F) -> usize {
        let head = self.head(place);
        self.shift(place, amount);
        self.surplus[tail] -= amount;
        self.surplus[head] += amount;
        head
    }

    /// Pushes as much of the tail's surplus as the arc takes. Returns the head.
    #[inline]
    pub fn push_most(&mut self, tail: usize, place: usize) -> usize {
        self.push(tail, place, self.surplus[tail].min(self.arcs[place].room))
    }

    /// Turns every arc round, and surpluses into deficits. `negate` gives the cost of an arc's mate.
    pub fn reverse(&mut self, negate: impl Fn(C) -> C) {
        let used = self.starts.last().map_or(0, |&end| end as usize);
        for arc in &mut self.arcs[..used] {
            (arc.room, arc.back, arc.cost) = (arc.back, arc.room, negate(arc.cost));
        }
        self.surplus.iter_mut().for_each(|surplus| *surplus = -*surplus);
    }
}
