//! The look for structure that comes before the general methods, and the hand-over when those are slow.

use std::sync::Arc;

use bidflow_graph::Number;
use bidflow_internal::{Monitor, probe};

use super::feasibility::{self, Feasibility};
use super::options::Options;
use super::precision::{self, Finish, Job};
use super::report::bidders;
use super::run::Hints;
use super::state::State;
use super::structure::as_transport::{self, Classes};
use super::structure::monge::{self, Found};
use super::structure::{background, blocks, equal_lines, padding};
use super::{Algorithm, Error, Problem, Rule, Solution, bottleneck, partial, plain, tuning};
use crate::costs::Form;

/// Solves a problem of any kind. The parts that it makes come back here.
pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    if let Some(matrix) = problem.costs.tabulated(bidders(problem), options.memory(), monitor)? {
        return solve(options, &Problem { costs: (&matrix).into(), ..*problem }, monitor);
    } else if problem.bottleneck {
        return bottleneck::solve(options, problem, monitor, solve);
    }
    let [rows, cols] = problem.costs.shape;
    // Squared distances that round to a tie would let pairs cross, so a line of any size is sorted.
    let is_line = problem.costs.lie_on_a_line() && problem.rule == Rule::SmallerSide && rows.min(cols) > 0;
    if is_line
        && options.algorithm == Algorithm::Auto
        && let Found::Optimum(solution) = monge::solve(problem, monitor)?
    {
        return Ok(solution);
    }
    let looks = options.algorithm == Algorithm::Auto && rows.saturating_mul(cols) >= tuning::STRUCTURE_FROM.get();
    if looks && let Some(solution) = solve_smaller(options, problem, monitor)? {
        return Ok(solution);
    }
    match problem.rule {
        Rule::MostPairs => partial::most_pairs(options, problem, monitor, solve),
        _ if plain::applies(options) => {
            let solution = plain::solve(options, problem, monitor, solve)?;
            Ok(partial::under_huge_limit(options, problem, &solution, monitor, solve)?.unwrap_or(solution))
        }
        Rule::SmallerSide if looks => match_smaller_side(options, problem, monitor),
        _ => {
            let mut solution = Solution::default();
            precision::solve(
                &Job { options, problem, hints: Hints::default() },
                &mut State::default(),
                &mut solution,
                monitor,
            )?;
            Ok(partial::under_huge_limit(options, problem, &solution, monitor, solve)?.unwrap_or(solution))
        }
    }
}

/// Tries each way to a smaller problem.
fn solve_smaller<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let matrix = if let Form::Dense(matrix) = problem.costs.form { Some(matrix) } else { None };
    if let Some(matrix) = matrix
        && let Some(solution) = background::solve(options, problem, matrix, monitor, solve)?
    {
        return Ok(Some(solution));
    }
    if problem.rule != Rule::SmallerSide {
        return Ok(None);
    }
    if let Some(matrix) = matrix
        && let Some(solution) = padding::solve(options, problem, matrix, monitor, solve)?
    {
        return Ok(Some(solution));
    }
    match (equal_lines::solve(options, problem, monitor)?, matrix) {
        (None, Some(matrix)) => blocks::solve(options, problem, matrix, monitor),
        (found, _) => Ok(found),
    }
}

fn match_smaller_side<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let guessed;
    let (mut options, mut hints) = (options.clone(), Hints::default());
    if let Form::Sparse(matrix) = problem.costs.form {
        if matrix.rows().min(matrix.cols()) >= tuning::SEARCHED_FIRST_FROM.get() {
            match feasibility::search(matrix, bidders(problem), problem.maximize, monitor)? {
                Feasibility::Infeasible(shortage) => return Err(Error::Infeasible(shortage)),
                found => hints.feasible = matches!(found, Feasibility::Feasible),
            }
        }
    } else {
        let is_large = problem.costs.rows().saturating_mul(problem.costs.cols()) >= tuning::UNCACHED_FROM.get();
        hints.may_hand_over = is_large;
        match if is_large { monge::solve(problem, monitor)? } else { Found::Nothing } {
            Found::Optimum(solution) => return Ok(solution),
            Found::Guess { col_of_row, prices } if options.start.is_none() => {
                guessed = col_of_row;
                (hints.pairs, options.start) = (&guessed, Some(Arc::new(prices)));
            }
            _ => {}
        }
    }
    solve_or_hand_over(&Job { options: &options, problem, hints }, monitor)
}

fn solve_or_hand_over<T: Number>(job: &Job<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let (Job { options, problem, .. }, mut solution) = (job, Solution::default());
    let Finish::HandedOver { has_answer } = precision::solve(job, &mut State::default(), &mut solution, monitor)?
    else {
        return Ok(solution);
    };
    probe::mark("handed to transport");
    match as_transport::solve(options, problem, problem.costs, &problem.costs.shape.map(Classes::single), monitor) {
        Err(Error::Stopped(_)) if has_answer => Ok(solution),
        Ok(None) => solve_or_hand_over(&Job { hints: Hints::default(), ..*job }, monitor),
        Ok(Some(solution)) => Ok(solution),
        Err(error) => Err(error),
    }
}
