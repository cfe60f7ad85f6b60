//! Every assignment method on drawn tables and points, against a search over all sets of columns and the proof's check.

use std::time::Duration;

use bidflow_assign::*;
use bidflow_graph::Total;
use bidflow_testkit::*;
use num_traits::Zero;

/// The least total of a matching with each number of pairs.
fn least_totals<T: Drawn>(table: &Table<T>, sign: T) -> Vec<Option<T::Total>> {
    let keep_least =
        |known: &mut Option<T::Total>, total| *known = known.filter(|&known| known <= total).or(Some(total));
    let mut by_set = vec![None; 1 << table.cols];
    by_set[0] = Some(Zero::zero());
    for row in 0..table.rows {
        for set in (0..by_set.len()).rev() {
            for col in (0..table.cols).filter(|col| set >> col & 1 == 0) {
                if let (Some(total), Some(cost)) = (by_set[set], table.get(row, col)) {
                    keep_least(&mut by_set[set | 1 << col], total + (sign * cost).total());
                }
            }
        }
    }
    let mut by_count = vec![None; table.rows.min(table.cols) + 1];
    for (set, total) in by_set.into_iter().enumerate() {
        total.into_iter().for_each(|total| keep_least(&mut by_count[set.count_ones() as usize], total));
    }
    by_count
}

/// The verified solution, or `None` with a verified proof of infeasibility.
fn proved<T: Number>(solver: &Solver, problem: Problem<'_, T>) -> Option<Solution<T>> {
    match labelled(&(solver, problem), || solver.clone().time_limit(Duration::from_secs(10)).solve(problem)) {
        Ok(solution) if solution.status != Status::Optimal => panic!("{solver:?} is stuck"),
        Ok(solution) => solution.verify(problem).map(|()| Some(solution)).unwrap(),
        Err(Error::Infeasible(shortage)) => shortage.verify(problem).map(|()| None).unwrap(),
        Err(error) => panic!("{error}: {solver:?}"),
    }
}

/// The size of the costs that matter: those paid, and any gains.
fn size<T: Drawn>(table: &Table<T>, sign: T, found: &Solution<T>) -> f64 {
    let paid = found.pairs().map(|(row, col)| table.get(row, col).unwrap().real().abs());
    paid.chain(table.allowed().map(|pair| -(sign * pair.2).real())).fold(0.0, f64::max)
}

