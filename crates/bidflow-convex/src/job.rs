//! One solve's problem, and the best answer that any method has offered for it.

use bidflow_internal::{Monitor, probe, sample, sort};
use bidflow_price::Status;

use crate::dual::{Bound, Limits, bound};
use crate::options::Options;
use crate::precision::{self, FAR, greatest_size};
use crate::recentring::recentred;
use crate::{Cost, Error, Network, Solution, screen, tuning};

/// Each arc's flow and each node's price. Flow may not be conserved.
#[derive(Clone, Default)]
pub(crate) struct Guess {
    pub(crate) flows: Vec<f64>,
    pub(crate) prices: Vec<f64>,
}

impl From<&Solution> for Guess {
    fn from(solution: &Solution) -> Self {
        Self { flows: solution.flows.clone(), prices: solution.prices.clone() }
    }
}

pub(crate) struct Job<'a, C> {
    pub(crate) options: &'a Options,
    pub(crate) network: &'a Network<C>,
    /// Each arc's least and greatest flow of finite cost.
    pub(crate) ranges: Vec<(f64, f64)>,
    /// Some flow that meets the supplies and the ranges, once one has been asked for.
    feasible: Option<Vec<f64>>,
    /// The supplies and the forced flows together, and the scale of the amounts, which is never zero.
    forced: f64,
    pub(crate) scale: f64,
    /// The scale of the prices.
    pub(crate) usual_slope: f64,
    /// The share of the objective that the gap may be.
    pub(crate) gap: f64,
    pub(crate) best: Option<Solution>,
    /// Flows and prices near the optimum, from a warm start or from a method that has given way. Later arcs may be missing.
    pub(crate) start: Option<Guess>,
    limits: Option<Limits>,
}

impl<'a, C: Cost> Job<'a, C> {
    /// Fails unless the costs look convex, and no cycle gains without end.
    pub(crate) fn new(options: &'a Options, network: &'a Network<C>, monitor: &mut Monitor) -> Result<Self, Error> {
        let forced = network.forced();
        if forced >= FAR {
            return Err(Error::Overflow);
        }
        let ranges: Vec<_> = (0..network.costs.len()).map(|arc| network.closed_range(arc, forced)).collect();
        let scale = if forced > 0.0 { forced } else { 1.0 };
        screen::check_costs(network, &ranges, scale)?;
        monitor.tick(ranges.len())?;
        let (feasible, limits, best) = (None, None, None);
        let start = options.start.as_deref().map(Guess::from);
        let mut job = Self {
            options,
            network,
            ranges,
            feasible,
            forced,
            scale,
            usual_slope: 1.0,
            gap: options.gap,
            best,
            start,
            limits,
        };
        job.usual_slope = job.median_slope();
        if let Some(cycle) = screen::endless_gain(network, monitor)? {
            // Infeasibility takes precedence.
            job.feasible(monitor)?;
            return Err(Error::Unbounded(cycle));
        }
        Ok(job)
    }

    /// Some flow that meets the supplies and the ranges. Fails, with the proof, if there is none.
    pub(crate) fn feasible(&mut self, monitor: &mut Monitor) -> Result<&[f64], Error> {
        let flows =
            self.feasible.take().map_or_else(|| screen::feasible_flow(self.network, &self.ranges, monitor), Ok)?;
        Ok(self.feasible.insert(flows))
    }

    /// A size of flow that some optimum keeps well within, unless an arc gains from all but any amount.
    ///
    /// Start with each arc at its own least cost. No cycle can gain from there, so no flow changes by more than the surpluses.
    pub(crate) fn first_reach(&self) -> f64 {
        let held_back = if self.forced > 0.0 { tuning::OTHER_SCALE * self.forced } else { FAR / 2.0 };
        let own_best = |(cost, &(low, high)): (&C, &(f64, f64))| {
            let idle = 0f64.clamp(low, high);
            let flow = cost.least_flow(0.0, idle, high).abs().max(cost.greatest_flow(0.0, low, idle).abs());
            let is_endless = high.max(-low) >= FAR && flow > held_back;
            if is_endless { 0.0 } else { flow }
        };
        let wanted: f64 = self.network.costs.iter().zip(&self.ranges).map(own_best).sum();
        (2.0 * (self.scale + wanted)).min(FAR)
    }

