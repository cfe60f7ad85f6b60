//! The nodes of few neighbours, which are removed from the system one by one. The others are its *core*.
//!
//! Most nodes of a sparse network are such. The place of every weight that their removal changes is listed once, so a
//! factorisation only follows the list. As in the core's factor, nothing is subtracted.

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use super::edges::Edges;
use super::peeling::{Peeling, Removal};
use crate::tuning;

pub(super) struct Fringe {
    removals: Vec<Removal>,
    /// The edges of each removed node in turn, each with that node first, and then those of the core. Once the nodes are
    /// removed, the weights of their edges are shares of their pivots.
    pub(super) edges: Edges,
    removed_edges: usize,
    joining_edges: Vec<u32>,
    inverse_pivots: Vec<f64>,
    pub(super) core_nodes: Vec<u32>,
}

impl Fringe {
    /// Also returns the edge of each link, and the core, whose nodes have numbers of their own.
    pub(super) fn new(
        nodes: usize,
        links: &[[u32; 2]],
        monitor: &mut Monitor,
    ) -> Result<(Self, Vec<u32>, Edges), Stop> {
        let (mut peeling, mut edge_of_link) = (Peeling::new(nodes, links.len()), Vec::with_capacity(links.len()));
        for &[tail, head] in links {
            edge_of_link.push(peeling.edge(tail, head));
            monitor.tick(tuning::MISS_WORK)?;
        }
        peeling.run(monitor)?;

        let (ends, places) = in_order_of_removal(&peeling);
        let core_nodes: Vec<u32> = (0..nodes as u32).filter(|&node| !peeling.is_removed(node)).collect();
        let Peeling { removals, removed_edges, mut joining_edges, .. } = peeling;
        edge_of_link.iter_mut().chain(&mut joining_edges).for_each(|edge| *edge = places[*edge as usize]);
        let mut in_core = vec![NONE; nodes];
        core_nodes.iter().zip(0..).for_each(|(&node, number)| in_core[node as usize] = number);
        let core_ends = ends[removed_edges.len()..].iter().map(|ends| ends.map(|end| in_core[end as usize]));
        let core = Edges { ends: core_ends.collect(), weights: Vec::new(), ground: vec![0.0; core_nodes.len()] };
        let edges = Edges { weights: vec![0.0; ends.len()], ends, ground: vec![0.0; nodes] };
        let (inverse_pivots, removed_edges) = (vec![0.0; removals.len()], removed_edges.len());
        Ok((Self { removals, edges, removed_edges, joining_edges, inverse_pivots, core_nodes }, edge_of_link, core))
    }

    /// The weights that a factorisation reads or changes.
    pub(super) fn size(&self) -> usize {
        self.edges.ends.len() + self.joining_edges.len()
    }

    /// Removes the nodes, and gives the core the weights that are left.
    pub(super) fn factorise(&mut self, core: &mut Edges) {
        let Edges { ends, weights, ground } = &mut self.edges;
        let (mut first, mut joining) = (0, self.joining_edges.iter());
        for (&Removal { node, degree }, inverse) in self.removals.iter().zip(&mut self.inverse_pivots) {
            let (end, grounded) = (first + degree as usize, ground[node as usize]);
            let (own, later) = weights[first..].split_at_mut(degree as usize);
            *inverse = own.iter().fold(grounded, |sum, weight| sum + weight).max(f64::MIN_POSITIVE).recip();
            for (index, &[_, neighbour]) in ends[first..end].iter().enumerate() {
                let weight = own[index];
                for (share, &edge) in own[..index].iter().zip(&mut joining) {
                    later[edge as usize - end] += weight * share;
                }
                own[index] = weight * *inverse;
                ground[neighbour as usize] += grounded * own[index];
            }
            first = end;
        }
        weights[first..].clone_into(&mut core.weights);
        core.ground.iter_mut().zip(&self.core_nodes).for_each(|(weight, &node)| *weight = ground[node as usize]);
    }

    /// Passes each removed node's current on to its neighbours, and leaves it the potential that it has above theirs.
    pub(super) fn pass_currents_in(&self, values: &mut [f64]) {
        for ((node, neighbour), share) in self.shares() {
            values[neighbour] += share * values[node];
        }
        self.removals
            .iter()
            .zip(&self.inverse_pivots)
            .for_each(|(removal, inverse)| values[removal.node as usize] *= inverse);
    }

    /// Completes the potentials from those of the core.
    pub(super) fn pass_potentials_out(&self, values: &mut [f64]) {
        for ((node, neighbour), share) in self.shares().rev() {
            values[node] += share * values[neighbour];
        }
    }

    fn shares(&self) -> impl DoubleEndedIterator<Item = ((usize, usize), &f64)> {
        let ends = self.edges.ends[..self.removed_edges].iter();
        ends.map(|&[node, neighbour]| (node as usize, neighbour as usize)).zip(&self.edges.weights)
    }
}

/// The ends of the edges in their new order, and the new place of each edge.
fn in_order_of_removal(peeling: &Peeling) -> (Vec<[u32; 2]>, Vec<u32>) {
    let (mut ends, mut places) = (Vec::with_capacity(peeling.ends.len()), vec![NONE; peeling.ends.len()]);
    let mut removed_edges = peeling.removed_edges.iter();
    for &Removal { node, degree } in &peeling.removals {
        for &edge in removed_edges.by_ref().take(degree as usize) {
            let [one, other] = peeling.ends[edge as usize];
            places[edge as usize] = ends.len() as u32;
            ends.push([node, one ^ other ^ node]);
        }
    }
    for (place, &core_ends) in places.iter_mut().zip(&peeling.ends).filter(|(place, _)| **place == NONE) {
        *place = ends.len() as u32;
        ends.push(core_ends);
    }
    (ends, places)
}
