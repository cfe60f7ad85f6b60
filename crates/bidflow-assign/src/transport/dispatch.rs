//! Which code serves a valid problem: that for limits, the method that was named, or the strategies of `Auto`.

use bidflow_graph::{Matrix, Number};
use bidflow_internal::Monitor;
use bidflow_price::Stop;

use super::options::Options;
use super::strategies::job::{Job, SolveAssignment};
use super::strategies::structures;
use super::{Algorithm, Error, Problem, Solution, auto, limited};
use crate::costs::{COLS, ROWS};

/// Without an `assignment` solver, equal masses stay a transportation problem.
pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    assignment: Option<SolveAssignment<T>>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    if let Some(matrix) = tabulated(options, problem, monitor)? {
        return solve(options, &Problem { costs: (&matrix).into(), ..*problem }, assignment, monitor);
    } else if problem.has_limits() {
        return limited::solve(options, problem, |options, part, monitor| solve(options, part, None, monitor), monitor);
    }
    let mut job = Job::new(options, problem, solve, assignment);
    if options.algorithm == Algorithm::Auto {
        auto::solve(&mut job, monitor)
    } else {
        structures::unstructured(&mut job, monitor)
    }
}

/// Solves a problem that stands for an assignment: its masses count lines, and it has no limits.
pub(crate) fn solve_counts<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let matrix = tabulated(options, problem, monitor)?;
    let problem = Problem { costs: matrix.as_ref().map_or(problem.costs, Into::into), ..*problem };
    let mut job = Job::new(options, &problem, |options, part, _, monitor| solve_counts(options, part, monitor), None);
    auto::solve_counts(&mut job, monitor)
}

fn tabulated<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Matrix<'static, T>>, Stop> {
    let longer = if problem.costs.cols() > problem.costs.rows() && !problem.has_limits() { COLS } else { ROWS };
    problem.costs.tabulated(longer, options.memory(), monitor)
}
