//! Options, and the entry points that take them.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_price::{Control, Monitor};

use crate::verify::debug_checked;
use crate::{Error, Problem, Ranking, Searcher, Solution, dense, engine};

bidflow_price::algorithms! {
    /// Dijkstra's method: with buckets for small integers, and from both ends in a [`Searcher`].
    Auto,
    /// The forward auction. This and the next three need positive cycles, and may take time that grows with the lengths.
    Forward = "forward",
    /// The reverse auction.
    Reverse = "reverse",
    /// The two in turns.
    ForwardReverse = "forward-reverse",
    /// One path from each target at once, on shared prices and several threads.
    Parallel = "parallel",
    /// The forward auction with graph reduction, which is polynomial.
    Reduction = "reduction",
    /// Graph reduction with multipath restructuring.
    Multipath = "multipath",
    /// Graph reduction with path scanning.
    PathScanning = "path-scanning",
    /// Graph reduction in turns with the reverse auction. It needs positive cycles.
    ReductionForwardReverse = "reduction-forward-reverse",
    /// Dijkstra's method from the root, with a heap.
    Dijkstra = "dijkstra",
}

/// Solves shortest path problems. Where there are negative lengths, the Bellman–Ford method runs first.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
}

impl Solver {
    bidflow_price::solver_options!();

    /// Finds the shortest paths.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        problem.check()?;
        let mut monitor = self.monitor();
        let shortcut =
            if self.algorithm == Algorithm::Auto { dense::on_short_arcs(problem, &mut monitor)? } else { None };
        let result = match shortcut {
            Some(solution) => Ok(solution),
            None => engine::for_graph(problem.graph, self.algorithm, problem.inward)?.solve(problem, &mut monitor),
        };
        Ok(Solution { stats: monitor.stats, ..debug_checked(problem, result)? })
    }

    /// Prepares for many queries on one graph. The time limit holds for each.
    pub fn searcher<'a, T: Number>(&self, graph: &'a WeightedGraph<T>) -> Result<Searcher<'a, T>, Error> {
        Searcher::new(self, graph)
    }

    /// The loopless paths between two nodes from shortest to longest, each found when it is asked for. The time limit
    /// holds for each. There is one method for this, so the algorithm must be `Auto`.
    pub fn ranked<'a, T: Number>(
        &self,
        graph: &'a WeightedGraph<T>,
        origin: usize,
        destination: usize,
    ) -> Result<Ranking<'a, T>, Error> {
        Ranking::new(self, Problem::new(graph, origin).to(&[destination]), destination)
    }

    pub(crate) fn monitor(&self) -> Monitor {
        Monitor::start(&self.control, self.algorithm.name())
    }
}
