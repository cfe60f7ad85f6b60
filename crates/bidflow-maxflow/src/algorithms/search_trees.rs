//! Incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck, *Maximum Flows by Incremental
//! Breadth-First Search*).
//!
//! A forest grows from the surpluses and another from the deficits, a level at a time, and flow goes along the paths
//! where they touch. The search ends when either forest is closed, so a cut near a terminal is found without a look at
//! the rest. A node's level in its forest only rises, which bounds the time by O(n²m).

use bidflow_internal::residual::ResidualArc;
use bidflow_internal::{Ending, Monitor};
use bidflow_price::Stop;

use super::forests::{FREE, Forests, Side};
use crate::residual::{Amount, Residual};
use crate::tuning;

/// Routes as much surplus as can reach a deficit, within the monitor's budget. If it does, returns for each node whether
/// it is on the deficits' side of a saturated cut.
pub(crate) fn route<F: Amount>(residual: &mut Residual<F>, monitor: &mut Monitor) -> Result<Option<Vec<bool>>, Stop> {
    cancel_neighbours(residual);
    monitor.tick(residual.arcs.len())?;
    let (mut forests, mut level) = (Forests::plant(residual), Vec::new());
    loop {
        let side = forests.less_worked_side();
        if !forests.open_level(side, &mut level) {
            return Ok(Some(forests.deficits_side(side)));
        }
        if grow(&mut forests, side, &level, monitor)? == Ending::OverBudget {
            return Ok(None);
        }
    }
}

/// Most of a picture's flow goes one step, and needs no tree.
fn cancel_neighbours<F: Amount>(residual: &mut Residual<F>) {
    for node in 0..residual.surplus.len() {
        for place in residual.range(node) {
            if !residual.surplus[node].is_positive() {
                break;
            }
            let ResidualArc { head, room, .. } = residual.arcs[place];
            let amount = residual.surplus[node].min(room).min(-residual.surplus[head as usize]).max(F::zero());
            residual.shift(place, amount);
            residual.surplus[node] -= amount;
            residual.surplus[head as usize] += amount;
        }
    }
}

/// Scans one level of a forest: free neighbours join it, and flow crosses to those of the other.
fn grow<F: Amount>(
    forests: &mut Forests<'_, F>,
    side: Side,
    level: &[u32],
    monitor: &mut Monitor,
) -> Result<Ending, Stop> {
    let scanned = forests.top(side) - side.sign();
    for (index, node) in level.iter().map(|&node| node as usize).enumerate() {
        forests.look_ahead(level, index);
        let (mut arcs, mut before) = (forests.residual.range(node), forests.work);
        while !arcs.is_empty() && forests.nodes[node].level == scanned {
            let arc = forests.residual.arcs[arcs.start];
            let other = forests.nodes[arc.head as usize].level;
            if side.holds(other) | side.outward(&arc).is_zero() {
                arcs.start += 1;
            } else if other == FREE {
                forests.join(side, arc.head, node, arc.mate);
                arcs.start += 1;
            } else {
                forests.augment(if side == Side::Surplus { arcs.start } else { arc.mate as usize });
                monitor.stats.augmentations += 1;
                monitor
                    .tick(tuning::ARC_WORK * (forests.work - std::mem::replace(&mut before, forests.work)) as usize)?;
                if !monitor.has_budget() {
                    return Ok(Ending::OverBudget);
                }
            }
        }
        forests.work += forests.residual.range(node).len() as u64;
        monitor.stats.scans += 1;
        monitor.tick(tuning::ARC_WORK * (forests.work - before) as usize)?;
    }
    Ok(Ending::Finished)
}
