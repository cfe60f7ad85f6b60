//! A priority queue for small integer distances (Dial, *Algorithm 360: Shortest-Path Forest with Topological Ordering*).

const WORD: usize = u64::BITS as usize;

/// A ring with one bucket for each distance. Nodes come out by rising distance, and none may go in nearer than the
/// last that came out, or more than the ring's span beyond it.
#[derive(Debug)]
pub struct BucketRing {
    buckets: Vec<Vec<u32>>,
    /// A bit for each bucket that is not empty.
    occupied: Vec<u64>,
    len: usize,
    radius: usize,
}

impl BucketRing {
    /// A ring for steps of at most `span`.
    pub fn new(span: usize) -> Self {
        let slots = (span + 1).next_power_of_two().max(WORD);
        Self { buckets: vec![Vec::new(); slots], occupied: vec![0; slots / WORD], len: 0, radius: 0 }
    }

    /// Empties the ring, and returns to distance zero.
    pub fn clear(&mut self) {
        while self.nearest().is_some() {
            let slot = self.slot(self.radius);
            self.len -= self.buckets[slot].len();
            self.buckets[slot].clear();
            self.mark_empty(slot, true);
        }
        self.radius = 0;
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The distance of the last nodes that came out.
    #[inline]
    pub fn radius(&self) -> usize {
        self.radius
    }

    /// Moves an empty ring to a distance.
    #[inline]
    pub fn skip_to(&mut self, distance: usize) {
        debug_assert!(self.is_empty());
        self.radius = distance;
    }

    /// Whether more nodes have come at that distance.
    #[inline]
    pub fn holds_nearest(&self) -> bool {
        !self.buckets[self.slot(self.radius)].is_empty()
    }

    #[inline]
    fn slot(&self, distance: usize) -> usize {
        distance & (self.buckets.len() - 1)
    }

    #[inline]
    fn mark_empty(&mut self, slot: usize, empty: bool) {
        self.occupied[slot / WORD] &= !(u64::from(empty) << (slot % WORD));
    }

    #[inline]
    pub fn push(&mut self, distance: usize, node: u32) {
        let slot = self.slot(distance);
        self.buckets[slot].push(node);
        self.occupied[slot / WORD] |= 1 << (slot % WORD);
        self.len += 1;
    }

    /// The least distance of a node in the ring.
    #[inline]
    pub fn nearest(&mut self) -> Option<usize> {
        while self.len > 0 {
            let ahead = self.occupied[self.slot(self.radius) / WORD] >> (self.radius % WORD);
            if ahead != 0 {
                self.radius += ahead.trailing_zeros() as usize;
                return Some(self.radius);
            }
            self.radius = (self.radius + 1).next_multiple_of(WORD);
        }
        None
    }

    /// Removes the nearest node that came last.
    #[inline]
    pub fn pop(&mut self) -> Option<(usize, u32)> {
        let distance = self.nearest()?;
        let slot = self.slot(distance);
        let node = self.buckets[slot].pop()?;
        self.mark_empty(slot, self.buckets[slot].is_empty());
        self.len -= 1;
        Some((distance, node))
    }

    /// Moves all the nearest nodes to `nodes`, in the order in which they came, and returns their distance.
    #[inline]
    pub fn take_nearest(&mut self, nodes: &mut Vec<u32>) -> Option<usize> {
        let distance = self.nearest()?;
        let slot = self.slot(distance);
        nodes.clear();
        std::mem::swap(nodes, &mut self.buckets[slot]);
        self.mark_empty(slot, true);
        self.len -= nodes.len();
        Some(distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heap::MinHeap;

    #[test]
    fn agrees_with_a_heap_over_many_turns_of_the_ring() {
        let (mut ring, mut heap) = (BucketRing::new(200), MinHeap::default());
        let mut radius = 0;
        for (turn, step) in crate::sample::positions(3000, 201).enumerate() {
            ring.push(radius + step, 0);
            heap.push(radius + step, 0);
            if turn % 8 > 0 {
                radius = heap.pop().unwrap().0;
                assert_eq!(ring.pop(), Some((radius, 0)));
            }
        }
        assert!(radius > 1000 && ring.len() == heap.entries().len());
        ring.clear();
        ring.push(3, 7);
        assert_eq!((ring.pop(), ring.pop()), (Some((3, 7)), None));
    }
}
