//! An instance that a reduction builds.

use std::borrow::Cow;

use bidflow_graph::Digraph;
use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::instance::{Halt, Instance};

/// Leaves an optimal flow with exact prices.
pub(crate) type Solve<'a, F, P> = &'a dyn Fn(&mut Instance<'_, F, P>, &mut Monitor) -> Result<(), Halt>;

/// Its arcs start out empty.
pub(super) struct Smaller<F, P> {
    graph: Digraph,
    pub(super) cost: Vec<P>,
    pub(super) capacity: Vec<F>,
}

pub(super) struct Optimum<F, P> {
    pub(super) flow: Vec<F>,
    pub(super) price: Vec<P>,
}

impl<F: Amount, P: Integer> Smaller<F, P> {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            graph: Digraph::new(nodes).expect("there are fewer nodes than before"),
            cost: Vec::new(),
            capacity: Vec::new(),
        }
    }

    pub(super) fn add_arc(&mut self, tail: u32, head: u32, cost: P, capacity: F) {
        self.graph.add_arc(tail as usize, head as usize).expect("there are fewer arcs than before");
        self.cost.push(cost);
        self.capacity.push(capacity);
    }

    pub(super) fn solve(
        self,
        surplus: Vec<F>,
        solve: Solve<'_, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Optimum<F, P>, Halt> {
        if surplus.iter().map(|surplus| surplus.whole()).sum::<i128>() != 0 {
            return Err(Halt::Stuck);
        }
        let mut instance = Instance {
            graph: &self.graph,
            range: self.cost.iter().map(P::abs).max().unwrap_or_default(),
            flow: vec![F::zero(); self.cost.len()],
            cost: Cow::Owned(self.cost),
            capacity: self.capacity,
            price: vec![P::zero(); surplus.len()],
            surplus,
        };
        solve(&mut instance, monitor)?;
        Ok(Optimum { flow: instance.flow, price: instance.price })
    }
}
