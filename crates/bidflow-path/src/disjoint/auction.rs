//! The auction for k node-disjoint shortest paths (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum
//! Cost Network Flow Problem*, §4).
//!
//! Each node has a price for being entered, and picks a successor: itself if it is on no path. The end of an active
//! path has none, and bids. Picking another node extends the path and cuts off that node's predecessor; picking itself
//! contracts the path. The origin picks k successors at one common level, and k nodes pick the destination, whose price
//! is the least of their bids.

use bidflow_graph::{Adjacency, InputError, MAX_ARCS};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::{Scaling, Stop};

use super::problem::Demand;
use crate::out_arcs::OutArc;
use crate::precision::SCALED_PRICES;
use crate::{Error, tuning};

/// The line graph is held twice, at 32 bytes an arc, so this is 8 GiB.
const MOST_LINE_GRAPH_ARCS: usize = MAX_ARCS / 8;

struct Auction<L> {
    out_arcs: Adjacency<OutArc<L>>,
    origin: usize,
    destination: usize,
    price: Vec<L>,
    /// The node that has picked each one, and by which arc; `NONE` for itself.
    picked_by: Vec<(u32, u32)>,
    /// The destination's k places by their prices, each with its holder and arc.
    places: MinHeap<L, (u32, u32)>,
    /// The ends of active paths; the origin stands once for each successor that it lacks.
    active: Vec<u32>,
    /// The nodes that have ever bid; all others still pick themselves.
    involved: Vec<u32>,
    is_involved: Vec<bool>,
    epsilon: L,
    /// The most that a bid adds beyond ε.
    cap: L,
}

/// A bound on the nodes that take part: those of the graph, those that stand for arcs, and the destination's places.
pub(super) fn most_nodes(problem: &Demand<'_>) -> usize {
    let graph = problem.graph;
    let has_node = |&arc: &usize| problem.shared_nodes || graph.ends(arc) == (problem.origin, problem.destination);
    graph.node_count() + (0..graph.arc_count()).filter(has_node).count() + problem.count.min(graph.arc_count())
}

/// The arcs of optimal paths, perhaps with cycles of length zero. There must be enough paths, and no negative length.
pub(super) fn run<L: Scalar>(
    problem: &Demand<'_>,
    length: &dyn Fn(usize) -> L,
    scaling: Scaling,
    unit: f64,
    monitor: &mut Monitor,
) -> Result<Vec<usize>, Error> {
    let (nodes, out_arcs) = graph_to_bid_on(problem, length)?;
    let scale = L::from_whole(nodes as i128 + problem.count as i128 + 1);
    let longest = out_arcs.iter().fold(L::one(), |most, out| most.greater(out.1.length));
    if longest.real() * scale.real() * scale.real() > SCALED_PRICES * L::INFINITY.real() {
        return Err(Error::Overflow);
    }
    let mean = out_arcs.iter().map(|out| out.1.length.real()).sum::<f64>() / out_arcs.len().max(1) as f64;
    let out_arcs =
        Adjacency::new(nodes, out_arcs.iter().map(|&(from, out)| (from, OutArc { length: out.length * scale, ..out })));
    let (price, picked_by) = (vec![L::zero(); nodes], (0..nodes as u32).map(|node| (node, NONE)).collect());
    let (origin, destination, is_involved) = (problem.origin, problem.destination, vec![false; nodes]);

    let mut auction = Auction {
        out_arcs,
        origin,
        destination,
        price,
        picked_by,
        places: MinHeap::default(),
        active: Vec::new(),
        involved: Vec::new(),
        is_involved,
        epsilon: L::zero(),
        cap: longest * scale,
    };
    let mut divisor = scaling.fixed_divisor()?.unwrap_or(tuning::PAPER_DIVISOR);
    let mut epsilon =
        scale.real() * if scaling == Scaling::Adaptive { mean / divisor } else { longest.real() / divisor };
    if let Scaling::Constant(constant) = scaling {
        // The exact finish is one more phase, at the last ε.
        (epsilon, divisor) = (scale.real() * (constant / unit).min(longest.real()), f64::INFINITY);
    }
    loop {
        auction.epsilon = L::from_real(epsilon.max(1.0));
        auction.open_phase(problem.count);
        auction.bid_all(monitor)?;
        auction.assert_phase();
        monitor.end_phase(auction.epsilon.real() / scale.real() * unit);
        if auction.epsilon.is_one() {
            break;
        }
        epsilon /= divisor;
    }
    let picks = auction
        .involved
        .iter()
        .map(|&node| auction.picked_by[node as usize])
        .chain(auction.places.entries().iter().map(|place| place.1));
    Ok(picks.filter(|pick| pick.1 != NONE).map(|pick| pick.1 as usize).collect())
}

