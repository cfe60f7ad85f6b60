//! petgraph in and out.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{
    EdgeRef, GraphBase, GraphProp, IntoEdgeReferences, IntoEdges, IntoNodeIdentifiers, NodeIndexable,
};

use crate::{Digraph, EdgeFlows, FlowArc, InputError, Network, Number, Short, SparseMatrix, Weight, WeightedGraph};

/// A reference to any of petgraph's graphs, or one of its adaptors.
#[diagnostic::on_unimplemented(note = "pass a reference, such as `&graph`, to a graph of petgraph 0.8")]
pub trait AnyGraph:
    GraphBase<NodeId: Hash + Eq, EdgeId: Hash + Eq> + IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp
{
}

impl<G> AnyGraph for G where
    G: GraphBase<NodeId: Hash + Eq, EdgeId: Hash + Eq> + IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp
{
}

/// Turns a petgraph graph into a problem, and an answer back into the graph's own indices.
///
/// A node's number is its petgraph index; a gap in a `StableGraph` becomes a node without arcs. An undirected edge
/// becomes two opposite arcs. Numbers change when the graph does, so read an answer through the view that posed its problem.
/// Each solver's `solve_graph` does both in one call.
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
    /// Each node's hash and number, in order, from the first time that one is asked for. petgraph has no common way to ask whether
    /// a node exists, and keeping the ids would make the view `Send` only if they are.
    nodes: OnceLock<Vec<(u64, usize)>>,
    /// Whether a problem has been made from this view. Arcs may have been added to that.
    has_posed: AtomicBool,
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
    ///
    /// # Panics
    /// If there is no such row or column, as a slice does.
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
        Self { graph, arcs: arcs.collect(), nodes: OnceLock::new(), has_posed: AtomicBool::new(false) }
    }

    /// The number of a node in the problems that this view makes. A node that is not in the graph gets one that is out of range,
    /// which every solver refuses.
    pub fn node(&self, id: G::NodeId) -> usize {
        let hash = |id: G::NodeId| BuildHasherDefault::<DefaultHasher>::new().hash_one(id);
        let nodes = self.nodes.get_or_init(|| {
            let mut nodes: Vec<_> =
                self.graph.node_identifiers().map(|id| (hash(id), self.graph.to_index(id))).collect();
            nodes.sort_unstable();
            nodes
        });
        let wanted = hash(id);
        let alike = nodes[nodes.partition_point(|node| node.0 < wanted)..].iter().take_while(|node| node.0 == wanted);
        alike.map(|node| node.1).find(|&node| self.graph.from_index(node) == id).unwrap_or(self.graph.node_bound())
    }

    /// The same number by a pass over the nodes, which is quicker for one or two. `role` names the node in the error.
    ///
    /// # Errors
    /// If the node is not in the graph.
    pub fn find(&self, role: &'static str, id: G::NodeId) -> Result<usize, InputError> {
        if self.graph.node_identifiers().any(|node| node == id) {
            Ok(self.graph.to_index(id))
        } else {
            Err(InputError::Absent { what: role, key: None })
        }
    }

    /// Each arc's tail, head and edge, in the order of the arcs' numbers.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, G::EdgeRef)> {
        self.has_posed.store(true, Ordering::Relaxed);
        self.arcs.iter().map(|&(edge, back)| {
            let (tail, head) = self.ends(edge, back);
            (tail, head, edge)
        })
    }

    fn ends(&self, edge: G::EdgeRef, back: bool) -> (usize, usize) {
        let (source, target) = (self.graph.to_index(edge.source()), self.graph.to_index(edge.target()));
        if back { (target, source) } else { (source, target) }
    }

    /// The graph with a length or capacity on each arc. [`with_weights`](Self::with_weights) takes more types.
    ///
    /// # Errors
    /// Those of [`WeightedGraph::add_arc`].
    pub fn weighted<T: Number>(&self, mut weight: impl FnMut(G::EdgeRef) -> T) -> Result<WeightedGraph<T>, InputError> {
        let arcs = self.arcs().map(|(tail, head, edge)| (tail, head, weight(edge)));
        WeightedGraph::from_arcs(self.graph.node_bound(), arcs)
    }

    /// The same for any [`Weight`]: an unsigned one, or `None` for a closed arc or an unlimited capacity.
    ///
    /// # Errors
    /// Those of [`WeightedGraph::from_weights`].
    pub fn with_weights<W: Weight>(
        &self,
        mut weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<WeightedGraph<W::Number>, InputError> {
        let arcs = self.arcs().map(|(tail, head, edge)| (tail, head, weight(edge)));
        WeightedGraph::from_weights(self.graph.node_bound(), arcs)
    }

    /// The graph as a minimum cost flow problem. An undirected edge carries up to its capacity either way, at its cost a unit.
    ///
    /// # Errors
    /// Those of [`Network::set_supply`] and [`Network::add_arc`]. And if an undirected edge has a negative cost or capacity, or a
    /// lower bound other than zero or minus its capacity: those have no meaning without a direction.
    pub fn network<T: Number>(
        &self,
        mut supply: impl FnMut(G::NodeId) -> T,
        mut arc: impl FnMut(G::EdgeRef) -> FlowArc<T>,
    ) -> Result<Network<T>, InputError> {
        self.try_network(|id, _| Ok(supply(id)), |edge, _| Ok(arc(edge)))
    }

    /// The same from closures that can fail. They are also given the node's or the arc's number.
    #[doc(hidden)]
    pub fn try_network<T: Number>(
        &self,
        mut supply: impl FnMut(G::NodeId, usize) -> Result<T, InputError>,
        mut arc: impl FnMut(G::EdgeRef, usize) -> Result<FlowArc<T>, InputError>,
    ) -> Result<Network<T>, InputError> {
        let (mut network, is_directed) = (Network::new(self.graph.node_bound())?, self.graph.is_directed());
        for id in self.graph.node_identifiers() {
            let node = self.graph.to_index(id);
            network.set_supply(node, supply(id, node)?)?;
        }
        for (number, (tail, head, edge)) in self.arcs().enumerate() {
            let data = arc(edge, number)?;
            network.add_arc(tail, head, if is_directed { data } else { one_way(data, [tail, head])? })?;
        }
        Ok(network)
    }

    /// The graph as an assignment problem. Every edge must join a row to a column, in either direction.
    ///
    /// # Errors
    /// If an edge joins two nodes of one side.
    pub fn bipartite<T: Number>(
        &self,
        is_row: impl FnMut(G::NodeId) -> bool,
        mut cost: impl FnMut(G::EdgeRef) -> T,
    ) -> Result<Bipartite<G::NodeId, T>, InputError> {
        self.try_bipartite(is_row, |edge, _| Ok(Some(cost(edge))))
    }

    /// The same from a closure that can fail, or leave an edge out. It is also given the edge's row and column.
    #[doc(hidden)]
    pub fn try_bipartite<T: Number>(
        &self,
        mut is_row: impl FnMut(G::NodeId) -> bool,
        mut cost: impl FnMut(G::EdgeRef, (usize, usize)) -> Result<Option<T>, InputError>,
    ) -> Result<Bipartite<G::NodeId, T>, InputError> {
        let (mut rows, mut cols) = (Vec::new(), Vec::new());
        let mut places = vec![(false, 0); self.graph.node_bound()];
        for id in self.graph.node_identifiers() {
            let row = is_row(id);
            let side = if row { &mut rows } else { &mut cols };
            places[self.graph.to_index(id)] = (row, side.len());
            side.push(id);
        }
        let mut entries = Vec::new();
        for edge in self.graph.edge_references() {
            let (a, b) = self.ends(edge, false);
            let (((true, row), (false, col)) | ((false, col), (true, row))) = (places[a], places[b]) else {
                return Err(InputError::Conflict(format!("an edge joins nodes {a} and {b}, which are on one side")));
            };
            if let Some(cost) = cost(edge, (row, col))? {
                entries.push((row, col, cost));
            }
        }
        Ok(Bipartite { costs: SparseMatrix::new(rows.len(), cols.len(), entries)?, rows, cols })
    }

    /// Whether so many results can be those of this graph, which has `count` nodes or arcs.
    fn fits(&self, results: usize, count: usize) -> bool {
        results == count || (results > count && self.has_posed.load(Ordering::Relaxed))
    }

    /// Per-node results, such as prices or distances, by node index. The map is empty if their number shows that they are
    /// another graph's.
    pub fn by_node<V: Copy>(&self, values: &[V]) -> HashMap<G::NodeId, V> {
        let values = if self.fits(values.len(), self.graph.node_bound()) { values } else { &[] };
        self.graph.node_identifiers().filter_map(|id| Some((id, *values.get(self.graph.to_index(id))?))).collect()
    }

    /// Arc flows by edge index. On an undirected edge, a negative flow runs from its target to its source.
    ///
    /// The map is empty if the number of flows shows that they are another graph's. [`flows`](Self::flows) checks more, says
    /// what is wrong, and knows an edge of an `UnGraphMap` by either order of its ends.
    pub fn by_edge<T: Number>(&self, flows: &[T]) -> HashMap<G::EdgeId, T> {
        let flows = if self.fits(flows.len(), self.arcs.len()) { flows } else { &[] };
        let mut net = HashMap::new();
        for (&(edge, back), &flow) in self.arcs.iter().zip(flows) {
            *net.entry(edge.id()).or_default() += if back { -flow } else { flow };
        }
        net
    }

    /// The indices of a set of nodes, such as one side of a cut.
    pub fn nodes(&self, nodes: &[usize]) -> Vec<G::NodeId> {
        let wanted: HashSet<_> = nodes.iter().collect();
        self.graph.node_identifiers().filter(|&id| wanted.contains(&self.graph.to_index(id))).collect()
    }

    /// The edges of a list of arcs, such as a path.
    ///
    /// # Panics
    /// If there is no such arc, as a slice does.
    pub fn edges(&self, arcs: &[usize]) -> Vec<G::EdgeId> {
        arcs.iter().map(|&arc| self.arcs[arc].0.id()).collect()
    }
}

