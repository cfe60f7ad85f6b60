//! The nodes in breadth-first order, which keeps components together and neighbours near each other in memory.

use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::{Monitor, NONE, probe, sample};
use bidflow_price::Stop;

use super::incidence::Incidence;
use crate::tuning;

pub(crate) struct Traversal {
    pub(crate) order: Vec<u32>,
    /// Each node's place in the order.
    pub(crate) places: Vec<u32>,
    /// The place after each component.
    pub(crate) component_ends: Vec<usize>,
}

impl Traversal {
    pub(crate) fn new(arcs: &Adjacency<Incidence>, monitor: &mut Monitor) -> Result<Self, Stop> {
        let nodes = arcs.node_count();
        let (mut order, mut places, mut component_ends) = (Vec::with_capacity(nodes), vec![NONE; nodes], Vec::new());
        for root in 0..nodes {
            if places[root] != NONE {
                continue;
            }
            let mut next = order.len();
            places[root] = next as u32;
            order.push(root as u32);
            while next < order.len() && order.len() < nodes {
                for way in arcs.of(order[next] as usize) {
                    if places[way.other as usize] == NONE {
                        places[way.other as usize] = order.len() as u32;
                        order.push(way.other);
                    }
                }
                monitor.tick(arcs.of(order[next] as usize).len())?;
                next += 1;
            }
            component_ends.push(order.len());
        }
        Ok(Self { order, places, component_ends })
    }
}

/// New numbers for the nodes. By default they keep theirs.
#[derive(Default)]
pub(crate) struct Numbering {
    places: Vec<u32>,
}

impl Numbering {
    /// The traversal's order, if the graph outgrows the cache and its neighbours are far nearer in that order.
    pub(crate) fn for_locality(graph: &Digraph, traversal: Traversal) -> Self {
        let (given, new) = (Self::default(), Self { places: traversal.places });
        let spread = |numbering: &Self| {
            let arcs = sample::positions(graph.arc_count().min(tuning::SAMPLE), graph.arc_count());
            arcs.map(|arc| numbering.of_ends(graph.ends(arc)))
                .map(|(tail, head)| tail.abs_diff(head) as u64)
                .sum::<u64>()
        };
        if graph.node_count() >= probe::switch(tuning::CACHED_NODES / 2, 0)
            && spread(&new) < spread(&given) / probe::switch(tuning::FAIR_SHARE, 1) as u64
        {
            probe::mark("numbered for locality");
            return new;
        }
        given
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: usize) -> usize {
        self.places.get(node).map_or(node, |&place| place as usize)
    }

    #[inline(always)]
    pub(crate) fn of_ends(&self, (tail, head): (usize, usize)) -> (usize, usize) {
        (self.of(tail), self.of(head))
    }
}
