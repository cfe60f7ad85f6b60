//! The system solved by a sparse Cholesky factor that is accurate however uneven the weights are (Grassmann, Taksar and
//! Heyman, *Regenerative Analysis and Steady State Distributions for Markov Chains*).
//!
//! The usual factor finds a pivot by subtraction, and so loses a light edge that leaves a heavy cluster. Here, removing a
//! node joins its neighbours by new edges, and a pivot is the sum of the edges that are left. Nothing is subtracted. Nodes
//! are removed in blocks, each within a dense matrix. On a planar graph of n nodes that takes about n^1.5 multiplications.

mod front;
mod ordering;
mod pattern;

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use self::front::Front;
use self::pattern::{Block, Pattern};
use super::edges::Edges;

pub(super) struct Cholesky {
    pattern: Pattern,
    /// For each node in turn, the share of its pivot that each later node of its front has.
    shares: Vec<f64>,
    pivots: Vec<f64>,
    front: Front,
    /// The blocks that wait for their parents, and the weights that each has left among its later nodes and the ground.
    waiting: Vec<usize>,
    left: Vec<f64>,
}

impl Cholesky {
    /// Orders the nodes, and declines if the factor would still take over `most_work` multiplications an edge.
    pub(super) fn if_sparse(edges: &Edges, most_work: usize, monitor: &mut Monitor) -> Result<Option<Self>, Stop> {
        let (ends, most_work) = (&edges.ends, most_work as f64 * edges.ends.len() as f64);
        let neighbours = monitor.group(edges.nodes, ends.len(), |run| {
            ends[run].iter().flat_map(|&[lower, higher]| [(lower, higher), (higher, lower)])
        })?;
        let Some(order) = ordering::minimum_degree(&neighbours, most_work, monitor)? else { return Ok(None) };
        probe::mark("cholesky");
        let pattern = Pattern::new(ends, &neighbours, &order, monitor)?;
        let shares = Vec::with_capacity(pattern.blocks.iter().map(share_count).sum());
        let pivots = vec![0.0; edges.nodes];
        Ok(Some(Self { pattern, shares, pivots, front: Front::default(), waiting: Vec::new(), left: Vec::new() }))
    }

    pub(super) fn factorise(&mut self, edges: &Edges, monitor: &mut Monitor) -> Result<(), Stop> {
        self.shares.clear();
        for number in 0..self.pattern.blocks.len() {
            self.assemble(number, edges);
            let block = &self.pattern.blocks[number];
            let (pivots, size) = (&mut self.pivots[block.own.clone()], block.own.len() + block.later.len());
            self.front.remove(pivots, monitor)?;
            for (node, pivot) in pivots.iter().enumerate() {
                let inverse = pivot.recip();
                self.shares.extend(self.front.column(node)[node + 1..size].iter().map(|weight| weight * inverse));
            }
            for node in block.own.len()..size {
                self.left.extend_from_slice(&self.front.column(node)[node + 1..]);
            }
            if !block.later.is_empty() {
                self.waiting.push(number);
            }
            monitor.tick(size * size / 2)?;
        }
        Ok(())
    }

    /// Fills a block's front from its own edges and from what its children have left.
    fn assemble(&mut self, number: usize, edges: &Edges) {
        let (pattern, block) = (&self.pattern, &self.pattern.blocks[number]);
        let ground = block.own.len() + block.later.len();
        self.front.clear(ground);
        for (place, turn) in block.own.clone().enumerate() {
            let column = self.front.column(place);
            column[ground] = edges.ground[pattern.order[turn] as usize];
            for &(row, edge) in pattern.edges.of(turn) {
                column[row as usize] = edges.weights[edge as usize];
            }
        }
        for child in self.waiting.drain(self.waiting.len() - block.children..).rev() {
            let places = &pattern.places[pattern.blocks[child].later.clone()];
            let start = self.left.len() - places.len() * (places.len() + 1) / 2;
            let mut left = &self.left[start..];
            for (index, &place) in places.iter().enumerate() {
                let (column, rows) = (self.front.column(place as usize), &places[index + 1..]);
                rows.iter().zip(left).for_each(|(&row, weight)| column[row as usize] += weight);
                column[ground] += left[rows.len()];
                left = &left[rows.len() + 1..];
            }
            self.left.truncate(start);
        }
    }

