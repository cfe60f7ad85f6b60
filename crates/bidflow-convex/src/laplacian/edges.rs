//! The system's graph, with parallel links merged into edges.

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use super::forest::{Branch, Forest};

pub(super) struct Edges {
    pub(super) nodes: usize,
    /// The lower and the higher node of each, in order of the higher.
    pub(super) ends: Vec<[u32; 2]>,
    edge_of_link: Vec<u32>,
    pub(super) weights: Vec<f64>,
    /// The sum of the weights at each node.
    pub(super) sums: Vec<f64>,
    /// Each node's weight to the ground.
    pub(super) ground: Vec<f64>,
    /// The branches of the heaviest forest, each with an edge in place of its link.
    pub(super) forest: Vec<Branch>,
}

impl Edges {
    pub(super) fn new(nodes: usize, links: &[[u32; 2]], monitor: &mut Monitor) -> Result<Self, Stop> {
        let by_higher = monitor.group(nodes, links.len(), |run| {
            let numbered = links[run.clone()].iter().zip(run.start as u32..);
            numbered.map(|(&[tail, head], link)| (tail.max(head), (tail.min(head), link)))
        })?;
        let (mut ends, mut edge_of_link, mut below) = (Vec::new(), vec![0; links.len()], Vec::new());
        for higher in 0..nodes {
            below.clear();
            below.extend_from_slice(by_higher.of(higher));
            below.sort_unstable();
            monitor.tick(below.len())?;
            for parallel in below.chunk_by(|one, other| one.0 == other.0) {
                parallel.iter().for_each(|&(_, link)| edge_of_link[link as usize] = ends.len() as u32);
                ends.push([parallel[0].0, higher as u32]);
            }
        }
        let (weights, sums, ground) = (vec![0.0; ends.len()], vec![0.0; nodes], vec![0.0; nodes]);
        Ok(Self { nodes, ends, edge_of_link, weights, sums, ground, forest: Vec::new() })
    }

    pub(super) fn weigh(&mut self, link_weights: &[f64], forest: &Forest) {
        self.weights.fill(0.0);
        self.edge_of_link.iter().zip(link_weights).for_each(|(&edge, weight)| self.weights[edge as usize] += weight);
        self.sums.fill(0.0);
        for (ends, weight) in self.ends.iter().zip(&self.weights) {
            ends.iter().for_each(|&node| self.sums[node as usize] += weight);
        }
        self.forest =
            forest.0.iter().map(|&branch| Branch { link: self.edge_of_link[branch.link as usize], ..branch }).collect();
        self.ground_heaviest();
    }

    /// Holds the heaviest node of each component at zero. Heavy edges multiply the rounding of their potentials, so those
    /// should be the smallest.
    fn ground_heaviest(&mut self) {
        let (sums, mut heaviest): (_, Vec<Option<usize>>) = (&self.sums, (0..self.nodes).map(Some).collect());
        for branch in self.forest.iter().rev() {
            let rivals = [heaviest[branch.node as usize].take(), heaviest[branch.parent as usize]];
            heaviest[branch.parent as usize] =
                rivals.into_iter().flatten().max_by(|&one, &other| sums[one].total_cmp(&sums[other]));
        }
        self.ground.fill(0.0);
        heaviest
            .into_iter()
            .flatten()
            .for_each(|node| self.ground[node] = if sums[node] > 0.0 { sums[node] } else { 1.0 });
    }
}
