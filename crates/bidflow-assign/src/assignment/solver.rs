//! The entry points.

use bidflow_graph::Number;
use bidflow_internal::parallel;

use super::options::Options;
use super::solve::Memory;
use super::{Algorithm, Error, Problem, Ranking, Solution};
use crate::ModifiedReverse;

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
    pub(crate) options: Options,
}

impl Solver {
    crate::options::builders!("third-best" => third_best, "ceiling" => ceiling, "modified-reverse" => modified_reverse);

    /// Lets a line in plain mode remember its two best partners and its third best value, which spares scans.
    #[must_use]
    pub fn third_best(mut self, on: bool) -> Self {
        self.options.plain.third_best = on;
        self
    }

    /// Starts each phase in plain mode at the last ε, and raises it towards the phase's own only while no pair is added.
    #[must_use]
    pub fn ceiling(mut self, on: bool) -> Self {
        self.options.plain.ceiling = on;
        self
    }

    /// Chooses the phases in which plain mode runs the modified reverse auction.
    #[must_use]
    pub fn modified_reverse(mut self, when: ModifiedReverse) -> Self {
        self.options.plain.modified_reverse = when;
        self
    }

    /// Solves one problem. If a limit is reached after a first full assignment, the result is the last such
    /// assignment, with its gap.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] if a limit is reached before any full assignment.
    pub fn solve<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
        let (problem, mut solution) = (problem.into(), Solution::default());
        Memory::lend(problem.costs.shape, &mut |memory| memory.solve(&self.options, &problem, &mut solution))?;
        Ok(solution)
    }

    /// Solves many problems, one to a thread at a time. The time limit holds for each.
    ///
    /// ```
    /// use bidflow_assign::{Matrix, Problem, Solver};
    ///
    /// let frames = [Matrix::from_rows(&[[1_i64, 5], [5, 1]])?, Matrix::from_rows(&[[7, 2], [2, 7]])?];
    /// let solutions = Solver::new().threads(2).solve_batch(&frames.each_ref().map(Problem::new));
    /// assert_eq!(solutions[1].clone()?.objective, 4);
    /// # Ok::<(), bidflow_assign::Error>(())
    /// ```
    pub fn solve_batch<T: Number>(&self, problems: &[Problem<'_, T>]) -> Vec<Result<Solution<T>, Error>> {
        let single = self.clone().threads(1);
        parallel::map(self.options.control.threads(), problems.len(), Memory::default, |memory, index| {
            let mut solution = Solution::default();
            memory.solve(&single.options, &problems[index], &mut solution).map(|()| solution)
        })
    }

    /// All assignments from best to worst, each found when it is asked for. The time limit holds for all
    /// searches together.
    /// [`Ranking`] has an example.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve), and [`Error::Input`] for a partial or a bottleneck problem.
    pub fn ranked<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Ranking<'a, T>, Error> {
        Ranking::new(&self.options, problem.into())
    }
}

/// Solves an assignment problem with the default options.
///
/// ```
/// let fares = bidflow_assign::Matrix::from_rows(&[[3.5, 9.0], [4.0, 6.0]])?;
/// assert_eq!(bidflow_assign::solve(&fares)?.col_of_row, [Some(0), Some(1)]);
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
///
/// # Errors
/// [`Error::Infeasible`], with its proof, if not all can be matched that must. [`Error::Input`] for a cost that is NaN or
/// infinitely good. [`Error::Overflow`] if a total of floats is not finite.
pub fn solve<'a, T: Number>(problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}
