//! Shortest paths of any sign in one pass, where the root reaches no cycle.
//!
//! Each node is scanned once, after all that lead to it, in O(m) (Ahuja, Magnanti and Orlin, *Network Flows*, §4.4).

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::out_arcs::OutArcs;
use crate::tuning;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Left,
}

/// Labels all that the labelled nodes reach. Returns false, and changes nothing, if that holds a cycle.
pub(crate) fn search<L: Scalar>(
    labels: &mut Labels<L>,
    out_arcs: &impl OutArcs<L>,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let Some(order) = heads_first(&labels.touched, labels.of.len(), out_arcs) else { return Ok(false) };
    probe::mark("acyclic");
    for &node in order.iter().rev() {
        let own = labels.of[node as usize].distance;
        for out in out_arcs.leaving(node as usize).filter(|out| !out.length.is_unlimited()) {
            labels.improve(out.to, Label { distance: own + out.length, arc: out.arc, from: node });
        }
        monitor.stats.scans += 1;
        monitor.tick(tuning::ARC_WORK * (out_arcs.leaving(node as usize).len() + tuning::NODE_OVERHEAD))?;
    }
    Ok(true)
}

/// The nodes that the roots reach, each after all that it leads to.
fn heads_first<L: Scalar>(roots: &[u32], nodes: usize, out_arcs: &impl OutArcs<L>) -> Option<Vec<u32>> {
    let (mut visits, mut order, mut path) = (vec![Visit::New; nodes], Vec::new(), Vec::new());
    for &root in roots {
        if visits[root as usize] == Visit::New {
            visits[root as usize] = Visit::Open;
            path.push((root, out_arcs.leaving(root as usize)));
        }
        while let Some((node, leaving)) = path.last_mut() {
            match leaving.find(|out| visits[out.to as usize] != Visit::Left && !out.length.is_unlimited()) {
                Some(out) if visits[out.to as usize] == Visit::Open => return None,
                Some(out) => {
                    visits[out.to as usize] = Visit::Open;
                    path.push((out.to, out_arcs.leaving(out.to as usize)));
                }
                None => {
                    visits[*node as usize] = Visit::Left;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Some(order)
}
