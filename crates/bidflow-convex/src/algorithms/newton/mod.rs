//! Newton's method on the prices: a barrier to find the bounds that hold, and active sets to finish.

mod barrier;
mod forced;
mod group;
mod start;

use bidflow_internal::Monitor;

use self::barrier::Barrier;
use self::forced::Forced;
use self::start::Start;
use super::active_set::{self, Place};
use crate::forest::{Forest, rank};
use crate::job::Job;
use crate::laplacian::Laplacian;
use crate::model::{Model, Point};
use crate::precision::{self, FAR};
use crate::{Cost, Error, tuning};

/// [`run`], unless the exact finish alone gets there from a warm start.
pub(crate) fn finish_or_run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    match job.start.clone() {
        Some(start) if active_set::finish(job, &start, monitor)? => Ok(()),
        _ => run(job, monitor),
    }
}

/// Offers flows until one is within the gap, or floats allow no more progress. A warm start that fails is followed by a
/// cold one.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let feasible = job.feasible(monitor)?.to_vec();
    let (forced, mut reach) = (Forced::new(job, &feasible, monitor)?, job.first_reach());
    let mut earlier = job.start.clone();
    while !job.is_done() {
        let model = Model::new(job, reach, |arc| forced.arcs[arc].then(|| feasible[arc]));
        monitor.tick(job.ranges.len())?;
        let warm = earlier.take().and_then(|earlier| Start::warm(&model, model.point(&earlier)));
        let is_warm = warm.is_some();
        let mut descent = Descent { job, model: &model, forced: &forced, reach, is_pressed: false };
        descent.run(warm.unwrap_or_else(|| Start::cold(&model, reach)), monitor)?;
        if descent.is_pressed && reach < FAR {
            reach = (reach * tuning::REACH_GROWTH.powi(2)).min(FAR);
        } else if !is_warm {
            break;
        }
    }
    if job.best.is_none() {
        job.offer(feasible, vec![0.0; job.network.graph().node_count()], monitor)?;
    }
    Ok(())
}

struct Descent<'d, 'a, C> {
    job: &'d mut Job<'a, C>,
    model: &'d Model<'a>,
    forced: &'d Forced,
    reach: f64,
    /// Whether the reach held back a flow of the last offer.
    is_pressed: bool,
}

impl<C: Cost> Descent<'_, '_, C> {
    /// Takes barrier steps, and offers what they lead to, until no more are needed or possible.
    fn run(&mut self, start: Start, monitor: &mut Monitor) -> Result<(), Error> {
        let model = self.model;
        if model.links.is_empty() {
            return self.offer(start.point, monitor).map(drop);
        } else if model.is_unbounded
            && self.finish(start.point.clone(), vec![Place::Free; model.links.len()], None, monitor)?
        {
            return Ok(());
        }
        let mut system = Laplacian::new(model.supplies.len(), &model.ends, monitor)?;
        let most_steps = if start.is_warm { 2 * tuning::CONVERGING_STEPS } else { tuning::MOST_BARRIER_STEPS };
        let mut barrier = Barrier::new(model, start);
        // The costs vanish together with the gap if the optimum is zero.
        let least_size = precision::SETTLED * barrier.gap;
        let (mut next_try, mut lowest, mut idle) = (f64::INFINITY, f64::INFINITY, 0);
        for _ in 0..most_steps {
            let unmet = barrier.unmet;
            if idle == tuning::CONVERGING_STEPS || !barrier.advance(&mut system, monitor)? {
                break;
            }
            let (gap, size) = (barrier.gap, barrier.cost_size.max(least_size));
            monitor.end_phase(0.0);
            let is_gaining = gap < lowest || (barrier.unmet < unmet && unmet > precision::SETTLED);
            (idle, lowest) = (if is_gaining { 0 } else { idle + 1 }, lowest.min(gap));
            if gap <= next_try && gap <= tuning::NEAR_GAP.powi(2) * size {
                next_try = gap * tuning::DIVISOR.powi(-2);
                if self.finish(barrier.point(), barrier.places(), Some(&mut system), monitor)? {
                    break;
                }
            }
            if gap <= f64::EPSILON * precision::SETTLED * size
                || (gap <= precision::SETTLED * size
                    && self.offer_balanced(barrier.weights(), barrier.point(), monitor)?)
            {
                break;
            }
        }
        Ok(())
    }

    /// This and the offers return whether the descent is over.
    fn finish(
        &mut self,
        point: Point,
        places: Vec<Place>,
        system: Option<&mut Laplacian>,
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        active_set::settle(self.model, point, places, system, monitor)?
            .map_or(Ok(false), |point| self.offer(point, monitor))
    }

    /// The links of the greatest weights take up what surpluses are left.
    fn offer_balanced(&mut self, weights: &[f64], mut point: Point, monitor: &mut Monitor) -> Result<bool, Error> {
        let ranked = weights.iter().map(|&weight| rank(weight)).zip(0..);
        let forest = Forest::heaviest(point.prices.len(), &self.model.ends, ranked);
        Ok(self.model.balance(&forest, &mut point.flows) && self.offer(point, monitor)?)
    }

    fn offer(&mut self, mut point: Point, monitor: &mut Monitor) -> Result<bool, Error> {
        let (flows, reach) = (self.model.arc_flows(point.flows, &self.job.ranges), self.reach);
        let is_pressed = |(flow, &(low, high)): (&f64, &(f64, f64))| {
            flow.abs() > tuning::STEP_SHARE * reach && high.max(-low) > reach
        };
        self.is_pressed = flows.iter().zip(&self.job.ranges).any(is_pressed);
        self.forced.align(&mut point.prices);
        Ok(self.job.offer(flows, point.prices, monitor)? || self.is_pressed)
    }
}
