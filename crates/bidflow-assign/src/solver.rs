//! Options, and the entry points that take them.

use std::cell::RefCell;
use std::sync::Arc;

use bidflow_graph::{Number, Total};
use bidflow_price::{Control, Monitor, Scaling, parallel};

use crate::small::is_small;
use crate::workspace::Memory;
use crate::{Error, Problem, Ranking, Solution, Workspace};

bidflow_price::algorithms! {
    /// Augmenting paths while they stay short, and otherwise the forward auction.
    Auto,
    /// Rows bid for columns. In a rectangular problem the smaller side bids, then the modified reverse auction runs.
    Forward = "forward",
    /// Columns bid for rows. In a rectangular problem it is the same as `Forward`.
    Reverse = "reverse",
    /// The sides take turns, each turn adding at least one pair.
    ForwardReverse = "forward-reverse",
    /// The naive auction, with ε = 0, as a start for shortest augmenting paths.
    Naive = "naive",
    /// All unmatched rows bid at once, in parallel, and each column goes to its highest bidder.
    Jacobi = "jacobi",
    /// One row bids at a time, and the threads share the scan of its columns.
    WithinBid = "within-bid",
    /// Several rows bid at once, and two threads share the scan of each.
    Hybrid = "hybrid",
    /// Threads scan with prices that may be out of date. Which of several optima it finds can vary from run to run.
    Asynchronous = "asynchronous",
}

/// Solves assignment problems.
///
/// ```
/// use bidflow_assign::{Algorithm, Matrix, Problem, Solver};
///
/// // A track may go without a detection, at a cost of 0.8.
/// let distances = Matrix::from_rows(&[[0.1, 0.6], [0.6, 9.0]])?;
/// let problem = Problem::new(&distances).cost_limit(0.8);
/// let solution = Solver::new().algorithm(Algorithm::ForwardReverse).solve(&problem)?;
/// assert_eq!(solution.col_of_row, [Some(0), None]);
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) gap: f64,
    pub(crate) start: Option<Arc<[Vec<f64>; 2]>>,
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses how ε falls.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.scaling = scaling;
        self
    }

    /// Accepts an assignment whose proved gap is at most this fraction of its objective.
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

    /// Solves one problem. If a limit is reached after a first full assignment, the result is the last such
    /// assignment, with its gap.
    pub fn solve<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
        thread_local! {
            // A small solve takes less time than allocating its arrays.
            static SMALL: RefCell<Memory> = RefCell::default();
        }
        let problem = problem.into();
        let mut solution = Solution::default();
        SMALL.with(|shared| match shared.try_borrow_mut() {
            Ok(mut memory) if is_small(problem.costs.shape) => self.solve_into(&problem, &mut memory, &mut solution),
            _ => self.solve_into(&problem, &mut Memory::default(), &mut solution),
        })?;
        Ok(solution)
    }

    /// Solves many problems, one to a thread at a time. The time limit holds for each.
    pub fn solve_batch<T: Number>(&self, problems: &[Problem<'_, T>]) -> Vec<Result<Solution<T>, Error>> {
        let threads = Monitor::start(&self.control, "").threads();
        let single = self.clone().threads(1);
        parallel::map(threads, problems.len(), Workspace::new, |workspace, index| {
            workspace.solve(&single, problems[index]).cloned()
        })
    }

    /// All assignments from best to worst, each found when it is asked for. The time limit holds for each.
    pub fn ranked<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Ranking<'a, T>, Error> {
        Ranking::new(self, problem.into())
    }
}
