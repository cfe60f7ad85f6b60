//! Exact prices for an optimal flow.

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
    let arcs = instance.incidences(monitor)?;
    let mut keys = vec![P::zero(); instance.price.len()];
    let mut search = Search { labels: &mut keys, frontier: &mut MinHeap::default() };
    instance.price.iter().zip(0..).for_each(|(&price, node)| search.set(node, -price));
    search.run(monitor, |search, node, key| {
        for &way in arcs.of(node).iter().filter(|&&way| instance.room_in(way).is_positive()) {
            let length = instance.reduced_in(node, way) + slack;
            debug_assert!(!length.is_negative());
            search.offer(way.other, key + length);
        }
        Scan::Continue(tuning::search_work(arcs.of(node).len()))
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
