//! ε-relaxation for maximum flow in one phase (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §8).
//!
//! A feedback arc whose cost outweighs any path keeps the sources' price that far above the sinks'. With ε = 1, a surplus
//! then goes back to a source exactly when its price shows that it can reach no sink.

use std::collections::VecDeque;

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::network::Amount;
use crate::residual::Residual;
use crate::tuning;

/// Leaves no node with more surplus than it has `from_sources`. That surplus stands for flow which has gone back.
pub(crate) fn route<F: Amount>(
    residual: &mut Residual<F>,
    from_sources: impl Fn(usize) -> F,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let nodes = residual.surplus.len();
    let (mut price, mut returned) = (vec![0; nodes], vec![F::zero(); nodes]);
    let mut waiting: VecDeque<usize> = (0..nodes).filter(|&node| residual.surplus[node].is_positive()).collect();
    while let Some(node) = waiting.pop_front() {
        while residual.surplus[node] > returned[node] {
            if price[node] > nodes {
                returned[node] = residual.surplus[node].min(from_sources(node));
            }
            let mut least = if returned[node] < from_sources(node) { nodes } else { usize::MAX };
            for place in residual.range(node) {
                let (head, room) = (residual.arcs[place].head as usize, residual.arcs[place].room);
                let amount = room.min(residual.surplus[node] - returned[node]);
                if price[head] < price[node] && amount.is_positive() {
                    if residual.surplus[head] <= returned[head] {
                        waiting.push_back(head);
                    }
                    residual.shift(place, amount);
                    residual.surplus[node] -= amount;
                    residual.surplus[head] += amount;
                    monitor.stats.pushes += 1;
                } else if room.is_positive() {
                    least = least.min(price[head]);
                }
            }
            if residual.surplus[node] > returned[node] {
                price[node] = least + 1;
                monitor.stats.price_rises += 1;
            }
            monitor.stats.scans += 1;
            monitor.tick(residual.range(node).len() + tuning::STEP_WORK)?;
        }
    }
    monitor.end_phase(0.0);
    Ok(())
}
