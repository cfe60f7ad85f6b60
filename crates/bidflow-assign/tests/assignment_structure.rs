//! Each kind of structure that `Auto` tells apart, in any order, layout and direction, against the Hungarian method.

use bidflow_assign::*;
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

type Table = Vec<Vec<i64>>;

const FORBIDDEN: i64 = 1 << 50;

/// The least total that matches every row, by the Hungarian method. There must be no more rows than columns.
fn least_total(table: &Table) -> i64 {
    let cols = table[0].len();
    let (mut row_prices, mut col_prices, mut row_of) = (vec![0; table.len()], vec![0; cols + 1], vec![None; cols + 1]);
    for root in 0..table.len() {
        let (mut slack, mut before, mut seen, mut col) =
            (vec![i64::MAX; cols], vec![cols; cols], vec![false; cols + 1], cols);
        row_of[cols] = Some(root);
        while let Some(row) = row_of[col] {
            seen[col] = true;
            for next in (0..cols).filter(|&next| !seen[next]) {
                let reduced = table[row][next] - row_prices[row] - col_prices[next];
                if reduced < slack[next] {
                    (slack[next], before[next]) = (reduced, col);
                }
            }
            col = (0..cols).filter(|&next| !seen[next]).min_by_key(|&next| slack[next]).unwrap();
            let step = slack[col];
            for other in 0..=cols {
                if seen[other] {
                    row_prices[row_of[other].unwrap()] += step;
                    col_prices[other] -= step;
                } else {
                    slack[other] -= step;
                }
            }
        }
        while col != cols {
            (row_of[col], col) = (row_of[before[col]], before[col]);
        }
    }
    (0..cols).filter_map(|col| Some(table[row_of[col]?][col])).sum()
}

fn transposed(table: &Table) -> Table {
    (0..table[0].len()).map(|col| table.iter().map(|row| row[col]).collect()).collect()
}

fn table(rows: usize, cols: usize, mut cost: impl FnMut(usize, usize) -> i64) -> Table {
    (0..rows).map(|row| (0..cols).map(|col| cost(row, col)).collect()).collect()
}

fn draws(rng: &mut ChaCha8Rng, count: usize, below: i64) -> Vec<i64> {
    (0..count).map(|_| rng.random_range(0..below)).collect()
}

fn objective<T: Number>(problem: Problem<'_, T>) -> Option<T::Total> {
    match solve(problem) {
        Ok(solution) => solution.verify(problem).map(|()| Some(solution.objective)).unwrap(),
        Err(Error::Infeasible(shortage)) => shortage.verify(problem).map(|()| None).unwrap(),
        Err(error) => panic!("{error}"),
    }
}

/// Solves tables of one kind most of them small and with the size switches lowered, and asserts that the code of these names ran.
fn check(marks: &[&str], make: impl Fn(&mut ChaCha8Rng, usize, usize) -> Table) {
    let probe = Probe::default();
    for seed in 0..48 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let lowered = seed >= 6;
        let rows = if lowered { rng.random_range(20..70) } else { rng.random_range(257..300) };
        let mut table = make(&mut rng, rows, [rows, rows + 1, 2 * rows][seed as usize % 3]);
        let expected = Some(least_total(&table)).filter(|&total| total < FORBIDDEN / 2);
        for _ in 0..rng.random_range(0..4) {
            if rng.random() {
                table.shuffle(&mut rng);
            }
            table = transposed(&table);
        }
        let (shape, maximize) = ([table.len(), table[0].len()], rng.random());
        let (layout, stored) =
            if rng.random() { (Layout::RowMajor, table) } else { (Layout::ColumnMajor, transposed(&table)) };
        let sign = if maximize { -1 } else { 1 };
        let whole: Vec<i64> = stored.concat().iter().map(|cost| sign * cost).collect();
        let tenths = whole
            .iter()
            .map(|&cost| if cost == sign * FORBIDDEN { sign as f64 * f64::INFINITY } else { cost as f64 / 10.0 });
        let real = Matrix::with_layout(shape[0], shape[1], layout, tenths.collect::<Vec<_>>()).unwrap();
        let whole = Matrix::with_layout(shape[0], shape[1], layout, whole).unwrap().forbid(sign * FORBIDDEN);
        probe.lowered(lowered).run(|| {
            assert_eq!(
                objective(Problem::new(&whole).maximize(maximize)),
                expected.map(|total| i128::from(sign * total)),
                "seed {seed}"
            );
            let found = objective(Problem::new(&real).maximize(maximize)).map(|total| (10.0 * total).round() as i64);
            assert_eq!(found, expected.map(|total| sign * total), "seed {seed}");
            assert!(objective(Problem::new(&real).maximize(maximize).partial()).is_some());
        });
    }
    probe.assert_saw(marks);
}

