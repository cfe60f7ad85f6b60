//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// Up to this many pairs, all are priced, and no shortlist is made.
/// Between points in the plane, that takes 8% less time than lists at 48 a side, and 49% more at 64.
pub(super) const TINY: Switch = Switch::new(2600, 0);
/// A side with fewer lines is not made coarser.
/// Halved, transport-hues takes 16% more; doubled, dense-points takes 6% more.
pub(super) const GROUPED_FROM: Switch = Switch::new(128, 5);
/// The same where both sides are shorter than that, and many partners are on no list.
/// With 80 to 120 points a side, a step of Gromov-Wasserstein then takes half the time. Under 50, all pairs are priced.
pub(super) const SMALL_GROUPED_FROM: Switch = Switch::new(40, 3);
/// The pairs of each scanned line that the simplex method starts with. More slow its pricing, and fewer take more
/// rounds.
/// Halved, transport-hues takes 26% more; doubled, transport-hues takes 29% more.
pub(super) const FIRST_PAIRS: Switch = Switch::new(10, 1);
/// With prices but no plan, it gets this many of them for each line at first, and then twice as many in each stage. With all at
/// once, a warm start on random costs takes four times as much.
pub(super) const FIRST_STAGE: f64 = 1.2;
/// A warm start gives way to a coarser problem if its first pairs leave one part in this many of the mass unmoved.
/// At four times as many, the same problems do. Without the rule, many near-equal columns take five times as much.
pub(super) const UNMOVED_SHARE: i128 = 16;
/// The pairs for each line that survive a pruning.
/// Doubled, dense-concave takes 5% more; halved, no family loses.
pub(super) const KEPT_PAIRS: Switch = Switch::new(12, 2);
/// Pruning waits until it would remove one pair for this many that it keeps.
/// Flat on 18 families.
pub(super) const PRUNED_SHARE: usize = 2;
/// A side with this many times the lines of the other starts with only a few pairs for each line, as most use one.
/// Flat on 18 families.
pub(super) const OUTNUMBERED: usize = 8;
/// How many those are.
/// Halved, transport-earthwork takes 7% more; doubled, transport-earthwork takes 12% more.
pub(super) const FEW_PAIRS: usize = 3;
/// The pairs that a line may add in one round. More are mostly stale after a few pivots.
/// Halved, transport-hues takes 96% more; doubled, transport-bids takes 9% more.
pub(super) const ROUND_PAIRS: usize = 6;
/// Both sides are priced if a line has the mass of this many partners.
/// Flat on 18 families.
pub(super) const LOPSIDED: i128 = 16;
/// Otherwise that is done in every other round, after this many.
/// Halved, dense-mosaic takes 6% more; doubled, no family loses.
pub(super) const ONE_SIDED_ROUNDS: usize = 16;
/// The side that is not stored contiguously is scanned if it has this many times the lines, since its lists go further.
/// Flat on 22 families.
pub(super) const SCAN_ACROSS: usize = 2;

