//! Criterion benchmarks for what `cargo xtask bench` does not time: small problems, repeated solves and reading.
//!
//! Instances are built lazily, so a filter also skips their generation.

mod assignment;
mod flows;
mod model;
mod paths;
mod reading;

use bidflow::WeightedGraph;
use bidflow_gen::{Family, Instance};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};
use petgraph::graph::DiGraph;

/// Every group of benchmarks.
pub const GROUPS: &[fn(&mut Criterion)] = &[
    assignment::small,
    assignment::threads,
    assignment::points,
    flows::warm_start,
    model::flows,
    flows::max_flow,
    paths::one_destination,
    paths::ranked,
    paths::disjoint,
    reading::dimacs,
];

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group
}

fn instance(family: &str, scale: f64) -> Instance {
    Family::named(family).expect("a known family").generate(1, scale).expect("a valid scale")
}

fn to_petgraph(graph: &WeightedGraph<i64>) -> DiGraph<(), u64> {
    graph.graph().to_petgraph(|_| (), |arc| graph.finite_weights()[arc] as u64)
}
