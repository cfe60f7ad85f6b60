//! Prices without the rounding that far larger prices have left in them.
//!
//! A price of 1e9 is off by 1e-7, and an arc loses its flow times that. So each connected part gets a price of zero where
//! most flows, and the differences across free, straight arcs are taken again from their slopes, which are exact.

use bidflow_graph::Adjacency;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::{Monitor, sort};
use bidflow_price::Stop;

use crate::{Cost, Network};

/// The new prices follow a spanning forest of the heaviest arcs (Prim's method).
pub(crate) fn recentred<C: Cost>(
    network: &Network<C>,
    flows: &[f64],
    prices: &[f64],
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Stop> {
    let graph = network.graph();
    let ends =
        (0..graph.arc_count()).flat_map(|arc| [graph.tails()[arc], graph.heads()[arc]].map(|end| (end, arc as u32)));
    let touching = Adjacency::new(graph.node_count(), ends);
    let lightness: Vec<f64> = flows.iter().map(|flow| -flow.abs()).collect();
    let mut new_prices: Vec<Option<f64>> = vec![None; prices.len()];
    let mut frontier = MinHeap::default();
    for heaviest in sort::order_within(&lightness, monitor)? {
        frontier.push(0.0, heaviest);
        while let Some((_, arc)) = frontier.pop() {
            let (tail, head) = graph.ends(arc as usize);
            let difference =
                exact_slope(network, arc as usize, flows[arc as usize]).unwrap_or(prices[tail] - prices[head]);
            let (node, price) = match (new_prices[tail], new_prices[head]) {
                (None, None) => (head, 0.0),
                (None, Some(price)) => (tail, at_most_above(price, difference)),
                (Some(price), None) => (head, -at_most_above(-price, difference)),
                (Some(_), Some(_)) => continue,
            };
            new_prices[node] = Some(price);
            touching.of(node).iter().for_each(|&next| frontier.push(lightness[next as usize], next));
            monitor.tick(touching.of(node).len())?;
        }
    }
    Ok(new_prices.into_iter().map(Option::unwrap_or_default).collect())
}

/// The sum, rounded so that the arc gains nothing. Mending a gain would move the heavier end's price.
fn at_most_above(price: f64, difference: f64) -> f64 {
    let sum = price + difference;
    if sum - price > difference { sum.next_down() } else { sum }
}

/// The slope of an arc whose flow is inside a straight piece.
fn exact_slope<C: Cost>(network: &Network<C>, arc: usize, flow: f64) -> Option<f64> {
    let ((low, high), cost) = (network.range(arc), &network.costs[arc]);
    if flow <= low || flow >= high {
        return None;
    }
    let slope = cost.left_derivative(flow);
    let is_straight =
        slope == cost.right_derivative(flow) && slope == cost.right_derivative(low.max(flow - flow.abs()));
    is_straight.then_some(slope)
}
