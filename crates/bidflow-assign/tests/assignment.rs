//! One battery for every algorithm and form: an independent oracle, and the certificate check.

use std::time::Duration;

use bidflow_assign::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

type Table = Vec<Vec<Option<i64>>>;

/// The pair count and total of every matching.
fn matchings(table: &Table, row: usize, used: u32) -> Vec<(usize, i128)> {
    let Some(costs) = table.get(row) else { return vec![(0, 0)] };
    let mut all = matchings(table, row + 1, used);
    for (col, cost) in costs.iter().enumerate().filter(|(col, _)| used >> col & 1 == 0) {
        let rest = cost.iter().flat_map(|_| matchings(table, row + 1, used | 1 << col));
        all.extend(rest.map(|(pairs, total)| (pairs + 1, total + i128::from(cost.unwrap()))));
    }
    all
}

fn random_table(rng: &mut ChaCha8Rng, rows: usize, cols: usize) -> Table {
    let range = [1, 3, 100, 1 << 40, i64::MAX - 1][rng.random_range(0..5)];
    let density = [1.0, 1.0, 0.7, (3.0 / (cols + 1) as f64).min(0.5)][rng.random_range(0..4)];
    let product = range == 100 && rng.random_bool(0.5);
    let mut cost = |row: usize, col: usize| {
        let cost = if product { (row * col) as i64 } else { rng.random_range(-range..=range) };
        rng.random_bool(density).then_some(cost)
    };
    (0..rows).map(|row| (0..cols).map(|col| cost(row, col)).collect()).collect()
}

/// Calls `check` with the same costs in every form.
fn in_every_form(table: &Table, cols: usize, mut check: impl FnMut(Costs<'_, i64>)) {
    let rows = table.len();
    let marked = |row: usize, col: usize| table[row][col].unwrap_or(i64::MAX);
    let by_rows: Vec<_> = (0..rows * cols).map(|at| marked(at / cols, at % cols)).collect();
    let by_cols: Vec<_> = (0..rows * cols).map(|at| marked(at % rows, at / rows)).collect();
    check((&Matrix::new(rows, cols, &by_rows).unwrap().forbid(i64::MAX)).into());
    check((&Matrix::with_layout(rows, cols, Layout::ColumnMajor, &by_cols).unwrap().forbid(i64::MAX)).into());
    let entries = (0..rows * cols).filter_map(|at| Some((at / cols, at % cols, table[at / cols][at % cols]?)));
    check((&SparseMatrix::new(rows, cols, entries).unwrap()).into());
    check(Costs::from_fn(rows, cols, &|row, col| table[row][col]).unwrap());
}

/// The verified solution, or `None` with a verified proof of infeasibility.
fn proved<T: Number>(solver: &Solver, problem: Problem<'_, T>) -> Option<Solution<T>> {
    match solver.solve(problem) {
        Ok(solution) => {
            solution.verify(problem).unwrap_or_else(|error| panic!("{error}: {solver:?} {problem:?}"));
            Some(solution)
        }
        Err(Error::Infeasible(shortage)) => shortage.verify(problem).map(|()| None).unwrap(),
        Err(error) => panic!("{error}: {solver:?} {problem:?}"),
    }
}

#[test]
fn every_algorithm_agrees_with_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..400 {
        let (rows, cols) = (rng.random_range(0..6), rng.random_range(0..6));
        let table = random_table(&mut rng, rows, cols);
        let (maximize, limit) = (rng.random_bool(0.5), rng.random_range(-3..60));
        let all = matchings(&table, 0, 0);
        let sign = if maximize { -1 } else { 1 };
        let best =
            |size: usize| all.iter().filter(|one| one.0 == size).map(|one| one.1).min_by_key(|total| sign * total);
        let largest = all.iter().map(|one| one.0).max().unwrap();
        let net = |(pairs, total): (usize, i128)| sign * (total - pairs as i128 * i128::from(limit));
        in_every_form(&table, cols, |costs| {
            let problem = Problem::new(costs).maximize(maximize);
            for &algorithm in Algorithm::ALL {
                let solver = Solver::new().algorithm(algorithm);
                assert_eq!(proved(&solver, problem).map(|found| found.objective), best(rows.min(cols)));
                assert_eq!(proved(&solver, problem.partial()).map(|found| found.objective), best(largest));
                let gated = proved(&solver, problem.cost_limit(limit)).unwrap();
                assert_eq!(Some(net((gated.pairs().count(), gated.objective))), all.iter().copied().map(net).min());
            }
            let mut totals: Vec<_> = all.iter().filter(|one| one.0 == rows.min(cols)).map(|one| one.1).collect();
            totals.sort_by_key(|total| sign * total);
            let ranking = Solver::new().ranked(problem).into_iter().flatten();
            assert_eq!(ranking.map(|one| one.unwrap().objective).collect::<Vec<_>>(), totals);
        });
    }
}

