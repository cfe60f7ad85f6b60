//! The nodes that wait with a surplus.

use std::collections::{BinaryHeap, VecDeque};

use bidflow_graph::memory::refill;
use bidflow_price::Order;

use crate::{NONE, probe};

/// A queue, or the sweep list: the nodes in an order in which flow goes only downwards.
#[derive(Default)]
pub struct Worklist {
    listed: Vec<bool>,
    queue: VecDeque<u32>,
    sweep: Option<Sweep>,
}

enum Sweep {
    /// The waiting nodes by when they last moved to the top, which finds the highest without a walk.
    Heap {
        lifted: Vec<u64>,
        clock: u64,
        waiting: BinaryHeap<(u64, u32)>,
    },
    Walk(List),
}

/// The sweep as printed, whose bound of O(n³) rests on walking down all nodes in each cycle.
struct List {
    /// Each node's neighbours above and below.
    links: Vec<[u32; 2]>,
    top: u32,
    at: u32,
    waiting: usize,
}

impl List {
    fn new(nodes: u32) -> Self {
        let links =
            (0..nodes).map(|node| [node.wrapping_sub(1), if node + 1 < nodes { node + 1 } else { NONE }]).collect();
        Self { links, top: 0, at: 0, waiting: 0 }
    }

    fn next(&mut self, listed: &[bool]) -> Option<u32> {
        self.waiting = self.waiting.checked_sub(1)?;
        while !listed[self.at as usize] {
            let below = self.links[self.at as usize][1];
            self.at = if below == NONE { self.top } else { below };
        }
        Some(self.at)
    }

    fn lift(&mut self, node: u32) {
        self.at = node;
        if node == self.top {
            return;
        }
        let [above, below] = std::mem::replace(&mut self.links[node as usize], [NONE, self.top]);
        self.links[above as usize][1] = below;
        if below != NONE {
            self.links[below as usize][0] = above;
        }
        self.links[self.top as usize][0] = node;
        self.top = node;
    }
}

impl Worklist {
    /// With `plain`, the sweep walks its list.
    pub fn open(&mut self, nodes: usize, order: Order, plain: bool) {
        refill(&mut self.listed, nodes, false);
        self.queue.clear();
        self.sweep = match order {
            Order::Sweep if plain => {
                probe::mark("sweep list");
                Some(Sweep::Walk(List::new(nodes as u32)))
            }
            Order::Sweep => Some(Sweep::Heap { lifted: vec![0; nodes], clock: 0, waiting: BinaryHeap::new() }),
            _ => None,
        };
    }

    pub fn clear(&mut self) {
        self.listed.fill(false);
        self.queue.clear();
        match &mut self.sweep {
            Some(Sweep::Heap { waiting, .. }) => waiting.clear(),
            Some(Sweep::Walk(list)) => list.waiting = 0,
            None => {}
        }
    }

    #[inline]
    pub fn push(&mut self, node: usize) {
        if std::mem::replace(&mut self.listed[node], true) {
            return;
        }
        match &mut self.sweep {
            None => self.queue.push_back(node as u32),
            Some(Sweep::Heap { lifted, waiting, .. }) => waiting.push((lifted[node], node as u32)),
            Some(Sweep::Walk(list)) => list.waiting += 1,
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let node = match &mut self.sweep {
            None => self.queue.pop_front()?,
            Some(Sweep::Heap { waiting, .. }) => waiting.pop()?.1,
            Some(Sweep::Walk(list)) => list.next(&self.listed)?,
        };
        self.listed[node as usize] = false;
        Some(node as usize)
    }

    /// A node that will be taken soon.
    #[inline]
    pub fn upcoming(&self, ahead: usize) -> Option<usize> {
        self.queue.get(ahead).map(|&node| node as usize)
    }

    /// After a price rise no admissible arc enters a node, so it belongs at the top of the sweep list.
    #[inline]
    pub fn lift(&mut self, node: usize) {
        match &mut self.sweep {
            None => {}
            Some(Sweep::Heap { lifted, clock, .. }) => {
                *clock += 1;
                lifted[node] = *clock;
            }
            Some(Sweep::Walk(list)) => list.lift(node as u32),
        }
    }
}
