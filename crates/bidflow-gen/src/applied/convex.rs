//! Quadratic flow.

use bidflow_graph::{FlowArc, Network};

use crate::instance::Built;
use crate::shapes::{both_ways, hubs, lattice, roads, scaled, scattered, side, wave};
use crate::{Instance, Random};

/// An arc's ends, and its linear and quadratic cost.
type Curved = (usize, usize, f64, f64);

/// No arc's capacity binds.
fn network(supplies: &[i64], arcs: impl IntoIterator<Item = Curved>) -> Built {
    let total: i64 = supplies.iter().map(|supply| supply.abs()).sum();
    let mut network = Network::with_supplies(&supplies.iter().map(|&supply| supply as f64).collect::<Vec<_>>())?;
    let mut curvatures = Vec::new();
    for (tail, head, linear, quadratic) in arcs {
        network.add_arc(tail, head, FlowArc::cost(linear).capacity(total as f64))?;
        curvatures.push(quadratic);
    }
    Ok(Instance::Quadratic(network, curvatures))
}

pub(crate) fn mesh(random: &mut Random, scale: f64) -> Built {
    let side = side(100, scale);
    network(
        &scattered(random, side * side, side, 100),
        lattice(side).map(|(tail, head)| (tail, head, 1.0, 1.0 + 9.0 * random.unit())),
    )
}

pub(crate) fn water(random: &mut Random, scale: f64) -> Built {
    let side = side(130, scale);
    let mut supplies: Vec<i64> = (0..side * side).map(|_| -random.integer(0..=5)).collect();
    let drawn = -supplies.iter().sum::<i64>();
    random.parts(drawn + 4, 4).into_iter().for_each(|share| supplies[random.below(side * side)] += share - 1);
    let pipes = roads(random, side)
        .into_iter()
        .map(|(tail, head, length)| (tail, head, length * random.spread(14) as i64))
        .collect();
    network(
        &supplies,
        both_ways(pipes).into_iter().map(|(tail, head, resistance)| (tail, head, 0.0, 1e-6 * resistance as f64)),
    )
}

/// The table nearest to an old one, by relative squares, that has new sums.
pub(crate) fn balancing(random: &mut Random, scale: f64) -> Built {
    let size = side(250, scale);
    let (mut supplies, mut arcs) = (vec![0; 2 * size], Vec::new());
    for (row, col) in (0..size * size).map(|at| (at / size, size + at % size)) {
        let old = random.spread(10);
        let new = (2.0 * old * random.unit()) as i64;
        supplies[row] += new;
        supplies[col] -= new;
        arcs.push((row, col, -1.0, 1.0 / old));
    }
    network(&supplies, arcs)
}

/// Each reservoir stores, spills or generates, at a price that falls with its output.
pub(crate) fn hydro(random: &mut Random, scale: f64) -> Built {
    const DAMS: usize = 10;
    let sea = scaled(2000, scale) * DAMS;
    let mut supplies: Vec<i64> = (0..sea).map(|_| random.integer(0..=20)).collect();
    supplies.push(-supplies.iter().sum::<i64>());
    let mut arcs = Vec::new();
    for node in 0..sea {
        let (below, price) =
            (if (node + 1) % DAMS == 0 { sea } else { node + 1 }, 50.0 + 30.0 * wave((node / DAMS) as f64 / 24.0));
        arcs.extend([
            (node, below, -price, 0.2 + random.unit()),
            (node, below, 0.0, 0.0),
            (node, sea.min(node + DAMS), 0.0, 0.001),
        ]);
    }
    network(&supplies, arcs)
}

pub(crate) fn internet(random: &mut Random, scale: f64) -> Built {
    let nodes = scaled(10_000, scale);
    let links = both_ways(hubs(random, nodes, 2));
    network(
        &scattered(random, nodes, nodes, 10),
        links.into_iter().map(|(tail, head, delay)| (tail, head, delay as f64, 10.0 / random.spread(8))),
    )
}
