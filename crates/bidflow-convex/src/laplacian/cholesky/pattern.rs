//! Where the factor has entries: the nodes in blocks that are removed together, each with the later nodes that it touches.
//!
//! Nodes go by their *turn* in the order of removal. A block's *front* is its own nodes, then those later nodes, and then
//! the ground. The blocks form a forest, and each comes straight after its descendants (Liu, *The Multifrontal Method for
//! Sparse Matrix Solution*).

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::tuning;

pub(super) struct Block {
    pub(super) own: Range<usize>,
    /// The positions of its later nodes in [`Pattern::later`].
    pub(super) later: Range<usize>,
    pub(super) children: usize,
}

pub(super) struct Pattern {
    /// The node of each turn.
    pub(super) order: Vec<u32>,
    pub(super) blocks: Vec<Block>,
    /// The later nodes of each block, in rising order, and the place of each in the front of the block's parent.
    pub(super) later: Vec<u32>,
    pub(super) places: Vec<u32>,
    /// By its earlier end: the place of each edge's later end in that end's front, and the edge's number.
    pub(super) edges: Adjacency<(u32, u32)>,
}

/// The block that is still growing.
#[derive(Default)]
struct OpenBlock {
    own: Range<usize>,
    /// It may hold some of the block's own nodes.
    later: Vec<u32>,
    children: Vec<usize>,
    /// The entries that it stores only because its nodes' neighbours differ.
    zeros: usize,
}

impl Pattern {
    pub(super) fn new(
        ends: &[[u32; 2]],
        neighbours: &Adjacency<u32>,
        order: &[u32],
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let order = postorder(order, &parents(neighbours, order, monitor)?);
        let turns = turns(&order);
        let by_turn = |edge: usize| {
            let [one, other] = ends[edge].map(|node| turns[node as usize]);
            (one.min(other), (one.max(other), edge as u32))
        };
        let edges = monitor.group(order.len(), ends.len(), |edges| edges.map(by_turn))?;
        let mut pattern = Self { order, blocks: Vec::new(), later: Vec::new(), places: Vec::new(), edges };
        pattern.find_blocks(monitor)?;
        Ok(pattern)
    }

    fn find_blocks(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let nodes = self.order.len();
        let (mut open, mut orphans, mut fresh) = (OpenBlock::default(), Vec::<usize>::new(), Vec::new());
        let (mut is_touched, mut places) = (vec![false; nodes], vec![0; nodes]);
        for node in 0..nodes {
            let is_child = |&block: &usize| self.later[self.blocks[block].later.start] as usize == node;
            let first_child = orphans.len() - orphans.iter().rev().take_while(|block| is_child(block)).count();
            let continues = is_touched[node];
            if !continues {
                open.later.iter().for_each(|&later| is_touched[later as usize] = false);
            }
            let inherited =
                orphans[first_child..].iter().flat_map(|&block| &self.later[self.blocks[block].later.clone()]);
            let touched = self.edges.of(node).iter().map(|edge| &edge.0).chain(inherited);
            fresh.extend(touched.filter(|&&later| !std::mem::replace(&mut is_touched[later as usize], true)));

            let zeros = open.zeros + fresh.len() * open.own.len();
            if continues && zeros <= tuning::tolerated_zeros(open.own.len() * open.later.len()) {
                open.zeros = zeros;
            } else if node > 0 {
                orphans.extend(self.close(&mut open, &mut places));
                open.later.retain(|&later| continues && later as usize > node);
            }
            if continues {
                open.children.extend(orphans.drain(first_child..));
            }
            open.later.append(&mut fresh);
            open.own.end += 1;
            monitor.tick(open.later.len())?;
        }
        self.close(&mut open, &mut places);
        Ok(())
    }

    /// Adds the block, and starts the next. Returns its number if it will have a parent.
    fn close(&mut self, open: &mut OpenBlock, places: &mut [u32]) -> Option<usize> {
        let (own, start) = (open.own.clone(), self.later.len());
        self.later.extend(open.later.iter().filter(|&&later| later as usize >= own.end));
        self.later[start..].sort_unstable();
        self.places.resize(self.later.len(), 0);
        let front = own.clone().chain(self.later[start..].iter().map(|&later| later as usize));
        front.zip(0..).for_each(|(node, place)| places[node] = place);
        for entry in open.children.iter().flat_map(|&child| self.blocks[child].later.clone()) {
            self.places[entry] = places[self.later[entry] as usize];
        }
        for node in own.clone() {
            let edges = self.edges.range(node);
            self.edges.items_mut()[edges].iter_mut().for_each(|(later, _)| *later = places[*later as usize]);
        }
        self.blocks.push(Block { own: own.clone(), later: start..self.later.len(), children: open.children.len() });
        (open.own, open.zeros) = (own.end..own.end, 0);
        open.children.clear();
        (start < self.later.len()).then_some(self.blocks.len() - 1)
    }
}

fn turns(order: &[u32]) -> Vec<u32> {
    let mut turns = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&node, turn)| turns[node as usize] = turn);
    turns
}

/// For each turn, the first later one that it touches when it is removed.
fn parents(neighbours: &Adjacency<u32>, order: &[u32], monitor: &mut Monitor) -> Result<Vec<u32>, Stop> {
    let (turns, mut parents, mut ancestors) = (turns(order), vec![NONE; order.len()], vec![NONE; order.len()]);
    for (&node, turn) in order.iter().zip(0..) {
        for &neighbour in neighbours.of(node as usize) {
            let mut earlier = turns[neighbour as usize];
            while earlier < turn {
                let ancestor = std::mem::replace(&mut ancestors[earlier as usize], turn);
                if ancestor == NONE {
                    parents[earlier as usize] = turn;
                }
                earlier = ancestor;
            }
        }
        monitor.tick(neighbours.of(node as usize).len())?;
    }
    Ok(parents)
}

/// An order with the same factor, in which each node comes straight after its descendants.
fn postorder(order: &[u32], parents: &[u32]) -> Vec<u32> {
    let mut sizes = vec![1; order.len()];
    for (turn, &parent) in parents.iter().enumerate().filter(|&(_, &parent)| parent != NONE) {
        sizes[parent as usize] += sizes[turn];
    }
    // Parents are placed first, and hand out the places before their own from the end.
    let (mut free_ends, mut roots_end, mut new_order) = (vec![0; order.len()], order.len(), vec![0; order.len()]);
    for turn in (0..order.len()).rev() {
        let end = free_ends.get_mut(parents[turn] as usize).unwrap_or(&mut roots_end);
        let place = *end - 1;
        *end -= sizes[turn];
        (free_ends[turn], new_order[place]) = (place, order[turn]);
    }
    new_order
}
