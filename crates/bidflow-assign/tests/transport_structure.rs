//! Each kind of structure that has a method of its own, against the auction and the proof's check.

use bidflow_assign::transport::*;
use bidflow_assign::{Costs, Layout, Matrix, Metric, Number, Points};
use bidflow_graph::Total;
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Whole masses with equal totals, of which a share is zero.
fn masses(rng: &mut ChaCha8Rng, shape: [usize; 2], empty: f64) -> [Vec<i64>; 2] {
    let most = [1, 3, 1000][rng.random_range(0..3)];
    let mut masses = shape.map(|count| {
        (0..count).map(|_| if rng.random_bool(empty) { 0 } else { rng.random_range(1..=most) }).collect::<Vec<i64>>()
    });
    let [supply, demand] = masses.each_ref().map(|masses| masses.iter().sum::<i64>());
    masses[0].iter_mut().for_each(|mass| *mass *= demand);
    masses[1].iter_mut().for_each(|mass| *mass *= supply);
    masses
}

fn real(masses: &[Vec<i64>; 2]) -> [Vec<f64>; 2] {
    masses.each_ref().map(|masses| masses.iter().map(|&mass| mass as f64 / 7.0).collect())
}

/// Returns the name of the method that `auto` ran.
fn agrees_with_the_auction<T: Number>(problem: &Problem<'_, T>) -> String {
    let [found, expected] = [Algorithm::Auto, Algorithm::Auction].map(|algorithm| {
        match Solver::new().algorithm(algorithm).solve(problem) {
            Ok(solution) => solution.verify(problem).map(|()| Some(solution)).unwrap(),
            Err(Error::Infeasible(bottleneck)) => bottleneck.verify(problem).map(|()| None).unwrap(),
            Err(error) => panic!("{error}"),
        }
    });
    assert_eq!(found.is_some(), expected.is_some());
    let Some((found, expected)) = found.zip(expected) else { return "none".into() };
    assert!((found.objective - expected.objective).real().abs() <= 1e-11 * expected.objective.real().abs() + 1e-9);
    assert!(!T::INTEGER || found.objective == expected.objective);
    assert!(found.plan.len() < found.row_prices.len() + found.col_prices.len());
    found.stats.algorithm.into()
}

fn for_seeds(marks: &[&str], check: impl Fn(&mut ChaCha8Rng)) {
    let probe = Probe::default();
    for seed in 0..40 {
        probe.lowered(seed % 2 == 1).run(|| check(&mut ChaCha8Rng::seed_from_u64(seed)));
    }
    probe.assert_saw(marks);
}

fn matrix<T: Number>([rows, cols]: [usize; 2], mut cost: impl FnMut(usize, usize) -> T) -> Matrix<'static, T> {
    Matrix::new(rows, cols, (0..rows * cols).map(|at| cost(at / cols, at % cols)).collect::<Vec<_>>()).unwrap()
}

#[test]
fn many_sources_and_few_sinks() {
    for_seeds(&["few-sinks"], |rng| {
        let mut shape = [rng.random_range(600..900), rng.random_range(5..20)];
        shape.swap(0, rng.random_range(0..2));
        let (range, forbidden) =
            ([2, 10, 1 << 20, 1 << 60][rng.random_range(0..4)], [0.0, 0.1][rng.random_range(0..2)]);
        let costs =
            matrix(shape, |_, _| if rng.random_bool(forbidden) { -1 } else { rng.random_range(0..range) }).forbid(-1);
        let mut masses = masses(rng, shape, 0.05);
        let balance = [Balance::Exact, Balance::ShipAllSupply][rng.random_range(0..2)];
        masses[1][0] += if balance == Balance::Exact { 0 } else { 500 };
        let name = agrees_with_the_auction(
            &Problem::new(&costs, &masses[0], &masses[1]).balance(balance).maximize(rng.random()),
        );
        assert!(name == "few-sinks" || name == "none" || (name == "primal-dual" && range <= 10), "{name}");
        let tenths = matrix(shape, |row, col| costs.get(row, col).map_or(1e30, |cost| (cost % 1000) as f64 / 10.0));
        let [supply, demand] = real(&masses);
        agrees_with_the_auction(
            &Problem::new(&tenths, &supply, &demand).balance(Balance::Total(supply.iter().sum::<f64>() / 2.0)),
        );
    });
}

