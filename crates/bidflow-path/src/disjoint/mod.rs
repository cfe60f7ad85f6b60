//! Disjoint paths of least total length.
//!
//! The shortest path would block every other, so the best two avoid its middle arc:
//!
//! ```
//! use bidflow_path::{WeightedGraph, disjoint};
//!
//! let links = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 5), (1, 3, 5)])?;
//! let problem = disjoint::Problem::new(&links, 0, 3, 2);
//! let solution = disjoint::solve(&problem)?;
//! assert_eq!(solution.objective, 12);
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auction;
mod flow;

use bidflow_graph::proof::debug_check;
use bidflow_graph::{InputError, Number, Total, WeightedGraph};
use bidflow_price::width::Scalar;
use bidflow_price::{Control, Monitor, Scaling, Stats};

use self::flow::UnitFlow;
use crate::error::refusal;
use crate::lengths::{Format, Lengths, Needs, at_width};
use crate::{Error, Path};

bidflow_price::algorithms! {
    /// One shortest augmenting path after another.
    Auto,
    /// The auction for node-disjoint paths, with ε-scaling. Arc-disjoint paths are node-disjoint in the line graph,
    /// whose size is the sum of in-degree times out-degree.
    Auction = "auction",
}

/// The problem of finding a number of paths between two different nodes that share no other node.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) origin: usize,
    pub(crate) destination: usize,
    pub(crate) count: usize,
    pub(crate) shared_nodes: bool,
}

impl<'a, T: Number> Problem<'a, T> {
    /// Exactly `count` node-disjoint paths.
    pub fn new(graph: &'a WeightedGraph<T>, origin: usize, destination: usize, count: usize) -> Self {
        Self { graph, origin, destination, count, shared_nodes: false }
    }

    /// Lets the paths share nodes, but no arc.
    pub fn arc_disjoint(self, arc_disjoint: bool) -> Self {
        Self { shared_nodes: arc_disjoint, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        InputError::check_index("node", self.origin.max(self.destination), self.graph.graph().node_count())?;
        if self.origin == self.destination {
            Err(InputError::Conflict("disjoint paths need two different ends".into()))
        } else {
            Ok(())
        }
    }

    /// Whether an arc can be on a loopless path between the ends, as far as its own ends tell.
    pub(crate) fn may_use(&self, arc: usize) -> bool {
        let (tail, head) = self.graph.graph().ends(arc);
        tail != head && tail != self.destination && head != self.origin && self.graph.weight(arc).is_some()
    }
}

/// Disjoint paths, and the prices that prove them.
///
/// A node has one price on entering and one on leaving. An unused arc raises the price by at most its length, and a used
/// one by at least that; passing through a node counts as an arc of length zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The total length.
    pub objective: T::Total,
    /// The paths, shortest first.
    pub paths: Vec<Path<T>>,
    /// Each node's prices on entering and leaving, which are equal where paths may share it. `None` if it has no path.
    pub prices: Vec<Option<[T::Total; 2]>>,
    /// What ran.
    pub stats: Stats,
}

/// Solves disjoint path problems, on one thread.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    algorithm: Algorithm,
    control: Control,
    scaling: Scaling,
}

/// Finds disjoint paths with the default options.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses how ε falls in the auction.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.scaling = scaling;
        self
    }

    /// Finds the paths.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let result = self.solve_unchecked(problem);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(problem),
            Err(Error::Infeasible(separator)) => separator.verify_disjoint(problem),
            Err(Error::Unbounded(cycle)) => cycle.verify(&crate::Problem::new(problem.graph, problem.origin)),
            Err(_) => Ok(()),
        });
        result
    }

    fn solve_unchecked<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        problem.check()?;
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        let needs = match self.algorithm {
            Algorithm::Auction => Needs::ScaledPrices { nodes: auction::most_nodes(problem) },
            Algorithm::Auto => Needs::Sums,
        };
        let format = Format::of(problem.graph, needs)?;
        let solution = at_width!(format, L => self.solve_in::<T, L>(problem, format, &mut monitor))?;
        Ok(Solution { stats: monitor.stats, ..solution })
    }

    fn solve_in<T: Number, L: Scalar>(
        &self,
        problem: &Problem<'_, T>,
        format: Format,
        monitor: &mut Monitor,
    ) -> Result<Solution<T>, Error> {
        let graph = problem.graph;
        let mut shifted = None;
        if format.negative {
            shifted.insert(Lengths::<L>::new(format, false)).shift_for(graph, problem.origin, monitor)?;
        }
        let length = |arc: usize| match &shifted {
            _ if !problem.may_use(arc) => L::INFINITY,
            Some(lengths) => lengths.reduced(graph, arc).greater(L::zero()),
            None => format.length(graph.finite_weights()[arc]),
        };
        let mut flow = UnitFlow::new(problem, length);
        if self.algorithm == Algorithm::Auction {
            flow.augment_all(false, monitor)?;
            let used = auction::run(problem, &length, self.scaling, format.grid.step(), monitor)?;
            if !flow.adopt(&used, monitor)? {
                return Err(refusal("the lengths are too large for the auction: use auto"));
            }
        } else {
            monitor.runs("augmenting-paths");
            flow.augment_all(true, monitor)?;
        }
        let mut paths = flow.paths().into_iter().map(|arcs| Path::along(graph, arcs)).collect::<Result<Vec<_>, _>>()?;
        paths.sort_by(|a, b| a.length.partial_cmp(&b.length).unwrap_or(std::cmp::Ordering::Equal));
        let price = |node: usize, price: L| match &shifted {
            Some(lengths) => lengths.price::<T>(problem.origin, node, price),
            None => Some(format.total::<T, L>(price)),
        };
        let prices = (0..graph.graph().node_count())
            .map(|node| flow.prices(node).map(|level| price(node, level)))
            .map(|[a, b]| Some([a?, b?]));
        let objective = Total::checked_sum(paths.iter().map(|path| path.length)).ok_or(Error::Overflow)?;
        Ok(Solution { objective, prices: prices.collect(), paths, stats: Stats::default() })
    }
}
