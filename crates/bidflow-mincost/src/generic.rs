//! The generic auction algorithm, for strategies of your own (Bertsekas and Castañon, *A Generic Auction Algorithm for
//! the Minimum Cost Network Flow Problem*, §2).
//!
//! A strategy ends with an optimal flow if it makes a δ-push in each iteration, after finitely many price rises. Rises alone
//! can go on for ever, as two neighbours do that outbid each other (Figure 1 there). Each operation checks its own
//! conditions, so ε-complementary slackness (ε-CS) cannot be broken.
//!
//! ```
//! use bidflow_mincost::{FlowArc, Network, generic::Auction};
//!
//! let mut network = Network::<i64>::with_supplies(&[2, -2])?;
//! network.add_arc(0, 1, FlowArc::cost(3).capacity(1))?;
//! network.add_arc(0, 1, FlowArc::cost(7))?;
//! let mut auction = Auction::new(&network)?;
//! while let Some(node) = (0..2).find(|&node| auction.surplus(node) > 0) {
//!     match auction.push_list(node).first() {
//!         Some(way) => auction.push(way, way.room.min(auction.surplus(node)))?,
//!         None => drop(auction.raise(&[node])?),
//!     }
//! }
//! assert_eq!(auction.finish()?.objective, 10);
//! # Ok::<(), bidflow_mincost::Error>(())
//! ```

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use bidflow_graph::{InputError, Network, Number};
use bidflow_internal::Monitor;
use bidflow_internal::grid::Grid;
use bidflow_internal::trace::Trace;
use bidflow_price::{Event, Place};

use crate::algorithms::exact_prices::settle_prices;
use crate::state::instance::Instance;
use crate::state::residual::{Given, Residual};
use crate::translation::exact_supplies;
use crate::translation::mapping::{Mapping, Sizes};
use crate::{Error, Solution, Step};

/// An arc of a node's push list: it has room, and a negative reduced cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Way {
    /// The network's arc, and the direction in which a push changes its flow.
    pub step: Step,
    /// The node that a push leaves.
    pub from: usize,
    /// The node that it enters.
    pub to: usize,
    /// The most that can be pushed.
    pub room: i128,
    place: usize,
}

/// A flow and prices that satisfy ε-CS.
///
/// Prices and ε are for the costs multiplied by [`scale`](Self::scale), so a feasible flow is optimal at ε = 1.
pub struct Auction<'a, T> {
    network: &'a Network<T>,
    mapping: Mapping,
    instance: Instance<'a, i128, i128>,
    graph: Residual<(i128, i128, i128)>,
    steps: Vec<Step>,
    inside: Vec<bool>,
    /// The observer is only told of steps, so its state says nothing about the auction's.
    trace: AssertUnwindSafe<Trace>,
}

impl<T> fmt::Debug for Auction<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Auction").field("epsilon", &self.graph.epsilon).finish_non_exhaustive()
    }
}

/// Bounds that keep every sum of a price, a scaled cost and ε below the infinity of `i128`, which is 2¹²⁵.
const GREATEST_EPSILON: i128 = 1 << 96;
const GREATEST_PRICE: i128 = 1 << 122;

fn refused<R>(reason: &str) -> Result<R, Error> {
    Err(InputError::Conflict(reason.into()).into())
}

impl<'a, T: Number<Total = i128>> Auction<'a, T> {
    /// Starts with zero prices and ε = 1.
    ///
    /// # Errors
    /// If no strategy could end: for an infeasible or unbounded problem.
    pub fn new(network: &'a Network<T>) -> Result<Self, Error> {
        exact_supplies::check_solvable(network, &mut Monitor::unlimited())?;
        let (sizes, graph) = (Sizes::of(network), network.graph());
        let mapping =
            Mapping { amounts: Grid::UNIT, reach: sizes.safe_reach() as i128, costs: Grid::UNIT, cost_ceiling: 0.0 };
        let instance: Instance<'_, i128, i128> = mapping.instance(network, sizes.greatest_cost);
        let mut residual = Residual::default();
        residual.members.extend((0..graph.arc_count() as u32).filter(|&arc| instance.capacity[arc as usize] > 0));
        let scale = graph.node_count() as i128 + 1;
        residual.rebuild(
            graph.node_count(),
            |arc| graph.ends(arc),
            |arc| Given {
                cost: instance.cost[arc] * scale,
                flow: instance.flow[arc],
                capacity: instance.capacity[arc],
            },
            &mut Monitor::unlimited(),
        )?;
        residual.surplus.clone_from(&instance.surplus);
        let mut steps = vec![Step { arc: 0, forward: true }; residual.arcs.len()];
        for (arc, place) in residual.placed_members(|arc| graph.ends(arc)) {
            steps[place].arc = arc;
            steps[residual.arcs[place].mate as usize] = Step { arc, forward: false };
        }
        let mut auction = Self {
            network,
            mapping,
            instance,
            graph: residual,
            steps,
            inside: vec![false; graph.node_count()],
            trace: AssertUnwindSafe(Trace::new(None)),
        };
        auction.set_epsilon(1)?;
        Ok(auction)
    }

    /// Calls `observer` with each later phase, push and price rise.
    #[must_use]
    pub fn trace(mut self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        *self.trace = Trace::new(Some(Arc::new(observer)));
        self.trace.per_cost = self.scale() as f64;
        self.trace.set_epsilon(self.graph.epsilon);
        self
    }

