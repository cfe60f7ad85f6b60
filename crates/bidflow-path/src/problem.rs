//! A graph, and the nodes to find paths between.

use bidflow_graph::{InputError, Number, WeightedGraph};

/// A shortest path problem. The graph's weights are the lengths, and an arc with an infinite one is closed.
///
/// All paths share one end, the root.
#[derive(Clone, Debug)]
pub struct Problem<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) root: usize,
    /// The other ends; `None` for every node that has a path.
    pub(crate) targets: Option<Vec<usize>>,
    /// Whether the paths end at the root.
    pub(crate) inward: bool,
    /// Whether destinations were asked for beside several origins.
    pub(crate) has_many_at_both_ends: bool,
}

impl<'a, T: Number> Problem<'a, T> {
    /// Paths from `origin` to every node that it reaches.
    pub fn new(graph: &'a WeightedGraph<T>, origin: usize) -> Self {
        Self { graph, root: origin, targets: None, inward: false, has_many_at_both_ends: false }
    }

    /// Paths to these destinations only. Each must be reachable. After [`from_many`](Self::from_many), it is refused.
    #[must_use]
    pub fn to(self, destinations: &[usize]) -> Self {
        Self { targets: Some(destinations.to_vec()), has_many_at_both_ends: self.inward, ..self }
    }

    /// Paths from each of `origins` to one destination. Each must reach it.
    pub fn from_many(graph: &'a WeightedGraph<T>, origins: &[usize], destination: usize) -> Self {
        Self { graph, root: destination, targets: Some(origins.to_vec()), inward: true, has_many_at_both_ends: false }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        if self.has_many_at_both_ends {
            let message = "paths from many origins have one destination; for several, use Origins";
            return Err(InputError::Conflict(message.into()));
        }
        let mut named = self.targets.iter().flatten().chain([&self.root]);
        named.try_for_each(|&node| InputError::check_index("node", node, self.graph.graph().node_count()))
    }

    /// An arc's end nearer to the root, and its other end.
    #[inline]
    pub(crate) fn ends(&self, arc: usize) -> (usize, usize) {
        let (tail, head) = self.graph.graph().ends(arc);
        if self.inward { (head, tail) } else { (tail, head) }
    }
}
