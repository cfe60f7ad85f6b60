//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_price::probe::Switch;

/// Up to this many lines on the smaller side, and this many entries, setting up shortlists costs more than they save.
pub(crate) const SMALL_SIDE: Switch = Switch::new(256, 1);
pub(crate) const SMALL_ENTRIES: usize = 1 << 16;

/// The length of a shortlist. A longer one is rescanned less often, and slows every bid.
pub(crate) const SHORTLIST: Switch = Switch::new(32, 4);
/// The same where a scan's work grows with the length of its list, or where lists are only for pricing.
pub(crate) const SHORT_SHORTLIST: Switch = Switch::new(16, 4);
/// More prices than this outgrow a core's own cache, and are fetched ahead.
pub(crate) const CACHED_PRICES: Switch = Switch::new(1 << 16, 2);
/// A matrix of fewer entries stays in the cache, and gains nothing from 16-bit sketches.
pub(crate) const SKETCHED_FROM: Switch = Switch::new(1 << 20, 4);
/// Making a line's sketch costs about as much as this many scans save.
pub(crate) const SCANS_BEFORE_SKETCH: Switch = Switch::new(4, 1);
/// A k-d tree beats the vector scan from this many points.
pub(crate) const INDEXED_FROM: Switch = Switch::new(3000, 2);

/// The fewest entries to scan that repay waking a thread, and the same for the first scan of all lines.
pub(crate) const ENTRIES_WORTH_A_THREAD: Switch = Switch::new(1 << 15, 1);
pub(crate) const SURVEY_WORTH_A_THREAD: Switch = Switch::new(1 << 17, 1);
/// Bids from shortlists are so cheap that only this many repay waking a thread.
pub(crate) const BIDS_WORTH_A_THREAD: Switch = Switch::new(4096, 2);

/// A side of a transportation problem with fewer lines is not made coarser.
pub(crate) const GROUPED_FROM: Switch = Switch::new(128, 5);
/// The pairs of each scanned line that the simplex method starts with. More slow its pricing, and fewer take more rounds.
pub(crate) const FIRST_PAIRS: Switch = Switch::new(10, 1);
/// The pairs for each line that survive a pruning.
pub(crate) const KEPT_PAIRS: Switch = Switch::new(12, 2);
