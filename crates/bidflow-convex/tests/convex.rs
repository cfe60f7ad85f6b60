//! One battery for every algorithm: linear flow and linear algebra as oracles, and the certificate check.

mod common;

use std::time::Duration;

use bidflow_convex::*;
use bidflow_mincost::FlowArc;
use bidflow_testkit::{Probe, Sign, Spread, Strategy, arcs, for_all, numbers, sample};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use self::common::{assert_near, mesh, proved, supplies};

fn solvers() -> Vec<Solver> {
    let named = Algorithm::ALL.iter().map(|&algorithm| Solver::new().algorithm(algorithm));
    let sweep =
        Solver::new().algorithm(Algorithm::ERelaxation).order(Order::Sweep).beta(0.3).scaling(Scaling::Fixed(3.0));
    named.chain([sweep]).map(|solver| solver.time_limit(Duration::from_secs(10))).collect()
}

#[test]
fn piecewise_linear_costs_agree_with_the_expanded_graph() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let nodes = rng.random_range(1..9);
        let supplies = supplies(&mut rng, nodes);
        let (mut network, mut expanded) =
            (Network::with_supplies(&supplies).unwrap(), bidflow_mincost::Network::with_supplies(&supplies).unwrap());
        for _ in 0..rng.random_range(0..6 * nodes) {
            let (tail, head) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
            let rising = |rng: &mut ChaCha8Rng, first: f64| {
                [(); 3]
                    .map(|()| f64::from(rng.random_range(0..4)))
                    .into_iter()
                    .scan(first, |sum, step| Some(*sum + step).inspect(|&next| *sum = next))
                    .collect::<Vec<_>>()
            };
            let (mut ends, slopes) = (rising(&mut rng, 0.0), rising(&mut rng, -4.5));
            ends[2] = if rng.random_bool(0.2) { f64::INFINITY } else { ends[2] };
            network.add_arc(tail, head, 0.0..=ends[2], PiecewiseLinear::new(&ends[..2], &slopes).unwrap()).unwrap();
            for (piece, start) in [0.0, ends[0], ends[1]].into_iter().enumerate() {
                expanded.add_arc(tail, head, FlowArc::cost(slopes[piece]).capacity(ends[piece] - start)).unwrap();
            }
        }
        let expected = match bidflow_mincost::solve(&expanded) {
            Err(bidflow_mincost::Error::Infeasible(_)) => f64::INFINITY,
            solved => solved.map_or(f64::NEG_INFINITY, |solution| solution.objective),
        };
        solvers().iter().for_each(|solver| assert_near(proved(solver, &network), expected));
    }
}

#[test]
fn quadratic_costs_agree_with_a_linear_solve() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..100 {
        let nodes = rng.random_range(2..12);
        let supplies = if round % 5 == 0 { vec![0.0; nodes] } else { supplies(&mut rng, nodes) };
        let mut network = Network::with_supplies(&supplies).unwrap();
        // Kirchhoff's current law in the prices, with the right-hand side last and node 0 grounded.
        let mut system: Vec<Vec<f64>> =
            supplies.iter().map(|&supply| [vec![0.0; nodes], vec![supply]].concat()).collect();
        for arc in 1..3 * nodes {
            let (tail, head) = if arc < nodes {
                (arc, rng.random_range(0..arc))
            } else {
                (rng.random_range(0..nodes), rng.random_range(0..nodes))
            };
            let cost =
                Quadratic { linear: rng.random_range(-9.0..9.0), quadratic: 10f64.powf(rng.random_range(-3.0..2.0)) };
            network.add_arc(tail, head, .., cost).unwrap();
            for (node, sign) in [(tail, 1.0), (head, -1.0)] {
                [(tail, 1.0), (head, -1.0), (nodes, cost.linear)]
                    .into_iter()
                    .for_each(|(column, term)| system[node][column] += sign * term / cost.quadratic);
            }
        }
        system[0] = [vec![1.0], vec![0.0; nodes]].concat();
        for (pivot, row) in
            (0..nodes).flat_map(|pivot| (0..nodes).map(move |row| (pivot, row))).filter(|(pivot, row)| pivot != row)
        {
            let factor = system[row][pivot] / system[pivot][pivot];
            (0..=nodes).for_each(|column| system[row][column] -= factor * system[pivot][column]);
        }
        let price = |node: usize| system[node][nodes] / system[node][node];
        let value = |(arc, cost): (usize, &Quadratic)| {
            cost.value(
                (price(network.graph().ends(arc).0) - price(network.graph().ends(arc).1) - cost.linear)
                    / cost.quadratic,
            )
        };
        let expected = network.costs().iter().enumerate().map(value).sum();
        solvers().iter().for_each(|solver| assert_near(proved(solver, &network), expected));
    }
}

