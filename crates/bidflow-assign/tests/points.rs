//! Points whose squared distances round or underflow, and plans on a line.

use bidflow_assign::{Cancel, Costs, Metric, Points, SparseMatrix, Stop, transport};
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn cloud(rng: &mut ChaCha8Rng, count: usize, dimension: usize) -> Vec<f64> {
    (0..count * dimension).map(|_| rng.random::<f64>()).collect()
}

#[test]
fn tiny_points_give_the_answers_of_their_enlargement() {
    let tiny = 0.5_f64.powi(560);
    for (seed, dimension) in (0..).zip([1, 2, 3, 9]) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let clouds = [cloud(rng, 30, dimension), cloud(rng, 20, dimension)];
        let totals = |scale: f64, metric: Metric, maximize: bool| {
            let sets = clouds
                .each_ref()
                .map(|cloud| Points::new(dimension, cloud.iter().map(|x| x * scale).collect::<Vec<_>>()).unwrap());
            let costs = Costs::between(&sets[0], &sets[1], metric).unwrap();
            let pairs = bidflow_assign::Problem::new(costs).maximize(maximize);
            let masses = transport::Problem::new(costs, &[2.0; 30], &[3.0; 20]).maximize(maximize);
            let (assigned, moved) = (bidflow_assign::solve(pairs).unwrap(), transport::solve(&masses).unwrap());
            assigned.verify(pairs).and(moved.verify(&masses)).unwrap();
            [assigned.objective, moved.objective]
        };
        for (lowered, maximize) in [(false, false), (true, false), (false, true)] {
            Probe::default().lowered(lowered).run(|| {
                for (metric, factor) in
                    [(Metric::Euclidean, tiny), (Metric::Cosine, 1.0), (Metric::SquaredEuclidean, 0.0)]
                {
                    for (small, large) in totals(tiny, metric, maximize).into_iter().zip(totals(1.0, metric, maximize))
                    {
                        assert!(
                            (small - large * factor).abs() <= 1e-12 * factor * large.max(1.0),
                            "{metric:?} {small} {large}"
                        );
                    }
                }
            });
        }
    }
}

#[test]
fn points_that_take_several_partners_each() {
    let (rng, probe) = (&mut ChaCha8Rng::seed_from_u64(5), Probe::default());
    for round in 0..40 {
        let (few, unit) = (rng.random_range(1..30), [1.0, 0.25, 0.1][round % 3]);
        let copies: Vec<f64> = (0..few).map(|_| unit * f64::from(rng.random_range(1..4))).collect();
        let mut masses = [copies, vec![unit; 3 * few + 1 + round]];
        let mut sets = masses.each_ref().map(|side| Points::new(1, cloud(rng, side.len(), 1)).unwrap());
        masses.rotate_left(round % 2);
        sets.rotate_left(round % 2);
        let costs =
            Costs::between(&sets[0], &sets[1], [Metric::Euclidean, Metric::SquaredEuclidean][round / 20]).unwrap();
        let balance = [transport::Balance::ShipAllSupply, transport::Balance::MeetAllDemand][round % 2];
        let problem = transport::Problem::new(costs, &masses[0], &masses[1]).balance(balance).maximize(round % 5 == 0);
        let found = probe.run(|| transport::solve(&problem)).unwrap();
        found.verify(&problem).unwrap();
        let expected = transport::Solver::new().without("repeated-points").solve(&problem).unwrap();
        assert!((found.objective - expected.objective).abs() < 1e-12, "round {round}");
    }
    probe.assert_saw(&["repeated points"]);
}

#[test]
fn pairs_on_a_line_do_not_cross_where_their_squares_tie() {
    let near = Points::new(1, vec![2.0, 0.0, 1.0]).unwrap();
    let far = Points::new(1, vec![3e9 + 1.0, 3e9 + 2.0, 3e9]).unwrap();
    let costs = Costs::between(&near, &far, Metric::SquaredEuclidean).unwrap();
    assert_eq!(bidflow_assign::solve(costs).unwrap().col_of_row, [Some(1), Some(2), Some(0)]);
    let plan = transport::solve(&transport::Problem::new(costs, &[1.0, 3.0, 2.0], &[2.0, 1.0, 3.0])).unwrap().plan;
    assert_eq!(plan.iter().map(|one| (one.row, one.col)).collect::<Vec<_>>(), [(0, 1), (1, 2), (2, 0)]);
}

