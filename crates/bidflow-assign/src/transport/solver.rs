//! Options.

use std::sync::Arc;

use bidflow_graph::proof::debug_check;
use bidflow_graph::{Number, Total};
use bidflow_price::{Control, Monitor, Scaling};

use super::{Error, Problem, Solution, drive};
use crate::workspace::{check_gap, check_start};

bidflow_price::algorithms! {
    /// The network simplex method on shortlisted pairs, from the prices of ever larger samples of the problem.
    Auto,
    /// The auction with contention thresholds and common bids together.
    Auction = "auction",
    /// Contention thresholds alone: a source bids for one sink at a time, up to its value for the next best sink.
    SimilarObjects = "similar-objects",
    /// Common bids alone: a source bids for all that it needs and holds at one level.
    SimilarPersons = "similar-persons",
    /// All sources with supply left bid at once, in parallel, with contention thresholds.
    Jacobi = "jacobi",
}

/// Solves transportation problems. The auctions end with simplex pivots, which make the plan sparse and exact.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(super) algorithm: Algorithm,
    control: Control,
    pub(super) scaling: Scaling,
    pub(super) gap: f64,
    pub(super) start: Option<Arc<[Vec<f64>; 2]>>,
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses how ε falls in the auctions.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.scaling = scaling;
        self
    }

    /// Accepts a plan whose proved gap is at most this fraction of its objective.
    pub fn gap(mut self, relative: f64) -> Self {
        self.gap = relative;
        self
    }

    /// Starts from the prices of an earlier solution of the same shape.
    pub fn warm_start<T: Number>(self, earlier: &Solution<T>) -> Self {
        let real = |prices: &[T::Total]| prices.iter().map(|price| price.real()).collect();
        self.start_prices(real(&earlier.row_prices), real(&earlier.col_prices))
    }

    /// Starts from these prices, in the convention of [`Solution`]. Any finite ones give a right answer.
    pub fn start_prices(mut self, rows: Vec<f64>, cols: Vec<f64>) -> Self {
        self.start = Some(Arc::new([rows, cols]));
        self
    }

    /// Finds a plan of least cost. If a limit is reached after a first feasible plan, the result is the last such plan,
    /// with its gap.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        problem.check()?;
        self.scaling.divisor(2.0)?;
        check_gap(self.gap)?;
        self.start.as_deref().map_or(Ok(()), |start| check_start(start, problem.costs.shape))?;
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        let result = drive::solve(self, problem, &mut monitor);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(problem),
            Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem),
            Err(_) => Ok(()),
        });
        Ok(Solution { stats: monitor.stats, ..result? })
    }
}