/// A cost with only a value and a derivative.
struct Custom(fn(f64) -> f64, fn(f64) -> f64);

impl Cost for Custom {
    fn value(&self, flow: f64) -> f64 {
        self.0(flow)
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.1(flow)
    }
}

#[test]
fn mixed_costs_are_proved_and_agree_from_cold_and_warm() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..60 {
        let mut network = Network::<AnyCost>::with_supplies(&supplies(&mut rng, 8)).unwrap();
        for _ in 0..30 {
            let (linear, size) = (rng.random_range(0.0..3.0), rng.random_range(0.5..5.0));
            let cost: AnyCost = match rng.random_range(0..6) {
                0 => Box::new(Linear(linear)),
                1 => Box::new(Power { linear, coefficient: size, exponent: 1.0 + size }),
                2 => Box::new(Entropy { linear, weight: size }),
                3 => Box::new(Delay { capacity: size }),
                4 => Box::new(Characteristic(f64::sinh)),
                _ => Box::new(Quadratic { linear: -linear, quadratic: size }),
            };
            network.add_arc(rng.random_range(0..8), rng.random_range(0..8), 0.0.., cost).unwrap();
        }
        let earlier = solve(&network);
        network.add_arc(0, 1, ..=1.0, Box::new(Quadratic { linear: 0.0, quadratic: 1.0 })).unwrap();
        let expected = proved(&Solver::new(), &network);
        for solver in solvers() {
            assert_near(proved(&solver, &network), expected);
            earlier
                .iter()
                .for_each(|earlier| assert_near(proved(&solver.clone().warm_start(earlier), &network), expected));
        }
    }
}

fn pipes(supply: f64, costs: Vec<AnyCost>) -> Network<AnyCost> {
    let mut network = Network::with_supplies(&[supply, -supply]).unwrap();
    costs.into_iter().for_each(|cost| _ = network.add_arc(0, 1, 0.0.., cost).unwrap());
    network
}

#[test]
fn awkward_problems_end_clearly() {
    let square = || Box::new(Quadratic { linear: 0.0, quadratic: 1.0 });
    for solver in solvers() {
        assert_near(proved(&solver, &pipes(10.0, vec![square(), Box::new(Linear(4.0))])), 32.0);
        assert_near(proved(&solver, &pipes(10.0, vec![square(), Box::new(Linear(0.0))])), 0.0);
        assert_near(proved(&solver, &pipes(0.999, vec![Box::new(Delay { capacity: 1.0 })])), 999.0);
        assert_eq!(proved(&solver, &pipes(1.0, vec![Box::new(Delay { capacity: 1.0 })])), f64::INFINITY);
        let concave = pipes(1.0, vec![square(), Box::new(Quadratic { linear: 0.0, quadratic: -1.0 })]);
        assert!(matches!(solver.solve(&concave), Err(Error::NotConvex { arc: 1, .. })));
        let broken =
            pipes(1.0, vec![Box::new(Custom(|flow| (0.9 - flow).sqrt(), |flow| flow + 0.0 * (0.9 - flow).sqrt()))]);
        assert!(matches!(solver.solve(&broken), Err(Error::NotANumber { arc: 0, .. })));
    }
    // The slopes differ by less than the prices can show.
    let mut blurred = Network::with_supplies(&[1.0, 0.0, -1.0]).unwrap();
    for (tail, linear) in [(0, 1e15), (1, -1e15), (1, -1e15 + 0.125)] {
        blurred.add_arc(tail, tail + 1, -1e6..=1e6, Quadratic { linear, quadratic: 1e-9 }).unwrap();
    }
    let solution = Solver::new().gap(0.0).solve(&blurred).unwrap();
    assert!(solution.verify(&blurred).is_ok() && matches!(solution.status, Status::Stalled | Status::Optimal));
}

