//! Smaller instances whose solutions give the whole one's. Each reduction applies only if it removes a good share, and
//! the smaller instance may be reduced again.

mod chains;
mod components;
mod link;
mod merging;
mod smaller;
mod thinning;
mod windows;

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

pub(crate) use self::merging::distinct_share;
use self::smaller::Solve;
use self::windows::Windows;
use crate::incidence::Incidence;
use crate::instance::{Halt, Instance};
use crate::numbering::{Numbering, Traversal};

pub(crate) enum Outcome {
    /// The flow is optimal, and the prices are exact.
    Solved,
    /// The instance is still to be solved, best with its nodes in this order.
    Unsolved(Numbering),
    /// It is still to be solved, and is long and narrow.
    Long(Windows),
}

/// Applies the first reduction that pays, and has `solve` solve what is left.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: Adjacency<Incidence>,
    solve: Solve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<Outcome, Halt> {
    if let Some(roles) = thinning::roles(instance.price.len(), &arcs) {
        thinning::solve_without_chains(instance, arcs, roles, solve, monitor)?;
        return Ok(Outcome::Solved);
    }
    if let Some(regions) = merging::regions(instance, &arcs, monitor)? {
        merging::solve_merged(instance, arcs, &regions, solve, monitor)?;
        return Ok(if instance.is_balanced() { Outcome::Solved } else { Outcome::Unsolved(Numbering::default()) });
    }
    let traversal = Traversal::new(&arcs, monitor)?;
    if let Some(parts) = components::parts(&traversal) {
        components::solve_apart(instance, &arcs, &traversal, &parts, solve, monitor)?;
        return Ok(Outcome::Solved);
    }
    if let Some(length) = windows::length(instance, &traversal) {
        return Ok(Outcome::Long(Windows { arcs, traversal, length }));
    }
    Ok(Outcome::Unsolved(Numbering::for_locality(instance.graph, traversal)))
}
