//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// The passes over the arcs that the search trees get on a picture. With 2, meshes and noisy volumes take twice as
/// long; with 16, networks whose flow goes far take half as long again.
pub(crate) const FIRST_PICTURE_PASSES: Switch = Switch::new(6, 0);
/// They get this many more if one node in so many is still a root. With 24 passes, or one node in 16, the mean is the same.
pub(crate) const PICTURE_PASSES: Switch = Switch::new(64, 1);
pub(crate) const NODES_A_ROOT: usize = 8;
/// Their passes on a graph of few terminals, where they win only if the cut is near one.
/// Flat on 4 families.
pub(crate) const NEAR_CUT_PASSES: f64 = 0.25;
/// The same if that graph has hubs, which make all paths short, and the first scans dear.
/// Flat on cut-league.
pub(crate) const NEAR_CUT_PASSES_WITH_HUBS: f64 = 2.0;
/// A graph has few terminals if fewer nodes than this touch one.
/// Flat on 6 families.
pub(crate) const FEW_TERMINALS: Switch = Switch::new(64, 3);
/// The orphans of an augmentation that rise one by one. If there are more, a subtree has come off, and is hung as a
/// whole.
/// Flat on 8 families.
pub(crate) const RAISED_ORPHANS: Switch = Switch::new(48, 1);
/// The scans that an orphan is charged as.
/// Flat on 8 families.
pub(crate) const SCANS_AN_ORPHAN: usize = 4;
/// A node of more arcs than this is a hub, at which looking for an orphan's new parent is too dear.
/// Flat on 5 families.
pub(crate) const PICTURE_DEGREE: usize = 32;
/// The same where most nodes touch a terminal, as in schedules, so that the trees stay shallow.
/// Halved, cut-deadlines goes to the auction, which counts less work there and took longer.
pub(crate) const TOUCHING_DEGREE: usize = 128;
/// A graph is no picture if more than this share of its arcs end at hubs.
/// Doubled, cut-league takes 2.7 times as much; halved, no family loses.
pub(crate) const HUB_SHARE: f64 = 0.25;
/// A graph counts as undirected if this share of its neighbours have arcs both ways.
/// Doubled, cut-stereo takes 2.5 times as much; halved, no family loses.
pub(crate) const UNDIRECTED_SHARE: f64 = 0.9;
/// The arcs from which those shares are estimated.
/// Flat on 10 families.
pub(crate) const SAMPLED_ARCS: usize = 256;
/// A path of this many arcs is augmented even if it has reached no deficit. Longer ones are contracted too often.
/// Halved, cut-long takes 30% more; doubled, cut-levels takes 11% more.
pub(crate) const LONGEST_PATH: usize = 8;
/// The fixed cost of a price rise, in arcs scanned.
/// Doubled, cut-long takes 7% more; halved, no family loses.
pub(crate) const RISE_OVERHEAD: usize = 8;
/// The work of one step of any method.
/// Set with `cargo xtask work`.
pub(crate) const STEP_WORK: usize = 5 * ARC_WORK;
/// The work of scanning an arc.
/// Set with `cargo xtask work`.
pub(crate) const ARC_WORK: usize = 3;
/// How many nodes ahead a repricing and the search trees fetch arcs into the cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const LOOK_AHEAD: usize = 6;
/// The arcs with 32-bit amounts that a cache line holds.
pub(crate) const ARCS_A_CACHE_LINE: usize = 4;

/// The work of price rises that calls for the next global repricing: about what the last one took, which has reached
/// so many arcs and nodes, and reset all.
pub(crate) fn work_between_repricings(arcs: usize, reached: usize, nodes: usize) -> usize {
    (arcs + RISE_OVERHEAD * reached) * 2 / 3 + nodes / 2 + 1
}

/// A kept cut is mended from the changed nodes if they are at most one in this many, and within this many passes over the
/// arcs. Not measured: the passes are about what a search from all nodes costs when it has nothing to do.
pub(crate) const LOCAL_SHARE: Switch = Switch::new(8, 1);
pub(crate) const LOCAL_PASSES: Switch = Switch::new(8, 1000);
/// A kept solver is built again, and loses its flow, once its weights have grown by this factor. Not measured: each
/// doubling costs a bit of the amounts.
pub(crate) const KEPT_HEADROOM: f64 = 16.0;

/// A region of a grid has at least this many cells. A noisy picture of 300 × 300 in two regions takes the time of a whole one.
pub(crate) const REGION_NODES: Switch = Switch::new(1 << 15, 2);
/// It is also this many rows or slices thick. With 6, noisy volumes of 100³ take 10% longer.
pub(crate) const REGION_BORDERS: Switch = Switch::new(12, 1);
/// The most regions, and so the most threads. Noisy pictures of 1000 × 1000 take up to 9% longer than with 8.
pub(crate) const MOST_REGIONS: usize = 16;
/// The passes that the search trees get on a region. With 6, those pictures take as long.
pub(crate) const REGION_PASSES: Switch = Switch::new(24, 2);
