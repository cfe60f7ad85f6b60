//! Drawn problems on graphs: flows, cuts, paths and sparse assignment.

use bidflow_graph::{FlowArc, InputError, Network, Number, SparseMatrix, WeightedGraph};

use super::graphs::{Arc, Graph, reorder};
use super::recipe::Recipe;
use crate::instance::Built;
use crate::shapes::scattered;
use crate::{Instance, Random};

/// Makes supplies that add up to zero.
type Ends = fn(&mut Random, usize) -> Vec<i64>;

const ENDS: &[(&str, Ends)] = &[
    ("everywhere", |random, nodes| scattered(random, nodes, 3 * nodes, 1)),
    ("few", |random, nodes| scattered(random, nodes, 20, 200)),
    ("broadcast", |random, nodes| trips(nodes, nodes, |node| (0, node, random.integer(0..=3)))),
    ("gathering", |random, nodes| trips(nodes, nodes, |node| (node, random.below(3) * nodes / 3, 1))),
    ("errands", |random, nodes| trips(nodes, nodes / 4, |at| (4 * at, (4 * at + random.below(40)) % nodes, 5))),
    ("commuters", |random, nodes| trips(nodes, nodes, |node| (node, random.popular(nodes), 2))),
];

/// The supplies of so many trips, each with its start, its end and its amount.
fn trips(nodes: usize, count: usize, trip: impl FnMut(usize) -> (usize, usize, i64)) -> Vec<i64> {
    let mut supplies = vec![0; nodes];
    for (start, end, amount) in (0..count).map(trip) {
        supplies[start] += amount;
        supplies[end] -= amount;
    }
    supplies
}

/// A feasible flow problem in the making.
struct Flows {
    supplies: Vec<i64>,
    arcs: Vec<Arc>,
}

impl Flows {
    fn draw(recipe: &mut Recipe, least_nodes: usize) -> Self {
        type Remedy = fn(&mut Flows, &mut Random, i64);
        const REMEDIES: &[(&str, Remedy)] = &[
            ("planted", Flows::plant_a_flow),
            ("ring", Flows::add_a_ring),
            ("agent", Flows::add_an_agent),
            ("hierarchy", Flows::add_a_hierarchy),
        ];
        let graph = Graph::draw(recipe, least_nodes);
        let (costs, capacities) = (graph.weights(recipe, "costs"), graph.weights(recipe, "capacities"));
        let numbers = capacities.into_iter().zip(costs);
        let arcs =
            graph.arcs.iter().zip(numbers).map(|(&(tail, head), (capacity, cost))| Arc { tail, head, capacity, cost });
        let supplies = recipe.choose("ends", ENDS)(&mut recipe.random, graph.nodes);
        let mut flows = Self { supplies, arcs: arcs.collect() };
        let usual = flows.arcs.iter().map(|arc| arc.cost).sum::<i64>() / flows.arcs.len() as i64;
        flows.add_twists(recipe, usual);
        let fee = usual * recipe.choose("fee", &[("low", 4), ("high", 1000)]);
        recipe.choose("feasible", REMEDIES)(&mut flows, &mut recipe.random, fee);
        flows
    }

    fn add_twists(&mut self, recipe: &mut Recipe, usual_cost: i64) {
        if recipe.adds("rebates", 6) {
            self.arcs.iter_mut().for_each(|arc| arc.cost -= usual_cost / 2 + recipe.random.integer(0..=1));
        }
        if recipe.adds("overtime", 6) {
            let dearer = |arc: &Arc| Arc { capacity: 10 * arc.capacity, cost: arc.cost + usual_cost, ..*arc };
            self.arcs.extend(self.arcs.iter().map(dearer).collect::<Vec<_>>());
        }
        if recipe.adds("node-limits", 6) {
            let nodes = self.supplies.len();
            self.arcs.iter_mut().for_each(|arc| arc.tail += nodes);
            let through =
                |node| Arc { tail: node, head: nodes + node, capacity: recipe.random.integer(1..=200), cost: 0 };
            self.arcs.extend((0..nodes).map(through));
            self.supplies.resize(2 * nodes, 0);
        }
    }

