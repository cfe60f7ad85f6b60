//! Options.

use std::sync::Arc;

use bidflow_graph::proof::debug_check;
use bidflow_graph::{InputError, Number, Total};
use bidflow_price::{Control, Monitor, Order, Scaling};

use crate::{Error, Problem, Solution, drive};

bidflow_price::algorithms! {
    /// Auction phases on short paths, the network simplex method, or one after the other, by structure and progress.
    Auto,
    /// Pushes over single arcs, and price rises at single nodes.
    ERelaxation = "e-relaxation",
    /// ε-relaxation in turns from the surpluses and from the deficits.
    ERelaxationTwoSided = "e-relaxation-two-sided",
    /// ε-relaxation at all nodes with a surplus at once, on several threads.
    ERelaxationParallel = "e-relaxation-parallel",
    /// Pushes up to the neighbours' reject capacities, and price rises of a node together with its neighbours.
    NetworkAuction = "network-auction",
    /// The auction/sequential shortest path algorithm.
    Assp = "assp",
    /// The same, in turns from the surpluses and from the deficits.
    AsspTwoSided = "assp-two-sided",
    /// The relaxation method, started from the prices of a few auction phases.
    RelaxAuction = "relax-auction",
    /// The relaxation method alone.
    Relaxation = "relaxation",
    /// The primal network simplex method.
    NetworkSimplex = "network-simplex",
}

/// How the network auction raises the prices of the neighbours that have rejected flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NeighbourRise {
    /// Each by as much as it can, which suits bipartite graphs.
    #[default]
    OneByOne,
    /// All by the same amount.
    Together,
}

/// An earlier solution, in a form that fits any number type. It guides the search and is never trusted.
#[derive(Debug)]
pub(crate) struct Start {
    pub(crate) flows: Vec<f64>,
    pub(crate) prices: Vec<f64>,
}

/// Solves minimum cost flow problems.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) algorithm: Algorithm,
    control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) order: Order,
    pub(crate) neighbour_rise: NeighbourRise,
    pub(crate) surplus_scaling: bool,
    pub(crate) start: Option<Arc<Start>>,
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses how ε falls.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.scaling = scaling;
        self
    }

    /// Chooses the order of nodes for ε-relaxation and the network auction.
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Chooses the form of the network auction's price rise.
    pub fn neighbour_rise(mut self, rise: NeighbourRise) -> Self {
        self.neighbour_rise = rise;
        self
    }

    /// Makes ε-relaxation and the network auction take large surpluses before small ones.
    pub fn surplus_scaling(mut self, on: bool) -> Self {
        self.surplus_scaling = on;
        self
    }

    /// Starts from an earlier solution. Costs, bounds and supplies may have changed, and arcs may have been added.
    pub fn warm_start<T: Number>(mut self, earlier: &Solution<T>) -> Self {
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        let flows = earlier.flows.iter().map(|flow| finite(flow.real())).collect();
        self.start =
            Some(Arc::new(Start { flows, prices: earlier.prices.iter().map(|price| finite(price.real())).collect() }));
        self
    }

    /// Finds a flow of least cost.
    pub fn solve<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
        let problem = problem.into();
        self.scaling.divisor(2.0)?;
        if let Some(start) = &self.start {
            InputError::check_length("prices to start from", problem.network.graph().node_count(), start.prices.len())?;
            InputError::check_size("flows to start from", start.flows.len(), problem.network.graph().arc_count())?;
        }
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        let result = drive::solve(self, &problem, &mut monitor);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(problem),
            Err(Error::Infeasible(cut)) => cut.verify(problem),
            Err(Error::Unbounded(cycle)) => cycle.verify(problem),
            Err(_) => Ok(()),
        });
        Ok(Solution { stats: monitor.stats, ..result? })
    }
}
