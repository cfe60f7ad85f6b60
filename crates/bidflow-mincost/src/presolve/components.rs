//! Solves unconnected parts one by one, each in the cache and by the method that suits its size.

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, probe};
use bidflow_maxflow::routing::Amount;

use super::smaller::{Smaller, Solve};
use crate::incidence::Incidence;
use crate::instance::{Halt, Instance};
use crate::numbering::Traversal;
use crate::tuning;

/// Ranges of the traversal's order that hold whole components, if even the largest leaves out a good share.
pub(super) fn parts(traversal: &Traversal) -> Option<Vec<Range<usize>>> {
    let (nodes, mut parts, mut start) = (traversal.order.len(), Vec::new(), 0);
    for &end in &traversal.component_ends {
        if end - start >= tuning::LEAST_PART.get() || end == nodes {
            parts.push(start..end);
            start = end;
        }
    }
    (nodes - parts.iter().map(Range::len).max()? > nodes / tuning::REMOVED_SHARE).then_some(parts)
}

pub(super) fn solve_apart<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    traversal: &Traversal,
    parts: &[Range<usize>],
    solve: Solve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    probe::mark("components apart");
    for part in parts {
        let nodes = traversal.order[part.clone()].iter().map(|&node| node as usize);
        let leaving =
            nodes.clone().flat_map(|node| arcs.of(node)).filter(|way| !way.is_backward()).map(|way| way.arc());
        let place = |node: usize| traversal.places[node] - part.start as u32;
        let mut smaller = Smaller::new(part.len());
        for arc in leaving.clone() {
            let (tail, head) = instance.graph.ends(arc);
            instance.set_flow(arc, F::zero());
            smaller.add_arc(place(tail), place(head), instance.cost[arc], instance.capacity[arc]);
        }
        let optimum = smaller.solve(nodes.clone().map(|node| instance.surplus[node]).collect(), solve, monitor)?;
        leaving.zip(optimum.flow).for_each(|(arc, flow)| instance.set_flow(arc, flow));
        nodes.zip(optimum.price).for_each(|(node, price)| instance.price[node] = price);
    }
    Ok(())
}
