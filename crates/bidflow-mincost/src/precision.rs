//! Widths and grids, with the bits that each needs. Numbers of `i64` are unlimited from 2⁶⁰, and of `i128` from 2¹²⁴.

use bidflow_graph::Number;
use bidflow_internal::grid::{Decimals, Grid, input_rounding};
use bidflow_internal::width::{Scalar, fits};

/// A named auction on real costs lowers ε by this factor, and the simplex method settles the digits that are left.
pub(crate) const EPSILON_RANGE: f64 = 1e9;
/// Whole amounts lose no precision to a long reach, so their first is at least this, which 64 bits still hold.
pub(crate) const FIRST_WHOLE_REACH: f64 = (1u64 << 36) as f64;
/// The share of the relevant costs below which a float reduced cost counts as zero.
pub(crate) const NEGLIGIBLE: f64 = 1.0 / (1u64 << 45) as f64;
/// The rounding of a reduced cost, as a share of a price: two conversions and two sums.
pub(crate) const PRICE_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Covers the rounding in converting a bound to an integer, and in a sum over 2³⁰ arcs.
pub(crate) const ROUNDED_UP: f64 = 1.0 + 1e-9;
pub(crate) const SUM_ROUNDED_UP: f64 = 1.0 + 1e-6;
/// Whole floats stay on the unit grid while every flow is exact in `f64`, and every price nearly always is.
const WHOLE_AMOUNTS: f64 = 1e15;
const WHOLE_COSTS: f64 = 1e12;
/// Decimal amounts stay on their grid while one step is far more than the rounding of their sums.
const DECIMAL_AMOUNTS: f64 = 1e12;
/// Supplies are added up in this many bits, so that the sum of 2²⁸ of them fits and loses under 2⁻⁶⁰ of their total.
pub(crate) const SUM_BITS: i32 = 90;
/// Flows are split into routes in this many bits, so that the 2³⁰ arcs of one node add up to less than 2¹²⁴.
pub(crate) const ROUTE_BITS: i32 = 94;
/// A route of less than this many roundings of its largest flow is only rounding.
pub(crate) const ROUTE_ROUNDINGS: f64 = 16.0;

/// The imbalance that adding up the supplies can leave, as a share of them: 2⁸ roundings.
const SUMMING: f64 = 1.0 / (1u64 << 44) as f64;
/// The bits of a node's amounts in `i64`, with one to spare for rounding up.
const NARROW_AMOUNT_BITS: i32 = 59;
/// They serve while a node's bounds are within this factor of the supplies, which then keep 47 bits.
const NARROW_AMOUNT_SPREAD: f64 = 4096.0;
/// The same in `i128`, where the surpluses of 2²⁸ nodes must add up.
const WIDE_AMOUNT_BITS: i32 = 96;
/// Prices move up to this many times the scaled cost of a path, over all phases together.
const PRICE_GROWTH: f64 = 16.0;
/// Where the simplex method finishes, the auction needs no finer ε than a cost of 1 over this. Prices that hold it also
/// hold the eight times a path's cost that the simplex method needs.
pub(crate) const LEAST_SCALE: f64 = 2.0;
/// The bits of a path's scaled cost. Wide prices must stay below 2¹²³: four bits go to that growth, and three to raised ε.
const PATH_BITS: i32 = 116;
/// A cost never needs more: its own 53 bits, and 27 by which the ceiling may exceed the costs that matter.
const MOST_COST_BITS: i32 = 80;

/// The imbalance that rounding can explain.
pub(crate) fn imbalance<T: Number>(forced: f64) -> f64 {
    if T::INTEGER { 0.0 } else { forced * input_rounding::<T>().max(SUMMING) }
}

/// The grid that holds all amounts as they were written, if there is one. They add up to at most `bound` at a node.
pub(crate) fn exact_amounts<T: Number>(amounts: Decimals, forced: f64, bound: f64) -> Option<Grid> {
    match amounts {
        _ if T::INTEGER => Some(Grid::UNIT),
        whole if whole.is_whole() => whole.grid(bound, WHOLE_AMOUNTS),
        decimals => decimals.grid(bound.max(forced), DECIMAL_AMOUNTS),
    }
}

/// The same for the costs.
pub(crate) fn exact_costs<T: Number>(costs: Decimals, greatest_cost: f64) -> Option<Grid> {
    if T::INTEGER { Some(Grid::UNIT) } else { costs.grid(greatest_cost, WHOLE_COSTS) }
}

/// The grid for real amounts that add up to at most `bound` at a node.
pub(crate) fn amount_grid(bound: f64, forced: f64) -> Grid {
    if bound < NARROW_AMOUNT_SPREAD * forced {
        Grid::spanning(bound, NARROW_AMOUNT_BITS)
    } else {
        finest_amount_grid(bound)
    }
}

/// The same for the widest type.
pub(crate) fn finest_amount_grid(bound: f64) -> Grid {
    Grid::spanning(bound, WIDE_AMOUNT_BITS)
}

/// The grid for real costs. ε-scaling multiplies them by the number of nodes, and a price spans a path of those.
pub(crate) fn cost_grid(ceiling: f64, nodes: f64) -> Grid {
    Grid::spanning(ceiling, (PATH_BITS - 2 * nodes.log2().ceil() as i32).min(MOST_COST_BITS))
}

/// Whether `i64` holds the prices for costs of up to `range` steps, which are multiplied by `scale`.
pub(crate) fn has_narrow_prices(range: f64, nodes: f64, scale: f64) -> bool {
    fits::<i64>(PRICE_GROWTH * (range + 1.0) * nodes * scale)
}

/// The factor on the costs in ε-scaling: one more than the number of nodes, which makes ε = 1 a proof, if `P` has room.
pub(crate) fn auction_scale<P: Scalar>(range: P, nodes: usize) -> P {
    let room = P::INFINITY.real() / (2.0 * PRICE_GROWTH * (range.real() + 1.0) * nodes as f64);
    P::from_real(room.max(LEAST_SCALE).min(nodes as f64 + 1.0))
}

/// Prices stay below this, so that the sum of two and a cost is never taken for unlimited.
pub(crate) fn price_limit<P: Scalar>() -> i128 {
    P::INFINITY.whole() / 4
}

/// ε is about this many bits in a phase's unit, so that rounding to the unit adds little to it.
pub(crate) const EPSILON_BITS: u32 = 6;
/// A phase's costs are cut to this, so that they and their negatives fit `i32`.
pub(crate) const GREATEST_PHASE_COST: i128 = 1 << 30;
/// The widest band, in multiples of ε. As ε is below 2⁷ in a phase's unit, no cost in the band is cut.
pub(crate) const WIDEST_BAND: f64 = (1 << 22) as f64;
