//! The arcs that leave a node, from a copy or from the caller's own arrays.

use bidflow_graph::memory::{filled, prefetch};
use bidflow_graph::{Adjacency, Number, WeightedGraph};
use bidflow_internal::width::Scalar;

use crate::precision::Format;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OutArc<L> {
    pub(crate) to: u32,
    pub(crate) arc: u32,
    pub(crate) length: L,
}

pub(crate) trait OutArcs<L> {
    fn leaving(&self, node: usize) -> impl ExactSizeIterator<Item = OutArc<L>>;

    fn prefetch(&self, node: usize);
}

impl<L: Scalar> OutArcs<L> for Adjacency<OutArc<L>> {
    #[inline]
    fn leaving(&self, node: usize) -> impl ExactSizeIterator<Item = OutArc<L>> {
        self.of(node).iter().copied()
    }

    #[inline]
    fn prefetch(&self, node: usize) {
        prefetch(self.items(), self.range(node).start);
    }
}

/// A graph whose arcs are in the order of their tails. For a single search, copying it costs more than it saves.
pub(crate) struct InPlace<'a, T> {
    starts: Vec<u32>,
    heads: &'a [u32],
    lengths: &'a [T],
    format: Format,
}

impl<'a, T: Number> InPlace<'a, T> {
    pub(crate) fn new(graph: &'a WeightedGraph<T>, format: Format) -> Option<Self> {
        let (tails, heads) = (graph.graph().tails(), graph.graph().heads());
        if graph.has_infinite_weights() || !tails.is_sorted() {
            return None;
        }
        let mut starts = filled(graph.graph().node_count() + 1, 0);
        tails.iter().zip(1..).for_each(|(&tail, end)| starts[tail as usize + 1] = end);
        (1..starts.len()).for_each(|node| starts[node] = starts[node].max(starts[node - 1]));
        Some(Self { starts, heads, lengths: graph.finite_weights(), format })
    }
}

impl<T: Number, L: Scalar> OutArcs<L> for InPlace<'_, T> {
    #[inline]
    fn leaving(&self, node: usize) -> impl ExactSizeIterator<Item = OutArc<L>> {
        let (first, end) = (self.starts[node], self.starts[node + 1]);
        let arcs = self.heads[first as usize..end as usize].iter().zip(&self.lengths[first as usize..end as usize]);
        arcs.zip(first..end).map(|((&to, &length), arc)| OutArc { to, arc, length: self.format.length(length) })
    }

    #[inline]
    fn prefetch(&self, node: usize) {
        prefetch(self.heads, self.starts[node] as usize);
        prefetch(self.lengths, self.starts[node] as usize);
    }
}
