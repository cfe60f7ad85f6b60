//! Path construction by itself.

use bidflow_graph::{Digraph, InputError};
use bidflow_internal::Monitor;
use bidflow_price::Stats;

use super::path_construction::Memory;
use super::state::{self, Part, State};
use crate::Error;
use crate::options::Options;

/// Some simple path between two nodes, or the prices that prove that there is none.
///
/// The prices guide a search in a graph that has changed a little:
///
/// ```
/// use bidflow_maxflow::{Solver, WeightedGraph};
///
/// let maze = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 1), (0, 2, 1), (2, 3, 1)])?;
/// let first = Solver::new().construct_path(maze.graph(), 0, 3)?;
/// assert_eq!(first.arcs, Some(vec![1, 2]));
/// let again = Solver::new().start_prices(first.prices.clone()).construct_path(maze.graph(), 0, 3)?;
/// assert!(again.stats.scans < first.stats.scans);
/// again.verify(maze.graph(), 0, 3)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Construction {
    /// The path's arcs, if there is one.
    pub arcs: Option<Vec<usize>>,
    /// Zero at the destination, and at most 1 more at an arc's tail than at its head. A node whose price is the number of nodes
    /// has no path.
    pub prices: Vec<u32>,
    /// What ran.
    pub stats: Stats,
}

pub(crate) fn construct(
    options: &Options,
    graph: &Digraph,
    [origin, destination]: [usize; 2],
) -> Result<Construction, Error> {
    let nodes = graph.node_count();
    InputError::check_index("node", origin.max(destination), nodes)?;
    options.check_start_prices(nodes)?;
    let (ways, mut monitor) = (state::ways(graph), Monitor::start(&options.control, Some("path-construction")));
    let mut state = State::new(&ways, nodes, std::iter::repeat_n(1, graph.arc_count()), options, &mut monitor);
    let parts = (0..nodes).map(|node| if node == destination { Part::Goal } else { Part::Inner }).collect();
    state.open_phase(parts, |node| options.start_price(node).unwrap_or(0))?;
    let path = state.construct_path(origin, &mut Memory::new(options.candidates, nodes))?;
    let arcs = path.map(|path| path.iter().map(|(_, way)| way.id / 2).collect());
    let prices = state.price.iter().map(|&price| price as u32).collect();
    Ok(Construction { arcs, prices, stats: monitor.stats })
}
