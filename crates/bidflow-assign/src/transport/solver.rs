//! The entry points.

use bidflow_graph::Number;
use bidflow_internal::concrete;

use super::options::Options;
use super::solve::solve_checked;
use super::{Algorithm, Error, Problem, Solution};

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
