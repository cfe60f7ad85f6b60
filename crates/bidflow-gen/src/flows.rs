//! Minimum cost flow families, linear and quadratic. All are feasible.

use bidflow_graph::{FlowArc, InputError, Network, Number};

use crate::instance::Built;
use crate::shapes::{lattice, scaled, side};
use crate::{Instance, Random};

/// Supplies, and arcs as tail, head, capacity and cost.
pub(crate) struct Draft {
    pub(crate) supplies: Vec<i64>,
    pub(crate) arcs: Vec<(usize, usize, i64, i64)>,
}

impl Draft {
    pub(crate) fn network<T: Number>(mut self, convert: fn(i64) -> T) -> Result<Network<T>, InputError> {
        let mut network = Network::with_supplies(&self.supplies.into_iter().map(convert).collect::<Vec<_>>())?;
        self.arcs.sort_by_key(|arc| arc.0);
        for (tail, head, capacity, cost) in self.arcs.into_iter().filter(|arc| arc.0 != arc.1) {
            network.add_arc(tail, head, FlowArc::cost(convert(cost)).capacity(convert(capacity)))?;
        }
        Ok(network)
    }

    pub(crate) fn linear(self) -> Built {
        self.network(|value| value).map(Instance::Network)
    }

    /// Gives each arc a curvature, and multiplies about half of them by `flattening`.
    pub(crate) fn quadratic(self, random: &mut Random, flattening: f64) -> Built {
        let network = self.network(|value| value as f64)?;
        let curvatures =
            network.costs().iter().map(|_| random.integer(5..=20) as f64 * [1.0, flattening][random.below(2)]);
        let curvatures = curvatures.collect();
        Ok(Instance::Quadratic(network, curvatures))
    }
}

/// In the manner of NETGEN (Klingman, Napier and Stutz): dear chains from the sources to the sinks, and random arcs.
pub(crate) fn netgen(random: &mut Random, nodes: usize, degree: usize, dearest: i64) -> Draft {
    let (nodes, ends) = (nodes.max(16), nodes.max(16).isqrt());
    let mut supplies = random.parts(1000 * ends as i64, ends);
    supplies.resize(nodes, 0);
    let (inner, mut arcs) = (random.permutation(nodes - 2 * ends), Vec::new());
    for source in 0..ends {
        let load = supplies[source];
        let chain: Vec<usize> =
            [source].into_iter().chain(inner.iter().skip(source).step_by(ends).map(|node| node + ends)).collect();
        arcs.extend(chain.windows(2).map(|pair| (pair[0], pair[1], load, dearest)));
        for (turn, share) in random.parts(load + 4, 4).into_iter().enumerate() {
            let sink = nodes - 1 - if turn == 0 { source } else { random.below(ends) };
            supplies[sink] -= share - 1;
            arcs.push((chain[random.below(chain.len())], sink, load, dearest));
        }
    }
    for _ in nodes..degree * nodes {
        let (tail, head) = (random.below(nodes - ends), ends + random.below(nodes - ends));
        arcs.push((tail, head, random.integer(1..=1000), random.integer(1..=dearest)));
    }
    Draft { supplies, arcs }
}

pub(crate) fn grid(random: &mut Random, scale: f64) -> Built {
    let side = side(300, scale);
    let mut supplies = vec![-5; side * side];
    for _ in 0..5 * side * side {
        supplies[random.below(side * side)] += 1;
    }
    let arcs = lattice(side).map(|(tail, head)| (tail, head, 1_000_000, random.integer(1..=1000))).collect();
    Draft { supplies, arcs }.linear()
}

/// In the manner of GRIDGEN (Bertsekas): a dear, wide grid under random arcs, with a few sources and sinks.
pub(crate) fn gridgen(random: &mut Random, scale: f64) -> Built {
    let side = side(200, scale);
    let (nodes, total) = (side * side, 1000 * side as i64);
    let (places, mut supplies) = (random.permutation(nodes), vec![0; nodes]);
    for (sign, places) in [1, -1].into_iter().zip(places.chunks(side)) {
        for (&node, share) in places.iter().zip(random.parts(total, side)) {
            supplies[node] = sign * share;
        }
    }
    let mut arcs: Vec<_> = lattice(side).map(|(tail, head)| (tail, head, total, 1000)).collect();
    arcs.extend(
        (0..4 * nodes)
            .map(|_| (random.below(nodes), random.below(nodes), random.integer(1..=500), random.integer(1..=1000))),
    );
    Draft { supplies, arcs }.linear()
}

pub(crate) fn torus(random: &mut Random, scale: f64) -> Built {
    const RING: usize = 32;
    let nodes = scaled(512, scale) * RING;
    let (total, mut arcs) = (1000 * RING as i64, Vec::new());
    for node in 0..nodes {
        let at = |rings: usize, turn: usize| (node / RING + rings) * RING + (node + turn) % RING;
        for rings in (1..=5).filter(|rings| node + rings * RING < nodes) {
            let head = at(rings, RING - 1 + random.below(3));
            arcs.push((node, head, 1 + random.integer(1..=1000) / rings as i64, random.integer(1..=10_000)));
        }
        arcs.extend([1, 2, RING - 1].map(|turn| (node, at(0, turn), 1000, random.integer(1..=9))));
        arcs.push((node, (node + 1).min(nodes - 1), total, 10_000));
    }
    arcs.extend((0..RING).flat_map(|at| [(nodes, at, total, 0), (nodes - 1 - at, nodes + 1, total, 0)]));
    Draft { supplies: [vec![0; nodes], vec![total, -total]].concat(), arcs }.linear()
}

pub(crate) fn schedule(random: &mut Random, scale: f64) -> Built {
    const PLACES: usize = 50;
    let nodes = scaled(1000, scale) * PLACES;
    let mut arcs: Vec<_> = (0..nodes).map(|node| (node, nodes.min(node + PLACES), 10_000, 0)).collect();
    for _ in 0..6 * nodes {
        let (start, hours) = (random.below(nodes - 12 * PLACES), 1 + random.below(11));
        let end = (start / PLACES + hours) * PLACES + random.below(PLACES);
        arcs.push((start, end, 1, -(hours as i64) * random.integer(50..=149)));
    }
    Draft { supplies: [vec![4; PLACES], vec![0; nodes - PLACES], vec![-4 * PLACES as i64]].concat(), arcs }.linear()
}

/// A line with short cuts, along which flow must travel far: the worst case for single-arc pushes.
pub(crate) fn chain(random: &mut Random, scale: f64) -> Built {
    let nodes = scaled(50_000, scale);
    let mut arcs = Vec::new();
    for node in 1..nodes {
        arcs.push((node - 1, node, 1000, random.integer(500..=1000)));
        arcs.push((
            node - 1,
            (node + random.below(4)).min(nodes - 1),
            random.integer(1..=500),
            random.integer(1..=2000),
        ));
    }
    Draft { supplies: [vec![1000], vec![0; nodes - 2], vec![-1000]].concat(), arcs }.linear()
}
