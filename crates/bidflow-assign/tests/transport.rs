//! One battery for every algorithm: the assignment of unit copies as the oracle, and the certificate check.

use std::time::Duration;

use bidflow_assign::transport::*;
use bidflow_assign::{Cancel, Costs, Layout, Matrix, Metric, Number, Points, SparseMatrix, Status, multi};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn solvers() -> impl Iterator<Item = Solver> {
    Algorithm::ALL
        .iter()
        .map(|&algorithm| Solver::new().algorithm(algorithm).threads(2).time_limit(Duration::from_secs(30)))
}

/// The verified solution, or `None` with a verified proof of infeasibility.
fn proved<T: Number>(solver: &Solver, problem: &Problem<'_, T>) -> Option<Solution<T>> {
    match solver.solve(problem) {
        Ok(solution) => solution.verify(problem).map(|()| Some(solution)),
        Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem).map(|()| None),
        Err(error) => panic!("{error}: {solver:?} {problem:?}"),
    }
    .unwrap_or_else(|error| panic!("{error}: {solver:?} {problem:?}"))
}

fn optimum<T: Number>(solver: &Solver, problem: &Problem<'_, T>) -> Option<T::Total> {
    let solution = proved(solver, problem)?;
    assert_eq!(solution.status, Status::Optimal, "{solver:?} {problem:?}");
    assert!(solution.plan.len() < (solution.row_prices.len() + solution.col_prices.len()).max(1));
    Some(solution.objective)
}

/// The least cost of moving `units`, by trying every pair for every unit.
fn enumerate(costs: &[(usize, usize, i64)], left: &mut [Vec<i64>; 2], units: i64) -> Option<i128> {
    let Some((&(row, col, cost), rest)) = costs.split_first() else { return (units == 0).then_some(0) };
    let most = left[0][row].min(left[1][col]).min(units);
    let totals = (0..=most).filter_map(|mass| {
        (left[0][row], left[1][col]) = (left[0][row] - mass, left[1][col] - mass);
        let total = enumerate(rest, left, units - mass);
        (left[0][row], left[1][col]) = (left[0][row] + mass, left[1][col] + mass);
        Some(total? + i128::from(mass) * i128::from(cost))
    });
    totals.min()
}

#[test]
fn every_algorithm_agrees_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..600 {
        let (rows, cols, range) = (rng.random_range(0..5), rng.random_range(0..4), [2, 100, i64::MAX][round % 3]);
        let density = [1.0, 0.6][rng.random_range(0..2)];
        let entries: Vec<_> = (0..rows * cols)
            .map(|at| (at / cols, at % cols, rng.random_range(-range..=range), rng.random_bool(density)))
            .filter_map(|(row, col, cost, kept)| kept.then_some((row, col, cost)))
            .collect();
        let mut masses = [rows, cols].map(|count| (0..count).map(|_| rng.random_range(0..4)).collect::<Vec<i64>>());
        let [supply, demand] = [0, 1].map(|side| masses[side].iter().sum::<i64>());
        let sign = if rng.random_bool(0.5) { -1 } else { 1 };
        let matrix =
            SparseMatrix::new(rows, cols, entries.iter().map(|&(row, col, cost)| (row, col, sign * cost))).unwrap();
        for (balance, units) in [
            (Balance::Exact, supply.max(demand)),
            (Balance::ShipAllSupply, supply),
            (Balance::MeetAllDemand, demand),
            (Balance::Total(2), 2),
        ] {
            let expected = enumerate(&entries, &mut masses, units).map(|total| i128::from(sign) * total);
            let problem = Problem::new(&matrix, &masses[0], &masses[1]).balance(balance).maximize(sign < 0);
            solvers().for_each(|solver| {
                assert_eq!(optimum(&solver, &problem), expected, "{solver:?} {problem:?} {matrix:?}")
            });
        }
    }
}

