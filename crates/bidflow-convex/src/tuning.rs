//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work, with one constant changed. Those that name no family of `cargo xtask gen` are means over
//! some 40 networks of 10,000 to 120,000 arcs, whose shapes, costs and bounds were drawn at random. *Flat* means that
//! neither halving nor doubling costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// The budget of the closed form on trees, in work for each node and arc. It is about what Newton's method takes on a
/// tree. Radial grids with losses on every line need under a third of it.
pub(crate) const TREE_PASSES: usize = 400;
/// The same for level cuts. A picture of pure noise needs 1,100, and Newton's method takes three times as long on it.
pub(crate) const LEVEL_PASSES: usize = 4000;

/// Secants go before Newton's method if at most this share of the arcs is curved. At 1% they take 0.6 of its time. At 5%
/// they take 0.7, but three times as long on some networks.
pub(crate) const FEW_CURVED: f64 = 0.02;
/// The shortest secant is this share of the mean supply at first, and shrinks by it in each round. Slopes are rounded to a
/// share that is smaller by as much. With secants that are ten times as long at first, a solve takes 12% longer.
pub(crate) const SECANT_SHARE: f64 = 0.1;
/// The rounds of secants, after which Newton's method goes on from their answer. One takes 12% more, and four 5% more.
pub(crate) const SECANT_ROUNDS: usize = 2;

/// An answer with a gap of this share of its cost shows most arcs that are at a bound. Relaxation tries the exact finish
/// from there, which saves it a fifth of its time. At a tenth of this it saves a seventh.
pub(crate) const NEAR_GAP: f64 = 1e-3;

/// The slopes whose median is the scale of the prices. Not measured: only its order of size matters.
pub(crate) const SAMPLED_SLOPES: usize = 1024;

/// A bound is loose if it is this many times the flow away.
/// Flat on 7 families.
pub(crate) const LOOSE_ROOM: f64 = 4.0;

/// The passes over the nodes that mending prices for loose bounds may take. Only a negative cycle needs many more.
/// Not measured: no family reaches it.
pub(crate) const MENDING_PASSES: usize = 64;

/// The most neighbours of a node that is removed ahead of the core. At 5 a solve takes 3% more, and at 12, 12% more.
pub(crate) const FRINGE_DEGREE: Switch = Switch::new(8, 2);
/// Such removals end once the edges have grown by this factor. At 1.5 a solve takes 3% more.
pub(crate) const FRINGE_GROWTH: f64 = 1.1;
/// A core of up to this many nodes is factorised at once. Not measured: even a dense factor then takes under a millisecond.
pub(crate) const SMALL_CORE: Switch = Switch::new(200, 0);
/// The steps of conjugate gradients on one set of weights after which the core is ordered. Random networks and volumes
/// need up to 45. Doubled, it changes under 1%.
pub(crate) const GRADIENT_PASSES: Switch = Switch::new(60, 8);
/// A factor is out of the question if it takes the work of more such steps than this. Not measured: no family comes near it.
#[cfg(feature = "cholesky")]
pub(crate) const MOST_FACTOR_PASSES: Switch = Switch::new(3000, 2);
/// The share of a group's potential that the preconditioner adds, since the levels overlap. Halved or doubled, a solve
/// takes 3% or 5% more.
pub(crate) const GROUP_SHARE: f64 = 0.5;
/// The energy that conjugate gradients may leave in a barrier step, in mean products of room and force. At a tenth of this
/// a solve takes 11% more, and at a hundred times this some stall.
pub(crate) const TOLERATED_ENERGY: f64 = 0.1;

/// A node is removed last if it has more neighbours than this many times the root of the number of nodes, as Amestoy,
/// Davis and Duff advise.
/// Flat on 3 families.
#[cfg(feature = "cholesky")]
pub(crate) const HUB_DEGREE_A_ROOT: f64 = 10.0;

/// The zeros that a block of the factor may store among so many entries, in order to take in one more node.
#[cfg(feature = "cholesky")]
pub(crate) fn tolerated_zeros(entries: usize) -> usize {
    8 + entries / 8
}

/// Conjugate gradients stop after this many steps.
/// Not measured: no family reaches it.
pub(crate) const MOST_GRADIENT_STEPS: usize = 1000;

/// An unlimited arc that by itself would take this many times the problem's amounts is held back by others, and so says
/// nothing of the flows' size.
/// Not measured: no family reaches it.
pub(crate) const ENDLESS_FLOW: f64 = 1e3;

/// A cost is steep where its slope grows faster than this power of the flow. The barrier starts short of there.
/// Flat on 3 families.
pub(crate) const STEEP_GROWTH: f64 = 2.0;

/// The room of a cold start, as a share of the reach over the root of the nodes. A quarter of it takes as much, but far
/// less jams the steps where arcs gain.
pub(crate) const FIRST_ROOM: f64 = 0.25;
/// A warm start's products are this many times the mean of what its links are off by. After a change of costs, 1 takes a
/// third more; after one of supplies, 100 takes a tenth more.
pub(crate) const WARM_PRODUCT: f64 = 30.0;
/// Its rooms are this many times those that go with such products at the usual flow and slope. 1 takes a tenth more than 5.
pub(crate) const WARM_ROOM: f64 = 3.0;

