//! What one look at every cost tells.

use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;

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
    pub(crate) fn add_costs<P: Scalar>(&mut self, isa: Isa, line: &[P]) {
        if P::INTEGER { self.add_few(line.iter().map(|cost| cost.real())) } else { self.add(isa, line, P::real) }
    }

    /// Adds a line of costs with vector instructions.
    pub(crate) fn add<T: Copy>(&mut self, isa: Isa, line: &[T], cost: impl Fn(T) -> f64) {
        const LANES: usize = 16;
        let (strips, rest) = line.as_chunks::<LANES>();
        let forbidden = |cost: f64| (cost == f64::INFINITY) | (cost == i128::INFINITY.real());
        let [least, greatest, worst, fraction] = isa.run(
            #[inline(always)]
            || {
                let (mut least, mut greatest) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
                let (mut worst, mut fraction) = ([f64::NEG_INFINITY; LANES], [0.0; LANES]);
                for strip in strips {
                    for lane in 0..LANES {
                        let cost = cost(strip[lane]);
                        least[lane] = least[lane].lesser(cost);
                        worst[lane] = worst[lane].greater(cost);
                        greatest[lane] = greatest[lane].greater(if forbidden(cost) { f64::NEG_INFINITY } else { cost });
                        // NaN survives in this sum.
                        fraction[lane] +=
                            if forbidden(cost) { 0.0 } else { (cost + ROUNDER - ROUNDER - cost).abs().lesser(1.0) };
                    }
                }
                let [greatest, worst] = [fold_lanes(greatest, f64::greater), fold_lanes(worst, f64::greater)];
                [fold_lanes(least, f64::lesser), greatest, worst, fold_lanes(fraction, |a, b| a + b)]
            },
        );
        let (ordered, whole) = (!fraction.is_nan(), fraction == 0.0);
        self.merge(&Self { least, greatest, ordered, whole, complete: !forbidden(worst) });
        self.add_few(rest.iter().map(|&entry| cost(entry)));
    }
}
