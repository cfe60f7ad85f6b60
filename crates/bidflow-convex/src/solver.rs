//! Options, and ε-scaling down to the gap asked for.

use std::sync::Arc;

use bidflow_graph::InputError;
use bidflow_graph::proof::debug_check;
use bidflow_price::{Control, Monitor, Order, Scaling, Schedule, Status};

use crate::auction::Auction;
use crate::dual::Limits;
use crate::methods::{Ending, Method};
use crate::network::FAR;
use crate::{Cost, Error, Network, Solution, invariants, screen};

bidflow_price::algorithms! {
    /// ε-relaxation with pushes that go past the flow margin, as far as keeps the way back out of the candidate list.
    Auto,
    /// Pushes over single arcs, up to their flow margins.
    ERelaxation = "e-relaxation",
    /// The auction/sequential shortest path algorithm.
    Assp = "assp",
}

/// Solves convex flow problems, on one thread.
#[derive(Clone, Debug)]
pub struct Solver {
    algorithm: Algorithm,
    control: Control,
    scaling: Scaling,
    order: Order,
    beta: f64,
    gap: f64,
    start: Option<Arc<Solution>>,
}

impl Default for Solver {
    fn default() -> Self {
        let (algorithm, control, scaling, order) = Default::default();
        Self { algorithm, control, scaling, order, beta: 0.5, gap: 1e-8, start: None }
    }
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses how ε falls.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.scaling = scaling;
        self
    }

    /// Chooses the order of nodes.
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Sets the least price rise as a share of ε, from 0.01 to 0.99. The default is 0.5.
    pub fn beta(mut self, beta: f64) -> Self {
        self.beta = beta;
        self
    }

    /// Stops when the gap is at most this fraction of the objective, or within rounding. The default is 1e-8.
    pub fn gap(mut self, relative: f64) -> Self {
        self.gap = relative;
        self
    }

    /// Starts from an earlier solution. Costs, bounds and supplies may have changed, and arcs may have been added.
    pub fn warm_start(mut self, earlier: &Solution) -> Self {
        self.start = Some(Arc::new(earlier.clone()));
        self
    }

    /// Finds a flow within the gap. If a limit is reached after a first feasible flow, or floating point allows no more
    /// progress, the result is the best flow so far, with its gap.
    pub fn solve<C: Cost>(&self, network: &Network<C>) -> Result<Solution, Error> {
        let result = self.solve_unchecked(network);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(network),
            Err(Error::Infeasible(cut)) => network.verify_cut(cut),
            Err(Error::Unbounded(cycle)) => network.verify_cycle(cycle),
            Err(_) => Ok(()),
        });
        result
    }

    fn solve_unchecked<C: Cost>(&self, network: &Network<C>) -> Result<Solution, Error> {
        self.check(network)?;
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        monitor.runs(if self.algorithm == Algorithm::Auto { "e-relaxation-overshoot" } else { self.algorithm.name() });
        let forced = network.forced();
        if forced >= FAR {
            return Err(Error::Overflow);
        }
        let ranges: Vec<_> = (0..network.costs.len()).map(|arc| network.closed_range(arc, forced)).collect();
        let scale = if forced > 0.0 { forced } else { 1.0 };
        screen::check_costs(network, &ranges, scale)?;
        screen::check_solvable(network, &ranges, &self.control)?;
        let mut best = None;
        let status = match self.scale_epsilon(network, &ranges, scale, &mut best, &mut monitor) {
            Err(Error::Stopped(_)) if best.is_some() => Status::Stopped,
            result => result?,
        };
        Ok(Solution { status, stats: monitor.stats, ..best.ok_or(Error::Overflow)? })
    }

    fn check<C: Cost>(&self, network: &Network<C>) -> Result<(), InputError> {
        if !(0.01..=0.99).contains(&self.beta) || !(0.0..).contains(&self.gap) {
            return Err(InputError::Conflict("β must lie from 0.01 to 0.99, and the gap must be zero or more".into()));
        }
        let Some(start) = &self.start else { return Ok(()) };
        InputError::check_length("prices to start from", network.graph().node_count(), start.prices.len())?;
        InputError::check_size("flows to start from", start.flows.len(), network.costs.len())?;
        start
            .prices
            .iter()
            .chain(&start.flows)
            .enumerate()
            .try_for_each(|(index, &value)| InputError::check_finite("starting value", index, value))
    }

    fn scale_epsilon<C: Cost>(
        &self,
        network: &Network<C>,
        ranges: &[(f64, f64)],
        scale: f64,
        best: &mut Option<Solution>,
        monitor: &mut Monitor,
    ) -> Result<Status, Error> {
        let mut auction = Auction::new(network, self.beta, if self.algorithm == Algorithm::Auto { 0.9 } else { 0.0 });
        let (mut method, limits) = (Method::new(self.algorithm, self.order, auction.price.len()), Limits::new(network));
        let usual = usual_slope(network, ranges, scale);
        if let Some(start) = &self.start {
            auction.arcs.iter_mut().zip(&start.flows).for_each(|(arc, &flow)| arc.flow = flow);
            // Prices far beyond any that a path could need would only drown ε.
            let (origin, most) =
                (start.prices.first().copied().unwrap_or_default(), 1e3 * usual * start.prices.len() as f64);
            auction.price = start.prices.iter().map(|price| (price - origin).clamp(-most, most)).collect();
        }
        let guess = usual / if self.start.is_some() { 256.0 } else { 4.0 };
        let new_schedule = || {
            let mut schedule = Schedule::new(self.scaling, guess, usual, 4.0)?;
            schedule.allow_up_to(1e280);
            Ok::<_, InputError>(schedule)
        };
        // Flows are kept within a reach of zero, or a straight unlimited arc would take any amount.
        let (mut schedule, mut reach) = (
            new_schedule()?,
            auction.arcs.iter().fold(2.0 * scale, |most, arc| most.max(2.0 * arc.flow.abs())).min(FAR),
        );
        loop {
            auction
                .arcs
                .iter_mut()
                .zip(ranges)
                .for_each(|(arc, &(low, high))| (arc.low, arc.high) = (low.max(-reach), high.min(reach)));
            if !run_phase(&mut auction, &mut method, &mut schedule, monitor)? {
                return Ok(Status::Stalled);
            }
            invariants::assert_phase(&auction);
            monitor.end_phase(auction.epsilon);
            let lowest = auction.price.iter().copied().fold(f64::INFINITY, f64::min);
            auction.price.iter_mut().for_each(|price| *price -= lowest);
            let flows: Vec<f64> = auction.arcs.iter().map(|arc| arc.flow).collect();
            let moved: f64 = flows.iter().map(|flow| flow.abs()).sum();
            let (solution, size) = limits.evaluate(network, flows, auction.price.clone(), monitor)?;

            let done = solution.gap <= self.gap * solution.objective.abs()
                || solution.gap <= 1e-14 * size.max(usual * moved.min(scale));
            let pressed = is_pressed(&auction, network, ranges, reach) && reach < FAR;
            if solution.gap.is_finite()
                && solution.objective.is_finite()
                && best.as_ref().is_none_or(|best| done || solution.gap < best.gap)
            {
                *best = Some(solution);
                if done {
                    return Ok(Status::Optimal);
                }
            }
            if pressed {
                (schedule, reach) = (new_schedule()?, (reach * 64.0).min(FAR));
            } else if !schedule.advance(
                8.0 * f64::EPSILON * auction.price.iter().fold(usual * 1e-6, |most, &price| most.max(price))
                    / self.beta,
            ) {
                return Ok(Status::Stalled);
            }
        }
    }
}

