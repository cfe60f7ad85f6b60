//! The counted work of each strategy on the structure that it is for, and just beside it, so that a cliff fails a test.
//!
//! Bounds are in work an arc, and about twice what is counted.

use bidflow_mincost::{FlowArc, Network, solve};
use bidflow_testkit::assert_work;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const NODES: usize = 10_000;
const WIDTH: usize = 100;

/// Arcs both ways along the edges, with random costs, and the supplies of a random flow on them.
fn network(edges: impl Iterator<Item = (usize, usize)>, cost: impl Fn(i64) -> i64) -> Network<i64> {
    with_capacity(edges, cost, 1_000_000)
}

fn with_capacity(
    edges: impl Iterator<Item = (usize, usize)>,
    cost: impl Fn(i64) -> i64,
    capacity: i64,
) -> Network<i64> {
    let (mut network, mut rng) = (Network::new(NODES).unwrap(), ChaCha8Rng::seed_from_u64(1));
    for (tail, head) in edges.flat_map(|(one, other)| [(one, other), (other, one)]) {
        network.add_arc(tail, head, FlowArc::cost(cost(rng.random_range(1..1000))).capacity(capacity)).unwrap();
    }
    network
}

/// In each run of `length` nodes, the first half supplies the second.
fn with_far_trips(mut network: Network<i64>, length: usize) -> Network<i64> {
    (0..NODES).for_each(|node| network.set_supply(node, if node % length < length / 2 { 3 } else { -3 }).unwrap());
    network
}

/// A grid of this width, which is cut into pieces of `length` nodes.
fn grid(width: usize, length: usize) -> impl Iterator<Item = (usize, usize)> {
    let across = (1..NODES).filter(move |node| node % width > 0).map(|node| (node - 1, node));
    across.chain((0..NODES).filter(move |node| node % length >= width).map(move |node| (node - width, node)))
}

#[track_caller]
fn check(network: &Network<i64>, strategy: Option<&str>, bound: f64) {
    assert_work(&solve(network).unwrap().stats, network.graph().arc_count(), strategy, bound);
}

#[test]
fn near_trips_and_far_ones() {
    let mut near = network(grid(WIDTH, NODES), |cost| cost);
    for node in (0..NODES).step_by(53) {
        near.set_supply(node, 3).unwrap();
        near.set_supply(node + 2, -3).unwrap();
    }
    check(&near, Some("local-paths"), 90.0);
    check(&with_far_trips(network(grid(WIDTH, NODES), |cost| cost), 2), None, 750.0);
    check(&with_far_trips(network(grid(WIDTH, NODES), |cost| cost), NODES), None, 900.0);
}

#[test]
fn no_costs_a_few_and_many() {
    check(&with_far_trips(with_capacity(grid(WIDTH, NODES), |_| 0, 10_000), NODES), Some("max-flow"), 75.0);
    check(&with_far_trips(network(grid(WIDTH, NODES), |_| 0), NODES), Some("merging"), 30.0);
    check(&with_far_trips(network(grid(WIDTH, NODES), |cost| cost / 990), NODES), Some("merging"), 45.0);
    check(&with_far_trips(network(grid(WIDTH, NODES), |cost| (cost - 400).max(0)), NODES), None, 650.0);
}

#[test]
fn a_chain_a_ladder_and_a_wider_strip() {
    check(&with_far_trips(network(grid(1, NODES), |cost| cost), NODES), Some("chains"), 140.0);
    check(&with_far_trips(network(grid(4, NODES), |cost| cost), NODES), Some("windows"), 550.0);
    check(&with_far_trips(network(grid(20, NODES), |cost| cost), NODES), None, 1100.0);
}

#[test]
fn components_and_the_same_with_bridges() {
    check(&with_far_trips(network(grid(25, 1000), |cost| cost), 1000), Some("components"), 650.0);
    let bridges = (1000..NODES).step_by(1000).map(|node| (node - 1, node));
    check(&with_far_trips(network(grid(25, 1000).chain(bridges), |cost| cost), 1000), None, 1100.0);
}

#[test]
fn gains_on_a_dense_network_and_one_with_fewer_arcs() {
    for (degree, strategy, bound) in
        [(60, Some("first-prices"), 230.0), (60, Some("network-simplex"), 230.0), (30, None, 380.0)]
    {
        let supplies: Vec<i64> = (0..2000).map(|node| if node < 1000 { 3 } else { -3 }).collect();
        let (mut network, mut rng) = (Network::with_supplies(&supplies).unwrap(), ChaCha8Rng::seed_from_u64(1));
        for arc in 0..1000 * degree {
            let gain = FlowArc::cost(-rng.random_range(1..1000)).capacity(1);
            network.add_arc(arc % 1000, rng.random_range(1000..2000), gain).unwrap();
        }
        check(&network, strategy, bound);
    }
}

#[test]
fn a_chain_to_one_sink_and_a_ladder_to_one() {
    for (width, strategy, bound) in [(1, Some("chains"), 140.0), (2, None, 500.0)] {
        let mut network = network(grid(width, NODES), |_| 1);
        (1..NODES).for_each(|node| network.set_supply(node, 1).unwrap());
        network.set_supply(0, 1 - NODES as i64).unwrap();
        check(&network, strategy, bound);
    }
}

#[test]
fn a_source_and_a_sink_settle_with_each_other_within_a_budget() {
    let (mut network, mut rng) = (Network::new(NODES).unwrap(), ChaCha8Rng::seed_from_u64(1));
    for tail in (2..NODES).flat_map(|tail| [tail; 6]) {
        let arc = FlowArc::cost(rng.random_range(1..100_i64).pow(2)).capacity(rng.random_range(1..400));
        network.add_arc(tail, rng.random_range(2..NODES), arc).unwrap();
    }
    for (fed, drained) in (5..NODES).step_by(40).map(|node| (node, node + 20)) {
        let amounts = [0; 2].map(|_| rng.random_range(1..400));
        network.add_arc(0, fed, FlowArc::cost(0).capacity(amounts[0])).unwrap();
        network.add_arc(drained, 1, FlowArc::cost(0).capacity(amounts[1])).unwrap();
        network.set_supply(0, network.supply(0) + amounts[0]).unwrap();
    }
    network.set_supply(1, -network.supply(0)).unwrap();
    network.add_arc(0, 1, FlowArc::cost(60_000)).unwrap();
    let probe = bidflow_testkit::Probe::default();
    probe.run(|| check(&network, None, 1000.0));
    probe.assert_saw(&["hubs left unsettled"]);
}
