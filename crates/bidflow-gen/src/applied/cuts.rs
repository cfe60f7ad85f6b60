//! Maximum flow.

use super::flows::WIDE;
use crate::Random;
use crate::cuts::instance;
use crate::instance::Built;
use crate::shapes::{both_ways, centre, hills, hubs, lattice, roads, scaled, side};

pub(crate) fn map(random: &mut Random, scale: f64) -> Built {
    let side = side(800, scale);
    instance(side * side, both_ways(roads(random, side)), [side * side / 4 + side / 2, side * side * 3 / 4 + side / 3])
}

/// The games left are shared out so that no team passes the leader.
pub(crate) fn league(random: &mut Random, scale: f64) -> Built {
    let teams = side(800, scale);
    let (source, sink, mut game) = (teams, teams + 1, teams + 2);
    let mut arcs: Vec<_> = (0..teams).map(|team| (team, sink, random.integer(0..=3 * teams as i64))).collect();
    for (one, other) in (0..teams).flat_map(|one| (0..one).map(move |other| (one, other))) {
        arcs.extend([(source, game, random.integer(1..=5)), (game, one, WIDE), (game, other, WIDE)]);
        game += 1;
    }
    instance(game, arcs, [source, sink])
}

/// A column of depths over each pixel, cut once (Ishikawa, *Exact Optimization for Markov Random Fields with Convex Priors*).
pub(crate) fn stereo(random: &mut Random, scale: f64) -> Built {
    const DEPTHS: usize = 16;
    let side = side(110, scale);
    let (source, sink) = (side * side * DEPTHS, side * side * DEPTHS + 1);
    let mut arcs: Vec<_> = lattice(side)
        .flat_map(|(tail, head)| (0..DEPTHS).map(move |depth| (tail * DEPTHS + depth, head * DEPTHS + depth, 8)))
        .collect();
    for pixel in 0..side * side {
        let (first, truth) = (pixel * DEPTHS, 8.0 + 7.0 * hills(centre(pixel, side)));
        arcs.extend([(source, first, WIDE), (first + DEPTHS - 1, sink, WIDE)]);
        for depth in 1..DEPTHS {
            let mismatch = (10.0 * (depth as f64 - truth).abs()).min(30.0) as i64 + random.integer(0..=40);
            arcs.extend([(first + depth - 1, first + depth, mismatch), (first + depth, first + depth - 1, WIDE)]);
        }
    }
    instance(sink + 1, arcs, [source, sink])
}

/// Whether some group has over three edges a member (Goldberg, *Finding a Maximum Density Subgraph*).
pub(crate) fn densest(random: &mut Random, scale: f64) -> Built {
    let nodes = scaled(200_000, scale);
    let mut edges = hubs(random, nodes, 2);
    edges.extend((0..nodes).map(|_| (random.popular(nodes), random.popular(nodes), 1)).filter(|edge| edge.0 != edge.1));
    let mut arcs: Vec<_> = both_ways(edges).into_iter().map(|(tail, head, _)| (tail, head, 10)).collect();
    let mut excess = vec![-62; nodes];
    arcs.iter().for_each(|arc| excess[arc.0] += arc.2);
    arcs.extend(
        excess
            .into_iter()
            .enumerate()
            .map(|(node, excess)| if excess > 0 { (nodes, node, excess) } else { (node, nodes + 1, -excess) }),
    );
    instance(nodes + 2, arcs, [nodes, nodes + 1])
}

/// Jobs may be interrupted, within their windows, on machines that are nearly full.
pub(crate) fn deadlines(random: &mut Random, scale: f64) -> Built {
    let (jobs, slots) = (scaled(40_000, scale), scaled(10_000, scale));
    let (source, sink) = (jobs + slots, jobs + slots + 1);
    let mut arcs: Vec<_> = (jobs..source).map(|slot| (slot, sink, 400)).collect();
    for job in 0..jobs {
        let (start, window) = (random.below(slots), 1 + random.below(39));
        arcs.push((source, job, random.integer(1..=10 * window as i64)));
        arcs.extend((start..slots.min(start + window)).map(|slot| (job, jobs + slot, 10)));
    }
    instance(sink + 1, arcs, [source, sink])
}