#[test]
fn verify_rejects_tampering() {
    let network = pipes(10.0, vec![Box::new(Quadratic { linear: 0.0, quadratic: 1.0 }), Box::new(Linear(4.0))]);
    let tamperings: [fn(&mut Solution); 5] = [
        |s| s.objective -= 1e-3,
        |s| s.dual += 1e-3,
        |s| s.flows[1] += 1e-6,
        |s| s.prices[0] += 1e-3,
        |s| (s.flows, s.objective, s.dual) = (vec![5.0, 5.0], 32.5, 32.5 - s.gap),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&network).unwrap();
        tamper(&mut solution);
        assert!(solution.verify(&network).is_err(), "tampering {index}");
    }
}

#[test]
fn entropy_with_a_small_weight_is_convex() {
    let costs = [0.7, 0.1, 0.95, 0.3, 0.85, 0.6, 0.5, 0.02, 0.2];
    for weight in [1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-30] {
        let mut network = Network::with_supplies(&[1.0, 1.0, 1.0, -1.0, -1.0, -1.0]).unwrap();
        for (pair, linear) in costs.into_iter().enumerate() {
            network.add_arc(pair / 3, 3 + pair % 3, .., Entropy { linear, weight }).unwrap();
        }
        // Every other assignment is dearer by 0.6, which leaves it a flow of about exp(−0.2 / weight).
        solvers().iter().for_each(|solver| assert_near(proved(solver, &network), 0.6 - 3.0 * weight));
    }
}

#[test]
fn drawn_quadratic_networks_are_proved_and_agree() {
    let spreads = || sample::select(&[Spread::Ties, Spread::Plain, Spread::MostlyZero][..]);
    let networks = (arcs(8, 24), spreads(), spreads()).prop_flat_map(|(arcs, amounts, costs)| {
        let lists = [(amounts, Sign::Positive), (costs, Sign::Any), (costs, Sign::Positive)];
        lists.map(|(spread, sign)| numbers::<f64>(arcs.ends.len(), spread, sign)).prop_map(
            move |[capacities, linear, quadratic]| {
                let mut network = Network::with_supplies(&vec![0.0; arcs.nodes]).unwrap();
                for (arc, &(tail, head)) in arcs.ends.iter().enumerate() {
                    let cost = Quadratic { linear: linear[arc], quadratic: quadratic[arc] };
                    network.add_arc(tail, head, 0.0..=capacities[arc], cost).unwrap();
                    for (node, flow) in [(tail, capacities[arc] / 4.0), (head, -capacities[arc] / 4.0)] {
                        network.set_supply(node, network.bounds().supply(node) + flow).unwrap();
                    }
                }
                network
            },
        )
    });
    for_all(150, networks, |network| {
        // The sums that make the supplies are rounded, and may differ by more than their own size explains.
        if let Err(Error::Infeasible(cut)) = Solver::new().solve(network) {
            return cut.verify(network).unwrap();
        }
        let found: Vec<Solution> = solvers().iter().map(|solver| solver.solve(network).unwrap()).collect();
        assert_eq!([1, 2, 3].map(|index| &*found[index].stats.algorithm), ["e-relaxation", "assp", "newton"]);
        for solution in &found {
            solution.verify(network).unwrap();
            assert!(found.iter().all(|other| solution.dual <= other.objective + 1e-9 * (1.0 + other.objective.abs())));
        }
    });
}

#[test]
fn straight_and_curved_arcs_with_loose_bounds_converge() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(4), Probe::default());
    for round in 0..48 {
        let spread = [0, 1, 6][round % 3];
        let network = mesh(&mut rng, 3 + round / 4, round % 2 == 0, |rng| Quadratic {
            linear: f64::from(rng.random_range(0..2)) * 10f64.powi(rng.random_range(0..=spread)),
            quadratic: f64::from(rng.random_range(0..2)),
        });
        let expected = probe.run(|| proved(&Solver::new().algorithm(Algorithm::Newton), &network));
        assert_near(probe.lowered(true).run(|| proved(&Solver::new(), &network)), expected);
        if round < 12 {
            assert_near(probe.run(|| proved(&Solver::new().algorithm(Algorithm::ERelaxation), &network)), expected);
        }
    }
    probe.assert_saw(&["active set", "conjugate gradients", "loose bounds"]);
    if cfg!(feature = "cholesky") {
        probe.assert_saw(&["cholesky"]);
    }
}

