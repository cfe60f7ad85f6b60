//! An auction's first prices, from those that a user has chosen.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::{Place, Stop};

use super::dijkstra::Labels;
use crate::lengths::{BACK, Lengths};
use crate::targets::Targets;

/// The highest prices that satisfy complementary slackness, and are at most the negatives of the `given` distances.
pub(crate) fn valid<T: Number, L: Scalar>(
    lengths: &mut Lengths<L>,
    graph: &WeightedGraph<T>,
    given: &[f64],
    monitor: &mut Monitor,
) -> Result<Vec<L>, Stop> {
    lengths.need(graph, BACK);
    let mut labels = Labels::new(lengths.nodes);
    for (node, &distance) in given.iter().enumerate() {
        labels.add_root(node, L::from_real(lengths.auction_price(node, distance).round()));
    }
    labels.search(&lengths.out_arcs[BACK], &mut Targets::new(None), monitor)?;
    let prices: Vec<L> = labels.of.iter().map(|label| label.distance).collect();
    monitor.trace.start_prices(Place::Node, &prices);
    Ok(prices)
}
