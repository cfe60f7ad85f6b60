//! The methods for special structures and for warm starts, against ε-relaxation, Newton's method and simple oracles.

mod common;

use std::ops::RangeInclusive;

use bidflow_convex::*;
use bidflow_testkit::{Probe, assert_work};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use self::common::{assert_near, mesh, proved, supplies};

const SQUARE: Quadratic = Quadratic { linear: 0.0, quadratic: 1.0 };

/// Checks the default against Newton's method. Returns the strategy that solved the network, unless it has no optimum.
#[track_caller]
fn solved_by<C: Cost>(network: &Network<C>) -> Option<String> {
    assert_near(proved(&Solver::new(), network), proved(&Solver::new().algorithm(Algorithm::Newton), network));
    Some(solving_strategy(&solve(network).ok()?))
}

fn solving_strategy(solution: &Solution) -> String {
    let is_solving = |attempt: &&Attempt| attempt.outcome == Outcome::Solved && attempt.parts == 0;
    solution.stats.route.iter().find(is_solving).unwrap().strategy.to_string()
}

fn drawn_bounds(rng: &mut ChaCha8Rng) -> RangeInclusive<f64> {
    let low = [f64::NEG_INFINITY, -9.0, -2.0, 0.0, 0.0, 1.0][rng.random_range(0..6)];
    low..=[1.0, 3.0, 9.0, 1e6, f64::INFINITY][rng.random_range(0..5)]
}

fn drawn_cost(rng: &mut ChaCha8Rng) -> AnyCost {
    // Tenths make ties that floats round.
    let linear = f64::from(rng.random_range(-20..40)) / 10.0;
    match rng.random_range(0..5) {
        0 => Box::new(Linear(0.0)),
        1 => Box::new(Linear(linear)),
        2 => Box::new(PiecewiseLinear::new(&[-1.0, 2.0], &[linear - 1.0, linear, linear + 0.3]).unwrap()),
        _ => Box::new(Quadratic { linear, quadratic: 10f64.powf(rng.random_range(-2.0..2.0)) }),
    }
}

#[test]
fn forests_with_a_hub_have_a_closed_form() {
    let (mut rng, probe, mut strategies) = (ChaCha8Rng::seed_from_u64(1), Probe::default(), Vec::new());
    for round in 0..3000 {
        let hub = rng.random_range(3..[6, 12, 40][round % 3]);
        let mut network = Network::<AnyCost>::with_supplies(&supplies(&mut rng, hub + 1)).unwrap();
        for node in 0..hub {
            let parent = (node > 0).then(|| node - rng.random_range(1..=node.min(1 + round % 4)));
            let to_parent = parent.into_iter().cycle().take([0, 1, 1, 1, 2][rng.random_range(0..5)]);
            for other in to_parent.chain([hub; 2]) {
                let (tail, head) = if rng.random() { (node, other) } else { (other, node) };
                let (bounds, cost) = (drawn_bounds(&mut rng), drawn_cost(&mut rng));
                // A cycle of straight unlimited arcs would make most networks unbounded.
                let most = if cost.straight_between().is_some() && other == hub { 20.0 } else { f64::INFINITY };
                network.add_arc(tail, head, bounds.start().max(-most)..=bounds.end().min(most), cost).unwrap();
            }
        }
        // Idle arcs mark the hub, however many a fork has.
        (0..10).for_each(|_| _ = network.add_arc(hub, rng.random_range(0..hub), 0.0..=0.0, Box::new(SQUARE)).unwrap());
        strategies.extend(probe.run(|| solved_by(&network)));
    }
    // Bounds of a million beside flows of 1 round too much for a few.
    let missed = strategies.iter().filter(|strategy| *strategy == "newton").count();
    assert!(strategies.len() > 1000 && missed < strategies.len() / 200, "{missed} of {}", strategies.len());
    probe.assert_saw(&["responses in series"]);
}

