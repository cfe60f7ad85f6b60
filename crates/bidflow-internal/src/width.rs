//! The types that solvers compute in.

use std::fmt::Debug;

use bidflow_graph::{Number, Total};
use num_traits::{NumAssign, Signed};

/// A price, a reduced cost or an amount of flow inside a solver.
pub trait Scalar: Signed + NumAssign + Copy + Default + PartialOrd + Debug + Send + Sync + 'static {
    /// Above every real value. For integers it is a quarter of the range, so sums of three terms cannot overflow.
    const INFINITY: Self;
    const INTEGER: bool;

    fn from_real(value: f64) -> Self;
    fn from_whole(value: i128) -> Self;
    fn real(self) -> f64;
    fn whole(self) -> i128;

    /// An input number, which the caller knows to fit.
    #[inline(always)]
    fn of<T: Number>(value: T) -> Self {
        if Self::INTEGER {
            Self::from_whole(value.total().whole())
        } else if T::INTEGER && size_of::<T>() == size_of::<i64>() {
            Self::from_real(nearest_real(value.total().whole() as i64))
        } else {
            Self::from_real(value.real())
        }
    }

    #[inline]
    fn total<S: Total>(self) -> S {
        if Self::INTEGER { S::from_whole(self.whole()) } else { S::from_real(self.real()) }
    }

    /// The minimum as one instruction: `self` if either is NaN.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The maximum as one instruction: `self` if either is NaN.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// Whether this is [`INFINITY`](Self::INFINITY), give or take a real value.
    #[inline(always)]
    fn is_unlimited(self) -> bool {
        self >= Self::INFINITY / (Self::one() + Self::one())
    }
}

/// A [`Scalar`] with exact arithmetic.
pub trait Integer: Scalar + Ord {}

/// `value as f64`, in steps that vectors can take on processors that have no such conversion for them. Each half is put in
/// the low bits of a power of two, the powers are taken off exactly, and only the last sum rounds.
#[inline(always)]
fn nearest_real(value: i64) -> f64 {
    const LOW: f64 = (1u128 << 52) as f64;
    const HIGH: f64 = (1u128 << 84) as f64;
    const SIGN: u64 = 1 << 63;
    let low = f64::from_bits(LOW.to_bits() | u64::from(value as u32));
    let high = f64::from_bits(HIGH.to_bits() | (value as u64 ^ SIGN) >> 32);
    high - (HIGH + SIGN as f64 + LOW) + low
}

macro_rules! scalar {
    ($type:ty, $infinity:expr, $integer:expr) => {
        impl Scalar for $type {
            const INFINITY: Self = $infinity;
            const INTEGER: bool = $integer;

            #[inline(always)]
            fn from_real(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn from_whole(value: i128) -> Self {
                value as Self
            }
            #[inline(always)]
            fn real(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn whole(self) -> i128 {
                self as i128
            }
        }
    };
}

scalar!(i32, 1 << 29, true);
scalar!(i64, 1 << 61, true);
scalar!(i128, 1 << 125, true);
scalar!(f64, f64::INFINITY, false);
impl Integer for i32 {}
impl Integer for i64 {}
impl Integer for i128 {}

/// Whether every value up to `bound` in size is a real value of `S`, well clear of its infinity.
pub fn fits<S: Integer>(bound: f64) -> bool {
    bound < S::INFINITY.real() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::mixed;

    #[test]
    fn integers_of_every_size_round_as_a_cast_does() {
        let drawn = (0..64_000).map(|seed| mixed(seed) as i64 >> (seed % 64));
        for value in drawn.chain([i64::MIN, i64::MAX, (1 << 53) + 1, -(1 << 53) - 3, 0, -1]) {
            assert_eq!(nearest_real(value).to_bits(), (value as f64).to_bits(), "{value}");
        }
    }
}
