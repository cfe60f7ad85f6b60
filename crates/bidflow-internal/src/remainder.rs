//! Routing what a grid has rounded away.
//!
//! A grid of amounts is fine relative to their total, so a light node loses some digits of its own amount, or all. That
//! matters when its arcs are dear, or when it has none. Here each such remainder takes a shortest path, in floating
//! point, to a node that lacks as much or is too heavy to notice it. The flow stays optimal, and each light node ends up
//! balanced relative to its own amount.

use std::collections::VecDeque;

use bidflow_price::Stop;

use crate::heap::MinHeap;
use crate::{Monitor, NONE, probe};

/// A node is light if less than this share of the mean passes through it. The others lose at most ten bits more than
/// the grid's resolution of the mean.
pub const LIGHT: f64 = 1.0 / 1024.0;
/// It is light too if less than this many steps of the grid do, since the grid may have been set by other amounts.
const FEW_STEPS: f64 = (1u64 << 32) as f64;
/// The share of its own amount that a node absorbs: a quarter of what the checks of proofs allow.
const ELASTICITY: f64 = 1.0 / (1u64 << 44) as f64;
/// A light node is mended if it is off by this many times what it would absorb, so absorbing never calls for mending.
const NOTICEABLE: f64 = 16.0;
/// Any node is mended if it is off by this many times its share of its own amount and all supplies: half of what the
/// checks allow. Without supplies, as in a circulation, that is the stricter rule.
const NEARLY_REFUSED: f64 = 2.0;
/// Taking rounding off a node can uncover a still smaller amount, 40 bits down. Floats span under 2200 bits.
const MOST_ROUNDS: usize = 55;

/// A node of a [`RealFlow`].
#[derive(Clone, Copy, Debug, Default)]
pub struct RealNode {
    /// Outflow less inflow, as it should be.
    pub supply: f64,
    /// The amount, beyond its flows, that the node's rounding is relative to.
    pub weight: f64,
}

/// An arc of a [`RealFlow`]. Its bounds may be infinite.
#[derive(Clone, Copy, Debug)]
pub struct RealArc {
    pub tail: u32,
    pub head: u32,
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub flow: f64,
}

/// How exact the amounts are that a flow was found for.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// The step of the grid.
    pub step: f64,
    /// The share by which the supplies themselves may be off.
    pub uncertainty: f64,
}

/// How far each node is from its supply.
#[derive(Debug)]
pub struct Balances {
    surplus: Vec<f64>,
    through: Vec<f64>,
    /// The sizes of all supplies.
    supplied: f64,
    light_below: f64,
    elasticity: f64,
}

impl Balances {
    /// The balances under `(tail, head, flow)` triples.
    pub fn new(nodes: &[RealNode], flows: impl Iterator<Item = (u32, u32, f64)>, accuracy: Accuracy) -> Self {
        let mut surplus: Vec<f64> = nodes.iter().map(|node| node.supply).collect();
        let mut through: Vec<f64> = nodes.iter().map(|node| node.weight).collect();
        for (tail, head, flow) in flows.filter(|&(tail, head, flow)| tail != head && flow != 0.0) {
            for (node, change) in [(tail as usize, -flow), (head as usize, flow)] {
                surplus[node] += change;
                through[node] += flow.abs();
            }
        }
        let used = through.iter().filter(|&&amount| amount > 0.0).count().max(1) as f64;
        let mean: f64 = through.iter().map(|amount| amount / used).sum();
        // Far bounds or a circulation can have set a grid that is coarse even for the heaviest node.
        let is_coarse = accuracy.step > ELASTICITY / 4.0 * mean * used;
        Self {
            surplus,
            through,
            supplied: nodes.iter().map(|node| node.supply.abs()).sum(),
            light_below: if is_coarse { f64::INFINITY } else { f64::max(LIGHT * mean, FEW_STEPS * accuracy.step) },
            elasticity: ELASTICITY + accuracy.uncertainty,
        }
    }

    /// Whether any node is off.
    pub fn need_mending(&self) -> bool {
        (0..self.surplus.len()).any(|node| self.is_off(node))
    }