    /// Replaces the supplies by those of a flow on some of the arcs at the nodes that had any.
    fn plant_a_flow(&mut self, random: &mut Random, _: i64) {
        let is_end: Vec<bool> = self.supplies.iter().map(|&supply| supply != 0).collect();
        let amount = |arc: &Arc, random: &mut Random| {
            if is_end[arc.tail] || is_end[arc.head] { random.integer(0..=arc.capacity.min(1000)) } else { 0 }
        };
        let arcs = &self.arcs;
        self.supplies = trips(is_end.len(), arcs.len(), |at| (arcs[at].tail, arcs[at].head, amount(&arcs[at], random)));
    }

    /// Adds arcs that can carry all supply, for a fee.
    fn add_wide_arcs(&mut self, pairs: impl Iterator<Item = (usize, usize)>, cost: i64) {
        let capacity = 1 + self.supplies.iter().map(|&supply| supply.max(0)).sum::<i64>();
        self.arcs.extend(pairs.map(|(tail, head)| Arc { tail, head, capacity, cost }));
    }

    fn add_a_ring(&mut self, _: &mut Random, fee: i64) {
        let nodes = self.supplies.len();
        self.add_wide_arcs((0..nodes).map(|node| (node, (node + 1) % nodes)), fee);
    }

    fn add_an_agent(&mut self, _: &mut Random, fee: i64) {
        let agent = self.supplies.len();
        let ends = self.supplies.iter().enumerate().filter(|(_, supply)| **supply != 0);
        let trades: Vec<_> =
            ends.map(|(node, &supply)| if supply > 0 { (node, agent) } else { (agent, node) }).collect();
        self.add_wide_arcs(trades.into_iter(), fee);
        self.supplies.push(0);
    }

    /// A tree in which each node has 30 below it.
    fn add_a_hierarchy(&mut self, _: &mut Random, fee: i64) {
        let links = (1..self.supplies.len()).flat_map(|node| [(node, (node - 1) / 30), ((node - 1) / 30, node)]);
        self.add_wide_arcs(links, fee);
    }

    fn network<T: Number>(mut self, recipe: &mut Recipe, convert: fn(i64) -> T) -> Result<Network<T>, InputError> {
        let numbers = reorder(recipe, self.supplies.len(), &mut self.arcs);
        let mut network = Network::new(numbers.len())?;
        numbers.iter().zip(self.supplies).try_for_each(|(&node, supply)| network.set_supply(node, convert(supply)))?;
        for arc in self.arcs {
            network.add_arc(arc.tail, arc.head, FlowArc::cost(convert(arc.cost)).capacity(convert(arc.capacity)))?;
        }
        Ok(network)
    }
}

pub(super) fn linear(recipe: &mut Recipe) -> Built {
    Flows::draw(recipe, 10_000).network(recipe, |value| value).map(Instance::Network)
}

pub(super) fn convex(recipe: &mut Recipe) -> Built {
    /// From an arc's capacity and linear cost.
    type Curvature = fn(&mut Random, f64, f64) -> f64;
    const CURVATURES: &[(&str, Curvature)] = &[
        ("equal", |_, _, _| 2.0),
        ("spread", |random, _, _| random.spread(12) / 64.0),
        ("congestion", |_, capacity, cost| (1.0 + cost.abs()) / capacity),
    ];
    let network = Flows::draw(recipe, 1500).network(recipe, |value| value as f64)?;
    let odds = recipe.choose("curved", &[("all", 1), ("some", 3), ("few", 100)]);
    let (curvature, random) = (recipe.choose("curvature", CURVATURES), &mut recipe.random);
    let of_arc = |number: usize| {
        let (arc, is_curved) = (network.arc(number), number == 0 || random.below(odds) == 0);
        if is_curved { curvature(random, arc.upper.unwrap_or(1.0), arc.cost) } else { 0.0 }
    };
    let curvatures = (0..network.graph().arc_count()).map(of_arc).collect();
    Ok(Instance::Quadratic(network, curvatures))
}

