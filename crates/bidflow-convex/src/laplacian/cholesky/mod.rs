//! The system solved by a sparse Cholesky factor that is accurate however uneven the weights are (Grassmann, Taksar and
//! Heyman, *Regenerative Analysis and Steady State Distributions for Markov Chains*).
//!
//! The usual factor finds a pivot by subtraction, and so loses a light edge that leaves a heavy cluster. Here, removing a
//! node joins its neighbours by new edges, and a pivot is the sum of the edges that are left. Nothing is subtracted. Nodes
//! are removed in blocks, each within a dense matrix. On a planar graph of n nodes that takes about n^1.5 multiplications.

mod front;
mod ordering;
mod pattern;

use bidflow_graph::Adjacency;
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use self::front::{Front, PANEL};
use self::pattern::{Block, Pattern};
use super::edges::Edges;
use crate::lanes::dot;
use crate::tuning;

pub(super) struct Cholesky {
    pattern: Pattern,
    /// For each node in turn, the share of its pivot that each later node of its front has.
    shares: Vec<f64>,
    inverse_pivots: Vec<f64>,
    front: Front,
    /// The blocks that wait for their parents, and the weights that each has left among its later nodes and the ground.
    waiting: Vec<usize>,
    left: Vec<f64>,
}

/// The nodes in an order of removal that keeps the factor sparse.
pub(super) struct Order {
    neighbours: Adjacency<u32>,
    nodes: Vec<u32>,
    /// The work of one factorisation.
    pub(super) work: u64,
}

impl Order {
    /// Declines if a factorisation would take more than `most_work`.
    pub(super) fn within(edges: &Edges, most_work: u64, monitor: &mut Monitor) -> Result<Option<Self>, Stop> {
        let neighbours = monitor.group(edges.node_count(), edges.ends.len(), |run| {
            edges.ends[run].iter().flat_map(|&[lower, higher]| [(lower, higher), (higher, lower)])
        })?;
        let found = ordering::minimum_degree(&neighbours, most_work as f64 * tuning::VECTOR_ENTRIES as f64, monitor)?;
        Ok(found.map(|(nodes, products)| Self {
            neighbours,
            nodes,
            work: (products / tuning::VECTOR_ENTRIES as f64) as u64,
        }))
    }
}

impl Cholesky {
    pub(super) fn new(edges: &Edges, order: &Order, monitor: &mut Monitor) -> Result<Self, Stop> {
        probe::mark("cholesky");
        let pattern = Pattern::new(&edges.ends, &order.neighbours, &order.nodes, monitor)?;
        let shares = Vec::with_capacity(pattern.blocks.iter().map(share_count).sum());
        let inverse_pivots = vec![0.0; edges.node_count()];
        Ok(Self { pattern, shares, inverse_pivots, front: Front::default(), waiting: Vec::new(), left: Vec::new() })
    }

    pub(super) fn factorise(&mut self, edges: &Edges, monitor: &mut Monitor) -> Result<(), Stop> {
        Isa::default().run(
            #[inline(always)]
            || self.remove_blocks(edges, monitor),
        )
    }

    #[inline(always)]
    fn remove_blocks(&mut self, edges: &Edges, monitor: &mut Monitor) -> Result<(), Stop> {
        self.shares.clear();
        for number in 0..self.pattern.blocks.len() {
            self.assemble(number, edges);
            let block = &self.pattern.blocks[number];
            let size = block.own.len() + block.later.len();
            for (panel, inverses) in self.inverse_pivots[block.own.clone()].chunks_mut(PANEL).enumerate() {
                self.front.remove_panel(panel * PANEL, inverses, &mut self.shares);
                let products = inverses.len() * (size - panel * PANEL).pow(2) / 2;
                monitor.tick((products as f64 / tuning::VECTOR_ENTRIES as f64) as usize)?;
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
    #[inline(always)]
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
                (turned[turn], next) = (current * self.inverse_pivots[turn], next + rest.len());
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
