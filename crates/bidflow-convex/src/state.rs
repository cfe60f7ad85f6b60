//! The operations of the generic auction algorithm for convex costs (Bertsekas, *Auction Algorithms for Network
//! Transport*, §4.4.4).
//!
//! Each direction of an arc keeps its present slope, so that price rises look at no cost function. ε-CS: no residual arc's tail
//! has a price more than ε above its slope plus its head's price. Where it is more than (1 − β)·ε above, the residual arc is in
//! the tail's candidate list.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::search::{Scan, Search, TiesFirst};
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::precision::{self, fell};
use crate::{Cost, Error, Network, tuning};

/// One direction of an arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ResidualArc {
    pub(crate) head: u32,
    /// Twice the arc's number, plus one if it runs backwards.
    id: u32,
    /// The cost of a little more flow in this direction; infinite at a bound.
    pub(crate) slope: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ArcFlow {
    pub(crate) flow: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The places of its two residual arcs.
    places: [u32; 2],
}

/// How a stretch between two global repricings ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Balanced,
    Unfinished,
    /// ε is lost in the rounding of the prices.
    Stalled,
}

pub(crate) struct Auction<'a, C> {
    network: &'a Network<C>,
    pub(crate) residual: Adjacency<ResidualArc>,
    pub(crate) arcs: Vec<ArcFlow>,
    pub(crate) price: Vec<f64>,
    pub(crate) surplus: Vec<f64>,
    /// No residual arc of the node before this one is a candidate.
    cursor: Vec<u32>,
    pub(crate) epsilon: f64,
    beta: f64,
    /// How far past the price difference a push may take an arc's slope, as a share of (1 − β)·ε.
    overshoot: f64,
    /// A surplus up to this size counts as none.
    pub(crate) dust: f64,
}

impl<'a, C: Cost> Auction<'a, C> {
    pub(crate) fn new(network: &'a Network<C>, beta: f64, overshoot: f64) -> Self {
        let (graph, nodes) = (network.graph(), network.graph().node_count());
        let out = |id: u32| {
            let ends = [graph.tails()[id as usize / 2], graph.heads()[id as usize / 2]];
            (ends[id as usize % 2], ResidualArc { head: ends[1 - id as usize % 2], id, slope: 0.0 })
        };
        let residual = Adjacency::new(nodes, (0..2 * graph.arc_count() as u32).map(out));
        let mut arcs = vec![ArcFlow { flow: 0.0, low: 0.0, high: 0.0, places: [0; 2] }; graph.arc_count()];
        (0..)
            .zip(residual.items())
            .for_each(|(place, out)| arcs[out.id as usize / 2].places[out.id as usize % 2] = place);
        let (price, surplus, cursor) = (vec![0.0; nodes], vec![0.0; nodes], vec![0; nodes]);
        Self { network, residual, arcs, price, surplus, cursor, epsilon: 0.0, beta, overshoot, dust: 0.0 }
    }

    /// The price difference that a candidate has over its slope, at least.
    #[inline]
    fn threshold(&self) -> f64 {
        (1.0 - self.beta) * self.epsilon
    }

    /// Sets an arc's flow and slopes. Rounding may leave a slope below what the flow was chosen for; it is then raised to
    /// `least_slopes`, or the residual arc would be a candidate for ever.
    #[inline]
    fn set_flow(&mut self, arc: usize, flow: f64, least_slopes: [f64; 2]) -> Result<(), Error> {
        let (cost, ArcFlow { low, high, places, .. }) = (&self.network.costs[arc], self.arcs[arc]);
        let ahead = if flow < high { cost.right_derivative(flow) } else { f64::INFINITY };
        let back = if flow > low { -cost.left_derivative(flow) } else { f64::INFINITY };
        if ahead.is_nan() || back.is_nan() || flow.is_nan() {
            return Err(Error::NotANumber { arc, flow: if flow.is_nan() { self.arcs[arc].flow } else { flow } });
        }
        self.arcs[arc].flow = flow;
        let residual = self.residual.items_mut();
        (residual[places[0] as usize].slope, residual[places[1] as usize].slope) =
            (ahead.greater(least_slopes[0]), back.greater(least_slopes[1]));
        Ok(())
    }