pub(super) fn cut(recipe: &mut Recipe) -> Built {
    let graph = Graph::draw(recipe, 60_000);
    let capacities = graph.weights(recipe, "capacities");
    let mut sorted = capacities.clone();
    let usual = *sorted.select_nth_unstable(capacities.len() / 2).1;
    let pull = (usual * recipe.choose("pull", &[("faint", 1), ("even", 8), ("strong", 64)]) / 8).max(1);
    let wide = |(tail, head), capacity| Arc { tail, head, capacity, cost: 0 };
    let mut arcs: Vec<Arc> =
        graph.arcs.into_iter().zip(capacities).map(|(ends, capacity)| wide(ends, capacity)).collect();
    let (source, sink) = (graph.nodes, graph.nodes + 1);
    let supplies = recipe.choose("ends", ENDS)(&mut recipe.random, graph.nodes);
    for (node, supply) in supplies.into_iter().enumerate().filter(|&(_, supply)| supply != 0) {
        arcs.push(wide(if supply > 0 { (source, node) } else { (node, sink) }, pull * supply.abs()));
    }
    let numbers = reorder(recipe, sink + 1, &mut arcs);
    let capacities = WeightedGraph::from_arcs(sink + 1, arcs.iter().map(|arc| (arc.tail, arc.head, arc.capacity)))?;
    Ok(Instance::Capacities(capacities, [numbers[source], numbers[sink]]))
}

pub(super) fn paths(recipe: &mut Recipe) -> Built {
    let graph = Graph::draw(recipe, 100_000);
    let lengths = graph.weights(recipe, "lengths");
    let long = |(tail, head), cost| Arc { tail, head, capacity: 0, cost };
    // A slow line through all nodes lets node 0 reach them.
    let slow = 2 * lengths.iter().copied().max().unwrap_or(1);
    let mut arcs: Vec<Arc> = graph.arcs.iter().zip(lengths).map(|(&ends, length)| long(ends, length)).collect();
    let gaps = (1..graph.nodes).map(|node| (node - 1, node)).filter(|ends| graph.arcs.binary_search(ends).is_err());
    arcs.extend(gaps.map(|ends| long(ends, slow)));
    if recipe.adds("negative", 6) {
        let heights: Vec<i64> = (0..graph.nodes).map(|_| recipe.random.integer(0..=slow)).collect();
        arcs.iter_mut().for_each(|arc| arc.cost += heights[arc.head] - heights[arc.tail]);
    }
    reorder(recipe, graph.nodes, &mut arcs);
    WeightedGraph::from_arcs(graph.nodes, arcs.iter().map(|arc| (arc.tail, arc.head, arc.cost))).map(Instance::Lengths)
}

/// Rows are the tails of a graph, and columns its heads. Each row also has a column of its own.
pub(super) fn assignment(recipe: &mut Recipe) -> Built {
    let graph = Graph::draw(recipe, 20_000);
    let costs = graph.weights(recipe, "costs");
    let fee = costs.iter().sum::<i64>() / costs.len() as i64 * recipe.choose("fee", &[("low", 2), ("high", 1000)]);
    let (rows, spare) = (graph.nodes, recipe.choose("own", &[("loop", 0), ("apart", 1)]) * graph.nodes);
    let pairs = graph.arcs.into_iter().zip(costs).chain((0..rows).map(|row| ((row, spare + row), fee)));
    let is_renumbered = recipe.adds("renumbered", 2);
    let cols = if is_renumbered { recipe.random.permutation(rows + spare) } else { (0..rows + spare).collect() };
    let mut entries: Vec<_> = pairs.map(|((row, col), cost)| (row, cols[col], cost)).collect();
    entries.sort_unstable();
    SparseMatrix::new(rows, cols.len(), entries).map(Instance::Sparse)
}
