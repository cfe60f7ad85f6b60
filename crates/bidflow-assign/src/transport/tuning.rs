//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// Up to this many pairs, pricing them all takes less than making shortlists.
pub(super) const TINY: Switch = Switch::new(2048, 0);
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
/// Without a coarse problem, partners get prices first if one in this many is on no list.
pub(super) const UNWANTED_SHARE: usize = 8;
/// The simplex method prices this many times its usual block, since a pivot on a long cycle costs more than that saves.
pub(super) const BLOCK_FACTOR: f64 = 2.0;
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

/// The pairs of a plan from which its median cost is taken.
pub(super) const SAMPLED_COSTS: usize = 15;

/// Paths among the sinks beat the simplex method if each sink has this many sources. Their work grows with the square of
/// the sinks, so those are bounded.
pub(super) const SOURCES_A_SINK: Switch = Switch::new(16, 3);
pub(super) const MOST_SINKS: usize = 1024;
/// A sample has one source in this many, and at least this many a sink. A sparser one leaves more paths to the next.
pub(super) const SAMPLE_SHARE: Switch = Switch::new(6, 2);
pub(super) const LEAST_SAMPLE: Switch = Switch::new(3, 1);
/// The sources that a pair of sinks looks at first, and the factor each time that they run out.
pub(super) const FIRST_MOVERS: Switch = Switch::new(64, 1);
pub(super) const MOVERS_GROWTH: usize = 4;

pub(super) const FEW_SINKS_PASSES: usize = 96;
pub(super) const PICTURE_WORK: usize = 256;
/// A matrix of fewer entries is solved before a look for structure would pay.
pub(super) const STRUCTURE_FROM: Switch = Switch::new(1 << 11, 2);
/// The lines with mass are copied out if they have at most one entry in this many.
pub(super) const OCCUPIED_SHARE: Switch = Switch::new(4, 2);

/// Points are a picture if they fill one cell in this many of the lattice's box.
pub(super) const FILLED_SHARE: usize = 16;
/// A picture is not made coarser below this side.
pub(super) const COARSEST_SIDE: usize = 4;
/// The reduced cost, in squared pixels, up to which pairs are listed. More slow each phase, and fewer need more phases.
pub(super) const LISTED_SLACK: i32 = 4;
/// The same while some surplus finds no path. Each unit lists about three pairs a source.
pub(super) const MOST_LISTED_SLACK: i32 = 32;
/// The phases between two listings. In more, the prices stray so far that much flow is given up.
pub(super) const PHASES_A_LISTING: usize = 8;
/// The passes that smooth the kinks out of a coarser picture's prices.
pub(super) const SMOOTHINGS: usize = 4;
/// The waves of pushes between two repricings, and the nodes for each relabel that a wave may make. Beyond that, a
/// breadth-first search relabels for less.
pub(super) const WAVES: usize = 8;
pub(super) const NODES_A_RELABEL: usize = 10;
/// With limits on pairs, the pairs that a line lists beyond those that it needs.
pub(super) const SPARE_PAIRS: Switch = Switch::new(4, 1);

/// Fewer lines than this that the grid gives no mass are soon routed exactly.
pub(super) const TINY_MASSES_FROM: usize = 64;
/// The heavy partners that a negligible line chooses from. More give it a more natural one.
pub(super) const TINY_MASS_PARTNERS: usize = 64;

/// The bids of the asynchronous auction between two looks at the clock, each of which gathers the threads.
pub(super) const ASYNCHRONOUS_BIDS: usize = 1 << 14;
