//! Maximum flow on a petgraph graph, in one call.

use std::collections::HashSet;

use bidflow_graph::{AnyGraph, EdgeFlows, GraphView, Number, VerifyError, Weight, WeightedGraph};

use crate::{Error, Problem, Solution, Solver, Stats};

/// A maximum flow and a minimum cut, under the graph's own ids.
#[derive(Clone, Debug)]
pub struct GraphFlow<N, E, T: Number> {
    /// The value of the flow, which is the capacity of the cut.
    pub objective: T::Total,
    /// The flow on each edge.
    pub flows: EdgeFlows<E, T>,
    /// The nodes on the source's side of the cut.
    pub source_side: HashSet<N>,
    /// The edges that lead from there to the sink's side. All are full.
    pub cut: Vec<E>,
    graph: WeightedGraph<T>,
    ends: [usize; 2],
    solution: Solution<T>,
}

impl<N, E, T: Number> GraphFlow<N, E, T> {
    /// Checks the proof of the answer that was found, against the graph as it was then.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(&Problem::new(&self.graph, self.ends[0], self.ends[1]))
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
    pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
        &self,
        graph: G,
        source: G::NodeId,
        sink: G::NodeId,
        capacity: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<GraphFlow<G::NodeId, G::EdgeId, T>, Error> {
        let view = GraphView::new(graph);
        let (ends, capacities) =
            ([view.find("source", source)?, view.find("sink", sink)?], view.with_weights(capacity)?);
        let problem = Problem::new(&capacities, ends[0], ends[1]);
        let solution = self.solve(&problem)?;
        Ok(GraphFlow {
            objective: solution.objective,
            flows: view.flows(capacities.graph(), &solution.flows)?,
            source_side: graph.node_identifiers().filter(|&id| solution.source_side[graph.to_index(id)]).collect(),
            cut: view.edges(&solution.cut_arcs(&problem)),
            graph: capacities,
            ends,
            solution,
        })
    }
}

/// Finds a maximum flow in a petgraph graph. A capacity of `None` is unlimited, and an undirected edge carries flow either way.
///
/// ```
/// use bidflow_maxflow::petgraph::graphmap::UnGraphMap;
///
/// let pipes = UnGraphMap::<&str, u32>::from_edges([("spring", "tank", 9), ("town", "tank", 4)]);
/// let water = bidflow_maxflow::solve_graph(&pipes, "spring", "town", |(_, _, litres)| litres)?;
/// assert_eq!((water.objective, water.flows[("tank", "town")], water.flows[("town", "tank")]), (4, 4, -4));
/// assert!(water.source_side.contains("tank"));
/// water.verify()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`solve`](crate::solve), whose proof has the numbers of a [`GraphView`] of the graph. [`Error::Input`] also if the
/// source or the sink is not in the graph, and [`Error::Overflow`] for a capacity above `i64::MAX`.
pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
    graph: G,
    source: G::NodeId,
    sink: G::NodeId,
    capacity: impl FnMut(G::EdgeRef) -> W,
) -> Result<GraphFlow<G::NodeId, G::EdgeId, T>, Error> {
    Solver::new().solve_graph(graph, source, sink, capacity)
}
