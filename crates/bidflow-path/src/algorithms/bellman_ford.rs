//! The Bellman–Ford method with subtree disassembly (Tarjan, *Shortest Paths*), which notices a negative cycle as soon
//! as the tree closes one.
//!
//! Nodes whose labels have fallen are scanned in turn, in O(nm) at worst. A hub waits until other scans have taken as
//! long as its own will, and twice as long each time, or it could be scanned after each step of a chain that leads to it.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::out_arcs::OutArc;
use crate::precision::PATH_ROUNDING;
use crate::tuning;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    arc: u32,
    /// `NONE` outside the tree.
    depth: u32,
    /// The tree in preorder.
    previous: u32,
    next: u32,
    queued: bool,
}

/// The nodes that wait to be scanned.
struct Queue<'a, L> {
    out_arcs: &'a Adjacency<OutArc<L>>,
    in_turn: VecDeque<usize>,
    /// By the count of scanned arcs from which each is due.
    hubs: MinHeap<i64>,
    scanned: i64,
    /// How long each hub last waited.
    waits: Vec<i64>,
    /// Two passes over the graph. With no such limit the bound of O(nm) would not hold.
    longest_wait: i64,
}

impl<'a, L: Scalar> Queue<'a, L> {
    fn new(out_arcs: &'a Adjacency<OutArc<L>>, nodes: usize) -> Self {
        let pass = nodes + nodes.checked_sub(1).map_or(0, |last| out_arcs.range(last).end);
        let (in_turn, hubs) = Default::default();
        Self { out_arcs, in_turn, hubs, scanned: 0, waits: vec![0; nodes], longest_wait: 2 * pass as i64 }
    }

    #[inline]
    fn push(&mut self, node: usize) {
        let degree = self.out_arcs.range(node).len();
        if degree <= probe::switch(tuning::WIDE_DEGREE, 2) {
            return self.in_turn.push_back(node);
        }
        self.waits[node] = (2 * self.waits[node]).clamp(degree as i64, self.longest_wait);
        self.hubs.push(self.scanned + self.waits[node], node as u32);
    }

    /// A hub that is due joins the others, so none is scanned twice while another waits in turn.
    #[inline]
    fn pop(&mut self) -> Option<usize> {
        while let Some((_, hub)) = self.hubs.peek().filter(|&(due, _)| due <= self.scanned || self.in_turn.is_empty()) {
            self.hubs.pop();
            self.in_turn.push_back(hub as usize);
        }
        self.in_turn.pop_front().inspect(|&node| self.scanned += 1 + self.out_arcs.range(node).len() as i64)
    }
}

/// Lowers the finite `distances`, and sets the others, until no arc is a shortcut. Returns the arcs of a negative cycle
/// instead if there is one.
pub(crate) fn lower<L: Scalar>(
    out_arcs: &Adjacency<OutArc<L>>,
    distances: &mut [L],
    monitor: &mut Monitor,
) -> Result<Option<Vec<usize>>, Stop> {
    Ok(grow_tree(out_arcs, distances, PATH_ROUNDING, monitor)?.err())
}

/// Labels all that the labels' roots reach, or returns the arcs of a negative cycle. Real lengths must not be negative.
pub(crate) fn search<L: Scalar>(
    labels: &mut Labels<L>,
    out_arcs: &Adjacency<OutArc<L>>,
    monitor: &mut Monitor,
) -> Result<Option<Vec<usize>>, Stop> {
    probe::mark("bellman-ford tree");
    let mut distances: Vec<L> = labels.of.iter().map(|label| label.distance).collect();
    let tree = match grow_tree(out_arcs, &mut distances, 0.0, monitor)? {
        Ok(tree) => tree,
        Err(cycle) => return Ok(Some(cycle)),
    };
    let top = distances.len();
    // In preorder, so that each node can take its parent's root.
    let mut node = tree[top].next;
    while node as usize != top {
        let Node { arc, parent, next, .. } = tree[node as usize];
        labels.improve(node, Label { distance: distances[node as usize], arc, from: parent });
        node = next;
    }
    Ok(None)
}

/// A gain of less than `ignored_share` of a sum's terms counts as none.
fn grow_tree<L: Scalar>(
    out_arcs: &Adjacency<OutArc<L>>,
    distances: &mut [L],
    ignored_share: f64,
    monitor: &mut Monitor,
) -> Result<Result<Vec<Node>, Vec<usize>>, Stop> {
    let top = distances.len();
    let outside = Node { parent: NONE, arc: NONE, depth: NONE, previous: NONE, next: NONE, queued: false };
    let mut nodes = vec![outside; top + 1];
    nodes[top] = Node { depth: 0, previous: top as u32, next: top as u32, ..outside };
    let mut queue = Queue::new(out_arcs, top);
    (0..top)
        .filter(|&node| !distances[node].is_unlimited())
        .for_each(|node| hang(&mut nodes, &mut queue, node, top, NONE));
    while let Some(from) = queue.pop() {
        nodes[from].queued = false;
        if nodes[from].depth == NONE {
            continue;
        }
        monitor.stats.scans += 1;
        monitor.tick(tuning::ARC_WORK * (out_arcs.of(from).len() + tuning::NODE_OVERHEAD))?;
        for out in out_arcs.of(from).iter().filter(|out| !out.length.is_unlimited()) {
            let (to, through) = (out.to as usize, distances[from] + out.length);
            // A gain within rounding is none: cycles of length zero must not look negative.
            let rounding = if L::INTEGER {
                L::zero()
            } else {
                (distances[from].abs() + out.length.abs()) * L::from_real(ignored_share)
            };
            // A node that lost its ancestor comes back even if rounding has swallowed the gain.
            let returns = nodes[to].depth == NONE && through <= distances[to];
            if through + rounding >= distances[to] && !returns {
                continue;
            } else if nodes[to].depth != NONE && cut_subtree(&mut nodes, to, from) {
                let above = std::iter::successors(Some(from), |&node| Some(nodes[node].parent as usize))
                    .take_while(|&node| node != to);
                let mut arcs: Vec<usize> =
                    [out.arc].into_iter().chain(above.map(|node| nodes[node].arc)).map(|arc| arc as usize).collect();
                arcs.reverse();
                return Ok(Err(arcs));
            }
            distances[to] = through;
            hang(&mut nodes, &mut queue, to, from, out.arc);
        }
    }
    Ok(Ok(nodes))
}

fn hang<L: Scalar>(nodes: &mut [Node], queue: &mut Queue<'_, L>, node: usize, parent: usize, arc: u32) {
    let Node { depth, next, .. } = nodes[parent];
    if !nodes[node].queued {
        queue.push(node);
    }
    nodes[node] = Node { parent: parent as u32, arc, depth: depth + 1, previous: parent as u32, next, queued: true };
    (nodes[parent].next, nodes[next as usize].previous) = (node as u32, node as u32);
}

/// Takes a subtree out of the tree, as its distances are about to be out of date. Returns whether `sought` is in it.
fn cut_subtree(nodes: &mut [Node], top: usize, sought: usize) -> bool {
    let (Node { depth, previous, .. }, mut at) = (nodes[top], top);
    while at == top || nodes[at].depth > depth {
        if at == sought {
            return true;
        }
        nodes[at].depth = NONE;
        at = nodes[at].next as usize;
    }
    (nodes[previous as usize].next, nodes[at].previous) = (at as u32, previous);
    false
}