/// The dual of fitting `values`, where each pair of neighbours is joined by an arc with these bounds.
fn fitting(
    values: &[f64],
    neighbours: impl Iterator<Item = (usize, usize)>,
    bounds: RangeInclusive<f64>,
) -> Network<Quadratic> {
    let hub = values.len();
    let mut network = Network::with_supplies(&vec![0.0; hub + 1]).unwrap();
    for (node, &linear) in values.iter().enumerate() {
        network.add_arc(node, hub, .., Quadratic { linear, quadratic: 1.0 }).unwrap();
    }
    neighbours.for_each(|(tail, head)| _ = network.add_arc(tail, head, bounds.clone(), Quadratic::default()).unwrap());
    network
}

#[test]
fn prices_on_a_chain_are_the_isotonic_regression() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..200 {
        let (offset, size) = ([0.0, 1e6][round % 2], [1.0, 1e-9, 1e9][round % 3]);
        let values: Vec<f64> = (0..rng.random_range(4..30))
            .map(|place| size * (offset + f64::from(rng.random_range(0..9) + place / 3)))
            .collect();
        let network = fitting(&values, (1..values.len()).map(|node| (node - 1, node)), 0.0..=f64::INFINITY);
        let solution = solve(&network).unwrap();
        assert_eq!((solution.verify(&network), &*solving_strategy(&solution)), (Ok(()), "trees"));
        let mean = |first: usize, last: usize| values[first..=last].iter().sum::<f64>() / (last + 1 - first) as f64;
        for node in 0..values.len() {
            let least_mean =
                |first: usize| (node..values.len()).map(|last| mean(first, last)).fold(f64::INFINITY, f64::min);
            let expected = (0..=node).map(least_mean).fold(f64::NEG_INFINITY, f64::max);
            assert!((solution.prices[node] - expected).abs() <= 1e-13 * size * (offset + 20.0), "round {round}");
        }
    }
}

fn picture(rng: &mut ChaCha8Rng, side: usize, bounds: RangeInclusive<f64>) -> Network<Quadratic> {
    let shades: Vec<f64> =
        (0..side * side).map(|cell| f64::from(rng.random_range(0..20)) / 10.0 + (cell / side / 3) as f64).collect();
    let right = (0..side * side).filter(|cell| cell % side > 0).map(|cell| (cell - 1, cell));
    fitting(&shades, right.chain((side..side * side).map(|cell| (cell - side, cell))), bounds)
}

#[test]
fn pictures_are_denoised_by_level_cuts() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..120 {
        let weight = 10f64.powf(rng.random_range(-2.0..2.0));
        let bounds = [-weight..=weight, 0.0..=f64::INFINITY, weight / 9.0..=weight][round % 3].clone();
        let mut network = picture(&mut rng, 3 + round / 8, bounds);
        assert_eq!(solved_by(&network).unwrap(), "level-cuts");

        // A bound that holds at the hub, or one arc with a cost, is beyond them.
        let hub = network.graph().node_count() - 1;
        let (head, cost) = if round % 2 == 0 { (hub, Quadratic { linear: 99.0, ..SQUARE }) } else { (4, SQUARE) };
        network.add_arc(0, head, 0.0..=1.0, cost).unwrap();
        assert!(solved_by(&network).is_some());
    }
}

#[test]
fn chains_and_pictures_take_a_few_passes() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let values: Vec<f64> = (0..20_000).map(|place| f64::from(place) / 1e4 + rng.random::<f64>()).collect();
    for bounds in [0.0..=f64::INFINITY, -3.0..=3.0] {
        let chain = fitting(&values, (1..values.len()).map(|node| (node - 1, node)), bounds);
        assert_work(&solve(&chain).unwrap().stats, values.len(), Some("trees"), 200.0);
    }
    assert_work(&solve(&picture(&mut rng, 100, -0.5..=0.5)).unwrap().stats, 100 * 100, Some("level-cuts"), 3000.0);
}

