//! The optimum, from the corridors around a flow that leaves most nodes idle.
//!
//! A node is *busy* if one of its arcs carries flow. Bids and pivots spend nearly all their time on the prices of the idle
//! ones, though one search settles those: each is the cost of the cheapest *way* to a busy node, plus that node's price.
//! Only arcs out of busy nodes can then be violated. They, the ways on from them, and those that are nearly as cheap make a
//! small network, whose optimum gives the next prices. This is column generation with paths as columns.

use std::borrow::Cow;

use bidflow_graph::memory::{filled, prefetch};
use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::sets::DisjointSets;
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, NONE, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::instance::{Halt, Instance, rests};
use crate::tuning;

/// How far the prices are from proving the flow.
#[derive(Clone, Copy)]
pub(crate) struct Violation {
    /// The violated arcs for each busy node.
    pub(crate) share: f64,
    /// The mean size of their reduced costs.
    pub(crate) mean: f64,
}

/// Makes a small network's feasible flow optimal, and its prices exact.
pub(crate) type Improve<'a, F, P> =
    &'a mut dyn FnMut(&mut Instance<'_, F, P>, Violation, &mut Monitor) -> Result<(), Halt>;

/// Whether few nodes of a large sparse network are busy, and no cost is negative, which the search needs.
pub(crate) fn suit<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let nodes = instance.price.len();
    if nodes < tuning::CORRIDORS_FROM_NODES.get() || instance.flow.len() > tuning::CORRIDOR_DEGREE * nodes {
        return false;
    }
    let busy = count(&busy_nodes(instance, 0..instance.flow.len()));
    // Nothing in the small network ties the prices of separate pieces of flow, so those would drift apart.
    tuning::NODES_A_BUSY_NODE.get() * busy < nodes
        && !instance.has_negative_costs()
        && 2 * greatest_piece(instance) > busy
}

/// The nodes in the greatest connected piece of the flow.
fn greatest_piece<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> usize {
    let (mut pieces, mut sizes) = (DisjointSets::new(instance.price.len()), vec![0u32; instance.price.len()]);
    for arc in (0..instance.flow.len()).filter(|&arc| instance.flow[arc].is_positive()) {
        let (tail, head) = instance.graph.ends(arc);
        pieces.join(tail, head);
    }
    (0..sizes.len()).for_each(|node| sizes[pieces.leader(node)] += 1);
    sizes.into_iter().max().unwrap_or_default() as usize
}

/// Makes a feasible flow optimal and the prices exact. The present prices are for costs multiplied by `scale`.
/// Nothing changes if the rounds do not settle.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    scale: P,
    improve: Improve<'_, F, P>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    let unscaled = instance.price.iter().map(|&price| price / scale).collect();
    let first_prices = std::mem::replace(&mut instance.price, unscaled);
    let mut corridors = Corridors::new(instance);
    let first_flows: Vec<_> = corridors.chosen.iter().map(|&arc| (arc, corridors.instance.flow[arc])).collect();
    let mut last_share = f64::INFINITY;
    for round in 0..tuning::CORRIDOR_ROUNDS.get() {
        corridors.price_idle_nodes(monitor)?;
        let Some(violation) = corridors.violation() else {
            probe::mark("corridors settled");
            return Ok(Ending::Finished);
        };
        if violation.share > (last_share / tuning::VIOLATIONS_FALL).max(tuning::PIVOTED_VIOLATIONS) {
            break;
        }
        last_share = violation.share;
        if round < tuning::FORGETFUL_ROUNDS {
            corridors.forget_empty_arcs();
        }
        corridors.widen();
        corridors.solve(|small| improve(small, violation, monitor))?;
    }
    probe::mark("corridors gave up");
    instance.flow.fill(F::zero());
    first_flows.into_iter().for_each(|(arc, flow)| instance.flow[arc] = flow);
    instance.price = first_prices;
    Ok(Ending::OverBudget)
}

