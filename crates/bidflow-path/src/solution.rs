//! Paths with their proof.

use bidflow_graph::{Number, Total, WeightedGraph};
use bidflow_price::Stats;

use crate::{Error, Problem};

/// A path as a list of arcs, so that parallel arcs make different paths.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Path<T: Number> {
    /// The sum of the arcs' lengths.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub length: T::Total,
    /// The arcs from the origin to the destination.
    pub arcs: Vec<usize>,
}

impl<T: Number> Path<T> {
    pub(crate) fn along(graph: &WeightedGraph<T>, arcs: Vec<usize>) -> Result<Self, Error> {
        let length = Total::checked_sum(arcs.iter().map(|&arc| graph.finite_weights()[arc].total()));
        Ok(Self { length: length.ok_or(Error::Overflow)?, arcs })
    }
}

/// A tree of shortest paths, and the prices that prove them.
///
/// Going away from the root, no arc raises the price by more than its length, and the tree's arcs by exactly that. The
/// root's price is zero, so a price is a lower bound on the distance, and equal to it in the tree.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The sum of the lengths of the paths asked for.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// The end that all paths share.
    pub root: usize,
    /// For each node of the tree but the root, its arc on the side of the root.
    pub tree: Vec<Option<usize>>,
    /// Each node's price. `None` is infinite: the node has no path.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub prices: Vec<Option<T::Total>>,
    /// What ran.
    pub stats: Stats,
}

impl<T: Number> Solution<T> {
    /// The length of a node's path, if it is in the tree.
    pub fn distance(&self, node: usize) -> Option<T::Total> {
        if node == self.root || self.tree.get(node)?.is_some() { *self.prices.get(node)? } else { None }
    }

    /// The arcs of a node's path, from its origin to its destination, if it is in the tree.
    pub fn arcs(&self, problem: &Problem<'_, T>, mut node: usize) -> Option<Vec<usize>> {
        let mut arcs = Vec::new();
        while node != self.root {
            let arc = self
                .tree
                .get(node)?
                .filter(|&arc| arc < problem.graph.graph().arc_count() && arcs.len() < self.tree.len())?;
            arcs.push(arc);
            node = problem.ends(arc).0;
        }
        if !problem.inward {
            arcs.reverse();
        }
        Some(arcs)
    }
}
