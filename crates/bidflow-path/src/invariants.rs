//! What holds after each auction. Debug builds assert it.

use bidflow_graph::Adjacency;
use bidflow_price::width::Scalar;

use crate::ways::Way;

/// Complementary slackness: no arc's tail has a price above its length plus its head's price.
pub(crate) fn assert_slackness<L: Scalar>(ways: &Adjacency<Way<L>>, prices: &[L]) {
    if cfg!(debug_assertions) {
        for (node, &price) in prices.iter().enumerate() {
            let holds = |way: &Way<L>| way.length.is_unlimited() || price <= way.length + prices[way.to as usize];
            assert!(ways.of(node).iter().all(holds), "the price of node {node} is too high");
        }
    }
}
