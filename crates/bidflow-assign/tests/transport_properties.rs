//! Every transportation method on drawn problems, against the proof's check, each line's own mass, and each other.

use std::time::Duration;

use bidflow_assign::transport::*;
use bidflow_assign::{Costs, Layout, Status, multi};
use bidflow_graph::Total;
use bidflow_testkit::*;

/// Costs, and masses that some plan moves if nothing is forbidden.
fn problems<T: Drawn>(most: usize) -> impl Strategy<Value = (Table<T>, [Vec<T>; 2])> {
    // Masses of the extreme spread would overflow with the costs.
    let spreads = spreads().prop_filter("extreme", |spread| *spread != Spread::Extreme);
    (tables::<T>(most), spreads).prop_flat_map(|(table, spread)| {
        let count = if table.entries.is_empty() { 0 } else { table.rows + table.cols };
        let pairs = collection::vec((0..table.rows.max(1), 0..table.cols.max(1)), count);
        (pairs, numbers::<T>(count, spread, Sign::Positive)).prop_map(move |(pairs, amounts)| {
            let mut masses = [vec![T::zero(); table.rows], vec![T::zero(); table.cols]];
            for ((row, col), amount) in pairs.into_iter().zip(amounts) {
                masses[0][row] += amount;
                masses[1][col] += amount;
            }
            (table.clone(), masses)
        })
    })
}

/// The verified optimum, with the greatest cost that matters; `None` if it is proved that there is none, or it overflows.
fn proved<T: Drawn>(solver: &Solver, problem: &Problem<'_, T>, table: &Table<T>) -> Option<(Solution<T>, f64)> {
    let solution = match labelled(solver, || solver.clone().time_limit(Duration::from_secs(2)).solve(problem)) {
        Ok(solution) => solution,
        Err(Error::Infeasible(bottleneck)) => return bottleneck.verify(problem).map(|()| None).unwrap(),
        Err(Error::Overflow) if table.spread == Spread::Extreme => return None,
        Err(error) => panic!("{error}"),
    };
    solution.verify(problem).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.plan.len() < (table.rows + table.cols).max(1));
    let paid = solution.plan.iter().map(|entry| table.get(entry.row, entry.col).unwrap().real().abs());
    let size = paid.chain(table.allowed().map(|pair| -pair.2.real())).fold(0.0, f64::max);
    Some((solution, size))
}

fn moves_every_mass<T: Drawn>() {
    let probe = for_all(250, (problems::<T>(24), 0..3u8, 0..4usize), |((table, [supply, demand]), form, balance)| {
        let (by_rows, by_cols, sparse) =
            (table.dense(Layout::RowMajor), table.dense(Layout::ColumnMajor), table.sparse());
        let costs: Costs<'_, T> = [(&by_rows).into(), (&by_cols).into(), (&sparse).into()][usize::from(*form)];
        let total = supply.iter().fold(T::zero(), |sum, &mass| sum + mass);
        let balance =
            [Balance::Exact, Balance::ShipAllSupply, Balance::MeetAllDemand, Balance::Total(total / T::of(2))]
                [*balance];
        let problem = Problem::new(costs, supply, demand).balance(balance);
        let expected = proved(&Solver::new(), &problem, table);
        for &algorithm in Algorithm::ALL {
            let Some((found, size)) = proved(&Solver::new().algorithm(algorithm).threads(2), &problem, table) else {
                assert!(expected.is_none() || table.spread == Spread::Extreme, "{algorithm}");
                continue;
            };
            assert_eq!(found.stats.algorithm == algorithm.name(), algorithm != Algorithm::Auto);
            if let Some((expected, other_size)) = &expected {
                assert!(
                    agree::<T>(found.objective, expected.objective, (size + other_size) * total.real()),
                    "{algorithm}"
                );
            }
            let mut left = [supply, demand].map(|masses| masses.iter().map(|mass| mass.total()).collect::<Vec<_>>());
            for entry in &found.plan {
                left[0][entry.row] -= entry.mass.total();
                left[1][entry.col] -= entry.mass.total();
            }
            for (side, own) in [Balance::ShipAllSupply, Balance::MeetAllDemand].into_iter().enumerate() {
                for (left, mass) in left[side].iter().zip([supply, demand][side]) {
                    let error =
                        if balance == own || balance == Balance::Exact { left.real().abs() } else { -left.real() };
                    assert!(error <= 1e-9 * mass.real(), "{algorithm} leaves {left} of {mass:?}");
                }
            }
        }
    });
    probe.assert_saw(&["coarse start", "pruning", "watched arcs", "renumbering", "threaded bids", "threaded scans"]);
    assert_eq!(probe.saw("remainders"), !T::INTEGER);
}

#[test]
fn integer_masses_move_exactly() {
    moves_every_mass::<i64>();
}

#[test]
fn real_masses_move_up_to_their_own_rounding() {
    moves_every_mass::<f64>();
}

#[test]
fn multiassignments_are_proved_and_no_other_one_is() {
    let limits = collection::vec((0..2usize, 0..5usize), 8);
    for_all(300, (tables::<f64>(8), limits, any::<bool>()), |(table, limits, maximize)| {
        let (least, most): (Vec<_>, Vec<_>) =
            limits[..table.rows].iter().map(|&(least, more)| (least, least + more)).unzip();
        let costs = table.sparse();
        let problem = multi::Problem::new(&costs).maximize(*maximize).at_least(&least).at_most(&most);
        match multi::solve(&problem) {
            Err(Error::Infeasible(bottleneck)) => problem.verify_bottleneck(&bottleneck).unwrap(),
            solved => {
                let mut solution = solved.unwrap();
                solution.verify(&problem).unwrap();
                assert!(problem.verify_bottleneck(&Bottleneck::default()).is_err());
                if table.spread == Spread::Plain && table.cols > 0 {
                    solution.proof.col_prices[0] += 0.01;
                    assert!(solution.verify(&problem).is_err());
                }
            }
        }
    });
}
