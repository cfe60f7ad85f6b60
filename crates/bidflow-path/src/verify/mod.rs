//! Checks of solutions and proofs, in linear time. They share no code with the solvers.

mod failures;
mod paths;
mod tree;

use bidflow_graph::Number;
use bidflow_internal::proof::debug_check;

pub use self::failures::Constraints;
pub use self::paths::{verify_ranked, verify_ranked_with_cycles};
use crate::{Error, Problem, Solution};

/// Passes a solver's answer on. A debug build checks it first.
pub(crate) fn debug_checked<T: Number>(
    problem: &Problem<'_, T>,
    result: Result<Solution<T>, Error>,
) -> Result<Solution<T>, Error> {
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(separator)) => separator.verify(problem),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem),
        Err(_) => Ok(()),
    });
    result
}
