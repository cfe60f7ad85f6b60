//! The entry points.

use std::sync::{Arc, OnceLock};

use bidflow_graph::{InputError, Number, WeightedGraph};
use bidflow_internal::concrete;

use crate::options::Options;
use crate::origins::{Searches, Visitor, search};
use crate::ranking::Cycles;
use crate::verify::debug_checked;
use crate::{Algorithm, Code, Error, Origins, Problem, Ranking, Reached, Searcher, Solution, Stats, dispatch};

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
    pub(crate) options: Options,
}

impl Solver {
    bidflow_internal::solver_options!();
    bidflow_internal::named_options!("code" => code);

    /// Chooses what [`Algorithm::Reduction`] remembers.
    #[must_use]
    pub fn code(mut self, code: Code) -> Self {
        self.options.code = code;
        self
    }

    /// Starts an auction from a guess of each node's distance from the root, such as an earlier solution's prices. Any give a
    /// right answer: they are raised until no arc's head is more than its length above its tail.
    #[must_use]
    pub fn start_prices(mut self, distances: Vec<f64>) -> Self {
        self.options.start = Some(Arc::new(distances));
        self
    }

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

    /// A row for each origin, with its distance to each destination that it reaches. The origins are shared among the threads.
    /// [`Origins`] has an example.
    ///
    /// # Errors
    /// Those of [`from_each`](Self::from_each).
    pub fn distances<T: Number>(
        &self,
        origins: &Origins<'_, T>,
        destinations: &[usize],
    ) -> Result<Vec<Vec<Option<T::Total>>>, Error> {
        let nodes = origins.graph().graph().node_count();
        // A destination's first column; others that repeat it are copied from there.
        let mut columns = vec![None; nodes];
        for (column, &node) in destinations.iter().enumerate().rev() {
            InputError::check_index("node", node, nodes)?;
            columns[node] = Some(column);
        }
        let rows: Vec<OnceLock<_>> = (0..origins.count()).map(|_| OnceLock::new()).collect();
        self.search(&origins.clone().without_arcs(), Searches::Apart(Some(destinations)), &|index, reached| {
            let mut row = vec![None; destinations.len()];
            for found in reached.iter() {
                if let Some(column) = columns[found.node] {
                    row[column] = Some(found.distance);
                }
            }
            rows[index].get_or_init(|| destinations.iter().map(|&node| row[columns[node]?]).collect());
        })?;
        Ok(rows.into_iter().map(|row| row.into_inner().unwrap_or_default()).collect())
    }

    /// Each node that any origin reaches, with the nearest one, from a single search.
    /// [`Origins`] has an example.
    ///
    /// # Errors
    /// Those of [`from_each`](Self::from_each).
    pub fn nearest<T: Number>(&self, origins: &Origins<'_, T>) -> Result<Vec<Reached<T>>, Error> {
        self.nearest_with_stats(origins).map(|(reached, _)| reached)
    }

    /// The same, with the work that it took.
    ///
    /// # Errors
    /// Those of [`from_each`](Self::from_each).
    pub fn nearest_with_stats<T: Number>(&self, origins: &Origins<'_, T>) -> Result<(Vec<Reached<T>>, Stats), Error> {
        let all = OnceLock::new();
        let stats = self.search(origins, Searches::Together, &|_, reached| _ = all.set(std::mem::take(reached)))?;
        Ok((all.into_inner().unwrap_or_default(), stats))
    }

    /// Calls `visit`, from any of the threads, with each origin's place in the list and the nodes that it reaches.
    ///
    /// # Errors
    /// [`Error::Unbounded`] if an origin reaches a negative cycle, [`Error::Stopped`] at a limit, and [`Error::Input`] for
    /// a node that does not exist or an algorithm other than `Auto` and its steps.
    pub fn from_each<T: Number>(
        &self,
        origins: &Origins<'_, T>,
        visit: impl Fn(usize, &[Reached<T>]) + Sync,
    ) -> Result<(), Error> {
        self.from_each_with_stats(origins, visit).map(drop)
    }

    /// The same, which returns the work of all searches together.
    ///
    /// # Errors
    /// Those of [`from_each`](Self::from_each).
    pub fn from_each_with_stats<T: Number>(
        &self,
        origins: &Origins<'_, T>,
        visit: impl Fn(usize, &[Reached<T>]) + Sync,
    ) -> Result<Stats, Error> {
        self.search(origins, Searches::Apart(None), &|index, reached| visit(index, reached))
    }

    /// Short searches with no copy of the graph. Returns false if they are not short, or need other methods.
    ///
    /// # Errors
    /// At a limit, and for an origin that does not exist.
    #[doc(hidden)]
    pub fn search_in_place(
        &self,
        rows: crate::CompressedRows<'_>,
        origins: &[usize],
        limit: f64,
        distances: &mut [f64],
        predecessors: &mut [i32],
    ) -> Result<bool, Error> {
        rows.search(origins, limit, distances, predecessors, &mut self.options.monitor())
    }

    fn search<T: Number>(
        &self,
        origins: &Origins<'_, T>,
        searches: Searches<'_>,
        visit: Visitor<'_, T>,
    ) -> Result<Stats, Error> {
        if self.options.algorithm != Algorithm::Auto {
            return Err(crate::error::refusal("many origins have two methods: use auto or bellman-ford"));
        }
        let search =
            concrete!(wide search: fn(&Options, &Origins<'_, T>, Searches<'_>, Visitor<'_, T>) -> Result<Stats, Error>);
        search(&self.options, origins, searches, visit)
    }

    /// The loopless paths between two nodes from shortest to longest, each found when it is asked for. The time limit
    /// holds for all searches together. Beside `Auto`, the forward, reverse and forward/reverse auctions serve, and keep their prices from path to path.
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
        Ranking::new(&self.options, Problem::new(graph, origin).to(&[destination]), destination, Cycles::Barred)
    }

    /// The same for paths that may hold cycles, and may pass the destination before they end there. With a cycle on the way the
    /// series has no end.
    ///
    /// ```
    /// use bidflow_path::{Solver, WeightedGraph};
    ///
    /// let shuttle = WeightedGraph::<i64>::from_arcs(2, [(0, 1, 4), (1, 0, 1)])?;
    /// let lengths = Solver::new().ranked_with_cycles(&shuttle, 0, 1)?.take(3).map(|path| path.map(|path| path.length));
    /// assert_eq!(lengths.collect::<Result<Vec<_>, _>>()?, [4, 9, 14]);
    /// # Ok::<(), bidflow_path::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn ranked_with_cycles<'a, T: Number>(
        &self,
        graph: &'a WeightedGraph<T>,
        origin: usize,
        destination: usize,
    ) -> Result<Ranking<'a, T>, Error> {
        Ranking::new(&self.options, Problem::new(graph, origin).to(&[destination]), destination, Cycles::Allowed)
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
    options.check(problem.graph.graph().node_count())?;
    let mut monitor = options.monitor();
    let result = dispatch::solve(options, problem, &mut monitor);
    let solution = debug_checked(problem, result)?;
    Ok(Solution { stats: monitor.stats, ..solution })
}