#[test]
fn the_corner_rule_agrees_with_the_solver() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (rows, cols) in [(1, 1), (1, 7), (9, 4), (30, 30)] {
        let mut masses = |count: usize| {
            let weights: Vec<f64> = (0..count).map(|line| if line % 4 == 1 { 0.0 } else { rng.random() }).collect();
            weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect::<Vec<_>>()
        };
        let (supply, demand) = (masses(rows), masses(cols));
        let square = |row: usize, col: usize| Some((row as f64 - 0.7 * col as f64).powi(2));
        let problem = transport::Problem::new(Costs::from_fn(rows, cols, &square).unwrap(), &supply, &demand);
        let mut solution = transport::solve(&problem).unwrap();
        solution.plan = transport::north_west_corner(&supply, &demand).unwrap();
        assert!(solution.plan.is_sorted_by_key(|one| (one.row, one.col)));
        solution.verify(&problem).unwrap();
    }
    assert!(matches!(transport::north_west_corner(&[1.0], &[2.0]), Err(transport::Error::Infeasible(_))));
    assert!(matches!(transport::north_west_corner(&[f64::NAN], &[2.0]), Err(transport::Error::Input(_))));
    assert_eq!(transport::north_west_corner(&[], &[0.0]), Ok(Vec::new()));
}

#[test]
fn a_solve_on_a_line_can_be_cancelled() {
    let points = Points::new(1, cloud(&mut ChaCha8Rng::seed_from_u64(1), 99, 1)).unwrap();
    let (costs, cancel) = (Costs::between(&points, &points, Metric::Euclidean).unwrap(), Cancel::new());
    let masses: Vec<f64> = (1..100).map(f64::from).collect();
    cancel.cancel();
    let moved = transport::Solver::new().cancel(&cancel).solve(&transport::Problem::new(costs, &masses, &masses));
    assert_eq!(moved, Err(transport::Error::Stopped(Stop::Cancelled)));
    assert_eq!(
        bidflow_assign::Solver::new().cancel(&cancel).solve(costs),
        Err(bidflow_assign::Error::Stopped(Stop::Cancelled))
    );
}

#[test]
fn light_points_on_a_line_need_no_search() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let points = [(); 2].map(|()| Points::new(1, cloud(rng, 200, 1)).unwrap());
    let mut masses = cloud(rng, 200, 1);
    masses[7] = 1e-9;
    let problem =
        transport::Problem::new(Costs::between(&points[0], &points[1], Metric::Euclidean).unwrap(), &masses, &masses);
    let probe = Probe::default();
    probe.run(|| transport::solve(&problem)).unwrap().verify(&problem).unwrap();
    assert!(probe.saw("tiny masses") && !probe.saw("remainders"));
}

#[test]
fn empty_bins_get_valid_prices_after_a_stop() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let points = [(); 2].map(|()| Points::new(5, cloud(rng, 600, 5)).unwrap());
    let masses: Vec<f64> = (0..600).map(|line| f64::from(line % 3)).collect();
    let costs = Costs::between(&points[0], &points[1], Metric::Euclidean).unwrap();
    let probe = Probe::default();
    for maximize in [false, true] {
        let (problem, cancel) = (transport::Problem::new(costs, &masses, &masses).maximize(maximize), Cancel::new());
        let solver = transport::Solver::new().algorithm(transport::Algorithm::Auction).cancel(&cancel);
        let solver = solver.observer(move |progress| {
            if progress.phase_ended {
                cancel.cancel();
            }
        });
        probe.run(|| solver.solve(&problem)).unwrap().verify(&problem).unwrap();
    }
    probe.assert_saw(&["rough prices"]);
}

#[test]
fn a_long_sparse_row_finds_the_best_of_its_repeated_pairs() {
    const COLS: usize = 1500;
    let entries = (0..2 * COLS).map(|entry| (0, entry * 7 % COLS, entry as i64));
    let matrix = SparseMatrix::new(1, COLS, entries).unwrap();
    for (maximize, first) in [(false, 0), (true, COLS as i128)] {
        let problem = transport::Problem::new(&matrix, &[COLS as i64], &[1; COLS]).maximize(maximize);
        assert_eq!(transport::solve(&problem).unwrap().objective, (first..first + COLS as i128).sum());
    }
}
