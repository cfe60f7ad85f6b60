//! The operations of the generic auction algorithm (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §6), from a surplus and, with all signs turned, from a deficit (§10.4).
//!
//! An arc's *slack* is how far its node's price can move before ε-CS fails. The arcs without slack are the node's push list.
//! A price that moves takes every arc towards its node out of the push lists, so those never form a cycle.

use bidflow_internal::worklist::Worklist;
use bidflow_internal::{Monitor, probe};
use bidflow_price::{Infeasibility, Place};

use crate::options::Options;
use crate::state::instance::Halt;
use crate::state::residual::Residual;
use crate::tuning;

pub(super) type Graph = Residual<(i128, i128, i128)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// Flow is pushed, and prices rise.
    Surplus,
    /// Flow is pulled, and prices fall.
    Deficit,
}

impl Side {
    pub(super) fn signed(self, value: i128) -> i128 {
        if self == Self::Surplus { value } else { -value }
    }

    /// The surplus or the deficit.
    pub(super) fn excess(self, graph: &Graph, node: usize) -> i128 {
        self.signed(graph.surplus[node])
    }

    pub(super) fn room(self, graph: &Graph, place: usize) -> i128 {
        if self == Self::Surplus { graph.arcs[place].room } else { graph.arcs[place].back }
    }

    /// `None` if the arc has no room.
    pub(super) fn slack(self, graph: &Graph, node: usize, place: usize) -> Option<i128> {
        let arc = &graph.arcs[place];
        let reduced = arc.cost + graph.price[arc.head as usize] - graph.price[node];
        (self.room(graph, place) > 0).then(|| self.signed(reduced) + graph.epsilon)
    }

    pub(super) fn is_in_push_list(self, graph: &Graph, node: usize, place: usize) -> bool {
        self.slack(graph, node, place) == Some(0)
    }

    /// The least slack of a node's arcs, and the first arc that has it.
    pub(super) fn best_arc(self, graph: &Graph, node: usize) -> Option<(i128, usize)> {
        graph.range(node).filter_map(|place| Some((self.slack(graph, node, place)?, place))).min()
    }
}

pub(super) struct Auction<'a> {
    pub(super) graph: &'a mut Graph,
    pub(super) options: &'a Options,
    pub(super) monitor: &'a mut Monitor,
    /// The greatest size of a cost.
    pub(super) range: i128,
    /// A node with no greater excess is left for a later phase.
    pub(super) threshold: i128,
    waiting: Worklist,
    /// The iterations since a surplus last met a deficit, and the deficits that wait for that.
    idle: usize,
    resting: Vec<usize>,
}

impl<'a> Auction<'a> {
    pub(super) fn new(graph: &'a mut Graph, options: &'a Options, range: i128, monitor: &'a mut Monitor) -> Self {
        Self {
            graph,
            options,
            monitor,
            range,
            threshold: 0,
            waiting: Worklist::default(),
            idle: 0,
            resting: Vec::new(),
        }
    }

    /// Sets ε and fills each arc that the prices favour, so that ε-CS holds and all push lists are empty.
    pub(super) fn open_phase(&mut self, epsilon: i128) {
        let nodes = self.graph.price.len();
        self.graph.epsilon = epsilon;
        self.monitor.trace.phase(epsilon);
        for node in 0..nodes {
            for place in self.graph.range(node) {
                if Side::Surplus.slack(self.graph, node, place).is_some_and(|slack| slack < epsilon) {
                    let room = self.graph.arcs[place].room;
                    self.monitor.trace.push(node, self.graph.push(node, place, room), room);
                }
            }
        }
        self.waiting.open(nodes, self.options.order_in_use(), true);
        (self.idle, self.resting) = (0, Vec::new());
    }

    pub(super) fn wake(&mut self, node: usize) {
        let surplus = self.graph.surplus[node];
        if surplus > self.threshold || (self.options.is_two_sided() && -surplus > self.threshold) {
            self.waiting.push(node);
        }
    }

