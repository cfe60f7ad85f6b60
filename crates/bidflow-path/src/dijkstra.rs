//! Dijkstra's method on non-negative lengths, with labels that are reset in time proportional to their use.

use bidflow_graph::memory::{filled, prefetch};
use bidflow_price::heap::MinHeap;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE, Stop};

use crate::ways::{Way, Ways};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<L> {
    pub(crate) distance: L,
    /// The arc by which the node was reached, and the node before.
    pub(crate) arc: u32,
    pub(crate) from: u32,
}

pub(crate) struct Labels<L> {
    pub(crate) of: Vec<Label<L>>,
    pub(crate) touched: Vec<u32>,
    pub(crate) heap: MinHeap<L>,
}

impl<L: Scalar> Labels<L> {
    const UNREACHED: Label<L> = Label { distance: L::INFINITY, arc: NONE, from: NONE };

    pub(crate) fn new(nodes: usize) -> Self {
        Self { of: filled(nodes, Self::UNREACHED), touched: Vec::new(), heap: MinHeap::default() }
    }

    pub(crate) fn start(&mut self, root: usize) {
        self.touched.drain(..).for_each(|node| self.of[node as usize] = Self::UNREACHED);
        self.heap.clear();
        self.improve(root as u32, Label { distance: L::zero(), ..Self::UNREACHED });
        self.heap.push(L::zero(), root as u32);
    }

    /// Takes the label if it is better.
    #[inline]
    pub(crate) fn improve(&mut self, node: u32, label: Label<L>) -> bool {
        let known = &mut self.of[node as usize];
        let better = label.distance < known.distance;
        if better && std::mem::replace(known, label).distance == L::INFINITY {
            self.touched.push(node);
        }
        better
    }

    /// The nearest node that has not been settled.
    #[inline]
    pub(crate) fn settle(&mut self) -> Option<(L, usize)> {
        std::iter::from_fn(|| self.heap.pop())
            .map(|(distance, node)| (distance, node as usize))
            .find(|&(distance, node)| distance == self.of[node].distance)
    }

    #[inline]
    pub(crate) fn relax(&mut self, way: &Way<L>, from: usize, distance: L) -> bool {
        let distance = distance + way.length;
        let better = self.improve(way.to, Label { distance, arc: way.arc, from: from as u32 });
        if better {
            self.heap.push(distance, way.to);
        }
        better
    }

    /// Settles nodes until `is_last` says so. Returns that node's distance, or infinity if there was none.
    pub(crate) fn search(
        &mut self,
        ways: &impl Ways<L>,
        mut is_last: impl FnMut(usize) -> bool,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        while let Some((distance, node)) = self.settle() {
            if is_last(node) {
                return Ok(distance);
            }
            for way in ways.leaving(node) {
                if self.relax(&way, node, distance) {
                    ways.prefetch(way.to as usize);
                }
            }
            monitor.stats.scans += 1;
            monitor.tick(ways.leaving(node).len() + 16)?;
        }
        Ok(L::INFINITY)
    }

    /// As [`search`](Self::search), with a ring of buckets, one for each distance (Dial, *Algorithm 360: Shortest-Path
    /// Forest with Topological Ordering*). Lengths must be integers of at most `longest`.
    pub(crate) fn search_buckets(
        &mut self,
        ways: &impl Ways<L>,
        longest: usize,
        mut is_last: impl FnMut(usize) -> bool,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        let mask = (longest + 1).next_power_of_two() - 1;
        let mut ring = vec![Vec::new(); mask + 1];
        let mut occupied = vec![0u64; mask / 64 + 1];
        ring[0].extend(self.heap.pop().map(|root| root.1));
        let (mut radius, mut bucket) = (L::zero(), Vec::new());
        loop {
            let slot = radius.whole() as usize & mask;
            std::mem::swap(&mut bucket, &mut ring[slot]);
            occupied[slot / 64] &= !(1 << (slot % 64));
            for (index, node) in bucket.iter().map(|&node| node as usize).enumerate() {
                // The ways, and then the labels at their ends, are on their way while earlier nodes are scanned.
                if let Some(&far) = bucket.get(index + 8) {
                    ways.prefetch(far as usize);
                    prefetch(&self.of, far as usize);
                }
                if let Some(&near) = bucket.get(index + 3) {
                    ways.leaving(near as usize).take(8).for_each(|way| prefetch(&self.of, way.to as usize));
                }
                if self.of[node].distance != radius {
                    continue;
                } else if is_last(node) {
                    return Ok(radius);
                }
                for way in ways.leaving(node) {
                    let distance = radius + way.length;
                    if self.improve(way.to, Label { distance, arc: way.arc, from: node as u32 }) {
                        let slot = distance.whole() as usize & mask;
                        ring[slot].push(way.to);
                        // Small buckets leave no time to look ahead, but mean a frontier that fits the cache.
                        if bucket.len() < 16 {
                            ways.prefetch(way.to as usize);
                        }
                        occupied[slot / 64] |= 1 << (slot % 64);
                    }
                }
                monitor.stats.scans += 1;
                monitor.tick(ways.leaving(node).len() + 4)?;
            }
            bucket.clear();
            let ahead = |word: usize| {
                occupied[(slot / 64 + word) % occupied.len()]
                    & if word == 0 { u64::MAX << (slot % 64) } else { u64::MAX }
            };
            let Some(word) = (0..=occupied.len()).find(|&word| ahead(word) != 0) else { return Ok(L::INFINITY) };
            let next = (slot / 64 + word) * 64 + ahead(word).trailing_zeros() as usize;
            radius += L::from_whole(((next - slot) & mask) as i128);
        }
    }

    /// The arcs from a node back to the root.
    pub(crate) fn arcs_back(&self, node: usize) -> impl Iterator<Item = usize> {
        let labels = std::iter::successors(Some(&self.of[node]), |label| self.of.get(label.from as usize));
        labels.take_while(|label| label.arc != NONE).map(|label| label.arc as usize)
    }

    pub(crate) fn arcs_to(&self, node: usize) -> Vec<usize> {
        let mut arcs: Vec<usize> = self.arcs_back(node).collect();
        arcs.reverse();
        arcs
    }
}
