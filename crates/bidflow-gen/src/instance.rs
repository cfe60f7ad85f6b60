//! A generated problem.

use bidflow_graph::{InputError, Matrix, Network, Number, SparseMatrix, WeightedGraph};

use crate::Random;

/// A transportation problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Transport<T: Number> {
    /// The cost of a unit from each source to each sink.
    pub costs: Matrix<'static, T>,
    /// The sources' masses.
    pub supply: Vec<T>,
    /// The sinks' masses.
    pub demand: Vec<T>,
}

/// A problem of any kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Instance {
    /// Dense assignment with integer costs.
    IntegerMatrix(Matrix<'static, i64>),
    /// Dense assignment with real costs.
    RealMatrix(Matrix<'static, f64>),
    /// Sparse assignment.
    Sparse(SparseMatrix<i64>),
    /// Transportation with integer data.
    IntegerTransport(Transport<i64>),
    /// Transportation with real data.
    RealTransport(Transport<f64>),
    /// Minimum cost flow.
    Network(Network<i64>),
    /// Convex flow. The list has each arc's q, which makes its cost c·x + q·x²/2.
    Quadratic(Network<f64>, Vec<f64>),
    /// Maximum flow from the first of the two nodes to the second.
    Capacities(WeightedGraph<i64>, [usize; 2]),
    /// Shortest paths from node 0 to every node.
    Lengths(WeightedGraph<i64>),
}

impl Instance {
    /// The same problem with its arcs in random order. A matrix stays as it is.
    ///
    /// # Errors
    /// If the instance is not valid, which no generated one is.
    pub fn shuffled(self, seed: u64) -> Result<Self, InputError> {
        let order = |count: usize| Random::new(seed).permutation(count);
        let weighted = |given: &WeightedGraph<i64>| {
            let graph = given.graph();
            let mut shuffled = WeightedGraph::new(graph.node_count())?;
            for arc in order(graph.arc_count()) {
                let (tail, head) = graph.ends(arc);
                shuffled.add_arc(tail, head, given.weight(arc))?;
            }
            Ok::<_, InputError>(shuffled)
        };
        Ok(match self {
            Self::Network(network) => Self::Network(reordered(&network, &order(network.graph().arc_count()))?),
            Self::Quadratic(network, curvatures) => {
                let order = order(curvatures.len());
                Self::Quadratic(reordered(&network, &order)?, order.iter().map(|&arc| curvatures[arc]).collect())
            }
            Self::Capacities(graph, ends) => Self::Capacities(weighted(&graph)?, ends),
            Self::Lengths(graph) => Self::Lengths(weighted(&graph)?),
            matrix => matrix,
        })
    }
}

fn reordered<T: Number>(given: &Network<T>, order: &[usize]) -> Result<Network<T>, InputError> {
    let supplies: Vec<T> = (0..given.graph().node_count()).map(|node| given.supply(node)).collect();
    let mut network = Network::with_supplies(&supplies)?;
    for &arc in order {
        let (tail, head) = given.graph().ends(arc);
        network.add_arc(tail, head, given.arc(arc))?;
    }
    Ok(network)
}

pub(crate) type Built = Result<Instance, InputError>;
