//! The linear system of a Newton step. Each link is a conductor with a weight; given the current that enters each node,
//! find the nodes' potentials.

#[cfg(feature = "cholesky")]
mod cholesky;
mod core;
mod edges;
mod fringe;
mod gradients;
mod hierarchy;
mod peeling;

use bidflow_internal::Monitor;
use bidflow_internal::sets::DisjointSets;
use bidflow_price::Stop;

use self::core::Core;
use self::fringe::Fringe;

pub(crate) struct Laplacian {
    edge_of_link: Vec<u32>,
    /// For each node, the one that stands for its connected component.
    components: Vec<u32>,
    /// By that node, the one whose potential is held at zero.
    grounded: Vec<u32>,
    fringe: Fringe,
    core: Core,
}

impl Laplacian {
    /// No link may be a loop.
    pub(crate) fn new(nodes: usize, links: &[[u32; 2]], monitor: &mut Monitor) -> Result<Self, Stop> {
        let (fringe, edge_of_link, core) = Fringe::new(nodes, links, monitor)?;
        let mut sets = DisjointSets::new(nodes);
        links.iter().for_each(|&[tail, head]| _ = sets.join(tail as usize, head as usize));
        let components = (0..nodes).map(|node| sets.leader(node) as u32).collect();
        monitor.tick(links.len())?;
        Ok(Self { edge_of_link, components, grounded: Vec::new(), fringe, core: Core::new(core) })
    }

    /// Whether a new set of weights costs less than a new system would.
    pub(crate) fn has_factor(&self) -> bool {
        self.core.has_factor()
    }

    /// Takes a weight for each link. Returns false if floats cannot hold the system.
    pub(crate) fn weigh(&mut self, weights: &[f64], monitor: &mut Monitor) -> Result<bool, Stop> {
        if !weights.iter().fold(true, |all, weight| all & (f64::MIN_POSITIVE..f64::MAX).contains(weight)) {
            return Ok(false);
        }
        self.weigh_parts(weights, None, monitor).map(|()| true)
    }

    /// Takes weights of which some may be zero. If so, `components` gives those that the others leave.
    pub(crate) fn weigh_parts(
        &mut self,
        weights: &[f64],
        components: Option<&[u32]>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let sums = &mut self.fringe.edges.weights;
        sums.fill(0.0);
        self.edge_of_link.iter().zip(weights).for_each(|(&edge, weight)| sums[edge as usize] += weight);
        self.grounded = self.fringe.edges.ground_heaviest(components.unwrap_or(&self.components));
        self.fringe.factorise(&mut self.core.edges);
        monitor.tick(weights.len() + self.fringe.size())?;
        self.core.prepare(monitor)
    }

    /// Shifts each component's prices so that its grounded node has zero. That node changes from one set of weights to the
    /// next, so steps alone would let prices drift to where their differences are rounded.
    pub(crate) fn centre(&self, prices: &mut [f64]) {
        let before = prices.to_vec();
        for (price, &leader) in prices.iter_mut().zip(&self.components) {
            *price -= before[self.grounded[leader as usize] as usize];
        }
    }

    /// Replaces the currents by the potentials. Their error may leave currents of the energy that is `tolerated`.
    pub(crate) fn solve(&mut self, values: &mut [f64], tolerated: f64, monitor: &mut Monitor) -> Result<(), Stop> {
        self.fringe.pass_currents_in(values);
        let nodes = &self.fringe.core_nodes;
        let mut in_core: Vec<f64> = nodes.iter().map(|&node| values[node as usize]).collect();
        self.core.solve(&mut in_core, tolerated, monitor)?;
        nodes.iter().zip(in_core).for_each(|(&node, potential)| values[node as usize] = potential);
        self.fringe.pass_potentials_out(values);
        monitor.tick(2 * self.fringe.edges.ends.len())
    }
}

#[cfg(test)]
mod tests {
    use bidflow_internal::probe::Probe;
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn potentials_drive_the_given_currents() {
        let probe = Probe::default();
        for seed in 0..300 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let nodes = rng.random_range(2..[8, 60, 400][seed as usize % 3]);
            let (mut links, mut currents) = (Vec::new(), vec![0.0; nodes as usize]);
            for _ in 0..rng.random_range(1..12 * nodes) {
                // Every other graph has a hub.
                let tail = if seed % 2 == 0 && rng.random() { 0 } else { rng.random_range(0..nodes) };
                let (head, current) = ((tail + rng.random_range(1..nodes)) % nodes, rng.random_range(-1.0..1.0));
                links.push([tail, head]);
                currents[tail as usize] += current;
                currents[head as usize] -= current;
            }
            let weights: Vec<f64> = links.iter().map(|_| rng.random_range(0.1..10.0)).collect();
            let (monitor, mut potentials) = (&mut Monitor::unlimited(), currents.clone());
            probe.lowered(seed % 4 < 2).run(|| {
                let mut system = Laplacian::new(nodes as usize, &links, monitor).unwrap();
                assert!(system.weigh(&weights, monitor).unwrap());
                system.solve(&mut potentials, 0.0, monitor).unwrap();
            });
            for (&[tail, head], weight) in links.iter().zip(&weights) {
                let flow = weight * (potentials[tail as usize] - potentials[head as usize]);
                currents[tail as usize] -= flow;
                currents[head as usize] += flow;
            }
            assert!(currents.iter().all(|left| left.abs() < 1e-7), "seed {seed}");
        }
        probe.assert_saw(&["conjugate gradients"]);
        if cfg!(feature = "cholesky") {
            probe.assert_saw(&["cholesky"]);
        }
    }
}
