//! The entry points.

use bidflow_graph::{InputError, Number};
use bidflow_internal::proof::debug_check;
use bidflow_price::Infeasibility;

use super::options::Options;
use super::{Algorithm, Error, Problem, Solution, dispatch};
use crate::assignment;
use crate::compiled::concrete;

/// Solves transportation problems. The auctions end with simplex pivots, which make the plan sparse and exact.
///
/// ```
/// use bidflow_assign::Matrix;
/// use bidflow_assign::transport::{Algorithm, Problem, Solver};
///
/// let freight = Matrix::<i64>::from_rows(&[[1, 4], [2, 3]])?;
/// let problem = Problem::new(&freight, &[5, 5], &[7, 3]);
/// assert_eq!(Solver::new().algorithm(Algorithm::Auction).solve(&problem)?.objective, 18);
/// # Ok::<(), bidflow_assign::transport::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) options: Options,
}

impl Solver {
    crate::options::builders!();

    /// Finds a plan of least cost. If a limit is reached after a first feasible plan, the result is the last such plan,
    /// with its gap.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] if a limit is reached before any feasible plan.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, &Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem,
        )
    }
}

/// Solves a transportation problem with the default options. The [module](crate::transport) has an example.
///
/// # Errors
/// [`Error::Infeasible`], with its proof, if not all can move that must. [`Error::Input`] for a negative mass, or a cost
/// that is NaN or infinitely good. [`Error::Overflow`] if the objective does not fit its type.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    problem.check()?;
    options.check(options.algorithm.named(), problem.costs.shape)?;
    if options.algorithm == Algorithm::ForwardReverse {
        return Err(InputError::Conflict("forward-reverse is for multiassignment".into()).into());
    }
    if options.control.infeasibility != Infeasibility::Search {
        return Err(InputError::Conflict("transportation tests for infeasibility only by a search".into()).into());
    }
    let mut monitor = options.monitor();
    let result = dispatch::solve(options, problem, Some(assignment::solve_part), &mut monitor);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem),
        Err(_) => Ok(()),
    });
    let solution = result?;
    Ok(Solution { stats: monitor.stats, ..solution })
}