    fn is_light(&self, node: usize) -> bool {
        self.through[node] < self.light_below
    }

    fn allowance(&self, node: usize) -> f64 {
        self.elasticity * self.through[node]
    }

    fn is_off(&self, node: usize) -> bool {
        let size = self.surplus[node].abs();
        (self.is_light(node) && size > NOTICEABLE * self.allowance(node)) || size > self.limit(self.through[node])
    }

    /// The most that nodes may be off through which `amount` passes.
    fn limit(&self, amount: f64) -> f64 {
        NEARLY_REFUSED * self.elasticity * (amount + self.supplied)
    }

    /// How much a node takes of a signed remainder. A light one gives its allowance only for all of it, or paths would
    /// be spent on crumbs.
    fn takes(&self, node: usize, remainder: f64) -> f64 {
        let (lack, allowance) = (-remainder.signum() * self.surplus[node], self.allowance(node));
        if lack + allowance >= remainder.abs() {
            remainder.abs()
        } else if lack > allowance {
            lack
        } else if !self.is_light(node) && lack > -allowance / 2.0 {
            lack + allowance
        } else {
            0.0
        }
    }
}

/// Why remainders were left.
#[derive(Debug, PartialEq)]
pub enum Unrouted {
    /// These nodes have more to send out than can leave them, or else more to take in than can enter.
    Stranded {
        nodes: Vec<usize>,
        oversupplied: bool,
    },
    Stopped(Stop),
}

/// Lists, as `(other end, cost)`, the empty and unlimited arcs that are not stored and that leave a node, if the flag is
/// set, or else enter it.
pub type ImplicitArcs<'a> = &'a mut dyn FnMut(usize, bool, &mut Vec<(u32, f64)>);

/// A flow with prices under which no arc with room has a negative cost + head's price − tail's price.
#[derive(Debug)]
pub struct RealFlow {
    pub nodes: Vec<RealNode>,
    pub prices: Vec<f64>,
    /// Implicit arcs are added at the end when they get flow.
    pub arcs: Vec<RealArc>,
    pub accuracy: Accuracy,
}

impl RealFlow {
    /// Routes the remainders of the light nodes, the heaviest first. The prices hold however it ends.
    pub fn mend(&mut self, implicit: ImplicitArcs<'_>, monitor: &mut Monitor) -> Result<(), Unrouted> {
        probe::mark("remainders");
        monitor.tick(self.arcs.len()).map_err(Unrouted::Stopped)?;
        let mut search = Search::new(self);
        for _ in 0..MOST_ROUNDS {
            let flows = self.arcs.iter().map(|arc| (arc.tail, arc.head, arc.flow));
            let mut balances = Balances::new(&self.nodes, flows, self.accuracy);
            let mut off: Vec<usize> = (0..self.nodes.len()).filter(|&node| balances.is_off(node)).collect();
            off.sort_by(|&a, &b| balances.through[b].total_cmp(&balances.through[a]));
            let mut moved = false;
            for node in off {
                while balances.is_off(node)
                    && search.route(self, &mut balances, node, implicit, monitor)? == Routed::Some
                {
                    moved = true;
                }
            }
            if !moved {
                break;
            }
        }
        Ok(())
    }
}

#[derive(PartialEq)]
enum Routed {
    Some,
    /// The remainder can go nowhere, yet that proves nothing.
    Nothing,
}

/// How a search reached a node.
#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    from: u32,
    /// `NONE` for an implicit arc, whose cost is then `cost`.
    arc: u32,
    cost: f64,
}

const UNREACHED: Label = Label { distance: f64::INFINITY, from: NONE, arc: NONE, cost: 0.0 };

/// Dijkstra's method from one remainder: along the arcs for a surplus, and against them for a deficit.
struct Search {
    touching: Vec<Vec<u32>>,
    labels: Vec<Label>,
    touched: Vec<u32>,
    /// The nodes at the present distance whose stored arcs are unread, and those whose implicit arcs are.
    level: VecDeque<u32>,
    unscanned: VecDeque<u32>,
    heap: MinHeap<f64>,
    listed: Vec<(u32, f64)>,
    remainder: f64,
    /// The nearest node so far that takes some of the remainder, and its distance.
    end: Option<usize>,
    length: f64,
}