    /// Replaces the currents by the potentials.
    pub(super) fn solve(&self, values: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        let Pattern { order, blocks, later, .. } = &self.pattern;
        let mut turned: Vec<f64> = order.iter().map(|&node| values[node as usize]).collect();
        let (mut front, mut next) = (Vec::new(), 0);
        let gather = |front: &mut Vec<f64>, turned: &[f64], block: &Block| {
            turned[block.own.clone()].clone_into(front);
            front.extend(later[block.later.clone()].iter().map(|&node| turned[node as usize]));
        };
        for block in blocks {
            gather(&mut front, &turned, block);
            for (place, turn) in block.own.clone().enumerate() {
                let (current, rest) = (front[place], &mut front[place + 1..]);
                rest.iter_mut().zip(&self.shares[next..]).for_each(|(value, share)| *value += share * current);
                (turned[turn], next) = (current / self.pivots[turn], next + rest.len());
            }
            let passed_on = later[block.later.clone()].iter().zip(&front[block.own.len()..]);
            passed_on.for_each(|(&node, &current)| turned[node as usize] = current);
            monitor.tick(share_count(block))?;
        }
        for block in blocks.iter().rev() {
            gather(&mut front, &turned, block);
            for (place, turn) in block.own.clone().enumerate().rev() {
                let rest = &front[place + 1..];
                next -= rest.len();
                front[place] += dot(rest, &self.shares[next..next + rest.len()]);
                (turned[turn], values[order[turn] as usize]) = (front[place], front[place]);
            }
            monitor.tick(share_count(block))?;
        }
        Ok(())
    }
}

fn share_count(block: &Block) -> usize {
    let own = block.own.len();
    own * block.later.len() + own * own.saturating_sub(1) / 2
}

/// Four sums run side by side, so that no addition waits for the one before.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::super::forest::Forest;
    use super::*;

    #[test]
    fn potentials_drive_the_given_currents() {
        for seed in 0..300 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let nodes = rng.random_range(2..[8, 60, 400][seed as usize % 3]);
            let mut links: Vec<[u32; 2]> = Vec::new();
            for _ in 0..rng.random_range(1..4 * nodes) {
                // Every other graph has a hub.
                let tail = if seed % 2 == 0 && rng.random() { 0 } else { rng.random_range(0..nodes) };
                links.push([tail, (tail + rng.random_range(1..nodes)) % nodes]);
            }
            let weights: Vec<f64> = links.iter().map(|_| rng.random_range(0.1..10.0)).collect();
            let monitor = &mut Monitor::unlimited();
            let mut edges = Edges::new(nodes as usize, &links, monitor).unwrap();
            edges.weigh(&weights, &Forest::heaviest(nodes as usize, &links, &weights));
            let mut factor = Cholesky::if_sparse(&edges, usize::MAX, monitor).unwrap().unwrap();
            factor.factorise(&edges, monitor).unwrap();
            let mut currents: Vec<f64> = (0..nodes).map(|_| rng.random_range(-1.0..1.0)).collect();
            let mut potentials = currents.clone();
            factor.solve(&mut potentials, monitor).unwrap();
            for (&[tail, head], weight) in links.iter().zip(&weights) {
                let flow = weight * (potentials[tail as usize] - potentials[head as usize]);
                currents[tail as usize] -= flow;
                currents[head as usize] += flow;
            }
            for node in 0..nodes as usize {
                assert!((currents[node] - edges.ground[node] * potentials[node]).abs() < 1e-9, "seed {seed}");
            }
        }
    }
}
