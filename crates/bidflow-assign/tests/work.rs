//! The counted work of each strategy on the structure that it is for, and just beside it, so that a cliff fails a test.
//!
//! Bounds are in work a pair, and about twice what is counted.

use bidflow_assign::{Costs, Error, Matrix, Outcome, Problem, Solver, SparseMatrix, transport};
use bidflow_testkit::assert_work;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const SIDE: usize = 600;

fn matrix([rows, cols]: [usize; 2], cost: impl Fn(usize, usize, f64) -> f64) -> Matrix<'static, f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let entries: Vec<f64> = (0..rows * cols).map(|at| cost(at / cols, at % cols, rng.random())).collect();
    Matrix::new(rows, cols, entries).unwrap()
}

/// A number below 1 that belongs to a line.
fn place(line: usize) -> f64 {
    ChaCha8Rng::seed_from_u64(line as u64).random()
}

fn places(count: usize, first: usize) -> Vec<f64> {
    (first..first + count).map(place).collect()
}

#[track_caller]
fn assign(costs: &Matrix<'_, f64>, strategy: Option<&str>, bound: f64) {
    assert_work(&Solver::new().solve(Problem::new(costs)).unwrap().stats, costs.entries().len(), strategy, bound);
}

#[track_caller]
fn ship(costs: &Matrix<'_, f64>, mass: impl Fn(usize, usize) -> f64, strategy: Option<&str>, bound: f64) {
    let [supply, demand] = [(0, costs.rows()), (1, costs.cols())].map(|(side, count)| {
        let total: f64 = (0..count).map(|line| mass(side, line)).sum();
        (0..count).map(|line| mass(side, line) / total).collect::<Vec<_>>()
    });
    let problem = transport::Problem::new(Costs::from(costs), &supply, &demand);
    assert_work(&transport::solve(&problem).unwrap().stats, costs.entries().len(), strategy, bound);
}

fn uneven(side: usize, line: usize) -> f64 {
    0.1 + place(2 * line + side)
}

#[test]
fn small_matrices_and_the_next_size() {
    assign(&matrix([256, 256], |_, _, noise| noise), Some("small"), 4.5);
    assign(&matrix([572, 572], |_, _, noise| noise), Some("small"), 7.0);
    assign(&matrix([573, 573], |_, _, noise| noise), Some("short-auction"), 4.5);
}

#[test]
fn medium_matrices_with_long_paths() {
    let ([x, y], probe) = ([0, 1].map(|set| places(500, set * 500)), bidflow_testkit::Probe::default());
    let staircase = matrix([500; 2], |row, col, noise| if col + 5 >= row { noise } else { 2000.0 });
    probe.run(|| assign(&staircase, Some("whole-lines"), 50.0));
    probe.assert_saw(&["whole lines after the auction"]);
    assign(&matrix([500; 2], |row, col, _| x[row] * y[col]), Some("monge-sweep"), 4.5);
}

#[test]
fn a_background_and_one_that_is_too_thin_or_noisy() {
    assign(&matrix([SIDE; 2], |_, _, noise| (50.0 * noise).min(1.0)), Some("background"), 2.5);
    assign(&matrix([SIDE; 2], |_, _, noise| (6.0 * noise).min(1.0)), None, 2.6);
    assign(&matrix([SIDE; 2], |_, _, noise| (50.0 * noise).min(1.0 + 1e-6 * noise)), None, 2.8);
}

#[test]
fn padding_and_padding_with_one_other_entry_a_line() {
    assign(&matrix([SIDE; 2], |row, _, noise| if row < 400 { noise } else { 9.0 }), Some("padding"), 0.7);
    assign(&matrix([SIDE; 2], |_, col, noise| if col < 400 { noise } else { 9.0 }), Some("padding"), 0.7);
    assign(&matrix([SIDE; 2], |row, col, noise| if row < 400 || row == col { noise } else { 9.0 }), None, 3.1);
}

#[test]
fn equal_lines_and_lines_that_nearly_are() {
    let seats = places(20 * SIDE, 0);
    assign(&matrix([SIDE; 2], |row, col, _| seats[20 * row + col % 20]), Some("equal-lines"), 1.7);
    assign(&matrix([SIDE; 2], |row, col, noise| seats[20 * row + col % 20] + 1e-6 * noise), None, 11.0);
}

