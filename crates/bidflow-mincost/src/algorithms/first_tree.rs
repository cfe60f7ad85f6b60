//! The tree that the simplex method starts from.

use bidflow_graph::Adjacency;
use bidflow_internal::search::{Frontier, Label, Scan, Search, TiesFirst};
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, NONE};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use super::exact_prices::{arcs_in, follow};
use crate::state::instance::Instance;
use crate::tuning;

pub(super) struct Forest {
    /// `(node, arc)`, parents first.
    pub(super) branches: Vec<(u32, u32)>,
    /// The nodes in and around the forest, if they are a small part of the network.
    pub(super) near: Option<Vec<bool>>,
}

#[derive(Clone, Copy)]
struct Branch<P> {
    distance: P,
    arc: u32,
}

impl<P: Integer> Label for Branch<P> {
    type Distance = P;

    #[inline(always)]
    fn distance(&self) -> P {
        self.distance
    }
}

/// A forest of shortest paths by reduced cost. Arcs strictly between their bounds must end up in the tree, so they are
/// followed before all others.
///
/// If there are deficits, the paths lead to them, and the forest ends where it has met every surplus. Unbalanced nodes
/// stay on their artificial arcs.
pub(super) fn first_tree<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    arcs: &[u32],
    monitor: &mut Monitor,
) -> Result<Forest, Stop> {
    let nodes = instance.price.len();
    let entering = arcs_in(instance, arcs.len(), |index| arcs[index] as usize, monitor)?;
    let (mut labels, mut hung) = (vec![Branch { distance: P::INFINITY, arc: NONE }; nodes], vec![false; nodes]);
    let mut search = Search { labels: &mut labels, frontier: &mut TiesFirst::default() };
    let (mut branches, start) = (Vec::with_capacity(nodes), Branch { distance: P::zero(), arc: NONE });
    (0..nodes)
        .filter(|&node| instance.surplus[node].is_negative())
        .for_each(|deficit| search.set(deficit as u32, start));
    let mut unmet = instance.surplus.iter().filter(|surplus| surplus.is_positive()).count();
    // Flow ends at low prices, so most nodes can reach the lowest.
    let lowest = (0..nodes).min_by_key(|&node| instance.price[node]).filter(|_| unmet == 0);
    let mut roots = lowest.into_iter().chain(0..nodes);
    loop {
        let has_met_all = search.run(monitor, |search, node, reached| {
            if std::mem::replace(&mut hung[node], true) {
                return Scan::Continue(0);
            } else if search.labels[node].arc != NONE {
                branches.push((node as u32, search.labels[node].arc));
            }
            for &step in entering.of(node) {
                let ((from, reduced), arc) = (follow(instance, step), step / 2);
                if hung[from] || instance.surplus[from].is_negative() {
                    continue;
                } else if instance.surplus[from].is_positive() {
                    (hung[from], unmet) = (true, unmet - 1);
                    if unmet == 0 {
                        return Scan::Break(());
                    }
                } else if instance.is_loose(arc as usize) || !reduced.is_positive() {
                    search.labels[from] = Branch { distance: reached, arc };
                    search.frontier.push_next(from as u32);
                } else {
                    search
                        .offer(from as u32, Branch { distance: (reached + reduced).min(P::INFINITY - P::one()), arc });
                }
            }
            Scan::Continue(tuning::search_work(entering.of(node).len()))
        });
        if has_met_all?.is_some() {
            return Ok(Forest { branches, near: surroundings(instance, &entering, hung) });
        }
        let Some(root) = roots.find(|&root| !hung[root]) else { return Ok(Forest { branches, near: None }) };
        search.frontier.clear();
        search.set(root as u32, start);
    }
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
            let (from, _) = follow(instance, step);
            if !std::mem::replace(&mut near[from], true) {
                members.push(from);
            }
        }
        next += 1;
    }
    Some(near)
}