#[test]
fn larger_problems_are_proved_and_agree() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..24 {
        let rows = rng.random_range(161..230);
        let cols = [rows, rows, rows + 1, rows + 70, rows - 1][round % 5].max(161);
        let table = random_table(&mut rng, rows, cols);
        let singles: Vec<i64> = (0..rows + cols).map(|_| rng.random_range(-50..50)).collect();
        let mut optimum = None;
        in_every_form(&table, cols, |costs| {
            let problem = Problem::new(costs).maximize(round % 2 == 0);
            let scaling = if rng.random_bool(0.3) { Scaling::Fixed(7.0) } else { Scaling::Adaptive };
            for algorithm in [Algorithm::Auto, Algorithm::ALL[rng.random_range(1..Algorithm::ALL.len())]] {
                let solver = Solver::new().algorithm(algorithm).scaling(scaling).threads(rng.random_range(1..4));
                let found = proved(&solver, problem).map(|found| found.objective);
                assert_eq!(*optimum.get_or_insert(found), found);
                assert!(proved(&solver, problem.partial()).is_some());
                assert!(proved(&solver, problem.unmatched_costs(&singles[..rows], &singles[rows..])).is_some());
            }
        });
    }
}

#[test]
fn floats_of_any_scale_ignore_unused_huge_entries() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..36 {
        let (rows, cols) = [(5, 5), (170, 170), (165, 180)][round % 3];
        let (unit, range) = ([1e-200, 0.1, 1.0, 1e150][round % 4], [4, 1_000_000][round / 18]);
        let huge = [1e300, f64::MAX, f64::INFINITY][rng.random_range(0..3)];
        let mut cost =
            |row, col| (row == col || rng.random_bool(0.3)).then(|| rng.random_range(0..range) + (row * col) as i64);
        let table: Table = (0..rows).map(|row| (0..cols).map(|col| cost(row, col)).collect()).collect();
        let exact = solve(Costs::from_fn(rows, cols, &|row, col| table[row][col]).unwrap()).unwrap().objective as f64;
        let entries: Vec<_> = table.iter().flatten().map(|cost| cost.map_or(huge, |cost| cost as f64 * unit)).collect();
        let matrix = Matrix::new(rows, cols, entries).unwrap();
        for &algorithm in Algorithm::ALL {
            let scaling = if rng.random_bool(0.2) { Scaling::Fixed(1000.0) } else { Scaling::Adaptive };
            let found = proved(&Solver::new().algorithm(algorithm).scaling(scaling), (&matrix).into()).unwrap();
            assert!((found.objective / unit - exact).abs() <= 1e-11 * exact, "{algorithm} {round}");
        }
    }
}

#[test]
fn point_sets_agree_with_their_matrices() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for metric in [Metric::Euclidean, Metric::SquaredEuclidean, Metric::Manhattan, Metric::Chebyshev, Metric::Cosine] {
        for (rows, cols, dimension) in [(7, 5, 9), (200, 200, 2), (170, 3001, 3)] {
            let [a, b] = [rows, cols].map(|count| {
                let coordinates: Vec<_> = (0..count * dimension).map(|_| f64::from(rng.random_range(-9..10))).collect();
                Points::new(dimension, coordinates).unwrap()
            });
            let entries: Vec<_> =
                (0..rows * cols).map(|at| metric.between(a.point(at / cols), b.point(at % cols))).collect();
            let expected = solve(&Matrix::new(rows, cols, entries).unwrap()).unwrap().objective;
            for algorithm in [Algorithm::Auto, Algorithm::Hybrid] {
                let solver = Solver::new().algorithm(algorithm).threads(2);
                let found = proved(&solver, Costs::between(&a, &b, metric).unwrap().into()).unwrap();
                assert!((found.objective - expected).abs() < 1e-9);
            }
        }
    }
}

fn product(size: usize) -> Matrix<'static, i64> {
    Matrix::new(size, size, (0..size * size).map(|at| (at / size * (at % size)) as i64).collect::<Vec<_>>()).unwrap()
}

/// The same as a list of pairs, in which no Monge order is sought.
fn price_war(size: usize) -> SparseMatrix<i64> {
    let pairs = (0..size * size).map(|at| (at / size, at % size));
    SparseMatrix::new(size, size, pairs.map(|(row, col)| (row, col, (row * col) as i64))).unwrap()
}

#[test]
fn a_gap_or_a_limit_gives_a_full_assignment_with_a_proved_gap() {
    let matrix = price_war(300);
    let optimum = solve(&matrix).unwrap().objective;
    let rough = proved(&Solver::new().gap(0.05), (&matrix).into()).unwrap();
    assert_eq!(rough.status, Status::WithinGap);
    assert!(rough.objective - rough.gap <= optimum && rough.gap * 20 <= rough.objective);

    let cancel = Cancel::new();
    let solver = Solver::new().cancel(&cancel).observer(move |progress| {
        if progress.phase_ended {
            cancel.cancel();
        }
    });
    let stopped = proved(&solver, (&matrix).into()).unwrap();
    assert_eq!((stopped.status, stopped.pairs().count()), (Status::Stopped, 300));
    assert!(stopped.objective - stopped.gap <= optimum);
    assert_eq!(Solver::new().time_limit(Duration::ZERO).solve(&matrix), Err(Stop::TimeLimit.into()));
}