    /// A flow that many arcs could carry.
    fn modest_flow(&self) -> f64 {
        self.scale / (self.network.graph().node_count() as f64).sqrt().max(2.0)
    }

    fn median_slope(&self) -> f64 {
        let modest = self.modest_flow();
        let slope = |arc: usize| {
            let (cost, (low, high)) = (&self.network.costs[arc], self.ranges[arc]);
            let flow = (low.max(0.0) + modest).min(low.max(-modest).midpoint(high));
            cost.right_derivative(flow.clamp(low, high)).abs()
        };
        let (arcs, mut slopes) = (self.ranges.len(), Vec::new());
        if arcs > tuning::SAMPLE {
            slopes.extend(sample::positions(tuning::SAMPLE, arcs).map(slope).filter(|slope| slope.is_normal()));
        }
        if slopes.is_empty() {
            slopes.extend((0..arcs).map(slope).filter(|slope| slope.is_normal()));
        }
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
        let mut proved = self.prove(&flows, &mut prices, monitor)?;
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

    /// [`offer`](Self::offer), if flow is conserved up to rounding. The problem need not be known to be feasible.
    pub(crate) fn offer_guess(
        &mut self,
        Guess { flows, prices }: &Guess,
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        let (supplies, mut surplus) = (self.network.supplies(), self.network.surplus(flows));
        // A hub has the opposite of the others' surplus if the supplies balance, and their sum rounds less than its own.
        if let Some(hub) =
            (0..supplies.len()).max_by(|&one, &other| supplies[one].abs().total_cmp(&supplies[other].abs()))
        {
            surplus[hub] = supplies.chunks(supplies.len().isqrt()).map(|run| run.iter().sum::<f64>()).sum();
        }
        let dust = |amount: f64| precision::TOLERATED_DUST * precision::DUST * amount;
        let largest = greatest_size(flows).max(self.forced);
        if largest >= FAR / 2.0 || !surplus.iter().all(|surplus| surplus.abs() <= dust(largest)) {
            return Ok(false);
        } else if self.forced > 0.0 && surplus.iter().map(|surplus| surplus.abs()).sum::<f64>() > dust(self.forced) {
            // The rounding of large flows could hide a small amount that has no route.
            self.feasible(monitor)?;
        }
        self.offer(flows.clone(), prices.clone(), monitor)
    }

    /// The bound that the prices give, once they keep the limits of the endless arcs.
    fn prove(&mut self, flows: &[f64], prices: &mut [f64], monitor: &mut Monitor) -> Result<Bound, Error> {
        monitor.tick(tuning::MISS_WORK * flows.len())?;
        if self.limits.is_none() {
            let proved = bound(self.network, flows, prices)?;
            if proved.excess <= precision::LIMIT_ROUNDING * greatest_size(prices) {
                return Ok(proved);
            }
        }
        self.limits.get_or_insert_with(|| Limits::of_endless_arcs(self.network)).enforce(prices, monitor)?;
        bound(self.network, flows, prices)
    }

    /// Replaces `prices` by `other` if those prove more.
    fn try_prices(
        &mut self,
        mut other: Vec<f64>,
        flows: &[f64],
        prices: &mut Vec<f64>,
        proved: &mut Bound,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        let other_bound = self.prove(flows, &mut other, monitor)?;
        if other_bound.gap < proved.gap {
            (*prices, *proved) = (other, other_bound);
        }
        Ok(())
    }

    /// The best answer, if it is good enough to show most arcs that are at a bound.
    pub(crate) fn near_optimum(&self) -> Option<Guess> {
        self.best.as_ref().filter(|best| best.gap <= tuning::NEAR_GAP * best.objective.abs()).map(Guess::from)
    }

    /// Whether the best answer is within the gap.
    pub(crate) fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.status == Status::Optimal)
    }
}
