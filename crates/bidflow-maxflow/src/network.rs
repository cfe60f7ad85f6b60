//! What the methods need of a residual graph, so that they run on listed arcs and on grids alike.
//!
//! Each residual arc has a *place*, and those of a node lie together. An arc's `room` is its mate's `back`.

use std::ops::Range;

use bidflow_internal::Monitor;
use bidflow_internal::residual::ResidualArc;
use bidflow_internal::width::Integer;
use bidflow_price::Stop;
use num_traits::{CheckedAdd, Signed};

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

pub(crate) trait Network: Send + Sync + Sized {
    type Amount: Amount;

    /// Negative for a deficit.
    fn surplus(&self) -> &[Self::Amount];

    fn surplus_mut(&mut self) -> &mut [Self::Amount];

    fn arc_count(&self) -> usize;

    fn places(&self, node: usize) -> Range<usize>;

    fn arc(&self, tail: usize, place: usize) -> ResidualArc<Self::Amount>;

    /// A node's arcs, from a place on.
    fn arcs_from(&self, tail: usize, place: usize) -> impl Iterator<Item = ResidualArc<Self::Amount>>;

    /// Sets the room of an arc, and of its mate.
    fn set_rooms(&mut self, tail: usize, place: usize, rooms: [Self::Amount; 2]);

    /// These start loading where a node's arcs are, those arcs, and the arcs of an arc's head.
    fn prefetch_places(&self, node: usize);
    fn prefetch_arcs(&self, node: usize);
    fn prefetch_head(&self, place: usize);

    /// In a grid, the most by which the numbers of neighbours differ. Other graphs have no regions.
    fn border(&self) -> Option<usize> {
        None
    }

    /// A copy of some consecutive nodes between two borders of idle ones, in which the arcs to all others have no room.
    fn region(&self, _nodes: &Range<usize>) -> Option<Self> {
        None
    }

    /// Takes over the flow within such a copy.
    fn merge(&mut self, _nodes: &Range<usize>, _region: &Self) {}

    /// The tails and places of the arcs from some consecutive nodes to others.
    fn leaving(&self, nodes: &Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let border = self.border().unwrap_or(nodes.len());
        let low_end = nodes.end.min(nodes.start + border);
        let near_ends = (nodes.start..low_end).chain(low_end.max(nodes.end.saturating_sub(border))..nodes.end);
        let arcs = near_ends.flat_map(|tail| self.places(tail).map(move |place| (tail, place)));
        arcs.filter(|&(tail, place)| !nodes.contains(&(self.arc(tail, place).head as usize)))
    }

    #[inline(always)]
    fn node_count(&self) -> usize {
        self.surplus().len()
    }

    #[inline(always)]
    fn arcs(&self, tail: usize) -> impl Iterator<Item = ResidualArc<Self::Amount>> {
        self.arcs_from(tail, self.places(tail).start)
    }

    /// Changes an arc's flow, and no surplus.
    #[inline(always)]
    fn shift_flow(&mut self, tail: usize, place: usize, amount: Self::Amount) {
        let ResidualArc { room, back, .. } = self.arc(tail, place);
        self.set_rooms(tail, place, [room - amount, back + amount]);
    }

    /// Moves an amount over an arc. Returns the head.
    #[inline(always)]
    fn send(&mut self, tail: usize, place: usize, amount: Self::Amount) -> usize {
        let head = self.arc(tail, place).head as usize;
        self.shift_flow(tail, place, amount);
        self.surplus_mut()[tail] -= amount;
        self.surplus_mut()[head] += amount;
        head
    }

    /// Sends as much of the tail's surplus as the arc takes. Returns the head.
    #[inline(always)]
    fn send_most(&mut self, tail: usize, place: usize) -> usize {
        self.send(tail, place, self.surplus()[tail].min(self.arc(tail, place).room))
    }

    /// Marks the nodes from which flow can still reach a deficit.
    fn reaching_deficits(&self, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        let mut reaches: Vec<bool> = self.surplus().iter().map(Signed::is_negative).collect();
        let mut stack = Vec::new();
        for deficit in (0..reaches.len()).filter(|&node| self.surplus()[node].is_negative()) {
            stack.push(deficit as u32);
            while let Some(node) = stack.pop() {
                monitor.tick(self.places(node as usize).len())?;
                for arc in self.arcs(node as usize) {
                    if arc.back().is_positive() && !std::mem::replace(&mut reaches[arc.head as usize], true) {
                        stack.push(arc.head);
                    }
                }
            }
        }
        Ok(reaches)
    }
}
