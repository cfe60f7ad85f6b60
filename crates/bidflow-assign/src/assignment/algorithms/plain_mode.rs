//! Plain mode from end to end: an auction as printed, and then the prices that prove its assignment.

use std::sync::Arc;

use bidflow_graph::{Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::{Scaling, Status};

use super::augmenting_paths;
use super::plain_auction::Auction;
use crate::assignment::options::Options;
use crate::assignment::state::memory::State;
use crate::assignment::state::report::{bidders, objective, open, report};
use crate::assignment::state::run::Abort;
use crate::assignment::{Algorithm, Error, Problem, Solution, SolvePart};
use crate::costs::{Scale, with_source};

/// Whether an auction with ε is asked for in plain mode. The other methods have only one form.
pub(crate) fn applies(options: &Options) -> bool {
    options.control.plain
        && !matches!(options.algorithm, Algorithm::Auto | Algorithm::Naive | Algorithm::AugmentingPaths)
}

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
    solve: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    let bids = if T::INTEGER {
        // At this scale, an ε of 1 is below the threshold that proves an assignment optimal.
        let factor = (problem.costs.rows() + problem.costs.cols() + 1).next_power_of_two() as i128;
        let scale = Scale::<i128>::new(problem.maximize);
        bid(options, problem, Scale { factor: scale.factor * factor, ..scale }, monitor)
    } else {
        match bid(options, problem, Scale::<f64>::new(problem.maximize), monitor) {
            Err(Abort::TooNarrow) => bid(options, problem, Scale::<f64>::new(problem.maximize).shrunk(), monitor),
            result => result,
        }
    };
    let bids = bids.map_err(|abort| abort.into_error(problem))?;
    if matches!(options.scaling, Scaling::Constant(epsilon) if epsilon > 0.0) {
        return Ok(bids);
    }
    // Optimal prices prove every optimal assignment, so those of another method serve.
    let start = [&bids.row_prices, &bids.col_prices].map(|prices| prices.iter().map(|price| price.real()).collect());
    let exact = Options { start: Some(Arc::new(start)), scaling: Scaling::Adaptive, ..options.for_part() };
    let proof = monitor.aside(|monitor| solve(&exact, problem, monitor))?;
    if T::INTEGER && proof.status == Status::Optimal {
        Ok(Solution { col_of_row: bids.col_of_row, objective: bids.objective, ..proof })
    } else {
        monitor.runs(augmenting_paths::NAME);
        Ok(proof)
    }
}

/// The auction's assignment, with the gap that its own prices prove.
fn bid<T: Number, P: Scalar>(
    options: &Options,
    problem: &Problem<'_, T>,
    scale: Scale<P>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Abort> {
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
    with_source(&problem.costs, scale, |source| {
        Auction::new(&mut state, source, options, first, monitor).run(scale.factor)
    })?;
    report(&mut state, problem, scale, Status::WithinGap, &mut solution).ok_or(Abort::Failed(Error::Overflow))?;
    solution.objective = objective(problem, solution.pairs()).map_err(Abort::Failed)?;
    Ok(solution)
}
