//! The thresholds that assignment and transportation share. Each trades one cost against another, and none
//! affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// The length of a shortlist. A longer one is rescanned less often, and slows every bid.
pub(crate) const SHORTLIST: Switch = Switch::new(32, 4);
/// The same where a scan's work grows with the length of its list, or where lists are only for pricing.
pub(crate) const SHORT_SHORTLIST: Switch = Switch::new(16, 4);
/// A matrix of fewer entries stays in the cache, and gains nothing from 16-bit sketches.
pub(crate) const SKETCHED_FROM: Switch = Switch::new(1 << 20, 4);
/// Making a line's sketch costs about as much as this many scans save.
pub(crate) const SCANS_BEFORE_SKETCH: Switch = Switch::new(4, 1);
/// A k-d tree beats the vector scan from this many points.
pub(crate) const INDEXED_FROM: Switch = Switch::new(3000, 2);
/// The same for great circles, whose arcsines no vector instruction serves.
pub(crate) const INDEXED_ON_SPHERE_FROM: Switch = Switch::new(200, 2);

/// The fewest entries to scan that repay waking a thread, and the same for the first scan of all lines.
pub(crate) const ENTRIES_WORTH_A_THREAD: Switch = Switch::new(1 << 15, 1);
pub(crate) const SURVEY_WORTH_A_THREAD: Switch = Switch::new(1 << 17, 1);
/// Bids from shortlists are so cheap that only this many repay waking a thread.
pub(crate) const BIDS_WORTH_A_THREAD: Switch = Switch::new(4096, 2);

/// Each line has room for at least this many partners, so that a sparse line's list holds its second best.
pub(crate) const LEAST_SHORTLIST: usize = 4;
/// Long lists are wasted once this share of the bids needs a rescan. Lists of the next length are then quicker to fill.
pub(crate) const WASTED_LISTS: f64 = 5.0 / 6.0;
pub(crate) const BRIEF_SHORTLIST: usize = 6;
/// That share is taken over this many bids a line, so that it covers more than the start of a phase.
pub(crate) const BIDS_TO_JUDGE_LISTS: usize = 2;
/// In more dimensions than this, a k-d tree opens most of its boxes.
pub(crate) const MOST_INDEXED_DIMENSIONS: usize = 4;
/// The points in a leaf of the tree. Measuring so many by vectors takes as long as opening a box or two.
pub(crate) const KD_LEAF: usize = 32;
/// The first scan is cut into this many runs a thread, to even out their loads.
pub(crate) const SURVEY_RUNS_A_THREAD: usize = 16;
/// Scans that a helper thread makes between looks at the clock.
pub(crate) const SCANS_BETWEEN_POLLS: usize = 64;

/// A bid adds at most this many ε. Less slows bidders with a distant second choice, and more inflates prices.
pub(crate) const BID_CAP: f64 = 64.0;

/// The work of reading a shortlist, in the arc visits by which the clock is polled.
pub(crate) const LIST_WORK: usize = 32;
pub(crate) const PAIR_WORK: usize = 8;
pub(crate) const INDEXED_SCAN_WORK: usize = 512;

/// The work of a vector scan, which reads about four entries in the time of an arc visit.
pub(crate) fn scan_work(length: usize) -> usize {
    length / 3 + 1
}

/// Sparse lines are listed whole unless one is longer than this, since each of its bids would read all of it.
pub(crate) const LONGEST_WHOLE_LIST: Switch = Switch::new(1024, 6);

/// The bytes that copies of costs may take, unless the user says otherwise: 16,000 points a side.
pub(crate) const MEMORY: usize = 1 << 31;
/// From this many dimensions, computing a distance again takes longer than fetching it from memory.
pub(crate) const TABULATED_FROM: Switch = Switch::new(8, 5);

/// The lines a side on which a Monge order is tried first. Fewer let more matrices of points in a plane pass.
pub(crate) const MONGE_SAMPLE: usize = 16;
/// The sample passes if its violations add up to less than this share of its structure: noise of about 0.5% of the range.
pub(crate) const MONGE_NOISE: f64 = 0.5;

/// How far ahead in a queue lists are fetched into the cache.
pub(crate) const LOOK_AHEAD: usize = 6;

/// Lists are a band if the partners of each sampled line lie within this many places: a few cache lines of prices.
pub(crate) const NARROW_BAND: u32 = 32;
pub(crate) const LINES_TO_JUDGE_BAND: usize = 16;

/// The lines that show whether costs have few dimensions. They do if the most alike of those differ by at most this share
/// of what any two do. Points in a plane give about a fifth, in eight dimensions two thirds, and random costs one.
pub(crate) const GEOMETRY_LINES: usize = 64;
pub(crate) const ALIKE: f64 = 0.55;

/// In the multiassignment auction ε falls by this factor, as in the other auctions.
pub(crate) const MULTI_DIVISOR: f64 = 6.0;
