//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// Fewer reverse paths than this do not repay waking a thread.
/// Not measured: no family reaches it.
pub(crate) const PATHS_WORTH_A_THREAD: Switch = Switch::new(256, 1);
/// In a dense graph, the short arcs to pick for each node. They nearly always hold all shortest paths.
/// Halved, path-dense takes 44% more; doubled, path-dense takes 2.2 times as much.
pub(crate) const SHORT_ARCS: Switch = Switch::new(32, 4);
/// A graph of fewer arcs is searched before the sample that picks them would be sorted.
/// Flat on 10 families.
pub(crate) const DENSE_FROM_ARCS: Switch = Switch::new(8192, 1);
/// The short arcs are picked only if they are at most one in this many.
/// Flat on 10 families.
pub(crate) const LONG_SHARE: usize = 4;
/// The arcs whose lengths show which are short.
/// Halved, path-dense takes 17% more; doubled, no family loses.
pub(crate) const SAMPLED_ARCS: usize = 1024;
/// The second try takes the greatest distance of the first as its limit, which always suffices.
pub(crate) const SHORT_ARC_TRIES: usize = 2;

/// The arcs for each node that are shorter than a band. With one or more, nodes would be scanned again and again.
/// Doubled, path-timetable takes 7% more; halved, no family loses.
pub(crate) const ARCS_WITHIN_A_BAND: f64 = 0.4;
/// The arcs from which a band's width is estimated.
/// Flat on 10 families.
pub(crate) const SAMPLED_LENGTHS: usize = 256;
/// While at most this many nodes wait, as along a chain, a heap serves in place of bands.
/// Flat on 8 families.
pub(crate) const NARROW_FRONTIER: Switch = Switch::new(8, 1);
/// The nodes of a band that are scanned before their offers are taken, which should stay in the first-level cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const BATCH: usize = 64;
/// If more than one node in this many is reached, a pass over all in order replaces a visit to each.
/// Not measured: no family reaches it.
pub(crate) const DENSELY_REACHED: usize = 4;
/// The bands that the ring holds. More would not fit the cache.
/// Flat on 8 families.
pub(crate) const MOST_BANDS: Switch = Switch::new(4095, 3);
/// Bands are too wide once they have taken this many scans for each node reached.
/// Flat on 7 families.
pub(crate) const SCANS_A_NODE: Switch = Switch::new(2, 1);
/// The labels of this many nodes stay in the cache, so that fetching them early only costs time.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const CACHED_NODES: Switch = Switch::new(1 << 16, 0);
/// A search from both ends uses a ring of buckets for lengths up to this, and otherwise a heap.
/// Not measured: no family reaches it.
pub(crate) const MEETING_BUCKETS: usize = 1 << 12;
/// Each side of it scans one in this many of its frontier in a turn. More overshoot the meeting.
/// Not measured: no family reaches it.
pub(crate) const TURN_SHARE: usize = 8;
/// How many nodes ahead in a bucket the arcs are fetched into the cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const ARCS_AHEAD: usize = 8;
/// The same for the labels at the ends of those arcs.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const LABELS_AHEAD: usize = 3;
/// The most labels that are fetched for one node.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const PREFETCHED_LABELS: usize = 8;
/// A batch of fewer offers leaves no time to look ahead.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const SMALL_BUCKET: usize = 16;
/// The auction's steps for each node after which a search finds the nodes that can be reached at all.
/// Not measured: no family reaches it.
pub(crate) const STEPS_BEFORE_SEARCH: usize = 4;
/// The turns for each node after which a two-sided auction goes on from the targets alone. A turn may gain as little as
/// two path lengths differ, which among real ones can be a rounding.
/// Not measured: no family reaches it.
pub(crate) const MOST_TURNS: usize = 64;
/// In the disjoint auction ε starts at this share of the mean length.
/// Not measured: no family reaches it.
pub(crate) const FIRST_EPSILON: f64 = 0.25;
/// It falls by this factor, which lies in the range that the papers advise.
/// Not measured: no family reaches it.
pub(crate) const DIVISOR: f64 = 8.0;

/// The work of a step of an auction.
/// Set with `cargo xtask work`.
pub(crate) const STEP_WORK: usize = 8;
/// The work of taking a node from a bucket.
/// Set with `cargo xtask work`.
pub(crate) const BUCKET_WORK: usize = 8;
/// The work of taking a node from a heap.
/// Set with `cargo xtask work`.
pub(crate) const HEAP_WORK: usize = 32;
/// The work of scanning a node whose arcs are not counted.
/// Set with `cargo xtask work`.
pub(crate) const NODE_WORK: usize = 48;
/// The work of scanning an arc.
/// Set with `cargo xtask work`.
pub(crate) const ARC_WORK: usize = 4;

/// The steps of the asynchronous auction between two looks at the clock, each of which gathers the threads.
/// Not measured: no family reaches it.
pub(crate) const ASYNCHRONOUS_STEPS: usize = 1 << 12;

/// Searches read a caller's compressed rows in place until they have scanned one in this many of the arcs. Not measured:
/// by then they have taken about a third of what a copy takes.
pub(crate) const SEARCHED_IN_PLACE: usize = 16;
/// From this many origins on, a graph that has one in so many of all possible arcs is searched as a matrix. Not measured:
/// the matrix takes about three searches to fill.
pub(crate) const DENSE_ORIGINS: Switch = Switch::new(8, 2);
pub(crate) const DENSE_SHARE: usize = 4;
/// The Floyd–Warshall method is taken to be this much faster than a search of that matrix from each node. On 400 nodes,
/// a whole call with its set-up was 2.7 times as fast.
pub(crate) const ALL_PAIRS_GAIN: usize = 4;
/// In the Bellman–Ford method, a node of more arcs than this waits until as many others have been scanned. Not measured: it
/// only spares the others a heap.
pub(crate) const HUB_DEGREE: Switch = Switch::new(32, 2);
