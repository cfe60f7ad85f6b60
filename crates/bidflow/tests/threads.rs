//! Threads change nothing but the time. `xtask` compares the answers on every generated family.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use bidflow::maxflow::grid::Grid;
use bidflow::{Cancel, Costs, FlowArc, Matrix, Metric, Network, Points, SparseMatrix, Stats, Stop};
use bidflow::{assignment, maxflow, mincost};
use bidflow_testkit::Probe;

/// A number below `range` that follows no pattern.
fn noise(place: usize, range: usize) -> usize {
    ((place as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33)
        as usize
        % range
}

#[track_caller]
fn assert_alike<S: Debug>(mark: &str, solve: impl Fn(usize) -> S, stats: fn(&mut S) -> &mut Stats) {
    let probe = Probe::default();
    let answer = |threads| {
        let mut solution = solve(threads);
        assert_eq!(std::mem::take(&mut stats(&mut solution).shared_work) > 0, threads > 1);
        format!("{solution:?}")
    };
    let answers = probe.lowered(true).run(|| [1, 2, 3, 8].map(answer));
    answers.iter().for_each(|other| assert_eq!(&answers[0], other));
    probe.assert_saw(&[mark]);
}

/// Five dense islands of 12 nodes.
fn islands() -> Network<i64> {
    let supplies: Vec<i64> = (0..60).map(|node| [30, -30, 0, 0, 0, 0][node % 6]).collect();
    let mut network = Network::with_supplies(&supplies).unwrap();
    for arc in 0..60 * 9 {
        let (tail, data) = (arc / 9, FlowArc::cost(1 + noise(arc, 90) as i64).capacity(5 + noise(arc + 999, 4) as i64));
        network.add_arc(tail, tail / 12 * 12 + (tail + 1 + arc % 9) % 12, data).unwrap();
    }
    network
}

#[test]
fn components_of_a_network() {
    let solver = mincost::Solver::new().algorithm(mincost::Algorithm::Presolve);
    let solve = |threads| solver.clone().threads(threads).solve(&islands()).unwrap();
    assert_alike("components apart", solve, |solution| &mut solution.stats);
}

#[test]
fn blocks_of_an_assignment() {
    // The first rows have one choice each, and each later one may take its own four columns and all earlier ones.
    let last = |row: usize| if row < 40 { row } else { row / 4 * 4 + 3 };
    let entries = (0..60).flat_map(|row| (0..=last(row)).map(move |col| (row, col, noise(row * 60 + col, 50) as i64)));
    let costs = SparseMatrix::new(60, 60, entries).unwrap();
    let solve = |threads| assignment::Solver::new().threads(threads).solve(&costs).unwrap();
    assert_alike("blocks apart", solve, |solution| &mut solution.stats);
}

#[test]
fn indexed_points() {
    let points = |first| Points::new(2, (first..first + 600).map(|place| noise(place, 40) as f64).collect::<Vec<_>>());
    let (rows, cols) = (points(0).unwrap(), points(600).unwrap());
    let costs = Costs::between(&rows, &cols, Metric::Euclidean).unwrap();
    let solve = |threads| assignment::Solver::new().threads(threads).solve(costs).unwrap();
    assert_alike("k-d tree", solve, |solution| &mut solution.stats);
}

#[test]
fn regions_of_a_grid() {
    let terminals = (0..40 * 30).map(|cell| noise(cell, 41) as i64 - 20).collect();
    let grid = Grid::new(&[40, 30], terminals).unwrap().neighbours(8, 2).unwrap();
    let solve = |threads| maxflow::Solver::new().threads(threads).solve_grid(&grid).unwrap();
    assert_alike("regions", solve, |cut| &mut cut.stats);
}

#[test]
fn a_check_on_threads_finds_the_first_fault() {
    let costs = Matrix::new(30, 30, (0..900).map(|pair| noise(pair, 99) as i64).collect::<Vec<_>>()).unwrap();
    let (mut pairs, mut flow) = (assignment::solve(&costs).unwrap(), mincost::solve(&islands()).unwrap());
    pairs.row_prices[7..].iter_mut().for_each(|price| *price += 500);
    flow.prices.reverse();
    let probe = Probe::default();
    probe.lowered(true).run(|| {
        assert_eq!(pairs.verify_with_threads(&costs, 3).unwrap_err(), pairs.verify(&costs).unwrap_err());
        assert_eq!(flow.verify_with_threads(&islands(), 3).unwrap_err(), flow.verify(&islands()).unwrap_err());
    });
    probe.assert_saw(&["check on threads"]);
}

#[test]
fn the_observer_stays_on_the_callers_thread_and_can_cancel() {
    let (cancel, caller) = (Cancel::new(), thread::current().id());
    let solver = mincost::Solver::new().threads(3).cancel(&cancel).observer(move |_| {
        assert_eq!(thread::current().id(), caller);
        cancel.cancel();
    });
    let mut ring = islands();
    (0..60).for_each(|node| _ = ring.add_arc(node, (node + 12) % 60, FlowArc::cost(1).capacity(1)).unwrap());
    let result = Probe::default().lowered(true).run(|| solver.algorithm(mincost::Algorithm::ShortPaths).solve(&ring));
    assert_eq!(result, Err(mincost::Error::Stopped(Stop::Cancelled)));
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_the_threads_fit() {
    for algorithm in [assignment::Algorithm::Auto, assignment::Algorithm::Asynchronous] {
        for last_call in [5_000, 45_000, usize::MAX] {
            let calls = AtomicUsize::new(0);
            let cost = |row: usize, col: usize| {
                assert!(calls.fetch_add(1, Ordering::Relaxed) != last_call, "a faulty cost function");
                Some((row * col + noise(row * 200 + col, 9000)) as f64)
            };
            let solver = assignment::Solver::new().algorithm(algorithm).threads(3);
            let solve = || solver.solve(Costs::from_fn(200, 200, &cost).unwrap()).is_ok();
            let result = catch_unwind(AssertUnwindSafe(|| Probe::default().lowered(true).run(solve)));
            assert_eq!(result.ok(), (last_call == usize::MAX).then_some(true));
        }
    }
}
