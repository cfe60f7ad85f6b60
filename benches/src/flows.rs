//! Re-solving minimum cost flow, and maximum flow against petgraph.

use std::cell::LazyCell;

use bidflow::{maxflow, mincost};
use bidflow_gen::{Instance, Random};
use criterion::Criterion;
use petgraph::graph::NodeIndex;

use crate::{group, instance, to_petgraph};

/// From cold and from the last solution, after 1% of the costs change by up to 10%.
pub(crate) fn warm_start(criterion: &mut Criterion) {
    for family in ["flow-sparse", "flow-dense", "flow-grid", "flow-torus", "flow-schedule"] {
        let changed = LazyCell::new(|| {
            let Instance::Network(mut network) = instance(family, 1.0) else { unreachable!("a flow family") };
            let (warm, mut random) =
                (mincost::Solver::new().warm_start(&mincost::solve(&network).unwrap()), Random::new(2));
            for _ in 0..network.costs().len() / 100 {
                let arc = random.below(network.costs().len());
                let cost = network.costs()[arc];
                network.set_cost(arc, cost + random.integer(-cost.abs() / 10..=cost.abs() / 10)).unwrap();
            }
            warm.solve(&network).unwrap().verify(&network).unwrap();
            (network, warm)
        });
        let mut group = group(criterion, &format!("warm-start/{family}"));
        group.bench_function("cold", |b| {
            let (network, _) = &*changed;
            b.iter(|| mincost::solve(network).unwrap());
        });
        group.bench_function("warm", |b| {
            let (network, warm) = &*changed;
            b.iter(|| warm.solve(network).unwrap());
        });
    }
}

pub(crate) fn max_flow(criterion: &mut Criterion) {
    for family in ["cut-long", "cut-wide", "cut-levels", "cut-image", "cut-matching"] {
        let graphs = LazyCell::new(|| {
            let Instance::Capacities(graph, ends) = instance(family, 0.03) else { unreachable!("a cut family") };
            let (theirs, [source, sink]) = (to_petgraph(&graph), ends.map(NodeIndex::new));
            let dinic = move || petgraph::algo::dinics(&theirs, source, sink).0;
            let ours = move || maxflow::solve(&maxflow::Problem::new(&graph, ends[0], ends[1])).unwrap().objective;
            assert_eq!(ours(), dinic().into());
            (ours, dinic)
        });
        let mut group = group(criterion, &format!("max-flow/{family}"));
        group.bench_function("bidflow", |b| b.iter(&graphs.0));
        group.bench_function("petgraph", |b| b.iter(&graphs.1));
    }
}
