//! Nodes that cannot be balanced, found by one search where a method has already got stuck.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::state::incidence::Incidence;
use crate::state::instance::Instance;

/// A set that no arc with room leaves although it has a surplus, or enters although it has a deficit.
pub(crate) struct Stranded {
    pub(crate) inside: Vec<bool>,
    /// Its total surplus.
    pub(crate) excess: i128,
}

pub(crate) fn find<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<Option<Stranded>, Stop> {
    match lone_node(instance) {
        None => Ok(cut_off_nodes(instance, &instance.incidences(monitor)?)),
        found => Ok(found),
    }
}

/// A node whose own arcs have no room to balance it. That is the commonest cause, and takes no adjacency lists to find.
fn lone_node<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Option<Stranded> {
    let nodes = instance.surplus.len();
    let (mut can_send, mut can_take) = (vec![false; nodes], vec![false; nodes]);
    for (arc, (&flow, &capacity)) in instance.flow.iter().zip(&instance.capacity).enumerate() {
        let (tail, head) = instance.graph.ends(arc);
        if flow < capacity {
            (can_send[tail], can_take[head]) = (true, true);
        }
        if flow.is_positive() {
            (can_send[head], can_take[tail]) = (true, true);
        }
    }
    let is_stuck = |&node: &usize| if instance.surplus[node].is_positive() { !can_send[node] } else { !can_take[node] };
    let node = (0..nodes).filter(is_stuck).max_by_key(|&node| instance.surplus[node].abs())?;
    let excess = instance.surplus[node].whole();
    (excess != 0).then(|| Stranded { inside: (0..nodes).map(|other| other == node).collect(), excess })
}

/// The nodes that can reach no deficit, or else those that no surplus can reach, if they are not all balanced.
fn cut_off_nodes<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
) -> Option<Stranded> {
    [F::one(), -F::one()].into_iter().find_map(|sign| {
        let mut inside: Vec<bool> = instance.surplus.iter().map(|surplus| surplus.signum() != -sign).collect();
        let mut open: Vec<usize> = (0..inside.len()).filter(|&node| !inside[node]).collect();
        while let Some(node) = open.pop() {
            for &way in arcs.of(node) {
                let room = || if sign.is_positive() { instance.room_in(way) } else { instance.room_out(way) };
                if inside[way.other as usize] && room().is_positive() {
                    inside[way.other as usize] = false;
                    open.push(way.other as usize);
                }
            }
        }
        let excess = instance
            .surplus
            .iter()
            .zip(&inside)
            .filter(|(_, inside)| **inside)
            .map(|(surplus, _)| surplus.whole())
            .sum();
        (excess != 0).then_some(Stranded { inside, excess })
    })
}
