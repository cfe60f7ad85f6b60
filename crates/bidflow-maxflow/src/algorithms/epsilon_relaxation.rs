//! ε-relaxation for maximum flow (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*,
//! §8 and §10.5). Global repricing and the gap rule are its early tests for a saturated cut.
//!
//! A surplus is pushed over single downhill arcs, and its node's price rises when there is none. That takes O(n²m).

use bidflow_internal::Monitor;
use bidflow_price::Stop;
use num_traits::Signed;

use crate::levels::{Levels, OUT};
use crate::network::Network;
use crate::options::Options;
use crate::tuning;

pub(crate) fn route<N: Network>(residual: &mut N, options: &Options, monitor: &mut Monitor) -> Result<(), Stop> {
    let mut levels = Levels::new(residual.node_count(), options);
    loop {
        if levels.is_due() {
            levels.reprice(residual, monitor)?;
        }
        let Some(node) = levels.select() else { return Ok(()) };
        while residual.surplus()[node].is_positive() && levels.price[node] != OUT {
            if let Some(place) = levels.downhill_arc(residual, node) {
                let head = residual.send_most(node, place);
                if residual.surplus()[head].is_positive() {
                    levels.wake(head);
                }
                monitor.stats.pushes += 1;
            } else {
                let (neighbour, place) = levels.best_arc(residual, node);
                levels.raise(node, neighbour, residual.places(node).len());
                levels.cursor[node] = place;
                monitor.stats.price_rises += 1;
                monitor.stats.scans += 1;
            }
            monitor.tick(tuning::STEP_WORK)?;
        }
    }
}
