//! What holds after each auction. Debug builds assert it.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Scalar;

use crate::out_arcs::OutArc;

/// Complementary slackness: no arc's tail has a price above its length plus its head's price.
pub(crate) fn assert_slackness<L: Scalar>(out_arcs: &Adjacency<OutArc<L>>, prices: &[L]) {
    if cfg!(debug_assertions) {
        for (node, &price) in prices.iter().enumerate() {
            let holds = |out: &OutArc<L>| out.length.is_unlimited() || price <= out.length + prices[out.to as usize];
            assert!(out_arcs.of(node).iter().all(holds), "the price of node {node} is too high");
        }
    }
}