#[test]
fn warm_starts_save_work_and_any_prices_are_safe() {
    let matrix = price_war(300);
    let cold = solve(&matrix).unwrap();
    let warm = proved(&Solver::new().warm_start(&cold), (&matrix).into()).unwrap();
    assert_eq!(warm.objective, cold.objective);
    assert!(warm.stats.price_rises * 2 < cold.stats.price_rises);
    let wild: Vec<_> = (0..300).map(|line| 1e300 * f64::from(line % 3 - 1)).collect();
    let solver = Solver::new().start_prices(wild.clone(), wild);
    assert_eq!(proved(&solver, (&matrix).into()).unwrap().objective, cold.objective);
    let tenths = |row, col| Some((row * col) as f64 / 10.0);
    let found = proved(&solver, Costs::from_fn(300, 300, &tenths).unwrap().into()).unwrap();
    assert!((found.objective * 10.0 - cold.objective as f64).abs() < 1e-4);
    assert!(matches!(solver.solve(&product(2)), Err(Error::Input(InputError::Length { .. }))));
}

#[test]
fn a_huge_cost_limit_costs_no_precision() {
    let matrix = Matrix::from_rows(&[[0.3, 0.2], [0.1, 0.4], [0.25, 0.15]]).unwrap();
    let found = proved(&Solver::new(), Problem::new(&matrix).cost_limit(1e30)).unwrap();
    assert_eq!(found.col_of_row, [None, Some(0), Some(1)]);
}

#[test]
fn invalid_costs_are_placed() {
    for size in [2, 200] {
        for (value, maximize) in [(f32::NAN, false), (f32::NEG_INFINITY, false), (f32::INFINITY, true)] {
            let mut entries = vec![1.0; size * size];
            entries[size + 1] = value;
            let matrix = Matrix::new(size, size, entries).unwrap();
            let result = solve(Problem::new(&matrix).maximize(maximize));
            assert!(matches!(result, Err(Error::Input(InputError::Entry { row: 1, col: 1, .. }))), "{result:?}");
        }
    }
    assert_eq!(solve(&Matrix::new(2, 2, vec![f64::MAX; 4]).unwrap()), Err(Error::Overflow));
}

#[test]
fn equal_costs_give_the_identity() {
    for size in [3, 200] {
        let found = solve(&Matrix::new(size, size, vec![7; size * size]).unwrap()).unwrap();
        assert_eq!(found.pairs().filter(|(row, col)| row == col).count(), size);
    }
}

#[test]
fn batches_match_single_solves() {
    let matrices: Vec<_> = (0..40).map(product).collect();
    let problems: Vec<_> = matrices.iter().map(Problem::new).collect();
    assert_eq!(Solver::new().threads(2).solve_batch(&problems), problems.iter().map(solve).collect::<Vec<_>>());
}

#[test]
fn verify_rejects_tampering() {
    let matrix = Matrix::from_rows(&[[4.0, 1.0, 3.0, 1e300], [2.0, 0.5, 5.0, 9.0], [3.0, 2.0, 2.0, 9.0]]).unwrap();
    let tamperings: [fn(&mut Solution<f64>); 8] = [
        |s| s.objective -= 1e-6,
        |s| s.col_of_row[0] = None,
        |s| s.col_of_row[0] = s.col_of_row[1],
        |s| s.row_prices[0] += 1e-6,
        |s| s.col_prices[3] -= 1e-6,
        |s| s.row_prices[1] = f64::NAN,
        |s| (s.col_of_row, s.objective) = (vec![Some(0), Some(1), Some(2)], 6.5),
        |s| (s.row_prices, s.col_prices) = (vec![1e200; 3], vec![-1e200, -1e200, -1e200, 0.0]),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&matrix).unwrap();
        tamper(&mut solution);
        assert!(solution.verify(&matrix).is_err(), "tampering {index}");
    }
    let mut shortage = Shortage::default();
    (shortage.rows, shortage.cols) = (vec![0, 1], vec![1]);
    assert!(shortage.verify(&matrix).is_err());
}

#[test]
fn a_workspace_is_sound_after_a_stop_at_any_point() {
    let product = |size: usize| {
        Matrix::new(size, size, (0..size * size).map(|at| (at / size * (at % size)) as i64).collect::<Vec<_>>())
            .unwrap()
    };
    let (large, small, mut workspace) = (product(400), product(20), bidflow_assign::Workspace::new());
    let jacobi = Solver::new().algorithm(Algorithm::Jacobi);
    for limit in (0..40).map(|step| std::time::Duration::from_micros(500 * step)) {
        let stopped = workspace.solve(&jacobi.clone().time_limit(limit), &large);
        assert!(matches!(stopped, Ok(_) | Err(Error::Stopped(_))));
        assert_eq!(workspace.solve(&jacobi, &small).unwrap().objective, 1140);
    }
}
