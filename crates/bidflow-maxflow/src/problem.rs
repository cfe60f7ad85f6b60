//! A graph with its sources and sinks.

use bidflow_graph::{InputError, Number, WeightedGraph};

/// A maximum flow problem. The graph's weights are the capacities.
#[derive(Clone, Debug)]
pub struct Problem<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) sources: Vec<usize>,
    pub(crate) sinks: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Inner,
    Source,
    Sink,
}

impl<'a, T: Number> Problem<'a, T> {
    /// The flow from one source to one sink.
    pub fn new(graph: &'a WeightedGraph<T>, source: usize, sink: usize) -> Self {
        Self::between(graph, &[source], &[sink])
    }

    /// The total flow from any of the sources to any of the sinks.
    pub fn between(graph: &'a WeightedGraph<T>, sources: &[usize], sinks: &[usize]) -> Self {
        Self { graph, sources: sources.to_vec(), sinks: sinks.to_vec() }
    }

    /// Checks the problem, and returns each node's role.
    pub(crate) fn roles(&self) -> Result<Vec<Role>, InputError> {
        let mut roles = vec![Role::Inner; self.graph.graph().node_count()];
        for (nodes, role) in [(&self.sources, Role::Source), (&self.sinks, Role::Sink)] {
            for &node in nodes {
                InputError::check_index("node", node, roles.len())?;
                if ![Role::Inner, role].contains(&std::mem::replace(&mut roles[node], role)) {
                    return Err(InputError::Conflict(format!("node {node} is both a source and a sink")));
                }
            }
        }
        let capacities = self.graph.finite_weights();
        match capacities.iter().position(|capacity| *capacity < T::zero()) {
            Some(index) => {
                let (what, value) = ("the capacity of arc", capacities[index].real());
                Err(InputError::Value { what, index, value, rule: "it must not be negative" })
            }
            None => Ok(roles),
        }
    }
}