fn in_form<T: Drawn>(table: &Table<T>, form: u8, check: impl FnOnce(Costs<'_, T>)) {
    match form {
        0 => check((&table.dense(Layout::RowMajor)).into()),
        1 => check((&table.dense(Layout::ColumnMajor)).into()),
        2 => check((&table.sparse()).into()),
        _ => check(Costs::from_fn(table.rows, table.cols, &|row, col| table.get(row, col)).unwrap()),
    }
}

fn agrees_with_the_search<T: Drawn>() {
    let probe = for_all(300, (tables::<T>(9), 0..4u8, any::<bool>(), 0..50usize), |(table, form, maximize, pick)| {
        let sign = if *maximize { -T::one() } else { T::one() };
        let totals = least_totals(table, sign);
        let limit = table.entries.get(*pick).copied().flatten().unwrap_or(T::one());
        let net = |pairs: usize, total: T::Total| total - (sign * limit).total() * Total::from_whole(pairs as i128);
        let nets = totals.iter().enumerate().filter_map(|(pairs, total)| Some(net(pairs, (*total)?)));
        let least_net = nets.reduce(|a, b| if b < a { b } else { a }).unwrap();
        in_form(table, *form, |costs| {
            let problem = Problem::new(costs).maximize(*maximize);
            for &algorithm in Algorithm::ALL {
                let solver = Solver::new().algorithm(algorithm);
                let full = proved(&solver, problem);
                assert_eq!(full.is_some(), totals[totals.len() - 1].is_some(), "{algorithm}");
                for found in full.into_iter().chain(proved(&solver, problem.partial())) {
                    let best = *totals.iter().flatten().last().unwrap();
                    assert!(agree::<T>(sign.total() * found.objective, best, size(table, sign, &found)), "{algorithm}");
                }
                let gated = proved(&solver, problem.cost_limit(limit)).unwrap();
                let found = net(gated.pairs().count(), sign.total() * gated.objective);
                assert!(agree::<T>(found, least_net, size(table, sign, &gated) + limit.real().abs()), "{algorithm}");
            }
        });
    });
    probe.assert_saw(&["small", "wide prices"]);
}

#[test]
fn small_integer_tables_agree_with_the_search() {
    agrees_with_the_search::<i64>();
}

#[test]
fn small_real_tables_agree_with_the_search() {
    agrees_with_the_search::<f64>();
}

fn bottlenecks_agree_with_the_search<T: Drawn>() {
    for_all(300, (tables::<T>(8), 0..4u8, any::<bool>()), |(table, form, maximize)| {
        let sign = if *maximize { -T::one() } else { T::one() };
        let total_within = |limit: T| {
            let entries = table.entries.iter().map(|entry| entry.filter(|&cost| sign * cost <= limit)).collect();
            *least_totals(&Table { entries, ..*table }, sign).last().unwrap()
        };
        let mut limits: Vec<T> = table.allowed().map(|pair| sign * pair.2).collect();
        limits.sort_by(|a, b| a.partial_cmp(b).unwrap());
        let limit = limits.get(limits.partition_point(|&limit| total_within(limit).is_none())).copied();
        in_form(table, *form, |costs| {
            let plain = Problem::new(costs).maximize(*maximize);
            let found = proved(&Solver::new(), plain.bottleneck());
            assert_eq!(found.is_some(), limit.is_some() || table.entries.is_empty());
            let Some((found, limit)) = found.zip(limit) else { return };
            let exceeds = |one: &Solution<T>| one.pairs().any(|(row, col)| sign * table.get(row, col).unwrap() > limit);
            assert!(!exceeds(&found));
            assert!(agree::<T>(
                sign.total() * found.objective,
                total_within(limit).unwrap(),
                size(table, sign, &found)
            ));
            // The least total is no answer if it has a worse pair, whatever rows are called crowded.
            let mut cheapest = proved(&Solver::new(), plain).unwrap();
            cheapest.crowded_rows = found.crowded_rows;
            assert!(!exceeds(&cheapest) || cheapest.verify(plain.bottleneck()).is_err());
        });
    });
}

#[test]
fn integer_bottlenecks_agree_with_the_search() {
    bottlenecks_agree_with_the_search::<i64>();
}

#[test]
fn real_bottlenecks_agree_with_the_search() {
    bottlenecks_agree_with_the_search::<f64>();
}

fn is_proved_on_any_threads<T: Drawn>() {
    let algorithms = sample::select(Algorithm::ALL);
    let probe = for_all(150, (tables::<T>(40), 0..4u8, algorithms, 1..4usize), |(table, form, algorithm, threads)| {
        in_form(table, *form, |costs| {
            let singles: Vec<T> = (0..40).map(|line| T::of(line % 7 * 9)).collect();
            let (problem, named) = (Problem::new(costs), Solver::new().algorithm(*algorithm).threads(*threads));
            let optional = problem.unmatched_costs(&singles[..table.rows], &singles[..table.cols]);
            let [expected, found] = [&Solver::new().threads(*threads), &named].map(|solver| {
                assert!(proved(solver, optional).is_some());
                proved(solver, problem.partial()).unwrap()
            });
            assert!(agree::<T>(found.objective, expected.objective, size(table, T::one(), &found)));
            let reported = if *algorithm == Algorithm::Auto { &expected.stats.algorithm } else { algorithm.name() };
            assert_eq!(found.stats.algorithm, reported);
        });
    });
    probe.assert_saw(&["sketch", "price prefetch", "threaded bids", "threaded scans", "split pass"]);
}

#[test]
fn larger_integer_tables_are_proved_on_any_threads() {
    is_proved_on_any_threads::<i64>();
}

#[test]
fn larger_real_tables_are_proved_on_any_threads() {
    is_proved_on_any_threads::<f64>();
}

#[test]
fn points_agree_with_their_matrices_and_a_wrong_price_is_refuted() {
    let metrics = [Metric::Euclidean, Metric::SquaredEuclidean, Metric::Manhattan, Metric::Chebyshev, Metric::Cosine];
    let dimensions = sample::select(&[1, 2, 3, 10][..]);
    let sets = (dimensions, 0..150usize, option::of(0..150usize), sample::select(&[Spread::Ties, Spread::Plain][..]));
    let sets = sets.prop_flat_map(|(dimension, rows, cols, spread)| {
        [rows, cols.unwrap_or(rows)].map(|count| {
            numbers::<f64>(count * dimension, spread, Sign::Any)
                .prop_map(move |all| Points::new(dimension, all).unwrap())
        })
    });
    let probe = for_all(60, (sets, sample::select(metrics.to_vec()), any::<bool>()), |([a, b], metric, maximize)| {
        let entries =
            (0..a.count() * b.count()).map(|at| metric.between(a.point(at / b.count()), b.point(at % b.count())));
        let matrix = Matrix::new(a.count(), b.count(), entries.collect::<Vec<_>>()).unwrap();
        let problems = [Costs::between(a, b, *metric).unwrap(), (&matrix).into()]
            .map(|costs| Problem::new(costs).maximize(*maximize));
        let [mut found, expected] = problems.map(|problem| proved(&Solver::new().threads(2), problem).unwrap());
        assert!(agree::<f64>(found.objective, expected.objective, expected.objective.abs() + 1.0));
        // Moving price from a pair's column to its row keeps the bound, and breaks the row's other pairs.
        let last_pair = found.pairs().last();
        if let Some((row, col)) = last_pair.filter(|_| b.count() > 1) {
            let shift = if *maximize { -1e6 } else { 1e6 };
            found.row_prices[row] += shift;
            found.col_prices[col] -= shift;
            assert!(problems.iter().all(|problem| found.verify(problem).is_err()));
        }
    });
    probe.assert_saw(&["k-d tree", "coarse points"]);
}
