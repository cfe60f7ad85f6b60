//! Dijkstra's method from both ends.

use bidflow_graph::Adjacency;
use bidflow_graph::memory::prefetch;
use bidflow_price::heap::MinHeap;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE, Stop};

use crate::dijkstra::{Label, Labels};
use crate::ways::{Way, Ways};

/// The labelled nodes that wait to be scanned.
pub(crate) trait Frontier<L> {
    fn clear(&mut self);
    fn len(&self) -> usize;
    fn push(&mut self, distance: L, node: u32);
    fn nearest(&mut self) -> Option<(L, u32)>;
    /// Removes what `nearest` has just returned.
    fn advance(&mut self);
}

impl<L: Scalar> Frontier<L> for MinHeap<L> {
    fn clear(&mut self) {
        Self::clear(self);
    }

    fn len(&self) -> usize {
        self.entries().len()
    }

    #[inline]
    fn push(&mut self, distance: L, node: u32) {
        Self::push(self, distance, node);
    }

    #[inline]
    fn nearest(&mut self) -> Option<(L, u32)> {
        self.peek()
    }

    #[inline]
    fn advance(&mut self) {
        self.pop();
    }
}

/// A ring of buckets for integer lengths below `SLOTS`. Its lists are linked, so that it is quick to clear.
pub(crate) struct Ring {
    /// Valid only where `occupied` says so.
    first: Vec<u32>,
    occupied: [u64; Self::SLOTS / 64],
    /// A node, and the next entry of its bucket.
    entries: Vec<(u32, u32)>,
    len: usize,
    radius: usize,
}

impl Ring {
    pub(crate) const SLOTS: usize = 4096;

    pub(crate) fn new() -> Self {
        Self { first: vec![NONE; Self::SLOTS], occupied: [0; _], entries: Vec::new(), len: 0, radius: 0 }
    }
}

impl<L: Scalar> Frontier<L> for Ring {
    fn clear(&mut self) {
        self.entries.clear();
        (self.occupied, self.len, self.radius) = ([0; _], 0, 0);
    }

    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn push(&mut self, distance: L, node: u32) {
        let slot = distance.whole() as usize % Self::SLOTS;
        let taken = self.occupied[slot / 64] >> (slot % 64) & 1 == 1;
        self.occupied[slot / 64] |= 1 << (slot % 64);
        let next = std::mem::replace(&mut self.first[slot], self.entries.len() as u32);
        self.entries.push((node, std::hint::select_unpredictable(taken, next, NONE)));
        self.len += 1;
    }

    #[inline]
    fn nearest(&mut self) -> Option<(L, u32)> {
        self.len.checked_sub(1)?;
        loop {
            let ahead = self.occupied[self.radius % Self::SLOTS / 64] >> (self.radius % 64);
            if ahead != 0 {
                self.radius += ahead.trailing_zeros() as usize;
                let node = self.entries[self.first[self.radius % Self::SLOTS] as usize].0;
                return Some((L::from_whole(self.radius as i128), node));
            }
            self.radius = (self.radius | 63) + 1;
        }
    }

    #[inline]
    fn advance(&mut self) {
        let slot = self.radius % Self::SLOTS;
        self.first[slot] = self.entries[self.first[slot] as usize].1;
        self.occupied[slot / 64] &= !(u64::from(self.first[slot] == NONE) << (slot % 64));
        self.len -= 1;
    }
}

/// Always searches on the side with the smaller frontier. Returns the arcs of a shortest path.
///
/// `marks` has a bit for each side that may have labelled a node, which spares most reads of the other side's labels.
pub(crate) fn meet<L: Scalar>(
    ways: &[Adjacency<Way<L>>; 2],
    labels: &mut [Labels<L>; 2],
    frontiers: &mut [impl Frontier<L>; 2],
    marks: &mut [u8],
    ends: [usize; 2],
    monitor: &mut Monitor,
) -> Result<Option<Vec<usize>>, Stop> {
    for side in 0..2 {
        marks[ends[side]] |= 1 << side;
        labels[side].start(ends[side]);
        frontiers[side].clear();
        frontiers[side].push(L::zero(), ends[side] as u32);
    }
    let (mut best, mut middle) = (labels[1].of[ends[0]].distance, ends[0]);
    let mut radius = [L::zero(); 2];
    'search: loop {
        let side = usize::from(frontiers[1].len() < frontiers[0].len());
        let [ahead, behind] = &mut *labels;
        let (us, them) = if side == 0 { (ahead, &*behind) } else { (behind, &*ahead) };
        let (frontier, ways) = (&mut frontiers[side], &ways[side]);
        // Changing sides at every node would be a branch that cannot be predicted.
        for _ in 0..1 + frontier.len() / 8 {
            let Some((distance, node)) = frontier.nearest().filter(|top| top.0 + radius[1 - side] < best) else {
                break 'search;
            };
            frontier.advance();
            radius[side] = distance;
            if distance != us.of[node as usize].distance {
                continue;
            }
            let leaving = ways.of(node as usize);
            leaving.iter().take(8).for_each(|way| prefetch(&us.of, way.to as usize));
            for way in leaving {
                let distance = distance + way.length;
                if us.improve(way.to, Label { distance, arc: way.arc, from: node }) {
                    frontier.push(distance, way.to);
                    ways.prefetch(way.to as usize);
                    let (to, mark) = (way.to as usize, &mut marks[way.to as usize]);
                    *mark |= 1 << side;
                    if *mark == 3 && distance + them.of[to].distance < best {
                        (best, middle) = (distance + them.of[to].distance, to);
                    }
                }
            }
            monitor.stats.scans += 1;
            monitor.tick(leaving.len() + 16)?;
        }
    }
    let [ahead, behind] = &*labels;
    ahead.touched.iter().chain(&behind.touched).for_each(|&node| marks[node as usize] = 0);
    Ok((!best.is_unlimited()).then(|| ahead.arcs_to(middle).into_iter().chain(behind.arcs_back(middle)).collect()))
}
