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

/// The sweep as printed (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*, §5).
/// It goes on down the list whatever rises, and so has few cycles, on which its bound of O(n³) rests.
struct List {
    /// Each node's neighbours above and below.
    links: Vec<[u32; 2]>,
    /// It is greater for a node that stands higher.
    rank: Vec<u64>,
    top: u32,
    /// The node to look at next; `NONE` at the end of a cycle.
    next: u32,
    waiting: usize,
}

impl List {
    fn new(nodes: u32) -> Self {
        let links =
            (0..nodes).map(|node| [node.wrapping_sub(1), if node + 1 < nodes { node + 1 } else { NONE }]).collect();
        Self { links, rank: (0..u64::from(nodes)).rev().collect(), top: 0, next: NONE, waiting: 0 }
    }

    fn next(&mut self, listed: &[bool]) -> Option<u32> {
        self.waiting = self.waiting.checked_sub(1)?;
        loop {
            let node = if self.next == NONE { self.top } else { self.next };
            self.next = self.links[node as usize][1];
            if listed[node as usize] {
                return Some(node);
            }
        }
    }

    fn lift(&mut self, node: u32) {
        if node == self.next {
            self.next = self.links[node as usize][1];
        }
        if node == self.top {
            return;
        }
        let [above, below] = std::mem::replace(&mut self.links[node as usize], [NONE, self.top]);
        self.links[above as usize][1] = below;
        if below != NONE {
            self.links[below as usize][0] = above;
        }
        self.links[self.top as usize][0] = node;
        self.rank[node as usize] = self.rank[self.top as usize] + 1;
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

    /// Lifts nodes that have risen together, and keeps their order among themselves.
    pub fn lift_together(&mut self, nodes: &[usize]) {
        let mut nodes = nodes.to_vec();
        if let Some(Sweep::Walk(list)) = &self.sweep {
            nodes.sort_unstable_by_key(|&node| list.rank[node]);
        }
        nodes.into_iter().for_each(|node| self.lift(node));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn full_sweep(nodes: usize) -> Worklist {
        let mut list = Worklist::default();
        list.open(nodes, Order::Sweep, true);
        (0..nodes).for_each(|node| list.push(node));
        list
    }

    #[test]
    fn the_sweep_goes_on_down_after_a_price_rise() {
        let mut list = full_sweep(4);
        assert_eq!([list.pop(), list.pop()], [Some(0), Some(1)]);
        list.lift(1);
        list.push(0);
        list.push(1);
        assert_eq!(std::iter::from_fn(|| list.pop()).collect::<Vec<_>>(), [2, 3, 1, 0]);
    }

    #[test]
    fn nodes_that_rise_together_keep_their_order_and_wait_for_the_next_cycle() {
        let mut list = full_sweep(5);
        assert_eq!(list.pop(), Some(0));
        list.lift_together(&[1, 4, 3]);
        assert_eq!(std::iter::from_fn(|| list.pop()).collect::<Vec<_>>(), [2, 1, 3, 4]);
    }
}
