//! A flow with its cut.

use bidflow_graph::Number;
use bidflow_price::Stats;

use crate::Problem;

/// A maximum flow, and the minimum cut that proves it.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The value of the flow, which is the capacity of the cut.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// The flow on each arc.
    pub flows: Vec<T>,
    /// For each node, whether it is on the sources' side of the cut.
    pub source_side: Vec<bool>,
    /// Whether only the cut was asked for. The flows then still prove it, but are not conserved: nodes on the sources'
    /// side may take in more than they send, and the others less.
    pub cut_only: bool,
    /// What ran.
    pub stats: Stats,
}

impl<T: Number> Solution<T> {
    /// The arcs that lead from the sources' side to the sinks'. All are full.
    pub fn cut_arcs(&self, problem: &Problem<'_, T>) -> Vec<usize> {
        let graph = problem.graph.graph();
        let side = |node: usize| self.source_side.get(node) == Some(&true);
        (0..graph.arc_count()).filter(|&arc| side(graph.ends(arc).0) && !side(graph.ends(arc).1)).collect()
    }
}
