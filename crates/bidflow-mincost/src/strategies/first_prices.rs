//! Prices to start from. At zero prices every arc of negative cost must be filled, which can send far more through the
//! network than any feasible flow does.
//!
//! Adding p(tail) − p(head) to each cost changes no optimum, but hides the costs that matter. So such a shift is taken out
//! first. Then prices fall until no arc gains that is unlikely to end up full.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, NONE, Verdict, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use super::job::Job;
use crate::state::hubs::Hubs;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::state::prices::Prices;
use crate::tuning;

/// The simplex method takes its prices from its tree, so where it goes first, these wait until it has given way.
pub(crate) fn run_unless_pivots_go_first<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if job.starts_from_hub() { Ok(Verdict::Declined) } else { run(job, monitor) }
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if std::mem::replace(&mut job.is_priced, true) || job.context.warm || !job.instance.has_negative_costs() {
        return Ok(Verdict::Declined);
    }
    let mut is_shifted = false;
    // Listing a dense network's arcs is dear, and a shift that matters would leave many costs of each sign.
    if job.instance.is_sparse() || has_mixed_signs(job.instance) {
        let arcs = job.take_arcs(monitor)?;
        is_shifted = remove_shift(job.instance, &arcs, &job.hubs, monitor)?;
        job.arcs = Some(arcs);
    }
    // Shifted costs may have had no gains at all, or only those of trading with a hub.
    let (graph, hubs) = (job.instance.graph, &job.hubs);
    let is_ordinary = |arc: usize| !hubs.touch(graph.ends(arc));
    let is_settled = is_shifted && lower_prices(job.instance, is_ordinary, tuning::STALL_PASSES, monitor)?;
    if is_settled && hubs.nodes.is_empty() {
        return Ok(Verdict::HandedOn);
    }
    let open = open_arcs(job.instance);
    monitor.tick(job.instance.pass())?;
    let is_lowered = lower_prices(job.instance, |arc| open[arc], tuning::QUICK_PASSES / 2, monitor)?;
    Ok(if is_shifted || is_lowered { Verdict::HandedOn } else { Verdict::Declined })
}

fn has_mixed_signs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let costs = instance.sampled_arcs().map(|arc| instance.cost[arc]);
    let rarer = costs.clone().filter(P::is_negative).count().min(costs.clone().filter(P::is_positive).count());
    rarer * tuning::SMALL_SHARE > costs.count()
}

/// Gives each node, breadth first, the price at which its arcs to earlier nodes cost nothing on average. That undoes any
/// shift. The prices are kept, and true is returned, if they more than halve the usual cost.
fn remove_shift<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    hubs: &Hubs,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Waiting,
        Priced,
    }
    let nodes = instance.price.len();
    let (mut price, mut visits, mut waiting) = (vec![P::zero(); nodes], vec![Visit::New; nodes], VecDeque::new());
    // Hubs come last, so that their fees stay out of the others' prices.
    for root in (0..nodes).filter(|&node| !hubs.contains(node)).chain(hubs.nodes.iter().map(|&hub| hub as usize)) {
        if visits[root] == Visit::New {
            waiting.push_back(root as u32);
        }
        while let Some(node) = waiting.pop_front().map(|node| node as usize) {
            let (mut sum, mut count) = (0.0, 0.0_f64);
            for &way in arcs.of(node) {
                let other = way.other as usize;
                if visits[other] == Visit::Priced {
                    (sum, count) = (sum + (instance.cost_out(way) + price[other]).real(), count + 1.0);
                } else if visits[other] == Visit::New && !hubs.contains(other) {
                    visits[other] = Visit::Waiting;
                    waiting.push_back(way.other);
                }
            }
            (price[node], visits[node]) = (P::from_real((sum / count.max(1.0)).round()), Visit::Priced);
            monitor.tick(tuning::ARC_WORK * arcs.of(node).len())?;
        }
    }
    let before = instance.median_size(hubs, |arc| instance.cost[arc]);
    let earlier = std::mem::replace(&mut instance.price, Prices::unscaled(price));
    let after = instance.median_size(hubs, |arc| instance.reduced(arc));
    if 2.0 * after.real() < before.real() {
        probe::mark("shift removed");
        return Ok(true);
    }
    instance.price = earlier;
    Ok(false)
}

/// Marks the arcs that are unlikely to end up full: those that could carry all the supply, and those at an overdrawn node.
fn open_arcs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Vec<bool> {
    let (supply, overdrawn) = (instance.total_surplus(), overdrawn_nodes(instance));
    let is_open = |arc: usize| {
        let room = (instance.capacity[arc] - instance.flow[arc]).whole();
        overdrawn[instance.graph.ends(arc).0] || (1..=room).contains(&supply)
    };
    (0..instance.flow.len()).map(is_open).collect()
}

