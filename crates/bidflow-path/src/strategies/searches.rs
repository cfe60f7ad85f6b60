//! The searches over the whole graph. They read the caller's own arrays where those allow it.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, Verdict};

use super::job::Job;
use crate::algorithms::dijkstra::Labels;
use crate::algorithms::label_setting::{LabelSetting, Queue};
use crate::algorithms::method::{Answer, Proof};
use crate::algorithms::{acyclic, bellman_ford};
use crate::lengths::{Lengths, OUT};
use crate::out_arcs::InPlace;
use crate::precision::{Format, at_width};
use crate::prepared::{Prepared, Queries, report, report_last};
use crate::{Algorithm, Cycle, Error, Problem, Solution};

/// Negative lengths take one pass if the root reaches no cycle.
pub(crate) fn acyclic<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let (problem, format) = (job.problem, job.format()?);
    if !(format.negative || monitor.is_asked()) {
        return Ok(Verdict::Declined);
    }
    at_width!(format, L => one_pass::<T, L>(job, in_place(problem, format), format, monitor))
}

fn one_pass<T: Number, L: Scalar>(
    job: &mut Job<'_, T>,
    in_place: Option<InPlace<'_, T>>,
    format: Format,
    monitor: &mut Monitor,
) -> Result<Verdict<Solution<T>>, Error> {
    let (problem, mut lengths) = (job.problem, job.take_lengths::<L>(format));
    let mut labels = Labels::new(lengths.nodes);
    labels.start(problem.root);
    let is_done = match in_place {
        Some(out_arcs) => acyclic::search(&mut labels, &out_arcs, monitor)?,
        None => {
            lengths.need(problem.graph, OUT);
            acyclic::search(&mut labels, &lengths.out_arcs[OUT], monitor)?
        }
    };
    if !is_done {
        job.lengths = Some(Box::new(lengths));
        return Ok(Verdict::Declined);
    }
    monitor.runs(Algorithm::Acyclic.name());
    report(problem, &lengths, exact(&labels), monitor).map(Verdict::Solved)
}

/// Dijkstra's method, or the Bellman–Ford method for negative lengths.
pub(crate) fn general<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let format = job.format()?;
    at_width!(format, L => search::<T, L>(job.problem, job.take_lengths(format), monitor))
}

fn search<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    mut lengths: Lengths<L>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    // On real lengths the Bellman–Ford method ignores gains within rounding, so it only gives prices for a search.
    if lengths.format.negative && L::INTEGER && T::INTEGER {
        let mut labels = Labels::new(lengths.nodes);
        labels.start(problem.root);
        lengths.need(problem.graph, OUT);
        if let Some(mut arcs) = bellman_ford::search(&mut labels, &lengths.out_arcs[OUT], monitor)? {
            if problem.inward {
                arcs.reverse();
            }
            return Err(Error::Unbounded(Cycle { arcs }));
        }
        monitor.runs(Algorithm::BellmanFord.name());
        return report(problem, &lengths, exact(&labels), monitor);
    }
    let mut method =
        LabelSetting::new(lengths.nodes, if lengths.format.uniform { Queue::InOrder } else { Queue::Fastest });
    if lengths.format.negative {
        return Prepared::new(lengths, Box::new(method)).solve(problem, monitor);
    }
    let (root, targets) = (problem.root, problem.targets.as_deref());
    let radius = match in_place(problem, lengths.format) {
        Some(out_arcs) => method.search(&out_arcs, &lengths, root, targets, monitor)?,
        None => {
            lengths.need(problem.graph, OUT);
            method.search(&lengths.out_arcs[OUT], &lengths, root, targets, monitor)?
        }
    };
    report_last(problem, &lengths, (method.into_labels(), radius), monitor)
}

fn in_place<'a, T: Number>(problem: &Problem<'a, T>, format: Format) -> Option<InPlace<'a, T>> {
    if problem.inward { None } else { InPlace::new(problem.graph, format) }
}

fn exact<L: Scalar>(labels: &Labels<L>) -> Answer<'_, L> {
    Answer { tree: None, proof: Proof::Labels { labels: &labels.of, radius: L::INFINITY } }
}