/// A coarse problem needs one pair in this many to be allowed, or its leaders have too few.
/// Flat on 18 families.
pub(super) const DENSE_SHARE: usize = 4;
/// The partners whose costs tell which lines are alike. Each takes a pass.
/// Not measured: it is the length of an array.
pub(super) const PROBES: usize = 8;
/// The lines that one line of the coarser problem stands for. More leave the finer problem more pivots.
/// Halved, dense-mosaic takes 18% more; doubled, transport-hues takes 2.0 times as much.
pub(super) const GROUP: usize = 4;
/// Without a coarse problem, partners get prices first if one in this many is on no list.
/// Flat on 2 families.
pub(super) const UNWANTED_SHARE: usize = 8;
/// The lines whose values set the step to which costs are rounded for that.
/// Not measured with other values.
pub(super) const LINES_FOR_A_STEP: usize = 9;
/// The first step is this many times smaller than a typical line's median value.
/// At a quarter, costs that are sums with noise take 6% less.
pub(super) const FIRST_STEPS: f64 = 16.0;
/// Each step is smaller than the last by this factor.
/// Doubled, those costs take the same.
pub(super) const STEP_DIVISOR: f64 = 8.0;
/// The most roundings, each of which takes a pass. They find noise of a millionth of the range.
/// Not measured with other values.
pub(super) const MOST_ROUNDINGS: usize = 6;
/// A rounding may leave this share of the mass unmoved, which would take most of its phases.
/// At five times as much, those costs take 30% more.
pub(super) const SPARED_MASS: f64 = 0.02;
/// Its budget, in work for each pair.
/// Not measured with other values.
pub(super) const ROUNDING_WORK: u64 = 2;
/// The lines that show along which probe a group is widest.
/// Halved, dense-trips takes 17% more; doubled, transport-hues takes 48% more.
pub(super) const SPLIT_SAMPLE: usize = 64;
/// A coarse problem is good enough once it lacks a pair for only one partner in this many.
/// Halved, transport-hues takes 50% more; doubled, transport-tariffs takes 8% more.
pub(super) const COARSE_SHARE: usize = 5;

/// The lines whose lists show the auction the usual cost of a good pair.
/// Not measured: no family reaches it.
pub(super) const SAMPLED_LINES: usize = 256;
/// Its first ε, as a share of that cost.
/// Not measured: no family reaches it.
pub(super) const FIRST_EPSILON: f64 = 0.25;
/// Its last ε, as such a share. Below it, the simplex method finishes.
/// Not measured: no family reaches it.
pub(super) const LAST_EPSILON: f64 = 1e-4;
/// The range of the costs counts as at least this many of the last ε, so that there is a phase before it.
/// Not measured: no family reaches it.
pub(super) const LEAST_RANGE: f64 = 8.0;
/// ε falls by this factor, which lies in the range that the papers advise.
/// Not measured: no family reaches it.
pub(super) const DIVISOR: f64 = 5.0;
/// A phase has stalled, and raises ε, after this many bids for each line.
/// Not measured: no family reaches it.
pub(super) const STALL_BIDS: usize = 8;
/// The work of a bid, with its lots and heaps.
/// Set with `cargo xtask work`.
pub(super) const BID_WORK: usize = 64;

/// The pairs of a plan from which its median cost is taken.
/// Flat on 11 families.
pub(super) const SAMPLED_COSTS: usize = 15;

/// Paths among the sinks are tried if each sink has this many sources.
/// Halved, transport-tariffs takes 3.8 times as much; doubled, no family loses.
pub(super) const SOURCES_A_SINK: Switch = Switch::new(16, 3);
/// They are not tried with more sinks than this, as their work grows with the square of those.
/// Flat on 2 families.
pub(super) const MOST_SINKS: usize = 1024;
/// They start from a sample of one source in this many. A sparser one leaves more paths to the next.
/// Doubled, transport-depots takes 5% more; halved, no family loses.
pub(super) const SAMPLE_SHARE: Switch = Switch::new(6, 2);
/// A warm start needs no samples if the squares of the sinks' surpluses in one are within this factor of their variance.
/// Right prices give about 1. After two sinks of transport-depots have traded costs, going on without samples takes twice
/// as long as a cold solve.
pub(super) const SAMPLE_MISFIT: f64 = 2.0;
/// A sample has at least this many sources for each sink.
/// Flat on 2 families.
pub(super) const LEAST_SAMPLE: Switch = Switch::new(3, 1);
/// The sources that a pair of sinks lists at first.
/// Flat on 2 families.
pub(super) const FIRST_MOVERS: Switch = Switch::new(64, 1);
/// The factor on that list each time that it runs out.
/// Flat on transport-depots.
pub(super) const MOVERS_GROWTH: usize = 4;

