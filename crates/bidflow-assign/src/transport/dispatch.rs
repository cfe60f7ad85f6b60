//! Which code serves a valid problem: that for limits, the method that was named, or the strategies of `Auto`.

use bidflow_graph::Number;
use bidflow_internal::Monitor;

use super::options::Options;
use super::strategies::job::{Job, SolveAssignment};
use super::strategies::structures;
use super::{Algorithm, Error, Problem, Solution, auto, limited};
use crate::costs::{COLS, ROWS};

/// There is no `assignment` solver for a problem that comes from that solver.
pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    assignment: Option<SolveAssignment<T>>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let longer = if problem.costs.cols() > problem.costs.rows() && !problem.has_limits() { COLS } else { ROWS };
    if let Some(matrix) = problem.costs.tabulated(longer, options.memory(), monitor)? {
        return solve(options, &Problem { costs: (&matrix).into(), ..*problem }, assignment, monitor);
    } else if problem.has_limits() {
        return limited::solve(options, problem, monitor);
    }
    let mut job = Job::new(options, problem, solve, assignment);
    if options.algorithm == Algorithm::Auto {
        auto::solve(&mut job, monitor)
    } else {
        structures::unstructured(&mut job, monitor)
    }
}
