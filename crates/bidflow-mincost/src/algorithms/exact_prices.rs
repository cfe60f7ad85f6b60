//! Exact prices for an optimal flow.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::search::{Scan, Search};

use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::state::context::{Context, CostKind};
use crate::state::instance::Instance;
use crate::state::prices::Prices;
use crate::tuning;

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
pub(crate) fn follow<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, step: u32) -> (usize, P) {
    let ((tail, head), reduced) = (instance.graph.ends(step as usize / 2), instance.reduced(step as usize / 2));
    if step & 1 == 0 { (tail, reduced) } else { (head, -reduced) }
}

/// Sets each price to the least cost of a path with room from its node, the empty path included. These are the smallest
/// prices that prove the flow, so no unused cost shows in them.
///
/// The present prices are exact if they are unscaled, and otherwise satisfy ε-CS for ε = 1. Adding 1 to every scaled cost
/// then makes Dijkstra's method valid, and adds less than the scale to a path.
pub(crate) fn settle_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let scale = instance.price.scale();
    let slack = if scale.is_one() { P::zero() } else { P::one() };
    let entering = arcs_in(instance, instance.flow.len(), |arc| arc, monitor)?;
    let mut keys = vec![P::zero(); instance.price.len()];
    let mut search = Search { labels: &mut keys, frontier: &mut MinHeap::default() };
    instance.price.iter().zip(0..).for_each(|(&price, node)| search.set(node, -price));
    search.run(monitor, |search, node, key| {
        for &step in entering.of(node) {
            let (from, reduced) = follow(instance, step);
            debug_assert!(reduced + slack >= P::zero());
            search.offer(from as u32, key + reduced + slack);
        }
        Scan::Continue(tuning::search_work(entering.of(node).len()))
    })?;
    let exact = |(&price, key): (&P, P)| P::from_whole((price + key).whole().div_euclid(scale.whole()));
    instance.price = Prices::unscaled(instance.price.iter().zip(keys).map(exact).collect());
    Ok(())
}

/// Makes exact prices as small as they can be, if they will be rounded.
pub(crate) fn shrink_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    if context.costs == CostKind::Whole { Ok(()) } else { settle_prices(instance, monitor) }
}
