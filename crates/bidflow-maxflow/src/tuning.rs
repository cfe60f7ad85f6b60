//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_price::probe::Switch;

/// The passes over the arcs that the search trees get before the auction takes over. Pictures need a handful.
pub(crate) const TREE_PASSES: Switch = Switch::new(64, 0);
/// Roots join the search this many nodes at a time, so that the work stays in a part of the graph that fits the cache.
pub(crate) const TREE_STRETCH: Switch = Switch::new(1 << 15, 2);
