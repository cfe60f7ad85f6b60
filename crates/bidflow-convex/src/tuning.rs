//! The thresholds that are peculiar to convex flow. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;
pub(crate) use bidflow_internal::tuning::*;

/// The budget of the closed form on trees, in work for each node and arc. It is about what Newton's method takes on a
/// tree. Radial grids with losses on every line need under a third of it.
/// Flat on 7 families.
pub(crate) const TREE_PASSES: usize = 400;
/// The same for level cuts. A picture of pure noise needs 1,100, and Newton's method takes three times as long on it.
/// Flat on 7 families.
pub(crate) const LEVEL_PASSES: usize = 4000;

/// An answer with a gap of this share of its cost shows most arcs that are at a bound. Relaxation tries the exact finish
/// from there, and the barrier method, whose steps are cheaper, from its square.
/// Halved, convex-ill takes 9% more; doubled, convex-hydro takes 10% more.
pub(crate) const NEAR_GAP: f64 = 1e-3;

/// The most neighbours of a node that is removed ahead of the core. At 5 a solve takes 3% more, and at 12, 12% more.
/// Halved, convex-water takes 10% more; doubled, no family loses.
pub(crate) const FRINGE_DEGREE: Switch = Switch::new(8, 2);
/// Conjugate gradients stop after this many steps. A factor that takes the work of several such runs is out of the question.
/// Flat on 7 families.
pub(crate) const MOST_GRADIENT_STEPS: usize = 1000;
/// The share of a group's potential that the preconditioner adds, since the levels overlap.
/// Doubled, convex-quadratic takes 7% more; halved, no family loses.
pub(crate) const GROUP_SHARE: f64 = 0.5;
/// The energy that conjugate gradients may leave in a barrier step, in mean products of room and force. At a tenth of this
/// a solve takes 11% more, and at a hundred times this some stall.
/// Flat on 7 families.
pub(crate) const TOLERATED_ENERGY: f64 = 0.1;

/// The room of a cold start, as a share of the reach over the root of the nodes. Far less jams the steps where arcs gain.
/// Halved, convex-mesh takes 12% more; doubled, no family loses.
pub(crate) const FIRST_ROOM: f64 = 0.25;
/// A warm start's products are this many times the mean of what its links are off by. After a change of costs, 1 takes a
/// third more; after one of supplies, 100 takes a tenth more.
pub(crate) const WARM_PRODUCT: f64 = 30.0;
/// Its rooms are this many times those that go with such products at the usual flow and slope. 1 takes a tenth more than 5.
pub(crate) const WARM_ROOM: f64 = 3.0;
/// The share of the way to the nearest bound that a barrier step takes.
/// Halved, convex-balancing takes 2.8 times as much.
pub(crate) const STEP_SHARE: f64 = 0.995;
/// The barrier method gives up after this many steps.
/// Flat on 7 families.
pub(crate) const MOST_BARRIER_STEPS: usize = 200;
/// Newton steps that converge do so within this many. It limits a try of active sets and a run of barrier steps that gain
/// nothing, and a warm start gets twice as many.
/// Flat on 7 families.
pub(crate) const CONVERGING_STEPS: usize = 12;

/// How far `Auto` pushes past the flow margin, as a share of what keeps the way back out of the candidate list.
/// Halved, relaxation takes 12% more on convex-balancing.
pub(crate) const OVERSHOOT: f64 = 0.9;
/// The factor on a reach that was too short. Each try starts again.
/// Not measured: no family reaches it.
pub(crate) const REACH_GROWTH: f64 = 64.0;

/// The zeros that a block of the factor may store among so many entries, in order to take in one more node.
#[cfg(feature = "cholesky")]
pub(crate) fn tolerated_zeros(entries: usize) -> usize {
    NODE_OVERHEAD + entries / SMALL_SHARE
}
