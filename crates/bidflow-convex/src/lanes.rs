//! A few floats that are worked on together. Each operation compiles to one vector instruction.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use bidflow_internal::width::Scalar;

pub(crate) const LANES: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub(crate) fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn each(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = [0.0; LANES];
        for (lane, slot) in lanes.iter_mut().enumerate() {
            *slot = value(lane);
        }
        Self(lanes)
    }

    #[inline(always)]
    pub(crate) fn greater(self, other: Self) -> Self {
        Self::each(|lane| self.0[lane].greater(other.0[lane]))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self::each(|lane| self.0[lane].abs())
    }

    pub(crate) fn sum(self) -> f64 {
        self.0.into_iter().sum()
    }

    pub(crate) fn greatest(self) -> f64 {
        self.0.into_iter().fold(f64::NEG_INFINITY, f64::greater)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::each(|lane| self.0[lane].$method(other.0[lane]))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Mul<Lanes> for f64 {
    type Output = Lanes;

    #[inline(always)]
    fn mul(self, other: Lanes) -> Lanes {
        Lanes::all(self) * other
    }
}

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::each(|lane| -self.0[lane])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The sum of the products. Several sums run side by side, so that no addition waits for the one before.
#[inline(always)]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks(), right.as_chunks());
    let sums = left.iter().zip(right).fold(Lanes::default(), |sums, (&left, &right)| sums + Lanes(left) * Lanes(right));
    sums.sum() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}
