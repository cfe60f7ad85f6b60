//! A graph of conductors.

use crate::tuning;

#[derive(Default)]
pub(super) struct Edges {
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Vec<f64>,
    /// Each node's weight to the ground.
    pub(super) ground: Vec<f64>,
}

impl Edges {
    pub(super) fn node_count(&self) -> usize {
        self.ground.len()
    }

    /// Holds an end of each component's heaviest edge at zero. Heavy edges multiply the rounding of their potentials, so
    /// those should be the smallest. Each node is given one that stands for its component. Returns the end
    /// that is held, by that node.
    pub(super) fn ground_heaviest(&mut self, components: &[u32]) -> Vec<u32> {
        let mut heaviest: Vec<(f64, u32)> = (0..self.node_count() as u32).map(|node| (0.0, node)).collect();
        for (&[_, end], &weight) in self.ends.iter().zip(&self.weights) {
            let best = &mut heaviest[components[end as usize] as usize];
            if weight > best.0 {
                *best = (weight, end);
            }
        }
        self.ground.fill(0.0);
        for (&leader, _) in components.iter().zip(0..).filter(|&(&leader, node)| leader == node) {
            let (weight, node) = heaviest[leader as usize];
            self.ground[node as usize] = if weight > 0.0 { weight } else { 1.0 };
        }
        heaviest.into_iter().map(|(_, node)| node).collect()
    }

    /// The work of a step of conjugate gradients.
    pub(super) fn pass(&self) -> usize {
        self.ends.len() + tuning::HOP_WORK * self.node_count()
    }
}
