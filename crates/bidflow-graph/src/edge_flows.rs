//! Flows under a petgraph graph's own edge ids.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Index;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdges, IntoNodeIdentifiers};

use crate::Number;

/// The net flow on each edge, from its source to its target. On an undirected edge it can be negative.
///
/// An `UnGraphMap` names an edge by its ends, in either order: `(a, b)` gives the flow from `a` to `b`, and `(b, a)` its negative.
#[derive(Clone, Debug)]
pub struct EdgeFlows<E, T> {
    listed: Vec<(E, T)>,
    by_id: HashMap<E, T>,
}

impl<E: Copy + Hash + Eq, T: Number> EdgeFlows<E, T> {
    pub(crate) fn new<G>(graph: G, flows: &[(G::EdgeRef, T)]) -> Self
    where
        G: IntoEdges<EdgeId = E, NodeId: Hash + Eq> + IntoNodeIdentifiers + GraphProp,
    {
        let listed: Vec<(E, T)> = flows.iter().map(|(edge, flow)| (edge.id(), *flow)).collect();
        let mut by_id: HashMap<E, T> = listed.iter().copied().collect();
        if !graph.is_directed() {
            // Seen from its other end, an edge may have another id. Graphs in which it does have no parallel edges.
            let seen = graph.node_identifiers().flat_map(|node| graph.edges(node));
            let turned: HashMap<_, E> = seen
                .filter(|edge| !by_id.contains_key(&edge.id()))
                .map(|edge| ((edge.target(), edge.source()), edge.id()))
                .collect();
            let other_id = |edge: &G::EdgeRef| turned.get(&(edge.source(), edge.target())).copied();
            by_id.extend(flows.iter().filter_map(|(edge, flow)| Some((other_id(edge)?, T::zero() - *flow))));
        }
        Self { listed, by_id }
    }

    /// An edge's flow, or `None` if the graph had no such edge.
    pub fn get(&self, edge: E) -> Option<T> {
        self.by_id.get(&edge).copied()
    }

    /// Each edge once, with its flow, in the graph's order.
    pub fn iter(&self) -> impl Iterator<Item = (E, T)> {
        self.listed.iter().copied()
    }
}

/// It panics if the graph had no such edge, as a map does.
impl<E: Hash + Eq, T> Index<E> for EdgeFlows<E, T> {
    type Output = T;

    fn index(&self, edge: E) -> &T {
        &self.by_id[&edge]
    }
}
