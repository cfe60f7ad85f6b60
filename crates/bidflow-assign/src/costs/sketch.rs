//! 16-bit copies of the lines that are scanned again and again.
//!
//! A scan of a large matrix waits for memory, and a sketch is a quarter of the bytes. Its entries are rounded down, so
//! the bound that a scan of it gives holds for the true costs, which are then fetched for the few columns found.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_internal::{probe, sample, sort};

use super::{Query, Scratch, Source, Survey};
use crate::tuning;

/// Bounds on the range that the levels cover, as a share of the costs and outright. They keep the number of steps from
/// zero below 2⁵³, and the step and its inverse normal.
const LEAST_SPREAD: f64 = 1e-9;
const LEAST_SIZE: f64 = 1e-280;

pub(super) struct Sketch {
    base: f64,
    /// A power of two of which `base` is a multiple, so that no level is rounded.
    step: f64,
    levels: Box<[u16]>,
}

impl Sketch {
    pub(super) fn of<P: Scalar>(costs: &[P], isa: Isa) -> Self {
        let mut survey = Survey::default();
        survey.add_costs(costs);
        let greatest = survey.greatest.min(outlier_bound(costs, survey.least));
        let spread =
            (greatest - survey.least).max(greatest.abs().max(survey.least.abs()) * LEAST_SPREAD).max(LEAST_SIZE);
        let step = (spread / f64::from(u16::MAX - 1)).log2().ceil().exp2();
        let inverse = 1.0 / step;
        let first = steps_below(survey.least.min(f64::MAX), inverse);
        let mut levels = vec![0; costs.len()].into_boxed_slice();
        isa.run(
            #[inline(always)]
            || {
                for (level, cost) in levels.iter_mut().zip(costs) {
                    // Adding 2⁵² leaves a whole number in the low bits, with no saturating cast to defeat vectorising.
                    let steps = (steps_below(cost.real(), inverse) - first).lesser(u16::MAX.into());
                    *level = (steps + (1u64 << 52) as f64).to_bits() as u16;
                }
            },
        );
        Self { base: first * step, step, levels }
    }
}

/// The cost above which a line has only outliers, if it has any. They get the highest level, so that they blur no others.
fn outlier_bound<P: Scalar>(costs: &[P], least: f64) -> f64 {
    let mut sampled = [0.0; tuning::MEDIAN_SAMPLE];
    for (cost, place) in sampled.iter_mut().zip(sample::positions(tuning::MEDIAN_SAMPLE, costs.len())) {
        *cost = costs[place].real() - least;
    }
    sort::floats(&mut sampled);
    let mut usual = sampled[sampled.len() / 4];
    for &cost in &sampled[sampled.len() / 4..] {
        usual = if usual == 0.0 || cost <= tuning::OUTLIER_FACTOR * usual { cost } else { usual };
    }
    if usual > 0.0 { least + tuning::OUTLIER_FACTOR * usual } else { f64::INFINITY }
}

/// A cost in whole steps, rounded down. The product of a tiny negative cost underflows to zero, which would round it up.
#[inline(always)]
fn steps_below(cost: f64, inverse_step: f64) -> f64 {
    (cost * inverse_step).floor().lesser(if cost < 0.0 { -1.0 } else { f64::INFINITY })
}

#[derive(Default)]
pub(super) struct Line {
    /// Scans before the sketch is made, and misses after.
    count: AtomicU8,
    sketch: OnceLock<Sketch>,
}

impl Line {
    /// Scans the sketch, or returns `None` if the caller has to scan the costs themselves, as it does `before` times
    /// at first.
    pub(super) fn scan<P: Scalar>(
        &self,
        source: &dyn Source<P>,
        query: &Query<'_, P>,
        before: u8,
        sketch: &dyn Fn(&mut Scratch<P>) -> Sketch,
        scratch: &mut Scratch<P>,
    ) -> Option<P> {
        let count = self.count.load(Ordering::Relaxed);
        let give_up = || {
            self.count.store(count + 1, Ordering::Relaxed);
            None
        };
        if count < before {
            return give_up();
        } else if count >= before + tuning::QUICK_PASSES as u8 {
            // The sketch has been too coarse too often.
            return None;
        }
        let &Sketch { base, step, ref levels } = self.sketch.get_or_init(|| sketch(scratch));
        let bound = query.scan(levels, |level| P::from_real(base + f64::from(level) * step), &mut scratch.scanner);
        let mut best = P::INFINITY;
        for found in &mut scratch.scanner.found {
            found.cost = source.cost(query.side, query.line, found.col as usize);
            found.value = found.cost + query.prices[found.col as usize];
            best = best.lesser(found.value);
        }
        probe::mark(if best <= bound { "sketch" } else { "sketch too coarse" });
        if best <= bound { Some(bound) } else { give_up() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_gain_beside_a_huge_cost_is_rounded_down() {
        let costs = [0.0, -3e-168, 5e277];
        let sketch = Sketch::of(&costs, Isa::default());
        assert!(
            costs.iter().zip(sketch.levels).all(|(&cost, level)| sketch.base + f64::from(level) * sketch.step <= cost)
        );
    }
}
