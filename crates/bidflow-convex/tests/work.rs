//! The counted work of each strategy on the structure that it is for, and just beside it, so that a cliff fails a test.
//!
//! Bounds are in work an arc, and about twice what is counted.

use bidflow_convex::{Network, Quadratic, solve};
use bidflow_testkit::assert_work;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Solves a ring in which each node has arcs to those so many `steps` on, and back. `curvature` is given an arc's number.
#[track_caller]
fn check(nodes: usize, steps: &[usize], curvature: fn(usize) -> f64, strategy: Option<&str>, bound: f64) {
    let supplies: Vec<f64> = (0..nodes).map(|node| if node < nodes / 2 { 1.0 } else { -1.0 }).collect();
    let (mut network, mut rng) = (Network::with_supplies(&supplies).unwrap(), ChaCha8Rng::seed_from_u64(1));
    let edges = (0..nodes).flat_map(|node| steps.iter().map(move |step| (node, (node + step) % nodes)));
    for (arc, (tail, head)) in edges.flat_map(|(one, other)| [(one, other), (other, one)]).enumerate() {
        let cost = Quadratic { linear: rng.random_range(1.0..10.0), quadratic: curvature(arc) };
        network.add_arc(tail, head, 0.0..=5000.0, cost).unwrap();
    }
    assert_work(&solve(&network).unwrap().stats, network.graph().arc_count(), strategy, bound);
}

#[test]
fn straight_costs_a_few_curved_arcs_and_some_more() {
    check(900, &[1, 30], |_| 0.0, Some("linear"), 600.0);
    check(900, &[1, 30], |arc| f64::from(arc == 0), Some("newton"), 1800.0);
    check(900, &[1, 30], |arc| f64::from(arc % 49 == 0), Some("newton"), 1800.0);
}

#[test]
fn long_routes_and_short_ones() {
    check(900, &[1, 30], |_| 1.0, Some("newton"), 1000.0);
    check(9000, &[1, 95], |_| 1.0, Some("newton"), 1800.0);
    check(900, &[1, 7, 31, 113], |_| 1.0, Some("newton"), 1000.0);
    check(9000, &[1, 17, 131, 1913], |_| 1.0, Some("newton"), 1500.0);
}

#[test]
fn rings_with_too_many_knots_for_the_closed_form() {
    check(9000, &[1], |arc| f64::from(arc % 1000 == 0), None, 2600.0);
    check(9000, &[1], |_| 1.0, None, 1800.0);
    check(9000, &[1, 2], |_| 1.0, Some("newton"), 750.0);
}
