//! Prices to start from. At zero prices every arc of negative cost must be filled, which can send far more through the
//! network than any feasible flow does.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::state::instance::{Halt, Instance};
use crate::state::prices::Prices;
use crate::tuning;

/// Sets prices at which no arc gains that is unlikely to end up full: one that could carry all the supply, or one of
/// many at a node that cannot fill them. Prices stay at zero if such arcs form gainful cycles.
pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    let instance = &mut *job.instance;
    if job.context.warm || !instance.has_negative_costs() {
        return Ok(Verdict::Declined);
    }
    monitor.tick(instance.pass())?;
    let (supply, overdrawn) = (instance.total_surplus(), overdrawn_nodes(instance));
    let stays_open = |&arc: &usize| {
        let room = (instance.capacity[arc] - instance.flow[arc]).whole();
        room > 0 && (overdrawn[instance.graph.ends(arc).0] || (1..=room).contains(&supply))
    };
    let open = (0..instance.flow.len()).filter(stays_open);
    if open.clone().any(|arc| instance.cost[arc].is_negative()) {
        let leaving = Adjacency::new(overdrawn.len(), open.map(|arc| (instance.graph.tails()[arc], arc as u32)));
        if let Some(prices) = least_path_costs(instance, &leaving) {
            probe::mark("first prices");
            instance.price = Prices::unscaled(prices);
            return Ok(Verdict::HandedOn);
        }
    }
    Ok(Verdict::Declined)
}

/// Whether each node's arcs of negative cost have far more room than it could ever send.
fn overdrawn_nodes<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Vec<bool> {
    let (mut available, mut gainful) = (instance.surplus.clone(), vec![F::zero(); instance.price.len()]);
    for arc in 0..instance.flow.len() {
        let ((tail, head), flow) = (instance.graph.ends(arc), instance.flow[arc]);
        let room = instance.capacity[arc] - flow;
        available[head] += room;
        if !flow.is_zero() {
            available[tail] += flow;
        }
        gainful[tail] += std::hint::select_unpredictable(instance.cost[arc].is_negative(), room, F::zero());
    }
    gainful
        .iter()
        .zip(available)
        .map(|(gainful, available)| gainful.whole() > tuning::OVERDRAWN * available.whole())
        .collect()
}

/// The least cost of a path from each node, the empty one included, if a few sweeps settle it. One does without cycles.
fn least_path_costs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, leaving: &Adjacency<u32>) -> Option<Vec<P>> {
    let heads = instance.graph.heads();
    let (order, acyclic) = heads_first(leaving, heads, instance.price.len());
    let mut prices = vec![P::zero(); order.len()];
    for _ in 0..tuning::PRICE_SWEEPS {
        let mut changed = false;
        for node in order.iter().map(|&node| node as usize) {
            let levels =
                leaving.of(node).iter().map(|&arc| instance.cost[arc as usize] + prices[heads[arc as usize] as usize]);
            let least = levels.fold(prices[node], P::min);
            changed |= least < prices[node];
            prices[node] = least;
        }
        if acyclic || !changed {
            return Some(prices);
        }
    }
    None
}

/// The nodes in the order in which a depth-first search leaves them, and whether it met no cycle.
fn heads_first(leaving: &Adjacency<u32>, heads: &[u32], nodes: usize) -> (Vec<u32>, bool) {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Left,
    }
    let (mut visits, mut order, mut path, mut acyclic) =
        (vec![Visit::New; nodes], Vec::with_capacity(nodes), Vec::new(), true);
    // Arcs often lead to later nodes, and the paths are then short.
    for root in (0..nodes).rev() {
        if visits[root] == Visit::New {
            visits[root] = Visit::Open;
            path.push((root, leaving.of(root).iter()));
        }
        while let Some((node, arcs)) = path.last_mut() {
            let Some(head) = arcs.map(|&arc| heads[arc as usize] as usize).find(|&head| visits[head] != Visit::Left)
            else {
                visits[*node] = Visit::Left;
                order.push(*node as u32);
                path.pop();
                continue;
            };
            if visits[head] == Visit::Open {
                acyclic = false;
            } else {
                visits[head] = Visit::Open;
                path.push((head, leaving.of(head).iter()));
            }
        }
    }
    (order, acyclic)
}
