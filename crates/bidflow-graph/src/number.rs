//! The numbers that problems hold, and the wider ones that answers are given in.

use std::fmt::{Debug, Display};

use num_traits::{NumAssign, Signed};

mod sealed {
    #[cfg(feature = "serde")]
    pub trait Sealed: serde::Serialize + serde::de::DeserializeOwned + crate::exact::Exact {}
    #[cfg(not(feature = "serde"))]
    pub trait Sealed {}

    impl Sealed for i32 {}
    impl Sealed for i64 {}
    impl Sealed for i128 {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// A cost, capacity, length or mass: `i32`, `i64`, `f32` or `f64`.
///
/// Other types, such as `u32`, `u64` and `usize`, go through [`Weight`](crate::Weight).
#[diagnostic::on_unimplemented(
    message = "the solvers do not compute in `{Self}`",
    label = "not `i32`, `i64`, `f32` or `f64`",
    note = "for unsigned or smaller integers, use `Matrix::from_weights`, `WeightedGraph::from_weights` and their kin, or `from_weights` for a list"
)]
pub trait Number:
    sealed::Sealed + Signed + NumAssign + Copy + Default + PartialOrd + Debug + Display + Send + Sync + 'static
{
    /// The type of objectives and prices: `i128` for integers, `f64` for floats.
    type Total: Total;
    /// Whether arithmetic is exact.
    const INTEGER: bool;
    /// The relative spacing of the type's values; zero for integers.
    const ROUNDING: f64;

    /// The same value in the wider type.
    fn total(self) -> Self::Total;
    /// The nearest value of this type, or `None` if it is out of range.
    fn from_total(total: Self::Total) -> Option<Self>;
    /// The nearest `f64`.
    fn real(self) -> f64;

    /// This type's entry in a table.
    #[doc(hidden)]
    fn pick<C: PerNumber>() -> C::Entry<Self>;
}

/// A table with an entry for each [`Number`].
#[allow(missing_docs)]
pub trait PerNumber {
    type Entry<T: Number>;
    fn i32() -> Self::Entry<i32>;
    fn i64() -> Self::Entry<i64>;
    fn f32() -> Self::Entry<f32>;
    fn f64() -> Self::Entry<f64>;
}

/// An objective or a price: `i128` or `f64`.
pub trait Total:
    sealed::Sealed + Signed + NumAssign + Copy + Default + PartialOrd + Debug + Display + Send + Sync + 'static
{
    /// The nearest `f64`.
    fn real(self) -> f64;
    /// The integer part.
    fn whole(self) -> i128;
    /// The nearest value to `value`.
    fn from_real(value: f64) -> Self;
    /// The nearest value to `value`.
    fn from_whole(value: i128) -> Self;
    /// The sum, or `None` if it does not fit.
    fn plus(self, other: Self) -> Option<Self>;
    /// The difference, or `None` if it does not fit.
    fn minus(self, other: Self) -> Option<Self>;
    /// The product, or `None` if it does not fit.
    fn times(self, other: Self) -> Option<Self>;

    /// The sum of `terms`, or `None` if it does not fit.
    fn checked_sum(terms: impl IntoIterator<Item = Self>) -> Option<Self> {
        terms.into_iter().try_fold(Self::zero(), Self::plus)
    }
}

macro_rules! number {
    ($type:ident, $total:ty, $rounding:expr, $narrow:expr) => {
        impl Number for $type {
            type Total = $total;
            const INTEGER: bool = $rounding == 0.0;
            const ROUNDING: f64 = $rounding;

            #[inline(always)]
            fn total(self) -> $total {
                self.into()
            }
            #[inline]
            fn from_total(total: $total) -> Option<Self> {
                $narrow(total)
            }
            #[inline(always)]
            fn real(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn pick<C: PerNumber>() -> C::Entry<Self> {
                C::$type()
            }
        }
    };
}

number!(i32, i128, 0.0, |total| i32::try_from(total).ok());
number!(i64, i128, 0.0, |total| i64::try_from(total).ok());
number!(f32, f64, f32::EPSILON as f64, |total| Some(total as f32).filter(|value| value.is_finite()));
number!(f64, f64, f64::EPSILON, finite);

#[inline]
fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl Total for i128 {
    #[inline]
    fn real(self) -> f64 {
        // The 64-bit conversion is one instruction; the 128-bit one is a library call.
        i64::try_from(self).map_or_else(|_| wide_to_real(self), |narrow| narrow as f64)
    }
    #[inline]
    fn whole(self) -> i128 {
        self
    }
    #[inline]
    fn from_real(value: f64) -> Self {
        let narrow = value as i64;
        if narrow as f64 == value && narrow != i64::MAX { narrow.into() } else { round_to_wide(value) }
    }
    #[inline]
    fn from_whole(value: i128) -> Self {
        value
    }
    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        self.checked_add(other)
    }
    #[inline]
    fn minus(self, other: Self) -> Option<Self> {
        self.checked_sub(other)
    }
    #[inline]
    fn times(self, other: Self) -> Option<Self> {
        self.checked_mul(other)
    }
}

#[inline(never)]
fn wide_to_real(value: i128) -> f64 {
    value as f64
}

#[inline(never)]
fn round_to_wide(value: f64) -> i128 {
    value.round() as i128
}

impl Total for f64 {
    #[inline]
    fn real(self) -> f64 {
        self
    }
    #[inline]
    fn whole(self) -> i128 {
        self as i128
    }
    #[inline]
    fn from_real(value: f64) -> Self {
        value
    }
    #[inline]
    fn from_whole(value: i128) -> Self {
        Total::real(value)
    }
    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        finite(self + other)
    }
    #[inline]
    fn minus(self, other: Self) -> Option<Self> {
        finite(self - other)
    }
    #[inline]
    fn times(self, other: Self) -> Option<Self> {
        finite(self * other)
    }
}