#[test]
fn newton_puts_every_arc_on_its_curve() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for round in 0..12 {
        let network = mesh(&mut rng, 20, true, |rng| Quadratic {
            linear: f64::from(rng.random_range(0..=round % 3)),
            quadratic: f64::from(rng.random_range(1..4)),
        });
        let solution = solve(&network).unwrap();
        assert_eq!((&*solution.stats.algorithm, &solution.stats.finish), ("newton", &None));
        for (arc, cost) in network.costs().iter().enumerate() {
            let (tail, head) = network.graph().ends(arc);
            let driven = (solution.prices[tail] - solution.prices[head] - cost.linear) / cost.quadratic;
            assert!((driven.clamp(0.0, network.bounds().arc(arc).upper.unwrap()) - solution.flows[arc]).abs() < 1e-8);
        }
    }
}

#[test]
fn an_optimum_of_zero_is_optimal() {
    // No cycle, so nothing can move, however the negative costs pull.
    let mut chain = Network::with_supplies(&[0.0; 400]).unwrap();
    for node in 0..798 {
        let cost = Quadratic { linear: (node * 7919 % 2001) as f64 - 1000.0, quadratic: (node % 2) as f64 };
        chain.add_arc(node / 2, (node / 2 + 1 + node % 2 * 3).min(399), 0.0..=1e4, cost).unwrap();
    }
    assert_eq!(proved(&Solver::new(), &chain), 0.0);
}

#[test]
fn straight_pieces_are_exact() {
    let network =
        pipes(10.0, vec![Box::new(PiecewiseLinear::new(&[3.0], &[1.0, 5.0]).unwrap()), Box::new(Linear(4.0))]);
    let solution = solve(&network).unwrap();
    assert_eq!((&*solution.stats.algorithm, solution.flows, solution.gap), ("linear", vec![3.0, 7.0], 0.0));
}

#[test]
fn whole_flows_agree_with_an_arc_for_each_unit() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(6), Probe::default());
    for _ in 0..300 {
        let nodes = rng.random_range(1..9);
        let supplies = supplies(&mut rng, nodes);
        let mut network = Network::<AnyCost>::with_supplies(&supplies).unwrap().whole_numbers().unwrap();
        let mut units = bidflow_mincost::Network::with_supplies(&supplies).unwrap();
        for _ in 0..rng.random_range(0..5 * nodes) {
            let (tail, head) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
            let (linear, size, capacity) =
                (rng.random_range(-9.0..9.0), rng.random_range(0.1..5.0), rng.random_range(0.0..12.0));
            let cost: AnyCost = match rng.random_range(0..5) {
                0 => Box::new(Linear(linear)),
                1 => Box::new(PiecewiseLinear::new(&[size], &[linear, linear + size]).unwrap()),
                2 => Box::new(Delay { capacity: size.ceil() }),
                3 => Box::new(Entropy { linear, weight: size }),
                _ => Box::new(Quadratic { linear, quadratic: size }),
            };
            for flow in (1..=capacity as u32).map(f64::from).filter(|&flow| flow < cost.interval().1) {
                units
                    .add_arc(tail, head, FlowArc::cost(cost.value(flow) - cost.value(flow - 1.0)).capacity(1.0))
                    .unwrap();
            }
            network.add_arc(tail, head, 0.0..=capacity, cost).unwrap();
        }
        let expected = bidflow_mincost::solve(&units).map_or(f64::INFINITY, |solution| solution.objective);
        for solver in solvers().into_iter().chain([Solver::new().algorithm(Algorithm::Assp).gap(1e3)]) {
            assert_near(probe.run(|| proved(&solver, &network)), expected);
        }
    }
    probe.assert_saw(&["wider windows"]);
}