#[test]
fn a_background_of_one_value() {
    check(&["background", "sparse copy", "whole lists"], |rng, rows, cols| {
        let (background, most) =
            [(100, 100), (100, 200), (1_000_000_000, 100), (FORBIDDEN, 100)][rng.random_range(0..4)];
        let entries = rng.random_range(1..5);
        table(
            rows,
            cols,
            |_, _| if rng.random_range(0..cols) < entries { rng.random_range(0..most) } else { background },
        )
    });
}

#[test]
fn barely_feasible_sparse_problems() {
    check(&["two-sided bids"], |rng, rows, cols| {
        table(rows, cols, |row, col| {
            if row == col || rng.random_range(0..cols) < 2 { rng.random_range(0..1000) } else { FORBIDDEN }
        })
    });
}

#[test]
fn a_few_rows_that_must_pay_a_penalty() {
    check(&["last bidders searched"], |rng, rows, cols| {
        // Each cheap pair joins an odd line to an even one, so with more of one kind some must stay at their own column.
        table(rows, cols, |row, col| match row.abs_diff(col) {
            _ if col >= rows && row % 2 == 0 => FORBIDDEN,
            0 => 100_000,
            1 | 3 | 7 => rng.random_range(1..11),
            _ => FORBIDDEN,
        })
    });
}

#[test]
fn rows_that_may_take_only_later_columns() {
    check(&["pairs of no matching dropped", "only one matching"], |rng, rows, cols| {
        let (period, entries) = ([1, 1, 3][rng.random_range(0..3)], [4, cols][rng.random_range(0..2)]);
        // The last columns are for nobody, or spare for all.
        let last = [rows, cols][rng.random_range(0..2)];
        table(rows, cols, |row, col| {
            let is_later = col < last && col / period > row / period && rng.random_range(0..cols) < entries;
            let cost = rng.random_range(-100..1000);
            if col / period == row / period {
                500 + cost
            } else if is_later {
                cost
            } else {
                FORBIDDEN
            }
        })
    });
}

#[test]
fn small_whole_costs() {
    check(&["small costs", "bytes filled again"], |rng, rows, cols| {
        let (range, apart) = ([2, 5, 30, 120][rng.random_range(0..4)], rng.random_bool(0.5));
        let (places, own) = (draws(rng, rows + cols, range), draws(rng, rows, 1 << 30));
        let (surcharge, forbidden) = ([0, 300, 1 << 20][rng.random_range(0..3)], [0.0, 0.3][rng.random_range(0..2)]);
        table(rows, cols, |row, col| {
            let cost = if apart { (places[row] - places[rows + col]).abs() } else { rng.random_range(0..range) };
            if rng.random_bool(forbidden) { FORBIDDEN } else { own[row] + cost + if col < 2 { surcharge } else { 0 } }
        })
    });
}

#[test]
fn one_cost_for_all_allowed_pairs() {
    check(&["any matching"], |rng, rows, cols| {
        let (first, slack) = (rng.random_range(0..2), rng.random_range(0..3));
        table(rows, cols, |row, col| if col + slack >= row + first { -7 } else { FORBIDDEN })
    });
}

#[test]
fn constant_lines() {
    check(&["padding"], |rng, rows, cols| {
        let real = rng.random_range(0..rows * 3 / 4);
        table(rows, cols, |row, _| if row < real { rng.random_range(-500..500) } else { row as i64 % 3 })
    });
}

#[test]
fn blocks_for_births_and_deaths() {
    check(&["blocks"], |rng, rows, _| {
        let size = rows * 2 / 3;
        let (huge, most) = [(100_000, 50), (FORBIDDEN, 50), (60, 90)][rng.random_range(0..3)];
        table(2 * size, 2 * size, |row, col| match (row < size, col < size) {
            (true, true) if rng.random_range(0..size) < 2 => rng.random_range(0..most),
            (false, false) => 0,
            _ if row.abs_diff(col) == size => 20,
            _ => huge,
        })
    });
}

#[test]
fn equal_lines() {
    check(&["equal lines"], |rng, rows, cols| {
        let (costs, row_kinds) = (draws(rng, rows * cols, 1000), [5, rows][rng.random_range(0..2)]);
        let kinds = draws(rng, cols, 6);
        table(rows, cols, |row, col| costs[row % row_kinds * cols + kinds[col] as usize])
    });
}

#[test]
fn costs_along_a_line() {
    check(&["monge-sweep", "adopted pairs"], |rng, rows, cols| {
        let (x, y, offsets) = (draws(rng, rows, 6000), draws(rng, cols, 10_000), draws(rng, cols, 500));
        let (kind, noise) = (rng.random_range(0..4), [1, 1, 20][rng.random_range(0..3)]);
        let cost = |row: usize, col: usize| match kind {
            0 => (x[row] - y[col]).abs(),
            1 => (x[row] - y[col]).pow(2),
            2 => x[row] * y[col],
            _ => (x[row] - y[col]).abs() + offsets[col],
        };
        table(rows, cols, |row, col| cost(row, col) + rng.random_range(0..noise))
    });
}

