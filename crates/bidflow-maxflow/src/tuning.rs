//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// The passes over the arcs that the search trees get before the auction takes over. Pictures need a handful.
pub(crate) const TREE_PASSES: Switch = Switch::new(64, 0);
/// Roots join the search this many nodes at a time, so that the work stays in a part of the graph that fits the cache.
pub(crate) const TREE_STRETCH: Switch = Switch::new(1 << 15, 2);
/// With more arcs a node than this, looking for an orphan's new parent is too dear, and the graph is no picture.
pub(crate) const PICTURE_DEGREE: usize = 32;
/// A path of this many arcs is augmented even if it has reached no deficit. Longer ones are contracted too often.
pub(crate) const LONGEST_PATH: usize = 8;
/// The fixed cost of a price rise, in arcs scanned.
pub(crate) const RISE_OVERHEAD: usize = 8;
/// The work of one step of any method, in the arc visits by which the clock is polled.
pub(crate) const STEP_WORK: usize = 8;
/// How many nodes ahead arcs are fetched into the cache, by a repricing and by the search trees.
pub(crate) const LOOK_AHEAD: usize = 6;
pub(crate) const TREE_LOOK_AHEAD: usize = 4;
pub(crate) const ARCS_A_CACHE_LINE: usize = 4;

/// The work of price rises that calls for the next global repricing: about what the last one took, which has reached
/// so many arcs and nodes, and reset all.
pub(crate) fn work_between_repricings(arcs: usize, reached: usize, nodes: usize) -> usize {
    (arcs + RISE_OVERHEAD * reached) * 2 / 3 + nodes / 2 + 1
}
