//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use crate::probe::Switch;

/// Once a pivot takes this many blocks on average, pricing turns to the watched arcs, and then to a shorter list of
/// those.
/// Not measured.
pub(super) const MOST_BLOCKS: [Switch; 2] = [Switch::new(4, 0), Switch::new(32, 1)];
/// Only a list of this many arcs gets a shorter one. Below it, the sample that draws a list costs as much as a sweep.
/// Flat on dense-edits.
pub(super) const LONG_LIST: Switch = Switch::new(8 * SAMPLE, 0);
/// The average of blocks is over about this many pivots. Fewer would switch on a chance run of them.
/// Halved, transport-hues takes 34% more; doubled, dense-linking takes 25% more.
pub(super) const RECENT_PIVOTS: f64 = 32.0;
/// One arc in this many is watched. Fewer are priced faster, and run dry sooner.
/// Doubled, transport-hues takes 11% more; halved, no family loses.
pub(super) const WATCHED_SHARE: usize = 16;
/// Arcs are tested for a list in runs of this many, whose results stay in the first-level cache.
/// Not measured: it is the length of an array.
pub(super) const LISTED_RUN: usize = 256;
/// The fewest arcs in a block. A pivot costs more than pricing them.
/// Flat on 18 families.
pub(super) const LEAST_BLOCK: usize = 16;
/// The arcs from which a quantile of the reduced costs is estimated, to within a few per cent.
/// Flat on 18 families.
pub(super) const SAMPLE: usize = 1024;

/// The work for a node of a pivot's cycle.
/// Set with `cargo xtask work`.
pub(super) const CYCLE_NODE_WORK: usize = 4;
/// The work of a jump in the preorder, which misses the cache.
/// Set with `cargo xtask work`.
pub(super) const JUMP_WORK: usize = 8;
/// The neighbouring prices that one unit of work changes.
/// Set with `cargo xtask work`.
pub(super) const PRICES_A_STEP: usize = 4;
/// The tree is renumbered once jumps have cost as much as that will: one for each node, and one for this many arcs.
/// Halved, transport-tariffs takes 11% more; doubled, transport-hues takes 8% more.
pub(super) const ARCS_A_JUMP: usize = 8;
/// The jumps that a renumbering costs on top.
/// Halved, transport-hues takes 34% more; doubled, transport-hues takes 24% more.
pub(super) const RENUMBERING_OVERHEAD: Switch = Switch::new(1024, 0);

/// The arcs from which the number that could enter is estimated. Near the end only one in a thousand can.
pub(super) const ENTERING_SAMPLE: usize = 4096;
/// A full list of arcs grows by one part in this many.
/// With doubling, and other lists left untrimmed, flow-grid took 13 more bytes for each arc.
pub(super) const SPARE_SHARE: usize = 8;
