//! The residual graph, and the two operations that every auction method is made of (Bertsekas and Castañon, *A Generic
//! Auction Algorithm for the Minimum Cost Network Flow Problem*, §2).
//!
//! ε-complementary slackness (ε-CS): no arc with room has a reduced cost below −ε. An arc with room and a negative
//! reduced cost is *admissible*. Pushes use admissible arcs, and price rises keep those free of cycles.

use std::ops::{Deref, DerefMut};

use bidflow_graph::memory::refill;
use bidflow_internal::residual::{ResidualArc, ResidualGraph};
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

/// The types of a residual graph. A phase's costs are small, so they can be stored narrower than prices.
pub(crate) trait Widths: Send + Sync + 'static {
    type Flow: Integer;
    type Cost: Integer;
    type Price: Integer + From<Self::Cost>;
}

impl<F: Integer, C: Integer, P: Integer + From<C>> Widths for (F, C, P) {
    type Flow = F;
    type Cost = C;
    type Price = P;
}

/// An arc to put in the graph.
pub(crate) struct Given<F, C> {
    pub(crate) cost: C,
    pub(crate) flow: F,
    pub(crate) capacity: F,
}

pub(crate) struct Residual<W: Widths> {
    graph: ResidualGraph<W::Flow, W::Cost>,
    pub(crate) price: Vec<W::Price>,
    /// No arc of the node before this one is admissible.
    pub(crate) cursor: Vec<u32>,
    /// The given arcs that it holds, in the order in which they were placed.
    pub(crate) members: Vec<u32>,
    pub(crate) epsilon: W::Price,
}

impl<W: Widths> Default for Residual<W> {
    fn default() -> Self {
        Self {
            graph: ResidualGraph::default(),
            price: Vec::new(),
            cursor: Vec::new(),
            members: Vec::new(),
            epsilon: W::Price::default(),
        }
    }
}

impl<W: Widths> Deref for Residual<W> {
    type Target = ResidualGraph<W::Flow, W::Cost>;

    fn deref(&self) -> &Self::Target {
        &self.graph
    }
}

impl<W: Widths> DerefMut for Residual<W> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.graph
    }
}

impl<W: Widths> Residual<W> {
    /// Builds the graph of the arcs listed in `members`, with zero prices, in the memory of the last one.
    pub(crate) fn rebuild(
        &mut self,
        nodes: usize,
        ends: impl Fn(usize) -> (usize, usize),
        mut given: impl FnMut(usize) -> Given<W::Flow, W::Cost>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let ResidualGraph { starts, arcs, .. } = &mut self.graph;
        refill(starts, nodes + 2, 0);
        for &arc in &self.members {
            let (tail, head) = ends(arc as usize);
            starts[tail + 2] += 1;
            starts[head + 2] += 1;
            monitor.tick(1)?;
        }
        for node in 2..nodes + 2 {
            starts[node] += starts[node - 1];
        }
        if arcs.len() < 2 * self.members.len() {
            *arcs = Vec::new();
            refill(arcs, 2 * self.members.len(), ResidualArc::default());
        }
        for &arc in &self.members {
            let ((tail, head), Given { cost, flow, capacity }) = (ends(arc as usize), given(arc as usize));
            let (forward, backward, room) = (starts[tail + 1], starts[head + 1], capacity - flow);
            arcs[forward as usize] = ResidualArc { head: head as u32, mate: backward, room, back: flow, cost };
            arcs[backward as usize] =
                ResidualArc { head: tail as u32, mate: forward, room: flow, back: room, cost: -cost };
            (starts[tail + 1], starts[head + 1]) = (forward + 1, backward + 1);
            monitor.tick(2)?;
        }
        starts.pop();
        refill(&mut self.price, nodes, W::Price::default());
        self.reset_cursors();
        Ok(())
    }

    /// Sets ε, and fills every arc that has a negative reduced cost.
    pub(crate) fn open_phase(&mut self, epsilon: W::Price) {
        self.epsilon = epsilon;
        self.reset_cursors();
        for node in 0..self.price.len() {
            while let Some(place) = self.admissible(node) {
                let room = self.arcs[place].room;
                self.push(node, place, room);
            }
        }
    }

    pub(crate) fn reset_cursors(&mut self) {
        self.graph.starts[..self.price.len()].clone_into(&mut self.cursor);
    }

