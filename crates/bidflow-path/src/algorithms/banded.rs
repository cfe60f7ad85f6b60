//! A search that takes nodes in bands of distance, not one by one (Meyer and Sanders, *Δ-Stepping*). It serves any
//! lengths, needs no comparisons to order a band, and knows its next nodes early enough to fetch their arcs.
//!
//! An arc shorter than a band can make a node be scanned again. Bands are narrow enough for that to be rare, and if it is
//! not, Dijkstra's method finishes.

use bidflow_graph::memory::prefetch;
use bidflow_internal::buckets::BucketRing;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::out_arcs::OutArcs;
use crate::targets::Targets;
use crate::{Algorithm, tuning};

/// The nodes that have not been scanned at their present distance.
struct Waiting {
    bits: Vec<u64>,
    count: usize,
}

impl Waiting {
    #[inline(always)]
    fn has(&self, node: u32) -> bool {
        self.bits[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    fn set(&mut self, node: u32, waits: bool) {
        self.count = self.count + usize::from(waits) - usize::from(self.has(node));
        let word = &mut self.bits[node as usize / 64];
        *word = *word & !(1 << (node % 64)) | u64::from(waits) << (node % 64);
    }
}

/// Nodes that are too far for the ring wait in the labels' heap.
pub(crate) struct Bands<L> {
    ring: BucketRing,
    span: usize,
    waiting: Waiting,
    /// Where band zero begins, and the bands to a unit of length.
    origin: L,
    density: f64,
}

impl<L: Scalar> Bands<L> {
    pub(crate) fn new(nodes: usize, width: f64) -> Self {
        let (span, waiting) =
            (tuning::MOST_BANDS.get().min(nodes), Waiting { bits: vec![0; nodes.div_ceil(64)], count: 0 });
        Self { ring: BucketRing::new(span), span, waiting, origin: L::zero(), density: (1.0 / width).min(f64::MAX) }
    }

    /// It never falls as the distance rises, which is all that the search relies on.
    #[inline(always)]
    fn band_of(&self, distance: L) -> usize {
        ((distance - self.origin).real() * self.density) as i64 as usize
    }

    /// As [`Labels::search`].
    pub(crate) fn search(
        &mut self,
        labels: &mut Labels<L>,
        out_arcs: &impl OutArcs<L>,
        wanted: &mut Targets,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        monitor.runs("dijkstra-buckets");
        labels.heap.entries().iter().for_each(|&(_, node)| self.waiting.set(node, true));
        let result = self.run(labels, out_arcs, wanted, monitor);
        if self.waiting.count > 0 {
            labels.touched.iter().for_each(|&node| self.waiting.set(node, false));
        }
        self.ring.clear();
        result
    }

    fn run(
        &mut self,
        labels: &mut Labels<L>,
        out_arcs: &impl OutArcs<L>,
        wanted: &mut Targets,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        let (mut band, mut scans) = (Vec::new(), 0);
        while let Some(current) = self.next_band(labels) {
            let (mut radius, mut has_all) = (L::zero(), false);
            while self.ring.holds_nearest() {
                self.ring.take_nearest(&mut band);
                for (index, &node) in band.iter().enumerate() {
                    look_ahead(&band, index, labels, out_arcs);
                    if self.waiting.has(node) {
                        radius = radius.greater(self.scan(
                            node,
                            current,
                            band.len() < tuning::SMALL_BUCKET,
                            labels,
                            out_arcs,
                        ));
                        has_all = wanted.strike(node as usize);
                        scans += 1;
                        monitor.stats.scans += 1;
                        monitor.tick(out_arcs.leaving(node as usize).len() + tuning::BUCKET_WORK)?;
                    }
                }
                if scans > tuning::SCANS_A_NODE.get() * labels.touched.len() {
                    return self.finish_by_heap(labels, out_arcs, monitor);
                }
            }
            if has_all {
                return Ok(radius);
            }
        }
        Ok(L::INFINITY)
    }

    /// The next band that has a node, with all of its nodes in the ring.
    #[inline]
    fn next_band(&mut self, labels: &mut Labels<L>) -> Option<usize> {
        while self.waiting.count > 0 {
            // The ring must not turn before the far nodes within its span are in it.
            let in_span = |&(distance, _): &(L, u32)| {
                self.ring.is_empty() || self.band_of(distance) <= self.ring.radius() + self.span
            };
            let Some((distance, node)) = labels.heap.peek().filter(in_span) else { return self.ring.nearest() };
            labels.heap.pop();
            if self.waiting.has(node) {
                if self.ring.is_empty() {
                    self.ring.clear();
                    self.origin = distance;
                }
                self.ring.push(self.band_of(distance), node);
            }
        }
        None
    }

    /// Returns the node's distance. A small band leaves no time to look ahead, but means a frontier that fits the cache.
    #[inline(always)]
    fn scan(
        &mut self,
        node: u32,
        current: usize,
        is_small: bool,
        labels: &mut Labels<L>,
        out_arcs: &impl OutArcs<L>,
    ) -> L {
        self.waiting.set(node, false);
        let own = labels.of[node as usize].distance;
        for out in out_arcs.leaving(node as usize) {
            let distance = own + out.length;
            if labels.improve(out.to, Label { distance, arc: out.arc, from: node }) {
                self.waiting.set(out.to, true);
                match self.band_of(distance) {
                    band if band <= current + self.span => self.ring.push(band, out.to),
                    _ => labels.heap.push(distance, out.to),
                }
                if is_small {
                    out_arcs.prefetch(out.to as usize);
                }
            }
        }
        own
    }

    /// Targets that were struck may not be settled yet, so this covers all that can be reached.
    #[cold]
    fn finish_by_heap(
        &self,
        labels: &mut Labels<L>,
        out_arcs: &impl OutArcs<L>,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        probe::mark("bands too wide");
        monitor.runs(Algorithm::Dijkstra.name());
        labels.heap.clear();
        for &node in labels.touched.iter().filter(|&&node| self.waiting.has(node)) {
            labels.heap.push(labels.of[node as usize].distance, node);
        }
        labels.search(out_arcs, &mut Targets::new(None), monitor)
    }
}

/// The arcs, and then the labels at their ends, are on their way while earlier nodes are scanned.
#[inline(always)]
fn look_ahead<L: Scalar>(band: &[u32], index: usize, labels: &Labels<L>, out_arcs: &impl OutArcs<L>) {
    if let Some(&far) = band.get(index + tuning::ARCS_AHEAD) {
        out_arcs.prefetch(far as usize);
        prefetch(&labels.of, far as usize);
    }
    if let Some(&near) = band.get(index + tuning::LABELS_AHEAD).filter(|_| labels.of.len() > tuning::CACHED_NODES.get())
    {
        out_arcs
            .leaving(near as usize)
            .take(tuning::PREFETCHED_LABELS)
            .for_each(|out| prefetch(&labels.of, out.to as usize));
    }
}
