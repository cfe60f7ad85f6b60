//! The auctions as printed, and the multiassignment auctions, against `Auto`, enumeration and the certificate checks.

use std::time::Duration;

use bidflow_assign::*;
use bidflow_testkit::{Probe, labelled};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const LIMIT: Duration = Duration::from_secs(20);
const AUCTIONS: [Algorithm; 7] = [
    Algorithm::Forward,
    Algorithm::Reverse,
    Algorithm::ForwardReverse,
    Algorithm::Jacobi,
    Algorithm::WithinBid,
    Algorithm::Hybrid,
    Algorithm::Asynchronous,
];

fn drawn<T: Number>(rng: &mut ChaCha8Rng, most_lines: usize, greatest: i64, number: fn(i64) -> T) -> SparseMatrix<T> {
    let (rows, density) = (rng.random_range(1..=most_lines), [0.3, 0.6, 1.0][rng.random_range(0..3)]);
    let cols = if rng.random_bool(0.4) { rows } else { rng.random_range(1..=most_lines) };
    let mut entries = Vec::new();
    for pair in 0..rows * cols {
        if rng.random_bool(density) {
            entries.push((pair / cols, pair % cols, number(rng.random_range(-greatest / 4..=greatest))));
        }
    }
    SparseMatrix::new(rows, cols, entries).unwrap()
}

fn compare<T: Number>(rng: &mut ChaCha8Rng, greatest: i64, number: fn(i64) -> T) {
    let costs = drawn(rng, 14, greatest, number);
    let whole = Problem::new(&costs).maximize(rng.random());
    for problem in [whole, whole.partial(), whole.cost_limit(number(greatest / 3))] {
        let expected = solve(problem);
        let tests = [Infeasibility::Search, Infeasibility::PriceBound, Infeasibility::Artificial];
        for (algorithm, test) in AUCTIONS.into_iter().flat_map(|algorithm| tests.map(|test| (algorithm, test))) {
            let solver =
                Solver::new().algorithm(algorithm).plain(true).infeasibility(test).threads(2).time_limit(LIMIT);
            labelled(&(&solver, problem), || match (solver.solve(problem), &expected) {
                (Ok(found), Ok(_)) => {
                    found.verify(problem).unwrap();
                    assert_eq!((found.status, found.stats.finish.is_none()), (Status::Optimal, T::INTEGER));
                    solver.clone().epsilon(greatest as f64 / 8.0).solve(problem).unwrap().verify(problem).unwrap();
                    solver.clone().warm_start(&found).solve(problem).unwrap().verify(problem).unwrap();
                }
                (Err(Error::Infeasible(shortage)), Err(Error::Infeasible(_))) => shortage.verify(problem).unwrap(),
                (found, _) => panic!("{found:?} against {expected:?}"),
            });
        }
    }
}

#[test]
fn assignment_auctions_reach_the_optimum_alone() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(1), Probe::default());
    for round in 0..90 {
        probe.run(|| compare(&mut rng, [3, 1000, i64::MAX / 2][round % 3], |cost| cost));
    }
    (0..20).for_each(|_| compare(&mut rng, 1000, |cost| cost as f64 / 7.0));
    probe.assert_saw(&["price bound", "artificial pairs in use", "asynchronous plans"]);
}

#[test]
fn each_variation_reaches_the_optimum() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(6), Probe::default());
    let options = [("third-best", "yes"), ("ceiling", "yes"), ("modified-reverse", "last-phase")];
    for round in 0..150 {
        let costs = drawn(&mut rng, 12, [3, 1000][round % 2], |cost| cost);
        let start =
            [costs.rows(), costs.cols()].map(|count| (0..count).map(|_| rng.random_range(-900.0..900.0)).collect());
        let [rows, cols]: [Vec<f64>; 2] = start;
        for problem in [Problem::new(&costs), Problem::new(&costs).cost_limit(300)] {
            let expected = solve(problem).map(|solution| solution.pairs().count() as i128 * -300 + solution.objective);
            for (algorithm, chosen) in
                AUCTIONS.into_iter().chain([Algorithm::Naive]).zip((round..).map(|bits| bits % 16))
            {
                let mut solver = Solver::new().algorithm(algorithm).plain(true).time_limit(LIMIT);
                for (bit, (name, value)) in options.into_iter().enumerate() {
                    solver = if chosen >> bit & 1 == 1 { solver.option(name, value).unwrap() } else { solver };
                }
                let solver = if chosen < 8 { solver } else { solver.start_prices(rows.clone(), cols.clone()) };
                let found = probe.run(|| solver.solve(problem));
                found.iter().for_each(|solution| solution.verify(problem).unwrap());
                let total = found.map(|solution| solution.pairs().count() as i128 * -300 + solution.objective);
                assert_eq!(total.ok(), expected.clone().ok(), "{solver:?}");
            }
        }
    }
    probe.assert_saw(&["third-best value", "ε raised towards its ceiling", "phase without the reverse auction"]);
}

#[test]
fn the_third_best_value_spares_scans_and_a_ceiling_spares_phases() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let costs = Matrix::new(60, 60, (0..3600).map(|_| rng.random_range(0..100_000)).collect::<Vec<i64>>()).unwrap();
    let stats = |solver: Solver| solver.algorithm(Algorithm::Forward).plain(true).solve(&costs).unwrap().stats;
    let (basic, remembering) = (stats(Solver::new()), stats(Solver::new().third_best(true)));
    assert!(remembering.scans < basic.scans - basic.bids / 4, "{remembering:?} against {basic:?}");
    let easy = Matrix::<i64>::from_rows(&[[1, 900], [900, 2]]).unwrap();
    let phases = |solver: Solver| solver.algorithm(Algorithm::Forward).plain(true).solve(&easy).unwrap().stats.phases;
    assert_eq!([phases(Solver::new().ceiling(true)), phases(Solver::new())], [1, 6]);
}

