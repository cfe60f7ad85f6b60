//! The network simplex method on the arcs that look promising, with the rest priced in rounds.

use bidflow_maxflow::routing::Amount;
use bidflow_price::heap::MinHeap;
use bidflow_price::simplex::{Arc, Simplex};
use bidflow_price::width::Integer;
use bidflow_price::{Monitor, NONE};

use crate::exact::{follow, ways_in};
use crate::instance::{Halt, Instance, rests};

/// Arcs are mixed in runs of this many, which keeps the mixing from missing the cache at every arc.
const MIXED_RUN: usize = 16;

fn arc_of<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arc: usize) -> Arc<F, P> {
    let (tail, head) = instance.graph.ends(arc);
    Arc {
        id: arc as u32,
        tail: tail as u32,
        head: head as u32,
        cost: instance.cost[arc],
        flow: instance.flow[arc],
        room: instance.capacity[arc],
    }
}

/// Makes the flow optimal and the prices exact. The present prices are for costs multiplied by `scale`; if the flow is
/// feasible, they and the flow give the first tree. Returns false, with nothing changed, if `budget` is not enough.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    scale: P,
    warm: bool,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<bool, Halt> {
    let (nodes, arcs, feasible) = (instance.price.len(), instance.flow.len(), instance.is_balanced());
    let wanted = nodes * if warm { 2 } else { 4 };
    let width = if wanted >= arcs { P::INFINITY } else { instance.reduced_quantile(wanted, scale) };
    let promising = |reduced: P, flow: F, capacity: F| {
        let loose = flow.is_positive() & (flow < capacity);
        !capacity.is_zero() & ((reduced.abs() <= width) | (feasible & !rests(reduced, flow, capacity)) | loose)
    };
    let mut chosen = Vec::new();
    instance.select(&instance.price, scale, promising, |arc| chosen.push(arc));
    let big = (instance.range + P::one()) * P::from_whole(nodes as i128 + 1);
    let mut simplex = Simplex::new(&instance.surplus, big, chosen.len());
    simplex.block_factor = if feasible { 0.6 } else { 2.0 };
    let mut taken = vec![false; arcs];
    if feasible {
        let branches = first_tree(instance, &chosen, scale);
        branches.iter().for_each(|&(_, arc)| taken[arc as usize] = true);
        let lowest = instance.price.iter().copied().min().unwrap_or_default();
        simplex.plant(
            |node| ((instance.price[node] - lowest) / scale).min(big),
            branches.into_iter().map(|(node, arc)| (node, arc_of(instance, arc as usize))),
        );
    }
    let mut prices = Vec::new();
    loop {
        // Neighbouring arcs compete for the same pivots, so a block should have arcs from all over.
        let stride = (chosen.len() / MIXED_RUN).isqrt().max(1);
        for arc in (0..stride)
            .flat_map(|first| chosen.chunks(MIXED_RUN).skip(first).step_by(stride))
            .flatten()
            .map(|&arc| arc as usize)
        {
            if !std::mem::replace(&mut taken[arc], true) {
                simplex.add_loose(arc_of(instance, arc));
                monitor.tick(16)?;
            }
        }

        if !simplex.run(budget, monitor)? {
            return Ok(false);
        }
        prices.clear();
        prices.extend(simplex.prices());
        violated(instance, &prices, &taken, &mut chosen);
        monitor.tick(arcs)?;
        if chosen.is_empty() {
            break;
        }
    }
    monitor.end_phase(0.0);
    if !simplex.is_feasible() {
        return Err(Halt::Stuck);
    }
    instance.flow.iter_mut().zip(taken).filter(|(_, taken)| *taken).for_each(|(flow, _)| *flow = F::zero());
    simplex.flows().for_each(|(arc, flow)| instance.flow[arc as usize] = flow);
    instance.surplus.fill(F::zero());
    instance.price = prices;
    Ok(true)
}

/// Lists arcs that the simplex method lacks and the prices call for: if there are many, each node's worst.
fn violated<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, prices: &[P], taken: &[bool], found: &mut Vec<u32>) {
    let gain = |arc: usize| {
        let (tail, head) = instance.graph.ends(arc);
        let reduced = instance.cost[arc] + prices[head] - prices[tail];
        if instance.flow[arc].is_zero() { -reduced } else { reduced }
    };
    found.clear();
    let wrong = |reduced, flow, capacity| !rests(reduced, flow, capacity);
    instance.select(prices, P::one(), wrong, |arc| found.extend((!taken[arc as usize]).then_some(arc)));
    if found.len() > 2 * prices.len() {
        let mut worst = vec![[P::zero(); 2]; prices.len()];
        for &arc in found.iter() {
            let ((tail, head), gain) = (instance.graph.ends(arc as usize), gain(arc as usize));
            (worst[tail][0], worst[head][1]) = (worst[tail][0].max(gain), worst[head][1].max(gain));
        }
        found.retain(|&arc| {
            let ((tail, head), gain) = (instance.graph.ends(arc as usize), gain(arc as usize));
            gain == worst[tail][0] || gain == worst[head][1]
        });
    }
}

/// `(node, arc)` for a forest of shortest paths by reduced cost, parents first. Arcs strictly between their bounds must
/// end up in the tree, so they are followed before all others.
fn first_tree<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arcs: &[u32], scale: P) -> Vec<(u32, u32)> {
    let nodes = instance.price.len();
    let ways = ways_in(instance, arcs.iter().map(|&arc| arc as usize));
    let (mut distance, mut hung) = (vec![P::INFINITY; nodes], vec![false; nodes]);
    let (mut branches, mut heap, mut close) = (Vec::with_capacity(nodes), MinHeap::default(), Vec::new());
    // Flow ends at low prices, so most nodes can reach the lowest.
    let lowest = (0..nodes).min_by_key(|&node| instance.price[node]);
    for root in lowest.into_iter().chain(0..nodes) {
        close.push((P::zero(), (root as u32, NONE)));
        while let Some((reached, (node, arc))) = close.pop().or_else(|| heap.pop()) {
            if std::mem::replace(&mut hung[node as usize], true) {
                continue;
            } else if arc != NONE {
                branches.push((node, arc));
            }
            for &way in ways.of(node as usize) {
                let (from, reduced) = follow(instance, way, scale);
                let through = (reached + reduced.max(P::zero())).min(P::INFINITY - P::one());
                if hung[from] {
                    continue;
                } else if instance.is_loose(way as usize / 2) || through == reached {
                    close.push((reached, (from as u32, way / 2)));
                } else if through < distance[from] {
                    distance[from] = through;
                    heap.push(through, (from as u32, way / 2));
                }
            }
        }
    }
    branches
}
