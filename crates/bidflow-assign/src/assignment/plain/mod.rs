//! Plain mode: an auction as printed, and then the prices that prove its assignment.

mod auction;
mod infeasibility;
mod market;
mod parallel;
mod third_best;

use std::sync::Arc;

use bidflow_graph::{Number, Total};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, Monitor, in_units, scale_for_epsilon};
use bidflow_price::{Scaling, Status};

use self::auction::Epsilons;
use self::market::Market;
use super::algorithms::augmenting_paths;
use super::options::Options;
use super::state::memory::State;
use super::state::report::{bidders, objective, open, report};
use super::state::run::Abort;
use super::{Algorithm, Error, Problem, Solution, SolvePart};
use crate::assignment::tuning;
use crate::costs::{Scale, with_source};
use crate::precision::{LEAST_SPREAD, SAFE_FLOAT};

/// Whether an auction is asked for in plain mode. The other methods have only one form.
pub(crate) fn applies(options: &Options) -> bool {
    options.control.plain && !matches!(options.algorithm, Algorithm::Auto | Algorithm::AugmentingPaths)
}

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
    solve: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    let (bids, ending) = bid_at_some_scale(options, problem, monitor).map_err(|abort| abort.into_error(problem))?;
    let is_naive = options.algorithm == Algorithm::Naive;
    if matches!(options.scaling, Scaling::Constant(epsilon) if epsilon > 0.0) && !is_naive {
        return Ok(bids);
    }
    // Optimal prices prove every optimal assignment, so those of another method serve.
    let start = [&bids.row_prices, &bids.col_prices].map(|prices| prices.iter().map(|price| price.real()).collect());
    let algorithm = if is_naive { Algorithm::AugmentingPaths } else { Algorithm::Auto };
    let exact = Options { algorithm, start: Some(Arc::new(start)), scaling: Scaling::Adaptive, ..options.for_part() };
    let proof = monitor.aside(|monitor| solve(&exact, problem, monitor))?;
    if T::INTEGER && proof.status == Status::Optimal && ending == Ending::Finished {
        Ok(Solution { col_of_row: bids.col_of_row, objective: bids.objective, ..proof })
    } else {
        monitor.runs(augmenting_paths::NAME);
        Ok(proof)
    }
}

type Bids<T> = Result<(Solution<T>, Ending), Abort>;

fn bid_at_some_scale<T: Number>(options: &Options, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Bids<T> {
    if !T::INTEGER {
        return match bid(options, problem, Scale::<f64>::new(problem.maximize), monitor) {
            Err(Abort::TooNarrow) => bid(options, problem, Scale::<f64>::new(problem.maximize).shrunk(), monitor),
            result => result,
        };
    }
    // At this scale, an ε of 1 is below the threshold that proves an assignment optimal (§10.1.2).
    let least = (problem.costs.rows() + problem.costs.cols() + 1).next_power_of_two() as i128;
    let signed = Scale::<i128>::new(problem.maximize);
    let times = |factor: i128| Scale { factor: signed.factor * factor, ..signed };
    match bid(options, problem, times(scale_for_epsilon(options.scaling, 1.0, least, f64::INFINITY)), monitor) {
        Err(Abort::TooNarrow) => bid(options, problem, times(least), monitor),
        result => result,
    }
}

/// The auction's assignment, with the gap that its own prices prove.
fn bid<T: Number, P: Scalar>(
    options: &Options,
    problem: &Problem<'_, T>,
    scale: Scale<P>,
    monitor: &mut Monitor,
) -> Bids<T> {
    let (mut state, mut solution) = (State::default(), Solution::default());
    open(&mut state, problem, scale);
    let is_square = state.sides.iter().all(|side| side.floor.is_empty());
    let first = if options.algorithm == Algorithm::Reverse && (is_square || !state.floating) {
        1
    } else if is_square {
        0
    } else {
        bidders(problem)
    };
    let ending = with_source(&problem.costs, scale, |source| {
        Market::new(&mut state, source, options, first, monitor).run(scale.factor)
    })?;
    report(&mut state, problem, scale, Status::WithinGap, &mut solution).ok_or(Abort::Failed(Error::Overflow))?;
    solution.objective = objective(problem, solution.pairs()).map_err(Abort::Failed)?;
    Ok((solution, ending))
}

impl<P: Scalar> Market<'_, P> {
    /// Leaves pairs with feasible prices. `factor` is the cost here of a user's cost of 1.
    fn run(mut self, factor: P) -> Result<Ending, Abort> {
        if self.source.shape().contains(&0) {
            return Ok(Ending::Finished);
        }
        let (options, unit, least) = (self.options, factor.real().abs(), self.measure_costs()?);
        let divisor = options.scaling.fixed_divisor().ok().flatten().unwrap_or(tuning::PAPER_DIVISOR);
        self.monitor.trace.per_cost = unit;
        self.load_start(factor.real());
        let ending = self.scale_and_test(|range| {
            let [first, last] = match in_units(
                options.scaling,
                unit,
                least..=range.real().max(if P::INTEGER { unit } else { least }),
            ) {
                _ if options.algorithm == Algorithm::Naive => [0.0; 2],
                Scaling::Constant(epsilon) => [if P::INTEGER { epsilon.round() } else { epsilon }; 2],
                _ => [(range.real() / divisor).max(least), least],
            };
            Epsilons { ceiling: P::from_real(first), last: P::from_real(last), divisor }
        })?;
        self.make_prices_feasible(factor.abs());
        Ok(ending)
    }

    /// Sets the range, and returns the least ε.
    fn measure_costs(&mut self) -> Result<f64, Abort> {
        let survey = self.source.survey(self.first, self.monitor)?;
        if !survey.is_valid() {
            return Err(Abort::InvalidCost);
        }
        self.is_feasible = survey.complete;
        let range =
            survey.magnitude().max(self.state.greatest_price()).max(if P::INTEGER { 1.0 } else { SAFE_FLOAT.recip() });
        // Artificial pairs, and prices along a path, each multiply the range by the lines.
        let most = if P::INTEGER { P::INFINITY.real() / (4.0 * self.lines()).powi(2) } else { SAFE_FLOAT };
        self.range = P::from_real(range);
        if range >= most {
            Err(Abort::TooNarrow)
        } else {
            Ok(if P::INTEGER { 1.0 } else { range * LEAST_SPREAD * self.lines().sqrt() })
        }
    }

    fn load_start(&mut self, factor: f64) {
        let (most, partners) = (self.range.real() * self.lines(), 1 - self.first);
        let Some(start) = &self.options.start else { return };
        let side = &mut self.state.sides[partners];
        for (line, start) in start[partners].iter().enumerate() {
            side.price[line] = P::from_real((-start * factor).clamp(-most, most)).greater(-side.reserve(line));
        }
    }

    /// Rounds the partners' prices up to whole costs, for integers, and fits the bidders' to them.
    fn make_prices_feasible(&mut self, whole: P) {
        let them = &mut self.state.sides[1 - self.first];
        for price in them.price.iter_mut().chain(&mut them.floor).filter(|_| P::INTEGER) {
            *price = P::from_whole(-(-price.whole()).div_euclid(whole.whole()) * whole.whole());
        }
        (0..self.state.sides[self.first].count).for_each(|line| self.reprice(line));
    }
}
