//! Each node's arcs, as references into the instance. The list does not change with the flow.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use super::instance::Instance;

/// An arc as seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Incidence {
    pub(crate) other: u32,
    /// The arc's number, doubled, plus one if this end is its head.
    tag: u32,
}

impl Incidence {
    #[inline(always)]
    pub(crate) fn arc(self) -> usize {
        self.tag as usize / 2
    }

    /// Whether the way to the other end goes against the arc.
    #[inline(always)]
    pub(crate) fn is_backward(self) -> bool {
        self.tag & 1 == 1
    }

    /// The same arc from its other end, given this one.
    #[inline(always)]
    pub(crate) fn reversed(self, node: usize) -> Self {
        Self { other: node as u32, tag: self.tag ^ 1 }
    }
}

#[inline(always)]
fn both_ends(arc: u32, tail: u32, head: u32) -> [(u32, Incidence); 2] {
    [(tail, Incidence { other: head, tag: 2 * arc }), (head, Incidence { other: tail, tag: 2 * arc + 1 })]
}

impl<F: Amount, P: Integer> Instance<'_, F, P> {
    /// Both ends of every arc that can carry flow.
    pub(crate) fn incidences(&self, monitor: &mut Monitor) -> Result<Adjacency<Incidence>, Stop> {
        monitor.group(self.price.len(), self.flow.len(), |run| {
            let ends = self.graph.tails()[run.clone()].iter().zip(&self.graph.heads()[run.clone()]);
            let arcs = ends.zip(&self.capacity[run.clone()]).zip(run.start as u32..);
            arcs.filter(|((_, capacity), _)| !capacity.is_zero())
                .flat_map(|(((&tail, &head), _), arc)| both_ends(arc, tail, head))
        })
    }

    /// The same for some arcs.
    pub(crate) fn incidences_of(&self, arcs: &[u32], monitor: &mut Monitor) -> Result<Adjacency<Incidence>, Stop> {
        let (tails, heads) = (self.graph.tails(), self.graph.heads());
        monitor.group(self.price.len(), arcs.len(), |run| {
            arcs[run].iter().flat_map(|&arc| both_ends(arc, tails[arc as usize], heads[arc as usize]))
        })
    }

    /// The reduced cost of sending a unit from the other end to `node`.
    #[inline(always)]
    pub(crate) fn reduced_in(&self, node: usize, way: Incidence) -> P {
        self.price.reduced(-self.cost_out(way), way.other as usize, node)
    }

    /// The cost of sending a unit to the other end.
    #[inline(always)]
    pub(crate) fn cost_out(&self, way: Incidence) -> P {
        let cost = self.cost[way.arc()];
        std::hint::select_unpredictable(way.is_backward(), -cost, cost)
    }

    /// How much more can be sent to the other end.
    #[inline(always)]
    pub(crate) fn room_out(&self, way: Incidence) -> F {
        let flow = self.flow[way.arc()];
        if way.is_backward() { flow } else { self.capacity[way.arc()] - flow }
    }

    /// How much more can come from the other end.
    #[inline(always)]
    pub(crate) fn room_in(&self, way: Incidence) -> F {
        self.capacity[way.arc()] - self.room_out(way)
    }

    /// Sends an amount, which may be negative, to the other end. The surpluses are the caller's to change.
    #[inline(always)]
    pub(crate) fn send_out(&mut self, way: Incidence, amount: F) {
        self.flow[way.arc()] += if way.is_backward() { -amount } else { amount };
    }
}
