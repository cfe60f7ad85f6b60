//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// Up to this many nodes even a dense factor is cheap, and Newton's method runs at once.
/// Doubled, convex-balancing takes 2.2 times as much; halved, no family loses.
pub(crate) const SMALL_NETWORK: Switch = Switch::new(300, 4);

/// Routes are long, which favours that method, from this many times log₂ of the nodes. Random networks are well below
/// it.
/// Doubled, convex-hydro takes 3.9 times as much; halved, no family loses.
pub(crate) const LONG_ROUTE: f64 = 0.75;

/// The budget of relaxation before it gives way to Newton's method, in work for each node and arc.
/// The random families end within it.
pub(crate) const RELAXATION_WORK: Switch = Switch::new(2000, 30);

/// A bound is loose if it is this many times the flow away.
/// Flat on 7 families.
pub(crate) const LOOSE_ROOM: f64 = 4.0;

/// The passes over the nodes that mending prices for loose bounds may take. Only a negative cycle needs many more.
/// Not measured: no family reaches it.
pub(crate) const MENDING_PASSES: usize = 64;

/// Conjugate gradients replace a factor that takes more multiplications than this for each edge.
/// Not measured: no family reaches it.
pub(crate) const FACTOR_WORK: Switch = Switch::new(1500, 2);
/// The same where routes are long, and conjugate gradients need many steps.
/// Flat on 3 families.
pub(crate) const FACTOR_WORK_ON_LONG_ROUTES: Switch = Switch::new(50_000, 3);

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

/// Conjugate gradients stop when the residual's energy has fallen to this share.
/// Not measured: no family reaches it.
pub(crate) const RESIDUAL_SHARE: f64 = 1e-12;
/// They also stop after this many steps.
/// Not measured: no family reaches it.
pub(crate) const MOST_GRADIENT_STEPS: usize = 1000;

/// An unlimited arc that by itself would take this many times the problem's amounts is held back by others, and so says
/// nothing of the flows' size.
/// Not measured: no family reaches it.
pub(crate) const ENDLESS_FLOW: f64 = 1e3;

/// A cost is steep where its slope grows faster than this power of the flow. The barrier starts short of there.
/// Flat on 3 families.
pub(crate) const STEEP_GROWTH: f64 = 2.0;

/// The share of the way to the nearest bound that a barrier step takes.
/// Halved, convex-mesh takes 2.2 times as much.
pub(crate) const STEP_SHARE: f64 = 0.995;

/// Mending a step takes at most about a tenth of a link's room, which is the root of this.
/// Flat on 3 families.
pub(crate) const MENDING_ENERGY: f64 = 0.01;

/// The barrier method gives up after this many steps.
/// Flat on 3 families.
pub(crate) const MOST_BARRIER_STEPS: usize = 200;
/// It also gives up after this many in a row that gain nothing.
/// Flat on 3 families.
pub(crate) const IDLE_BARRIER_STEPS: usize = 12;

/// Active sets are first tried when the barrier's gap is this share of the cost.
/// Flat on 3 families.
pub(crate) const SETTLING_GAP: f64 = 1e-5;
/// They are tried again each time that it has fallen by this factor.
/// Flat on 3 families.
pub(crate) const SETTLING_FALL: f64 = 1e-2;

/// The most Newton steps in one try of active sets.
/// Flat on 3 families.
pub(crate) const MOST_SETTLING_STEPS: usize = 12;

/// With active sets, the barrier's weight is multiplied by this on an arc at a bound, and divided by it on a straight
/// free one. Each step then leaves about this share of the error.
/// Flat on 3 families.
pub(crate) const SETTLING_CONTRAST: f64 = 1e-4;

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