/// Makes the flow feasible at the schedule's ε, which rises if the first phase drags. Returns false if it stalls.
fn run_phase<C: Cost>(
    auction: &mut Auction<'_, C>,
    method: &mut Method,
    schedule: &mut Schedule,
    monitor: &mut Monitor,
) -> Result<bool, Error> {
    auction.epsilon = schedule.epsilon();
    auction.open_phase()?;
    let mut recounts = 0;
    for stretch in 1u64.. {
        match method.stretch(auction, monitor)? {
            Ending::Stalled => return Ok(false),
            Ending::Unfinished if stretch.is_multiple_of(4) => {
                schedule.stalled();
                auction.epsilon = schedule.epsilon();
            }
            Ending::Unfinished => {}
            Ending::Balanced => {
                // Flows that were far larger on the way have left their rounding in the surpluses.
                let dust = auction.dust;
                auction.count_surplus();
                recounts += 1;
                if (auction.dust * 16.0 >= dust
                    && auction.surplus.iter().all(|&surplus| surplus <= 64.0 * auction.dust))
                    || recounts == 32
                {
                    break;
                }
            }
        }
    }
    Ok(true)
}

/// Whether the reach holds back an arc that the prices would send further by more than ε explains.
fn is_pressed<C: Cost>(auction: &Auction<'_, C>, network: &Network<C>, ranges: &[(f64, f64)], reach: f64) -> bool {
    auction.arcs.iter().zip(ranges).enumerate().any(|(arc, (state, &(low, high)))| {
        let ((tail, head), cost) = (network.graph().ends(arc), &network.costs[arc]);
        let difference = auction.price[tail] - auction.price[head];
        let slack = auction.epsilon * auction.price.len() as f64;
        (state.flow == reach && high > reach && cost.right_derivative(reach) + slack < difference)
            || (state.flow == -reach && low < -reach && cost.left_derivative(-reach) - slack > difference)
    })
}

/// The median size of a slope at a modest flow: the scale of the prices.
fn usual_slope<C: Cost>(network: &Network<C>, ranges: &[(f64, f64)], scale: f64) -> f64 {
    let modest = scale / (network.graph().node_count() as f64).sqrt().max(2.0);
    let slope = |(cost, &(low, high)): (&C, &(f64, f64))| {
        cost.right_derivative((low.max(0.0) + modest).min(low.max(-modest).midpoint(high)).clamp(low, high)).abs()
    };
    let mut slopes: Vec<f64> = network.costs.iter().zip(ranges).map(slope).filter(|slope| slope.is_normal()).collect();
    let middle = slopes.len() / 2;
    if slopes.is_empty() { 1.0 } else { slopes.select_nth_unstable_by(middle, f64::total_cmp).1.clamp(1e-280, 1e280) }
}
