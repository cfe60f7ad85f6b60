//! The entry points, and the choice of method.

use std::sync::Arc;

use bidflow_graph::{Number, Total};
use bidflow_internal::proof::debug_check;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Control, Monitor, concrete};
use bidflow_price::{Scaling, Stats};

use super::flow::{Adopted, UnitFlow};
use super::{Problem, Solution, auction, plain};
use crate::error::refusal;
use crate::lengths::Lengths;
use crate::options::check_start;
use crate::precision::{Format, Needs, at_width};
use crate::{Error, Path};

bidflow_internal::algorithms! {
    /// One shortest augmenting path after another.
    Auto,
    /// The auction for node-disjoint paths, with ε-scaling. Arc-disjoint paths are node-disjoint in the line graph,
    /// whose size is the sum of in-degree times out-degree.
    Auction = "auction",
; special:
; shortcuts:
/// The same as `Auto`.
AugmentingPaths = "augmenting-paths",
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(super) algorithm: Algorithm,
    pub(super) control: Control,
    pub(super) scaling: Scaling,
    start: Option<Arc<Vec<f64>>>,
}

/// Solves disjoint path problems, on one thread.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) options: Options,
}

/// Finds disjoint paths with the default options.
/// The [module](super) has an example.
///
/// # Errors
/// [`Error::Infeasible`] if there are too few paths, and [`Error::Unbounded`] for a negative cycle, each with its proof.
/// [`Error::Input`] unless the ends are two different nodes.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

impl Solver {
    bidflow_internal::solver_options!(scaling);
    bidflow_internal::named_options!("scaling" => scaling, "epsilon" => epsilon);

    /// Starts plain mode from a guess of each node's distance from the origin. Any give a right answer.
    #[must_use]
    pub fn start_prices(mut self, distances: Vec<f64>) -> Self {
        self.options.start = Some(Arc::new(distances));
        self
    }

    /// Finds the paths.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] at a limit.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, &Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem,
        )
    }
}

fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    let result = options.solve(problem);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(separator)) => separator.verify(problem),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem),
        Err(_) => Ok(()),
    });
    result
}

impl Options {
    fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        problem.check()?;
        self.control.check(self.algorithm.named())?;
        let mut monitor = Monitor::start(&self.control, self.algorithm.named());
        let bids = self.algorithm == Algorithm::Auction;
        self.start.iter().try_for_each(|start| check_start(start, problem.graph.graph().node_count()))?;
        monitor.warn_of_scaling(self.scaling, bids);
        monitor.warn_unless_plain(self.start.is_some(), bids, "start-prices");
        let needs = match self.algorithm {
            Algorithm::Auction => Needs::ScaledPrices { nodes: auction::most_nodes(&problem.into()) },
            Algorithm::Auto | Algorithm::AugmentingPaths => Needs::Sums,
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
            shifted.insert(Lengths::<L>::new(format, graph.graph().node_count(), false)).shift_for(
                graph,
                problem.origin,
                monitor,
            )?;
        }
        let length = |arc: usize| match &shifted {
            _ if !problem.may_use(arc) => L::INFINITY,
            Some(lengths) => lengths.reduced(graph, arc).greater(L::zero()),
            None => format.length(graph.finite_weights()[arc]),
        };
        let mut flow = UnitFlow::new(&problem.into(), &length);
        if L::INTEGER && self.algorithm == Algorithm::Auction {
            flow.augment_all(false, monitor)?;
            let used = if self.control.plain {
                let unshifted = Lengths::<L>::new(format, graph.graph().node_count(), false);
                let given = self.start.iter().flat_map(|start| start.iter().enumerate());
                let lengths = shifted.as_ref().unwrap_or(&unshifted);
                let start: Vec<f64> = given.map(|(node, &distance)| lengths.auction_price(node, distance)).collect();
                let whole = |arc| if length(arc).is_unlimited() { i128::INFINITY } else { length(arc).whole() };
                plain::run(&problem.into(), &whole, (self.scaling, format.grid.step()), &start, monitor)?
            } else {
                auction::run(&problem.into(), &length, self.scaling, format.grid.step(), monitor)?
            };
            if flow.adopt(&used, monitor)? == Adopted::NotOptimal {
                return Err(refusal("the lengths are too large for the auction: use auto"));
            }
        } else {
            monitor.runs(Algorithm::AugmentingPaths.name());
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
