//! The tree that the simplex method starts from.

use bidflow_graph::Adjacency;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, NONE};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::exact_prices::{arcs_in, follow};
use crate::instance::Instance;
use crate::tuning;

pub(super) struct Forest {
    /// `(node, arc)`, parents first.
    pub(super) branches: Vec<(u32, u32)>,
    /// The nodes in and around the forest, if they are a small part of the network.
    pub(super) near: Option<Vec<bool>>,
}

/// A forest of shortest paths by reduced cost. Arcs strictly between their bounds must end up in the tree, so they are
/// followed before all others.
///
/// If there are deficits, the paths lead to them, and the forest ends where it has met every surplus. Unbalanced nodes
/// stay on their artificial arcs.
pub(super) fn first_tree<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    arcs: &[u32],
    scale: P,
    monitor: &mut Monitor,
) -> Result<Forest, Stop> {
    let nodes = instance.price.len();
    let entering = arcs_in(instance, arcs.len(), |index| arcs[index] as usize, monitor)?;
    let (mut distance, mut hung) = (vec![P::INFINITY; nodes], vec![false; nodes]);
    let (mut branches, mut heap, mut close) = (Vec::with_capacity(nodes), MinHeap::default(), Vec::new());
    for deficit in (0..nodes).filter(|&node| instance.surplus[node].is_negative()) {
        heap.push(P::zero(), (deficit as u32, NONE));
    }
    let mut unmet = instance.surplus.iter().filter(|surplus| surplus.is_positive()).count();
    // Flow ends at low prices, so most nodes can reach the lowest.
    let lowest = (0..nodes).min_by_key(|&node| instance.price[node]);
    for root in lowest.into_iter().chain(0..nodes) {
        if heap.peek().is_none() {
            close.push((P::zero(), (root as u32, NONE)));
        }
        while let Some((reached, (node, arc))) = close.pop().or_else(|| heap.pop()) {
            if std::mem::replace(&mut hung[node as usize], true) {
                continue;
            } else if arc != NONE {
                branches.push((node, arc));
            }
            monitor.tick(entering.of(node as usize).len() + tuning::NODE_WORK)?;
            for &step in entering.of(node as usize) {
                let (from, reduced) = follow(instance, step, scale);
                let through = (reached + reduced.max(P::zero())).min(P::INFINITY - P::one());
                if hung[from] || instance.surplus[from].is_negative() {
                    continue;
                } else if instance.surplus[from].is_positive() {
                    (hung[from], unmet) = (true, unmet - 1);
                    if unmet == 0 {
                        return Ok(Forest { branches, near: surroundings(instance, &entering, hung) });
                    }
                } else if instance.is_loose(step as usize / 2) || through == reached {
                    close.push((reached, (from as u32, step / 2)));
                } else if through < distance[from] {
                    distance[from] = through;
                    heap.push(through, (from as u32, step / 2));
                }
            }
        }
    }
    Ok(Forest { branches, near: None })
}

/// Widens a set breadth first, to hold the detours that full arcs will call for. `None` if that makes it large.
fn surroundings<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    entering: &Adjacency<u32>,
    mut near: Vec<bool>,
) -> Option<Vec<bool>> {
    let mut members: Vec<usize> = (0..near.len()).filter(|&node| near[node]).collect();
    let wanted = tuning::NEAR_NODES_A_HUNG_NODE.get() * members.len();
    if 2 * wanted > near.len() {
        return None;
    }
    let mut next = 0;
    while next < members.len() && members.len() < wanted {
        for &step in entering.of(members[next]) {
            let (from, _) = follow(instance, step, P::one());
            if !std::mem::replace(&mut near[from], true) {
                members.push(from);
            }
        }
        next += 1;
    }
    Some(near)
}
