//! The entry points.

use std::sync::Arc;

use bidflow_graph::{Digraph, InputError, Number};
use bidflow_internal::concrete;
use bidflow_internal::proof::debug_check;

use crate::expansion::Energy;
use crate::grid::{self, Grid, GridCut, KeptGrid};
use crate::nested::Parameter;
use crate::options::Options;
use crate::{
    Algorithm, Candidates, Construction, Error, Kept, Labelling, Neighbours, NestedCuts, Problem, Selection, Solution,
    Solver, kept, plain, precision,
};

impl Solver {
    bidflow_internal::solver_options!();
    bidflow_internal::named_options!("candidates" => candidates, "selection" => selection, "greedy" => greedy, "gap-rule" => gap_rule);

    /// Lets each node of the auction's path pass on all that it can, in plain mode too.
    #[must_use]
    pub fn greedy(mut self, on: bool) -> Self {
        self.options.greedy = Some(on);
        self
    }

    /// Takes out all nodes above a price that no node has, in plain mode too.
    #[must_use]
    pub fn gap_rule(mut self, on: bool) -> Self {
        self.options.gap_rule = Some(on);
        self
    }

    /// Starts plain mode from a price for each node. They are rounded down, and lowered until none is more than 1 above that of a
    /// node that it can push to.
    #[must_use]
    pub fn start_prices(mut self, prices: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        self.options.start_prices = Some(Arc::new(prices.into_iter().map(Into::into).collect()));
        self
    }

    /// Chooses the auction's path construction.
    #[must_use]
    pub fn candidates(mut self, candidates: Candidates) -> Self {
        self.options.candidates = candidates;
        self
    }

    /// Chooses the order of nodes in the auction and in ε-relaxation.
    #[must_use]
    pub fn selection(mut self, selection: Selection) -> Self {
        self.options.selection = selection;
        self
    }

    /// Skips the second stage, which returns to the sources what could not reach a sink.
    #[must_use]
    pub fn cut_only(mut self, cut_only: bool) -> Self {
        self.options.cut_only = cut_only;
        self
    }

    /// Starts from an earlier solution's flows. Capacities may have changed, and arcs may have been added.
    #[must_use]
    pub fn warm_start<T: Number>(mut self, earlier: &Solution<T>) -> Self {
        self.options.start = Some(Arc::new(earlier.flows.iter().map(|flow| flow.real()).collect()));
        self
    }