#[test]
fn whole_flows_are_checked_as_such() {
    let real = || {
        pipes(
            3.0,
            vec![
                Box::new(Quadratic { linear: 0.0, quadratic: 1.0 }),
                Box::new(Quadratic { linear: 0.0, quadratic: 3.0 }),
            ],
        )
    };
    let network = real().whole_numbers().unwrap();
    assert!(solve(&real()).unwrap().verify(&network).is_err());
    let mut worse = solve(&network).unwrap();
    assert_eq!(worse.flows, [2.0, 1.0]);
    (worse.flows, worse.objective, worse.dual) = (vec![3.0, 0.0], 4.5, 4.5);
    assert!(worse.verify(&network).is_err());
    assert!(pipes(0.5, vec![]).whole_numbers().is_err());
    assert_eq!(solve(&pipes(1e17, vec![Box::new(Linear(1.0))]).whole_numbers().unwrap()), Err(Error::Overflow));
}

#[test]
fn curves_give_the_equilibrium() {
    // A valve that opens at 1, sticks at a flow of 2 from 3 to 4, and is fully open at 5, beside a resistor of 1.
    let points = [(0.0, -1.0), (0.0, 1.0), (2.0, 3.0), (2.0, 4.0), (5.0, 4.0), (5.0, 9.0)];
    for (supply, through_valve) in [(0.5, 0.0), (3.0, 1.0), (5.5, 2.0), (7.0, 3.0), (20.0, 5.0)] {
        let network =
            pipes(supply, vec![Box::new(Curve::through(&points).unwrap()), Box::new(Characteristic(|flow| flow))]);
        let solution = Solver::new().gap(1e-13).solve(&network).unwrap();
        assert!((solution.flows[0] - through_valve).abs() < 1e-5, "{supply} {solution:?}");
    }
    assert_near(Characteristic(f64::sqrt).value(9.0), 18.0);
    assert_eq!(Curve::through(&points).unwrap().value(3.0), 8.0);
    assert!(Curve::through(&[(0.0, 1.0), (1.0, 0.0)]).is_err() && Curve::through(&[(1.0, 1.0); 2]).is_err());
}

#[test]
fn newton_refuses_a_cost_without_a_second_derivative() {
    let network = pipes(1.0, vec![Box::new(Custom(f64::cosh, f64::sinh))]);
    assert!(matches!(Solver::new().algorithm(Algorithm::Newton).solve(&network), Err(Error::Input(_))));
    assert_near(proved(&Solver::new(), &network), 1f64.cosh());
}

#[test]
fn dear_trickles_do_not_blur_the_prices_of_a_cheap_flood() {
    let probe = Probe::default();
    for seed in 0..1500 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let nodes = rng.random_range(4..12);
        let mut network = Network::with_supplies(&vec![0.0; nodes]).unwrap();
        let mut supplies = vec![0.0; nodes];
        network.add_arc(0, 1, 0.0..=0.0, Quadratic { linear: 0.0, quadratic: 1.0 }).unwrap();
        for arc in 0..rng.random_range(2..13) {
            let (tail, head) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
            // One flood: floats have no prices that are exact at two of them, if a dear arc lies between.
            let powers = if arc == 0 { 4.0..8.0 } else { -2.0..0.0 };
            let flow = if rng.random_bool(0.6) { 10f64.powf(rng.random_range(powers)) } else { 0.0 };
            // In steps whose sums are exact, or rounding could make the supplies infeasible.
            let flow = (flow * 1e6).round() / 1024.0 / 1024.0;
            let linear = 10f64.powf(rng.random_range(-2.0..9.0)) * if flow > 100.0 { 1e-8 } else { 1.0 };
            network.add_arc(tail, head, 0.0..=1e15, Quadratic { linear, quadratic: 0.0 }).unwrap();
            supplies[tail] += flow;
            supplies[head] -= flow;
        }
        supplies.iter().enumerate().for_each(|(node, &supply)| network.set_supply(node, supply).unwrap());
        assert!(probe.run(|| proved(&Solver::new(), &network)).is_finite(), "seed {seed}");
    }
    probe.assert_saw(&["prices recentred"]);
}
