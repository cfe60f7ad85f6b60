//! Removes leaves and chains, along which every method would move flow one arc at a time.
//!
//! A chain to a leaf has its flow forced. Any other becomes parallel arcs, one for each piece of its convex cost. That
//! makes new leaves and chains, so that trees and series-parallel parts go in a logarithmic number of rounds.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, NONE, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::chain_curves::{Chains, Role};
use super::job::Job;
use super::part::{Part, Solve};
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

/// A chain's cheapest load, and how many of the smaller instance's arcs lower it and raise it.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Outlet {
    load: i128,
    lowering: u32,
    raising: u32,
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !job.wants_reductions(monitor) {
        return Ok(Verdict::Declined);
    }
    let arcs = job.take_arcs(monitor)?;
    let roles: Vec<Role> = (0..arcs.node_count()).map(|node| role(arcs.of(node))).collect();
    monitor.tick(tuning::ARC_WORK * roles.len())?;
    if roles.iter().filter(|&&role| role == Role::Thin).count() <= roles.len() / tuning::REMOVED_SHARE {
        job.arcs = Some(arcs);
        return Ok(Verdict::Declined);
    }
    monitor.tick(2 * job.instance.pass())?; // One pass makes the copy, and one reads it back.
    solve_without_chains(job.instance, arcs, roles, job.solve_part, monitor)?;
    job.solved(monitor)
}

fn solve_without_chains<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: Adjacency<Incidence>,
    mut roles: Vec<Role>,
    solve: Solve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    probe::mark("chains removed");
    let mut chains = find_chains(instance, &arcs, &mut roles);
    drop(arcs);
    let kept = || (0..roles.len()).filter(|&node| roles[node] == Role::Kept);
    let mut places = vec![NONE; roles.len()];
    kept().zip(0..).for_each(|(node, place)| places[node] = place);
    let mut smaller = Part::new(kept().count());
    let shared = share_arcs(instance, &places, &mut smaller);
    let outlets = replace_chains(instance, &mut chains, &places, &mut smaller)?;
    drop(places);
    let optimum = smaller.solve(kept().map(|node| instance.surplus[node]).collect(), solve, monitor)?;

    let mut flows = optimum.flow.into_iter();
    shared.iter().zip(&mut flows).for_each(|(&arc, flow)| instance.set_flow(arc as usize, flow));
    kept().zip(optimum.price).for_each(|(node, price)| instance.price[node] = price);
    for (chain, outlet) in chains.all.iter().zip(outlets) {
        let mut total = |count: u32| flows.by_ref().take(count as usize).map(|flow| flow.whole()).sum::<i128>();
        let (lowered, raised) = (total(outlet.lowering), total(outlet.raising));
        chains.fill(instance, chain, outlet.load - lowered + raised);
        chains.price(instance, chain);
    }
    Ok(())
}

fn role(ways: &[Incidence]) -> Role {
    let Some(first) = ways.first() else { return Role::Kept };
    let mut others = ways.iter().filter(|way| way.other != first.other);
    let second = others.next();
    if second.is_none_or(|second| others.all(|way| way.other == second.other)) { Role::Thin } else { Role::Kept }
}

fn find_chains<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    roles: &mut [Role],
) -> Chains {
    let mut chains = Chains::default();
    // Thin nodes that no kept one leads to form paths and rings. Each keeps one of its nodes.
    for from in [Role::Kept, Role::Thin] {
        for node in 0..roles.len() {
            if roles[node] == from {
                roles[node] = Role::Kept;
                for way in arcs.of(node) {
                    if roles[way.other as usize] == Role::Thin {
                        chains.walk(instance, arcs, [node as u32, way.other], roles);
                    }
                }
            }
        }
    }
    chains.trim();
    chains
}

/// Empties the arcs between kept nodes, gives them to the smaller instance, and lists them.
fn share_arcs<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    places: &[u32],
    smaller: &mut Part<F, P>,
) -> Vec<u32> {
    let mut shared = Vec::new();
    for arc in 0..instance.flow.len() {
        let (tail, head) = instance.graph.ends(arc);
        if places[tail] != NONE && places[head] != NONE && !instance.capacity[arc].is_zero() {
            instance.set_flow(arc, F::zero());
            smaller.add_arc(places[tail], places[head], instance.cost[arc], instance.capacity[arc]);
            shared.push(arc as u32);
        }
    }
    shared.shrink_to_fit();
    shared
}

/// Gives each chain its cheapest load, and the smaller instance the arcs that depart from it.
fn replace_chains<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    chains: &mut Chains,
    places: &[u32],
    smaller: &mut Part<F, P>,
) -> Result<Vec<Outlet>, Halt> {
    let (mut outlets, mut pieces) = (Vec::with_capacity(chains.all.len()), Vec::new());
    for index in 0..chains.all.len() {
        let least = chains.cost_curve(instance, index, &mut pieces)?;
        let (gains, losses) = pieces.split_at(pieces.partition_point(|piece| piece.slope < 0));
        let mut outlet =
            Outlet { load: least + gains.iter().map(|piece| piece.width).sum::<i128>(), lowering: 0, raising: 0 };
        let chain = &chains.all[index];
        chains.fill(instance, chain, outlet.load);
        if let Some(end) = chain.end.filter(|&end| end != chain.start) {
            let (start, end) = (places[chain.start as usize], places[end as usize]);
            for piece in &pieces {
                let (tail, head) = if piece.slope < 0 { (end, start) } else { (start, end) };
                smaller.add_arc(tail, head, P::from_whole(piece.slope.abs()), F::from_whole(piece.width));
            }
            (outlet.lowering, outlet.raising) = (gains.len() as u32, losses.len() as u32);
        }
        outlets.push(outlet);
    }
    Ok(outlets)
}
