//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! Work is counted in steps, each about the time that pricing one arc takes.

use crate::probe::Switch;

/// Once a pivot takes this many blocks on average, pricing turns to the watched arcs, and then to a shorter list of those.
pub(super) const MOST_BLOCKS: [Switch; 2] = [Switch::new(4, 0), Switch::new(32, 1)];
/// Only a list of this many arcs gets a shorter one. Below it, the sample that draws a list costs as much as a sweep.
pub(super) const LONG_LIST: Switch = Switch::new(8 * SAMPLE, 0);
/// The average of blocks is over about this many pivots. Fewer would switch on a chance run of them.
pub(super) const RECENT_PIVOTS: f64 = 32.0;
/// One arc in this many is watched. Fewer are priced faster, and run dry sooner.
pub(super) const WATCHED_SHARE: usize = 16;
/// Arcs are tested for a list in runs of this many, whose results stay in the first-level cache.
pub(super) const LISTED_RUN: usize = 256;
/// A shorter block saves nothing, since a pivot costs more than pricing it.
pub(super) const LEAST_BLOCK: usize = 16;
/// The arcs from which a quantile of the reduced costs is estimated, to within a few per cent.
pub(super) const SAMPLE: usize = 1024;

/// The steps for a node of a pivot's cycle, and for a jump in the preorder, which misses the cache.
pub(super) const CYCLE_NODE_WORK: usize = 4;
pub(super) const JUMP_WORK: usize = 8;
/// The neighbouring prices that one step changes.
pub(super) const PRICES_A_STEP: usize = 4;
/// A renumbering costs a jump for each node and for this many arcs, and this many on top.
pub(super) const ARCS_A_JUMP: usize = 8;
pub(super) const RENUMBERING_OVERHEAD: Switch = Switch::new(1024, 0);
