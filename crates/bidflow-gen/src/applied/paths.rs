//! Shortest paths from node 0.

use bidflow_graph::WeightedGraph;

use crate::instance::Built;
use crate::shapes::{both_ways, centre, hills, lattice, roads, scaled, side};
use crate::{Instance, Random};

fn lengths(nodes: usize, mut arcs: Vec<(usize, usize, i64)>) -> Built {
    arcs.sort_by_key(|arc| arc.0);
    WeightedGraph::from_arcs(nodes, arcs).map(Instance::Lengths)
}

pub(crate) fn map(random: &mut Random, scale: f64) -> Built {
    let side = side(800, scale);
    lengths(side * side, both_ways(roads(random, side)))
}

/// The critical path of a project is a shortest one for negated durations.
pub(crate) fn project(random: &mut Random, scale: f64) -> Built {
    let tasks = scaled(30_000, scale);
    let needs = (1..tasks)
        .flat_map(|task| [task; 5])
        .map(|task| (task - 1 - random.below(task.min(300)), task, -random.integer(1..=100)));
    lengths(tasks, needs.collect())
}

/// Each of a few moves shuffles the states, at a length of 1.
pub(crate) fn puzzle(random: &mut Random, scale: f64) -> Built {
    let states = scaled(400_000, scale);
    let moves = (0..3).flat_map(|_| random.permutation(states).into_iter().enumerate().map(|(from, to)| (from, to, 1)));
    lengths(states, both_ways(moves.collect()))
}

/// A node for each stop and minute. Waiting is free, and riding has a fare.
pub(crate) fn timetable(random: &mut Random, scale: f64) -> Built {
    const MINUTES: usize = 600;
    let stops = scaled(1000, scale);
    let mut arcs: Vec<_> =
        (0..stops * MINUTES).filter(|node| node % MINUTES > 0).map(|node| (node - 1, node, 0)).collect();
    for stop in (0..stops).flat_map(|stop| [stop; 4]) {
        let (next, ride, fare) =
            ((stop + 1 + random.popular(stops - 1)) % stops, 2 + random.below(10), random.integer(1..=30));
        let departures = (random.below(10)..MINUTES - ride).step_by(3 + random.below(8));
        arcs.extend(departures.map(|minute| (stop * MINUTES + minute, next * MINUTES + minute + ride, fare)));
    }
    lengths(stops * MINUTES, arcs)
}

/// Steep steps cost far more than level ones.
pub(crate) fn terrain(random: &mut Random, scale: f64) -> Built {
    let side = side(800, scale);
    let heights: Vec<f64> =
        (0..side * side).map(|cell| side as f64 * hills(centre(cell, side)) + random.unit()).collect();
    let climb = |tail: usize, head: usize| (heights[head] - heights[tail]).max(0.0);
    lengths(
        side * side,
        lattice(side)
            .map(|(tail, head)| (tail, head, 10 + (10.0 * climb(tail, head) * climb(tail, head)) as i64))
            .collect(),
    )
}

/// An electric car gains energy downhill, but on no round trip.
pub(crate) fn charging(random: &mut Random, scale: f64) -> Built {
    let side = side(400, scale);
    let height = |cell: usize| (600.0 * side as f64 * hills(centre(cell, side))) as i64;
    let arcs = both_ways(roads(random, side))
        .into_iter()
        .map(|(tail, head, length)| (tail, head, length + height(head) - height(tail)));
    lengths(side * side, arcs.collect())
}