#[test]
fn blocks_and_blocks_with_one_more_column() {
    let linking = |row: usize, col: usize, noise: f64| match (row < SIDE / 2, col < SIDE / 2) {
        (false, false) => 0.0,
        (true, true) if noise < 0.01 => 100.0 * noise,
        _ if row.abs_diff(col) == SIDE / 2 => 0.6,
        _ => f64::INFINITY,
    };
    assign(&matrix([SIDE; 2], linking), Some("blocks"), 5.5);
    assign(&matrix([SIDE, SIDE + 1], linking), None, 26.0);
}

#[test]
fn monge_costs_with_noise_and_a_plane_with_one_outlier() {
    let [x, y, u, v] = [0, 1, 2, 3].map(|set| places(SIDE, set * SIDE));
    assign(&matrix([SIDE; 2], |row, col, _| x[row] * y[col]), Some("monge-sweep"), 0.9);
    assign(&matrix([SIDE; 2], |row, col, noise| x[row] * y[col] + 1e-4 * noise), Some("monge-sweep"), 3.5);
    let far = |line: usize| if line == 0 { 1e4 } else { 0.0 };
    let squared =
        |row: usize, col: usize, _| (x[row] + far(row) - y[col] - far(col)).powi(2) + (u[row] - v[col]).powi(2);
    assign(&matrix([SIDE; 2], squared), None, 6.0);
}

#[test]
fn a_padded_matrix_is_not_taken_for_points() {
    let (people, tracks) = (SIDE / 8, SIDE - SIDE / 8);
    let seen = |line: usize| (2000.0 * place(line)).round();
    let lasted = |line: usize| (100.0 * place(SIDE + line)).ceil();
    let padded = |row: usize, col: usize, _| match (row < people, col < tracks) {
        (true, true) => seen(row) + if col % people == row { 0.0 } else { lasted(col) },
        (true, false) if col - tracks == row => seen(row),
        (false, true) if row - people == col => lasted(col),
        (false, false) => 0.0,
        _ => 1e9,
    };
    assign(&matrix([SIDE; 2], padded), Some("small-costs"), 3.0);
    assign(&matrix([SIDE; 2], |row, col, noise| padded(row, col, noise) / 10.0), Some("short-auction"), 12.0);
}

#[test]
fn products_with_a_bargain_in_each_row() {
    let ([x, y], probe) = ([0, 1].map(|set| places(SIDE, set * SIDE)), bidflow_testkit::Probe::default());
    let cost = |row: usize, col: usize, _| if col == (7 * row + 3) % SIDE { -1.0 } else { x[row] * y[col] };
    probe.run(|| assign(&matrix([SIDE; 2], cost), Some("short-auction"), 1.0));
    probe.assert_saw(&["order misled"]);
}

#[test]
fn triangular_patterns_and_those_of_small_blocks() {
    const ROWS: usize = 20_000;
    for (period, reach, strategy, bound) in
        [(1, 30, "triangular", 44.0), (4, 30, "short-auction", 450.0), (4, 3000, "decomposition", 700.0)]
    {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut entries = Vec::new();
        for row in 0..ROWS {
            let first = row / period * period;
            entries.extend((first..first + period).map(|col| (row, col, rng.random_range(900..1000i64))));
            let later = (0..4).map(|_| (row, first + period + rng.random_range(0..reach), rng.random_range(0..100)));
            entries.extend(later.filter(|entry| entry.1 < ROWS));
        }
        let costs = SparseMatrix::new(ROWS, ROWS, entries.iter().copied()).unwrap();
        assert_work(&Solver::new().solve(&costs).unwrap().stats, entries.len(), Some(strategy), bound);
    }
    let later = |period: usize| {
        move |row: usize, col: usize, noise: f64| {
            if col / period >= row / period { (3.0 * noise).floor() } else { f64::INFINITY }
        }
    };
    assign(&matrix([SIDE; 2], later(1)), Some("triangular"), 5.5);
    assign(&matrix([SIDE; 2], later(4)), None, 51.0);
}

#[test]
fn a_sparse_problem_without_a_full_matching_is_refused_before_any_auction() {
    const LINES: usize = 20_000;
    for (is_tall, maximize) in [(false, false), (true, true)] {
        let (mut rng, mut entries) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
        for (line, pair) in (0..LINES).flat_map(|line| (0..6).map(move |pair| (line, pair))) {
            // Half of the lines, and one more, compete for half of the partners.
            let reach = if line <= LINES / 2 { LINES / 2 } else { LINES + 1 };
            let partner = if pair == 0 { line % reach } else { rng.random_range(0..reach) };
            entries.push(if is_tall { (partner, line, rng.random()) } else { (line, partner, rng.random::<f64>()) });
        }
        let costs = SparseMatrix::new(LINES + usize::from(is_tall), LINES + usize::from(!is_tall), entries).unwrap();
        let (problem, probe) = (Problem::new(&costs).maximize(maximize), bidflow_testkit::Probe::default());
        let Err(Error::Infeasible(shortage)) = probe.run(|| Solver::new().solve(problem)) else {
            panic!("it was solved")
        };
        shortage.verify(problem).unwrap();
        probe.assert_saw(&["shortage found first"]);
    }
}

