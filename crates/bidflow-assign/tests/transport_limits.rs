//! Capacities on pairs and lower limits on lines, against trying every plan and the proof's check.

use bidflow_assign::transport::*;
use bidflow_assign::{Costs, InputError, Layout, Matrix, Number, SparseMatrix};
use bidflow_testkit::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// By side, each line's least and most, and the capacity of each pair.
#[derive(Clone, Debug)]
struct Limits {
    lines: [Vec<(u16, u16)>; 2],
    pairs: Vec<u16>,
    balance: Balance<u16>,
}

impl Limits {
    fn is_slack(&self, side: usize) -> bool {
        ![Balance::Exact, [Balance::ShipAllSupply, Balance::MeetAllDemand][side]].contains(&self.balance)
    }

    /// The least cost of any plan for the pairs from `next` on, given the sums so far.
    fn enumerate<T: Drawn>(&self, table: &Table<T>, next: usize, sums: &mut [[u16; 3]; 2]) -> Option<T::Total> {
        if next == table.entries.len() {
            let holds = |side: usize, line: usize| {
                let (least, most) = self.lines[side][line];
                (if self.is_slack(side) { least } else { most }..=most).contains(&sums[side][line])
            };
            let total = !matches!(self.balance, Balance::Total(total) if total != sums[0].iter().sum());
            return (total && (0..table.rows).all(|row| holds(0, row)) && (0..table.cols).all(|col| holds(1, col)))
                .then(Default::default);
        }
        let (row, col, cost) = (next / table.cols, next % table.cols, table.entries[next]);
        let room = self.pairs[next].min(self.lines[0][row].1 - sums[0][row]).min(self.lines[1][col].1 - sums[1][col]);
        let totals = (0..=if cost.is_some() { room } else { 0 }).filter_map(|mass| {
            let mut sums = *sums;
            sums[0][row] += mass;
            sums[1][col] += mass;
            Some(self.enumerate(table, next + 1, &mut sums)? + cost.unwrap_or_default().total() * T::of(mass).total())
        });
        totals.reduce(|a, b| if b < a { b } else { a })
    }
}

fn proved<T: Number>(problem: &Problem<'_, T>) -> Option<Solution<T>> {
    match solve(problem) {
        Ok(solution) => solution.verify(problem).map(|()| Some(solution)).unwrap(),
        Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem).map(|()| None).unwrap(),
        Err(error) => panic!("{error}"),
    }
}

fn agrees_with_enumeration<T: Drawn>(unit: T) {
    let lines = || collection::vec((0..2u16, 0..3u16).prop_map(|(least, more)| (least, least + more)), 3);
    let balances = sample::select(vec![
        Balance::Exact,
        Balance::ShipAllSupply,
        Balance::MeetAllDemand,
        Balance::Total(3),
        Balance::Free,
    ]);
    let limits = ([lines(), lines()], collection::vec(0..3u16, 9), balances)
        .prop_map(|(lines, pairs, balance)| Limits { lines, pairs, balance });
    let probe = for_all(1500, (tables::<T>(3), limits, 0..3u8), |(table, limits, form)| {
        let amount = |units: u16| T::of(units) * unit;
        let side = |side: usize, count: usize| -> (Vec<T>, Vec<T>) {
            limits.lines[side][..count].iter().map(|&(least, most)| (amount(least), amount(most))).unzip()
        };
        let ((least_rows, supply), (least_cols, demand)) = (side(0, table.rows), side(1, table.cols));
        let capacities = Matrix::new(
            table.rows,
            table.cols,
            limits.pairs[..table.entries.len()].iter().map(|&most| amount(most)).collect::<Vec<_>>(),
        )
        .unwrap();
        let (by_rows, by_cols) = (table.dense(Layout::RowMajor), table.dense(Layout::ColumnMajor));
        let twice = SparseMatrix::new(table.rows, table.cols, table.allowed().chain(table.allowed())).unwrap();
        let costs: Costs<'_, T> = [(&by_rows).into(), (&by_cols).into(), (&twice).into()][usize::from(*form)];
        let balance = match limits.balance {
            Balance::Exact => Balance::Exact,
            Balance::ShipAllSupply => Balance::ShipAllSupply,
            Balance::MeetAllDemand => Balance::MeetAllDemand,
            Balance::Total(total) => Balance::Total(amount(total)),
            _ => Balance::Free,
        };
        let problem = Problem::new(costs, &supply, &demand).balance(balance).capacities(&capacities);
        let problem = if limits.is_slack(0) { problem.rows_at_least(&least_rows) } else { problem };
        let problem = if limits.is_slack(1) { problem.cols_at_least(&least_cols) } else { problem };
        let (found, expected) = (proved(&problem), limits.enumerate(table, 0, &mut Default::default()));
        assert_eq!(found.is_some(), expected.is_some());
        let Some((found, expected)) = found.zip(expected) else { return };
        let paid = found.plan.iter().map(|entry| table.get(entry.row, entry.col).unwrap().real().abs());
        let size = paid.chain(table.allowed().map(|pair| -pair.2.real())).fold(0.0, f64::max);
        assert!(agree::<T>(found.objective, expected * unit.total(), size));
        assert!(Bottleneck::default().verify(&problem).is_err());
    });
    probe.assert_saw(&["limits", "prices without limits"]);
}

#[test]
fn integer_limits_agree_with_enumeration() {
    agrees_with_enumeration(1_i64);
}

#[test]
fn real_limits_agree_with_enumeration() {
    agrees_with_enumeration(0.1);
}

#[test]
fn reviewers_take_each_paper_once_and_a_looser_plan_is_refuted() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (reviewers, papers) = (120, 200);
    let affinity = Matrix::new(
        reviewers,
        papers,
        (0..reviewers * papers).map(|at| rng.random::<f64>() + (at / papers % 5) as f64).collect::<Vec<_>>(),
    )
    .unwrap();
    let (most, least, needed) = (vec![6.0; reviewers], vec![2.0; reviewers], vec![3.0; papers]);
    let loose = Problem::new(&affinity, &most, &needed).maximize(true).balance(Balance::MeetAllDemand);
    let problem = loose.capacity(1.0).rows_at_least(&least);
    let found = proved(&problem).unwrap();
    assert!(found.plan.len() == 3 * papers && found.plan.iter().all(|entry| entry.mass == 1.0));
    for looser in [loose, loose.capacity(1.0), loose.rows_at_least(&least)] {
        let better = proved(&looser).unwrap();
        assert!(
            better.objective > found.objective && better.verify(&problem).is_err() && found.verify(&looser).is_err()
        );
    }
    for invalid in
        [loose.capacity(-1.0), loose.capacity(f64::NAN), loose.cols_at_least(&needed), loose.rows_at_least(&[7.0; 120])]
    {
        assert!(matches!(solve(&invalid), Err(Error::Input(InputError::Conflict(_) | InputError::Value { .. }))));
    }
}