impl Search {
    fn new(flow: &RealFlow) -> Self {
        let mut touching = vec![Vec::new(); flow.nodes.len()];
        for (index, arc) in (0..).zip(&flow.arcs).filter(|(_, arc)| arc.tail != arc.head) {
            touching[arc.tail as usize].push(index);
            touching[arc.head as usize].push(index);
        }
        Self {
            touching,
            labels: vec![UNREACHED; flow.nodes.len()],
            touched: Vec::new(),
            level: VecDeque::new(),
            unscanned: VecDeque::new(),
            heap: MinHeap::default(),
            listed: Vec::new(),
            remainder: 0.0,
            end: None,
            length: f64::INFINITY,
        }
    }

    /// Moves some of `start`'s remainder.
    fn route(
        &mut self,
        flow: &mut RealFlow,
        balances: &mut Balances,
        start: usize,
        implicit: ImplicitArcs<'_>,
        monitor: &mut Monitor,
    ) -> Result<Routed, Unrouted> {
        self.begin(start, balances.surplus[start]);
        self.explore(flow, balances, implicit, monitor).map_err(Unrouted::Stopped)?;
        let Some(end) = self.end else { return self.stranded(balances).map_or(Ok(Routed::Nothing), Err) };
        for &node in &self.touched {
            let rise = (self.length - self.labels[node as usize].distance).max(0.0);
            flow.prices[node as usize] += rise.copysign(self.remainder);
        }
        let amount = self.augment(flow, end, balances.takes(end, self.remainder)).copysign(self.remainder);
        balances.surplus[start] -= amount;
        balances.surplus[end] += amount;
        monitor.stats.augmentations += 1;
        Ok(Routed::Some)
    }

    fn begin(&mut self, start: usize, remainder: f64) {
        self.touched.drain(..).for_each(|node| self.labels[node as usize] = UNREACHED);
        self.level.clear();
        self.unscanned.clear();
        self.heap.clear();
        (self.remainder, self.end, self.length) = (remainder, None, f64::INFINITY);
        self.labels[start].distance = 0.0;
        self.touched.push(start as u32);
        self.level.push_back(start as u32);
    }

