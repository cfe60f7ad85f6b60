//! One solve's problem, and the best answer that any method has offered for it.

use bidflow_internal::{Monitor, probe, sort};
use bidflow_price::Status;

use crate::dual::{Bound, Limits, bound, greatest_size};
use crate::options::Options;
use crate::precision::{self, FAR};
use crate::recentring::recentred;
use crate::{Cost, Error, Network, Solution, screen};

pub(crate) struct Job<'a, C> {
    pub(crate) options: &'a Options,
    pub(crate) network: &'a Network<C>,
    /// Each arc's least and greatest flow of finite cost.
    pub(crate) ranges: Vec<(f64, f64)>,
    /// Some flow that meets the supplies and the ranges.
    pub(crate) feasible: Vec<f64>,
    /// The scale of the amounts.
    pub(crate) scale: f64,
    /// The scale of the prices.
    pub(crate) usual_slope: f64,
    /// The share of the objective that the gap may be.
    pub(crate) gap: f64,
    pub(crate) best: Option<Solution>,
    limits: Limits,
}

impl<'a, C: Cost> Job<'a, C> {
    /// Fails unless the costs look convex and there is an optimum.
    pub(crate) fn new(options: &'a Options, network: &'a Network<C>, monitor: &mut Monitor) -> Result<Self, Error> {
        let forced = network.forced();
        if forced >= FAR {
            return Err(Error::Overflow);
        }
        let ranges: Vec<_> = (0..network.costs.len()).map(|arc| network.closed_range(arc, forced)).collect();
        let scale = if forced > 0.0 { forced } else { 1.0 };
        screen::check_costs(network, &ranges, scale)?;
        monitor.tick(ranges.len())?;
        let feasible = screen::check_solvable(network, &ranges, monitor)?;
        monitor.tick(ranges.len())?;
        let limits = Limits::of_endless_arcs(network);
        let mut job =
            Self { options, network, ranges, feasible, scale, usual_slope: 1.0, gap: options.gap, best: None, limits };
        job.usual_slope = job.median_slope();
        Ok(job)
    }

    /// A flow that many arcs could carry.
    fn modest_flow(&self) -> f64 {
        self.scale / (self.network.graph().node_count() as f64).sqrt().max(2.0)
    }

    fn median_slope(&self) -> f64 {
        let modest = self.modest_flow();
        let slope = |(cost, &(low, high)): (&C, &(f64, f64))| {
            let flow = (low.max(0.0) + modest).min(low.max(-modest).midpoint(high));
            cost.right_derivative(flow.clamp(low, high)).abs()
        };
        let slopes: Vec<f64> =
            self.network.costs.iter().zip(&self.ranges).map(slope).filter(|slope| slope.is_normal()).collect();
        if slopes.is_empty() {
            return 1.0;
        }
        slopes[sort::nth_place(&slopes, slopes.len() / 2)]
            .clamp(precision::GREATEST_SLOPE.recip(), precision::GREATEST_SLOPE)
    }

    /// Takes a feasible flow and any prices, and keeps them if they are the best so far. Returns whether they are within
    /// the gap.
    pub(crate) fn offer(
        &mut self,
        flows: Vec<f64>,
        mut prices: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        self.limits.enforce(&mut prices, monitor)?;
        let mut proved = bound(self.network, &flows, &prices)?;
        let moved: f64 = flows.iter().map(|flow| flow.abs()).sum();
        let amount = if moved > 0.0 { moved.min(self.scale) } else { self.scale };
        let rounding = precision::LEAST_GAP * proved.size.max(self.usual_slope * amount);
        let allowed = rounding.max(self.gap * proved.objective.abs());
        if proved.gap > allowed && proved.firm_gap <= allowed {
            probe::mark("loose bounds");
            let mut mended = prices.clone();
            Limits::of_loose_arcs(self.network, &flows).enforce_exactly(&mut mended, monitor)?;
            self.try_prices(mended, &flows, &mut prices, &mut proved, monitor)?;
        }
        let price_rounding = precision::LIMIT_ROUNDING * greatest_size(&prices) * moved;
        if proved.gap > allowed && proved.firm_gap <= allowed + price_rounding {
            probe::mark("prices recentred");
            let mut sharper = recentred(self.network, &flows, &prices, monitor)?;
            Limits::of_loose_arcs(self.network, &flows).enforce_rounding_down(&mut sharper, monitor)?;
            self.try_prices(sharper, &flows, &mut prices, &mut proved, monitor)?;
        }
        // No prices but equal ones leave no gap at all where every arc is at its own least cost.
        if proved.gap > allowed && proved.objective.abs() <= proved.gap {
            self.try_prices(vec![0.0; prices.len()], &flows, &mut prices, &mut proved, monitor)?;
        }
        let Bound { objective, gap, .. } = proved;
        if !(gap.is_finite() && objective.is_finite()) {
            return Ok(false);
        }
        if gap <= allowed || self.best.as_ref().is_none_or(|best| gap < best.gap) {
            let status = if gap <= allowed { Status::Optimal } else { Status::Stalled };
            self.best =
                Some(Solution { status, objective, dual: objective - gap, gap, flows, prices, ..Solution::default() });
        }
        Ok(gap <= allowed)
    }

    /// Replaces `prices` by `other` if those prove more.
    fn try_prices(
        &self,
        mut other: Vec<f64>,
        flows: &[f64],
        prices: &mut Vec<f64>,
        proved: &mut Bound,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        self.limits.enforce(&mut other, monitor)?;
        let other_bound = bound(self.network, flows, &other)?;
        if other_bound.gap < proved.gap {
            (*prices, *proved) = (other, other_bound);
        }
        Ok(())
    }

    /// Whether the best answer is within the gap.
    pub(crate) fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.status == Status::Optimal)
    }
}
