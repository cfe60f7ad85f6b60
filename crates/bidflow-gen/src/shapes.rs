//! Sizes and layouts that several families share.

use crate::Random;

/// A count that grows in proportion to the scale.
pub(crate) fn scaled(count: usize, scale: f64) -> usize {
    ((count as f64 * scale) as usize).max(16)
}

/// The side of a square whose area grows in proportion to the scale.
pub(crate) fn side(count: usize, scale: f64) -> usize {
    ((count as f64 * scale.sqrt()) as usize).max(4)
}

/// The arcs from each cell of a square grid to its neighbours, ordered by tail.
pub(crate) fn lattice(side: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..side * side).flat_map(move |cell| {
        let (row, col) = (cell / side, cell % side);
        let steps = [(row > 0, -(side as isize)), (col > 0, -1), (col + 1 < side, 1), (row + 1 < side, side as isize)];
        steps.into_iter().filter(|step| step.0).map(move |step| (cell, cell.wrapping_add_signed(step.1)))
    })
}

pub(crate) fn squared_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Two parabolas that stand in for a sine of period one.
pub(crate) fn wave(phase: f64) -> f64 {
    let x = 2.0 * (phase - phase.floor()) - 1.0;
    4.0 * x * (1.0 - x.abs())
}

/// A smooth height from about −1 to 1, at a place in the unit square.
pub(crate) fn hills([x, y]: [f64; 2]) -> f64 {
    0.7 * wave(2.0 * x + 0.3 * wave(y)) * wave(1.4 * y + 0.25) + 0.3 * wave(7.0 * x + 5.0 * y) * wave(6.0 * y - x)
}

/// A cell of a square grid as a place in the unit square.
pub(crate) fn centre(cell: usize, side: usize) -> [f64; 2] {
    [cell / side, cell % side].map(|at| (at as f64 + 0.5) / side as f64)
}

/// A connected map on `side`² crossings, as roads with their two ends and a length of about 1000.
pub(crate) fn roads(random: &mut Random, side: usize) -> Vec<(usize, usize, i64)> {
    let mut roads = Vec::new();
    for cell in 1..side * side {
        let earlier: Vec<usize> = [(cell >= side, side), (cell % side > 0, 1)]
            .iter()
            .filter(|step| step.0)
            .map(|step| cell - step.1)
            .collect();
        let needed = random.below(earlier.len());
        for (place, &other) in earlier.iter().enumerate() {
            if place == needed || random.unit() < 0.4 {
                roads.push((other, cell, random.integer(200..=1800)));
            }
        }
    }
    roads
}

/// A connected graph with hubs: each new node joins `links` ends of earlier edges.
pub(crate) fn hubs(random: &mut Random, nodes: usize, links: usize) -> Vec<(usize, usize, i64)> {
    let mut edges = vec![(0, 1, 1)];
    for node in 2..nodes {
        let earlier = edges.len();
        for _ in 0..links {
            let (one, other, _) = edges[random.below(earlier)];
            edges.push((node, [one, other][random.below(2)], random.integer(1..=100)));
        }
    }
    edges
}

/// Each edge as two arcs.
pub(crate) fn both_ways(edges: Vec<(usize, usize, i64)>) -> Vec<(usize, usize, i64)> {
    edges.into_iter().flat_map(|(one, other, weight)| [(one, other, weight), (other, one, weight)]).collect()
}

/// Supplies that add up to zero: `units` times, `amount` moves between two random nodes.
pub(crate) fn scattered(random: &mut Random, nodes: usize, units: usize, amount: i64) -> Vec<i64> {
    let mut supplies = vec![0; nodes];
    for _ in 0..units {
        supplies[random.below(nodes)] += amount;
        supplies[random.below(nodes)] -= amount;
    }
    supplies
}

/// The weights as shares of their total.
pub(crate) fn shares(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let weights: Vec<f64> = weights.collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}