    /// Sets the prices, for the scaled costs, and starts a phase at the present ε.
    ///
    /// # Errors
    /// Unless there is one for each node, and none has a size above 2¹²².
    pub fn start_prices(&mut self, prices: &[i128]) -> Result<(), Error> {
        InputError::check_length("prices to start from", self.graph.price.len(), prices.len())?;
        if prices.iter().any(|price| !(-GREATEST_PRICE..=GREATEST_PRICE).contains(price)) {
            return Err(Error::Overflow);
        }
        self.graph.price.copy_from_slice(prices);
        self.trace.start_prices(Place::Node, prices);
        self.set_epsilon(self.epsilon())
    }

    /// The factor on the costs: one more than the number of nodes.
    pub fn scale(&self) -> i128 {
        self.graph.price.len() as i128 + 1
    }

    /// The present ε.
    pub fn epsilon(&self) -> i128 {
        self.graph.epsilon
    }

    /// A node's supply plus its inflow less its outflow.
    ///
    /// # Panics
    /// If there is no such node, as a slice does.
    pub fn surplus(&self, node: usize) -> i128 {
        self.graph.surplus[node]
    }

    /// A node's price.
    ///
    /// # Panics
    /// If there is no such node, as a slice does.
    pub fn price(&self, node: usize) -> i128 {
        self.graph.price[node]
    }

    /// Starts a phase: sets ε, and fills every arc that has a negative reduced cost.
    ///
    /// # Errors
    /// Unless ε is at least 1 and below 2⁹⁶.
    pub fn set_epsilon(&mut self, epsilon: i128) -> Result<(), Error> {
        if !(1..GREATEST_EPSILON).contains(&epsilon) {
            return refused("ε must be at least 1 and below 2⁹⁶");
        }
        self.trace.phase(epsilon);
        self.graph.open_phase(epsilon);
        Ok(())
    }

    /// The arcs over which a node may push.
    ///
    /// # Panics
    /// If there is no such node, as a slice does.
    pub fn push_list(&self, node: usize) -> Vec<Way> {
        let admissible =
            self.graph.range(node).filter(|&place| self.graph.is_admissible(node, &self.graph.arcs[place]));
        admissible
            .map(|place| Way {
                step: self.steps[place],
                from: node,
                to: self.graph.head(place),
                room: self.graph.arcs[place].room,
                place,
            })
            .collect()
    }

    /// A δ-push.
    ///
    /// # Errors
    /// Unless the arc is still in the push list, and `amount` positive and within its room and the surplus.
    pub fn push(&mut self, way: &Way, amount: i128) -> Result<(), Error> {
        let ours = way.from < self.graph.price.len() && self.graph.range(way.from).contains(&way.place);
        if !ours || !self.graph.is_admissible(way.from, &self.graph.arcs[way.place]) {
            return refused("the arc is not in its node's push list");
        } else if amount <= 0 || amount > self.graph.arcs[way.place].room().min(self.surplus(way.from)) {
            return refused("a push must be positive, and within the arc's room and the node's surplus");
        }
        self.trace.push(way.from, self.graph.push(way.from, way.place, amount), amount);
        Ok(())
    }

    /// Raises the prices of a set of nodes, none with a deficit, as far as ε-CS allows. Returns the rise, which is zero
    /// if a push list leads out of the set.
    ///
    /// # Errors
    /// If a node does not exist or has a deficit, or a price would pass 2¹²².
    pub fn raise(&mut self, nodes: &[usize]) -> Result<i128, Error> {
        nodes.iter().try_for_each(|&node| InputError::check_index("node", node, self.inside.len()))?;
        if nodes.iter().any(|&node| self.surplus(node) < 0) {
            return refused("the price of a node with a deficit must not rise");
        }
        let set: Vec<u32> = nodes
            .iter()
            .filter(|&&node| !std::mem::replace(&mut self.inside[node], true))
            .map(|&node| node as u32)
            .collect();
        let least = self.graph.least_leaving(&set, &self.inside).unwrap_or_default();
        nodes.iter().for_each(|&node| self.inside[node] = false);
        let rise = if least < 0 { 0 } else { least + self.graph.epsilon };
        if nodes.iter().any(|&node| self.price(node) + rise > GREATEST_PRICE) {
            return Err(Error::Overflow);
        }
        for &node in &set {
            self.trace.price(Place::Node(node as usize), [0, rise].map(|more| self.price(node as usize) + more));
        }
        self.graph.raise_set(&set, rise);
        Ok(rise)
    }

    /// The least ε for which ε-CS holds, from a pass over all arcs. It is never above [`epsilon`](Self::epsilon).
    pub fn slackness(&self) -> i128 {
        let nodes = 0..self.graph.price.len();
        nodes.map(|node| self.price(node) - self.graph.best_arc(node).0).fold(0, i128::max)
    }

    /// The solution with exact prices.
    ///
    /// # Errors
    /// If a surplus is left, or ε-CS does not hold for ε = 1.
    pub fn finish(mut self) -> Result<Solution<T>, Error> {
        if self.graph.surplus.iter().any(|&surplus| surplus != 0) || self.slackness() > 1 {
            return refused("the auction is not over: a surplus is left, or ε-CS does not hold for ε = 1");
        }
        self.graph.flows(|arc| self.network.graph().ends(arc)).for_each(|(arc, flow)| self.instance.flow[arc] = flow);
        let scale = self.scale();
        self.instance.price.set_scale(scale);
        self.instance.price.copy_from_slice(&self.graph.price);
        settle_prices(&mut self.instance, &mut Monitor::unlimited())?;
        let mut solution = self.mapping.solution(self.network, &self.instance).ok_or(Error::Overflow)?;
        solution.objective = exact_supplies::objective(self.network, &solution.flows)?;
        solution.stats.algorithm = "generic".into();
        Ok(solution)
    }
}
