//! The entry points.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_internal::concrete;

use crate::options::Options;
use crate::verify::debug_checked;
use crate::{Algorithm, Error, Problem, Ranking, Searcher, Solution, auto};

/// Solves shortest path problems. Where there are negative lengths, the Bellman–Ford method runs first.
///
/// ```
/// use bidflow_path::{Algorithm, Problem, Solver, WeightedGraph};
///
/// let rates = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 2), (1, 2, -3)])?;
/// let solution = Solver::new().algorithm(Algorithm::Reduction).solve(&Problem::new(&rates, 0))?;
/// assert_eq!(solution.distance(2), Some(1));
/// # Ok::<(), bidflow_path::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    options: Options,
}

impl Solver {
    bidflow_internal::solver_options!();

    /// Finds the shortest paths.
    ///
    /// # Errors
    /// Those of [`solve`], [`Error::Stopped`] at a limit, and [`Error::Input`] if the named method cannot solve the graph.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, &Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem,
        )
    }

    /// Prepares for many queries on one graph. The time limit holds for each.
    /// [`Searcher`] has an example.
    ///
    /// # Errors
    /// [`Error::Input`] if the lengths span more than the method can hold.
    pub fn searcher<'a, T: Number>(&self, graph: &'a WeightedGraph<T>) -> Result<Searcher<'a, T>, Error> {
        Searcher::new(&self.options, graph)
    }

    /// The loopless paths between two nodes from shortest to longest, each found when it is asked for. The time limit
    /// holds for each. There is one method for this, so the algorithm must be `Auto`.
    /// [`Ranking`] has an example.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn ranked<'a, T: Number>(
        &self,
        graph: &'a WeightedGraph<T>,
        origin: usize,
        destination: usize,
    ) -> Result<Ranking<'a, T>, Error> {
        Ranking::new(&self.options, Problem::new(graph, origin).to(&[destination]), destination)
    }
}

/// Finds shortest paths with the default options.
/// The [crate](crate) has an example.
///
/// # Errors
/// [`Error::Infeasible`] if a target has no path, and [`Error::Unbounded`] for a negative cycle, each with its proof.
/// [`Error::Input`] for a node that does not exist, and [`Error::Overflow`] if a length does not fit its type.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    problem.check()?;
    let mut monitor = options.monitor();
    let result = auto::solve(options.algorithm, problem, &mut monitor);
    Ok(Solution { stats: monitor.stats, ..debug_checked(problem, result)? })
}
