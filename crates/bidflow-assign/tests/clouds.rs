//! Point sets that are solved from coarse to fine, and searched with sloping bounds.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bidflow_assign::{Algorithm, Cancel, Costs, Error, Matrix, Metric, Points, Solver, Status};
use bidflow_testkit::{Probe, assert_work};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Points that thin out far from their middle.
fn bell(rng: &mut ChaCha8Rng, count: usize, dimension: usize, place: impl Fn(f64) -> f64) -> Points<'static> {
    let coordinate = |_| place((0..6).map(|_| rng.random::<f64>() - 0.5).sum());
    Points::new(dimension, (0..count * dimension).map(coordinate).collect::<Vec<_>>()).unwrap()
}

#[test]
fn coarse_points_lead_to_the_optimum_of_the_matrix() {
    let probe = Probe::default();
    for round in 0..240 {
        let rng = &mut ChaCha8Rng::seed_from_u64(round as u64);
        let metric = [Metric::SquaredEuclidean, Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev][round % 4];
        let (dimension, size) = (rng.random_range(2..=4), [1.0, 1e-120, 1e100, 1.0][rng.random_range(0..4)]);
        let (apart, grain) = ([0.0, 3.0, 1e4][rng.random_range(0..3)], [1e9, 1e9, 2.0][rng.random_range(0..3)]);
        let count = rng.random_range(16..200);
        let mut shape = [count, [count, count + 1, 3 * count][rng.random_range(0..3)]];
        shape.swap(0, rng.random_range(0..2));
        let rows = bell(rng, shape[0], dimension, |x| size * (x * grain).round() / grain);
        let cols = bell(rng, shape[1], dimension, |x| size * (apart + (2.0 * x * grain).round() / grain));
        let costs = Costs::between(&rows, &cols, metric).unwrap();
        let found = probe.lowered(true).run(|| bidflow_assign::solve(costs)).unwrap();
        found.verify(costs).unwrap();

        let entry = |at: usize| metric.between(rows.point(at / shape[1]), cols.point(at % shape[1]));
        let matrix = Matrix::new(shape[0], shape[1], (0..shape[0] * shape[1]).map(entry).collect::<Vec<_>>()).unwrap();
        let expected = Solver::new().algorithm(Algorithm::AugmentingPaths).solve(&matrix).unwrap().objective;
        assert!((found.objective - expected).abs() <= 1e-11 * expected, "round {round}");
    }
    probe.assert_saw(&["coarse points", "sloping bounds"]);
}

#[test]
fn four_times_the_points_take_the_same_work_for_each() {
    for count in [1500, 6000] {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let sets = [bell(rng, count, 2, |x| x), bell(rng, count, 2, |x| 1.0 + 2.0 * x)];
        let costs = Costs::between(&sets[0], &sets[1], Metric::SquaredEuclidean).unwrap();
        assert_work(&bidflow_assign::solve(costs).unwrap().stats, count, Some("coarse-points"), 10_000.0);
    }
}

/// The coarsest level is a transportation problem, whose answer is owed even after a limit.
#[test]
fn limits_hold_after_a_part_has_been_solved() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let sets = [bell(rng, 2400, 2, |x| x), bell(rng, 2400, 2, |x| 3.0 + 2.0 * x)];
    let costs = Costs::between(&sets[0], &sets[1], Metric::SquaredEuclidean).unwrap();
    let stats = bidflow_assign::solve(costs).unwrap().stats;
    assert!(stats.route.iter().any(|turn| turn.strategy == "network-simplex"), "{stats:?}");

    let (cancel, phases) = (Cancel::new(), Arc::new(AtomicU64::new(0)));
    let solver = Solver::new().cancel(&cancel).observer(move |progress| {
        if phases.fetch_max(progress.stats.phases, Ordering::Relaxed) + 3 >= stats.phases {
            cancel.cancel();
        }
    });
    match solver.solve(costs) {
        Ok(solution) => assert_eq!(solution.status, Status::Stopped),
        Err(error) => assert!(matches!(error, Error::Stopped(_))),
    }
}
