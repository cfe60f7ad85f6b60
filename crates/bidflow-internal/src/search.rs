//! The label-setting search that the solvers share (Dijkstra, *A Note on Two Problems in Connexion with Graphs*).
//!
//! The caller owns the labels and knows the arcs. The search settles the nearest node that waits, and has the caller scan
//! it. No arc may be shorter than zero, so a settled node's label is final. With a heap it takes O(m log n).

use std::collections::VecDeque;
use std::ops::{ControlFlow, IndexMut};

use bidflow_price::Stop;

use crate::Monitor;
use crate::buckets::BucketRing;
use crate::heap::MinHeap;
use crate::width::Scalar;

/// What a search keeps for a node: its distance, and whatever the caller needs beside it.
pub trait Label: Copy {
    type Distance: Copy + PartialOrd;

    fn distance(&self) -> Self::Distance;
}

impl<D: Scalar> Label for D {
    type Distance = D;

    #[inline(always)]
    fn distance(&self) -> D {
        *self
    }
}

/// The labelled nodes that wait to be settled. A node is pushed again whenever its label falls.
pub trait Frontier<D> {
    fn push(&mut self, distance: D, node: u32);
    fn pop(&mut self) -> Option<(D, u32)>;
    /// Empties it, and returns to distance zero.
    fn clear(&mut self);
    /// The entries, of which some may be out of date.
    fn waiting(&self) -> usize;
}

/// What the scan of a node returns: its work, or the end of the search.
pub type Scan = ControlFlow<(), usize>;

pub struct Search<'a, S: ?Sized, Q> {
    pub labels: &'a mut S,
    pub frontier: &'a mut Q,
}

impl<L: Label, S: IndexMut<usize, Output = L> + ?Sized, Q: Frontier<L::Distance>> Search<'_, S, Q> {
    /// Gives a node a label, and makes it wait.
    #[inline(always)]
    pub fn set(&mut self, node: u32, label: L) {
        self.labels[node as usize] = label;
        self.frontier.push(label.distance(), node);
    }

    /// Sets the label if it is nearer than the node's own, and returns whether it was.
    #[inline(always)]
    pub fn offer(&mut self, node: u32, label: L) -> bool {
        let is_nearer = label.distance() < self.labels[node as usize].distance();
        if is_nearer {
            self.set(node, label);
        }
        is_nearer
    }

    /// Settles nodes in order of distance, and has `scan` offer the arcs of each. Returns the distance of the node at
    /// which `scan` has ended the search, or `None` if no node was left.
    #[inline(always)]
    pub fn run(
        &mut self,
        monitor: &mut Monitor,
        mut scan: impl FnMut(&mut Self, usize, L::Distance) -> Scan,
    ) -> Result<Option<L::Distance>, Stop> {
        while let Some((distance, node)) = self.frontier.pop() {
            if distance == self.labels[node as usize].distance() {
                let ControlFlow::Continue(work) = scan(self, node as usize, distance) else {
                    return Ok(Some(distance));
                };
                monitor.stats.scans += 1;
                monitor.tick(work)?;
            }
        }
        Ok(None)
    }
}

impl<D: Scalar> Frontier<D> for MinHeap<D> {
    #[inline(always)]
    fn push(&mut self, distance: D, node: u32) {
        Self::push(self, distance, node);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(D, u32)> {
        Self::pop(self)
    }

    fn clear(&mut self) {
        Self::clear(self);
    }

    fn waiting(&self) -> usize {
        self.entries().len()
    }
}

impl<D: Scalar> Frontier<D> for BucketRing {
    #[inline(always)]
    fn push(&mut self, distance: D, node: u32) {
        Self::push(self, distance.whole() as usize, node);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(D, u32)> {
        Self::pop(self).map(|(distance, node)| (D::from_whole(distance as i128), node))
    }

    fn clear(&mut self) {
        Self::clear(self);
    }

    fn waiting(&self) -> usize {
        self.len()
    }
}

/// A heap for reduced costs, most of which are zero. Nodes at the present distance skip it, and are settled breadth
/// first, which finds the paths of the fewest arcs.
#[derive(Debug, Default)]
pub struct TiesFirst<D> {
    radius: D,
    ties: VecDeque<u32>,
    farther: MinHeap<D>,
}

impl<D: Scalar> Frontier<D> for TiesFirst<D> {
    #[inline(always)]
    fn push(&mut self, distance: D, node: u32) {
        if distance == self.radius { self.ties.push_back(node) } else { self.farther.push(distance, node) }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(D, u32)> {
        let tie = self.ties.pop_front().map(|node| (self.radius, node));
        tie.or_else(|| self.farther.pop().inspect(|&(distance, _)| self.radius = distance))
    }

    fn clear(&mut self) {
        self.radius = D::zero();
        self.ties.clear();
        self.farther.clear();
    }

    fn waiting(&self) -> usize {
        self.ties.len() + self.farther.entries().len()
    }
}

/// Buckets that are emptied whole, so that a scan can see which nodes come next and fetch their arcs.
#[derive(Debug)]
pub struct Levels {
    ring: BucketRing,
    level: Vec<u32>,
    next: usize,
    /// Nodes beyond the ring's span, which join it when it comes near.
    far: MinHeap<i64>,
    span: usize,
}

impl Levels {
    /// Most arcs should be no longer than `span`.
    pub fn new(span: usize) -> Self {
        Self { ring: BucketRing::new(span), level: Vec::new(), next: 0, far: MinHeap::default(), span }
    }