#[test]
fn options_that_a_method_does_not_read_are_warned_of() {
    let costs = Matrix::<i64>::from_rows(&[[4, 1], [2, 0]]).unwrap();
    let warnings = |solver: Solver| solver.solve(&costs).unwrap().stats.warnings;
    let forward = || Solver::new().algorithm(Algorithm::Forward);
    assert_eq!(
        warnings(Solver::new().algorithm(Algorithm::AugmentingPaths).epsilon(1.0)),
        ["the option epsilon has no effect on augmenting-paths"]
    );
    assert_eq!(
        warnings(forward().epsilon(1.0).scaling(Scaling::Fixed(4.0))),
        ["the option epsilon has no effect, since scaling replaces it"]
    );
    assert_eq!(warnings(forward().third_best(true)), ["the option third-best has no effect outside plain mode"]);
    assert!(warnings(forward().plain(true).epsilon(50.0))[0].starts_with("ε was 4"));
    assert!(warnings(forward().plain(true).epsilon(0.01).third_best(true)).is_empty());
    assert!(matches!(forward().trace(|_| {}).solve(&costs), Err(Error::Input(_))));
}

#[test]
fn a_constant_epsilon_leaves_a_gap_of_at_most_that_much_a_pair() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let costs = Matrix::new(40, 40, (0..1600).map(|_| rng.random_range(0..1000)).collect::<Vec<i64>>()).unwrap();
    let rough = Solver::new().algorithm(Algorithm::Forward).epsilon(50.0);
    let found = rough.clone().plain(true).solve(&costs).unwrap();
    assert!(found.status == Status::WithinGap && found.stats.phases == 1 && found.gap <= 40 * 51);
    assert_eq!(rough.solve(&costs).unwrap().objective, solve(&costs).unwrap().objective);
}

#[test]
fn transport_auctions_reach_the_optimum_alone() {
    use transport::Algorithm::*;
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..100 {
        let costs = drawn(&mut rng, 10, 100, |cost| cost);
        let [supply, demand] = [(costs.rows(), 9), (costs.cols(), 40)]
            .map(|(count, most)| (0..count).map(|_| rng.random_range(0..most)).collect::<Vec<i64>>());
        let problem = transport::Problem::new(&costs, &supply, &demand).balance(transport::Balance::ShipAllSupply);
        let Ok(expected) = transport::solve(&problem) else { continue };
        for algorithm in [Auction, SimilarObjects, SimilarPersons, Jacobi, Asynchronous] {
            let solver = transport::Solver::new().algorithm(algorithm).plain(true).threads(2).time_limit(LIMIT);
            let found = solver.solve(&problem).unwrap();
            assert_eq!((found.objective, &found.stats.finish), (expected.objective, &None), "{algorithm}");
            found.verify(&problem).unwrap();
            solver.epsilon(9.0).solve(&problem).unwrap().verify(&problem).unwrap();
        }
    }
}

#[test]
fn the_multiassignment_auction_bids_for_its_answer() {
    let (mut rng, mut bids) = (ChaCha8Rng::seed_from_u64(4), 0);
    let solver = transport::Solver::new().algorithm(transport::Algorithm::ForwardReverse).time_limit(LIMIT);
    for round in 0..400 {
        let costs = drawn(&mut rng, 12, [3, 1000][round % 2], |cost| cost);
        let problem = multi::Problem::new(&costs).maximize(rng.random());
        let start = (0..costs.cols()).map(|_| rng.random_range(0.0..999.0) * (round % 3) as f64).collect();
        let solver = solver.clone().start_prices(Vec::new(), start);
        match (solver.solve_multi(&problem), multi::solve(&problem)) {
            (Ok(found), Ok(expected)) => {
                found.verify(&problem).unwrap();
                assert_eq!((found.objective, found.proof.stats.finish), (expected.objective, None));
                bids += found.proof.stats.bids;
            }
            (Err(transport::Error::Infeasible(proof)), Err(_)) => proof.verify(&problem).unwrap(),
            (found, expected) => panic!("{found:?} against {expected:?}"),
        }
    }
    assert!(bids > 1000);
}

#[test]
fn covers_agree_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..200 {
        let costs = drawn(&mut rng, 3, 20, |cost| cost);
        let pairs: Vec<_> = costs.entries().collect();
        let total = |subset: u32| {
            let chosen = || pairs.iter().enumerate().filter(|pair| subset >> pair.0 & 1 == 1).map(|pair| pair.1);
            let covers = (0..costs.rows()).all(|row| chosen().any(|pair| pair.0 == row))
                && (0..costs.cols()).all(|col| chosen().any(|pair| pair.1 == col));
            covers.then(|| chosen().map(|pair| i128::from(pair.2)).sum::<i128>())
        };
        let expected = (0..1 << pairs.len()).filter_map(total).min();
        for solver in [Solver::new(), Solver::new().algorithm(Algorithm::ForwardReverse).plain(true)] {
            let found = solver.solve_cover(&costs).ok();
            assert_eq!(found.as_ref().map(|cover| cover.objective), expected);
            if let Some(mut cover) = found {
                cover.verify(&costs).unwrap();
                cover.prices[0][0] = -1;
                assert!(cover.verify(&costs).is_err());
            }
        }
    }
}
