//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// A side with fewer lines is not made coarser.
pub(super) const GROUPED_FROM: Switch = Switch::new(128, 5);
/// The pairs of each scanned line that the simplex method starts with. More slow its pricing, and fewer take more rounds.
pub(super) const FIRST_PAIRS: Switch = Switch::new(10, 1);
/// The pairs for each line that survive a pruning.
pub(super) const KEPT_PAIRS: Switch = Switch::new(12, 2);
/// Pruning waits until it would remove one pair for this many that it keeps.
pub(super) const PRUNED_SHARE: usize = 2;
/// A side with this many times the lines of the other starts with only a few pairs a line: most use a single one.
pub(super) const OUTNUMBERED: usize = 8;
pub(super) const FEW_PAIRS: usize = 3;
/// Pairs to add for a line in one round. More are mostly stale after a few pivots.
pub(super) const ROUND_PAIRS: usize = 6;
/// Pairs stay together in runs of this many when they are mixed.
pub(super) const MIXED_RUN: usize = 4;
/// Both sides are priced if a line has the mass of this many partners, or else in every other round after so many.
pub(super) const LOPSIDED: i128 = 16;
pub(super) const ONE_SIDED_ROUNDS: usize = 16;
/// The side that is not stored contiguously is scanned if it has this many times the lines, since its lists go further.
pub(super) const SCAN_ACROSS: usize = 2;
/// The entries to scan between looks at the clock, and what a scan counts for beyond its own.
pub(super) const ENTRIES_BETWEEN_POLLS: usize = 1 << 22;
pub(super) const SCAN_OVERHEAD: usize = 64;

/// A coarse problem needs one pair in this many to be allowed, or its leaders have too few.
pub(super) const DENSE_SHARE: usize = 4;
/// The partners whose costs tell which lines are alike. Each takes a pass, and more tell little more in few dimensions.
pub(super) const PROBES: usize = 8;
/// The lines that one line of the coarser problem stands for. More leave the finer problem more pivots.
pub(super) const GROUP: usize = 4;
/// The lines that show along which probe a group is widest.
pub(super) const SPLIT_SAMPLE: usize = 64;
/// A coarse problem is good enough once it lacks a pair for only one partner in this many.
pub(super) const COARSE_SHARE: usize = 5;

/// The lines whose lists show the usual cost of a good pair.
pub(super) const SAMPLED_LINES: usize = 256;
/// The first and the last ε, as shares of that cost. Below the last, the simplex method is quicker than more phases.
pub(super) const FIRST_EPSILON: f64 = 0.25;
pub(super) const LAST_EPSILON: f64 = 1e-4;
/// The range of the costs counts as at least this many of the last ε, so that there is a phase before it.
pub(super) const LEAST_RANGE: f64 = 8.0;
/// ε falls by this factor. A smaller one takes more phases, and a larger one more bids in each.
pub(super) const DIVISOR: f64 = 5.0;
/// A phase has stalled after this many bids a line.
pub(super) const STALL_BIDS: usize = 8;
/// The work of a bid, with its lots and heaps, in the arc visits by which the clock is polled.
pub(super) const BID_WORK: usize = 64;
