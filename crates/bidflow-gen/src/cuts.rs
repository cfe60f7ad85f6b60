//! Maximum flow families.

use bidflow_graph::WeightedGraph;

use crate::instance::Built;
use crate::shapes::{lattice, scaled, side, wave};
use crate::{Instance, Random};

pub(crate) fn instance(nodes: usize, mut arcs: Vec<(usize, usize, i64)>, ends: [usize; 2]) -> Built {
    arcs.sort_by_key(|arc| arc.0);
    Ok(Instance::Capacities(WeightedGraph::from_arcs(nodes, arcs)?, ends))
}

/// In the manner of GENRMF (Goldfarb and Grigoriadis): grids of wide arcs, each joined to the next by narrow ones.
pub(crate) fn frames(random: &mut Random, side: usize, count: usize) -> Built {
    let (size, mut arcs) = (side * side, Vec::new());
    for first in (0..count * size).step_by(size) {
        arcs.extend(lattice(side).map(|(tail, head)| (first + tail, first + head, 10_000 * size as i64)));
        if first > 0 {
            let tails = random.permutation(size).into_iter().map(|cell| first - size + cell);
            arcs.extend(tails.zip(first..).map(|(tail, head)| (tail, head, random.integer(1..=10_000))));
        }
    }
    instance(count * size, arcs, [0, count * size - 1])
}

/// Layers in which each node has three arcs to the next. The terminals' arcs have the capacity `gate`.
pub(crate) fn layers(random: &mut Random, width: usize, depth: usize, widest: i64, gate: i64) -> Built {
    let nodes = width * depth;
    let mut arcs: Vec<_> =
        (0..width).flat_map(|at| [(nodes, at, gate), (nodes - width + at, nodes + 1, gate)]).collect();
    for tail in (0..nodes - width).flat_map(|tail| [tail; 3]) {
        arcs.push((tail, (tail / width + 1) * width + random.below(width), random.integer(1..=widest)));
    }
    instance(nodes + 2, arcs, [nodes, nodes + 1])
}

pub(crate) fn matching(random: &mut Random, scale: f64) -> Built {
    layers(random, scaled(100_000, scale), 2, 1, 1)
}

pub(crate) fn image(random: &mut Random, scale: f64) -> Built {
    let side = side(700, scale);
    let pixels = side * side;
    let mut arcs: Vec<_> = lattice(side).map(|(tail, head)| (tail, head, 60)).collect();
    for pixel in 0..pixels {
        let (x, y) = ((pixel / side) as f64 / 250.0, (pixel % side) as f64 / 250.0);
        match (12.0 * wave(x + 0.3 * wave(y)) * wave(0.7 * y + 0.25) + 40.0 * random.bell()) as i64 {
            0 => {}
            shade @ 1.. => arcs.push((pixels, pixel, shade)),
            shade => arcs.push((pixel, pixels + 1, -shade)),
        }
    }
    instance(pixels + 2, arcs, [pixels, pixels + 1])
}
