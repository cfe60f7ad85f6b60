//! Problems of the kinds on which the papers report, at any size. Costs and lengths run from 1 to 1000.

use bidflow_graph::{InputError, Network, SparseMatrix, WeightedGraph};

use crate::flows::{Draft, netgen};
pub use crate::paths::complete_graph;
use crate::{Random, random_lengths};

const DEAREST: i64 = 1000;

/// Transshipment in the manner of NETGEN (Klingman, Napier and Stutz), with about `degree` arcs a node.
///
/// # Errors
/// This and the others fail if the problem would be too large.
pub fn transshipment(random: &mut Random, nodes: usize, degree: usize) -> Result<Network<i64>, InputError> {
    netgen(random, nodes, degree, DEAREST).network(|value| value)
}

/// Transportation with `side` sources and as many sinks, and no capacity that binds.
///
/// # Errors
/// See [`transshipment`].
pub fn transportation(random: &mut Random, side: usize, degree: usize) -> Result<Network<i64>, InputError> {
    let (mut supplies, mut arcs) = (vec![0; 2 * side], Vec::new());
    for (source, turn) in (0..side).flat_map(|source| (0..degree).map(move |turn| (source, turn))) {
        let sink = side + if turn == 0 { source } else { random.below(side) };
        // A plan on each source's first two arcs makes the problem feasible.
        let shipped = if turn < 2 { random.integer(1..=100) } else { 0 };
        (supplies[source], supplies[sink]) = (supplies[source] + shipped, supplies[sink] - shipped);
        arcs.push((source, sink, 200, random.integer(1..=DEAREST)));
    }
    Draft { supplies, arcs }.network(|value| value)
}

/// In the manner of GRIDGEN (Bertsekas): a grid with wraparound whose arcs are the dearest and hold all supply, two random arcs a
/// node, and one source and one sink.
///
/// # Errors
/// See [`transshipment`].
pub fn wrapped_grid(random: &mut Random, width: usize, height: usize) -> Result<Network<i64>, InputError> {
    const SUPPLY: i64 = 10_000;
    let (nodes, mut arcs) = (width * height, Vec::new());
    for node in 0..nodes {
        for neighbour in [node / width * width + (node + 1) % width, (node + width) % nodes] {
            arcs.extend([(node, neighbour, SUPPLY, DEAREST), (neighbour, node, SUPPLY, DEAREST)]);
        }
    }
    for _ in 0..2 * nodes {
        arcs.push((random.below(nodes), random.below(nodes), random.integer(1..=1000), random.integer(1..=DEAREST)));
    }
    let mut supplies = vec![0; nodes];
    random.permutation(nodes).into_iter().zip([SUPPLY, -SUPPLY]).for_each(|(node, supply)| supplies[node] = supply);
    Draft { supplies, arcs }.network(|value| value)
}

/// A feasible square assignment problem with about `degree` pairs a row.
///
/// # Errors
/// See [`transshipment`].
pub fn sparse_assignment(random: &mut Random, side: usize, degree: usize) -> Result<SparseMatrix<i64>, InputError> {
    let mut entries = Vec::new();
    for (row, sure) in random.permutation(side).into_iter().enumerate() {
        let mut cols: Vec<usize> = (1..degree).map(|_| random.below(side)).chain([sure]).collect();
        cols.sort_unstable();
        cols.dedup();
        entries.extend(cols.into_iter().map(|col| (row, col, random.integer(1..=DEAREST))));
    }
    SparseMatrix::new(side, side, entries)
}

/// [`random_lengths`] with this many two-way arcs of length 1, which make cycles that an auction is slow to leave.
///
/// # Errors
/// See [`transshipment`].
pub fn with_short_cycles(
    random: &mut Random,
    nodes: usize,
    degree: usize,
    cycles: usize,
) -> Result<WeightedGraph<i64>, InputError> {
    let mut graph = random_lengths(random, nodes, degree)?;
    for _ in 0..cycles {
        let one = random.below(nodes);
        graph.add_edge(one, (one + 1 + random.below(nodes - 1)) % nodes, 1)?;
    }
    Ok(graph)
}

/// [`random_lengths`] with more arcs out of node 0 and into node 1, so that it has about `paths` disjoint paths or more.
///
/// # Errors
/// See [`transshipment`].
pub fn with_wide_ends(
    random: &mut Random,
    nodes: usize,
    degree: usize,
    paths: usize,
) -> Result<WeightedGraph<i64>, InputError> {
    let mut graph = random_lengths(random, nodes, degree)?;
    for _ in 0..2 * paths {
        graph.add_arc(0, 2 + random.below(nodes - 2), random.integer(1..=DEAREST))?;
        graph.add_arc(2 + random.below(nodes - 2), 1, random.integer(1..=DEAREST))?;
    }
    Ok(graph)
}
