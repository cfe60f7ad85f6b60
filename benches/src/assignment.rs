//! Small matrices against the Rust crates, threads, and point sets.

use std::cell::LazyCell;
use std::hint::black_box;

use bidflow::assignment::{self, Problem, Solver, Workspace};
use bidflow::{Costs, Matrix, Metric, Points};
use bidflow_gen::{Instance, Random};
use criterion::{Criterion, Throughput};

use crate::{group, instance};

/// Each run solves this many different matrices, so that no solver's branches can be learnt.
const VARIETY: usize = 256;

fn matrices(count: usize, rows: usize, cols: usize) -> Vec<Matrix<'static, f64>> {
    let mut random = Random::new(1);
    let mut entries = || (0..rows * cols).map(|_| random.unit()).collect::<Vec<_>>();
    (0..count).map(|_| Matrix::new(rows, cols, entries()).unwrap()).collect()
}

pub(crate) fn small(criterion: &mut Criterion) {
    fn solve_all<M, R>(problems: &[M], mut solve: impl FnMut(&M) -> R) {
        problems.iter().for_each(|problem| drop(black_box(solve(problem))));
    }
    for (rows, cols) in [(8, 8), (32, 32), (128, 128), (100, 20)] {
        let mut group = group(criterion, &format!("small/{rows}x{cols}"));
        group.throughput(Throughput::Elements(VARIETY as u64));
        let ours = matrices(VARIETY, rows, cols);
        let lists: Vec<Vec<f64>> = ours.iter().map(|matrix| matrix.entries().to_vec()).collect();
        let peers_cost = lsap::get_assigned_cost(rows, cols, &lists[0], false).unwrap();
        assert!((assignment::solve(&ours[0]).unwrap().objective - peers_cost).abs() < 1e-12);
        group.bench_function("bidflow", |b| b.iter(|| solve_all(&ours, |matrix| assignment::solve(matrix))));
        group.bench_function("workspace", |b| {
            let (solver, mut workspace) = (Solver::new(), Workspace::new());
            b.iter(|| solve_all(&ours, |matrix| workspace.solve(&solver, matrix).map(|solution| solution.objective)));
        });
        group.bench_function("lsap", |b| b.iter(|| solve_all(&lists, |list| lsap::solve(rows, cols, list, false))));
        group.bench_function("pathfinding", |b| {
            // It takes only integers, and no more rows than columns.
            let wide = |list: &Vec<f64>| {
                pathfinding::matrix::Matrix::from_fn(cols, rows, |(col, row)| (1e9 * list[row * cols + col]) as i64)
            };
            let problems: Vec<_> = lists.iter().map(wide).collect();
            b.iter(|| solve_all(&problems, pathfinding::kuhn_munkres::kuhn_munkres_min));
        });
        if rows == cols {
            let problems: Vec<_> =
                lists.iter().map(|list| lapjv::Matrix::from_shape_vec((rows, cols), list.clone()).unwrap()).collect();
            group.bench_function("lapjv", |b| b.iter(|| solve_all(&problems, lapjv::lapjv)));
        }
    }
}

pub(crate) fn threads(criterion: &mut Criterion) {
    let mut group = group(criterion, "threads");
    for (family, scale) in
        [("dense-integer", 1.0), ("dense-float", 1.0), ("dense-ties", 1.0), ("dense-points", 16.0 / 9.0)]
    {
        let problem = LazyCell::new(|| instance(family, scale));
        for threads in [1, 2] {
            let solver = Solver::new().threads(threads);
            group.bench_function(format!("{family}/{threads}"), |b| match &*problem {
                Instance::IntegerMatrix(matrix) => b.iter(|| solver.solve(matrix).unwrap()),
                Instance::RealMatrix(matrix) => b.iter(|| solver.solve(matrix).unwrap()),
                _ => unreachable!("the families are dense"),
            });
        }
    }
    let batch = LazyCell::new(|| matrices(4000, 32, 32));
    for threads in [1, 2] {
        group.bench_function(format!("batch/{threads}"), |b| {
            let (solver, problems) =
                (Solver::new().threads(threads), batch.iter().map(Problem::new).collect::<Vec<_>>());
            b.iter(|| solver.solve_batch(&problems));
        });
    }
}

pub(crate) fn points(criterion: &mut Criterion) {
    let mut random = Random::new(1);
    let [rows, cols] =
        [(); 2].map(|()| Points::new(2, (0..20_000).map(|_| random.unit()).collect::<Vec<_>>()).unwrap());
    let costs = Costs::between(&rows, &cols, Metric::SquaredEuclidean).unwrap();
    group(criterion, "points").bench_function("10000", |b| b.iter(|| assignment::solve(costs).unwrap()));
}
