//! The order in which the nodes of few neighbours are removed, and the edges that this adds.
//!
//! Removing a node joins each two of its neighbours. Nodes go by least degree, in sweeps that take no two neighbours, so
//! that the arithmetic for one never waits for the one before (Liu, *Modification of the Minimum-Degree Algorithm by
//! Multiple Elimination*).

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;
use rustc_hash::FxHashMap;

use crate::tuning::{self, FRINGE_DEGREE};

const REMOVED: u32 = NONE;

/// A node that is removed, and the number of its edges then.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    pub(super) node: u32,
    pub(super) degree: u32,
}

#[derive(Clone, Copy)]
struct Node {
    /// Its latest edge, doubled, plus the end at which it lies.
    latest: u32,
    degree: u32,
    /// The last sweep that has removed a neighbour.
    sweep: u32,
}

pub(super) struct Peeling {
    nodes: Vec<Node>,
    /// The lower and the higher node of each edge.
    pub(super) ends: Vec<[u32; 2]>,
    /// For each end of each edge, the one before it at the same node.
    earlier: Vec<u32>,
    numbers: FxHashMap<u64, u32>,
    pub(super) removals: Vec<Removal>,
    /// The edges of each removed node in turn, and the edge between each two of its neighbours.
    pub(super) removed_edges: Vec<u32>,
    pub(super) joining_edges: Vec<u32>,
}

impl Peeling {
    pub(super) fn new(nodes: usize, links: usize) -> Self {
        Self {
            nodes: vec![Node { latest: NONE, degree: 0, sweep: 0 }; nodes],
            ends: Vec::with_capacity(links),
            earlier: Vec::with_capacity(2 * links),
            numbers: FxHashMap::with_capacity_and_hasher(links, Default::default()),
            removals: Vec::with_capacity(nodes),
            removed_edges: Vec::with_capacity(links),
            joining_edges: Vec::new(),
        }
    }

    /// The number of the edge between two distinct nodes, which is added if there is none.
    #[inline]
    pub(super) fn edge(&mut self, one: u32, other: u32) -> u32 {
        let ends = [one.min(other), one.max(other)];
        *self.numbers.entry(u64::from(ends[0]) << 32 | u64::from(ends[1])).or_insert_with(|| {
            for end in ends {
                let node = &mut self.nodes[end as usize];
                node.degree += 1;
                let place = self.earlier.len() as u32;
                self.earlier.push(std::mem::replace(&mut node.latest, place));
            }
            self.ends.push(ends);
            self.ends.len() as u32 - 1
        })
    }

    pub(super) fn is_removed(&self, node: u32) -> bool {
        self.nodes[node as usize].degree == REMOVED
    }

    /// Removes nodes for as long as one has few neighbours, and the graph does not grow much.
    pub(super) fn run(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let most_edges = self.ends.len() + self.ends.len() / tuning::SMALL_SHARE;
        let mut by_degree = vec![Vec::new(); FRINGE_DEGREE.get() + 1];
        (0..self.nodes.len() as u32).for_each(|node| self.file(node, &mut by_degree));
        let (mut batch, mut neighbours) = (Vec::new(), Vec::new());
        for sweep in 1.. {
            let Some(degree) = by_degree.iter().position(|nodes| !nodes.is_empty()) else { break };
            std::mem::swap(&mut batch, &mut by_degree[degree]);
            for node in batch.drain(..) {
                if self.ends.len() - self.removed_edges.len() > most_edges {
                    return Ok(());
                } else if self.nodes[node as usize].degree != degree as u32 || self.nodes[node as usize].sweep == sweep
                {
                    continue;
                }
                self.remove(node, &mut neighbours);
                for &neighbour in &neighbours {
                    self.nodes[neighbour as usize].sweep = sweep;
                    self.file(neighbour, &mut by_degree);
                }
                monitor.tick(tuning::MISS_WORK * (1 + degree * degree / 2))?;
            }
        }
        Ok(())
    }

    /// Earlier entries of the node stay, and are passed over when their turn comes.
    fn file(&self, node: u32, by_degree: &mut [Vec<u32>]) {
        if let Some(nodes) = by_degree.get_mut(self.nodes[node as usize].degree as usize) {
            nodes.push(node);
        }
    }

    fn remove(&mut self, node: u32, neighbours: &mut Vec<u32>) {
        neighbours.clear();
        let Node { latest: mut place, degree, .. } = self.nodes[node as usize];
        while neighbours.len() < degree as usize {
            let neighbour = self.ends.as_flattened()[place as usize ^ 1];
            if !self.is_removed(neighbour) {
                self.nodes[neighbour as usize].degree -= 1;
                self.removed_edges.push(place / 2);
                neighbours.push(neighbour);
            }
            place = self.earlier[place as usize];
        }
        self.nodes[node as usize].degree = REMOVED;
        self.removals.push(Removal { node, degree });
        for (index, &one) in neighbours.iter().enumerate() {
            for &other in &neighbours[..index] {
                let edge = self.edge(one, other);
                self.joining_edges.push(edge);
            }
        }
    }
}
