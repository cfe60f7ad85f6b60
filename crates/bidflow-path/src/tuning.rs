//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// Fewer reverse paths than this do not repay waking a thread.
pub(crate) const PATHS_WORTH_A_THREAD: Switch = Switch::new(256, 1);
/// In a dense graph, the short arcs to pick for each node. They nearly always hold all shortest paths.
pub(crate) const SHORT_ARCS: Switch = Switch::new(32, 4);
/// Below this many arcs, picking the short ones saves nothing.
pub(crate) const DENSE_FROM_ARCS: Switch = Switch::new(8192, 1);
/// The short arcs are at most one in this many, or picking them saves too little.
pub(crate) const LONG_SHARE: usize = 4;
/// The arcs whose lengths show which are short.
pub(crate) const SAMPLED_ARCS: usize = 1024;
/// The second try takes the greatest distance of the first as its limit, which always suffices.
pub(crate) const SHORT_ARC_TRIES: usize = 2;

/// The arcs a node that are shorter than a band, and the arcs from which that length is estimated. With one or more,
/// nodes would be scanned again and again.
pub(crate) const ARCS_WITHIN_A_BAND: f64 = 0.4;
pub(crate) const SAMPLED_LENGTHS: usize = 256;
/// While at most this many nodes wait, as along a chain, a heap is quicker than bands.
pub(crate) const NARROW_FRONTIER: Switch = Switch::new(8, 1);
/// The nodes of a band that are scanned before their offers are taken. Those should stay in the first-level cache.
pub(crate) const BATCH: usize = 64;
/// If more than one node in this many is reached, a pass over all in order is quicker than a visit to each.
pub(crate) const DENSELY_REACHED: usize = 4;
/// The bands that the ring holds. More would not fit the cache.
pub(crate) const MOST_BANDS: Switch = Switch::new(4095, 3);
/// The scans for each node reached from which bands count as too wide.
pub(crate) const SCANS_A_NODE: Switch = Switch::new(2, 1);
/// The labels of this many nodes stay in the cache, so that fetching them early only costs time.
pub(crate) const CACHED_NODES: Switch = Switch::new(1 << 16, 0);
/// From both ends, the longest length for which a ring of buckets beats a heap.
pub(crate) const MEETING_BUCKETS: usize = 1 << 12;
/// A side of a search from both ends scans one in this many of its frontier in a turn. More overshoot the meeting.
pub(crate) const TURN_SHARE: usize = 8;
/// How many nodes ahead in a bucket the arcs are fetched into the cache, and then up to so many labels at their ends.
pub(crate) const ARCS_AHEAD: usize = 8;
pub(crate) const LABELS_AHEAD: usize = 3;
pub(crate) const PREFETCHED_LABELS: usize = 8;
/// A batch of fewer offers leaves no time to look ahead.
pub(crate) const SMALL_BUCKET: usize = 16;
/// The auction's steps a node that take as long as a search for the nodes that can be reached.
pub(crate) const STEPS_BEFORE_SEARCH: usize = 4;
/// In the disjoint auction ε starts at this share of the mean length, and falls by the next factor.
pub(crate) const FIRST_EPSILON: f64 = 0.25;
pub(crate) const DIVISOR: f64 = 8.0;

/// In the arc visits by which the clock is polled: a step of an auction, taking a node from a bucket or a heap, and
/// scanning a node whose arcs are not counted.
pub(crate) const STEP_WORK: usize = 8;
pub(crate) const BUCKET_WORK: usize = 8;
pub(crate) const HEAP_WORK: usize = 32;
pub(crate) const NODE_WORK: usize = 48;
pub(crate) const ARC_WORK: usize = 4;

/// The steps of the asynchronous auction between two looks at the clock, each of which gathers the threads.
pub(crate) const ASYNCHRONOUS_STEPS: usize = 1 << 12;