#[test]
fn masses_on_a_line() {
    for_seeds(&["staircase"], |rng| {
        let shape = [rng.random_range(80..120), rng.random_range(80..120)];
        let [a, b] = shape.map(|count| {
            Points::new(1, (0..count).map(|_| f64::from(rng.random_range(0..300)) / 3.0).collect::<Vec<_>>()).unwrap()
        });
        let ([supply, demand], metric) =
            (real(&masses(rng, shape, 0.2)), [Metric::Euclidean, Metric::SquaredEuclidean][rng.random_range(0..2)]);
        let [exact, noisy] = [0.0, 0.01].map(|noise| {
            matrix(shape, |row, col| metric.between(a.point(row), b.point(col)) + noise * rng.random::<f64>())
        });
        for costs in [Costs::between(&a, &b, metric).unwrap(), (&exact).into()] {
            assert_eq!(
                agrees_with_the_auction(&Problem::new(costs, &supply, &demand).maximize(rng.random())),
                "monge-sweep"
            );
        }
        agrees_with_the_auction(&Problem::new(&noisy, &supply, &demand));
    });
}

#[test]
fn pictures_as_points_and_as_matrices() {
    for_seeds(&["squared picture", "L1 picture", "cycles cancelled"], |rng| {
        let (height, width, step) =
            (rng.random_range(8..20), rng.random_range(8..20), [1.0, 0.1][rng.random_range(0..2)]);
        let cells = height * width;
        let coordinates =
            (0..cells).flat_map(|cell| [cell / width, cell % width].map(|place| place as f64 * step - 0.5));
        let pixels = Points::new(2, coordinates.collect::<Vec<_>>()).unwrap();
        let empty = [0.0, 0.2][rng.random_range(0..2)];
        let mut whole = masses(rng, [cells; 2], empty);
        // Equal masses would be an assignment.
        whole.iter_mut().for_each(|masses| masses[0] += 1);
        let ([supply, demand], metric) =
            (real(&whole), [Metric::Manhattan, Metric::SquaredEuclidean][rng.random_range(0..2)]);
        let distance = |row: usize, col: usize| metric.between(pixels.point(row), pixels.point(col));
        for costs in [Costs::between(&pixels, &pixels, metric).unwrap(), (&matrix([cells; 2], distance)).into()] {
            assert_eq!(agrees_with_the_auction(&Problem::new(costs, &supply, &demand)), "primal-dual");
            agrees_with_the_auction(&Problem::new(costs, &supply, &supply));
        }
        // One entry that differs makes it no picture.
        let rounded = |row, col| (100.0 * distance(row, col)).round() as i64;
        for change in [0, 1] {
            let costs = matrix([cells; 2], |row, col| {
                rounded(row, col) - change * i64::from((row, col) == (cells - 1, cells - 2))
            });
            let (problem, probe) = (Problem::new(&costs, &whole[0], &whole[1]), Probe::default());
            let name = probe.run(|| agrees_with_the_auction(&problem));
            assert_eq!(name == "primal-dual" && !probe.saw("small costs"), change == 0);
        }
    });
}

#[test]
fn a_few_bins_of_many_and_equal_masses() {
    for_seeds(&["empty bins", "handed to assignment"], |rng| {
        let entries = matrix([70, 70], |_, _| rng.random_range(-50..100i64)).entries().to_vec();
        let costs =
            Matrix::with_layout(70, 70, [Layout::RowMajor, Layout::ColumnMajor][rng.random_range(0..2)], entries)
                .unwrap()
                .forbid(7);
        let (whole, maximize) = (masses(rng, [70; 2], 0.85), rng.random());
        let balance = [Balance::Exact, Balance::MeetAllDemand, Balance::Total(whole[0].iter().sum::<i64>() / 2)]
            [rng.random_range(0..3)];
        agrees_with_the_auction(&Problem::new(&costs, &whole[0], &whole[1]).maximize(maximize).balance(balance));
        let (tenths, [supply, demand]) =
            (matrix([70; 2], |row, col| costs.get(row, col).map_or(0.0, |cost| cost as f64 / 10.0)), real(&whole));
        agrees_with_the_auction(&Problem::new(&tenths, &supply, &demand).maximize(maximize));
        agrees_with_the_auction(&Problem::new(&costs, &[3; 70], &[3; 70]).maximize(maximize));
    });
}