impl<G: AnyGraph> GraphView<G> {
    /// The net flow on each edge, from the flows on the arcs of `solved`.
    ///
    /// # Errors
    /// Unless `solved` has the arcs of this graph as it is now, and a flow for each.
    pub fn flows<T: Number>(&self, solved: &Digraph, flows: &[T]) -> Result<EdgeFlows<G::EdgeId, T>, InputError> {
        InputError::check_length("flows", solved.arc_count(), flows.len())?;
        InputError::check_length("arcs", self.arcs.len(), solved.arc_count())?;
        let mut net: Vec<(G::EdgeRef, T)> = Vec::new();
        for (arc, (&(edge, back), &flow)) in self.arcs.iter().zip(flows).enumerate() {
            if solved.ends(arc) != self.ends(edge, back) {
                return Err(InputError::Conflict(format!("the graph has changed: arc {arc} joins other nodes now")));
            }
            match net.last_mut() {
                Some((_, forward)) if back => *forward -= flow,
                _ => net.push((edge, flow)),
            }
        }
        Ok(EdgeFlows::new(self.graph, &net))
    }
}

/// What each of an undirected edge's two arcs gets. An optimal flow then gains nothing by using both, so the edge's bounds and cost
/// hold for its net flow.
fn one_way<T: Number>(edge: FlowArc<T>, [a, b]: [usize; 2]) -> Result<FlowArc<T>, InputError> {
    let finite = |bound: Option<T>| bound.filter(|bound| !bound.real().is_infinite());
    let (lower, upper) = (finite(edge.lower), finite(edge.upper));
    let fault = if edge.cost < T::zero() {
        format!("a cost of {}", Short(edge.cost))
    } else if let Some(upper) = upper.filter(|&upper| upper < T::zero()) {
        format!("a capacity of {}", Short(upper))
    } else if lower != Some(T::zero()) && lower != upper.map(|upper| -upper) {
        format!("a lower bound of {}", Short(lower.map_or(f64::NEG_INFINITY, T::real)))
    } else {
        return Ok(edge.at_least(T::zero()));
    };
    Err(InputError::Conflict(format!(
        "the undirected edge between nodes {a} and {b} has {fault}, which needs a direction"
    )))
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
