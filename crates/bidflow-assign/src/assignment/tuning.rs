//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// Up to this many lines on the smaller side, and this many entries, setting up shortlists costs more than they save.
pub(super) const SMALL_SIDE: Switch = Switch::new(256, 1);
pub(super) const SMALL_ENTRIES: usize = 1 << 16;

/// More prices than this outgrow a core's own cache, and are fetched ahead.
pub(super) const CACHED_PRICES: Switch = Switch::new(1 << 15, 2);

/// How far ahead in the queue the prices that a list names are fetched into the cache.
pub(super) const PRICE_LOOK_AHEAD: usize = 3;
/// Up to this length of list, the holders of all its partners are fetched too.
pub(super) const FETCHED_HOLDERS: usize = 8;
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
/// On long lines they may take this share of a pass instead: the pass that made the shortlists hides it.
pub(super) const PATH_PASSES: f64 = 0.5;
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
/// The same with whole lists, where a long price war costs no rescans.
pub(super) const SPARSE_DIVISOR: f64 = 9.0;
/// With whole lists the first ε is less by this. One that is too large costs more bids than one that a stall raises.
pub(super) const SPARSE_FIRST_DIVISOR: f64 = 3.0;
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
pub(super) const SPARSE_SETTLED_SHARE: usize = 50;
/// ε a pair overstates the gap by less than this factor, so above it the exact gap is not worth its pass.
pub(super) const GAP_OVERESTIMATE: f64 = 4.0;

/// The steps of a dense search that take as long as a rescan, and as a list search's read of a whole line.
pub(super) const DENSE_STEPS_A_RESCAN: usize = 2;
pub(super) const DENSE_STEPS_A_FULL_READ: usize = 12;
/// A list search may cost this many steps more than a dense one, since its rescans serve later searches too.
pub(super) const SPARE_DENSE_STEPS: Switch = Switch::new(8, 2);
/// Lists are tried again after at most this many dense searches.
pub(super) const MOST_DENSE_TURNS: usize = 63;
/// The dense steps a line that augmenting paths may take among ties. An auction costs 50 to 150.
pub(super) const DENSE_STEPS: Switch = Switch::new(24, 2);
/// A list is flat if its last quarter spans this many times less than all of it. Random costs give about four.
pub(super) const FLAT: f64 = 256.0;
pub(super) const COMPARED_VALUES: usize = 32;
/// Ties are broad if one sampled list in this many is flat.
pub(super) const FLAT_SHARE: usize = 4;

/// The scans a line that an auction gets, and for each finished phase. One that needs more is moving prices a long way,
/// which the transportation solver does on coarse problems.
pub(super) const FIRST_SCANS: Switch = Switch::new(3, 0);
pub(super) const SCANS_A_PHASE: Switch = Switch::new(1, 0);
/// Two point sets lie on each other if the first paths matched this share. Shifted or unlike ones leave more unmatched.
pub(super) const OVERLAID_SHARE: f64 = 0.7;
/// Their prices move little, so an index keeps scans cheap, and each phase gets this many a line. Tight clusters need more,
/// and are better handed over.
pub(super) const OVERLAID_SCANS: Switch = Switch::new(16, 1);
/// The scans a line that it gets on top if costs have many dimensions, where coarse problems do not help.
pub(super) const SCANS_WITHOUT_GEOMETRY: Switch = Switch::new(24, 1);

pub(super) const AUCTION_PASSES: usize = 1024;

/// Both sides bid once one line in this many is left. Before that, one side's bids are cheaper and as effective.
pub(super) const TWO_SIDED_SHARE: Switch = Switch::new(512, 4);
/// The same in a phase that has stalled, as those on geometric graphs do.
pub(super) const STALLED_TWO_SIDED_SHARE: Switch = Switch::new(32, 2);
/// The bids for each unmatched line in one side's turn. Longer turns wander as one side alone does.
pub(super) const BIDS_A_TURN: usize = 4;

/// A matrix of fewer entries is solved before a look for structure would pay.
pub(super) const STRUCTURE_FROM: Switch = Switch::new(1 << 14, 2);
/// A smaller matrix stays in a core's cache, where an auction is quick even if it rescans at every bid. It needs
/// no Monge sweep and no hand-over.
pub(super) const UNCACHED_FROM: Switch = Switch::new(1 << 17, 2);
/// A workspace promises to allocate nothing for a matrix of up to this many entries, which rules out that look.
pub(super) const ALLOCATION_FREE: usize = 1_000_000;
/// The entries that tell whether a matrix has a background, to within a few per cent.
pub(super) const SAMPLED_ENTRIES: usize = 256;
/// A sparse copy pays if it has at most one entry in this many.
pub(super) const SPARSE_SHARE: Switch = Switch::new(8, 2);
/// Constant lines are dropped if they are one in this many. Fewer slow the searches less than a copy of the rest would.
pub(super) const PADDING_SHARE: usize = 32;
/// Merging equal lines pays if it leaves at most one entry in this many.
pub(super) const MERGED_SHARE: Switch = Switch::new(8, 2);
/// The entries by which sampled lines are compared. Fewer mistake lines with few distinct costs for equal.
pub(super) const COMPARED_ENTRIES: usize = 24;
/// Lines belong to different blocks if more than one of those in this many differs.
pub(super) const UNLIKE_SHARE: usize = 5;
/// The most blocks along a side. Each adds a pair to every line.
pub(super) const MOST_BLOCKS: usize = 4;

/// The bids of the plain asynchronous auction between two looks at the clock, each of which gathers the threads.
pub(super) const ASYNCHRONOUS_BIDS: usize = 4096;
