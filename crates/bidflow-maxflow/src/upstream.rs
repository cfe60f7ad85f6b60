//! The inner nodes from which a deficit can be reached, where those are few.
//!
//! No other inner node carries flow or lies on the sink's side of the cut, so its arcs need not be sorted into the
//! residual graph. They are found by sweeps over the arcs as given, each of which costs a small part of that sorting.

use bidflow_graph::Digraph;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use crate::problem::Role;
use crate::tuning::{FAIR_SHARE, VECTOR_ENTRIES};

/// Marks them, given the nodes with a deficit. `None` once they seem to be many: when over a fair share of the nodes or
/// arcs leads to them, or a sweep has added over half as many as the one before. So the sweeps are O(log n).
pub(crate) fn few_upstream(
    graph: &Digraph,
    roles: &[Role],
    mut marked: Vec<bool>,
    monitor: &mut Monitor,
) -> Result<Option<Vec<bool>>, Stop> {
    let mut count = marked.iter().filter(|&&has_deficit| has_deficit).count();
    let (mut added, mut most_added) = (count, usize::MAX);
    while added > 0 {
        if count > marked.len() / FAIR_SHARE {
            return Ok(None);
        }
        let Some(more) = sweep(graph, roles, &mut marked, most_added) else { return Ok(None) };
        monitor.tick(graph.arc_count() / VECTOR_ENTRIES)?;
        (count, added, most_added) = (count + more, more, more / 2);
    }
    probe::mark("few nodes upstream");
    Ok(Some(marked))
}

/// Marks the tail of each arc to a marked node, and returns how many are new, unless it has met too many.
fn sweep(graph: &Digraph, roles: &[Role], marked: &mut [bool], most_added: usize) -> Option<usize> {
    let (mut added, mut arcs, most_arcs) = (0, 0, graph.arc_count() / FAIR_SHARE);
    for (&head, tail) in graph.heads().iter().zip(graph.tails()) {
        if marked[head as usize] {
            let tail = *tail as usize;
            let is_new = !marked[tail] & (roles[tail] == Role::Inner);
            marked[tail] |= is_new;
            (added, arcs) = (added + usize::from(is_new), arcs + 1);
            if added > most_added || arcs > most_arcs {
                return None;
            }
        }
    }
    Some(added)
}
