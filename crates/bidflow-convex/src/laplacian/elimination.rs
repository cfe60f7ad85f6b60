//! A factor that is accurate however uneven the weights are (Grassmann, Taksar and Heyman, *Regenerative Analysis and Steady
//! State Distributions for Markov Chains*).
//!
//! Cholesky finds a pivot by subtraction, and so loses a light edge that leaves a heavy cluster. Here, removing a node joins
//! its neighbours by new edges, and a pivot is the sum of the edges that are left. Nothing is subtracted.

use bidflow_graph::Adjacency;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::edges::Edges;

/// Nodes go by their turn in the order of removal.
pub(super) struct Elimination {
    order: Vec<u32>,
    /// The later end and the number of each given edge, by its earlier end.
    given: Adjacency<(u32, u32)>,
    /// Each node's neighbours when it is removed, in rising order, and each one's share of its pivot.
    starts: Vec<usize>,
    neighbours: Vec<u32>,
    shares: Vec<f64>,

    pivots: Vec<f64>,
}

impl Elimination {
    pub(super) fn new(edges: &Edges, order: &[u32], turn: &[u32]) -> Self {
        probe::mark("elimination");
        let by_turn = |(ends, edge): (&[u32; 2], u32)| {
            let [one, other] = ends.map(|node| turn[node as usize]);
            (one.min(other), (one.max(other), edge))
        };
        let given = Adjacency::new(order.len(), edges.ends.iter().zip(0..).map(by_turn));
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        let mut inherited: Vec<Vec<u32>> = vec![Vec::new(); order.len()];
        for node in 0..order.len() {
            let mut own = std::mem::take(&mut inherited[node]);
            own.extend(given.of(node).iter().map(|&(later, _)| later));
            own.sort();
            own.dedup();
            if let Some((&heir, others)) = own.split_first() {
                inherited[heir as usize].extend(others);
            }
            neighbours.extend(own);
            starts.push(neighbours.len());
        }
        Self {
            order: order.to_vec(),
            given,
            starts,
            shares: vec![0.0; neighbours.len()],
            neighbours,
            pivots: vec![0.0; order.len()],
        }
    }

    pub(super) fn factorise(&mut self, edges: &Edges, monitor: &mut Monitor) -> Result<(), Stop> {
        let mut weights = vec![0.0; self.order.len()];
        let mut ground: Vec<f64> = self.order.iter().map(|&node| edges.ground[node as usize]).collect();
        // For each node, the removed neighbours whose next entry it is, with the place of that entry.
        let mut waiting: Vec<Vec<(usize, usize)>> = vec![Vec::new(); self.order.len()];
        for node in 0..self.order.len() {
            self.given
                .of(node)
                .iter()
                .for_each(|&(later, edge)| weights[later as usize] = edges.weights[edge as usize]);
            for (removed, place) in std::mem::take(&mut waiting[node]) {
                let (weight, rest) = (self.shares[place] * self.pivots[removed], place + 1..self.starts[removed + 1]);
                for (&later, share) in self.neighbours[rest.clone()].iter().zip(&self.shares[rest.clone()]) {
                    weights[later as usize] += weight * share;
                }
                if !rest.is_empty() {
                    waiting[self.neighbours[rest.start] as usize].push((removed, rest.start));
                }
                monitor.tick(rest.len())?;
            }
            let own = self.starts[node]..self.starts[node + 1];
            self.pivots[node] =
                ground[node] + self.neighbours[own.clone()].iter().map(|&later| weights[later as usize]).sum::<f64>();
            for place in own.clone() {
                self.shares[place] = std::mem::take(&mut weights[self.neighbours[place] as usize]) / self.pivots[node];
                ground[self.neighbours[place] as usize] += self.shares[place] * ground[node];
            }
            if !own.is_empty() {
                waiting[self.neighbours[own.start] as usize].push((node, own.start));
            }
        }
        Ok(())
    }

    fn column(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let own = self.starts[node]..self.starts[node + 1];
        self.neighbours[own.clone()].iter().zip(&self.shares[own]).map(|(&later, &share)| (later as usize, share))
    }

    pub(super) fn solve(&self, values: &mut [f64]) {
        let mut turned: Vec<f64> = self.order.iter().map(|&node| values[node as usize]).collect();
        for node in 0..turned.len() {
            let current = turned[node];
            self.column(node).for_each(|(later, share)| turned[later] += share * current);
        }
        for node in (0..turned.len()).rev() {
            let own = turned[node] / self.pivots[node];
            turned[node] = own + self.column(node).map(|(later, share)| share * turned[later]).sum::<f64>();
            values[self.order[node] as usize] = turned[node];
        }
    }
}