#[test]
fn real_data_agrees_with_integers_at_any_scale() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..60 {
        let (rows, cols) = [(6, 7), (40, 30), (3, 300), (280, 270)][if round < 4 { 3 } else { round % 3 }];
        let (mut supply, mut demand) = (vec![0; rows], vec![0; cols]);
        let mut entries: Vec<i64> = (0..rows * cols)
            .map(|_| if rng.random_bool(0.3) { -1 } else { rng.random_range(0..[5, 1000][round % 2]) })
            .collect();
        for _ in 0..rows + cols {
            let (row, col, mass) =
                (rng.random_range(0..rows), rng.random_range(0..cols), 1i64 << rng.random_range(0..30));
            (supply[row], demand[col]) = (supply[row] + mass, demand[col] + mass);
            entries[col * rows + row] = entries[col * rows + row].abs();
        }
        let whole = Matrix::with_layout(rows, cols, Layout::ColumnMajor, &entries).unwrap().forbid(-1);
        let (unit, huge) =
            ([0.1, 1e-200, 1e150][rng.random_range(0..3)], [f64::INFINITY, 1e300, f64::MAX][rng.random_range(0..3)]);
        let cost = |row, col| Some(whole.get(row, col).map_or(huge, |cost| cost as f64 * unit));
        let total = supply.iter().sum::<i64>();
        let [real_supply, real_demand] =
            [&supply, &demand].map(|masses| masses.iter().map(|&mass| mass as f64 / total as f64).collect::<Vec<_>>());
        let (balance, real_balance) = if round % 5 == 4 {
            (Balance::Total(total / 3), Balance::Total((total / 3) as f64 / total as f64))
        } else {
            Default::default()
        };
        let problem = Problem::new(&whole, &supply, &demand).balance(balance);
        let expected = optimum(&Solver::new(), &problem).unwrap();
        let real =
            Problem::new(Costs::from_fn(rows, cols, &cost).unwrap(), &real_supply, &real_demand).balance(real_balance);
        for solver in solvers() {
            assert_eq!(optimum(&solver, &problem), Some(expected));
            let found = optimum(&solver, &real).unwrap() / unit;
            assert!((found - expected as f64 / total as f64).abs() < 1e-10, "{round} {solver:?} {found}");
        }
    }
}

#[test]
fn totals_may_differ_by_rounding_only() {
    let points = Points::grid(4, 73).unwrap();
    let costs = Costs::between(&points, &points, Metric::Euclidean).unwrap();
    let (exact, narrow) = ([1.0 / 292.0; 292], [f64::from(1.0f32 / 292.0); 292]);
    assert!(optimum(&Solver::new(), &Problem::new(costs, &exact, &narrow)).unwrap() < 1e-12);
    let error = solve(&Problem::new(costs, &[1.0; 292], &[1.5; 292])).unwrap_err();
    assert_eq!(error.to_string(), "infeasible: the total supply is 292, and the total demand is 438");
    assert!(matches!(solve(&Problem::new(costs, &[-1.0; 292], &exact)), Err(Error::Input(_))));
}

#[test]
fn a_gap_a_limit_and_a_warm_start() {
    let points = Points::grid(24, 24).unwrap();
    let supply: Vec<f64> = (0..576).map(|pixel| f64::from(pixel % 37 + pixel / 24)).collect();
    let demand: Vec<f64> = supply.iter().rev().copied().collect();
    let problem = Problem::new(Costs::between(&points, &points, Metric::Euclidean).unwrap(), &supply, &demand);
    let best = proved(&Solver::new(), &problem).unwrap();
    let warm = proved(&Solver::new().warm_start(&best), &problem).unwrap();
    assert!((warm.objective - best.objective).abs() < 1e-8 && warm.stats.scans < best.stats.scans);
    for solver in solvers() {
        let rough = proved(&solver.gap(0.2), &problem).unwrap();
        assert_eq!(rough.status, Status::WithinGap);
        assert!(rough.gap <= 0.2 * rough.objective && rough.objective - rough.gap <= best.objective);
    }
    let cancel = Cancel::new();
    let solver = Solver::new().algorithm(Algorithm::Auction).cancel(&cancel);
    let solver = solver.observer(move |progress| {
        if progress.phase_ended {
            cancel.cancel()
        }
    });
    assert_eq!(proved(&solver, &problem).unwrap().status, Status::Stopped);
}

