//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// The passes over the arcs that the search trees get on a picture, which needs up to about 60, before the auction takes over.
pub(crate) const PICTURE_PASSES: Switch = Switch::new(192, 0);
/// The same on a graph of few terminals, where they win only if the cut is near one. Hubs make all paths short, and
/// the first scans dear.
pub(crate) const NEAR_CUT_PASSES: f64 = 0.25;
pub(crate) const NEAR_CUT_PASSES_WITH_HUBS: f64 = 2.0;
/// Up to this many nodes at terminals are few, and so is one in this many.
pub(crate) const FEW_TERMINALS: Switch = Switch::new(64, 3);
pub(crate) const FEW_TERMINALS_SHARE: usize = 128;
/// The orphans of an augmentation that rise one by one. If there are more, a subtree has come off, and is hung as a whole.
pub(crate) const RAISED_ORPHANS: Switch = Switch::new(48, 1);
/// An orphan takes the work of about this many scans.
pub(crate) const SCANS_AN_ORPHAN: usize = 4;
/// At a node of more arcs than this, looking for an orphan's new parent is too dear. If more than the next share of the
/// arcs end at such nodes, the graph is no picture.
pub(crate) const PICTURE_DEGREE: usize = 32;
/// Where most nodes touch a terminal, as in schedules, the trees stay shallow and bear this many.
pub(crate) const TOUCHING_DEGREE: usize = 128;
pub(crate) const HUB_SHARE: f64 = 0.25;
/// A graph counts as undirected if this share of its neighbours have arcs both ways.
pub(crate) const UNDIRECTED_SHARE: f64 = 0.9;
/// The arcs from which those shares are estimated.
pub(crate) const SAMPLED_ARCS: usize = 256;
/// A path of this many arcs is augmented even if it has reached no deficit. Longer ones are contracted too often.
pub(crate) const LONGEST_PATH: usize = 8;
/// The fixed cost of a price rise, in arcs scanned.
pub(crate) const RISE_OVERHEAD: usize = 8;
/// The work of one step of any method, in the arc visits by which the clock is polled.
pub(crate) const STEP_WORK: usize = 5 * ARC_WORK;
pub(crate) const ARC_WORK: usize = 3;
/// How many nodes ahead arcs are fetched into the cache, by a repricing and by the search trees.
pub(crate) const LOOK_AHEAD: usize = 6;
pub(crate) const TREE_LOOK_AHEAD: usize = 4;
pub(crate) const ARCS_A_CACHE_LINE: usize = 4;

/// The work of price rises that calls for the next global repricing: about what the last one took, which has reached
/// so many arcs and nodes, and reset all.
pub(crate) fn work_between_repricings(arcs: usize, reached: usize, nodes: usize) -> usize {
    (arcs + RISE_OVERHEAD * reached) * 2 / 3 + nodes / 2 + 1
}
