//! Dijkstra's method as a way to answer queries, with the queue that suits the lengths.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::banded::Bands;
use super::bidirectional::Backward;
use super::breadth_first;
use super::dijkstra::{Label, Labels};
use super::method::{Answer, Method, Proof, Query};
use crate::lengths::{Lengths, OUT};
use crate::out_arcs::OutArcs;
use crate::targets::Targets;
use crate::{Algorithm, Error};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Queue {
    Heap,
    /// For a single search among arcs of one length.
    InOrder,
    /// Bands of distance; and a single path is sought from both ends.
    Fastest,
}

pub(crate) struct LabelSetting<L> {
    queue: Queue,
    labels: Labels<L>,
    bands: Option<Bands<L>>,
    /// Made by the first search from both ends.
    backward: Option<Backward<L>>,
}

impl<L: Scalar> LabelSetting<L> {
    pub(crate) fn new(nodes: usize, queue: Queue) -> Self {
        Self { queue, labels: Labels::new(nodes), bands: None, backward: None }
    }

    pub(crate) fn into_labels(self) -> Vec<Label<L>> {
        self.labels.of
    }

    /// Searches until all targets are settled. Returns the distance within which all nodes are.
    pub(crate) fn search(
        &mut self,
        out_arcs: &impl OutArcs<L>,
        lengths: &Lengths<L>,
        root: usize,
        targets: Option<&[usize]>,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        let mut wanted = Targets::new(targets);
        self.labels.start(root);
        let radius = if self.queue == Queue::Fastest {
            let bands = self.bands.get_or_insert_with(|| Bands::new(lengths.nodes, lengths.format.band));
            bands.search(&mut self.labels, out_arcs, &mut wanted, monitor)?
        } else if self.queue == Queue::InOrder {
            breadth_first::search(&mut self.labels, out_arcs, &mut wanted, monitor)?
        } else {
            monitor.runs(Algorithm::Dijkstra.name());
            self.labels.search(out_arcs, &mut wanted, monitor)?
        };
        Ok(radius)
    }
}

impl<L: Scalar> Method<L> for LabelSetting<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        let radius = self.search(&lengths.out_arcs[OUT], lengths, query.root, query.targets, monitor)?;
        Ok(Answer { tree: None, proof: Proof::Labels { labels: &self.labels.of, radius } })
    }

    fn route(
        &mut self,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Error> {
        if self.routes_from_both_ends() {
            monitor.runs(Algorithm::DijkstraBidirectional.name());
            let backward = self.backward.get_or_insert_with(|| Backward::new(lengths.nodes));
            return Ok(backward.meet(&mut self.labels, lengths, ends, monitor)?);
        }
        self.search(&lengths.out_arcs[OUT], lengths, ends[0], Some(&ends[1..]), monitor)?;
        Ok(self.labels.path_to(ends[1]))
    }

    fn routes_from_both_ends(&self) -> bool {
        self.queue == Queue::Fastest
    }
}
