//! The thresholds that are peculiar to maximum flow. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;
pub(crate) use bidflow_internal::tuning::*;

/// The passes over the arcs that the search trees get at first on a picture. With 2, meshes and noisy volumes take twice as
/// long; with 16, networks whose flow goes far take half as long again.
/// Halved, cut-stereo takes 2.6 times as much; doubled, cut-deadlines takes 51% more.
pub(crate) const FIRST_PICTURE_PASSES: Switch = Switch::new(6, 0);
/// A graph has few terminals if fewer nodes than this touch one.
/// Flat on 6 families.
pub(crate) const FEW_TERMINALS: Switch = Switch::new(64, 3);
/// The orphans of an augmentation that rise one by one. If there are more, a subtree has come off, and is hung as a
/// whole.
/// Flat on 8 families.
pub(crate) const RAISED_ORPHANS: Switch = Switch::new(48, 1);
/// Where most nodes touch a terminal, as in schedules, the trees stay shallow, and only a node of more arcs than this is a hub.
/// Flat on 5 families.
pub(crate) const TOUCHING_DEGREE: usize = 128;
/// A path of this many arcs is augmented even if it has reached no deficit. Longer ones are contracted too often.
/// Halved, cut-long takes 22% more; doubled, flow-costless takes 23% more.
pub(crate) const LONGEST_PATH: usize = 8;
/// The most regions of a grid, and so the most threads. Noisy pictures of 1000 × 1000 take up to 9% longer than with 8.
pub(crate) const MOST_REGIONS: usize = 16;

/// The work of price rises that calls for the next global repricing: about what the last one took, which has reached
/// so many arcs and nodes, and reset all.
pub(crate) fn work_between_repricings(arcs: usize, reached: usize, nodes: usize) -> usize {
    (arcs + NODE_OVERHEAD * reached) * 2 / 3 + nodes / 2 + 1
}

/// The budget for mending a cut from a few changed nodes. Beyond it, a search from all nodes costs no more.
pub(crate) fn mending_work(arcs: usize) -> u64 {
    (bidflow_internal::probe::switch(QUICK_PASSES, 400) * ARC_WORK * arcs) as u64
}