    /// Stored arcs come before implicit ones, which are dear to list and could close a cycle of arcs with flow.
    fn explore(
        &mut self,
        flow: &RealFlow,
        balances: &Balances,
        implicit: ImplicitArcs<'_>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let mut radius = 0.0;
        while radius < self.length {
            if let Some(node) = self.level.pop_front() {
                self.read_stored(flow, balances, node);
                self.unscanned.push_back(node);
                monitor.tick(self.touching[node as usize].len() + 1)?;
            } else if let Some(node) = self.unscanned.pop_front() {
                self.listed.clear();
                implicit(node as usize, self.remainder > 0.0, &mut self.listed);
                self.read_listed(flow, balances, node);
                monitor.tick(self.listed.len())?;
            } else if let Some((distance, node)) = self.heap.pop() {
                if distance == self.labels[node as usize].distance {
                    radius = distance;
                    self.level.push_back(node);
                }
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Whether a step from `node` over an arc adds to its flow.
    fn adds(&self, arc: &RealArc, node: u32) -> bool {
        (arc.tail == node) == (self.remainder > 0.0)
    }

    fn room(&self, arc: &RealArc, node: u32) -> f64 {
        if self.adds(arc, node) { arc.upper - arc.flow } else { arc.flow - arc.lower }
    }

    fn read_stored(&mut self, flow: &RealFlow, balances: &Balances, node: u32) {
        let radius = self.labels[node as usize].distance;
        for place in 0..self.touching[node as usize].len() {
            let index = self.touching[node as usize][place];
            let arc = &flow.arcs[index as usize];
            if self.length <= radius {
                break;
            } else if self.room(arc, node) > 0.0 {
                let reduced = arc.cost + (flow.prices[arc.head as usize] - flow.prices[arc.tail as usize]);
                let step = match self.adds(arc, node) {
                    // Between its bounds an arc is tight, whatever rounding says.
                    _ if arc.lower < arc.flow && arc.flow < arc.upper => 0.0,
                    true => reduced.max(0.0),
                    false => (-reduced).max(0.0),
                };
                let label = Label { distance: radius + step, from: node, arc: index, cost: arc.cost };
                self.offer(balances, arc.tail + arc.head - node, label);
            }
        }
    }

    /// Only the arcs that are shorter than the best path go on to the heap, so the ends of paths are offered first.
    fn read_listed(&mut self, flow: &RealFlow, balances: &Balances, node: u32) {
        let (radius, own) = (self.labels[node as usize].distance, flow.prices[node as usize]);
        let sign = self.remainder.signum();
        for ends_only in [true, false] {
            for place in 0..self.listed.len() {
                let (other, cost) = self.listed[place];
                let distance = radius + (cost + sign * (flow.prices[other as usize] - own)).max(0.0);
                if distance < self.length && (!ends_only || balances.takes(other as usize, self.remainder) > 0.0) {
                    self.offer(balances, other, Label { distance, from: node, arc: NONE, cost });
                }
            }
        }
    }

    #[inline]
    fn offer(&mut self, balances: &Balances, node: u32, label: Label) {
        let known = &mut self.labels[node as usize];
        if label.distance >= known.distance || label.distance >= self.length {
            return;
        }
        if std::mem::replace(known, label).distance == f64::INFINITY {
            self.touched.push(node);
        }
        if balances.takes(node as usize, self.remainder) > 0.0 {
            (self.end, self.length) = (Some(node as usize), label.distance);
        } else if label.arc != NONE && label.distance == self.labels[label.from as usize].distance {
            self.level.push_back(node);
        } else {
            self.heap.push(label.distance, node);
        }
    }

    /// Sends up to `most` along the path to `end`, and returns how much that was.
    fn augment(&mut self, flow: &mut RealFlow, end: usize, most: f64) -> f64 {
        let mut path = Vec::new();
        let mut node = end as u32;
        while self.labels[node as usize].from != NONE {
            let Label { from, arc, cost, .. } = self.labels[node as usize];
            path.push((from, if arc == NONE { self.store(flow, from, node, cost) } else { arc } as usize));
            node = from;
        }
        let amount = path.iter().map(|&(from, arc)| self.room(&flow.arcs[arc], from)).fold(most, f64::min);
        for (from, arc) in path {
            let arc = &mut flow.arcs[arc];
            arc.flow = match (self.adds(arc, from), amount == self.room(arc, from)) {
                (true, true) => arc.upper,
                (false, true) => arc.lower,
                (true, false) => (arc.flow + amount).min(arc.upper),
                (false, false) => (arc.flow - amount).max(arc.lower),
            };
        }
        amount
    }

    /// Stores the implicit arc of a step, and returns its number.
    fn store(&mut self, flow: &mut RealFlow, from: u32, to: u32, cost: f64) -> u32 {
        let (tail, head) = if self.remainder > 0.0 { (from, to) } else { (to, from) };
        let index = flow.arcs.len() as u32;
        flow.arcs.push(RealArc { tail, head, cost, lower: 0.0, upper: f64::INFINITY, flow: 0.0 });
        self.touching[tail as usize].push(index);
        self.touching[head as usize].push(index);
        index
    }

    /// The proof that a failed search gives, unless the rounding of the nodes that it reached explains the remainder.
    fn stranded(&self, balances: &Balances) -> Option<Unrouted> {
        let mut nodes: Vec<usize> = self.touched.iter().map(|&node| node as usize).collect();
        nodes.sort_unstable();
        let excess: f64 = nodes.iter().map(|&node| self.remainder.signum() * balances.surplus[node]).sum();
        let through: f64 = nodes.iter().map(|&node| balances.through[node]).sum();
        let is_light = nodes.iter().all(|&node| balances.is_light(node));
        let explained =
            if is_light { 2.0 * NOTICEABLE * balances.elasticity * through } else { balances.limit(through) };
        (excess > explained).then_some(Unrouted::Stranded { nodes, oversupplied: self.remainder > 0.0 })
    }
}
