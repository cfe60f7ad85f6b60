//! Which code serves a valid problem: that of its kind, the method that was named, or the strategies of `Auto`.

use bidflow_graph::Number;
use bidflow_internal::Monitor;

use super::kinds::{bottleneck, required};
use super::options::Options;
use super::state::report::bidders;
use super::strategies::auction;
use super::strategies::job::{Buffers, Job};
use super::{Algorithm, Error, Problem, Solution, auto};

pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    buffers: &mut Buffers,
    solution: &mut Solution<T>,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    if let Some(matrix) = problem.costs.tabulated(bidders(problem), options.memory(), monitor)? {
        return solve(options, &Problem { costs: (&matrix).into(), ..*problem }, buffers, solution, monitor);
    } else if problem.bottleneck {
        *solution = bottleneck::solve(options, problem, monitor, solve_part)?;
        return Ok(());
    } else if problem.has_required_lines() {
        *solution = required::solve(options, problem, monitor, solve_part)?;
        return Ok(());
    }
    let mut job = Job::new(options, problem, buffers, solution, solve_part);
    if options.algorithm == Algorithm::Auto { auto::solve(&mut job, monitor) } else { auction::run(&mut job, monitor) }
}

/// Solves a problem that stands in for another, or for a part of it.
pub(crate) fn solve_part<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let mut solution = Solution::default();
    monitor.poll()?;
    solve(options, problem, &mut Buffers::default(), &mut solution, monitor)?;
    Ok(solution)
}
