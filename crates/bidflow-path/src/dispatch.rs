//! Which code answers a query: the method that was named, or the strategies of `Auto`.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use crate::algorithms::auction::Auction;
use crate::algorithms::bellman_ford_queries::BellmanFord;
use crate::algorithms::dijkstra::Labels;
use crate::algorithms::label_setting::{LabelSetting, Queue};
use crate::algorithms::method::Method;
use crate::algorithms::reduced_auction::{Reduced, ReducedFromBothEnds};
use crate::algorithms::reduction::Variant;
use crate::lengths::Lengths;
use crate::options::Options;
use crate::precision::{Format, Needs, at_width};
use crate::prepared::{Prepared, Queries};
use crate::{Algorithm, Error, Problem, Solution, auto};

/// Answers a single query.
pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    match options.method() {
        Algorithm::Auto => auto::solve(problem, monitor),
        _ => prepare(problem.graph, options, problem.inward)?.solve(problem, monitor),
    }
}

pub(crate) fn prepare<T: Number>(
    graph: &WeightedGraph<T>,
    options: &Options,
    inward: bool,
) -> Result<Box<dyn Queries<T>>, Error> {
    let needs = if options.is_auction() { Needs::ExactPrices } else { Needs::Sums };
    let (format, nodes) = (Format::of(graph, needs)?, graph.graph().node_count());
    let start = options.start.clone().filter(|_| options.is_auction());
    Ok(at_width!(format, L => {
        Box::new(Prepared::new(Lengths::<L>::new(format, nodes, inward), method(options, format, nodes)).starting_from(start))
    }))
}

fn method<L: Scalar>(options: &Options, format: Format, nodes: usize) -> Box<dyn Method<L>> {
    let algorithm = options.method();
    let dead_end = L::from_real(format.greatest + 1.0);
    match algorithm {
        Algorithm::Auto
        | Algorithm::DijkstraBuckets
        | Algorithm::DijkstraBidirectional
        | Algorithm::Acyclic
        | Algorithm::YenWithPrices => Box::new(LabelSetting::new(nodes, Queue::Fastest)),
        Algorithm::BellmanFord => Box::new(BellmanFord(Labels::new(nodes))),
        Algorithm::Dijkstra => Box::new(LabelSetting::new(nodes, Queue::Heap)),
        _ if !L::INTEGER => unreachable!("the auctions ask for exact prices"),
        Algorithm::Forward
        | Algorithm::Reverse
        | Algorithm::ForwardReverse
        | Algorithm::Parallel
        | Algorithm::ParallelTwoSided
        | Algorithm::Asynchronous => Box::new(Auction::new(algorithm, nodes, dead_end)),
        Algorithm::Reduction => Box::new(Reduced::new(Variant::Plain(options.code), nodes)),
        Algorithm::Multipath => Box::new(Reduced::new(Variant::Multipath, nodes)),
        Algorithm::PathScanning => Box::new(Reduced::new(Variant::Scanning, nodes)),
        Algorithm::ReductionForwardReverse => Box::new(ReducedFromBothEnds::new(nodes, dead_end)),
    }
}
