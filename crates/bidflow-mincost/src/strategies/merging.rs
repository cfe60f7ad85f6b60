//! Merges each *region*, whose nodes exchange any amount for free, into one node, and *twins*, parallel arcs of one
//! cost, into one arc. Both only multiply the ties that the methods have to break.

use bidflow_graph::Adjacency;
use bidflow_internal::width::{Integer, fits};
use bidflow_internal::{Monitor, NONE, Verdict, probe, sample};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use super::part::{Part, Solve};
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

/// A spanning tree of each region. A node that joins none is a region of its own.
struct Regions {
    count: usize,
    of: Vec<u32>,
    /// Region by region, each node after its parent.
    members: Vec<Member>,
}

struct Member {
    node: u32,
    /// The free arcs to its parent and from it.
    ties: Option<[u32; 2]>,
}

/// Hands on if flow that circulates has overloaded a region's tree, and so has left a surplus.
pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !job.wants_reductions(monitor) {
        return Ok(Verdict::Declined);
    }
    let arcs = job.take_arcs(monitor)?;
    let Some(regions) = regions(job.instance, &arcs, monitor)? else {
        job.arcs = Some(arcs);
        return Ok(Verdict::Declined);
    };
    solve_merged(job.instance, arcs, &regions, job.solve_part, monitor)?;
    if job.instance.is_balanced() { job.solved(monitor) } else { Ok(Verdict::HandedOn) }
}

/// The regions, if merging removes enough nodes or arcs.
fn regions<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    monitor: &mut Monitor,
) -> Result<Option<Regions>, Halt> {
    let (nodes, regions) = (instance.price.len(), Regions::find(instance, arcs));
    if nodes - regions.count <= nodes / tuning::REMOVED_SHARE && !has_many_twins(instance, arcs, monitor)? {
        return Ok(None);
    }
    let mut bounds = vec![0.0; regions.count];
    for (node, &region) in regions.of.iter().enumerate() {
        let crossing = arcs.of(node).iter().filter(|way| regions.of[way.other as usize] != region);
        bounds[region as usize] +=
            instance.surplus[node].real().abs() + crossing.map(|way| instance.capacity[way.arc()].real()).sum::<f64>();
    }
    match bounds.into_iter().fold(0.0, f64::max) {
        bound if fits::<F>(bound) => Ok(Some(regions)),
        // Only the narrowest amounts are sure to be tried again in a wider type.
        bound if size_of::<F>() < size_of::<i64>() && fits::<i64>(bound) => Err(Halt::TooNarrow),
        _ => Ok(None),
    }
}

/// Whether a good share of the arcs, at a sample of the nodes, cost as much as the last one between the same ends.
fn has_many_twins<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    monitor: &mut Monitor,
) -> Result<bool, Halt> {
    let nodes = instance.price.len();
    let (mut last_arc_to, mut seen, mut twins) = (vec![(NONE, 0); nodes], 0, 0);
    // A node may be sampled twice. Its arcs must not count as their own twins, or merging would never end.
    for (node, visit) in sample::positions(nodes.min(tuning::SAMPLE), nodes).zip(0..) {
        monitor.tick(tuning::ARC_WORK * arcs.of(node).len())?;
        for way in arcs.of(node).iter().filter(|way| !way.is_backward()) {
            let (when, last) = std::mem::replace(&mut last_arc_to[way.other as usize], (visit, way.arc() as u32));
            twins += usize::from(when == visit && instance.cost[last as usize] == instance.cost[way.arc()]);
            seen += 1;
        }
    }
    Ok(twins > seen / tuning::REMOVED_SHARE)
}