    /// Moves each flow just far enough for no residual arc to be a candidate, and works out the surpluses.
    pub(crate) fn open_phase(&mut self) -> Result<(), Error> {
        let (graph, slack) = (self.network.graph(), self.threshold() * precision::INSIDE);
        for arc in 0..self.arcs.len() {
            let ((tail, head), ArcFlow { flow, low, high, .. }, cost) =
                (graph.ends(arc), self.arcs[arc], &self.network.costs[arc]);
            let difference = self.price[tail] - self.price[head];
            let slack = if tail == head { 0.0 } else { slack };
            let flow = match flow.clamp(low, high) {
                flow if flow < high && cost.right_derivative(flow) < difference - slack => {
                    cost.least_flow(difference - slack, flow, high)
                }
                flow if flow > low && cost.left_derivative(flow) > difference + slack => {
                    cost.greatest_flow(difference + slack, low, flow)
                }
                flow => flow,
            };
            self.set_flow(arc, flow.clamp(low, high), [difference - slack, -difference - slack])?;
        }
        self.count_surplus();
        Ok(())
    }

    pub(crate) fn count_surplus(&mut self) {
        self.surplus.iter_mut().enumerate().for_each(|(node, surplus)| *surplus = self.network.frame.supply(node));
        let mut size = self.surplus.iter().fold(0.0, |most, supply| supply.abs().greater(most));
        for (arc, ArcFlow { flow, .. }) in self.arcs.iter().enumerate() {
            let (tail, head) = self.network.graph().ends(arc);
            if tail != head {
                self.surplus[tail] -= flow;
                self.surplus[head] += flow;
                size = size.greater(flow.abs());
            }
        }
        self.dust = precision::DUST * size;
    }

    /// The next residual arc in a node's candidate list.
    #[inline]
    pub(crate) fn candidate(&mut self, node: usize) -> Option<usize> {
        let (start, end, below) =
            (self.cursor[node] as usize, self.residual.range(node).end, self.price[node] - self.threshold());
        let found =
            self.residual.items()[start..end].iter().position(|out| out.slope + self.price[out.head as usize] < below);
        self.cursor[node] = found.map_or(end, |offset| start + offset) as u32;
        found.map(|offset| start + offset)
    }

    #[inline]
    pub(crate) fn head(&self, place: usize) -> usize {
        self.residual.items()[place].head as usize
    }

    /// The slope that a push over a residual arc may reach, and the flow at which it does.
    #[inline]
    fn limit(&self, node: usize, place: usize) -> (f64, f64) {
        let ResidualArc { head, id, .. } = self.residual.items()[place];
        let (ArcFlow { flow, low, high, .. }, cost) =
            (self.arcs[id as usize / 2], &self.network.costs[id as usize / 2]);
        let target = self.price[node] - self.price[head as usize] + self.overshoot * self.threshold();
        let limit =
            if id % 2 == 0 { cost.greatest_flow(target, flow, high) } else { cost.least_flow(-target, low, flow) };
        (target, limit.clamp(low, high))
    }

    /// A candidate residual arc's flow margin.
    pub(crate) fn margin(&self, node: usize, place: usize) -> f64 {
        (self.limit(node, place).1 - self.arcs[self.residual.items()[place].id as usize / 2].flow).abs()
    }

    /// Pushes a node's surplus over a candidate residual arc, up to its flow margin. Returns the amount.
    #[inline]
    pub(crate) fn push(&mut self, node: usize, place: usize) -> Result<f64, Error> {
        let (head, amount) = (self.head(place), self.shift(node, place, self.surplus[node])?);
        self.surplus[node] -= amount;
        self.surplus[head] += amount;
        Ok(amount)
    }

