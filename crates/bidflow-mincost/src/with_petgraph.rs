//! Minimum cost flow on a petgraph graph, in one call.

use std::collections::HashMap;

use bidflow_graph::{AnyGraph, EdgeFlows, FlowArc, GraphView, Network, Number, VerifyError, Weight};

use crate::{Error, Solution, Solver, Stats};

/// A flow of least cost, under the graph's own ids.
#[derive(Clone, Debug)]
pub struct GraphFlow<N, E, T: Number> {
    /// The total cost.
    pub objective: T::Total,
    /// The flow on each edge.
    pub flows: EdgeFlows<E, T>,
    /// Each node's price, as in [`Solution`].
    pub prices: HashMap<N, T::Total>,
    network: Network<T>,
    solution: Solution<T>,
}

impl<N, E, T: Number> GraphFlow<N, E, T> {
    /// Checks the proof of the answer that was found, against the graph as it was then.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(&self.network)
    }

    /// What ran.
    pub fn stats(&self) -> &Stats {
        &self.solution.stats
    }
}

impl Solver {
    /// [`solve_graph`] with these options.
    ///
    /// # Errors
    /// Those of [`solve_graph`], and [`Error::Stopped`] at a limit.
    pub fn solve_graph<G: AnyGraph, T: Number, S: Weight<Number = T>, C: Weight<Number = T>, U: Weight<Number = T>>(
        &self,
        graph: G,
        mut supply: impl FnMut(G::NodeId) -> S,
        mut cost: impl FnMut(G::EdgeRef) -> C,
        mut capacity: impl FnMut(G::EdgeRef) -> U,
    ) -> Result<GraphFlow<G::NodeId, G::EdgeId, T>, Error> {
        let view = GraphView::new(graph);
        let network = view.try_network(
            |id, node| supply(id).to_number("the supply of node", node),
            |edge, arc| {
                let cost = cost(edge).to_number("the cost of arc", arc)?;
                Ok(FlowArc::cost(cost).capacity(capacity(edge).to_limit("the capacity of arc", arc)?))
            },
        )?;
        let solution = self.solve(&network)?;
        let (flows, prices) = (view.flows(network.graph(), &solution.flows)?, view.by_node(&solution.prices));
        Ok(GraphFlow { objective: solution.objective, flows, prices, network, solution })
    }
}

/// Finds a flow of least cost in a petgraph graph. A demand is a negative supply, and a capacity of `None` is unlimited. An
/// undirected edge carries up to its capacity either way. For lower bounds, use [`GraphView::network`].
///
/// ```
/// use bidflow_mincost::petgraph::graph::DiGraph;
///
/// // A node holds its supply, and an edge its cost and capacity.
/// let mut roads = DiGraph::<i32, (u32, u32)>::new();
/// let [mill, quay] = [5, -5].map(|supply| roads.add_node(supply));
/// let [lane, highway] = [(1, 3), (4, 9)].map(|road| roads.add_edge(mill, quay, road));
/// let plan = bidflow_mincost::solve_graph(&roads, |node| roads[node], |edge| edge.weight().0, |edge| edge.weight().1)?;
/// assert_eq!((plan.objective, plan.flows[lane], plan.flows[highway]), (11, 3, 2));
/// plan.verify()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`GraphView::network`] and [`solve`](crate::solve), whose proofs have the numbers of a [`GraphView`] of the graph.
/// [`Error::Overflow`] also for a weight above `i64::MAX`.
pub fn solve_graph<G: AnyGraph, T: Number, S: Weight<Number = T>, C: Weight<Number = T>, U: Weight<Number = T>>(
    graph: G,
    supply: impl FnMut(G::NodeId) -> S,
    cost: impl FnMut(G::EdgeRef) -> C,
    capacity: impl FnMut(G::EdgeRef) -> U,
) -> Result<GraphFlow<G::NodeId, G::EdgeId, T>, Error> {
    Solver::new().solve_graph(graph, supply, cost, capacity)
}