#[test]
fn an_auction_hands_shifted_points_over() {
    let [x, y, u, v] = [0, 1, 2, 3].map(|set| places(SIDE, set * SIDE));
    assign(&matrix([SIDE; 2], |_, _, noise| noise), Some("short-auction"), 2.6);
    assign(&matrix([SIDE; 2], |row, col, _| (x[row] - y[col] + 3.0).hypot(u[row] - v[col])), Some("transport"), 37.0);
}

#[test]
fn few_sinks_and_products_on_both_sides_of_their_size() {
    let [x, y, u, v] = [0, 1, 2, 3].map(|set| places(2048, set * 2048));
    let depots = |row: usize, col: usize, _| (x[row] - y[col]).hypot(u[row] - v[col]);
    ship(&matrix([2048, 32], depots), uneven, Some("few-sinks"), 16.0);
    ship(&matrix([32, 2048], depots), uneven, Some("few-sinks"), 21.0);
    for rows in [2047, 2048] {
        ship(&matrix([rows, 128], |row, col, _| x[row] * y[col]), uneven, Some("monge-sweep"), 3.1);
        ship(&matrix([rows, 128], |row, col, noise| x[row] * y[col] + 1e-4 * noise), uneven, None, 100.0);
    }
}

#[test]
fn pictures_and_a_lattice_with_noise() {
    let squared =
        |row: usize, col: usize| ((row / 24).abs_diff(col / 24).pow(2) + (row % 24).abs_diff(col % 24).pow(2)) as f64;
    ship(&matrix([576; 2], |row, col, _| squared(row, col)), uneven, Some("primal-dual"), 11.0);
    ship(&matrix([576; 2], |row, col, noise| squared(row, col) + 1e-3 * noise), uneven, Some("coarse-start"), 27.0);
}

#[test]
fn masses_that_are_empty_equal_or_tiny() {
    let random = matrix([SIDE; 2], |_, _, noise| noise);
    let few =
        |rest: f64| move |side: usize, line: usize| if line.is_multiple_of(10) { uneven(side, line) } else { rest };
    ship(&random, few(0.0), Some("empty-bins"), 1.1);
    ship(&random, few(1e-3), None, 24.0);
    ship(&random, |_, _| 1.0, Some("assignment"), 2.6);
    ship(&random, |_, line| if line == 0 { 2.0 } else { 1.0 }, None, 7.5);
    let on_a_line = matrix([SIDE; 2], |row, col, _| row.abs_diff(col).pow(2) as f64);
    let bell = |side: usize, line: usize| (-(line as f64 - 200.0 * (1 + side) as f64).powi(2) / 400.0).exp();
    ship(&on_a_line, bell, Some("tiny-masses"), 2.1);
}

#[test]
fn a_surcharge_on_each_column_and_on_each_row_too() {
    let surcharges = places(2 * SIDE, 0);
    ship(&matrix([SIDE; 2], |_, col, noise| noise + 9.0 * surcharges[col]), uneven, Some("rounded-start"), 29.0);
    let sums = |row: usize, col: usize, noise: f64| noise + 900.0 * (surcharges[SIDE + row] + surcharges[col]);
    ship(&matrix([SIDE; 2], sums), uneven, Some("rounded-start"), 73.0);
}

#[test]
fn small_whole_costs_and_costs_that_are_just_too_fine() {
    let [x, y, u, v] = [0, 1, 2, 3].map(|set| places(SIDE, set * SIDE));
    let rounded =
        |unit: f64| matrix([SIDE; 2], |row, col, _| (unit * (x[row] - y[col] + 0.5).hypot(u[row] - v[col])).round());
    for (unit, strategy, bound) in [(30.0, Some("small-costs"), 6.0), (120.0, None, 12.0), (300.0, None, 26.0)] {
        assign(&rounded(unit), strategy, bound);
        ship(&rounded(unit), uneven, strategy, 1.5 * bound);
    }
}