/// The share of the way to the nearest bound that a barrier step takes.
/// Halved, convex-mesh takes 2.2 times as much.
pub(crate) const STEP_SHARE: f64 = 0.995;

/// The barrier method gives up after this many steps.
/// Flat on 3 families.
pub(crate) const MOST_BARRIER_STEPS: usize = 200;
/// From a warm start it does so after this many, which a cold one seldom needs. Warm ones take 3 to 9 on average.
pub(crate) const MOST_WARM_STEPS: usize = 25;
/// It also gives up after this many in a row that gain nothing.
/// Flat on 3 families.
pub(crate) const IDLE_BARRIER_STEPS: usize = 12;

/// Active sets are first tried when the barrier's gap is this share of the cost.
/// From a tenth of this to ten times it, the work changes by about 1%.
pub(crate) const SETTLING_GAP: f64 = 1e-6;
/// They are tried again each time that it has fallen by this factor.
/// Flat on 3 families.
pub(crate) const SETTLING_FALL: f64 = 1e-2;

/// The most steps in one try of active sets. After a warm start, 7 take 8 to 18% more, and 20 about as much.
pub(crate) const MOST_SETTLING_STEPS: usize = 12;
/// They use the barrier's factor if they have more clusters than this share of the nodes. That saves a grid of 100,000
/// nodes a fifth of its time; at 0.2 it is the same.
pub(crate) const LARGE_FACE: f64 = 0.5;

/// How far `Auto` pushes past the flow margin, as a share of what keeps the way back out of the candidate list.
/// Halved, convex-balancing takes 12% more; doubled, convex-balancing takes 2.2 times as much.
pub(crate) const OVERSHOOT: f64 = 0.9;
/// ε starts from the usual slope divided by this, and falls by it. A larger factor makes fewer and longer phases.
/// Halved, convex-balancing takes 28% more; doubled, convex-internet takes 38% more.
pub(crate) const DIVISOR: f64 = 4.0;
/// After a warm start ε begins this factor below the usual slope, since the prices are nearly right.
/// Not measured: no family reaches it.
pub(crate) const WARM_DIVISOR: f64 = 256.0;
/// Starting prices are cut to this many usual slopes for each node.
/// Not measured: no family reaches it.
pub(crate) const START_PRICES: f64 = 1e3;
/// The factor on a reach that was too short. Each try starts ε again.
/// Not measured: no family reaches it.
pub(crate) const REACH_GROWTH: f64 = 64.0;
/// The passes of price rises between two global repricings.
/// Halved, convex-internet takes 36% more; doubled, convex-quadratic takes 22% more.
pub(crate) const PASSES_BETWEEN_REPRICINGS: usize = 4;
/// The repricings after which a first phase raises ε.
/// Flat on 4 families.
pub(crate) const STRETCHES_A_STALL: u64 = 4;
/// The most ε that one rise adds. More would save rises on dear arcs, and take prices to where ε is lost.
/// Flat on 4 families.
pub(crate) const GREATEST_RISE: f64 = 1e3;
/// For the same reason, the most steps that one arc counts for in a repricing.
/// Flat on 4 families.
pub(crate) const LONGEST_STEP: f64 = 4096.0;
/// The fixed cost of a price rise, and of a node of a repricing, in arcs scanned.
/// Doubled, convex-internet takes 16% more; halved, no family loses.
pub(crate) const NODE_OVERHEAD: usize = 8;
/// The fixed cost of any step, in arcs scanned.
/// Set with `cargo xtask work`.
pub(crate) const STEP_WORK: usize = 2;
/// The work of scanning an arc.
/// Set with `cargo xtask work`.
pub(crate) const ARC_WORK: usize = 3;
/// Where in its range each cost is tested for convexity before the solve: near an end, and at uneven places between.
pub(crate) const SCREENED_POINTS: [f64; 6] = [0.0, 0.001, 0.3, 0.5, 0.8, 1.0];

// The work of each step, in units of one to two nanoseconds on the benchmarks' machine.

/// A link in a barrier step.
pub(crate) const BARRIER_WORK: usize = 12;
/// An arc's term of the gap.
pub(crate) const BOUND_WORK: usize = 8;
/// Finding the edge between two nodes.
pub(crate) const LOOKUP_WORK: usize = 8;
/// An edge on a level of the preconditioner, and a node in a step of conjugate gradients.
pub(crate) const GROUPING_WORK: usize = 4;
pub(crate) const GRADIENT_NODE_WORK: usize = 4;
/// The multiplications of a factor that take one unit.
#[cfg(feature = "cholesky")]
pub(crate) const PRODUCTS_A_UNIT: f64 = 6.0;
/// A node of a tree in one pass, and a knot that is moved.
pub(crate) const TREE_NODE_WORK: usize = 20;
pub(crate) const KNOT_WORK: usize = 8;