/// The budget of the paths among the sinks, in passes over the matrix.
/// Flat on 21 families.
pub(super) const FEW_SINKS_PASSES: usize = 96;
/// The simplex method is the slower the more sources a sink has, so the paths get this many passes for each, up to four times
/// that budget. Without this, 13,000 sources of which one is heavy take twice as much.
pub(super) const FEW_SINKS_PASSES_A_SOURCE: usize = 3;
/// The budget of the primal-dual method on a picture, in work for each pixel and for each step of the picture's side.
/// transport-images ends within it.
pub(super) const PICTURE_WORK: usize = 256;
/// A matrix of fewer entries is solved before a look for structure would pay.
/// Flat on 22 families.
pub(super) const STRUCTURE_FROM: Switch = Switch::new(1 << 11, 2);
/// The lines with mass are copied out if they have at most one entry in this many.
/// Flat on 12 families.
pub(super) const OCCUPIED_SHARE: Switch = Switch::new(4, 2);

/// Points are a picture if they fill one cell in this many of the lattice's box.
/// Not measured: no family reaches it.
pub(super) const FILLED_SHARE: usize = 16;
/// A picture is not made coarser below this side.
/// Flat on transport-images.
pub(super) const COARSEST_SIDE: usize = 4;
/// The reduced cost, in squared pixels, up to which pairs are listed. More slow each phase, and fewer need more phases.
/// Halved, transport-images takes 44% more; doubled, transport-images takes 21% more.
pub(super) const LISTED_SLACK: i32 = 4;
/// The same while some surplus finds no path. Each unit lists about three pairs for a source.
/// Flat on transport-images.
pub(super) const MOST_LISTED_SLACK: i32 = 32;
/// The phases between two listings. In more, the prices stray so far that much flow is given up.
/// Flat on transport-images.
pub(super) const PHASES_A_LISTING: usize = 8;
/// The passes that smooth the kinks out of a coarser picture's prices.
/// Doubled, transport-images takes 42% more; halved, no family loses.
pub(super) const SMOOTHINGS: usize = 4;
/// The waves of pushes between two repricings.
/// Flat on transport-images.
pub(super) const WAVES: usize = 8;
/// A wave may relabel one node in this many. Beyond that, a breadth-first search relabels for less.
/// Flat on transport-images.
pub(super) const NODES_A_RELABEL: usize = 10;
/// With limits on pairs, the pairs that a line lists beyond those that it needs.
/// Not measured: no family reaches it.
pub(super) const SPARE_PAIRS: Switch = Switch::new(4, 1);

/// Lines that the grid gives no mass are routed apart if there are this many.
/// Flat on 22 families.
pub(super) const TINY_MASSES_FROM: usize = 64;
/// The heavy partners that such a line chooses from. More give it a more natural one.
/// Not measured: no family reaches it.
pub(super) const TINY_MASS_PARTNERS: usize = 64;

/// The bids of the asynchronous auction between two looks at the clock, each of which gathers the threads.
/// Not measured: no family reaches it.
pub(super) const ASYNCHRONOUS_BIDS: usize = 1 << 14;

/// The entries of a table of bytes that are read for a unit of work, and the words of a table of bits.
/// Not measured: it is about the width of a vector.
pub(super) const BYTES_A_UNIT: usize = 48;
pub(super) const WORDS_A_UNIT: usize = 4;
/// The work of turning to a line of either table.
/// Not measured.
pub(super) const BYTE_LINE_WORK: usize = 4;
/// The budget of the primal-dual method on small whole costs, in work for each pair. Rounded distances and products take up to
/// 4, and the simplex method on them 15 to 50.
pub(super) const SMALL_COSTS_WORK: u64 = 12;
/// How often it may fill its table. Each time lets the prices move by another byte.
/// Not measured with other values.
pub(super) const MOST_FILLS: usize = 3;
/// Budgets on bytes count this many more lines on each side.
/// Not measured with other values.
pub(super) const LEAST_BYTE_SIDE: u64 = 256;