#[test]
fn small_whole_costs_and_sums_with_noise() {
    for_seeds(&["small costs", "bytes filled again", "rounded start"], |rng| {
        let shape = [rng.random_range(50..140), rng.random_range(50..140)];
        let (range, forbidden) = ([2, 9, 100][rng.random_range(0..3)], [0.0, 0.0, 0.4][rng.random_range(0..3)]);
        let (spread, maximize) = ([1, 1, 1 << 20][rng.random_range(0..3)], rng.random());
        let mut own = shape.map(|count| (0..count).map(|_| rng.random_range(0..spread)).collect::<Vec<i64>>());
        own[1][0] += if maximize { -400 } else { 400 };
        let cost = |row: usize, col: usize| {
            if rng.random_bool(forbidden) { i64::MAX } else { own[0][row] + own[1][col] + rng.random_range(0..range) }
        };
        let (costs, whole) = (matrix(shape, cost).forbid(i64::MAX), masses(rng, shape, 0.05));
        let balance = [Balance::Exact, Balance::MeetAllDemand, Balance::Total(whole[0].iter().sum::<i64>() / 2)]
            [rng.random_range(0..3)];
        agrees_with_the_auction(&Problem::new(&costs, &whole[0], &whole[1]).maximize(maximize).balance(balance));
        let [supply, demand] = real(&whole);
        for unit in [1.0, 0.1] {
            let costs = matrix(shape, |row, col| costs.get(row, col).map_or(0.0, |cost| cost as f64 * unit));
            agrees_with_the_auction(&Problem::new(&costs, &supply, &demand).maximize(maximize));
        }
    });
}

#[test]
fn only_costs_with_a_geometry_are_made_coarser() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let [supply, demand] = real(&masses(&mut rng, [300, 310], 0.01));
    let places: Vec<[f64; 2]> = (0..610).map(|_| rng.random()).collect();
    let plane = matrix([300, 310], |row, col| Metric::Euclidean.between(&places[row], &places[300 + col]));
    let random = matrix([300, 310], |_, col| rng.random::<f64>() + places[col][0]);
    for (costs, is_geometric) in [(plane, true), (random, false)] {
        let probe = Probe::default();
        probe.run(|| agrees_with_the_auction(&Problem::new(&costs, &supply, &demand)));
        assert_eq!([probe.saw("coarse start"), !probe.saw("rounded start")], [is_geometric; 2]);
    }
}

#[test]
fn huge_costs_of_empty_bins_do_not_blur_a_light_line() {
    let costs = Matrix::<f64>::from_rows(&[
        [1e-148, 2e-298, 4e299, 45.9],
        [7e299, 8e-298, 24.3, 5e-298],
        [1.0, 94.9, 9e299, 19.1],
    ])
    .unwrap();
    let problem = Problem::new(&costs, &[1e30, 29.2, 0.0], &[29.2, 1e30, 0.0, 0.0]);
    let solution = solve(&problem).unwrap();
    solution.verify(&problem).unwrap();
    assert!((solution.objective / 2.92e-147 - 1.0).abs() < 1e-9);

    let costs = Matrix::<f64>::from_rows(&[[7.1, 88.6], [91.8, 4e299]]).unwrap();
    let problem = Problem::new(&costs, &[0.1, 1e30], &[1e30, 0.1]).balance(Balance::ShipAllSupply);
    solve(&problem).unwrap().verify(&problem).unwrap();
}

#[test]
fn a_capacity_that_takes_everything_and_has_room_left_is_free() {
    let costs = Matrix::<i64>::from_rows(&[[5, 2, 4]]).unwrap();
    let solution = solve(&Problem::new(&costs, &[1], &[2, 3, 1]).balance(Balance::ShipAllSupply)).unwrap();
    assert_eq!((solution.row_prices, solution.col_prices), (vec![2], vec![0; 3]));
}

