//! A solve from end to end.

use bidflow_graph::{InputError, Number};
use bidflow_internal::Monitor;
use bidflow_internal::proof::debug_check;
use bidflow_price::Infeasibility;

use super::options::Options;
use super::presolve::solve;
use super::{Algorithm, Error, Problem, Solution};

pub(super) fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    problem.check()?;
    options.check(options.algorithm.named(), problem.costs.shape)?;
    if options.algorithm == Algorithm::ForwardReverse {
        return Err(InputError::Conflict("forward-reverse is for multiassignment".into()).into());
    }
    if options.control.infeasibility != Infeasibility::Search {
        return Err(InputError::Conflict("transportation tests for infeasibility only by a search".into()).into());
    }
    let mut monitor = Monitor::start(&options.control, options.algorithm.named());
    let result = solve(options, problem, &mut monitor);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem),
        Err(_) => Ok(()),
    });
    let solution = result?;
    Ok(Solution { stats: monitor.finish()?, ..solution })
}