    fn fetch_far_nodes(&mut self) {
        while let Some(&(distance, node)) = self.far.entries().first() {
            if self.ring.is_empty() {
                self.ring.skip_to(distance as usize);
            } else if distance as usize > self.ring.radius() + self.span {
                return;
            }
            self.far.pop();
            self.ring.push(distance as usize, node);
        }
    }

    /// The node that is settled so many after the present one, if it is known.
    #[inline(always)]
    pub fn upcoming(&self, ahead: usize) -> Option<usize> {
        self.level.get(self.next + ahead - 1).map(|&node| node as usize)
    }
}

impl Label for u32 {
    type Distance = Self;

    #[inline(always)]
    fn distance(&self) -> Self {
        *self
    }
}

impl Frontier<u32> for Levels {
    #[inline(always)]
    fn push(&mut self, distance: u32, node: u32) {
        if distance as usize <= self.ring.radius() + self.span {
            self.ring.push(distance as usize, node);
        } else {
            self.far.push(distance.into(), node);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, u32)> {
        if self.next >= self.level.len() {
            self.fetch_far_nodes();
            self.ring.take_nearest(&mut self.level)?;
            self.next = 0;
        }
        self.next += 1;
        Some((self.ring.radius() as u32, self.level[self.next - 1]))
    }

    fn clear(&mut self) {
        self.ring.clear();
        self.level.clear();
        self.far.clear();
    }

    fn waiting(&self) -> usize {
        self.ring.len() + self.far.entries().len() + self.level.len().saturating_sub(self.next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::mixed;

    const NODES: u32 = 60;

    fn arcs(node: u32) -> impl Iterator<Item = (u32, u32)> {
        (0..3)
            .map(move |arc| mixed(u64::from(3 * node + arc)))
            .map(|bits| ((bits >> 8) as u32 % NODES, bits as u32 % 4))
    }

    fn distances<D: Label<Distance = D> + From<u32>>(mut frontier: impl Frontier<D>, add: fn(D, u32) -> D) -> Vec<D> {
        let mut labels = vec![D::from(u32::MAX); NODES as usize];
        let mut search = Search { labels: &mut labels, frontier: &mut frontier };
        search.set(0, D::from(0));
        let ended_at = search.run(&mut Monitor::unlimited(), |search, node, distance| {
            arcs(node as u32).for_each(|(head, length)| _ = search.offer(head, add(distance, length)));
            Scan::Continue(1)
        });
        assert!(ended_at.unwrap().is_none());
        labels
    }

    #[test]
    fn every_frontier_agrees_with_rounds_over_all_arcs() {
        let mut expected = vec![u32::MAX; NODES as usize];
        expected[0] = 0;
        for node in (0..NODES * NODES).map(|turn| turn % NODES) {
            for (head, length) in arcs(node) {
                expected[head as usize] = expected[head as usize].min(expected[node as usize].saturating_add(length));
            }
        }
        assert_eq!(distances(Levels::new(1), |distance, length| distance + length), expected);
        let (wide, add): (Vec<i64>, fn(i64, u32) -> i64) =
            (expected.into_iter().map(i64::from).collect(), |distance, length| distance + i64::from(length));
        assert_eq!(distances(MinHeap::default(), add), wide);
        assert_eq!(distances(TiesFirst::default(), add), wide);
        assert_eq!(distances(BucketRing::new(3), add), wide);
    }
}
