//! Exact prices for an optimal flow.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::instance::Instance;
use crate::tuning::NODE_WORK;

/// For each node, the arcs with room into it: an arc's number, doubled, plus one if it is taken backwards.
pub(crate) fn arcs_in<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    count: usize,
    nth_arc: impl Fn(usize) -> usize,
    monitor: &mut Monitor,
) -> Result<Adjacency<u32>, Stop> {
    let entering = |arc: usize| {
        let ((tail, head), flow) = (instance.graph.ends(arc), instance.flow[arc]);
        let forward = (flow < instance.capacity[arc]).then_some((head as u32, 2 * arc as u32));
        forward.into_iter().chain(flow.is_positive().then_some((tail as u32, 2 * arc as u32 + 1)))
    };
    monitor.group(instance.price.len(), count, |run| run.map(&nth_arc).flat_map(entering))
}

/// The node that such an arc comes from, and its reduced cost.
#[inline]
pub(crate) fn follow<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, step: u32, scale: P) -> (usize, P) {
    let ((tail, head), reduced) = (instance.graph.ends(step as usize / 2), instance.reduced(step as usize / 2, scale));
    if step & 1 == 0 { (tail, reduced) } else { (head, -reduced) }
}

/// Sets each price to the least cost of a path with room from its node, the empty path included. These are the smallest
/// prices that prove the flow, so no unused cost shows in them.
///
/// The present prices are exact if `scale` is 1, and otherwise satisfy ε-CS for the scaled costs and ε = 1. Adding 1 to
/// every scaled cost then makes Dijkstra's method valid, and adds less than `scale` to a path.
pub(crate) fn settle_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    scale: P,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let slack = if scale.is_one() { P::zero() } else { P::one() };
    let entering = arcs_in(instance, instance.flow.len(), |arc| arc, monitor)?;
    let mut keys: Vec<P> = instance.price.iter().map(|&price| -price).collect();
    let mut heap = MinHeap::default();
    (0..).zip(&keys).for_each(|(node, &key)| heap.push(key, node));
    while let Some((key, node)) = heap.pop() {
        if key == keys[node as usize] {
            monitor.tick(entering.of(node as usize).len() + NODE_WORK)?;
            for &step in entering.of(node as usize) {
                let (from, reduced) = follow(instance, step, scale);
                debug_assert!(reduced + slack >= P::zero());
                if key + reduced + slack < keys[from] {
                    keys[from] = key + reduced + slack;
                    heap.push(keys[from], from as u32);
                }
            }
        }
    }
    for (price, key) in instance.price.iter_mut().zip(keys) {
        *price = P::from_whole((*price + key).whole().div_euclid(scale.whole()));
    }
    Ok(())
}
