//! A warm start after small changes gives the same optimum for a fraction of the counted work.

use bidflow_assign::{Matrix, Solver, transport};
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

type Place = [f64; 2];

/// Costs between places, before and after one line in a hundred of each side has moved.
fn before_and_after(shape: [usize; 2], cost: impl Fn(&Place, &Place) -> f64) -> [Matrix<'static, f64>; 2] {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut sets = shape.map(|count| (0..count).map(|_| rng.random()).collect::<Vec<Place>>());
    [(); 2].map(|()| {
        sets.iter_mut().flat_map(|set| set.iter_mut().step_by(100)).for_each(|place| *place = rng.random());
        let entries = sets[0].iter().flat_map(|row| sets[1].iter().map(|col| cost(row, col)));
        Matrix::new(shape[0], shape[1], entries.collect::<Vec<_>>()).unwrap()
    })
}

fn shifted(a: &Place, b: &Place) -> f64 {
    (a[0] - b[0] + 1.0).powi(2) + (a[1] - b[1]).powi(2)
}

/// The work of a cold solve over that of a warm one.
fn transport_gain([before, after]: &[Matrix<'_, f64>; 2], capacity: Option<f64>) -> f64 {
    let [supply, demand] = [before.rows(), before.cols()].map(|count| {
        let masses = (0..count).map(|line| 1.0 + (line * count % 17 + line % 7) as f64);
        masses.clone().map(|mass| mass / masses.clone().sum::<f64>()).collect::<Vec<_>>()
    });
    let problem = |costs| {
        capacity.into_iter().fold(transport::Problem::new(costs, &supply, &demand), transport::Problem::capacity)
    };
    let earlier = transport::solve(&problem(before)).unwrap();
    let cold = transport::solve(&problem(after)).unwrap();
    let warm = transport::Solver::new().warm_start(&earlier).solve(&problem(after)).unwrap();
    warm.verify(&problem(after)).unwrap();
    assert!((warm.objective - cold.objective).abs() <= 1e-11 * cold.objective);
    cold.stats.work as f64 / warm.stats.work as f64
}

#[test]
fn an_assignment_prices_the_columns_that_have_moved_anew() {
    let ([before, after], probe) = (before_and_after([800; 2], shifted), Probe::default());
    let [earlier, cold] = [&before, &after].map(|costs| bidflow_assign::solve(costs).unwrap());
    let warm = probe.run(|| Solver::new().warm_start(&earlier).solve(&after)).unwrap();
    warm.verify(&after).unwrap();
    probe.assert_saw(&["changed partners"]);
    assert!((warm.objective - cold.objective).abs() <= 1e-11 * cold.objective);
    assert!(3 * warm.stats.work < cold.stats.work, "{} and {}", warm.stats.work, cold.stats.work);
}

#[test]
fn each_method_of_transport_gains() {
    let [rounded, _] = before_and_after([700, 690], |a, b| (20.0 * shifted(a, b)).round());
    let gains = [
        (transport_gain(&before_and_after([700, 690], shifted), None), 1.5),
        (transport_gain(&before_and_after([3000, 60], shifted), None), 6.0),
        (transport_gain(&[rounded.clone(), rounded], None), 1.5),
        (transport_gain(&before_and_after([300, 290], shifted), Some(1e-3)), 1.2),
    ];
    assert!(gains.iter().all(|(gain, least)| gain > least), "{gains:?}");
}

#[test]
fn prices_that_mislead_give_way_to_a_coarser_problem() {
    let ([before, _], probe) = (before_and_after([700, 690], |a, b| shifted(b, a)), Probe::default());
    let [_, after] = before_and_after([700, 690], shifted);
    let gain = probe.run(|| transport_gain(&[before, after], None));
    probe.assert_saw(&["warm start given up"]);
    assert!(gain > 0.8, "{gain}");
}
