//! What holds after each phase. Debug builds assert it.

use crate::Cost;
use crate::state::Auction;

/// The rounding of a level, as a share of the prices in it.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// What all surpluses together may come to, as a share of all flows.
const IMBALANCE: f64 = 1e-9;

/// ε-CS holds, flows are within their bounds, and no surplus is left beyond rounding.
pub(crate) fn assert_phase<C: Cost>(auction: &Auction<'_, C>) {
    if !cfg!(debug_assertions) {
        return;
    }
    let greatest = auction.price.iter().fold(0.0, |most, price| price.abs().max(most));
    for (node, &price) in auction.price.iter().enumerate() {
        for out in auction.residual.of(node).iter().filter(|out| out.head as usize != node) {
            let level = out.slope + auction.price[out.head as usize];
            assert!(price <= level + auction.epsilon + ROUNDING * greatest, "ε-CS fails at node {node}");
        }
    }
    assert!(auction.arcs.iter().all(|arc| arc.low <= arc.flow && arc.flow <= arc.high), "a flow is out of bounds");
    let moved: f64 = auction.arcs.iter().map(|arc| arc.flow.abs()).sum();
    let left: f64 = auction.surplus.iter().map(|surplus| surplus.abs()).sum();
    assert!(left <= IMBALANCE * moved + auction.dust, "flow is not conserved");
}
