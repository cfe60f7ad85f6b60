//! Path queries against petgraph and pathfinding, and disjoint paths against minimum cost flow.

use std::cell::LazyCell;

use bidflow::path::{Solver, disjoint};
use bidflow::{WeightedGraph, mincost};
use bidflow_gen::{Instance, Random, random_lengths, split_nodes};
use criterion::Criterion;
use petgraph::graph::NodeIndex;

use crate::{group, instance, to_petgraph};

fn lengths(family: &str, scale: f64) -> WeightedGraph<i64> {
    let Instance::Lengths(graph) = instance(family, scale) else { unreachable!("a path family") };
    graph
}

/// Twenty queries between random nodes. Both sides have built their graph beforehand.
pub(crate) fn one_destination(criterion: &mut Criterion) {
    for family in ["path-sparse", "path-grid"] {
        let graph = LazyCell::new(|| lengths(family, 0.2));
        let theirs = LazyCell::new(|| to_petgraph(&graph));
        let queries = || {
            let (mut random, nodes) = (Random::new(2), graph.graph().node_count());
            (0..20).map(move |_| [random.below(nodes), random.below(nodes)])
        };
        let dijkstra = || -> u64 {
            let query = |[from, to]: [NodeIndex; 2]| {
                petgraph::algo::bidirectional_dijkstra(&*theirs, from, to, |arc| *arc.weight())
            };
            queries().filter_map(|ends| query(ends.map(NodeIndex::new))).sum()
        };
        let mut group = group(criterion, &format!("one-destination/{family}"));
        group.bench_function("bidflow", |b| {
            let mut searcher = Solver::new().searcher(&*graph).unwrap();
            let mut search = || queries().map(|[from, to]| searcher.path(from, to).unwrap().length).sum::<i128>();
            assert_eq!(search(), dijkstra().into());
            b.iter(search);
        });
        group.bench_function("petgraph", |b| b.iter(dijkstra));
    }
}

/// The 100 shortest loopless paths.
pub(crate) fn ranked(criterion: &mut Criterion) {
    for family in ["path-sparse", "path-grid"] {
        let graph = lengths(family, 0.002);
        let last = graph.graph().node_count() - 1;
        let mut leaving = vec![Vec::new(); last + 1];
        for (arc, &length) in graph.finite_weights().iter().enumerate() {
            let (tail, head) = graph.graph().ends(arc);
            leaving[tail].push((head, length));
        }
        let mut group = group(criterion, &format!("ranked/{family}"));
        group.bench_function("bidflow", |b| {
            b.iter(|| Solver::new().ranked(&graph, 0, last).unwrap().take(100).map(Result::unwrap).collect::<Vec<_>>());
        });
        group.bench_function("pathfinding", |b| {
            b.iter(|| pathfinding::prelude::yen(&0, |&node| leaving[node].iter().copied(), |&node| node == last, 100));
        });
    }
}

pub(crate) fn disjoint(criterion: &mut Criterion) {
    let graph = random_lengths(&mut Random::new(1), 20_000, 10).unwrap();
    let (problem, split) = (disjoint::Problem::new(&graph, 0, 1, 3), split_nodes(&graph, [0, 1], 3).unwrap());
    let mut group = group(criterion, "disjoint");
    for &algorithm in disjoint::Algorithm::ALL {
        let solver = disjoint::Solver::new().algorithm(algorithm);
        group.bench_function(algorithm.name(), |b| b.iter(|| solver.solve(&problem).unwrap()));
    }
    assert_eq!(disjoint::solve(&problem).unwrap().objective, mincost::solve(&split).unwrap().objective);
    group.bench_function("min-cost-flow", |b| b.iter(|| mincost::solve(&split).unwrap()));
}