    /// The next node to iterate on. Mixing the two sides freely can go on for ever, so the deficits rest once there have been
    /// as many iterations as nodes without progress. The surpluses alone are sure to make some.
    pub(super) fn select(&mut self) -> Option<(Side, usize)> {
        loop {
            let node = self.waiting.pop()?;
            let side = if self.graph.surplus[node] > 0 { Side::Surplus } else { Side::Deficit };
            if side.excess(self.graph, node) <= self.threshold
                || (side == Side::Deficit && !self.options.is_two_sided())
            {
                continue;
            } else if side == Side::Deficit && self.idle > self.graph.price.len() {
                probe::mark("deficits rest");
                self.resting.push(node);
                continue;
            }
            self.idle += 1;
            return Some((side, node));
        }
    }

    /// A δ-push, or a pull.
    pub(super) fn push(&mut self, side: Side, node: usize, place: usize, amount: i128) {
        let head = self.graph.head(place);
        if side.excess(self.graph, head) < 0 {
            self.idle = 0;
            std::mem::take(&mut self.resting).into_iter().for_each(|node| self.wake(node));
        }
        self.graph.push(node, place, side.signed(amount));
        let [from, to] = if side == Side::Surplus { [node, head] } else { [head, node] };
        self.monitor.trace.push(from, to, amount);
        self.monitor.stats.pushes += 1;
        self.wake(head);
    }

    /// Counts a look at all of a node's arcs.
    pub(super) fn count_scan(&mut self, node: usize) -> Result<(), Halt> {
        self.monitor.stats.scans += 1;
        Ok(self.monitor.tick(tuning::ARC_WORK * (self.graph.range(node).len() + tuning::NODE_OVERHEAD))?)
    }

    /// A price rise of one node, or a fall, as far as ε-CS allows. An excess with no way out shows that no flow is feasible.
    pub(super) fn raise(&mut self, side: Side, node: usize) -> Result<(), Halt> {
        self.count_scan(node)?;
        match side.best_arc(self.graph, node) {
            Some((slack, _)) => self.move_prices(side, &[node], slack),
            None if side.excess(self.graph, node) > 0 => Err(Halt::Stuck),
            None => Ok(()),
        }
    }

    pub(super) fn move_prices(&mut self, side: Side, nodes: &[usize], amount: i128) -> Result<(), Halt> {
        if amount == 0 {
            return Ok(());
        }
        match nodes {
            _ if side == Side::Deficit => {}
            &[node] => self.waiting.lift(node),
            _ => self.waiting.lift_together(nodes),
        }
        for &node in nodes {
            let old = self.graph.price[node];
            self.graph.price[node] += side.signed(amount);
            self.monitor.trace.price(Place::Node(node), [old, self.graph.price[node]]);
            self.monitor.stats.price_rises += 1;
            if self.options.control.infeasibility == Infeasibility::PriceBound
                && self.monitor.stats.price_rises.is_multiple_of(self.graph.price.len() as u64)
                && self.passes_price_bound()
            {
                probe::mark("price bound");
                return Err(Halt::Stuck);
            }
        }
        Ok(())
    }

    /// In a feasible problem each surplus has a path to a deficit and each deficit one from a surplus, along which ε-CS bounds
    /// the prices (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*, Proposition 3).
    fn passes_price_bound(&self) -> bool {
        let graph = &*self.graph;
        let most = (graph.price.len() as i128 - 1).saturating_mul(self.range + graph.epsilon);
        [Side::Surplus, Side::Deficit].into_iter().any(|side| {
            let highest = |sign: i128| {
                let nodes = (0..graph.price.len()).filter(|&node| side.excess(graph, node).signum() == sign);
                nodes.map(|node| side.signed(graph.price[node])).max()
            };
            highest(1).is_some_and(|ours| highest(-1).is_none_or(|theirs| ours - theirs > most))
        })
    }
}
