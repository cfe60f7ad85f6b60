//! Shortest paths on a petgraph graph, in one call.

use std::collections::HashMap;
use std::hash::Hash;

use bidflow_graph::petgraph::visit::EdgeRef;
use bidflow_graph::{AnyGraph, GraphView, Number, VerifyError, Weight, WeightedGraph};

use crate::{Error, Problem, Solution, Solver, Stats};

/// Shortest paths from one origin, under the graph's own ids.
#[derive(Clone, Debug)]
pub struct GraphPaths<N, E, T: Number> {
    /// The distance of each node whose path is known: the destination's at least, or without one, all that have a path.
    pub distances: HashMap<N, T::Total>,
    /// For each of those but the origin, the node before it and the edge between.
    before: HashMap<N, (N, E)>,
    graph: WeightedGraph<T>,
    destination: Option<usize>,
    solution: Solution<T>,
}

impl<N: Copy + Hash + Eq, E: Copy, T: Number> GraphPaths<N, E, T> {
    /// The nodes of the path to `node`, from the origin on; `None` if it has no known path.
    pub fn nodes_to(&self, node: N) -> Option<Vec<N>> {
        let backwards = std::iter::successors(Some(node), |node| self.before.get(node).map(|step| step.0));
        let mut nodes: Vec<N> = backwards.collect();
        nodes.reverse();
        self.distances.contains_key(&node).then_some(nodes)
    }

    /// The edges of that path.
    pub fn edges_to(&self, node: N) -> Option<Vec<E>> {
        Some(self.nodes_to(node)?.iter().filter_map(|node| self.before.get(node).map(|step| step.1)).collect())
    }

    /// Checks the proof of the answer that was found, against the graph as it was then.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(&problem(&self.graph, self.solution.root, self.destination))
    }

    /// What ran.
    pub fn stats(&self) -> &Stats {
        &self.solution.stats
    }
}

fn problem<T: Number>(graph: &WeightedGraph<T>, origin: usize, destination: Option<usize>) -> Problem<'_, T> {
    match destination {
        Some(destination) => Problem::new(graph, origin).to(&[destination]),
        None => Problem::new(graph, origin),
    }
}

impl Solver {
    /// [`solve_graph`] with these options.
    ///
    /// # Errors
    /// Those of [`solve_graph`], and [`Error::Stopped`] at a limit.
    pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
        &self,
        graph: G,
        origin: G::NodeId,
        destination: Option<G::NodeId>,
        length: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<GraphPaths<G::NodeId, G::EdgeId, T>, Error> {
        let view = GraphView::new(graph);
        let root = view.find("origin", origin)?;
        let destination = destination.map(|id| view.find("destination", id)).transpose()?;
        let lengths = view.with_weights(length)?;
        let solution = self.solve(&problem(&lengths, root, destination))?;
        let distance = |id| Some((id, solution.distance(graph.to_index(id))?));
        let tree = view.arcs().enumerate().filter(|&(arc, (_, head, _))| solution.tree[head] == Some(arc));
        let before = tree.map(|(_, (tail, head, edge))| (graph.from_index(head), (graph.from_index(tail), edge.id())));
        let (distances, before) = (graph.node_identifiers().filter_map(distance).collect(), before.collect());
        Ok(GraphPaths { distances, before, graph: lengths, destination, solution })
    }
}

/// Finds shortest paths in a petgraph graph: to one destination, or with `None` to every node. A length may be negative, and one
/// of `None` closes its edge.
///
/// ```
/// use bidflow_path::petgraph::graphmap::DiGraphMap;
///
/// let roads = DiGraphMap::<&str, usize>::from_edges([("depot", "mill", 4), ("depot", "quay", 9), ("mill", "quay", 3)]);
/// let paths = bidflow_path::solve_graph(&roads, "depot", None, |(_, _, minutes)| minutes)?;
/// assert_eq!((paths.distances["quay"], paths.nodes_to("quay")), (7, Some(vec!["depot", "mill", "quay"])));
/// paths.verify()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`solve`](crate::solve), whose proofs have the numbers of a [`GraphView`] of the graph. [`Error::Input`] also if the
/// origin or the destination is not in the graph, and [`Error::Overflow`] for a length above `i64::MAX`.
pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
    graph: G,
    origin: G::NodeId,
    destination: Option<G::NodeId>,
    length: impl FnMut(G::EdgeRef) -> W,
) -> Result<GraphPaths<G::NodeId, G::EdgeId, T>, Error> {
    Solver::new().solve_graph(graph, origin, destination, length)
}
