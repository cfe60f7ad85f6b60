//! The two ends, and how the paths must differ.

use bidflow_graph::{Digraph, InputError, Number, WeightedGraph};

/// The problem of finding a number of paths between two different nodes that share no other node.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) origin: usize,
    pub(crate) destination: usize,
    pub(crate) count: usize,
    pub(crate) shared_nodes: bool,
}

impl<'a, T: Number> Problem<'a, T> {
    /// Exactly `count` node-disjoint paths.
    pub fn new(graph: &'a WeightedGraph<T>, origin: usize, destination: usize, count: usize) -> Self {
        Self { graph, origin, destination, count, shared_nodes: false }
    }

    /// Lets the paths share nodes, but no arc.
    #[must_use]
    pub fn arc_disjoint(self, arc_disjoint: bool) -> Self {
        Self { shared_nodes: arc_disjoint, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        InputError::check_index("node", self.origin.max(self.destination), self.graph.graph().node_count())?;
        if self.origin == self.destination {
            Err(InputError::Conflict("disjoint paths need two different ends".into()))
        } else {
            Ok(())
        }
    }

    /// Whether an arc can be on a loopless path between the ends, as far as its own ends tell.
    pub(crate) fn may_use(&self, arc: usize) -> bool {
        let (tail, head) = self.graph.graph().ends(arc);
        tail != head && tail != self.destination && head != self.origin && self.graph.weight(arc).is_some()
    }
}

/// A problem without its lengths.
#[derive(Clone, Copy)]
pub(super) struct Demand<'a> {
    pub(super) graph: &'a Digraph,
    pub(super) origin: usize,
    pub(super) destination: usize,
    pub(super) count: usize,
    pub(super) shared_nodes: bool,
}

impl<'a, T: Number> From<&Problem<'a, T>> for Demand<'a> {
    fn from(&Problem { graph, origin, destination, count, shared_nodes }: &Problem<'a, T>) -> Self {
        Self { graph: graph.graph(), origin, destination, count, shared_nodes }
    }
}
