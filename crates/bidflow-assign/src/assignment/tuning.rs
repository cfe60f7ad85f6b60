//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// Up to this many lines on the smaller side, and this many entries, setting up shortlists costs more than they save.
pub(super) const SMALL_SIDE: Switch = Switch::new(256, 1);
pub(super) const SMALL_ENTRIES: usize = 1 << 16;

/// More prices than this outgrow a core's own cache, and are fetched ahead.
pub(super) const CACHED_PRICES: Switch = Switch::new(1 << 16, 2);

/// How far ahead in the queue shortlists are fetched into the cache, and then the prices that they name.
pub(super) const LOOK_AHEAD: usize = 6;
pub(super) const PRICE_LOOK_AHEAD: usize = 2;
/// Stale lines that gather before the threads rescan them. More are stale again before their turn.
pub(super) const RESCAN_BATCH: usize = 64;
/// The lines that bid at once for each thread of the hybrid auction. More of them collide more often.
pub(super) const HYBRID_BIDS_A_THREAD: usize = 8;
/// The bids that a scan counts as, and the vector scans that reading every entry counts as.
pub(super) const BIDS_A_SCAN: u64 = 3;
pub(super) const SCANS_A_FULL_READ: u64 = 4;
/// The bids a line that the naive auction gets. Later ones add few pairs.
pub(super) const NAIVE_BIDS: usize = 4;

/// The lines a line that augmenting paths may read before an auction looks cheaper, without and with spare partners.
pub(super) const PATH_WORK: f64 = 2.0;
pub(super) const PATH_WORK_WITH_SPARE: f64 = 100.0;
/// The entries that a scan reads in the time of one such line.
pub(super) const ENTRIES_A_PATH_STEP: f64 = 256.0;
/// The work to come is estimated from about this many paths.
pub(super) const RECENT_PATHS: f64 = 16.0;
/// Paths that are nearly done may take this many budgets, since an auction would start over.
pub(super) const FINISHING_BUDGETS: f64 = 4.0;

/// The lines whose best values give the usual step between them, as a median.
pub(super) const SAMPLED_STEPS: usize = 31;
/// The first ε is at most this many such steps, or the range divided by this if there is no step.
pub(super) const FIRST_EPSILON_STEPS: f64 = 1024.0;
/// ε falls by this factor. A smaller one takes more phases, and a larger one more bids in each.
pub(super) const DIVISOR: f64 = 6.0;
/// A phase has stalled after this many bids a line and a few on top; a smooth one takes fewer.
pub(super) const STALL_BIDS: usize = 3;
pub(super) const LEAST_STALL_BIDS: usize = 64;
/// When only one line in this many is left to bid, only one stall in the next number raises ε.
pub(super) const LAST_BIDDERS_SHARE: usize = 32;
pub(super) const LAST_BIDDERS_STALLS: usize = 6;
/// The stall at which a search checks that there is a full matching at all. Most feasible problems never get there.
pub(super) const STALLS_BEFORE_SEARCH: usize = 3;
/// Stalls between passes over the prices, to see whether rounding is their cause.
pub(super) const STALLS_BETWEEN_WIDTH_CHECKS: usize = 64;
/// Once a phase changes only one pair in this many, augmenting paths finish sooner than more phases.
pub(super) const SETTLED_SHARE: usize = 100;
/// ε a pair overstates the gap by less than this factor, so above it the exact gap is not worth its pass.
pub(super) const GAP_OVERESTIMATE: f64 = 4.0;
