//! Asynchronous ε-relaxation (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §10.4).
//!
//! A node plans on its arcs as they were, and on prices that lag. A push is made only if its arc is still admissible, and a
//! price rise only if no flow has come in since, for that opens arcs which the plan has not seen.

use bidflow_internal::asynchronous::{self, Market};
use num_traits::{Signed, Zero};

use super::bidding::Bidding;
use crate::state::instance::Halt;
use crate::state::residual::{Widths, infinity};
use crate::tuning;

/// A node's arcs with room, each as its place, its head and its cost.
struct Task<W: Widths> {
    node: usize,
    price: W::Price,
    surplus: W::Flow,
    arcs: Vec<(usize, usize, W::Cost)>,
}

struct Plan<W: Widths> {
    /// The arcs that seem admissible.
    downhill: Vec<usize>,
    least_level: W::Price,
}

struct Nodes<'s, 'a, W: Widths> {
    stretch: &'s mut Bidding<'a, W>,
    /// A node is planned by one thread at a time.
    taken: Vec<bool>,
    halt: Option<Halt>,
}

impl<W: Widths> Market<W::Price> for Nodes<'_, '_, W> {
    type Task = Task<W>;
    type Plan = Plan<W>;

    fn take(&mut self) -> Option<Task<W>> {
        let node = std::iter::from_fn(|| self.stretch.select())
            .find(|&node| !self.taken[node])
            .filter(|_| self.halt.is_none())?;
        self.taken[node] = true;
        let graph = &*self.stretch.graph;
        let open = graph.range(node).filter(|&place| !graph.arcs[place].room().is_zero());
        let arcs = open.map(|place| (place, graph.head(place), graph.arcs[place].cost)).collect();
        Some(Task { node, price: graph.price[node], surplus: graph.surplus[node], arcs })
    }

    fn apply(&mut self, Task { node, surplus, .. }: Task<W>, plan: Plan<W>, changes: &mut Vec<(u32, W::Price)>) {
        let stretch = &mut *self.stretch;
        let mut ticked = stretch.monitor.tick(tuning::STEP_WORK).map_err(Halt::from);
        if plan.downhill.is_empty() && stretch.graph.surplus[node] == surplus {
            stretch.graph.set_price(node, stretch.graph.risen(node, plan.least_level));
            changes.push((node as u32, stretch.graph.price[node]));
            ticked = ticked.and(stretch.count_rise(node));
        }
        for place in plan.downhill {
            if stretch.graph.surplus[node].is_positive()
                && stretch.graph.is_admissible(node, &stretch.graph.arcs[place])
            {
                stretch.graph.push_most(node, place);
                stretch.wake(stretch.graph.head(place));
                stretch.monitor.stats.pushes += 1;
            }
        }
        self.taken[node] = false;
        stretch.wake(node);
        self.halt = self.halt.take().or(ticked.err());
    }
}

fn plan<W: Widths>(task: &Task<W>, prices: &[W::Price], (): &mut ()) -> Plan<W> {
    let mut plan = Plan { downhill: Vec::new(), least_level: infinity::<W>() };
    for &(place, head, cost) in &task.arcs {
        let level = W::Price::from(cost) + prices[head];
        plan.least_level = level.min(plan.least_level);
        if level < task.price {
            plan.downhill.push(place);
        }
    }
    plan
}

impl<W: Widths> Bidding<'_, W> {
    pub(super) fn relax_asynchronously(&mut self) -> Result<(), Halt> {
        let (prices, threads) = (self.graph.price.clone(), self.monitor.threads());
        let mut nodes = Nodes { stretch: self, taken: vec![false; prices.len()], halt: None };
        asynchronous::run(&mut nodes, &prices, threads, tuning::SLOW_PASSES * prices.len(), plan::<W>);
        nodes.halt.map_or(Ok(()), Err)
    }
}
