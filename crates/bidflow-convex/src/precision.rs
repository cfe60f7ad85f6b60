//! What floats can tell apart, and where they end.

use bidflow_internal::width::Scalar;

/// Flows beyond this size count as unlimited.
pub(crate) const FAR: f64 = 1e100;
/// Whole-number flows stay below this, so that their sums at a node are exact.
pub(crate) const GREATEST_WHOLE: f64 = (1u64 << 48) as f64;

/// The share of its size by which flows stay clear of an open end.
pub(crate) const CLEARANCE: f64 = 1e-9;

/// A slope beyond this size at the far end counts as infinite.
pub(crate) const STEEP: f64 = 1e50;
/// An end near zero is cleared as if it were the problem's amounts divided by this.
pub(crate) const CLEARED_SHARE: f64 = 64.0;
/// The greatest scale of slopes and ε, from which sums over a path cannot overflow.
pub(crate) const GREATEST_SLOPE: f64 = 1e280;
/// A gap below this share of the objective's terms is their rounding.
pub(crate) const LEAST_GAP: f64 = 1e-14;
/// The least rise, as a share of the prices, that rounding cannot undo. Prices count as at least the next share of the
/// usual slope, so that ε has an end even if they are all zero.
pub(crate) const LEAST_EPSILON: f64 = 8.0 * f64::EPSILON;
pub(crate) const LEAST_PRICES: f64 = 1e-6;
/// A phase opens with slopes this share of the way to the candidate list, so that rounding leaves them outside.
pub(crate) const INSIDE: f64 = 0.999;
/// A surplus below this share of the largest amount is the rounding of a few sums.
pub(crate) const DUST: f64 = 4.0 * f64::EPSILON;
/// A phase goes on if a recount shows this many times that, or if the largest amount has fallen by the next factor.
pub(crate) const TOLERATED_DUST: f64 = 64.0;
pub(crate) const DUST_FALL: f64 = 16.0;
/// Each recount gains some 40 bits, so this many span the flows from `FAR` down.
pub(crate) const MOST_RECOUNTS: usize = 32;
/// The rounding of a price after a chain of limits, as a share of the greatest.
pub(crate) const LIMIT_ROUNDING: f64 = 32.0 * f64::EPSILON;

/// Covers the rounding of a sum over all arcs.
pub(crate) const SUM_ROUNDED_UP: f64 = 1.0 + 1e-7;

/// A force of this share of a step's prices holds their rounding to a thousandth of a link's room.
pub(crate) const STEP_ROUNDING: f64 = 1024.0 * f64::EPSILON;

/// Newton's method has settled when a step moves no flow or price by more than this share of the greatest.
pub(crate) const SETTLED: f64 = 1e-10;

/// The rounding that the way up and down a tree leaves in a price, as a share of the greatest.
pub(crate) const TREE_ROUNDING: f64 = 1024.0 * f64::EPSILON;
/// The bits of an arc's room in level cuts. The others of `i64` are for the sums at a node.
pub(crate) const LEVEL_BITS: i32 = 50;

/// A curved link counts as having at least this share of the curvature that the problem's scales suggest.
pub(crate) const FLATTEST: f64 = 1e-12;

/// A link that is this many times as heavy as all others leaves its ends no difference that floats could show.
pub(crate) const MERGING_WEIGHT: f64 = 1e30;
/// Conjugate gradients can lower the energy of a residual to about this share.
pub(crate) const RESIDUAL_SHARE: f64 = 1e-20;

/// The shares by which a user's derivative may fall, and a value lie under a tangent, through their own rounding.
const SLOPE_ERROR: f64 = 1e-9;
pub(crate) const VALUE_ERROR: f64 = 1e-7;

/// Whether a derivative has fallen by more than rounding.
#[inline]
pub(crate) fn fell(before: f64, after: f64) -> bool {
    after < before && before - after >= SLOPE_ERROR * (before.abs() + after.abs())
}

pub(crate) fn greatest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.greater(value.abs()))
}
