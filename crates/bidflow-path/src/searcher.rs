//! Many queries on one graph.

use std::borrow::Cow;
use std::fmt;

use bidflow_graph::{InputError, Number, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_price::Stats;

use crate::options::{Options, check_start};
use crate::prepared::Queries;
use crate::verify::debug_checked;
use crate::{Error, Path, Problem, Solution, dispatch};

/// Answers repeated queries with work that depends on the search, not on the size of the graph.
///
/// The auctions without graph reduction keep their prices from query to query, and through changes of length. With
/// negative lengths, a query from a node that the last one does not reach (for floats, any other node) costs a pass of
/// the Bellman–Ford method.
///
/// ```
/// use bidflow_path::{Algorithm, Solver, WeightedGraph};
///
/// let roads = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 9), (1, 2, 3)])?;
/// let mut searcher = Solver::new().algorithm(Algorithm::Forward).searcher(&roads)?;
/// assert_eq!(searcher.path(0, 2)?.arcs, [0, 2]);
/// searcher.set_length(2, 8)?;
/// assert_eq!(searcher.path(0, 2)?.arcs, [1]);
/// # Ok::<(), bidflow_path::Error>(())
/// ```
pub struct Searcher<'a, T: Number> {
    options: Options,
    graph: Cow<'a, WeightedGraph<T>>,
    /// `None` after a change that it could not follow.
    prepared: Option<Box<dyn Queries<T>>>,
    stats: Stats,
}

impl<T: Number> fmt::Debug for Searcher<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher").field("stats", &self.stats).finish_non_exhaustive()
    }
}

impl<'a, T: Number> Searcher<'a, T> {
    pub(crate) fn new(options: &Options, graph: &'a WeightedGraph<T>) -> Result<Self, Error> {
        options.start.iter().try_for_each(|start| check_start(start, graph.graph().node_count()))?;
        let prepared = Some(dispatch::prepare(graph, options, false)?);
        Ok(Self { options: options.clone(), graph: Cow::Borrowed(graph), prepared, stats: Stats::default() })
    }

    /// The same searcher with its own copy of the graph.
    pub fn into_owned(self) -> Searcher<'static, T> {
        Searcher {
            options: self.options,
            graph: Cow::Owned(self.graph.into_owned()),
            prepared: self.prepared,
            stats: self.stats,
        }
    }

    /// The graph with all changes.
    pub fn graph(&self) -> &WeightedGraph<T> {
        &self.graph
    }

    /// The work of the last query.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// A shortest path, without its proof.
    ///
    /// # Errors
    /// Those of [`Solver::solve`](crate::Solver::solve).
    pub fn path(&mut self, origin: usize, destination: usize) -> Result<Path<T>, Error> {
        InputError::check_index("node", origin.max(destination), self.graph.graph().node_count())?;
        let arcs = self.run(|prepared, graph, monitor| prepared.route(graph, [origin, destination], monitor))?;
        Path::along(&self.graph, arcs)
    }

    /// Shortest paths with their proof, which takes time linear in the number of nodes. `None` asks for all of them.
    ///
    /// # Errors
    /// Those of [`Solver::solve`](crate::Solver::solve).
    pub fn solve(&mut self, origin: usize, destinations: Option<&[usize]>) -> Result<Solution<T>, Error> {
        let solution = self.run(|prepared, graph, monitor| {
            let problem = Problem { targets: destinations.map(<[usize]>::to_vec), ..Problem::new(graph, origin) };
            problem.check()?;
            debug_checked(&problem, prepared.solve(&problem, monitor))
        })?;
        Ok(Solution { stats: self.stats.clone(), ..solution })
    }

    /// The [`tree`](Solution::tree) of those paths, without their proof.
    ///
    /// # Errors
    /// Those of [`Solver::solve`](crate::Solver::solve).
    pub fn tree(&mut self, origin: usize, destinations: Option<&[usize]>) -> Result<Vec<Option<usize>>, Error> {
        self.run(|prepared, graph, monitor| {
            let problem = Problem { targets: destinations.map(<[usize]>::to_vec), ..Problem::new(graph, origin) };
            problem.check()?;
            prepared.tree(&problem, monitor)
        })
    }

    /// Changes an arc's length in the searcher's own copy of the graph; `None` closes the arc.
    ///
    /// # Errors
    /// If there is no such arc, or the length is NaN or minus infinity.
    pub fn set_length(&mut self, arc: usize, length: impl Into<Option<T>>) -> Result<(), Error> {
        self.graph.to_mut().set_weight(arc, length)?;
        self.prepared.take_if(|prepared| !prepared.update(&self.graph, arc));
        Ok(())
    }

    fn run<R>(
        &mut self,
        query: impl FnOnce(&mut dyn Queries<T>, &WeightedGraph<T>, &mut Monitor) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let mut monitor = self.options.monitor();
        let prepared = match &mut self.prepared {
            Some(prepared) => prepared,
            none => none.insert(dispatch::prepare(&self.graph, &self.options, false)?),
        };
        let result = query(&mut **prepared, &self.graph, &mut monitor);
        self.stats = monitor.stats;
        result
    }
}
