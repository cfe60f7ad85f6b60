//! Solves unconnected parts apart, each in the cache and by the method that suits its size.

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use super::part::{Optimum, Part, Solve};
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Traversal;
use crate::tuning;

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !job.wants_reductions(monitor) {
        return Ok(Verdict::Declined);
    }
    let arcs = job.take_arcs(monitor)?;
    let traversal = job.take_traversal(&arcs, monitor)?;
    let Some(parts) = parts(&traversal) else {
        (job.arcs, job.traversal) = (Some(arcs), Some(traversal));
        return Ok(Verdict::Declined);
    };
    monitor.tick(job.instance.pass())?;
    solve_apart(job.instance, &arcs, &traversal, &parts, job.solve_part, monitor)?;
    job.solved(monitor)
}

/// Ranges of the traversal's order that hold whole components, if even the largest leaves out a good share.
fn parts(traversal: &Traversal) -> Option<Vec<Range<usize>>> {
    let (nodes, mut parts, mut start) = (traversal.order.len(), Vec::new(), 0);
    for &end in &traversal.component_ends {
        if end - start >= probe::switch(tuning::LEAST_PART, 1) || end == nodes {
            parts.push(start..end);
            start = end;
        }
    }
    (nodes - parts.iter().map(Range::len).max()? > nodes / tuning::REMOVED_SHARE).then_some(parts)
}

fn solve_apart<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    traversal: &Traversal,
    parts: &[Range<usize>],
    solve: Solve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    probe::mark("components apart");
    let nodes = |part: &Range<usize>| traversal.order[part.clone()].iter().map(|&node| node as usize);
    let leaving =
        |part| nodes(part).flat_map(|node| arcs.of(node)).filter(|way| !way.is_backward()).map(|way| way.arc());
    (0..instance.flow.len()).for_each(|arc| instance.set_flow(arc, F::zero()));
    let mut optima: Vec<_> = parts.iter().map(|part| (part, Optimum::default())).collect();
    monitor.each_apart(instance.pass(), &mut optima, &|(part, optimum), monitor| {
        let place = |node: usize| traversal.places[node] - part.start as u32;
        let mut smaller = Part::new(part.len());
        for arc in leaving(*part) {
            let (tail, head) = instance.graph.ends(arc);
            smaller.add_arc(place(tail), place(head), instance.cost[arc], instance.capacity[arc]);
        }
        let surplus = nodes(part).map(|node| instance.surplus[node]).collect();
        smaller.solve(surplus, solve, monitor).map(|found| *optimum = found)
    })?;
    for (part, optimum) in optima {
        leaving(part).zip(optimum.flow).for_each(|(arc, flow)| instance.set_flow(arc, flow));
        nodes(part).zip(optimum.price).for_each(|(node, price)| instance.price[node] = price);
    }
    Ok(())
}
