//! Every problem as one network.

use std::collections::HashSet;

use bidflow::io::Names;
use bidflow::{Adjacency, Network, Number, Total, WeightedGraph};

/// The least and the most. `None` is no limit.
pub(crate) type Range<N> = [Option<N>; 2];

#[derive(Clone)]
pub(crate) struct Node<N> {
    pub(crate) name: String,
    /// Of what leaves it, less what enters.
    pub(crate) supply: Range<N>,
}

#[derive(Clone)]
pub(crate) struct Arc<N> {
    pub(crate) ends: [usize; 2],
    pub(crate) flow: Range<N>,
    pub(crate) cost: N,
    pub(crate) quadratic: f64,
}

#[derive(Clone)]
pub(crate) enum Goal {
    Least,
    Greatest,
    /// From the sources to the sinks.
    MaxFlow([Vec<usize>; 2]),
    /// From one origin, to one destination or to all; or any other question on the graph.
    Paths(Option<(usize, Option<usize>)>),
}

#[derive(Clone)]
pub(crate) struct Posed<N> {
    pub(crate) nodes: Vec<Node<N>>,
    pub(crate) arcs: Vec<Arc<N>>,
    pub(crate) goal: Goal,
    /// Whether flows must be whole where the optimum would not be so by itself.
    pub(crate) is_whole: bool,
}

fn negated<N: Total>([least, most]: Range<N>) -> Range<N> {
    [most, least].map(|end| end.map(|end| N::zero() - end))
}

impl<N: Total> Posed<N> {
    fn with_nodes(names: &Names, goal: Goal) -> Self {
        let node = |node: usize| Node { name: names.name(node).into(), supply: [Some(N::zero()); 2] };
        Self { nodes: (0..names.count()).map(node).collect(), arcs: Vec::new(), goal, is_whole: false }
    }

    fn add_arc(&mut self, ends: [usize; 2], flow: Range<N>, cost: N) {
        self.arcs.push(Arc { ends, flow, cost, quadratic: 0.0 });
    }

    fn add_node(&mut self, name: &str, supply: N) -> usize {
        let mut name = format!("({name})");
        while self.nodes.iter().any(|node| node.name == name) {
            name = format!("({name})");
        }
        self.nodes.push(Node { name, supply: [Some(supply); 2] });
        self.nodes.len() - 1
    }

    pub(crate) fn network<T: Number<Total = N>>(
        network: &Network<T>,
        quadratic: &[f64],
        names: &Names,
        goal: Goal,
    ) -> Self {
        let mut posed = Self::with_nodes(names, goal);
        posed.nodes.iter_mut().enumerate().for_each(|(at, node)| node.supply = [Some(network.supply(at).total()); 2]);
        network.for_each_arc(|arc, data| {
            posed.add_arc(
                network.graph().ends(arc).into(),
                [data.lower, data.upper].map(|end| end.map(T::total)),
                data.cost.total(),
            );
        });
        posed.arcs.iter_mut().zip(quadratic).for_each(|(arc, &quadratic)| arc.quadratic = quadratic);
        posed
    }

    /// The weights are capacities for a maximum flow, and otherwise lengths.
    pub(crate) fn weighted<T: Number<Total = N>>(graph: &WeightedGraph<T>, names: &Names, goal: Goal) -> Self {
        let mut posed = Self::with_nodes(names, goal);
        for arc in 0..graph.graph().arc_count() {
            let (ends, zero) = (graph.graph().ends(arc).into(), N::zero());
            match (&posed.goal, graph.weight(arc).map(T::total)) {
                (Goal::MaxFlow(_), capacity) => posed.add_arc(ends, [Some(zero), capacity], zero),
                (_, Some(length)) => posed.add_arc(ends, [Some(zero), None], length),
                (_, None) => {}
            }
        }
        posed
    }

