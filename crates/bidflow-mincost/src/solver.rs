//! The entry points.

use std::sync::Arc;

use bidflow_graph::{InputError, Number, Total};
use bidflow_internal::concrete;
use bidflow_internal::proof::debug_check;

use crate::options::{Options, Start};
use crate::translation::exact_supplies::{balanced, objective};
use crate::translation::limited_supplies;
use crate::{Algorithm, Balance, Error, NeighbourRise, Problem, Solution};

/// Solves minimum cost flow problems.
///
/// ```
/// use bidflow_mincost::{FlowArc, Network, Solver};
///
/// let mut roads = Network::<i64>::with_supplies(&[4, -4])?;
/// let toll = roads.add_arc(0, 1, FlowArc::cost(1).capacity(3))?;
/// roads.add_arc(0, 1, FlowArc::cost(5))?;
/// let today = Solver::new().solve(&roads)?;
/// roads.set_cost(toll, 9)?;
/// assert_eq!(Solver::new().warm_start(&today).solve(&roads)?.flows, [0, 4]);
/// # Ok::<(), bidflow_mincost::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) options: Options,
}

impl Solver {
    bidflow_internal::solver_options!(scaling, order, infeasibility);
    bidflow_internal::named_options!("scaling" => scaling, "epsilon" => epsilon, "order" => order, "surplus-scaling" => surplus_scaling, "neighbour-rise" => neighbour_rise, "accelerations" => accelerations, "infeasibility" => infeasibility);

    /// Lets ASSP save arcs and path fragments, augment early and extend optimistically, as it does by default.
    #[must_use]
    pub fn accelerations(mut self, on: bool) -> Self {
        self.options.basic = !on;
        self
    }

    /// Runs as a part of another crate's solve.
    #[doc(hidden)]
    #[must_use]
    pub fn controlled(mut self, control: bidflow_internal::Control) -> Self {
        self.options.control = control;
        self
    }

    /// Chooses the form of the network auction's price rise.
    #[must_use]
    pub fn neighbour_rise(mut self, rise: NeighbourRise) -> Self {
        self.options.neighbour_rise = rise;
        self
    }

    /// Ends each phase of ε-relaxation or the network auction once all surpluses are under a threshold, which falls to zero.
    #[must_use]
    pub fn surplus_scaling(mut self, on: bool) -> Self {
        self.options.surplus_scaling = on;
        self
    }

    /// Starts from an earlier solution. Costs, bounds and supplies may have changed, and arcs may have been added.
    #[must_use]
    pub fn warm_start<T: Number>(mut self, earlier: &Solution<T>) -> Self {
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        let flows = earlier.flows.iter().map(|flow| finite(flow.real())).collect();
        self.options.start =
            Some(Arc::new(Start { flows, prices: earlier.prices.iter().map(|price| finite(price.real())).collect() }));
        self
    }

    /// Starts from a price for each node, in the convention of [`Solution`]. Any finite ones give a right answer.
    #[must_use]
    pub fn start_prices(mut self, prices: Vec<f64>) -> Self {
        self.options.start = Some(Arc::new(Start { flows: Vec::new(), prices }));
        self
    }

    /// Finds a flow of least cost.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] at a limit.
    pub fn solve<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem.into(),
        )
    }
}

/// Solves a minimum cost flow problem with the default options.
/// The [crate](crate) has an example.
///
/// # Errors
/// [`Error::Infeasible`] or [`Error::Unbounded`], each with its proof, and [`Error::Overflow`] if the answer does not fit its
/// types.
pub fn solve<'a, T: Number>(problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

fn solve_checked<T: Number>(options: &Options, problem: Problem<'_, T>) -> Result<Solution<T>, Error> {
    options.scaling.fixed_divisor()?;
    options.control.check(options.algorithm.named())?;
    if let Some(start) = &options.start {
        InputError::check_length("prices to start from", problem.network.graph().node_count(), start.prices.len())?;
        start
            .prices
            .iter()
            .enumerate()
            .try_for_each(|(node, &price)| InputError::check_finite("starting price", node, price))?;
        InputError::check_size("flows to start from", start.flows.len(), problem.network.graph().arc_count())?;
    }
    let mut monitor = options.monitor();
    let result = match problem.balance {
        Balance::Exact => balanced(options, problem.network, &mut monitor),
        _ => limited_supplies::solve(options, &problem, &mut monitor),
    };
    let result = result
        .and_then(|solution| Ok(Solution { objective: objective(problem.network, &solution.flows)?, ..solution }));
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(cut)) => cut.verify(problem),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem),
        Err(_) => Ok(()),
    });
    let solution = result?;
    Ok(Solution { stats: monitor.stats, ..solution })
}
