//! petgraph in and out.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::{Digraph, FlowArc, InputError, Network, Number, SparseMatrix, WeightedGraph};

/// Turns a petgraph graph into a problem, and an answer back into the graph's own indices.
///
/// A node's number is its petgraph index; a gap in a `StableGraph` becomes a node without arcs. An undirected edge
/// becomes two opposite arcs.
///
/// ```
/// use bidflow_graph::GraphView;
/// use petgraph::stable_graph::StableDiGraph;
///
/// let mut roads = StableDiGraph::<&str, i32>::new();
/// let [mill, ruin, quay] = ["mill", "ruin", "quay"].map(|name| roads.add_node(name));
/// roads.add_edge(mill, ruin, 1);
/// let lane = roads.add_edge(mill, quay, 7);
/// roads.remove_node(ruin);
///
/// let view = GraphView::new(&roads);
/// let lengths = view.weighted(|edge| *edge.weight())?;
/// assert_eq!(lengths.graph().ends(0), (view.node(mill), view.node(quay)));
/// assert_eq!(view.edges(&[0]), [lane]);
/// # Ok::<(), bidflow_graph::InputError>(())
/// ```
pub struct GraphView<G: IntoEdgeReferences> {
    graph: G,
    /// Each arc's edge, and whether the arc runs from the edge's target to its source.
    arcs: Vec<(G::EdgeRef, bool)>,
}

impl<G: IntoEdgeReferences> std::fmt::Debug for GraphView<G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphView").field("arcs", &self.arcs.len()).finish_non_exhaustive()
    }
}

/// An assignment problem taken from a graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bipartite<N, T> {
    /// The cost of each edge.
    pub costs: SparseMatrix<T>,
    /// The node of each row.
    pub rows: Vec<N>,
    /// The node of each column.
    pub cols: Vec<N>,
}

impl<N: Copy, T> Bipartite<N, T> {
    /// The nodes of `(row, column)` pairs.
    pub fn nodes(&self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<(N, N)> {
        pairs.into_iter().map(|(row, col)| (self.rows[row], self.cols[col])).collect()
    }
}

impl<G> GraphView<G>
where
    G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    G::NodeId: Hash + Eq,
    G::EdgeId: Hash + Eq,
{
    /// A view of `graph`, usually `&Graph` or `&StableGraph`.
    pub fn new(graph: G) -> Self {
        let directions = if graph.is_directed() { &[false][..] } else { &[false, true] };
        let arcs = graph.edge_references().flat_map(|edge| directions.iter().map(move |&back| (edge, back)));
        Self { graph, arcs: arcs.collect() }
    }

    /// The number of a node in the problems that this view makes.
    pub fn node(&self, id: G::NodeId) -> usize {
        self.graph.to_index(id)
    }

    /// Each arc's tail, head and edge, in the order of the arcs' numbers.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, G::EdgeRef)> {
        self.arcs.iter().map(|&(edge, back)| {
            let (source, target) = (self.node(edge.source()), self.node(edge.target()));
            if back { (target, source, edge) } else { (source, target, edge) }
        })
    }

    /// The graph with a length or capacity on each arc.
    ///
    /// # Errors
    /// Those of [`WeightedGraph::add_arc`].
    pub fn weighted<T: Number>(&self, mut weight: impl FnMut(G::EdgeRef) -> T) -> Result<WeightedGraph<T>, InputError> {
        let arcs = self.arcs().map(|(tail, head, edge)| (tail, head, weight(edge)));
        WeightedGraph::from_arcs(self.graph.node_bound(), arcs)
    }

    /// The graph as a minimum cost flow problem.
    ///
    /// # Errors
    /// Those of [`Network::set_supply`] and [`Network::add_arc`].
    pub fn network<T: Number>(
        &self,
        mut supply: impl FnMut(G::NodeId) -> T,
        mut arc: impl FnMut(G::EdgeRef) -> FlowArc<T>,
    ) -> Result<Network<T>, InputError> {
        let mut network = Network::new(self.graph.node_bound())?;
        for id in self.graph.node_identifiers() {
            network.set_supply(self.node(id), supply(id))?;
        }
        for (tail, head, edge) in self.arcs() {
            network.add_arc(tail, head, arc(edge))?;
        }
        Ok(network)
    }

    /// The graph as an assignment problem. Every edge must join a row to a column, in either direction.
    ///
    /// # Errors
    /// If an edge joins two nodes of one side.
    pub fn bipartite<T: Number>(
        &self,
        mut is_row: impl FnMut(G::NodeId) -> bool,
        mut cost: impl FnMut(G::EdgeRef) -> T,
    ) -> Result<Bipartite<G::NodeId, T>, InputError> {
        let (mut rows, mut cols) = (Vec::new(), Vec::new());
        let mut places = vec![(false, 0); self.graph.node_bound()];
        for id in self.graph.node_identifiers() {
            let row = is_row(id);
            let side = if row { &mut rows } else { &mut cols };
            places[self.node(id)] = (row, side.len());
            side.push(id);
        }
        let mut entries = Vec::new();
        for edge in self.graph.edge_references() {
            let (a, b) = (self.node(edge.source()), self.node(edge.target()));
            let (((true, row), (false, col)) | ((false, col), (true, row))) = (places[a], places[b]) else {
                return Err(InputError::Conflict(format!("an edge joins nodes {a} and {b}, which are on one side")));
            };
            entries.push((row, col, cost(edge)));
        }
        Ok(Bipartite { costs: SparseMatrix::new(rows.len(), cols.len(), entries)?, rows, cols })
    }

    /// Per-node results, such as prices or distances, by node index.
    pub fn by_node<V: Copy>(&self, values: &[V]) -> HashMap<G::NodeId, V> {
        self.graph.node_identifiers().filter_map(|id| Some((id, *values.get(self.node(id))?))).collect()
    }

    /// Arc flows by edge index. On an undirected edge, a negative flow runs from its target to its source.
    pub fn by_edge<T: Number>(&self, flows: &[T]) -> HashMap<G::EdgeId, T> {
        let mut net = HashMap::new();
        for (&(edge, back), &flow) in self.arcs.iter().zip(flows) {
            *net.entry(edge.id()).or_default() += if back { -flow } else { flow };
        }
        net
    }

    /// The indices of a set of nodes, such as one side of a cut.
    pub fn nodes(&self, nodes: &[usize]) -> Vec<G::NodeId> {
        let wanted: std::collections::HashSet<_> = nodes.iter().collect();
        self.graph.node_identifiers().filter(|&id| wanted.contains(&self.node(id))).collect()
    }

    /// The edges of a list of arcs, such as a path.
    pub fn edges(&self, arcs: &[usize]) -> Vec<G::EdgeId> {
        arcs.iter().map(|&arc| self.arcs[arc].0.id()).collect()
    }
}

impl Digraph {
    /// A petgraph graph with the same node and arc numbers, weighted by the two closures.
    pub fn to_petgraph<N, E>(
        &self,
        mut node: impl FnMut(usize) -> N,
        mut arc: impl FnMut(usize) -> E,
    ) -> DiGraph<N, E> {
        let mut graph = DiGraph::with_capacity(self.node_count(), self.arc_count());
        for index in 0..self.node_count() {
            graph.add_node(node(index));
        }
        for index in 0..self.arc_count() {
            let (tail, head) = self.ends(index);
            graph.add_edge(NodeIndex::new(tail), NodeIndex::new(head), arc(index));
        }
        graph
    }
}