    /// Finds a maximum flow and a minimum cut.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] at a limit.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, &Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem,
        )
    }

    /// Finds a path by the auction's path construction alone, as printed. It takes the candidates, the gap rule, starting prices
    /// and a trace. [`Construction`] has an example.
    ///
    /// # Errors
    /// [`Error::Input`] for a node that does not exist, and [`Error::Stopped`] at a limit.
    pub fn construct_path(&self, graph: &Digraph, origin: usize, destination: usize) -> Result<Construction, Error> {
        let construction = plain::construct(&self.options, graph, [origin, destination])?;
        debug_check(|| construction.verify(graph, origin, destination));
        Ok(construction)
    }

    /// Finds a minimum cut of a grid. The module [`grid`] has an example.
    ///
    /// # Errors
    /// [`Error::Stopped`] at a limit, [`Error::Overflow`] if floats cannot hold the cut, and [`Error::Input`] for `one-phase`,
    /// other than strict candidates, or a warm start.
    pub fn solve_grid<T: Number>(&self, grid: &Grid<T>) -> Result<GridCut<T>, Error> {
        concrete!(wide solve_grid: fn(&Options, &Grid<T>) -> Result<GridCut<T>, Error>)(&self.options, grid)
    }

    /// A solver that keeps a copy of the problem, and its flow from solve to solve. The time limit holds for each.
    ///
    /// # Errors
    /// For a negative capacity, or a terminal that does not exist or is on both sides.
    pub fn keep<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Kept<T>, InputError> {
        Kept::new(self.options.clone(), problem)
    }

    /// The same for a grid.
    pub fn keep_grid<T: Number>(&self, grid: Grid<T>) -> KeptGrid<T> {
        KeptGrid::new(self.options.clone(), grid)
    }

    /// The minimum cut for each of some rising `values`, in about log₂ of their number of solves. At a value, each node has
    /// one more arc, of its slope times the value: from a source, or to a sink if that is negative.
    ///
    /// ```
    /// use bidflow_maxflow::{Problem, Solver, WeightedGraph};
    ///
    /// // Two blocks cost 3 and 8 to dig, the second lies under the first, and each holds a unit of ore.
    /// let pit = WeightedGraph::<i64>::from_arcs(4, [(0, 3, 3), (1, 3, 8), (1, 0, 99)])?;
    /// let by_price = Solver::new().nested_cuts(&Problem::new(&pit, 2, 3), &[1, 1, 0, 0], &[2, 5, 9])?;
    /// assert_eq!(by_price.first[..2], [1, 2]);
    /// # Ok::<(), bidflow_maxflow::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`solve_grid`](Self::solve_grid) and [`solve`], and [`Error::Input`] for a negative slope or a falling value.
    pub fn nested_cuts<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        slopes: &[T],
        values: &[T],
    ) -> Result<NestedCuts, Error> {
        let mut monitor = self.options.cut_monitor()?;
        let cuts = kept::nest(&self.options, problem, Parameter { slopes, values }, &mut monitor)?;
        Ok(NestedCuts { stats: monitor.stats, ..cuts })
    }

    /// The same for a grid, whose terminal weights grow by the slopes times the value.
    ///
    /// # Errors
    /// The same.
    pub fn nested_grid_cuts<T: Number>(&self, grid: &Grid<T>, slopes: &[T], values: &[T]) -> Result<NestedCuts, Error> {
        let mut monitor = self.options.cut_monitor()?;
        let cuts = grid::nest(&self.options, grid, Parameter { slopes, values }, &mut monitor)?;
        Ok(NestedCuts { stats: monitor.stats, ..cuts })
    }

    /// Labels of low energy, by α-expansion. For k labels, `costs` has k numbers for each node in turn, and `metric` the k × k
    /// distances between the labels.
    ///
    /// ```
    /// use bidflow_maxflow::{Neighbours, Solver, WeightedGraph};
    ///
    /// let chain = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 2), (1, 2, 2)])?;
    /// let smooth = Solver::new().expand_labels(Neighbours::Graph(&chain), &[0, 9, 3, 0, 0, 9], &[0, 1, 1, 0])?;
    /// assert_eq!((smooth.labels, smooth.energy), (vec![0, 0, 0], 3));
    /// # Ok::<(), bidflow_maxflow::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`solve_grid`](Self::solve_grid), and [`Error::Input`], which names the labels, unless the distances are a metric.
    pub fn expand_labels<T: Number>(
        &self,
        neighbours: Neighbours<'_, T>,
        costs: &[T],
        metric: &[T],
    ) -> Result<Labelling<T>, Error> {
        let mut monitor = self.options.cut_monitor()?;
        let labelling = Energy::new(neighbours, costs, metric)?.minimise(&self.options, &mut monitor)?;
        Ok(Labelling { stats: monitor.stats, ..labelling })
    }
}

/// Finds a maximum flow and a minimum cut with the default options.
/// The [crate](crate) has an example.
///
/// # Errors
/// [`Error::Unbounded`], with its proof. [`Error::Input`] for a negative capacity, or a terminal that does not exist or is on
/// both sides. [`Error::Overflow`] if the answer does not fit its types.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    let flows = options.start.as_ref().map_or(0, |flows| flows.len());
    InputError::check_size("flows to start from", flows, problem.graph.graph().arc_count())?;
    options.check_start_prices(problem.graph.graph().node_count())?;
    let mut monitor = options.monitor()?;
    let result = precision::solve(options, problem, &mut monitor);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Unbounded(path)) => path.verify(problem),
        Err(_) => Ok(()),
    });
    Ok(Solution { stats: monitor.stats, ..result? })
}

fn solve_grid<T: Number>(options: &Options, grid: &Grid<T>) -> Result<GridCut<T>, Error> {
    let mut monitor = options.cut_monitor()?;
    let cut = grid::solve(options, grid, &mut monitor)?;
    debug_check(|| cut.verify(grid));
    Ok(GridCut { stats: monitor.stats, ..cut })
}