    /// The same for an amount of up to `most`, with no change to the surpluses.
    #[inline]
    pub(crate) fn shift(&mut self, node: usize, place: usize, most: f64) -> Result<f64, Error> {
        let ResidualArc { head, id, slope } = self.residual.items()[place];
        let (arc, forward) = (id as usize / 2, id % 2 == 0);
        let (ArcFlow { flow, places, .. }, cost) = (self.arcs[arc], &self.network.costs[arc]);
        let (difference, (target, limit)) = (self.price[node] - self.price[head as usize], self.limit(node, place));
        let margin = (limit - flow).abs();
        let (new, amount, least) = if margin > most {
            (flow + most.copysign(limit - flow), most, f64::NEG_INFINITY)
        } else {
            (limit, margin, difference)
        };
        self.set_flow(arc, new, if forward { [least, -target] } else { [-target, least] })?;
        // A stored slope may have been raised, so it only gives cause to ask the cost itself.
        let back = self.residual.items()[places[usize::from(forward)] as usize].slope;
        let (below, above) = (flow.min(new), flow.max(new));
        if new != flow
            && fell(slope, self.epsilon - back)
            && fell(cost.right_derivative(below), cost.left_derivative(above) + self.epsilon)
        {
            return Err(Error::NotConvex { arc, flow: new });
        }
        Ok(amount)
    }

    /// Raises a node's price as far as ε-CS allows. Returns false if the rise is lost in rounding.
    #[inline]
    pub(crate) fn raise(&mut self, node: usize) -> bool {
        let levels = self
            .residual
            .of(node)
            .iter()
            .filter(|out| out.head as usize != node)
            .map(|out| out.slope + self.price[out.head as usize]);
        // A residual arc out that is absent, or dear beyond the scale of ε, must not take the price to where ε is lost.
        let new = levels.fold(self.price[node] + tuning::OTHER_SCALE * self.epsilon, f64::lesser) + self.epsilon;
        self.cursor[node] = self.residual.range(node).start as u32;
        std::mem::replace(&mut self.price[node], new) + self.beta * self.epsilon / 2.0 < new
    }

    /// Drops the surpluses that a repricing would, and leaves the prices.
    pub(crate) fn drop_stranded(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let prices = self.price.clone();
        self.reprice(monitor)?;
        self.price = prices;
        Ok(())
    }

    /// Raises each price by its node's distance to a deficit, in steps of β·ε. A surplus that can reach no deficit is
    /// only rounding, since the problem is feasible, and is dropped.
    pub(crate) fn reprice(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let step = self.beta * self.epsilon;
        let mut distance = vec![f64::INFINITY; self.surplus.len()];
        let mut search = Search { labels: &mut distance, frontier: &mut TiesFirst::default() };
        self.surplus.iter().zip(0..).filter(|node| *node.0 < 0.0).for_each(|(_, deficit)| search.set(deficit, 0.0));
        let (mut unreached, mut radius) = (self.surplus.iter().filter(|&&surplus| surplus > self.dust).count(), 0.0);
        search.run(monitor, |search, node, reached| {
            (radius, unreached) = (reached, unreached - usize::from(self.surplus[node] > self.dust));
            if unreached == 0 {
                return Scan::Break(());
            }
            for out in self.residual.of(node) {
                let other = out.head as usize;
                if search.labels[other] <= radius {
                    continue;
                }
                let mate = self.arcs[out.id as usize / 2].places[1 - out.id as usize % 2];
                let slack =
                    self.residual.items()[mate as usize].slope + self.price[node] - self.price[other] + self.epsilon;
                if slack < f64::INFINITY {
                    // A dear residual arc counts as less than it is, so that prices stay on the scale of ε.
                    search
                        .offer(out.head, radius + f64::from((slack / step).lesser(tuning::RING_BUCKETS as f64) as u32));
                }
            }
            Scan::Continue(tuning::ARC_WORK * (self.residual.of(node).len() + 2 * tuning::NODE_OVERHEAD))
        })?;
        for node in 0..distance.len() {
            self.price[node] += step * distance[node].lesser(radius);
            self.cursor[node] = self.residual.range(node).start as u32;
            if unreached > 0 && distance[node] == f64::INFINITY {
                self.surplus[node] = 0.0;
            }
        }
        Ok(())
    }
}