/// The ends of those of `arcs` that carry flow.
fn busy_nodes<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arcs: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut is_busy = vec![false; instance.price.len()];
    for (tail, head) in arcs.filter(|&arc| instance.flow[arc].is_positive()).map(|arc| instance.graph.ends(arc)) {
        (is_busy[tail], is_busy[head]) = (true, true);
    }
    is_busy
}

fn count(marks: &[bool]) -> usize {
    marks.iter().filter(|&&is_marked| is_marked).count()
}

/// An arc as the search meets it, at its head.
#[derive(Clone, Copy, Default)]
struct Entering<P> {
    tail: u32,
    arc: u32,
    cost: P,
}

struct Corridors<'a, 'i, F, P: Clone> {
    instance: &'a mut Instance<'i, F, P>,
    entering: Adjacency<Entering<P>>,
    leaving: Adjacency<u32>,
    is_busy: Vec<bool>,
    /// The first arc of each idle node's way.
    way: Vec<u32>,
    /// The arcs of the small network, which include all that carry flow.
    chosen: Vec<usize>,
    is_chosen: Vec<bool>,
}

impl<'a, 'i, F: Amount, P: Integer> Corridors<'a, 'i, F, P> {
    fn new(instance: &'a mut Instance<'i, F, P>) -> Self {
        let (nodes, arcs) = (instance.price.len(), instance.flow.len());
        let (tails, heads) = (instance.graph.tails(), instance.graph.heads());
        let open = (0..arcs).filter(|&arc| !instance.capacity[arc].is_zero());
        let at_head =
            |arc: usize| (heads[arc], Entering { tail: tails[arc], arc: arc as u32, cost: instance.cost[arc] });
        let is_chosen: Vec<bool> = instance.flow.iter().map(F::is_positive).collect();
        let chosen: Vec<usize> = (0..arcs).filter(|&arc| is_chosen[arc]).collect();
        Self {
            entering: Adjacency::new(nodes, open.clone().map(at_head)),
            leaving: Adjacency::new(nodes, open.map(|arc| (tails[arc], arc as u32))),
            is_busy: busy_nodes(instance, chosen.iter().copied()),
            way: filled(nodes, NONE),
            chosen,
            is_chosen,
            instance,
        }
    }

    fn busy(&self) -> impl Iterator<Item = usize> {
        (0..self.is_busy.len()).filter(|&node| self.is_busy[node])
    }

    /// Dijkstra's method, backwards from the busy nodes. No price needs to exceed the highest of theirs.
    fn price_idle_nodes(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let (mut heap, mut batch) = (MinHeap::default(), Vec::new());
        self.busy().for_each(|node| heap.push(self.instance.price[node], node as u32));
        let highest = heap.entries().iter().map(|&(price, _)| price).max().unwrap_or_default();
        let prices = &mut self.instance.price;
        (0..prices.len()).filter(|&node| !self.is_busy[node]).for_each(|node| prices[node] = highest);
        self.way.fill(NONE);
        while heap.peek().is_some() {
            // Nodes are taken in batches, so that their cache misses overlap. One that is taken too early comes again.
            let size = (heap.entries().len() / tuning::WAITING_A_BATCHED_NODE.get()).clamp(1, tuning::BATCHED_NODES);
            batch.extend(std::iter::from_fn(|| heap.pop()).take(size));
            batch.retain(|&(price, node)| price == prices[node as usize]);
            for &(_, node) in &batch {
                let lines = self.entering.range(node as usize).step_by(tuning::ARCS_A_CACHE_LINE);
                lines.take(tuning::PREFETCHED_LINES).for_each(|place| prefetch(self.entering.items(), place));
            }
            for arc in batch.iter().flat_map(|&(_, node)| self.entering.of(node as usize)) {
                prefetch(prices, arc.tail as usize);
            }
            monitor.stats.scans += batch.len() as u64;
            monitor.tick(batch.len() * tuning::NODE_WORK)?;
            for (price, node) in batch.drain(..) {
                for &Entering { tail, arc, cost } in self.entering.of(node as usize) {
                    if price + cost < prices[tail as usize] && !self.is_busy[tail as usize] {
                        (prices[tail as usize], self.way[tail as usize]) = (price + cost, arc);
                        heap.push(price + cost, tail);
                    }
                }
            }
        }
        Ok(())
    }

