//! Widths and grids, with the bits that each needs.

use bidflow_internal::grid::Grid;

/// Masses are put on a grid on which their total takes this many bits. A flow of `i64` is unlimited from 2⁶⁰, which
/// leaves a bit for the extra lines, one for rounding up, and one for a flow plus the amount of a pivot.
pub(super) const MASS_BITS: i32 = 57;
/// Integer masses, extra lines included, fit `i64` flows below this total: the same bound but for the last bit.
pub(super) const NARROW_MASS: i128 = 1 << 59;
/// The share of the total mass that rounding can explain: what summing a few thousand floats loses.
pub(super) const DUST: f64 = 1.0 / (1u64 << 46) as f64;
/// Dust is dropped from a pair that costs this many times any other in use, where it would distort the objective.
pub(super) const DEAR_DUST: f64 = 1e6;
/// A line that the grid gives no mass starts at a price within this many times those in use. Its true price may be far
/// smaller than a huge cost, and the check allows for the rounding of 2¹⁰ times as much.
pub(super) const LIGHT_PRICES: f64 = 64.0;
/// The negligible mass times the greatest cost stays below this share of the total mass times the costs in use. Each loses at
/// most four times the greatest cost, which makes half of the gap that the proof's check allows.
pub(super) const TINY_MASS_LOSS: f64 = 1.0 / (1u64 << 43) as f64;
/// Prices from a grid whose step is above this share of the costs that matter mislead more than they guide.
pub(super) const BLURRED: f64 = 1e-6;
/// The least scale of costs for an auction, from which its ε stays a normal float.
pub(super) const LEAST_SCALE: f64 = f64::MIN_POSITIVE * 1e30;
/// The auction's ε stays above this share of the prices and costs in use, far clear of their rounding.
pub(super) const LEAST_EPSILON: f64 = 1e-9;
/// Covers the rounding in converting a bound to the simplex method's integers.
pub(super) const ROUNDED_UP: f64 = 1.0 + 1e-9;

/// A reduced cost of floats counts as zero within this share of the costs in use, a sixteenth of what the proof's check
/// allows, or within this many steps of the grid: the rounding of a path of a thousand pairs. The last grid's step is at
/// most 2⁻⁵² of the costs that matter.
pub(super) const TIED_SHARE: f64 = 1.0 / (1u64 << 46) as f64;
pub(super) const TIED_STEPS: f64 = 32.0;
/// Coordinates and costs count as those of a lattice within this share of its step, and of themselves. It covers evenly
/// spaced floats on a side of 500, and a quarter of what the proof's check allows.
pub(super) const ON_LATTICE: f64 = 1.0 / (1u64 << 44) as f64;
/// A picture's prices are `i32`, and are interpolated at 32 times the square of its side.
pub(super) const WIDEST_PICTURE: usize = 2048;
/// The starting prices of a table of bytes are cut down to this size, so that their sums with whole costs are exact.
pub(super) const BYTE_START: f64 = (1u64 << 50) as f64;
/// The simplex method's prices reach this many times the cost of a path, for its artificial arcs.
const PRICE_GROWTH: f64 = 8.0;
/// The bits of a path's cost in `i64` prices, which are unlimited from 2⁶⁰: three go to that growth, and one to rounding.
const NARROW_PATH_BITS: i32 = 56;
/// The same for `i128` prices, unlimited from 2¹²⁴, with two more bits to spare so that they are seldom recentred.
const WIDE_PATH_BITS: i32 = 118;
/// A cost never needs more: its own 53 bits, 30 by which the ceiling may exceed the costs that matter, and a margin.
const MOST_COST_BITS: i32 = 96;

/// The integers in which the simplex method holds prices.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    Narrow,
    Wide,
}

impl Width {
    /// The finest grid for costs of up to `ceiling`.
    pub(super) fn grid(self, ceiling: f64, nodes: f64) -> Grid {
        let path_bits = if self == Self::Wide { WIDE_PATH_BITS } else { NARROW_PATH_BITS };
        Grid::spanning(ceiling, (path_bits - nodes.log2().ceil() as i32).min(MOST_COST_BITS))
    }
}

/// Whether `f64` holds every price exactly, for whole costs of up to this size.
pub(super) fn holds_exactly(magnitude: f64, [rows, cols]: [usize; 2]) -> bool {
    PRICE_GROWTH * (magnitude + 1.0) * (rows + cols + 1) as f64 <= (1u64 << f64::MANTISSA_DIGITS) as f64
}