#[test]
fn multiassignment_agrees_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..200 {
        let (rows, cols) = (rng.random_range(1..4usize), rng.random_range(0..6));
        let matrix =
            Matrix::<i32>::new(rows, cols, (0..rows * cols).map(|_| rng.random_range(-9..3)).collect::<Vec<_>>())
                .unwrap()
                .forbid(0);
        let least: Vec<usize> = (0..rows).map(|_| rng.random_range(0..2)).collect();
        let most: Vec<usize> = least.iter().map(|least| least + rng.random_range(0..4)).collect();
        let totals = (0..rows.pow(cols as u32)).filter_map(|code| {
            let chosen = || (0..cols).map(|col| code / rows.pow(col as u32) % rows);
            (0..rows)
                .all(|row| (least[row]..=most[row]).contains(&chosen().filter(|&one| one == row).count()))
                .then_some(())?;
            chosen().enumerate().map(|(col, row)| matrix.get(row, col).map(i128::from)).sum::<Option<i128>>()
        });
        let problem = multi::Problem::new(&matrix).at_least(&least).at_most(&most);
        let found = match multi::solve(&problem) {
            Err(Error::Infeasible(bottleneck)) => problem.verify_bottleneck(&bottleneck).map(|()| None),
            solved => solved.as_ref().unwrap().verify(&problem).map(|()| Some(solved.unwrap().objective)),
        };
        assert_eq!(found, Ok(totals.min()));
    }
}

#[test]
fn verify_rejects_tampering() {
    let matrix = Matrix::<i64>::from_rows(&[[1, 4], [2, 2]]).unwrap();
    let problem = Problem::new(&matrix, &[3, 2], &[2, 4]).balance(Balance::ShipAllSupply);
    let tamperings: [fn(&mut Solution<i64>); 5] = [
        |s| s.objective -= 1,
        |s| s.plan[0].mass += 1,
        |s| s.row_prices[0] += 1,
        |s| s.col_prices[1] -= 1,
        |s| (s.plan[0].mass, s.plan[1].mass, s.objective) = (1, 2, 13),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&problem).unwrap();
        tamper(&mut solution);
        assert!(solution.verify(&problem).is_err(), "tampering {index}");
    }
    assert!(Bottleneck::default().verify(&problem).is_err());
}

#[test]
fn tiny_masses_move_and_their_costs_count() {
    let bins = Points::new(1, (0..100).map(f64::from).collect::<Vec<_>>()).unwrap();
    let [supply, demand] = [(20.0, 5.0), (60.0, 3.0)].map(|(mean, width): (f64, f64)| {
        let bell: Vec<f64> = (0..100).map(|bin| (-((f64::from(bin) - mean) / width).powi(2) / 2.0).exp()).collect();
        bell.iter().map(|mass| mass / bell.iter().sum::<f64>()).collect::<Vec<_>>()
    });
    let bells = Problem::new(Costs::between(&bins, &bins, Metric::SquaredEuclidean).unwrap(), &supply, &demand);
    let dear = Matrix::from_rows(&[[1.0], [1e30]]).unwrap();
    let forbidden = Matrix::from_rows(&[[1.0, f64::INFINITY], [f64::INFINITY; 2]]).unwrap();
    for solver in solvers() {
        let plan = proved(&solver, &bells).unwrap().plan;
        for bin in 0..100 {
            let sent: f64 = plan.iter().filter(|entry| entry.row == bin).map(|entry| entry.mass).sum();
            let taken: f64 = plan.iter().filter(|entry| entry.col == bin).map(|entry| entry.mass).sum();
            assert!((sent / supply[bin] - 1.0).abs() < 1e-11 && (taken / demand[bin] - 1.0).abs() < 1e-11, "{bin}");
        }
        let cost: f64 = optimum(&solver, &Problem::new(&dear, &[1.0, 1e-25], &[1.0])).unwrap();
        assert!((cost - 100_001.0).abs() < 1e-8, "{cost}");
        assert_eq!(optimum(&solver, &Problem::new(&forbidden, &[1.0, 1e-25], &[1.0, 0.0])), None);
        assert_eq!(optimum(&solver, &Problem::new(&forbidden, &[1.0, 0.0], &[1.0, 1e-25])), None);
    }
}
