//! The feasibility search of the other flow solvers.

use bidflow_graph::Digraph;
use bidflow_price::{Monitor, Stop};

pub use crate::residual::Amount;
use crate::residual::Residual;
use crate::{Candidates, Selection, auction};

/// What is left when as much surplus as possible has been routed to the deficits.
pub struct Leftover<F> {
    /// Each node's remaining surplus; negative for a deficit.
    pub surplus: Vec<F>,
    /// Whether each node can still reach a deficit. The arcs from the others to these are full, and those back empty.
    pub reaches_deficit: Vec<bool>,
}

/// Routes `surplus`, which is what remains under the flows given. `arc` gives an arc's flow and capacity.
/// `None` if a node's surplus and capacities add up to more than `F` holds.
pub fn route<F: Amount>(
    graph: &Digraph,
    arc: impl Fn(usize) -> (F, F),
    surplus: &[F],
    monitor: &mut Monitor,
) -> Result<Option<Leftover<F>>, Stop> {
    let Some(mut residual) = Residual::new(graph, |_| true, |index| arc(index).1, surplus.to_vec()) else {
        return Ok(None);
    };
    (0..graph.arc_count()).for_each(|index| residual.preload_arc(index, arc(index).0));
    auction::route(&mut residual, Candidates::Strict, Selection::HighestPrice, monitor)?;
    Ok(Some(Leftover { reaches_deficit: residual.reaching_deficits(), surplus: residual.surplus }))
}