fn mostly_straight(rng: &mut ChaCha8Rng, round: usize, curved: f64) -> Network<Quadratic> {
    mesh(rng, 8 + round % 12, round.is_multiple_of(2), |rng| Quadratic {
        linear: f64::from(rng.random_range(1..30)) / 10.0,
        quadratic: if rng.random_bool(curved) { 10f64.powf(rng.random_range(-2.0..1.0)) } else { 0.0 },
    })
}

#[test]
fn a_few_curved_arcs_need_no_relaxation() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let strategies: Vec<_> =
        (0..100).map(|round| solved_by(&mostly_straight(&mut rng, round, 0.012)).unwrap()).collect();
    assert!(strategies.iter().all(|strategy| strategy == "newton" || strategy == "linear"), "{strategies:?}");
}

#[test]
fn relaxation_ends_with_every_arc_on_its_curve() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(5), Probe::default());
    for round in 0..24 {
        let network = mostly_straight(&mut rng, round, 0.5);
        let solution = probe.run(|| Solver::new().algorithm(Algorithm::Overshoot).solve(&network).unwrap());
        solution.verify(&network).unwrap();
        for (arc, cost) in network.costs().iter().enumerate().filter(|(_, cost)| cost.quadratic > 0.0) {
            let ((tail, head), most) = (network.graph().ends(arc), network.bounds().arc(arc).upper.unwrap());
            let driven = cost.least_flow(solution.prices[tail] - solution.prices[head], 0.0, most);
            assert!((driven - solution.flows[arc]).abs() < 1e-9, "round {round}");
        }
        assert_near(solution.objective, proved(&Solver::new(), &network));
    }
    probe.assert_saw(&["active set"]);
}

#[test]
fn warm_starts_save_most_of_the_work() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(6), Probe::default());
    let (mut cold_work, mut warm_work) = (0, 0);
    for round in 0..48 {
        let before = mostly_straight(&mut rng, round, [1.0, 0.5, 0.2][round % 3]);
        let earlier = Solver::new().warm_start(&solve(&before).unwrap());
        let changed = |share: f64, rng: &mut ChaCha8Rng| {
            let mut linear = before.bounds().clone();
            for (arc, cost) in before.costs().iter().enumerate() {
                linear
                    .set_cost(arc, cost.linear * if rng.random_bool(share) { rng.random_range(0.5..2.0) } else { 1.0 })
                    .unwrap();
            }
            Network::from_linear(&linear, &before.costs().iter().map(|cost| cost.quadratic).collect::<Vec<_>>())
                .unwrap()
        };
        for (share, after) in [0.01, 1.0].map(|share| (share, changed(share, &mut rng))) {
            let cold = probe.run(|| solve(&after).unwrap());
            for warm in [earlier.clone(), earlier.clone().algorithm(Algorithm::Newton)] {
                assert_near(probe.run(|| proved(&warm, &after)), cold.objective);
            }
            if share < 1.0 {
                cold_work += cold.stats.work;
                warm_work += earlier.solve(&after).unwrap().stats.work;
            }
        }
    }
    assert!(3 * warm_work < cold_work, "{warm_work} {cold_work}");
    probe.assert_saw(&["warm barrier", "cycle cancelled", "trees joined"]);
    if cfg!(feature = "cholesky") {
        probe.assert_saw(&["finish on the whole factor"]);
    }
}

#[test]
fn a_flood_does_not_hide_that_a_trickle_has_no_route() {
    let mut network = Network::with_supplies(&[1e-3, -1e-3, 0.0, 0.0]).unwrap();
    for _ in 0..2 {
        network.add_arc(2, 3, -1e15..=1e15, SQUARE).unwrap();
        network.add_arc(2, 3, -1e15..=1e15, Quadratic { linear: 1e13, ..SQUARE }).unwrap();
    }
    assert_eq!(proved(&Solver::new(), &network), f64::INFINITY);
}
