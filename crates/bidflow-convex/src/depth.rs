//! The shape of a network, as far as it decides between methods.

use bidflow_graph::Digraph;
use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::tuning;

/// Whether most nodes are many arcs from the first of their component. Relaxation then passes news on slowly, while
/// a factorisation has little fill. In a well-knit network it is the other way round.
pub(crate) fn has_long_routes(graph: &Digraph, monitor: &mut Monitor) -> Result<bool, Stop> {
    let nodes = graph.node_count();
    let neighbours = monitor.group(nodes, graph.arc_count(), |run| {
        let ends = graph.tails()[run.clone()].iter().zip(&graph.heads()[run]);
        ends.flat_map(|(&tail, &head)| [(tail, head), (head, tail)])
    })?;
    let (mut depth, mut queue) = (vec![u32::MAX; nodes], std::collections::VecDeque::new());
    for root in 0..nodes {
        if depth[root] == u32::MAX {
            depth[root] = 0;
            queue.push_back(root);
        }
        while let Some(node) = queue.pop_front() {
            monitor.tick(neighbours.of(node).len())?;
            for &other in neighbours.of(node) {
                if depth[other as usize] == u32::MAX {
                    depth[other as usize] = depth[node] + 1;
                    queue.push_back(other as usize);
                }
            }
        }
    }
    let deep = tuning::LONG_ROUTE * (nodes as f64).log2();
    Ok(2 * depth.iter().filter(|&&depth| f64::from(depth) > deep).count() > nodes)
}
