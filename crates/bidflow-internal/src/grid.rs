//! Grids, which put floats on integers so that flows are conserved and comparisons are exact.

use bidflow_graph::{Number, Total};

const LEAST_POSITIVE: f64 = f64::from_bits(1);

/// The share by which a given amount may be off: a few roundings of its type, as from normalising it.
pub fn input_rounding<T: Number>() -> f64 {
    4.0 * T::ROUNDING
}

/// The multiples of a power of two, by which scaling is exact, or of a power of ten for [`Decimals`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// Steps to a unit, as two factors because the product can lie outside the range of `f64`.
    factors: [f64; 2],
    /// Whether the step is a power of ten, so that a multiple of it may be scaled to just below a point.
    decimal: bool,
}

impl Grid {
    /// The integers themselves.
    pub const UNIT: Self = Self { factors: [1.0; 2], decimal: false };

    /// The finest grid on which `largest` takes at most `bits` bits. If that is zero, it is a grid that holds every
    /// float, so that no other number can pass for zero.
    pub fn spanning(largest: f64, bits: i32) -> Self {
        let exponent = bits - 1 - largest.clamp(LEAST_POSITIVE, f64::MAX).log2().floor() as i32;
        Self { factors: [2f64.powi(exponent / 2), 2f64.powi(exponent - exponent / 2)], decimal: false }
    }

    /// The unit grid for integer data, and [`spanning`](Self::spanning) for floats.
    pub fn for_data<T: Number>(largest: f64, bits: i32) -> Self {
        if T::INTEGER { Self::UNIT } else { Self::spanning(largest, bits) }
    }

    /// The distance between neighbouring points.
    pub fn step(self) -> f64 {
        self.real(1.0)
    }

    /// A value in steps, not rounded.
    #[inline]
    pub fn steps(self, value: f64) -> f64 {
        value * self.factors[0] * self.factors[1]
    }

    /// The value of so many steps.
    #[inline]
    pub fn real(self, steps: f64) -> f64 {
        steps / self.factors[0] / self.factors[1]
    }

    /// The nearest point. Integers are on the unit grid already.
    #[inline]
    pub fn snap<T: Number>(self, value: T) -> i128 {
        self.snap_total::<T>(value.total())
    }

    /// As [`snap`](Self::snap), for a price or a sum.
    #[inline]
    pub fn snap_total<T: Number>(self, value: T::Total) -> i128 {
        if T::INTEGER {
            return value.whole();
        }
        let steps = self.steps(value.real());
        let steps = if self.decimal { steps + 0.5f64.copysign(steps) } else { steps };
        // The narrow conversion is one instruction, and the wide one a call.
        if steps.abs() < i64::MAX as f64 { i128::from(steps as i64) } else { i128::from_real(steps) }
    }

    /// The value at a point.
    #[inline]
    pub fn total<T: Number>(self, point: i128) -> T::Total {
        if T::INTEGER { Total::from_whole(point) } else { Total::from_real(self.real(point.real())) }
    }
}

/// The fewest decimal places that write all numbers seen so far, up to a rounding or two. Prices and weights mostly have
/// a few. On their own grid they need narrow integers only, and sums that are equal on paper are equal.
#[derive(Clone, Copy, Debug)]
pub struct Decimals {
    /// Ten to that power, or infinity if there are too many.
    factor: f64,
}

impl Default for Decimals {
    fn default() -> Self {
        Self { factor: 1.0 }
    }
}

impl Decimals {
    /// More places than these are seldom written, and leave few bits for the size.
    const GREATEST_FACTOR: f64 = 1e6;

    #[inline]
    pub fn include(&mut self, value: f64) {
        while self.factor < f64::INFINITY
            && !is_near_whole(value * self.factor, if self.is_whole() { 0.0 } else { 2.0 * f64::EPSILON })
        {
            self.factor = if self.factor < Self::GREATEST_FACTOR { 10.0 * self.factor } else { f64::INFINITY };
        }
    }

    /// Whether all are exactly whole.
    #[inline]
    pub fn is_whole(self) -> bool {
        self.factor == 1.0
    }

    /// The grid that holds them, if `largest` is fewer than `most_steps` on it.
    pub fn grid(self, largest: f64, most_steps: f64) -> Option<Grid> {
        (largest * self.factor < most_steps).then_some(Grid { factors: [self.factor, 1.0], decimal: !self.is_whole() })
    }
}

#[inline]
fn is_near_whole(value: f64, share: f64) -> bool {
    const ALL_WHOLE: f64 = (1u64 << 52) as f64;
    // Adding 2⁵² rounds to a whole number without a call.
    let size = value.abs();
    size >= ALL_WHOLE || (size + ALL_WHOLE - ALL_WHOLE - size).abs() <= share * size
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_find_the_coarsest_grid_or_none() {
        let grid_of = |values: &[f64]| {
            let mut decimals = Decimals::default();
            values.iter().for_each(|&value| decimals.include(value));
            decimals.grid(10.0, 1e12)
        };
        assert_eq!(grid_of(&[3.0, -7.0, 1e300]), Some(Grid::UNIT));
        let cents = grid_of(&[0.1 + 0.2, -4.35, 0.57]).unwrap();
        assert_eq!([0.1 + 0.2, -4.35, 0.57].map(|value| cents.snap(value)), [30, -435, 57]);
        assert_eq!(cents.total::<f64>(435), 4.35);
        assert_eq!([grid_of(&[1.0 / 3.0]), grid_of(&[1.0, 1e-25])], [None; 2]);
    }

    #[test]
    fn the_grid_of_zero_tells_every_other_number_from_zero() {
        let grid = Grid::spanning(0.0, 52);
        assert_eq!((grid.snap(0.0), grid.total::<f64>(0)), (0, 0.0));
        assert!([5e-324, 1e-300, 0.7, f64::MAX].iter().all(|&value| grid.snap(value) >= 1 << 51));
    }

    #[test]
    fn values_survive_at_both_ends_of_the_range() {
        for value in [f64::MAX, 1e300, 0.1, 3e-12, 1e-300, 5e-324] {
            let grid = Grid::spanning(value, 100);
            assert!((1 << 98..=1 << 100).contains(&grid.snap(value)), "{value}");
            assert_eq!(grid.total::<f64>(grid.snap(value)), value);
        }
    }
}