impl Regions {
    fn find<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arcs: &Adjacency<Incidence>) -> Self {
        let nodes = instance.price.len();
        let free = free_arcs(instance);
        let mut regions = Self { count: 0, of: vec![NONE; nodes], members: Vec::with_capacity(nodes) };
        // A free arc from each node to the one in hand, with that node.
        let mut towards = vec![(NONE, 0); nodes];
        for root in 0..nodes {
            if regions.of[root] != NONE {
                continue;
            }
            let mut next = regions.members.len();
            regions.of[root] = regions.count as u32;
            regions.members.push(Member { node: root as u32, ties: None });
            while let Some(&Member { node, .. }) = regions.members.get(next).filter(|_| !free.is_empty()) {
                let ways = arcs.of(node as usize).iter().filter(|way| free[way.arc()]);
                for way in ways.clone().filter(|way| way.is_backward()) {
                    towards[way.other as usize] = (node, way.arc() as u32);
                }
                for way in ways.filter(|way| !way.is_backward()) {
                    let (parent, up) = towards[way.other as usize];
                    if parent == node && regions.of[way.other as usize] == NONE {
                        regions.of[way.other as usize] = regions.count as u32;
                        regions.members.push(Member { node: way.other, ties: Some([up, way.arc() as u32]) });
                    }
                }
                next += 1;
            }
            regions.count += 1;
        }
        regions
    }
}

/// Whether each arc costs nothing and could carry all the supply. Empty if none does.
fn free_arcs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Vec<bool> {
    if !instance.cost.iter().any(P::is_zero) {
        return Vec::new();
    }
    let supply: i128 = instance.supplies().into_iter().map(|supply| supply.max(0)).sum();
    let arcs = instance.cost.iter().zip(&instance.capacity);
    let free: Vec<bool> =
        arcs.map(|(cost, capacity)| cost.is_zero() && supply > 0 && capacity.whole() >= supply).collect();
    if free.contains(&true) { free } else { Vec::new() }
}

/// Leaves exact prices.
fn solve_merged<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: Adjacency<Incidence>,
    regions: &Regions,
    solve: Solve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    probe::mark(if regions.count < regions.of.len() { "regions merged" } else { "twins merged" });
    let mut smaller = Part::new(regions.count);
    let mut merged_into = vec![NONE; instance.flow.len()];
    let mut last_arc_to = vec![(NONE, 0); regions.count];
    for &Member { node, .. } in &regions.members {
        monitor.tick(tuning::ARC_WORK * arcs.of(node as usize).len())?;
        let tail = regions.of[node as usize];
        for way in arcs.of(node as usize).iter().filter(|way| !way.is_backward()) {
            let (arc, head) = (way.arc(), regions.of[way.other as usize]);
            let (cost, capacity) = (instance.cost[arc], instance.capacity[arc]);
            instance.set_flow(arc, if tail == head && cost.is_negative() { capacity } else { F::zero() });
            if tail == head {
                continue;
            }
            let last = &mut last_arc_to[head as usize];
            if last.0 == tail && smaller.cost[last.1] == cost {
                smaller.capacity[last.1] += capacity;
            } else {
                *last = (tail, smaller.cost.len());
                smaller.add_arc(tail, head, cost, capacity);
            }
            merged_into[arc] = last.1 as u32;
        }
    }
    drop(arcs);
    let mut surplus = vec![0; regions.count];
    regions.of.iter().zip(&instance.surplus).for_each(|(&region, own)| surplus[region as usize] += own.whole());
    let mut optimum = smaller.solve(surplus.into_iter().map(F::from_whole).collect(), solve, monitor)?;

    for (arc, merged) in merged_into.into_iter().enumerate().filter(|&(_, merged)| merged != NONE) {
        let share = optimum.flow[merged as usize].min(instance.capacity[arc]);
        optimum.flow[merged as usize] -= share;
        instance.set_flow(arc, share);
    }
    for &Member { node, ties } in regions.members.iter().rev() {
        instance.price[node as usize] = optimum.price[regions.of[node as usize] as usize];
        if let Some([up, down]) = ties {
            let surplus = instance.surplus[node as usize];
            let arc = if surplus.is_positive() { up } else { down } as usize;
            instance.set_flow(arc, surplus.abs().min(instance.capacity[arc]));
        }
    }
    Ok(())
}
