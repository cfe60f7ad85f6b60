//! Grids, which put floats on integers so that flows are conserved and comparisons are exact.

use bidflow_graph::{Number, Total};

const LEAST_POSITIVE: f64 = f64::from_bits(1);

/// The share by which a given amount may be off: a few roundings of its type, as from normalising it.
pub fn input_rounding<T: Number>() -> f64 {
    4.0 * T::ROUNDING
}

/// The multiples of a power of two. Scaling by it is exact, so only the rounding to a multiple loses anything.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// Steps to a unit, as two factors because the product can lie outside the range of `f64`.
    factors: [f64; 2],
}

impl Grid {
    /// The integers themselves.
    pub const UNIT: Self = Self { factors: [1.0; 2] };

    /// The finest grid on which `largest` takes at most `bits` bits. If that is zero, it is a grid that holds every
    /// float, so that no other number can pass for zero.
    pub fn spanning(largest: f64, bits: i32) -> Self {
        let exponent = bits - 1 - largest.clamp(LEAST_POSITIVE, f64::MAX).log2().floor() as i32;
        Self { factors: [2f64.powi(exponent / 2), 2f64.powi(exponent - exponent / 2)] }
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
        if T::INTEGER { value.whole() } else { i128::from_real(self.steps(value.real())) }
    }

    /// The value at a point.
    #[inline]
    pub fn total<T: Number>(self, point: i128) -> T::Total {
        if T::INTEGER { Total::from_whole(point) } else { Total::from_real(self.real(point.real())) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
