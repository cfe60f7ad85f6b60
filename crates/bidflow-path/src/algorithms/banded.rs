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
    /// Nodes with better labels, from a batch of scans.
    offers: Vec<(u32, Label<L>)>,
    /// The far nodes that were left when the others were last dropped.
    far_kept: usize,
    /// Where band zero begins, and the bands to a unit of length.
    origin: L,
    density: f64,
}

impl<L: Scalar> Bands<L> {
    pub(crate) fn new(nodes: usize, width: f64) -> Self {
        let (span, waiting) = (
            probe::switch(tuning::RING_BUCKETS - 1, 3).min(nodes),
            Waiting { bits: vec![0; nodes.div_ceil(64)], count: 0 },
        );
        Self {
            ring: BucketRing::new(span),
            span,
            waiting,
            offers: Vec::new(),
            far_kept: 0,
            origin: L::zero(),
            density: (1.0 / width).min(f64::MAX),
        }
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
        monitor.runs(Algorithm::DijkstraBuckets.name());
        if let Some(radius) = labels.search_while_narrow(tuning::NARROW_FRONTIER.get(), out_arcs, wanted, monitor)? {
            probe::mark("narrow frontier");
            return Ok(radius);
        }
        labels.heap.retain(|distance, node| distance == labels.of[node as usize].distance);
        labels.heap.entries().iter().for_each(|&(_, node)| self.waiting.set(node, true));
        self.far_kept = labels.heap.entries().len();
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
                for batch in (0..band.len()).step_by(tuning::BATCH) {
                    let (mut offered, mut work) = (0, 0);
                    for index in batch..band.len().min(batch + tuning::BATCH) {
                        look_ahead(&band, index, labels, out_arcs);
                        let node = band[index];
                        if self.waiting.has(node) {
                            self.waiting.set(node, false);
                            offered = self.scan(node, offered, labels, out_arcs);
                            radius = radius.greater(labels.of[node as usize].distance);
                            has_all = wanted.strike(node as usize);
                            (scans, work) =
                                (scans + 1, work + out_arcs.leaving(node as usize).len() + tuning::NODE_OVERHEAD);
                            monitor.stats.scans += 1;
                        }
                    }
                    self.accept(offered, current, labels, out_arcs);
                    monitor.tick(tuning::ARC_WORK * work)?;
                }
                // Bands that scan each node so often are too wide.
                if scans > probe::switch(tuning::QUICK_PASSES, 1) * labels.touched.len() {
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

    /// Adds the labels that a node's arcs would improve to the first `offered`, and returns how many there are then. It has no
    /// branch on whether they do, which cannot be predicted.
    #[inline(always)]
    fn scan(&mut self, node: u32, mut offered: usize, labels: &Labels<L>, out_arcs: &impl OutArcs<L>) -> usize {
        let (own, leaving) = (labels.of[node as usize].distance, out_arcs.leaving(node as usize));
        if self.offers.len() < offered + leaving.len() {
            self.offers.resize(2 * (offered + leaving.len()), (0, labels.of[0]));
        }
        for out in leaving {
            let distance = own + out.length;
            self.offers[offered] = (out.to, Label { distance, arc: out.arc, from: node });
            offered += usize::from((distance < labels.of[out.to as usize].distance) & (distance <= labels.limit));
        }
        offered
    }

    /// Takes the offers, of which nearly all are still the best.
    #[inline(always)]
    fn accept(&mut self, offered: usize, current: usize, labels: &mut Labels<L>, out_arcs: &impl OutArcs<L>) {
        for &(node, label) in &self.offers[..offered] {
            let known = &mut labels.of[node as usize];
            if label.distance < known.distance {
                let was_touched = std::mem::replace(known, label).distance != L::INFINITY;
                labels.touched.push(node);
                labels.touched.truncate(labels.touched.len() - usize::from(was_touched));
                labels.inherit_root(node, label.from);
                self.waiting.set(node, true);
                match self.band_of(label.distance) {
                    band if band <= current + self.span => self.ring.push(band, node),
                    _ => labels.heap.push(label.distance, node),
                }
                // A small band leaves no time to look ahead, but means a frontier that fits the cache.
                if offered < 2 * tuning::LOOK_AHEAD {
                    out_arcs.prefetch(node as usize);
                }
            }
        }
        // Most far nodes are reached sooner in another way. Dropping them together spares a pop for each.
        if labels.heap.entries().len() > 2 * self.far_kept + tuning::BATCH {
            labels.heap.retain(|_, node| self.waiting.has(node));
            self.far_kept = labels.heap.entries().len();
        }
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
    if let Some(&far) = band.get(index + tuning::LOOK_AHEAD) {
        out_arcs.prefetch(far as usize);
        prefetch(&labels.of, far as usize);
    }
    if let Some(&near) =
        band.get(index + tuning::LOOK_AHEAD / 2).filter(|_| labels.of.len() > probe::switch(tuning::CACHED_NODES, 0))
    {
        out_arcs
            .leaving(near as usize)
            .take(tuning::MOST_FETCHES)
            .for_each(|out| prefetch(&labels.of, out.to as usize));
    }
}