#[test]
fn broad_ties_and_distant_clouds() {
    check(&["dense search", "handed to transport"], |rng, rows, cols| {
        let [x, y, u, v] = [rows, rows, cols, cols].map(|count| draws(rng, count, 100));
        let unit = [1, 5000][rng.random_range(0..2)];
        table(rows, cols, |row, col| ((x[row] - u[col] + 80).pow(2) + (y[row] - v[col]).pow(2)) / unit)
    });
}

#[test]
fn an_invalid_cost_is_named_whatever_the_structure() {
    let size = 300;
    let kinds: [&dyn Fn(usize, usize) -> f64; 5] = [
        &|row, col| if (row + col) % 97 == 0 { 0.5 } else { 1.0 },
        &|row, col| if row < 200 { (row * col % 101) as f64 } else { 0.0 },
        &|row, col| (row % 7 * (col % 9) % 5) as f64,
        &|row, col| row.abs_diff(col) as f64,
        &|row, col| if row < 150 && col < 150 { 0.0 } else { 9.0 },
    ];
    for (cost, invalid) in kinds.into_iter().flat_map(|cost| [(cost, f64::NAN), (cost, f64::NEG_INFINITY)]) {
        let mut entries: Vec<f64> = (0..size * size).map(|at| cost(at / size, at % size)).collect();
        entries[123 * size + 45] = invalid;
        let error = solve(&Matrix::new(size, size, entries).unwrap()).unwrap_err();
        assert!(matches!(error, Error::Input(InputError::Entry { row: 123, col: 45, .. })), "{error}");
    }
}

#[test]
fn points_on_a_line_need_no_scan() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (rows, cols, metric) in [
        (50_000, 50_000, Metric::Euclidean),
        (50_000, 50_000, Metric::SquaredEuclidean),
        (900, 4000, Metric::Manhattan),
    ] {
        let [a, b] = [(rows, 0.0), (cols, 0.3)].map(|(count, shift)| {
            Points::new(1, (0..count).map(|_| shift + rng.random::<f64>()).collect::<Vec<_>>()).unwrap()
        });
        let costs = Costs::between(&a, &b, metric).unwrap();
        let solution = solve(costs).unwrap();
        assert_eq!((&*solution.stats.algorithm, solution.stats.scans), ("monge-sweep", 0));
        solution.verify(costs).unwrap();
    }
}

#[test]
fn distances_in_many_dimensions_are_kept_if_they_fit() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let [a, b] =
        [301, 275].map(|count| Points::new(19, (0..19 * count).map(|_| rng.random()).collect::<Vec<f64>>()).unwrap());
    for metric in [Metric::Euclidean, Metric::SquaredEuclidean, Metric::Manhattan, Metric::Chebyshev, Metric::Cosine] {
        let costs = Costs::between(&a, &b, metric).unwrap();
        let [kept, computed] = [8 * 301 * 275, 8 * 301 * 275 - 1].map(|bytes| {
            let probe = Probe::default();
            let solution = probe.run(|| Solver::new().memory(bytes).threads(2).solve(costs)).unwrap();
            solution.verify(costs).unwrap();
            (probe.saw("tabulated distances"), solution.objective)
        });
        assert_eq!((kept.0, computed.0), (true, false));
        assert!((kept.1 - computed.1).abs() <= 1e-12 * kept.1);
    }
}

#[test]
fn prices_can_climb_to_a_limit_far_above_the_costs() {
    let costs = Matrix::<f64>::from_rows(&[
        [2e-10, 9e-10, 4e-11, 43.6],
        [2e-28, 3e31, 4e-10, 9e-11],
        [2e32, 7e-10, 8e-10, 11.7],
    ])
    .unwrap();
    for &algorithm in Algorithm::ALL {
        let solver = Solver::new().algorithm(algorithm).time_limit(std::time::Duration::from_secs(10));
        let solution = solver.solve(Problem::new(&costs).cost_limit(61.7)).unwrap();
        assert_eq!((solution.status, solution.col_of_row), (Status::Optimal, vec![Some(2), Some(0), Some(1)]));
    }
}

#[test]
fn repeated_points_are_merged() {
    let [a, b] = [400, 500].map(|count| {
        Points::new(2, (0..2 * count).map(|at| f64::from(at * count / 100 % 14)).collect::<Vec<_>>()).unwrap()
    });
    let (costs, probe) = (Costs::between(&a, &b, Metric::Euclidean).unwrap(), Probe::default());
    let expected = Solver::new().algorithm(Algorithm::Forward).solve(costs).unwrap().objective;
    assert!((probe.run(|| objective(costs.into())).unwrap() - expected).abs() <= 1e-9);
    probe.assert_saw(&["equal lines"]);
}
