//! Incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck, *Maximum Flows by Incremental
//! Breadth-First Search*).
//!
//! A forest grows from the surpluses and another from the deficits, a level at a time, and flow goes along the paths
//! where they touch. The search ends when either forest is closed, so a cut near a terminal is found without a look at
//! the rest. A node's level in its forest only rises, which bounds the time by O(n²m).

use bidflow_internal::residual::ResidualArc;
use bidflow_internal::{Ending, Monitor};
use bidflow_price::Stop;
use num_traits::{Signed, Zero};

use super::forests::{FREE, Forests, Side};
use crate::network::Network;
use crate::tuning;

/// Routes as much surplus as can reach a deficit, within the monitor's budget. If it does, returns for each node whether
/// it is on the deficits' side of a saturated cut.
pub(crate) fn route<N: Network>(residual: &mut N, monitor: &mut Monitor) -> Result<Option<Vec<bool>>, Stop> {
    cancel_neighbours(residual);
    monitor.tick(residual.arc_count())?;
    let (mut forests, mut level) = (Forests::new(residual, Vec::new()), Vec::new());
    forests.plant_all();
    loop {
        let side = forests.less_worked_side();
        if !forests.open_level(side, &mut level) {
            return Ok(Some(forests.deficits_side(side)));
        }
        if grow(&mut forests, side, &level, &mut Everywhere, monitor)? == Ending::OverBudget {
            return Ok(None);
        }
    }
}

/// Most of a picture's flow goes one step, and needs no tree.
fn cancel_neighbours<N: Network>(residual: &mut N) {
    for node in 0..residual.node_count() {
        for place in residual.places(node) {
            if !residual.surplus()[node].is_positive() {
                break;
            }
            let ResidualArc { head, room, .. } = residual.arc(node, place);
            let amount = residual.surplus()[node].min(room).min(-residual.surplus()[head as usize]).max(Zero::zero());
            residual.send(node, place, amount);
        }
    }
}

/// What a search knows of the nodes that are in neither forest.
pub(super) trait Scope<N: Network> {
    fn meet(&mut self, _: &mut Forests<'_, N>, _: Side, _node: u32) -> Meeting {
        Meeting::Free
    }

    fn note_routed(&mut self, _amount: N::Amount) {}
}

pub(super) enum Meeting {
    Free,
    /// No root of the other forest can be reached from it.
    Closed,
    /// It has become a root of the other forest.
    Planted,
}

/// The scope of a search in which all roots are planted.
struct Everywhere;

impl<N: Network> Scope<N> for Everywhere {}

/// Scans one level of a forest: free neighbours join it, and flow crosses to those of the other.
pub(super) fn grow<N: Network>(
    forests: &mut Forests<'_, N>,
    side: Side,
    level: &[u32],
    scope: &mut impl Scope<N>,
    monitor: &mut Monitor,
) -> Result<Ending, Stop> {
    let scanned = forests.top(side) - side.sign();
    for (index, node) in level.iter().map(|&node| node as usize).enumerate() {
        forests.look_ahead(level, index);
        let (mut arcs, mut before) = (forests.residual.places(node), forests.work);
        while !arcs.is_empty() && forests.nodes[node].level == scanned {
            let arc = forests.residual.arc(node, arcs.start);
            let other = forests.nodes[arc.head as usize].level;
            if side.holds(other) | side.outward(&arc).is_zero() {
                arcs.start += 1;
            } else if other == FREE {
                match scope.meet(forests, side, arc.head) {
                    Meeting::Free => forests.join(side, arc.head, node, arc.mate),
                    Meeting::Closed => {}
                    Meeting::Planted => continue,
                }
                arcs.start += 1;
            } else {
                let (tail, bridge) =
                    if side == Side::Surplus { (node as u32, arcs.start) } else { (arc.head, arc.mate as usize) };
                scope.note_routed(forests.augment(tail, bridge));
                monitor.stats.augmentations += 1;
                monitor
                    .tick(tuning::ARC_WORK * (forests.work - std::mem::replace(&mut before, forests.work)) as usize)?;
                if !monitor.has_budget() {
                    return Ok(Ending::OverBudget);
                }
            }
        }
        forests.work += forests.residual.places(node).len() as u64;
        monitor.stats.scans += 1;
        monitor.tick(tuning::ARC_WORK * (forests.work - before) as usize)?;
    }
    Ok(Ending::Finished)
}
