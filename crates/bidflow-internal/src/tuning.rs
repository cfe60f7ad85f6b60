//! The thresholds that all solvers share. None of them affects whether an answer is right.
//!
//! A solver's own `tuning` module holds only what is peculiar to it. A rule that needs no more than an order of size takes
//! one of the shares or budgets here.
//!
//! Unless a figure says otherwise, it is counted work on the families of `cargo xtask gen`, at seed 1 and scale 0.4, with one
//! constant halved or doubled. *Flat* means that neither change costs any family that reaches the constant 5% more.

use std::time::Duration;

// The unit of work is one to two nanoseconds on the benchmarks' machine. `cargo xtask work` checks these weights.

/// The entries that a vector pass reads for one unit.
pub const VECTOR_ENTRIES: usize = 4;
/// The work of scanning an arc.
pub const ARC_WORK: usize = 3;
/// The work of following an index to data in the cache, as from a node of a tree to its parent.
pub const HOP_WORK: usize = 4;
/// The work of a read that misses the cache, such as that of one pair's cost.
pub const MISS_WORK: usize = 8;
/// The work of a step that changes one arc, such as a push.
pub const STEP_WORK: usize = 12;
/// The work of taking a node from a heap, or of reading a line's shortlist.
pub const VISIT_WORK: usize = 32;
/// The fixed cost of scanning a node, in arcs.
pub const NODE_OVERHEAD: usize = 8;

// Shares, each as one part in so many.

/// A fair share: enough of a problem to decide how it is treated.
/// Halved, cut-league takes 21% more; doubled, no family loses.
pub const FAIR_SHARE: usize = 4;
/// A small share: so little that it pays to copy it out, or to treat it apart.
/// Halved, dense-linking takes several times as much; doubled, transport-palettes takes 7% more.
pub const SMALL_SHARE: usize = 8;
/// A tiny share: what is left near the end of a method.
/// Doubled, sparse-random takes 40% more; halved, no family loses.
pub const TINY_SHARE: usize = 64;

// Budgets, in passes over a problem's arcs or lines.

/// What a method gets to show that it makes progress, where it is unlikely to.
/// Halved, dense-tour takes 63% more; doubled, dense-points takes 3.4 times as much.
pub const TRIAL_PASSES: f64 = 0.25;
/// What a step gets that either ends soon or not at all.
/// Halved, transport-images takes 27% more; doubled, sparse-pivots takes 7% more.
pub const QUICK_PASSES: usize = 4;
/// After so many a phase has stalled, and changes its course.
/// Halved, flow-feeders takes 17% more; doubled, flow-bikes takes 9% more.
pub const STALL_PASSES: usize = 20;
/// After so many a method drags, and another gets a turn.
/// Halved, flow-caching takes 9% more; doubled, convex-hydro takes 94% more.
pub const SLOW_PASSES: usize = 64;

// Estimates.

/// The items from which a quantile is estimated, to within a few per cent.
/// Doubled, path-dense takes 15% more; halved, no family loses.
pub const SAMPLE: usize = 1024;
/// The items from which a share is estimated, to within a tenth.
/// Flat on 43 families.
pub const ROUGH_SAMPLE: usize = 256;
/// The work of the searches to come is estimated from about this many recent ones.
/// Halved, sparse-random takes 34% more; doubled, flow-ties takes 32% more.
pub const RECENT_SEARCHES: f64 = 16.0;
/// The factor on an estimate that has proved too small: an ε, a band of costs, or the length of a list.
/// Halved, dense-ranks takes 10% more; doubled, dense-points takes 3.4 times as much.
pub const GROWTH: usize = 4;
/// After this many stalls the first ε was far off, and that factor is squared each time.
/// Flat on 8 families.
pub const STEADY_RISES: u32 = 12;
/// A cost, a price or an amount is of another scale if it is this many times the usual one.
/// Halved, dense-tardiness takes 2.4 times as much; doubled, no family loses.
pub const OTHER_SCALE: f64 = 1024.0;
/// ε falls by this factor. A smaller one takes more phases, and a larger one more work in each.
/// Halved, dense-embeddings takes 16% more; doubled, dense-ranks takes 14% more.
pub const DIVISOR: f64 = 10.0;
/// The same for the methods that are run by name alone. It lies in the range that the papers advise, and is not tuned.
pub const PAPER_DIVISOR: f64 = 5.0;

// Memory. Where no figure is given, a value changes no counted work, and follows from the sizes of the caches.

/// How far ahead in a queue data is fetched into the cache.
pub const LOOK_AHEAD: usize = 6;
/// The most cache lines that are fetched ahead for one node or line.
pub const MOST_FETCHES: usize = 8;
/// Items are processed in runs of this many, whose results stay in the first-level cache.
pub const CACHED_RUN: usize = 1024;
/// The prices or labels of this many nodes stay in a core's own cache.
/// Flat on 31 families.
pub const CACHED_NODES: usize = 1 << 15;
/// The buckets of a ring. Nodes that lie farther ahead wait in a heap.
pub const RING_BUCKETS: usize = 1 << 12;
/// A node of more arcs than this is too dear to scan for each change beside it.
/// Flat on 6 families.
pub const WIDE_DEGREE: usize = 32;
/// Setting up a solve costs about as much as this many nodes or lines do, so smaller parts are solved together.
/// Flat on 44 families.
pub const LEAST_PART: usize = 256;

// Threads and limits. These change no answer of `Auto` and no counted work, and were not measured with other values.

/// A step of less work stays on the caller's thread. Handing one to a thread that is awake takes a few microseconds.
pub const WORK_WORTH_A_THREAD: usize = 20_000;
/// The tasks that a step has for each thread. More even out the loads, and each costs a state of its own.
pub const TASKS_A_THREAD: usize = 8;
/// Each thread that groups arcs reads all of them, so more than this gain nothing.
pub const MOST_GROUPING_THREADS: usize = 4;
/// How long a thread stays awake for its next step, or for the end of the others'. Waking one takes longer than many steps do.
pub const WAKEFUL: Duration = Duration::from_millis(1);
/// The work between two looks at the clock: well under a millisecond, and far more than a look costs.
pub const WORK_BETWEEN_CHECKS: usize = 1 << 15;
/// The same for a step that gains from not being broken, such as a sort or a batch for the threads.
pub const UNBROKEN_WORK: usize = 1 << 19;
/// The tasks of an asynchronous auction between two looks at the clock, each of which gathers the threads.
pub const ASYNCHRONOUS_TASKS: usize = 4096;