    /// Rows that ship to columns. `amount` takes a side and a line, and each pair has its ends, cost and capacity.
    pub(crate) fn sides(
        names: [&Names; 2],
        amount: impl Fn(usize, usize) -> Range<N>,
        pairs: impl Iterator<Item = ([usize; 2], N, Option<N>)>,
        maximize: bool,
    ) -> Self {
        let mut posed = Self::with_nodes(&Names::counting(0), if maximize { Goal::Greatest } else { Goal::Least });
        let mut seen = HashSet::new();
        let are_distinct = names.iter().all(|names| (0..names.count()).all(|line| seen.insert(names.name(line))));
        for (side, noun) in ["row", "column"].into_iter().enumerate() {
            for line in 0..names[side].count() {
                let name = match names[side].name(line) {
                    name if are_distinct => name.into(),
                    name if names[side].find(&name).is_some() => format!("{noun} {name}"),
                    name => format!("{noun} {name} ({})", line + 1),
                };
                posed
                    .nodes
                    .push(Node { name, supply: if side == 0 { amount(0, line) } else { negated(amount(1, line)) } });
            }
        }
        pairs.for_each(|([row, col], cost, most)| {
            posed.add_arc([row, names[0].count() + col], [Some(N::zero()), most], cost)
        });
        posed
    }

    /// Makes the suppliers ship this much in all, by a node that gives it to them and one that takes it from the others.
    pub(crate) fn moving(mut self, total: N) -> Self {
        let (count, zero) = (self.nodes.len(), N::zero());
        let [source, sink] = [self.add_node("source", total), self.add_node("sink", zero - total)];
        for node in 0..count {
            match std::mem::replace(&mut self.nodes[node].supply, [Some(zero); 2]) {
                supply if supply == [Some(zero); 2] => {}
                supply if supply[0].is_some_and(|least| least >= zero) => self.add_arc([source, node], supply, zero),
                supply => self.add_arc([node, sink], negated(supply), zero),
            }
        }
        self
    }

    /// The same problem with an arc from or to a new node for each supply that `is_moved`. The others must be fixed.
    pub(super) fn with_outside(&self, is_moved: impl Fn(Range<N>) -> bool) -> Self {
        let (mut posed, zero) = (self.clone(), N::zero());
        let kept = self.nodes.iter().filter(|node| !is_moved(node.supply)).filter_map(|node| node.supply[0]);
        let balance = kept.fold(zero, |sum, supply| sum - supply);
        let moved: Vec<usize> = (0..self.nodes.len()).filter(|&node| is_moved(self.nodes[node].supply)).collect();
        let outside = if moved.is_empty() { return posed } else { posed.add_node("outside", balance) };
        for node in moved {
            match std::mem::replace(&mut posed.nodes[node].supply, [Some(zero); 2]) {
                supply if supply[1].is_some_and(|most| most <= zero) => {
                    posed.add_arc([node, outside], negated(supply), zero)
                }
                supply => posed.add_arc([outside, node], supply, zero),
            }
        }
        posed
    }

    /// The same problem with costs and supplies for its goal.
    pub(super) fn as_flow(&self) -> Self {
        let (mut posed, zero) = (self.clone(), N::zero());
        match &self.goal {
            Goal::MaxFlow([sources, sinks]) => {
                let outside = posed.add_node("outside", zero);
                sources.iter().for_each(|&source| posed.add_arc([outside, source], [Some(zero), None], N::one()));
                sinks.iter().for_each(|&sink| posed.add_arc([sink, outside], [Some(zero), None], zero));
                posed.goal = Goal::Greatest;
            }
            &Goal::Paths(Some((origin, destination))) => {
                for node in destination.map_or_else(|| self.reached(origin), |destination| vec![destination]) {
                    for (end, change) in [(origin, N::one()), (node, -N::one())] {
                        posed.nodes[end].supply =
                            posed.nodes[end].supply.map(|supply| supply.map(|supply| supply + change));
                    }
                }
                posed.goal = Goal::Least;
            }
            _ => {}
        }
        posed
    }

    fn reached(&self, origin: usize) -> Vec<usize> {
        let heads = Adjacency::new(self.nodes.len(), self.arcs.iter().map(|arc| (arc.ends[0] as u32, arc.ends[1])));
        let (mut is_reached, mut open) = (vec![false; self.nodes.len()], vec![origin]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                open.extend(heads.of(node));
            }
        }
        (0..self.nodes.len()).filter(|&node| is_reached[node]).collect()
    }
}
