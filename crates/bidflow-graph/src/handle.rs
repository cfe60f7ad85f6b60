//! Handles of the arcs and pairs of a model.

use std::sync::atomic::{AtomicU64, Ordering};

/// Names an arc or a pair of a model for as long as that exists, in the model and in its clones. No other ever gets the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Handle {
    stamp: u64,
    slot: usize,
}

impl Handle {
    /// A new handle for what a model keeps in this slot.
    #[doc(hidden)]
    pub fn fresh(slot: usize) -> Self {
        static STAMPS: AtomicU64 = AtomicU64::new(0);
        Self { stamp: STAMPS.fetch_add(1, Ordering::Relaxed), slot }
    }

    /// Where the model keeps it.
    #[doc(hidden)]
    #[inline]
    pub fn slot(self) -> usize {
        self.slot
    }
}