#[test]
fn the_tails_of_narrow_gaussians_are_met_without_a_search_for_each() {
    let pixels = Points::grid(24, 24).unwrap();
    let [supply, demand] = [1.0, 1.3].map(|width| {
        let bell: Vec<f64> = (0..24 * 24)
            .map(|cell| (-Metric::SquaredEuclidean.between(pixels.point(cell), &[12.0; 2]) / width).exp())
            .collect();
        bell.iter().map(|mass| mass / bell.iter().sum::<f64>()).collect::<Vec<_>>()
    });
    let (problem, probe) = (
        Problem::new(Costs::between(&pixels, &pixels, Metric::SquaredEuclidean).unwrap(), &supply, &demand),
        Probe::default(),
    );
    let solution = probe.run(|| solve(&problem)).unwrap();
    solution.verify(&problem).unwrap();
    let mut left = [supply.clone(), demand.clone()];
    for entry in &solution.plan {
        left[0][entry.row] -= entry.mass;
        left[1][entry.col] -= entry.mass;
    }
    assert!(left.concat().iter().zip(supply.iter().chain(&demand)).all(|(left, mass)| left.abs() <= 1e-9 * mass));
    probe.assert_saw(&["negligible masses"]);
}

#[test]
fn great_circles() {
    // A quarter of the equator, and the way over the pole.
    let quarter = 6371.0 * std::f64::consts::FRAC_PI_2;
    assert!((Metric::Haversine.between(&[0.0, 170.0], &[0.0, -100.0]) - quarter).abs() < 1e-9);
    assert!((Metric::Haversine.between(&[45.0, 0.0], &[45.0, 180.0]) - quarter).abs() < 1e-9);
    let swapped = Points::new(2, vec![139.7, 35.7]).unwrap();
    assert!(Costs::between(&swapped, &swapped, Metric::Haversine).is_err());
    for_seeds(&["k-d tree"], |rng| {
        let shape = [rng.random_range(5..90), rng.random_range(5..90)];
        let [a, b] = shape.map(|count| {
            Points::new(
                2,
                (0..count)
                    .flat_map(|_| [rng.random_range(-90.0..90.0), rng.random_range(-180.0..180.0)])
                    .collect::<Vec<_>>(),
            )
            .unwrap()
        });
        let (points, [supply, demand], maximize) =
            (Costs::between(&a, &b, Metric::Haversine).unwrap(), real(&masses(rng, shape, 0.0)), rng.random());
        let table = matrix(shape, |row, col| Metric::Haversine.between(a.point(row), b.point(col)));
        // Each form's answers must hold for the other.
        solve(&Problem::new(points, &supply, &demand).maximize(maximize))
            .unwrap()
            .verify(&Problem::new(&table, &supply, &demand).maximize(maximize))
            .unwrap();
        bidflow_assign::solve(points).unwrap().verify(&table).unwrap();
        bidflow_assign::solve(&table).unwrap().verify(points).unwrap();
    });
}

#[test]
fn tails_along_a_line_keep_tight_routes() {
    let bell = |centres: &[f64], width: f64| {
        let height =
            |place: u32| centres.iter().map(|centre| (-((f64::from(place) - centre) / width).powi(2)).exp()).sum();
        let masses: Vec<f64> = (0..200).map(height).collect();
        masses.iter().map(|mass| mass / masses.iter().sum::<f64>()).collect::<Vec<_>>()
    };
    let places = Points::new(1, (0..200).map(f64::from).collect::<Vec<_>>()).unwrap();
    for (supply, demand) in
        [(bell(&[120.0], 3.0), bell(&[150.0], 5.0)), (bell(&[30.0, 170.0], 4.0), bell(&[90.0], 9.0))]
    {
        for metric in [Metric::Manhattan, Metric::SquaredEuclidean] {
            let cost = |row: usize, col: usize| metric.between(places.point(row), places.point(col));
            let matrix =
                Matrix::new(200, 200, (0..40_000).map(|at| cost(at / 200, at % 200)).collect::<Vec<_>>()).unwrap();
            for costs in [Costs::between(&places, &places, metric).unwrap(), (&matrix).into()] {
                let (problem, probe) = (Problem::new(costs, &supply, &demand), Probe::default());
                let solution = probe.run(|| solve(&problem)).unwrap();
                solution.verify(&problem).unwrap();
                probe.assert_saw(&["tiny masses"]);
                let mut left = [supply.clone(), demand.clone()];
                for entry in &solution.plan {
                    assert_eq!(
                        cost(entry.row, entry.col),
                        solution.row_prices[entry.row] + solution.col_prices[entry.col]
                    );
                    left[0][entry.row] -= entry.mass;
                    left[1][entry.col] -= entry.mass;
                }
                assert!(
                    left.concat()
                        .iter()
                        .zip(supply.iter().chain(&demand))
                        .all(|(left, mass)| left.abs() <= 1e-9 * mass)
                );
            }
        }
    }
}
