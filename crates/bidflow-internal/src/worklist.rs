//! The nodes that wait with a surplus.

use std::collections::{BinaryHeap, VecDeque};

use bidflow_graph::memory::refill;
use bidflow_price::Order;

use crate::width::Scalar;

/// The greatest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The surplus's power of two, if that counts.
    size: u32,
    /// The place in the sweep list or the queue.
    rank: u64,
    node: u32,
}

/// A queue; or, for the sweep order and surplus scaling, a heap.
#[derive(Default)]
pub struct Worklist {
    listed: Vec<bool>,
    queue: VecDeque<u32>,
    heap: BinaryHeap<Waiting>,
    /// When each node last moved to the top of the sweep list; empty for the queue order.
    lifted: Vec<u64>,
    clock: u64,
    by_size: bool,
    plain: bool,
}

impl Worklist {
    pub fn open(&mut self, nodes: usize, order: Order, by_size: bool) {
        let sweep = order == Order::Sweep;
        refill(&mut self.listed, nodes, false);
        refill(&mut self.lifted, if sweep { nodes } else { 0 }, 0);
        (self.by_size, self.plain) = (by_size, !sweep && !by_size);
    }

    pub fn clear(&mut self) {
        self.listed.fill(false);
        self.queue.clear();
        self.heap.clear();
    }

    #[inline]
    pub fn push(&mut self, node: usize, surplus: impl Scalar) {
        if std::mem::replace(&mut self.listed[node], true) {
            return;
        } else if self.plain {
            return self.queue.push_back(node as u32);
        }
        self.clock += 1;
        let size = if self.by_size { (surplus.real().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as u32 } else { 0 };
        self.heap.push(Waiting {
            size,
            rank: self.lifted.get(node).copied().unwrap_or(!self.clock),
            node: node as u32,
        });
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let node = if self.plain { self.queue.pop_front()? } else { self.heap.pop()?.node };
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
        if let Some(lifted) = self.lifted.get_mut(node) {
            self.clock += 1;
            *lifted = self.clock;
        }
    }
}
