//! A solve from end to end.

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::proof::debug_check;

use super::options::Options;
use super::presolve::solve;
use super::{Error, Problem, Solution};

pub(super) fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    problem.check()?;
    options.check(problem.costs.shape)?;
    let mut monitor = Monitor::start(&options.control, options.algorithm.named());
    let result = solve(options, problem, &mut monitor);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem),
        Err(_) => Ok(()),
    });
    Ok(Solution { stats: monitor.stats, ..result? })
}
