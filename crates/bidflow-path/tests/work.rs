//! The counted work of each strategy on the structure that it is for, and just beside it, so that a cliff fails a test.
//!
//! Bounds are in work an arc, and about twice what is counted.

use bidflow_path::{Problem, WeightedGraph, solve};
use bidflow_testkit::assert_work;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Finds all paths from the first node. `length` is given an arc's ends and a random number.
#[track_caller]
fn check(ends: &[(usize, usize)], length: impl Fn(usize, usize, i64) -> i64, strategy: Option<&str>, bound: f64) {
    let (mut rng, nodes) = (ChaCha8Rng::seed_from_u64(1), 1 + ends.iter().map(|ends| ends.1).max().unwrap());
    let arcs = ends.iter().map(|&(tail, head)| (tail, head, length(tail, head, rng.random_range(1..10_000))));
    let graph = WeightedGraph::<i64>::from_arcs(nodes, arcs).unwrap();
    assert_work(&solve(&Problem::new(&graph, 0)).unwrap().stats, ends.len(), strategy, bound);
}

#[test]
fn a_dense_graph_and_one_with_a_far_node() {
    let ends: Vec<_> = (0..500 * 500).map(|arc| (arc / 500, arc % 500)).collect();
    check(&ends, |_, _, noise| noise, Some("short-arcs"), 5.0);
    check(&ends, |_, head, noise| if head == 7 { 100_000 } else { noise }, None, 14.0);
}

#[test]
fn negative_lengths_without_a_cycle_and_with_one() {
    let mut ends: Vec<_> = (0..10_000).flat_map(|tail| [1, 7, 100].map(|step| (tail, tail + step))).collect();
    let length = |tail, head, noise| if tail < head { noise - 5000 } else { 1 << 40 };
    check(&ends, length, Some("acyclic"), 30.0);
    ends.push((10_000, 0));
    check(&ends, length, None, 750.0);
}
