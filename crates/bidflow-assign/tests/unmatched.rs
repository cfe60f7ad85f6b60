//! Lines that may or must not stay unmatched, and options that meet, against a list of all matchings.

use std::collections::BTreeSet;

use bidflow_assign::*;
use bidflow_testkit::*;

/// Each matching that leaves no line single at an infinite cost, as its total to minimise.
fn all_totals(table: &Table<f64>, singles: [&[f64]; 2], sign: f64) -> Vec<f64> {
    let mut partial = vec![(0_u32, 0.0)];
    for row in 0..table.rows {
        let onward = |(used, total): (u32, f64)| {
            let free = (0..table.cols).filter(move |col| used >> col & 1 == 0);
            let paired = free.filter_map(move |col| Some((used | 1 << col, total + sign * table.get(row, col)?)));
            paired.chain([(used, total + sign * singles[0][row])])
        };
        partial = partial.into_iter().flat_map(onward).collect();
    }
    let single_cols =
        |used: u32| (0..table.cols).filter(|col| used >> col & 1 == 0).map(|col| singles[1][col]).sum::<f64>();
    let totals = partial.into_iter().map(|(used, total)| total + sign * single_cols(used));
    let mut totals: Vec<f64> = totals.filter(|total| total.is_finite()).collect();
    totals.sort_by(f64::total_cmp);
    totals
}

fn singles(picks: &[u8], sign: f64) -> Vec<f64> {
    picks.iter().map(|&pick| sign * [f64::INFINITY, 0.0, 0.1, 7.0, -2.5, 300.0][pick as usize]).collect()
}

#[test]
fn solutions_and_rankings_agree_with_the_list() {
    let picks = || collection::vec(0..6u8, 5);
    for_all(400, (tables::<i64>(4), picks(), picks(), any::<bool>(), 0..3u8), |(whole, rows, cols, maximize, form)| {
        let entries = whole.entries.iter().map(|entry| entry.map(|cost| (cost % 1000) as f64 / 7.0)).collect();
        let (table, sign) = (
            Table { entries, rows: whole.rows, cols: whole.cols, spread: whole.spread },
            if *maximize { -1.0 } else { 1.0 },
        );
        let (rows, cols) = (singles(&rows[..table.rows], sign), singles(&cols[..table.cols], sign));
        let (dense, sparse) =
            (table.dense([Layout::RowMajor, Layout::ColumnMajor][*form as usize % 2]), table.sparse());
        let costs = if *form < 2 { Costs::from(&dense) } else { Costs::from(&sparse) };
        let problem = Problem::new(costs).maximize(*maximize).unmatched_costs(&rows, &cols);
        let expected = all_totals(&table, [&rows, &cols], sign);
        for &algorithm in Algorithm::ALL {
            match Solver::new().algorithm(algorithm).solve(problem) {
                Ok(solution) => assert_eq!((solution.verify(problem), expected.is_empty()), (Ok(()), false)),
                Err(Error::Infeasible(proof)) => assert_eq!((proof.verify(problem), expected.len()), (Ok(()), 0)),
                Err(error) => panic!("{algorithm}: {error}"),
            }
        }
        let ranked: Vec<Ranked<f64>> = match Solver::new().ranked(problem) {
            Err(Error::Infeasible(proof)) => proof.verify(problem).map(|()| Vec::new()).unwrap(),
            ranking => ranking.unwrap().map(Result::unwrap).collect(),
        };
        let distinct: BTreeSet<_> = ranked.iter().map(|one| &one.col_of_row).collect();
        assert_eq!((ranked.len(), distinct.len()), (expected.len(), expected.len()));
        assert!(ranked.iter().zip(&expected).all(|(one, total)| (sign * one.total - total).abs() < 1e-9));
    });
}

#[test]
fn required_lines_are_proved_at_any_magnitude() {
    let picks = || collection::vec(0..6u8, 41);
    for_all(200, (tables::<f64>(40), picks(), picks()), |(table, rows, cols)| {
        let (sparse, dense, rows, cols) = (
            table.sparse(),
            table.dense(Layout::RowMajor),
            singles(&rows[..table.rows], 1.0),
            singles(&cols[..table.cols], 1.0),
        );
        for problem in [Problem::new(&sparse), Problem::new(&dense)].map(|it| it.unmatched_costs(&rows, &cols)) {
            match solve(problem) {
                Ok(solution) => solution.verify(problem).unwrap(),
                Err(Error::Infeasible(proof)) => proof.verify(problem).unwrap(),
                Err(error) => panic!("{error}"),
            }
        }
    });
}

#[test]
fn integers_are_ranked_under_a_limit() {
    let costs = Matrix::from_rows(&[[1_i64, i64::MAX], [4, 2]]).unwrap();
    let ranking = Solver::new().ranked(Problem::new(&costs).cost_limit(5)).unwrap();
    let (totals, objectives): (Vec<_>, Vec<_>) =
        ranking.map(Result::unwrap).map(|one| (one.total, one.objective)).unzip();
    let dear = i128::from(i64::MAX);
    assert_eq!((totals, objectives), (vec![3, 6, 7, 9, 10, dear + 4, dear + 5], vec![3, 1, 2, 4, 0, dear + 4, dear]));
}

#[test]
fn a_shortage_of_lines_that_may_stay_single_is_refuted() {
    let costs = Matrix::from_rows(&[[1.0], [2.0]]).unwrap();
    let required = Problem::new(&costs).unmatched_costs(&[f64::INFINITY; 2], &[0.0]);
    let Err(Error::Infeasible(proof)) = solve(required) else { panic!("two rows cannot share a column") };
    assert!(proof.verify(Problem::new(&costs).unmatched_costs(&[f64::INFINITY, 9.0], &[0.0])).is_err());
    assert!(matches!(solve(required.maximize(true)), Err(Error::Input(InputError::Value { index: 0, .. }))));
}

#[test]
fn no_rule_replaces_another() {
    let costs = Matrix::from_rows(&[[9.0]]).unwrap();
    let rules: [fn(Problem<'_, f64>) -> Problem<'_, f64>; 4] =
        [|it| it.partial(), |it| it.cost_limit(5.0), |it| it.unmatched_costs(&[1.0], &[1.0]), |it| it.bottleneck()];
    for (first, second) in (0..4).flat_map(|first| (0..4).map(move |second| (first, second))) {
        let both = rules[second](rules[first](Problem::new(&costs)));
        for problem in [both, rules[first](both)] {
            assert_eq!(matches!(solve(problem), Err(Error::Input(InputError::Conflict(_)))), first != second);
            assert!(first == second || Solver::new().ranked(problem).is_err());
        }
    }
}

#[test]
fn both_kinds_of_capacity_hold() {
    let (costs, each) = (Matrix::from_rows(&[[1_i64, 2, 9]]).unwrap(), Matrix::from_rows(&[[1, 9, 9]]).unwrap());
    let problem = transport::Problem::new(&costs, &[6], &[9; 3]).balance(transport::Balance::ShipAllSupply);
    for both in [problem.capacity(3).capacities(&each), problem.capacities(&each).capacity(3)] {
        assert_eq!(transport::solve(&both).unwrap().objective, 1 + 3 * 2 + 2 * 9);
    }
}