    /// Each member with its forward residual arc. The placing is replayed, which saves four bytes an arc while a phase runs.
    pub(crate) fn placed_members(
        &self,
        ends: impl Fn(usize) -> (usize, usize),
    ) -> impl Iterator<Item = (usize, usize)> {
        let mut next = self.starts.clone();
        self.members.iter().map(move |&arc| {
            let (tail, head) = ends(arc as usize);
            let place = next[tail] as usize;
            next[tail] += 1;
            next[head] += 1;
            (arc as usize, place)
        })
    }

    /// Each member with its flow.
    pub(crate) fn flows(&self, ends: impl Fn(usize) -> (usize, usize)) -> impl Iterator<Item = (usize, W::Flow)> {
        self.placed_members(ends).map(|(arc, place)| (arc, self.arcs[place].back))
    }

    /// The price at which the tail would find the arc balanced; infinite if it has no room.
    #[inline(always)]
    pub(crate) fn level(&self, arc: &ResidualArc<W::Flow, W::Cost>) -> W::Price {
        let level = W::Price::from(arc.cost) + self.price[arc.head as usize];
        std::hint::select_unpredictable(arc.room() > W::Flow::default(), level, infinity::<W>())
    }

    #[inline(always)]
    pub(crate) fn is_admissible(&self, tail: usize, arc: &ResidualArc<W::Flow, W::Cost>) -> bool {
        self.level(arc) < self.price[tail]
    }

    /// The node's next admissible arc.
    #[inline]
    pub(crate) fn admissible(&mut self, node: usize) -> Option<usize> {
        let (start, end, price) = (self.cursor[node] as usize, self.range(node).end, self.price[node]);
        let found = self.arcs[start..end].iter().position(|arc| self.level(arc) < price).map(|offset| start + offset);
        self.cursor[node] = found.unwrap_or(end) as u32;
        found
    }

    /// The least level among a node's arcs, and an arc that has it.
    #[inline]
    pub(crate) fn best_arc(&self, node: usize) -> (W::Price, u32) {
        let (mut least, mut best) = (infinity::<W>(), NONE);
        for (arc, place) in self.of(node).iter().zip(self.starts[node]..) {
            let level = self.level(arc);
            best = std::hint::select_unpredictable(level < least, place, best);
            least = least.min(level);
        }
        (least, best)
    }

    /// The price of a node after a rise to ε above `level`. A node with no way out rises by ε, which closes every way in.
    #[inline]
    pub(crate) fn risen(&self, node: usize, level: W::Price) -> W::Price {
        (if level == infinity::<W>() { self.price[node] } else { level }) + self.epsilon
    }

    #[inline]
    pub(crate) fn set_price(&mut self, node: usize, price: W::Price) {
        (self.price[node], self.cursor[node]) = (price, self.starts[node]);
    }

    /// Raises a node's price as far as ε-CS allows.
    #[inline]
    pub(crate) fn raise(&mut self, node: usize) {
        self.set_price(node, self.risen(node, self.best_arc(node).0));
    }

    /// The least reduced cost of an arc with room that leaves a set, if there is one.
    pub(crate) fn least_leaving(&self, set: &[u32], inside: &[bool]) -> Option<W::Price> {
        let leaving = set.iter().flat_map(|&node| {
            let arcs = self
                .of(node as usize)
                .iter()
                .filter(|arc| arc.room() > W::Flow::default() && !inside[arc.head as usize]);
            arcs.map(move |arc| self.level(arc) - self.price[node as usize])
        });
        leaving.min()
    }

    pub(crate) fn raise_set(&mut self, set: &[u32], rise: W::Price) {
        set.iter().for_each(|&node| self.set_price(node as usize, self.price[node as usize] + rise));
    }

    /// Turns the graph round, so that deficits become surpluses and price rises become falls. It undoes itself.
    pub(crate) fn mirror(&mut self) {
        self.graph.reverse(|cost| -cost);
        self.price.iter_mut().for_each(|price| *price = -*price);
        self.reset_cursors();
    }
}

#[inline(always)]
pub(crate) fn infinity<W: Widths>() -> W::Price {
    <W::Price as bidflow_internal::width::Scalar>::INFINITY
}
