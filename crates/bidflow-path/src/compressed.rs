//! Short searches in a caller's own matrix of compressed rows, as SciPy keeps them.

use bidflow_graph::InputError;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::search::{Scan, Search};

use crate::{Error, tuning};

/// A square matrix of lengths, which is read in place. The heads and lengths of a node's arcs lie from its start to the next.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct CompressedRows<'a> {
    pub starts: &'a [i64],
    pub heads: &'a [i32],
    pub lengths: &'a [f64],
}

impl CompressedRows<'_> {
    /// Fills a row of `distances`, which must be infinite, with those up to `limit` from each origin, and likewise the
    /// `predecessors` unless there are none. The rows are the labels, so a search costs what it reaches.
    ///
    /// Returns false, with some entries set, if a length is negative or not a number, or if a copy of the graph would have paid.
    pub(crate) fn search(
        &self,
        origins: &[usize],
        limit: f64,
        distances: &mut [f64],
        predecessors: &mut [i32],
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        let nodes = self.starts.len().saturating_sub(1);
        InputError::check_length("distances", origins.len() * nodes, distances.len())?;
        // One pass with no branch, which takes a fraction of what the rows took to fill.
        if self.lengths.iter().fold(false, |any, &length| any | !(0.0..).contains(&length)) {
            return Ok(false);
        }
        let (mut heap, mut left) = (MinHeap::default(), self.heads.len() / tuning::SMALL_SHARE);
        for (row, &origin) in origins.iter().enumerate() {
            InputError::check_index("node", origin, nodes)?;
            let mut search = Search { labels: &mut distances[row * nodes..][..nodes], frontier: &mut heap };
            search.set(origin as u32, 0.0);
            let ended_early = search.run(monitor, |search, node, distance| {
                let places = self.starts[node] as usize..self.starts[node + 1] as usize;
                let arcs = self.heads.get(places.clone()).zip(self.lengths.get(places));
                let Some((heads, lengths)) =
                    arcs.filter(|(heads, _)| heads.len() < left && heads.iter().all(|&head| (head as usize) < nodes))
                else {
                    return Scan::Break(());
                };
                for (&head, length) in heads.iter().zip(lengths) {
                    if distance + length <= limit
                        && search.offer(head as u32, distance + length)
                        && let Some(before) = predecessors.get_mut(row * nodes + head as usize)
                    {
                        *before = node as i32;
                    }
                }
                left -= heads.len() + 1;
                Scan::Continue(tuning::ARC_WORK * heads.len() + tuning::VISIT_WORK)
            })?;
            if ended_early.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
