//! A preconditioner from ever larger groups of nodes (after Koutis, Miller and Tolliver, *Combinatorial Preconditioners and
//! Multilevel Solvers for Problems in Computer Vision and Image Processing*).
//!
//! On each level every group joins the one at the end of its heaviest edge. A group's current then raises all its nodes by
//! what the edges that leave it would need. The nodes alone serve a well-knit network. The groups serve the very uneven
//! weights near an optimum, where heavy clusters hang by light edges.

use bidflow_internal::sets::DisjointSets;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use super::edges::Edges;
use crate::tuning;

/// The nodes, and then the groups of each level.
#[derive(Default)]
pub(super) struct Hierarchy {
    /// The group of each. The last stands for those that have none.
    groups: Vec<u32>,
    /// The potential that a unit of each one's current adds.
    resistances: Vec<f64>,
    values: Vec<f64>,
}

impl Hierarchy {
    pub(super) fn new(edges: &Edges, monitor: &mut Monitor) -> Result<Self, Stop> {
        let (mut groups, mut resistances) = (Vec::new(), Vec::new());
        let (mut level, mut coarser) = (None, Edges::default());
        let mut share = 1.0;
        while level.as_ref().unwrap_or(edges).node_count() > 0 {
            let finer = level.as_ref().unwrap_or(edges);
            let (sums, numbers) = contract(finer, &mut coarser);
            monitor.tick(tuning::HOP_WORK * (finer.ends.len() + finer.node_count()))?;
            let first = (groups.len() + numbers.len()) as u32;
            groups.extend(numbers.iter().map(|&number| number.saturating_add(first)));
            resistances.extend(sums.iter().map(|sum| share / sum.max(f64::MIN_POSITIVE)));
            coarser = level.replace(coarser).unwrap_or_default();
            share = tuning::GROUP_SHARE;
        }
        let last = groups.len() as u32;
        groups.iter_mut().for_each(|group| *group = last.min(*group));
        Ok(Self { values: vec![0.0; groups.len() + 1], groups, resistances })
    }

    pub(super) fn apply(&mut self, currents: &[f64], potentials: &mut [f64]) {
        let values = &mut self.values[..];
        values[..currents.len()].copy_from_slice(currents);
        values[currents.len()..].fill(0.0);
        for (member, &group) in self.groups.iter().enumerate() {
            values[group as usize] += values[member];
        }
        values[self.groups.len()] = 0.0;
        for (member, (&group, resistance)) in self.groups.iter().zip(&self.resistances).enumerate().rev() {
            values[member] = values[member] * resistance + values[group as usize];
        }
        potentials.copy_from_slice(&values[..currents.len()]);
    }
}

/// Makes `coarser` the graph of the groups, whose edges may be parallel. Returns the sum of each node's weights, and its
/// group unless it has no edge.
fn contract(finer: &Edges, coarser: &mut Edges) -> (Vec<f64>, Vec<u32>) {
    let (nodes, mut sums) = (finer.node_count(), finer.ground.clone());
    // The leading bits of a weight, and then the node at the other end.
    let mut heaviest = vec![0u64; nodes];
    for (&[one, other], weight) in finer.ends.iter().zip(&finer.weights) {
        // Ties are broken at random, or a regular grid would be one group.
        let noise = (one.wrapping_add(other) ^ one.wrapping_mul(other)).wrapping_mul(0x9e37_79b9) >> 16;
        let key = (weight.to_bits() >> 32 | 1 << 31) ^ u64::from(noise);
        for (end, far) in [(one as usize, other), (other as usize, one)] {
            sums[end] += weight;
            heaviest[end] = heaviest[end].max(key << 32 | u64::from(far));
        }
    }
    let (mut sets, mut numbers) = (DisjointSets::new(nodes), vec![NONE; nodes]);
    let joined = || (0..nodes).filter(|&node| heaviest[node] != 0);
    joined().for_each(|node| _ = sets.join(node, heaviest[node] as u32 as usize));
    coarser.ground.clear();
    for node in joined() {
        let leader = sets.leader(node);
        if leader == node {
            numbers[node] = coarser.ground.len() as u32;
            coarser.ground.push(0.0);
        }
        numbers[node] = numbers[leader];
        coarser.ground[numbers[node] as usize] += finer.ground[node];
    }
    coarser.ends.resize(finer.ends.len(), [0; 2]);
    coarser.weights.resize(finer.ends.len(), 0.0);
    let mut kept = 0;
    for (ends, &weight) in finer.ends.iter().zip(&finer.weights) {
        let ends = ends.map(|end| numbers[end as usize]);
        (coarser.ends[kept], coarser.weights[kept]) = (ends, weight);
        kept += usize::from(ends[0] != ends[1]);
    }
    coarser.ends.truncate(kept);
    coarser.weights.truncate(kept);
    (sums, numbers)
}
