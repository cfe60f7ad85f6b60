//! The entry points.

use std::sync::Arc;

use bidflow_internal::proof::debug_check;

use crate::options::Options;
use crate::{Algorithm, Cost, Error, Network, Quadratic, Solution, dispatch};

/// Solves convex flow problems, on one thread.
///
/// ```
/// use bidflow_convex::{Delay, Network, Solver};
///
/// let mut lines = Network::with_supplies(&[6.0, -6.0])?;
/// lines.add_arc(0, 1, .., Delay { capacity: 4.0 })?;
/// lines.add_arc(0, 1, .., Delay { capacity: 9.0 })?;
/// let rough = Solver::new().gap(1e-3).solve(&lines)?;
/// assert!(rough.gap <= 1e-3 * rough.objective);
/// # Ok::<(), bidflow_convex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) options: Options,
}

impl Solver {
    bidflow_internal::solver_options!(scaling, order);
    bidflow_internal::named_options!("scaling" => scaling, "epsilon" => epsilon, "order" => order, "beta" => beta);

    /// Sets the least price rise as a share of ε, from 0.01 to 0.99. The default is 0.5.
    #[must_use]
    pub fn beta(mut self, beta: f64) -> Self {
        self.options.beta = beta;
        self
    }

    /// Stops when the gap is at most this fraction of the objective, or within rounding. The default is 1e-8.
    #[must_use]
    pub fn gap(mut self, relative: f64) -> Self {
        self.options.gap = relative;
        self
    }

    /// Starts from an earlier solution. Costs, bounds and supplies may have changed, and arcs may have been added.
    #[must_use]
    pub fn warm_start(mut self, earlier: &Solution) -> Self {
        self.options.start = Some(Arc::new(earlier.clone()));
        self
    }

    /// Starts from a price for each node, in the convention of [`Solution`]. Any finite ones give a right answer.
    #[must_use]
    pub fn start_prices(mut self, prices: Vec<f64>) -> Self {
        self.options.start = Some(Arc::new(Solution { prices, ..Solution::default() }));
        self
    }

    /// Finds a flow within the gap. If a limit is reached after a first feasible flow, or floating point allows no more
    /// progress, the result is the best flow so far, with its gap.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] if a limit is reached before any feasible flow.
    pub fn solve<C: Cost>(&self, network: &Network<C>) -> Result<Solution, Error> {
        let result = dispatch::solve(&self.options, network);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(network),
            Err(Error::Infeasible(cut)) => cut.verify(network),
            Err(Error::Unbounded(cycle)) => cycle.verify(network),
            Err(_) => Ok(()),
        });
        result
    }

    /// [`solve`](Self::solve) for quadratic costs. It is compiled in this crate, and so is fast however the caller is built.
    ///
    /// # Errors
    /// The same.
    #[inline(never)]
    pub fn solve_quadratic(&self, network: &Network<Quadratic>) -> Result<Solution, Error> {
        self.solve(network)
    }
}

/// Solves a convex flow problem with the default options.
/// The [crate](crate) has an example.
///
/// # Errors
/// [`Error::Infeasible`] or [`Error::Unbounded`], each with its proof. [`Error::NotConvex`] or [`Error::NotANumber`] for a
/// faulty cost, and [`Error::Overflow`] if floats cannot hold the answer.
pub fn solve<C: Cost>(network: &Network<C>) -> Result<Solution, Error> {
    Solver::new().solve(network)
}
