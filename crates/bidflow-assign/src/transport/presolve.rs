//! The ways to a smaller or another problem that come before the general methods.

use bidflow_graph::{Number, Total};
use bidflow_internal::{Monitor, probe};
use num_traits::Zero;

use super::options::Options;
use super::{Algorithm, Balance, Error, Problem, Shipment, Solution, empty_bins, general, limited, tails};
use crate::assignment;
use crate::costs::{COLS, ROWS};

pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let longer = if problem.costs.cols() > problem.costs.rows() && !problem.has_limits() { COLS } else { ROWS };
    if let Some(matrix) = problem.costs.tabulated(longer, options.memory(), monitor)? {
        return solve(options, &Problem { costs: (&matrix).into(), ..*problem }, monitor);
    } else if problem.has_limits() {
        return limited::solve(options, problem, monitor);
    } else if options.algorithm == Algorithm::Auto {
        if let Some(solution) = empty_bins::solve(options, problem, monitor, solve)? {
            return Ok(solution);
        }
        if let Some(solution) = as_assignment(options, problem, monitor)? {
            return Ok(solution);
        }
        if let Some(solution) = tails::solve(options, problem, monitor)? {
            return Ok(solution);
        }
    }
    general::solve(options, problem, monitor)
}

/// Equal masses that fill the smaller side are an assignment. `None` for other problems, and for infeasible ones, whose
/// proof has another form.
fn as_assignment<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let [rows, cols] = problem.costs.shape;
    let fills_smaller = match problem.balance {
        Balance::Exact => rows == cols,
        Balance::ShipAllSupply => rows < cols,
        Balance::MeetAllDemand => rows > cols,
        _ => false,
    };
    let Some(&mass) = problem.masses[ROWS].first().filter(|mass| fills_smaller && mass.is_positive()) else {
        return Ok(None);
    };
    if problem.masses.into_iter().flatten().any(|&other| other != mass) {
        return Ok(None);
    }
    probe::mark("handed to assignment");
    let options = crate::options::Options { gap: options.gap, start: options.start.clone(), ..options.for_part() };
    let part = match assignment::solve_within(
        &options,
        &assignment::Problem::new(problem.costs).maximize(problem.maximize),
        monitor,
    ) {
        Err(assignment::Error::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Ok(None),
        Ok(part) => part,
    };
    let plan: Vec<_> = part.pairs().map(|(row, col)| Shipment { row, col, mass }).collect();
    let terms = part.pairs().map(|(row, col)| problem.cost(row, col)?.total().times(mass.total()));
    let objective = terms.into_iter().try_fold(T::Total::zero(), |sum, term| sum.plus(term?)).ok_or(Error::Overflow)?;
    let gap = part.gap.times(mass.total()).ok_or(Error::Overflow)?;
    Ok(Some(Solution {
        status: part.status,
        objective,
        gap,
        plan,
        row_prices: part.row_prices,
        col_prices: part.col_prices,
        ..Solution::default()
    }))
}
