//! The trees that are left of a network without its hub.

use bidflow_graph::memory::{filled, reserved};
use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

pub(super) struct Layout {
    pub(super) hub: u32,
    /// All other nodes, each straight before its descendants.
    pub(super) order: Vec<u32>,
    /// The hub is the parent of each root.
    pub(super) parents: Vec<u32>,
    /// Each node's arcs, none of which is listed at the hub.
    pub(super) arcs: Adjacency<u32>,
}

impl Layout {
    /// `None` if there is a cycle, other than of parallel arcs.
    pub(super) fn new(graph: &Digraph, hub: u32, monitor: &mut Monitor) -> Result<Option<Self>, Stop> {
        let (tails, heads) = (graph.tails(), graph.heads());
        let arcs = monitor.group(graph.node_count(), graph.arc_count(), |run| {
            run.flat_map(|arc| [(tails[arc], arc as u32), (heads[arc], arc as u32)]).filter(|&(end, _)| end != hub)
        })?;
        let (mut order, mut parents) = (reserved(graph.node_count()), filled(graph.node_count(), NONE));
        let mut waiting = Vec::new();
        parents[hub as usize] = hub;
        for root in 0..graph.node_count() {
            if parents[root] == NONE {
                parents[root] = hub;
                waiting.push(root as u32);
            }
            while let Some(node) = waiting.pop() {
                order.push(node);
                for &arc in arcs.of(node as usize) {
                    let other = tails[arc as usize] ^ heads[arc as usize] ^ node;
                    if parents[other as usize] == NONE {
                        parents[other as usize] = node;
                        waiting.push(other);
                    } else if other != hub && other != parents[node as usize] && parents[other as usize] != node {
                        return Ok(None);
                    }
                }
                monitor.tick(arcs.of(node as usize).len())?;
            }
        }
        Ok(Some(Self { hub, order, parents, arcs }))
    }

    /// A node's arcs to the hub and from its parent. Each has the sign of its flow in that direction, which leads down.
    #[inline]
    pub(super) fn own_arcs(&self, graph: &Digraph, node: u32) -> impl Iterator<Item = OwnArc> {
        self.arcs.of(node as usize).iter().filter_map(move |&arc| {
            let (tail, head) = (graph.tails()[arc as usize], graph.heads()[arc as usize]);
            let (other, to_hub) = (tail ^ head ^ node, tail == self.hub || head == self.hub);
            let sign = if (tail == node) == to_hub { 1.0 } else { -1.0 };
            (to_hub || other == self.parents[node as usize]).then_some(OwnArc { arc: arc as usize, sign, to_hub })
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct OwnArc {
    pub(super) arc: usize,
    pub(super) sign: f64,
    pub(super) to_hub: bool,
}
