//! Shortest path families. Node 0 reaches every node.

use bidflow_graph::{FlowArc, InputError, Network, WeightedGraph};

use crate::instance::Built;
use crate::shapes::{lattice, scaled, side};
use crate::{Instance, Random};

/// A ring through all nodes, and random arcs up to `degree` a node, with lengths from 1 to 1000.
///
/// # Errors
/// If the graph would be too large.
pub fn random_lengths(random: &mut Random, nodes: usize, degree: usize) -> Result<WeightedGraph<i64>, InputError> {
    let order = random.permutation(nodes);
    let mut next = vec![0; nodes];
    for (at, &node) in order.iter().enumerate() {
        next[node] = order[(at + 1) % nodes];
    }
    let mut graph = WeightedGraph::new(nodes)?;
    for tail in 0..nodes {
        graph.add_arc(tail, next[tail], random.integer(1..=1000))?;
        for _ in 1..degree {
            let head = (tail + 1 + random.below(nodes - 1)) % nodes;
            graph.add_arc(tail, head, random.integer(1..=1000))?;
        }
    }
    Ok(graph)
}

fn measured(random: &mut Random, nodes: usize, arcs: impl Iterator<Item = (usize, usize)>) -> Built {
    WeightedGraph::from_arcs(nodes, arcs.map(|(tail, head)| (tail, head, random.integer(1..=1000))))
        .map(Instance::Lengths)
}

/// Every arc between two different nodes.
///
/// # Errors
/// If the graph would be too large.
pub fn complete_graph(random: &mut Random, nodes: usize) -> Result<WeightedGraph<i64>, InputError> {
    let ends = (0..nodes * nodes).map(|at| (at / nodes, at % nodes)).filter(|(tail, head)| tail != head);
    WeightedGraph::from_arcs(nodes, ends.map(|(tail, head)| (tail, head, random.integer(1..=1000))))
}

pub(crate) fn complete(random: &mut Random, scale: f64) -> Built {
    complete_graph(random, side(1500, scale)).map(Instance::Lengths)
}

pub(crate) fn grid(random: &mut Random, scale: f64) -> Built {
    let side = side(700, scale);
    measured(random, side * side, lattice(side))
}

/// Short cycles before long arcs: without graph reduction, an auction circles each for as long as the arc is long.
pub(crate) fn traps(random: &mut Random, scale: f64) -> Built {
    let count = scaled(100_000, scale);
    let arcs = (0..3 * count).step_by(3).flat_map(|at| {
        [(at, at + 1, 1), (at + 1, at + 2, 1), (at + 2, at, 1), (at + 2, at + 3, random.integer(500_000..=1_000_000))]
    });
    WeightedGraph::from_arcs(3 * count + 1, arcs).map(Instance::Lengths)
}

/// The minimum cost flow problem of `count` node-disjoint paths between two nodes: each node is split in two.
///
/// # Errors
/// If the graph would be too large.
pub fn split_nodes(graph: &WeightedGraph<i64>, ends: [usize; 2], count: i64) -> Result<Network<i64>, InputError> {
    let nodes = graph.graph().node_count();
    let mut network = Network::new(2 * nodes)?;
    network.set_supply(nodes + ends[0], count)?;
    network.set_supply(ends[1], -count)?;
    for node in 0..nodes {
        network.add_arc(node, nodes + node, FlowArc::cost(0).capacity(1))?;
    }
    for (arc, length) in (0..graph.graph().arc_count()).filter_map(|arc| Some((arc, graph.weight(arc)?))) {
        let (tail, head) = graph.graph().ends(arc);
        network.add_arc(nodes + tail, head, FlowArc::cost(length).capacity(1))?;
    }
    Ok(network)
}
