//! The thresholds of both solvers that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// The length of a shortlist. A longer one is rescanned less often, and slows every bid.
/// Halved, sparse-points takes 2.2 times as much; doubled, dense-hamming takes 2.5 times as much.
pub(crate) const SHORTLIST: Switch = Switch::new(32, 4);
/// The same where a scan's work grows with the length of its list, or where lists are only for pricing.
/// Halved, transport-hues takes 63% more; doubled, transport-hues takes 7% more.
pub(crate) const SHORT_SHORTLIST: Switch = Switch::new(16, 4);
/// A matrix of fewer entries stays in the cache, and gains nothing from 16-bit sketches.
/// Flat on 29 families.
pub(crate) const SKETCHED_FROM: Switch = Switch::new(1 << 20, 4);
/// A line gets a sketch after this many scans, which is about what making one costs.
/// Halved, dense-points takes 6% more; doubled, dense-edits takes 9% more.
pub(crate) const SCANS_BEFORE_SKETCH: Switch = Switch::new(4, 1);
/// The costs of a line that show which of the others are outliers.
/// Not measured: it is the length of an array.
pub(crate) const SKETCH_SAMPLE: usize = 12;
/// Those lie this many times farther above the least than the next lower of the sample. A sketch loses up to that factor in
/// precision.
/// Not measured with other values.
pub(crate) const OUTLIER_FACTOR: f64 = 8.0;
/// From this many points, a k-d tree replaces the vector scan.
/// Not measured: no family reaches it.
pub(crate) const INDEXED_FROM: Switch = Switch::new(3000, 2);
/// The same for great circles, whose arcsines no vector instruction serves.
/// Not measured: no family reaches it.
pub(crate) const INDEXED_ON_SPHERE_FROM: Switch = Switch::new(200, 2);

/// Lines are rescanned in batches of this much work, between looks at the clock: about a millisecond.
pub(crate) const RESCAN_WORK_BETWEEN_POLLS: usize = 1 << 20;

/// Each line has room for at least this many partners, so that a sparse line's list holds its second best.
/// Flat on 30 families.
pub(crate) const LEAST_SHORTLIST: usize = 4;
/// Long lists are given up once this share of the bids needs a rescan.
/// Halved, dense-ranks takes 13% more; doubled, no family loses.
pub(crate) const WASTED_LISTS: f64 = 5.0 / 6.0;
/// The length of the lists that replace them, which are quicker to fill.
/// Halved, dense-ranks takes 10% more; doubled, no family loses.
pub(crate) const BRIEF_SHORTLIST: usize = 6;
/// That share is taken over this many bids for each line, so that it covers more than the start of a phase.
/// Flat on 18 families.
pub(crate) const BIDS_TO_JUDGE_LISTS: usize = 2;
/// In more dimensions than this, a k-d tree opens most of its boxes.
/// Not measured: it is the length of an array.
pub(crate) const MOST_INDEXED_DIMENSIONS: usize = 4;
/// The points in a leaf of the tree. Measuring so many by vectors takes as long as opening a box or two.
/// Not measured: it is the length of an array.
pub(crate) const KD_LEAF: usize = 32;
/// Sloping bounds are fitted again once searches have read this many times the leaves that a fit does. At 3, large clouds
/// take 15% longer.
pub(crate) const READS_A_FIT: Switch = Switch::new(16, 1);

/// A bid adds at most this many ε. Less slows bidders with a distant second choice, and more inflates prices.
/// Flat on 18 families.
pub(crate) const BID_CAP: f64 = 64.0;

/// The work of reading a shortlist.
/// Set with `cargo xtask work`.
pub(crate) const LIST_WORK: usize = 32;
/// The work of looking up the cost of one pair.
/// Set with `cargo xtask work`.
pub(crate) const PAIR_WORK: usize = 8;
/// The work of finding the best partners of a point in a k-d tree.
/// Set with `cargo xtask work`.
pub(crate) const INDEXED_SCAN_WORK: usize = 512;

/// The work of a vector scan, which reads about three entries for a unit.
pub(crate) fn scan_work(length: usize) -> usize {
    length / 3 + 1
}

/// Sparse lines are listed whole up to this mean length. Halved, a band of 41 entries a row takes 2.2 times as much.
pub(crate) const WHOLE_LISTS_UP_TO: Switch = Switch::new(64, 4);
/// They are not if one is longer than this, since each of its bids would read all of it.
/// Flat on 10 families.
pub(crate) const LONGEST_WHOLE_LIST: Switch = Switch::new(1024, 6);

/// The bytes that copies of costs may take, unless the user says otherwise: 16,000 points a side.
pub(crate) const MEMORY: usize = 1 << 31;
/// From this many dimensions, distances are computed once and kept as a matrix.
/// Not measured: no family reaches it.
pub(crate) const TABULATED_FROM: Switch = Switch::new(8, 5);

/// The lines a side on which a Monge order is tried first. Fewer let more matrices of points in a plane pass.
/// Not measured: it is the length of an array.
pub(crate) const MONGE_SAMPLE: usize = 16;
/// That sample passes if its violations add up to less than this share of its structure: noise of about 0.5% of the
/// range.
/// Flat on 32 families.
pub(crate) const MONGE_NOISE: f64 = 0.5;

/// The lines that show whether costs are small whole numbers. They are read whole.
/// Not measured with other values.
pub(crate) const LINES_FOR_SMALL_COSTS: usize = 9;
/// A cost is small up to this much above its line's least: half a byte, which leaves the other half to the prices.
/// Not measured with other values.
pub(crate) const SMALL_COST: f64 = 128.0;
/// From this much above, it is taken for a penalty that no plan pays.
/// Not measured with other values.
pub(crate) const HUGE_COST: f64 = 4096.0;
/// A line with fewer small costs has no ties to speak of.
/// Not measured with other values.
pub(crate) const FEWEST_SMALL_COSTS: Switch = Switch::new(32, 2);

/// Partners that have changed since an earlier solution are priced anew if they are at most one in this many. Each takes a read
/// across the matrix.
/// Not measured with other values.
pub(crate) const CHANGED_SHARE: usize = 16;

/// How far ahead in a queue lists are fetched into the cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const LOOK_AHEAD: usize = 6;

/// Lists are a band if the partners of each sampled line lie within this many places: a few cache lines of prices.
/// Flat on 10 families.
pub(crate) const NARROW_BAND: u32 = 32;
/// The lines that are sampled for that.
/// Flat on 10 families.
pub(crate) const LINES_TO_JUDGE_BAND: usize = 16;

/// The lines that show whether costs have few dimensions.
/// Not measured: it is the length of an array.
pub(crate) const GEOMETRY_LINES: usize = 64;
/// They do if the most alike of those differ by at most this share of what any two do. Points in a plane give about a
/// fifth, in eight dimensions two thirds, and random costs one.
/// Halved, transport-cells takes 33% more; doubled, transport-bids takes 3.1 times as much.
pub(crate) const ALIKE: f64 = 0.55;

/// ε falls by this factor. A smaller one takes more phases, and a larger one more bids in each.
/// Halved, dense-embeddings takes 23% more; doubled, dense-ranks takes 12% more.
pub(crate) const DIVISOR: f64 = 9.0;

/// How many pairs to each side a pass of matching on one score looks. Two prove the optimum, and more take fewer passes.
/// On 144 cohorts of 100,000 points, twice this value takes 1.9 times as long.
pub(crate) const BAND: usize = 4;
