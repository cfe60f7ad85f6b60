//! Many searches in a dense graph, on a matrix of lengths.
//!
//! In Dijkstra's method, one vector pass over a row both offers the row's arcs and finds the next distance, so a search takes
//! O(n²) with no queue. The Floyd–Warshall method is faster for all pairs, but leaves no trees.

use bidflow_graph::Adjacency;
use bidflow_graph::memory::filled;
use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::out_arcs::OutArc;

const LANES: usize = 16;
/// The nodes through which one pass over the matrix leads paths.
const PIVOTS: usize = 16;

/// The shortest arc from each node to each, row by row. Rows are padded to whole groups of lanes.
pub(crate) struct Table<L> {
    width: usize,
    lengths: Vec<L>,
    /// `None` once the lengths are those of shortest paths.
    arcs: Option<Vec<u32>>,
}

impl<L: Scalar> Table<L> {
    pub(crate) fn new(out_arcs: &Adjacency<OutArc<L>>, monitor: &mut Monitor) -> Result<Self, Stop> {
        probe::mark("dense searches");
        let (nodes, width) = (out_arcs.node_count(), out_arcs.node_count().next_multiple_of(LANES));
        let (mut lengths, mut arcs) = (filled(nodes * width, L::INFINITY), filled(nodes * width, NONE));
        for node in 0..nodes {
            for out in out_arcs.of(node) {
                let place = node * width + out.to as usize;
                if out.length < lengths[place] {
                    (lengths[place], arcs[place]) = (out.length, out.arc);
                }
            }
            monitor.tick(out_arcs.of(node).len())?;
        }
        Ok(Self { width, lengths, arcs: Some(arcs) })
    }

    /// Finds all distances by the Floyd–Warshall method, with a block of pivots at a time.
    pub(crate) fn close(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        probe::mark("floyd-warshall");
        let (width, nodes) = (self.width, self.lengths.len() / self.width.max(1));
        self.arcs = None;
        for first in (0..nodes).step_by(PIVOTS) {
            let block = first * width..nodes.min(first + PIVOTS) * width;
            for pivot in first..nodes.min(first + PIVOTS) {
                let pivot_row = self.lengths[pivot * width..][..width].to_vec();
                self.lengths[block.clone()].chunks_mut(width).for_each(|row| lead_through(pivot, &pivot_row, row));
            }
            // The pivots' rows now hold the paths through all pivots, so another row needs only the first on its path.
            let pivot_rows = self.lengths[block].to_vec();
            for row in self.lengths.chunks_mut(width) {
                lead_through(first, &pivot_rows, row);
                monitor.tick(pivot_rows.len() / LANES)?;
            }
        }
        Ok(())
    }

    /// Labels all that one labelled root reaches.
    pub(crate) fn search(&self, labels: &mut Labels<L>, root: usize, monitor: &mut Monitor) -> Result<(), Stop> {
        let Some(arcs) = &self.arcs else {
            let (own, row) = (labels.of[root].distance, &self.lengths[root * self.width..][..self.width]);
            for (node, &length) in (0..).zip(row).filter(|(_, length)| !length.is_unlimited()) {
                labels.improve(node, Label { distance: own + length, arc: NONE, from: root as u32 });
            }
            return monitor.tick(self.width);
        };
        // A settled node's distance is hidden behind a penalty, and its parent stays since no offer can be less.
        let (mut distances, mut penalties) = (vec![L::INFINITY; self.width], vec![L::zero(); self.width]);
        let (mut parents, mut node) = (vec![0u64; self.width], root);
        let mut earlier = distances.clone();
        distances[root] = labels.of[root].distance;
        loop {
            penalties[node] = L::INFINITY;
            let row = &self.lengths[node * self.width..][..self.width];
            monitor.tick(self.width / 4)?;
            std::mem::swap(&mut distances, &mut earlier);
            let nearest = offer_row(node, row, &earlier, &penalties, &mut distances, &mut parents);
            let Some(next) = nearest else { return Ok(()) };
            let from = parents[next] as usize;
            if !labels.improve(
                next as u32,
                Label { distance: distances[next], arc: arcs[from * self.width + next], from: from as u32 },
            ) {
                return Ok(());
            }
            node = next;
        }
    }
}

/// Offers a node's arcs, and returns the nearest node without a penalty, if any has been reached.
///
/// The distances go to a second array. In place, the compiler stores them under a mask, which is slow on AMD's processors.
fn offer_row<L: Scalar>(
    node: usize,
    row: &[L],
    earlier: &[L],
    penalties: &[L],
    distances: &mut [L],
    parents: &mut [u64],
) -> Option<usize> {
    Isa::default().run(
        #[inline(always)]
        || {
            let (own, mut least) = (earlier[node], [L::INFINITY; LANES]);
            let given = row.as_chunks::<LANES>().0.iter().zip(penalties.as_chunks::<LANES>().0);
            let known = distances.as_chunks_mut::<LANES>().0.iter_mut().zip(parents.as_chunks_mut::<LANES>().0);
            for (((row, penalties), earlier), (distances, parents)) in
                given.zip(earlier.as_chunks::<LANES>().0).zip(known)
            {
                let (row, penalties, mut new_distances, mut new_parents) = (*row, *penalties, *earlier, *parents);
                for lane in 0..LANES {
                    let through = own + row[lane];
                    let is_shorter = u64::from(through < new_distances[lane]).wrapping_neg();
                    new_parents[lane] = new_parents[lane] & !is_shorter | node as u64 & is_shorter;
                    new_distances[lane] = new_distances[lane].lesser(through);
                    least[lane] = least[lane].lesser(new_distances[lane] + penalties[lane]);
                }
                (*distances, *parents) = (new_distances, new_parents);
            }
            let lane = (1..LANES).fold(0, |best, lane| if least[lane] < least[best] { lane } else { best });
            let is_nearest = |&other: &usize| distances[other] + penalties[other] == least[lane];
            (lane..distances.len()).step_by(LANES).find(is_nearest).filter(|_| !least[lane].is_unlimited())
        },
    )
}

/// Shortens a row by the paths through the nodes from `first` on, whose rows are given.
fn lead_through<L: Scalar>(first: usize, pivot_rows: &[L], row: &mut [L]) {
    let (width, count) = (row.len(), pivot_rows.len() / row.len());
    let mut to_pivots = [L::INFINITY; PIVOTS];
    to_pivots[..count].copy_from_slice(&row[first..][..count]);
    Isa::default().run(
        #[inline(always)]
        || {
            let pivot_groups = pivot_rows.as_chunks::<LANES>().0;
            for (place, group) in row.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let mut least = *group;
                for (pivot, &to_pivot) in to_pivots[..count].iter().enumerate() {
                    let onward = pivot_groups[pivot * (width / LANES) + place];
                    for lane in 0..LANES {
                        least[lane] = least[lane].lesser(to_pivot + onward[lane]);
                    }
                }
                *group = least;
            }
        },
    );
}
