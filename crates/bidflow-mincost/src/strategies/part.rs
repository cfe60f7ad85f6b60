//! A smaller instance that a reduction builds, and has solved by the whole list of strategies.

use std::borrow::Cow;

use bidflow_graph::Digraph;
use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::state::instance::{Halt, Instance};
use crate::state::prices::Prices;

/// Leaves an optimal flow with exact prices.
pub(crate) type Solve<'a, F, P> = &'a (dyn Fn(&mut Instance<'_, F, P>, &mut Monitor) -> Result<(), Halt> + Sync);

/// Its arcs start out empty.
pub(crate) struct Part<F, P> {
    graph: Digraph,
    pub(crate) cost: Vec<P>,
    pub(crate) capacity: Vec<F>,
}

#[derive(Default)]
pub(crate) struct Optimum<F, P> {
    pub(crate) flow: Vec<F>,
    pub(crate) price: Vec<P>,
}

impl<F: Amount, P: Integer> Part<F, P> {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            graph: Digraph::new(nodes).expect("there are fewer nodes than before"),
            cost: Vec::new(),
            capacity: Vec::new(),
        }
    }

    pub(crate) fn add_arc(&mut self, tail: u32, head: u32, cost: P, capacity: F) {
        self.graph.add_arc(tail as usize, head as usize).expect("there are fewer arcs than before");
        self.cost.push(cost);
        self.capacity.push(capacity);
    }

    pub(crate) fn solve(
        mut self,
        mut surplus: Vec<F>,
        solve: Solve<'_, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Optimum<F, P>, Halt> {
        if surplus.iter().map(|surplus| surplus.whole()).sum::<i128>() != 0 {
            return Err(Halt::Stuck);
        }
        // The whole instance stays in memory beside this one, so no list keeps the room that it has grown by.
        self.graph = self.graph.clone();
        self.cost.shrink_to_fit();
        self.capacity.shrink_to_fit();
        surplus.shrink_to_fit();
        let mut instance = Instance {
            graph: &self.graph,
            range: self.cost.iter().map(P::abs).max().unwrap_or_default(),
            flow: vec![F::zero(); self.cost.len()],
            cost: Cow::Owned(self.cost),
            capacity: self.capacity,
            price: Prices::unscaled(vec![P::zero(); surplus.len()]),
            surplus,
        };
        solve(&mut instance, monitor)?;
        Ok(Optimum { flow: instance.flow, price: instance.price.to_vec() })
    }
}
