//! Nodes that cannot be balanced, found by one search where a method has already got stuck.

use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::instance::Instance;

/// A set that no arc with room leaves although it has a surplus, or enters although it has a deficit.
pub(crate) struct Stranded {
    pub(crate) inside: Vec<bool>,
    /// Its total surplus.
    pub(crate) excess: i128,
}

/// The nodes that can reach no deficit, or else those that no surplus can reach, if they are not all balanced.
pub(crate) fn find<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Option<Stranded> {
    let arcs = instance.incidences();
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
