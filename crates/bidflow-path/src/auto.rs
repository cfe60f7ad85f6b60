//! The choice of method.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use crate::algorithms::auction::Auction;
use crate::algorithms::dijkstra::Labels;
use crate::algorithms::label_setting::{LabelSetting, Queue};
use crate::algorithms::method::{Answer, Method, Proof};
use crate::algorithms::reduced_auction::{Reduced, ReducedFromBothEnds};
use crate::algorithms::reduction::Variant;
use crate::algorithms::{acyclic, bellman_ford};
use crate::lengths::{Lengths, OUT};
use crate::out_arcs::InPlace;
use crate::precision::{Format, Needs, at_width};
use crate::prepared::{Prepared, Queries, report};
use crate::{Algorithm, Cycle, Error, Problem, Solution, short_arcs};

/// Answers a single query.
pub(crate) fn solve<T: Number>(
    algorithm: Algorithm,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    if algorithm != Algorithm::Auto {
        return prepare(problem.graph, algorithm, problem.inward)?.solve(problem, monitor);
    }
    match short_arcs::solve(problem, &mut |short| search(short, monitor))? {
        Some(solution) => Ok(solution),
        None => search(problem, monitor),
    }
}

/// Dijkstra's method, on the caller's own arrays where they allow it.
fn search<T: Number>(problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let (format, nodes) = (Format::of(problem.graph, Needs::OneSearch)?, problem.graph.graph().node_count());
    let in_place = if problem.inward { None } else { InPlace::new(problem.graph, format) };
    at_width!(format, L => {
            let lengths = Lengths::<L>::new(format, nodes, problem.inward);
            if format.negative {
        return signed(problem, lengths, in_place, monitor);
    }
    let mut method = LabelSetting::new(nodes, Queue::Fastest);
    let Some(out_arcs) = in_place else { return Prepared::new(lengths, Box::new(method)).solve(problem, monitor) };
    let answer = method.search(&out_arcs, &lengths, problem.root, problem.targets.as_deref(), monitor)?;
    report(problem, &lengths, answer, monitor)
    })
}

/// One pass if the root reaches no cycle, and otherwise the Bellman–Ford method. On real lengths that ignores gains
/// within rounding, so Dijkstra's method follows.
fn signed<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    mut lengths: Lengths<L>,
    in_place: Option<InPlace<'_, T>>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let mut labels = Labels::new(lengths.nodes);
    labels.start(problem.root);
    let is_done = match in_place {
        Some(out_arcs) => acyclic::search(&mut labels, &out_arcs, monitor)?,
        None => {
            lengths.need(problem.graph, OUT);
            acyclic::search(&mut labels, &lengths.out_arcs[OUT], monitor)?
        }
    };
    let is_exact = L::INTEGER && T::INTEGER;
    if !is_done && is_exact {
        lengths.need(problem.graph, OUT);
        if let Some(mut arcs) = bellman_ford::search(&mut labels, &lengths.out_arcs[OUT], problem.root, monitor)? {
            if problem.inward {
                arcs.reverse();
            }
            return Err(Error::Unbounded(Cycle { arcs }));
        }
    }
    if is_done || is_exact {
        monitor.runs(if is_done { Algorithm::Acyclic } else { Algorithm::BellmanFord }.name());
        return report(
            problem,
            &lengths,
            Answer { tree: None, proof: Proof::Labels { labels: &labels.of, radius: L::INFINITY } },
            monitor,
        );
    }
    drop(labels);
    let method = LabelSetting::new(lengths.nodes, Queue::Fastest);
    Prepared::new(lengths, Box::new(method)).solve(problem, monitor)
}

pub(crate) fn prepare<T: Number>(
    graph: &WeightedGraph<T>,
    algorithm: Algorithm,
    inward: bool,
) -> Result<Box<dyn Queries<T>>, Error> {
    let needs =
        if matches!(algorithm, Algorithm::Auto | Algorithm::Dijkstra) { Needs::Sums } else { Needs::ExactPrices };
    let (format, nodes) = (Format::of(graph, needs)?, graph.graph().node_count());
    Ok(
        at_width!(format, L => Box::new(Prepared::new(Lengths::<L>::new(format, nodes, inward), method(algorithm, format, nodes)))),
    )
}

fn method<L: Scalar>(algorithm: Algorithm, format: Format, nodes: usize) -> Box<dyn Method<L>> {
    let dead_end = L::from_real(format.greatest + 1.0);
    match algorithm {
        Algorithm::Auto
        | Algorithm::DijkstraBuckets
        | Algorithm::DijkstraBidirectional
        | Algorithm::Acyclic
        | Algorithm::BellmanFord
        | Algorithm::YenWithPrices => Box::new(LabelSetting::new(nodes, Queue::Fastest)),
        Algorithm::Dijkstra => Box::new(LabelSetting::new(nodes, Queue::Heap)),
        _ if !L::INTEGER => unreachable!("the auctions ask for exact prices"),
        Algorithm::Forward
        | Algorithm::Reverse
        | Algorithm::ForwardReverse
        | Algorithm::Parallel
        | Algorithm::ParallelTwoSided
        | Algorithm::Asynchronous => Box::new(Auction::new(algorithm, nodes, dead_end)),
        Algorithm::Reduction => Box::new(Reduced::new(Variant::Plain, nodes)),
        Algorithm::Multipath => Box::new(Reduced::new(Variant::Multipath, nodes)),
        Algorithm::PathScanning => Box::new(Reduced::new(Variant::Scanning, nodes)),
        Algorithm::ReductionForwardReverse => Box::new(ReducedFromBothEnds::new(nodes, dead_end)),
    }
}
