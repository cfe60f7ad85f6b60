//! The auction for k node-disjoint shortest paths (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum
//! Cost Network Flow Problem*, §4).
//!
//! Each node has a price for being entered, and picks a successor: itself if it is on no path. The end of an active
//! path has none, and bids. Picking another node extends the path and cuts off that node's predecessor; picking itself
//! contracts the path. The origin picks k successors at one common level, and k nodes pick the destination, whose price
//! is the least of their bids.

use bidflow_graph::{Adjacency, InputError, MAX_ARCS, Number};
use bidflow_price::heap::MinHeap;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE, Scaling, Stop};

use super::Problem;
use crate::Error;
use crate::ways::Way;

struct Auction<L> {
    ways: Adjacency<Way<L>>,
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
pub(super) fn most_nodes<T: Number>(problem: &Problem<'_, T>) -> usize {
    let graph = problem.graph.graph();
    let has_node = |&arc: &usize| problem.shared_nodes || graph.ends(arc) == (problem.origin, problem.destination);
    graph.node_count() + (0..graph.arc_count()).filter(has_node).count() + problem.count.min(graph.arc_count())
}

/// The arcs of optimal paths, perhaps with cycles of length zero. There must be enough paths, and no negative length.
pub(super) fn run<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    length: &impl Fn(usize) -> L,
    scaling: Scaling,
    unit: f64,
    monitor: &mut Monitor,
) -> Result<Vec<usize>, Error> {
    let (nodes, ways) = graph_to_bid_on(problem, length)?;
    let scale = L::from_whole(nodes as i128 + problem.count as i128 + 1);
    let longest = ways.iter().fold(L::one(), |most, way| most.greater(way.1.length));
    if longest.real() * scale.real() * scale.real() > L::INFINITY.real() / 8.0 {
        return Err(Error::Overflow);
    }
    let mean = ways.iter().map(|way| way.1.length.real()).sum::<f64>() / ways.len().max(1) as f64;
    let ways = Adjacency::new(nodes, ways.iter().map(|&(from, way)| (from, Way { length: way.length * scale, ..way })));
    let (price, picked_by) = (vec![L::zero(); nodes], (0..nodes as u32).map(|node| (node, NONE)).collect());
    let (origin, destination, is_involved) = (problem.origin, problem.destination, vec![false; nodes]);
    let (places, active, involved, epsilon) = Default::default();
    let mut auction = Auction {
        ways,
        origin,
        destination,
        price,
        picked_by,
        places,
        active,
        involved,
        is_involved,
        epsilon,
        cap: longest * scale,
    };
    let divisor = scaling.divisor(8.0)?;
    let mut epsilon = scale.real() * if scaling == Scaling::Adaptive { mean / 4.0 } else { longest.real() / divisor };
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

/// The graph in which the paths are to be node-disjoint, as a node count and `(tail, way)` pairs. Each of the problem's
/// arcs is named by the ways that enter or stand for it.
#[allow(clippy::type_complexity)]
fn graph_to_bid_on<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    length: &impl Fn(usize) -> L,
) -> Result<(usize, Vec<(u32, Way<L>)>), InputError> {
    let graph = problem.graph.graph();
    let open = (0..graph.arc_count()).filter(|&arc| !length(arc).is_unlimited());
    let (mut nodes, mut ways) = (graph.node_count(), Vec::new());
    let way = |to: usize, arc: usize| Way { to: to as u32, arc: arc as u32, length: length(arc) };
    let arrival = Way { to: problem.destination as u32, arc: NONE, length: L::zero() };
    if !problem.shared_nodes {
        for arc in open {
            let (tail, head) = graph.ends(arc);
            // A node in the middle of a direct arc keeps it from being used twice.
            let direct = (tail, head) == (problem.origin, problem.destination);
            ways.push((tail as u32, way(if direct { nodes } else { head }, arc)));
            ways.extend(direct.then_some((nodes as u32, arrival)));
            nodes += usize::from(direct);
        }
        return Ok((nodes, ways));
    }
    let leaving = Adjacency::new(nodes, open.clone().map(|arc| (graph.tails()[arc], arc)));
    InputError::check_size(
        "arcs in the line graph",
        open.clone().map(|arc| leaving.of(graph.ends(arc).1).len() + 1).sum(),
        MAX_ARCS / 8,
    )?;
    for (from, at) in open.map(|arc| (nodes + arc, graph.ends(arc).1)).chain([(problem.origin, problem.origin)]) {
        ways.extend(leaving.of(at).iter().map(|&arc| (from as u32, way(nodes + arc, arc))));
        ways.extend((at == problem.destination).then_some((from as u32, arrival)));
    }
    Ok((nodes + graph.arc_count(), ways))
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
            let stay = Way { to: node as u32, arc: NONE, length: L::zero() };
            let is_own = |way: &Way<L>| node == self.origin && self.picked_by[way.to as usize].0 as usize == node;
            let (mut best, mut least, mut second) = (stay, L::INFINITY, L::INFINITY);
            for way in self.ways.of(node).iter().chain((node != self.origin).then_some(&stay)) {
                // Of parallel ways from the origin to one of its successors, none is on offer again.
                let level = if is_own(way) { L::INFINITY } else { way.length + self.price[way.to as usize] };
                best = if level < least { *way } else { best };
                (least, second) = (least.lesser(level), second.lesser(level.greater(least)));
            }
            let level = second.lesser(least + self.cap) + self.epsilon;
            self.pick(node, best, level - best.length);
            if node == self.origin {
                self.raise_origin_successors(level);
            }
            monitor.stats.bids += 1;
            monitor.stats.price_rises += 1;
            monitor.tick(self.ways.of(node).len() + 8)?;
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
            let level = |way: &Way<L>| way.length + self.price[way.to as usize];
            let stay = Way { to: from, arc: NONE, length: L::zero() };
            let ways = || self.ways.of(from as usize).iter().chain([&stay]);
            let taken = ways().filter(|way| (way.to, way.arc) == (to, arc)).map(level).fold(L::INFINITY, L::lesser);
            let holds = ways().all(|way| taken <= level(way) + self.epsilon);
            assert!(holds || from as usize == self.origin, "ε-CS fails at node {from}");
        }
        assert!(self.involved.iter().all(|&node| successors[node as usize] == 1), "a path is broken");
    }

    fn pick(&mut self, node: usize, way: Way<L>, price: L) {
        let to = way.to as usize;
        let displaced = if to == self.destination {
            let displaced = self.places.pop().map_or(NONE, |place| place.1.0);
            self.places.push(price, (node as u32, way.arc));
            self.price[to] = self.places.peek().map_or(price, |place| place.0);
            displaced
        } else {
            if !std::mem::replace(&mut self.is_involved[to], true) {
                self.involved.push(way.to);
            }
            self.price[to] = price;
            std::mem::replace(&mut self.picked_by[to], (node as u32, way.arc)).0
        };
        self.active.extend((displaced != NONE).then_some(displaced));
    }

    /// The common bid: the origin's picks must not compete with each other.
    fn raise_origin_successors(&mut self, level: L) {
        for way in self
            .ways
            .of(self.origin)
            .iter()
            .filter(|way| self.picked_by[way.to as usize] == (self.origin as u32, way.arc))
        {
            self.price[way.to as usize] = self.price[way.to as usize].greater(level - way.length);
        }
    }
}
