//! The forms of an arc.

use crate::width::Integer;

/// An arc as pricing sees it. Outside the tree it points the way that flow can be added.
#[derive(Clone, Copy, Debug)]
pub(super) struct Priced<P> {
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) cost: P,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Span<F> {
    /// The distance between the arc's bounds.
    pub(super) room: F,
    /// The caller's number for the arc, doubled, plus one if it now points against the caller's direction.
    pub(super) tag: u32,
}

/// An arc to add.
#[derive(Clone, Copy, Debug)]
pub struct BoundedArc<F, P> {
    /// Below 2³¹.
    pub id: u32,
    pub tail: u32,
    pub head: u32,
    pub cost: P,
    /// The flow above the lower bound.
    pub flow: F,
    /// The distance between the bounds; positive.
    pub room: F,
}

impl<P: Integer> Priced<P> {
    #[inline]
    pub(super) fn reduced(&self, prices: &[P]) -> P {
        self.cost + prices[self.head as usize] - prices[self.tail as usize]
    }
}