    /// `None` if the prices prove the flow.
    fn violation(&self) -> Option<Violation> {
        let (instance, mut violated, mut total) = (&*self.instance, 0.0, 0.0);
        for arc in self.busy().flat_map(|node| self.leaving.of(node)).map(|&arc| arc as usize) {
            let reduced = instance.reduced(arc, P::one());
            if !rests(reduced, instance.flow[arc], instance.capacity[arc]) {
                (violated, total) = (violated + 1.0, total + reduced.abs().real());
            }
        }
        (violated > 0.0).then(|| Violation { share: violated / count(&self.is_busy) as f64, mean: total / violated })
    }

    fn forget_empty_arcs(&mut self) {
        self.chosen.retain(|&arc| {
            self.is_chosen[arc] = self.instance.flow[arc].is_positive();
            self.is_chosen[arc]
        });
    }

    /// Chooses each violated arc with the way on from it. Then it chooses as many more as there are busy nodes, by their
    /// *detour*: the reduced cost of the path from a busy node that ends with them.
    fn widen(&mut self) {
        let (instance, mut heap, mut is_met) = (&*self.instance, MinHeap::default(), self.is_busy.clone());
        for &arc in self.busy().flat_map(|node| self.leaving.of(node)) {
            if instance.flow[arc as usize].is_zero() {
                heap.push(instance.reduced(arc as usize, P::one()), arc);
            }
        }
        let mut spare = count(&self.is_busy);
        while let Some((detour, mut arc)) = heap.pop().filter(|&(detour, _)| detour.is_negative() || spare > 0) {
            spare -= usize::from(!detour.is_negative());
            while arc != NONE {
                if !std::mem::replace(&mut self.is_chosen[arc as usize], true) {
                    self.chosen.push(arc as usize);
                }
                let node = instance.graph.heads()[arc as usize] as usize;
                if std::mem::replace(&mut is_met[node], true) {
                    break;
                }
                arc = self.way[node];
                for &other in self.leaving.of(node).iter().filter(|&&other| other != arc) {
                    heap.push(detour.max(P::zero()) + instance.reduced(other as usize, P::one()), other);
                }
            }
        }
    }

    /// Has the small network solved, and takes its flows and prices.
    fn solve(&mut self, solve: impl FnOnce(&mut Instance<'_, F, P>) -> Result<(), Halt>) -> Result<(), Halt> {
        let (instance, arcs) = (&mut *self.instance, self.chosen.iter().copied());
        let (mut places, mut nodes) = (filled(instance.price.len(), NONE), Vec::new());
        for node in arcs.clone().flat_map(|arc| <[usize; 2]>::from(instance.graph.ends(arc))) {
            if places[node] == NONE {
                places[node] = nodes.len() as u32;
                nodes.push(node);
            }
        }
        let mut graph = Digraph::new(nodes.len()).expect("there are fewer nodes than before");
        for (tail, head) in arcs.clone().map(|arc| instance.graph.ends(arc)) {
            graph.add_arc(places[tail] as usize, places[head] as usize).expect("there are fewer arcs than before");
        }
        let mut small = Instance {
            graph: &graph,
            cost: Cow::Owned(arcs.clone().map(|arc| instance.cost[arc]).collect()),
            capacity: arcs.clone().map(|arc| instance.capacity[arc]).collect(),
            flow: arcs.clone().map(|arc| instance.flow[arc]).collect(),
            surplus: vec![F::zero(); nodes.len()],
            price: nodes.iter().map(|&node| instance.price[node]).collect(),
            range: instance.range,
        };
        solve(&mut small)?;
        arcs.clone().zip(small.flow).for_each(|(arc, flow)| instance.flow[arc] = flow);
        nodes.into_iter().zip(small.price).for_each(|(node, price)| instance.price[node] = price);
        self.is_busy = busy_nodes(instance, arcs);
        Ok(())
    }
}
