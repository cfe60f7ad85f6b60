//! Networks with few curved arcs, by the linear solver (Meyer, *Two-Segment Separable Programming*).
//!
//! Each curved cost is replaced by secants that are short near its present flow, and twice as long at each step away from it. The linear
//! optimum shows which arcs are at a bound, so the exact finish is tried from there. If that fails, shorter secants are
//! laid round the new flows, and the linear solver goes on from its last answer.

use bidflow_internal::Monitor;

use super::active_set;
use super::linear::Expansion;
use crate::job::{Guess, Job};
use crate::pieces::Piece;
use crate::{Cost, Error, tuning};

/// A power of ten, kept as its inverse. Multiples of it are numbers for which the linear solver needs no wide types.
#[derive(Clone, Copy)]
struct Step(f64);

impl Step {
    fn below(size: f64) -> Self {
        Self(10f64.powi(-size.log10().floor() as i32))
    }

    fn round(self, value: f64) -> f64 {
        (value * self.0).round() / self.0
    }

    /// Removes the rounding of a sum of multiples.
    fn tidy(self, value: f64) -> f64 {
        if (self.round(value) - value).abs() * self.0 < 1e-6 { self.round(value) } else { value }
    }
}

struct Secants {
    /// The length of the shortest, and what slopes are rounded to.
    flow_step: Step,
    slope_step: Step,
    reach: f64,
}

/// Offers flows until one is within the gap, or the rounds are over.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let usual_flow = job.scale / job.network.graph().node_count() as f64;
    let (reach, mut share) = (job.first_reach(), tuning::DIVISOR.recip());
    for _ in 0..tuning::SECANT_ROUNDS {
        let (flow_step, slope_step) =
            (Step::below(share * usual_flow), Step::below(share * job.usual_slope / tuning::DIVISOR));
        if !(flow_step.0.is_normal() && slope_step.0.is_normal()) {
            break;
        }
        let Guess { flows, prices } = job.start.clone().unwrap_or_default();
        let (secants, mut expansion) = (Secants { flow_step, slope_step, reach }, Expansion::new(job)?);
        for (arc, cost) in job.network.costs.iter().enumerate() {
            let (range, flow) = (job.ranges[arc], flows.get(arc).copied().unwrap_or_default());
            let added = match cost.straight_between() {
                Some(_) => expansion.add_straight(job, arc, flow),
                None => secants.lay(cost, range, flow, |piece| expansion.add(job, arc, piece, flow)),
            };
            if added.is_err() {
                return Ok(());
            }
        }
        let Some(guess) = expansion.solve(job, prices, monitor)? else { return Ok(()) };
        monitor.end_phase(0.0);
        if active_set::finish(job, &guess, monitor)? {
            return Ok(());
        }
        job.start = Some(guess);
        share /= tuning::DIVISOR;
    }
    Ok(())
}

impl Secants {
    /// The first secant keeps its own range. The others add to it, or take away.
    fn lay<E>(
        &self,
        cost: &impl Cost,
        range: (f64, f64),
        flow: f64,
        mut add: impl FnMut(Piece) -> Result<(), E>,
    ) -> Result<(), E> {
        let (low, high) = (range.0.max(-self.reach.ceil()), range.1.min(self.reach.ceil()));
        let (centre, shortest) = (self.flow_step.round(flow).max(low).min(high), self.flow_step.0.recip());
        let point = |distance: f64| self.flow_step.round(centre + distance).max(low).min(high);
        let slope = |from: f64, to: f64| self.slope_step.round(cost.right_derivative(from.midpoint(to)));
        let ends = [point(-shortest), point(shortest)];
        add(Piece { low: ends[0], high: ends[1], slope: slope(ends[0], ends[1]), origin: 0.0 })?;
        for (mut origin, sign) in ends.into_iter().zip([-1.0, 1.0]) {
            let mut distance = sign * shortest;
            while origin != if sign < 0.0 { low } else { high } {
                distance *= 2.0;
                let (next, length) = (point(distance), self.flow_step.tidy(point(distance) - origin));
                add(Piece { low: length.min(0.0), high: length.max(0.0), slope: slope(origin, next), origin })?;
                origin = next;
            }
        }
        Ok(())
    }
}
