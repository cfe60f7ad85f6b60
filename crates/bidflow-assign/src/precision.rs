//! The ranges in which `f64` serves, and what to do when a first solve has lost digits that matter.

use bidflow_graph::Number;

use crate::costs::{Costs, Scale};

/// Below this size, `f64` arithmetic is exact on integer problems. Their ε is a multiple of 2⁻⁶, and a sum has up to
/// four terms, which leaves 53 − 6 − 2 bits.
pub(crate) const EXACT_IN_F64: f64 = (1u64 << 45) as f64;
/// Floats below this cannot overflow in a sum over a path of 2²⁹ lines, even of bids that add 2²⁰ times as much.
pub(crate) const SAFE_FLOAT: f64 = 1e290;
/// Prices this far above the costs that matter have rounded away digits that the proof's check asks for.
pub(crate) const INFLATED: f64 = 512.0;
/// Prices of up to this many times the costs that matter are usual, and do not count as inflated.
pub(crate) const NATURAL_PRICES: f64 = 8.0;
/// A cost limit of this many times any total is above every difference between matchings, with room for rounding.
pub(crate) const HUGE_LIMIT: f64 = 1e4;
/// Wide prices stay this factor below their infinity, which leaves room for the bids between two checks.
pub(crate) const WIDE_HEADROOM: f64 = 64.0;
/// Starting prices for wide integers are cut to this, about 2⁹⁰: a path of 2²⁷ costs of 2⁶³.
pub(crate) const WIDE_START: f64 = 1e27;
/// The least ε for whole-number costs. Rounding the prices then makes nearly every pair tight.
pub(crate) const LEAST_WHOLE: f64 = 1.0 / 64.0;
/// ε must be this share of the prices for every bid to make progress: 2⁶ of their roundings.
pub(crate) const LEAST_RELATIVE: f64 = 1.0 / (1u64 << 47) as f64;
/// A pair of floats is tight if it is this share of its cost and of the prices' spread from a line's best: a quarter of
/// what the proof's check allows, and above the last ε.
pub(crate) const TIGHT: f64 = 1.0 / (1u64 << 44) as f64;
/// A phase is given up once prices have grown so that ε is this factor below that share.
pub(crate) const LOST_EPSILON: f64 = 4.0;
/// The range of the costs counts as at least this share of their size, so that ε starts above their rounding.
pub(crate) const LEAST_SPREAD: f64 = 1e-9;
/// Costs below this lose digits to underflow when they are shrunk by 2⁻⁶⁴ to make room for huge ones.
const UNDERFLOWS: f64 = 1e-270;

/// The greatest size of a cost that is paid, or that would be a gain.
pub(crate) fn relevant_cost<T: Number>(costs: &Costs<'_, T>, maximize: bool, paid: impl Iterator<Item = T>) -> f64 {
    let all = (0..costs.rows()).flat_map(|row| costs.allowed(row, maximize));
    let gains = all.map(|(_, cost)| if maximize { cost.real() } else { -cost.real() });
    paid.map(|cost| cost.real().abs()).chain(gains).fold(0.0, f64::max)
}

/// The scale that cuts off the costs that cannot matter: a cycle of the others, through every line, gains less.
pub(crate) fn without_huge_costs([rows, cols]: [usize; 2], maximize: bool, relevant: f64) -> Scale<f64> {
    Scale { ceiling: 4.0 * (rows + cols + 1) as f64 * relevant, ..Scale::new(maximize) }
}

/// The size to take for the costs that matter, if shrinking has made them underflow.
pub(crate) fn underflowed(relevant: f64) -> Option<f64> {
    (relevant < UNDERFLOWS).then_some(UNDERFLOWS)
}