/// The Bellman-Ford method: lowers prices until none of the given arcs gains. Returns whether it has changed them. It does
/// not if those arcs form a gainful cycle, or if its budget runs out.
fn lower_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    is_open: impl Fn(usize) -> bool + Sync,
    passes: usize,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let (tails, heads, arcs) = (instance.graph.tails(), instance.graph.heads(), instance.flow.len());
    let is_open = |&arc: &usize| is_open(arc) && instance.flow[arc] < instance.capacity[arc];
    if !(0..arcs).filter(is_open).any(|arc| instance.reduced(arc).is_negative()) {
        return Ok(false);
    }
    let mut price = instance.price.to_vec();
    let entering = monitor.group(price.len(), arcs, |run| run.filter(is_open).map(|arc| (heads[arc], arc as u32)))?;
    let mut waiting: VecDeque<u32> = heads_first(&entering, tails).into();
    let mut is_waiting = vec![true; price.len()];
    // The head of the arc that has last lowered each price. These links close a cycle only along a gainful one.
    let (mut lowered_by, mut scans) = (vec![NONE; price.len()], 0);
    let ending = monitor.within((passes * instance.pass()) as u64, |monitor| {
        while let Some(node) = waiting.pop_front().map(|node| node as usize) {
            is_waiting[node] = false;
            for &arc in entering.of(node) {
                let (tail, level) = (tails[arc as usize] as usize, instance.cost[arc as usize] + price[node]);
                if level < price[tail] {
                    (price[tail], lowered_by[tail]) = (level, node as u32);
                    if !std::mem::replace(&mut is_waiting[tail], true) {
                        waiting.push_back(tail as u32);
                    }
                }
            }
            monitor.tick(tuning::ARC_WORK * (2 * entering.of(node).len() + tuning::NODE_OVERHEAD))?;
            scans += 1;
            if scans % price.len() == 0 && has_cycle(&lowered_by) {
                probe::mark("first prices met a gainful cycle");
                return Ok(Ending::OverBudget);
            } else if !monitor.has_budget() {
                return Ok(Ending::OverBudget);
            }
        }
        Ok(Ending::Finished)
    })?;
    if ending == Ending::Finished {
        probe::mark("first prices");
        instance.price = Prices::unscaled(price);
    }
    Ok(ending == Ending::Finished)
}

/// Whether the links from node to node ever lead back.
fn has_cycle(next: &[u32]) -> bool {
    let mut reached_from = vec![NONE; next.len()];
    (0..next.len() as u32).any(|start| {
        let mut node = start;
        while node != NONE && reached_from[node as usize] == NONE {
            reached_from[node as usize] = start;
            node = next[node as usize];
        }
        node != NONE && reached_from[node as usize] == start
    })
}

/// Whether each node's arcs of negative cost have over twice the room that it could ever use.
fn overdrawn_nodes<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Vec<bool> {
    let (mut available, mut gainful) = (instance.surplus.clone(), vec![F::zero(); instance.price.len()]);
    for arc in 0..instance.flow.len() {
        let ((tail, head), flow) = (instance.graph.ends(arc), instance.flow[arc]);
        let room = instance.capacity[arc] - flow;
        available[head] += room;
        if !flow.is_zero() {
            available[tail] += flow;
        }
        gainful[tail] += std::hint::select_unpredictable(instance.reduced(arc).is_negative(), room, F::zero());
    }
    gainful.iter().zip(available).map(|(gainful, available)| gainful.whole() > 2 * available.whole()).collect()
}

/// The nodes in an order in which each given arc's head comes before its tail, so that one sweep settles the prices.
/// Nodes that can reach a cycle come last, in any order.
fn heads_first(entering: &Adjacency<u32>, tails: &[u32]) -> Vec<u32> {
    let mut leaving = vec![0u32; entering.node_count()];
    entering.items().iter().for_each(|&arc| leaving[tails[arc as usize] as usize] += 1);
    let mut order: Vec<u32> = (0..leaving.len() as u32).filter(|&node| leaving[node as usize] == 0).collect();
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        for tail in entering.of(node as usize).iter().map(|&arc| tails[arc as usize]) {
            leaving[tail as usize] -= 1;
            if leaving[tail as usize] == 0 {
                order.push(tail);
            }
        }
        next += 1;
    }
    order.extend((0..leaving.len() as u32).filter(|&node| leaving[node as usize] > 0));
    order
}