/// The graph in which the paths are to be node-disjoint, as a node count and `(tail, arc)` pairs. Each of the problem's
/// arcs is named by the arcs that enter or stand for it.
#[allow(clippy::type_complexity)]
pub(super) fn graph_to_bid_on<L: Scalar>(
    problem: &Demand<'_>,
    length: &dyn Fn(usize) -> L,
) -> Result<(usize, Vec<(u32, OutArc<L>)>), InputError> {
    let graph = problem.graph;
    let open = (0..graph.arc_count()).filter(|&arc| !length(arc).is_unlimited());
    let (mut nodes, mut out_arcs) = (graph.node_count(), Vec::new());
    let out = |to: usize, arc: usize| OutArc { to: to as u32, arc: arc as u32, length: length(arc) };
    let arrival = OutArc { to: problem.destination as u32, arc: NONE, length: L::zero() };
    if !problem.shared_nodes {
        for arc in open {
            let (tail, head) = graph.ends(arc);
            // A node in the middle of a direct arc keeps it from being used twice.
            let direct = (tail, head) == (problem.origin, problem.destination);
            out_arcs.push((tail as u32, out(if direct { nodes } else { head }, arc)));
            if direct {
                out_arcs.push((nodes as u32, arrival));
                nodes += 1;
            }
        }
        return Ok((nodes, out_arcs));
    }
    let leaving = Adjacency::new(nodes, open.clone().map(|arc| (graph.tails()[arc], arc)));
    InputError::check_size(
        "arcs in the line graph",
        open.clone().map(|arc| leaving.of(graph.ends(arc).1).len() + 1).sum(),
        MOST_LINE_GRAPH_ARCS,
    )?;
    for (from, at) in open.map(|arc| (nodes + arc, graph.ends(arc).1)).chain([(problem.origin, problem.origin)]) {
        out_arcs.extend(leaving.of(at).iter().map(|&arc| (from as u32, out(nodes + arc, arc))));
        if at == problem.destination {
            out_arcs.push((from as u32, arrival));
        }
    }
    Ok((nodes + graph.arc_count(), out_arcs))
}

impl<L: Scalar> Auction<L> {
    /// Undoes every pick that ε-CS may not allow any more, and keeps the prices.
    fn open_phase(&mut self, count: usize) {
        self.active.resize(count, self.origin as u32);
        self.places.clear();
        (0..count).for_each(|_| self.places.push(self.price[self.destination], (NONE, NONE)));
        for &node in &self.involved {
            self.picked_by[node as usize] = (NONE, NONE);
            self.active.push(node);
        }
    }

    fn bid_all(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        while let Some(node) = self.active.pop().map(|node| node as usize) {
            let stay = OutArc { to: node as u32, arc: NONE, length: L::zero() };
            let is_own = |out: &OutArc<L>| node == self.origin && self.picked_by[out.to as usize].0 as usize == node;
            let (mut best, mut least, mut second) = (stay, L::INFINITY, L::INFINITY);
            for out in self.out_arcs.of(node).iter().chain((node != self.origin).then_some(&stay)) {
                // Of parallel arcs from the origin to one of its successors, none is on offer again.
                let level = if is_own(out) { L::INFINITY } else { out.length + self.price[out.to as usize] };
                best = if level < least { *out } else { best };
                (least, second) = (least.lesser(level), second.lesser(level.greater(least)));
            }
            let level = second.lesser(least + self.cap) + self.epsilon;
            self.pick(node, best, level - best.length);
            if node == self.origin {
                self.raise_origin_successors(level);
            }
            monitor.stats.bids += 1;
            monitor.stats.price_rises += 1;
            monitor.tick(self.out_arcs.of(node).len() + tuning::STEP_WORK)?;
        }
        Ok(())
    }

    /// In a debug build, asserts that every node that has bid has one successor, within ε of its best.
    fn assert_phase(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        let nodes = self.involved.iter().map(|&node| (node, self.picked_by[node as usize]));
        let places = self.places.entries().iter().map(|place| (self.destination as u32, place.1));
        let mut successors = vec![0; self.price.len()];
        for (to, (from, arc)) in nodes.chain(places) {
            successors[from as usize] += 1;
            let level = |out: &OutArc<L>| out.length + self.price[out.to as usize];
            let stay = OutArc { to: from, arc: NONE, length: L::zero() };
            let out_arcs = || self.out_arcs.of(from as usize).iter().chain([&stay]);
            let taken = out_arcs().filter(|out| (out.to, out.arc) == (to, arc)).map(level).fold(L::INFINITY, L::lesser);
            let holds = out_arcs().all(|out| taken <= level(out) + self.epsilon);
            assert!(holds || from as usize == self.origin, "ε-CS fails at node {from}");
        }
        assert!(self.involved.iter().all(|&node| successors[node as usize] == 1), "a path is broken");
    }

    fn pick(&mut self, node: usize, out: OutArc<L>, price: L) {
        let to = out.to as usize;
        let displaced = if to == self.destination {
            let displaced = self.places.pop().map_or(NONE, |place| place.1.0);
            self.places.push(price, (node as u32, out.arc));
            self.price[to] = self.places.peek().map_or(price, |place| place.0);
            displaced
        } else {
            if !std::mem::replace(&mut self.is_involved[to], true) {
                self.involved.push(out.to);
            }
            self.price[to] = price;
            std::mem::replace(&mut self.picked_by[to], (node as u32, out.arc)).0
        };
        if displaced != NONE {
            self.active.push(displaced);
        }
    }

    /// The common bid: the origin's picks must not compete with each other.
    fn raise_origin_successors(&mut self, level: L) {
        for out in self
            .out_arcs
            .of(self.origin)
            .iter()
            .filter(|out| self.picked_by[out.to as usize] == (self.origin as u32, out.arc))
        {
            self.price[out.to as usize] = self.price[out.to as usize].greater(level - out.length);
        }
    }
}