#[test]
fn small_clouds_that_lie_apart_or_together() {
    let [x, y, u, v] = [0, 1, 2, 3].map(|set| places(100, set * SIDE));
    for (shift, is_coarsened, bound) in [(1.0, true, 60.0), (0.0, false, 60.0)] {
        let costs = matrix([100; 2], |row, col, _| (x[row] - y[col] + shift).powi(2) + (u[row] - v[col]).powi(2));
        let probe = bidflow_testkit::Probe::default();
        probe.run(|| ship(&costs, uneven, Some("network-simplex"), bound));
        assert_eq!(probe.saw("coarse start"), is_coarsened);
    }
}

#[test]
fn one_long_cycle() {
    const ROWS: usize = 20_000;
    let probe = bidflow_testkit::Probe::default();
    for first in (0..6).map(|cycle| 2 * ROWS * cycle) {
        let entries = (0..2 * ROWS).map(|at| (at / 2, at.div_ceil(2) % ROWS, place(first + at))).collect::<Vec<_>>();
        let costs = SparseMatrix::new(ROWS, ROWS, entries.iter().copied()).unwrap();
        let solution = probe.run(|| Solver::new().solve(&costs)).unwrap();
        solution.verify(&costs).unwrap();
        assert_work(&solution.stats, ROWS, None, 1100.0);
    }
    probe.assert_saw(&["prices refined"]);
}

#[test]
fn a_grid_on_which_one_row_must_pay_a_penalty_and_one_on_which_none_must() {
    for side in [15, 16] {
        let (rows, mut entries) = (side * side * side, Vec::new());
        for row in 0..rows {
            entries.push((row, row, 6000.0));
            for stride in [1, side, side * side].into_iter().filter(|stride| row / stride % side + 1 < side) {
                for (from, to) in [(row, row + stride), (row + stride, row)] {
                    entries.push((from, to, (10.0 * place(entries.len())).ceil()));
                }
            }
        }
        let costs = SparseMatrix::new(rows, rows, entries).unwrap();
        let solution = Solver::new().solve(&costs).unwrap();
        solution.verify(&costs).unwrap();
        assert_work(&solution.stats, rows, None, 900.0);
    }
}

#[test]
fn products_with_a_limit_on_each_pair() {
    let ([x, y], masses) = ([0, 1].map(|set| places(300, set * 300)), [10.0; 300]);
    let costs = matrix([300; 2], |row, col, _| x[row] * y[col]);
    let problem = transport::Problem::new(&costs, &masses, &masses).capacity(1.0);
    assert_work(&transport::solve(&problem).unwrap().stats, costs.entries().len(), None, 135.0);
}

#[test]
fn a_step_that_is_asked_for_goes_first_and_the_others_follow() {
    let costs = matrix([9, 9], |_, _, noise| noise);
    let route = |name: &str| Solver::new().algorithm(name.parse().unwrap()).solve(&costs).unwrap().stats.route;
    assert_eq!((&*route("monge-sweep")[0].strategy, &*route("monge-sweep")[1].strategy), ("monge-sweep", "small"));
    assert!(route("few-sinks").iter().any(|turn| turn.strategy == "transport" && turn.outcome == Outcome::Solved));
}

#[test]
fn small_costs_on_top_of_constants_of_rows_and_columns() {
    let (constants, probe) = (places(2 * SIDE, 0), bidflow_testkit::Probe::default());
    let constant = |line: usize| (1e6 * constants[line]).round();
    let cost = |row: usize, col: usize, noise: f64| constant(row) + constant(SIDE + col) + (20.0 * noise).round();
    let costs = matrix([SIDE; 2], cost);
    probe.run(|| assign(&costs, Some("small-costs"), 3.0));
    probe.assert_saw(&["small costs beside the first line"]);
    ship(&costs, uneven, Some("small-costs"), 6.0);

    let constants_total: f64 = (0..2 * SIDE).map(constant).sum();
    let alone = matrix([SIDE; 2], |_, _, noise| (20.0 * noise).round());
    let objective = |costs: &Matrix<'_, f64>| Solver::new().solve(Problem::new(costs)).unwrap().objective;
    assert_eq!(objective(&costs), constants_total + objective(&alone));
}

#[test]
fn a_background_with_few_better_pairs_and_with_many_that_tie() {
    for (share, strategy) in [(0.005, "background"), (0.1, "small-costs")] {
        assign(&matrix([SIDE, 2 * SIDE], |_, _, noise| f64::from(noise > share)), Some(strategy), 2.0);
    }
}
