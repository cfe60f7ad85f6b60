//! What one look at every cost tells.

use std::sync::{Mutex, PoisonError};

use bidflow_internal::width::Scalar;
use bidflow_internal::with_simd;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::scan::fold_lanes;

/// The range and the kind of the allowed costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Survey {
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    /// No cost is NaN.
    pub(crate) ordered: bool,
    /// Every cost is a whole number.
    pub(crate) whole: bool,
    /// No pair is forbidden.
    pub(crate) complete: bool,
}

impl Default for Survey {
    fn default() -> Self {
        Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY, ordered: true, whole: true, complete: true }
    }
}

/// Adding and subtracting this rounds to a whole number, with no instruction that a processor might lack.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

impl Survey {
    pub(crate) fn is_valid(&self) -> bool {
        self.ordered && self.least > f64::NEG_INFINITY
    }

    /// The greatest size of a cost.
    pub(crate) fn magnitude(&self) -> f64 {
        self.greatest.max(-self.least).max(0.0)
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.least = self.least.lesser(other.least);
        self.greatest = self.greatest.greater(other.greatest);
        self.ordered &= other.ordered;
        self.whole &= other.whole;
        self.complete &= other.complete;
    }

    /// Merges it into one that threads share.
    pub(crate) fn add_to(&self, shared: &Mutex<Self>) {
        shared.lock().unwrap_or_else(PoisonError::into_inner).merge(self);
    }

    /// What they have found. Adding zero drops the sign of a zero, which depends on their order.
    pub(crate) fn of(shared: Mutex<Self>) -> Self {
        let survey = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        Self { least: survey.least + 0.0, greatest: survey.greatest + 0.0, ..survey }
    }

    /// Adds costs one by one. The infinity of `i128` counts as forbidden too.
    #[inline]
    pub(crate) fn add_few(&mut self, costs: impl Iterator<Item = f64>) {
        for cost in costs {
            self.ordered &= !cost.is_nan();
            if cost == f64::INFINITY || cost == i128::INFINITY.real() {
                self.complete = false;
            } else {
                self.least = self.least.lesser(cost);
                self.greatest = self.greatest.greater(cost);
                self.whole &= cost + ROUNDER - ROUNDER == cost;
            }
        }
    }

    /// Adds a line of costs of the working type.
    #[inline(never)]
    pub(crate) fn add_costs<P: Scalar>(&mut self, line: &[P]) {
        if P::INTEGER { self.add_few(line.iter().map(|cost| cost.real())) } else { self.add(line, P::real) }
    }

    /// Adds a line of costs with vector instructions.
    pub(crate) fn add<T: Copy>(&mut self, line: &[T], real: impl Fn(T) -> f64 + Copy) {
        let (strips, rest) = line.as_chunks();
        self.merge(&with_simd!(simd => Self::of_strips(simd, strips, real)));
        self.add_few(rest.iter().map(|&entry| real(entry)));
    }

    #[inline(always)]
    fn of_strips<S: Simd, T: Copy>(simd: S, strips: &[[T; 8]], real: impl Fn(T) -> f64 + Copy) -> Self {
        let lowest = f64x8::splat(simd, f64::NEG_INFINITY);
        let (mut least, mut greatest) = (f64x8::splat(simd, f64::INFINITY), lowest);
        let (mut ordered, mut whole) = (lowest.simd_eq(lowest), lowest.simd_eq(lowest));
        for strip in strips {
            let costs = f64x8::load_array(simd, strip.map(real));
            (least, greatest) = (least.min(costs), greatest.max(costs));
            ordered &= costs.simd_eq(costs);
            whole &= (costs + ROUNDER - ROUNDER).simd_eq(costs);
        }
        let complete = !greatest.simd_eq(f64::INFINITY).any_true();
        if !complete {
            greatest = lowest;
            for strip in strips {
                let costs = f64x8::load_array(simd, strip.map(real));
                greatest = greatest.max(costs.simd_eq(f64::INFINITY).select(lowest, costs));
            }
        }
        let (least, greatest) = (fold_lanes(least.into(), f64::lesser), fold_lanes(greatest.into(), f64::greater));
        Self { least, greatest, ordered: ordered.all_true(), whole: whole.all_true(), complete }
    }
}
