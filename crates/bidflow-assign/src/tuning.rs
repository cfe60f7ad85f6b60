//! The thresholds that assignment and transportation share. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::{self, Switch};
pub(crate) use bidflow_internal::tuning::*;

/// The length of a shortlist. A longer one is rescanned less often, and slows every bid.
/// Halved, dense-points takes 3.6 times as much; doubled, transport-hues takes 7% more.
pub(crate) const SHORTLIST: Switch = Switch::new(32, 4);
/// The length of a list that is likely to serve only once, and so the pairs that a line adds in a round of the simplex method.
/// Halved, transport-hues takes 77% more; doubled, transport-earthwork takes 7% more.
pub(crate) const BRIEF_SHORTLIST: usize = 8;
/// A matrix of up to this many entries stays in a core's cache. It is solved before a look for structure, or setting up
/// shortlists, would pay.
/// Flat on 38 families.
pub(crate) const CACHED_ENTRIES: Switch = Switch::new(1 << 16, 2);
/// Lines that cut across the storage share cache lines and pages, so this many are copied together.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const GATHERED: usize = 16;
/// A line's costs are outliers from where one lies this many times farther above the least than the next lower. A sketch
/// loses up to that factor in precision.
/// Flat on 15 families.
pub(crate) const OUTLIER_FACTOR: f64 = 8.0;

/// The work of finding the best partners of a point in a k-d tree. A tree is made where a scan would take twice as much.
/// Not measured: the families pose their points as matrices.
pub(crate) const INDEXED_SCAN_WORK: usize = 384;
/// In more dimensions than this, a k-d tree opens most of its boxes. From twice as many, distances are kept as a matrix.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const MOST_INDEXED_DIMENSIONS: usize = 4;
/// Sloping bounds are fitted again once searches have read this many times the leaves that a fit does. At 3, large clouds
/// take 15% longer.
pub(crate) const READS_A_FIT: Switch = Switch::new(16, 1);

/// A bid adds at most this many ε. Less slows bidders with a distant second choice, and more inflates prices.
/// Doubled, sparse-kidneys takes 7% more; halved, no family loses.
pub(crate) const BID_CAP: f64 = 64.0;
/// A phase has stalled, and raises ε, after this many bids for each line.
/// Halved, sparse-points takes 28% more; doubled, dense-ranks takes 19% more.
pub(crate) const STALL_BIDS: usize = 3;
/// The lines that one line of a coarser problem stands for. More leave the finer problem more to do.
/// Halved, dense-shifted takes 15% more; doubled, dense-concave takes 32% more.
pub(crate) const GROUP: usize = 4;

/// The lines or partners that a look reads whole. Each takes a pass over the other side.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const PROBES: usize = 8;
/// The lines or entries whose median stands for all.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const MEDIAN_SAMPLE: usize = 16;
/// The entries by which lines are compared. Fewer mistake lines with few distinct costs for equal.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const COMPARED_ENTRIES: usize = 24;
/// The lines that show the shape of a set, such as its dimensions or its widest direction.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const SHAPE_SAMPLE: usize = 64;

/// Costs have few dimensions if the most alike lines differ by at most this share of what any two do. Points in a plane give
/// about a fifth, in eight dimensions two thirds, and random costs one.
/// Halved, transport-cells takes 31% more; doubled, dense-embeddings takes 8.1 times as much.
pub(crate) const ALIKE: f64 = 0.55;
/// Costs are nearly Monge while what goes against the order is less than this share of what it explains: noise of about
/// 0.5% of the range. Prices that ignore the costs give about 1.
/// Halved, dense-edits takes 7% more; doubled, no family loses.
pub(crate) const MONGE_NOISE: f64 = 0.5;

/// How many pairs to each side a pass of matching on one score looks. Two prove the optimum, and more take fewer passes.
/// On 144 cohorts of 100,000 points, twice this value takes 1.9 times as long.
pub(crate) const BAND: usize = 4;

/// The length of a shortlist where a scan's work grows with it, or where lists are only for pricing.
pub(crate) fn short_shortlist() -> usize {
    probe::switch(SHORTLIST.get() / 2, 4)
}

/// The work of a vector scan.
pub(crate) fn scan_work(length: usize) -> usize {
    length / VECTOR_ENTRIES + 1
}
