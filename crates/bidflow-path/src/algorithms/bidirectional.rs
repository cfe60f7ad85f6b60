//! Dijkstra's method from both ends.
//!
//! The side with fewer waiting nodes goes on, until the two radii add up to the best path found (Pohl, *Bi-Directional
//! Search*). That takes O(m log n), and usually touches far less than one search does.

use bidflow_graph::Adjacency;
use bidflow_graph::memory::prefetch;
use bidflow_internal::Monitor;
use bidflow_internal::buckets::BucketRing;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::search::Frontier;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::lengths::Lengths;
use crate::out_arcs::{OutArc, OutArcs};
use crate::tuning;

/// What a search from both ends needs beside the forward labels.
pub(super) struct Backward<L> {
    labels: Labels<L>,
    marks: Vec<u8>,
    heaps: [MinHeap<L>; 2],
    rings: [BucketRing; 2],
}

impl<L: Scalar> Backward<L> {
    pub(super) fn new(nodes: usize) -> Self {
        let rings = [(); 2].map(|()| BucketRing::new(tuning::RING_BUCKETS - 1));
        Self { labels: Labels::new(nodes), marks: vec![0; nodes], heaps: Default::default(), rings }
    }

    /// The arcs of a shortest path, if there is one.
    pub(super) fn meet(
        &mut self,
        forward: &mut Labels<L>,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Stop> {
        let (out_arcs, labels) = (&lengths.out_arcs, [forward, &mut self.labels]);
        if L::INTEGER && !lengths.format.negative && lengths.longest < tuning::RING_BUCKETS as f64 {
            meet(out_arcs, labels, &mut self.rings, &mut self.marks, ends, monitor)
        } else {
            meet(out_arcs, labels, &mut self.heaps, &mut self.marks, ends, monitor)
        }
    }
}

/// Always searches on the side with the smaller frontier. Returns the arcs of a shortest path.
///
/// `marks` has a bit for each side that may have labelled a node, which spares most reads of the other side's labels.
fn meet<L: Scalar>(
    out_arcs: &[Adjacency<OutArc<L>>; 2],
    mut labels: [&mut Labels<L>; 2],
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
        let side = usize::from(frontiers[1].waiting() < frontiers[0].waiting());
        let [ahead, behind] = &mut labels;
        let (us, them) = if side == 0 { (ahead, &**behind) } else { (behind, &**ahead) };
        let (frontier, out_arcs) = (&mut frontiers[side], &out_arcs[side]);
        // Changing sides at every node would be a branch that cannot be predicted.
        for _ in 0..1 + frontier.waiting() / tuning::SMALL_SHARE {
            let Some((distance, node)) = frontier.pop().filter(|top| top.0 + radius[1 - side] < best) else {
                break 'search;
            };

            radius[side] = distance;
            if distance != us.of[node as usize].distance {
                continue;
            }
            let leaving = out_arcs.of(node as usize);
            leaving.iter().take(tuning::MOST_FETCHES).for_each(|out| prefetch(&us.of, out.to as usize));
            for out in leaving {
                let distance = distance + out.length;
                if us.improve(out.to, Label { distance, arc: out.arc, from: node }) {
                    frontier.push(distance, out.to);
                    out_arcs.prefetch(out.to as usize);
                    let (to, mark) = (out.to as usize, &mut marks[out.to as usize]);
                    *mark |= 1 << side;
                    if *mark == 3 && distance + them.of[to].distance < best {
                        (best, middle) = (distance + them.of[to].distance, to);
                    }
                }
            }
            monitor.stats.scans += 1;
            monitor.tick(leaving.len() + tuning::VISIT_WORK)?;
        }
    }
    let [ahead, behind] = &labels;
    ahead.touched.iter().chain(&behind.touched).for_each(|&node| marks[node as usize] = 0);
    Ok((!best.is_unlimited()).then(|| ahead.arcs_to(middle).into_iter().chain(behind.arcs_back(middle)).collect()))
}
