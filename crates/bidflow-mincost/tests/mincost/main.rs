//! One battery for every algorithm: enumeration as the oracle, and the certificate check.

mod drawn;

use std::time::Duration;

use bidflow_mincost::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const BALANCES: [Balance; 4] = [Balance::Exact, Balance::ShipAllSupply, Balance::MeetAllDemand, Balance::MaximumFlow];

fn solvers() -> Vec<Solver> {
    let mut all: Vec<_> =
        Algorithm::ALL.iter().map(|&algorithm| Solver::new().algorithm(algorithm).threads(2)).collect();
    let (relaxation, auction) =
        (Solver::new().algorithm(Algorithm::ERelaxation), Solver::new().algorithm(Algorithm::NetworkAuction));
    all.extend([
        relaxation.clone().order(Order::Sweep).scaling(Scaling::Fixed(4.0)),
        relaxation.clone().surplus_scaling(true),
        relaxation.epsilon(3.0),
        Solver::new().algorithm(Algorithm::Assp).accelerations(false),
        auction.order(Order::Sweep).neighbour_rise(NeighbourRise::Together),
    ]);
    all.into_iter().map(|solver| solver.time_limit(Duration::from_secs(5))).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict<S> {
    Optimal(S),
    Infeasible,
    Unbounded,
    Overflow,
}

fn proved<T: Number>(solver: &Solver, problem: Problem<'_, T>) -> Verdict<T::Total> {
    match solver.solve(problem) {
        Ok(solution) => solution.verify(problem).map(|()| Verdict::Optimal(solution.objective)),
        Err(Error::Infeasible(cut)) => cut.verify(problem).map(|()| Verdict::Infeasible),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem).map(|()| Verdict::Unbounded),
        Err(Error::Overflow) => Ok(Verdict::Overflow),
        Err(error) => panic!("{error}: {solver:?} {problem:?}"),
    }
    .unwrap_or_else(|error| panic!("{error}: {solver:?} {problem:?}"))
}

/// A network that a random flow makes feasible, unless `nudged`.
fn random_network(
    rng: &mut ChaCha8Rng,
    [nodes, arcs]: [usize; 2],
    [amount, cost]: [i64; 2],
    unlimited: f64,
    nudged: bool,
) -> Network<i64> {
    let (mut network, mut supplies) = (Network::new(nodes).unwrap(), vec![0; nodes]);
    let least_cost = if rng.random_bool(0.5) { -cost } else { 0 };
    for _ in 0..arcs {
        let (tail, head) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
        let lower = if rng.random_bool(0.3) { rng.random_range(-amount..=amount) } else { 0 };
        let upper = lower + rng.random_range(0..=amount);
        let flow = if rng.random_bool(0.5) { lower } else { rng.random_range(lower..=upper) };
        supplies[tail] += flow;
        supplies[head] -= flow;
        let data = FlowArc::cost(rng.random_range(least_cost..=cost))
            .at_least((!rng.random_bool(unlimited / 4.0)).then_some(lower));
        network.add_arc(tail, head, data.capacity((!rng.random_bool(unlimited)).then_some(upper))).unwrap();
    }
    for change in [2, -2, 1].into_iter().take(if nudged { rng.random_range(2..4) } else { 0 }) {
        supplies[rng.random_range(0..nodes)] += change * amount / 2;
    }
    (0..nodes).for_each(|node| network.set_supply(node, supplies[node]).unwrap());
    network
}

/// Tries every integer flow.
fn enumerate(network: &Network<i64>, balance: Balance) -> Verdict<i128> {
    let graph = network.graph();
    let mut partial = vec![(vec![0; graph.node_count()], 0)];
    for arc in 0..graph.arc_count() {
        let ((tail, head), data) = (graph.ends(arc), network.arc(arc));
        let extend = |(outflows, cost): (Vec<i64>, i128)| {
            (data.lower.unwrap()..=data.upper.unwrap()).map(move |flow| {
                let mut outflows = outflows.clone();
                outflows[tail] += flow;
                outflows[head] -= flow;
                (outflows, cost + i128::from(flow) * i128::from(data.cost))
            })
        };
        partial = partial.into_iter().flat_map(extend).collect();
    }
    let allowed = |node: usize, outflow: i64| match (network.supply(node), balance) {
        (supply @ 1.., Balance::MeetAllDemand | Balance::MaximumFlow) => (0..=supply).contains(&outflow),
        (supply @ ..=-1, Balance::ShipAllSupply | Balance::MaximumFlow) => (supply..=0).contains(&outflow),
        (supply, _) => supply == outflow,
    };
    partial.retain(|(outflows, _)| outflows.iter().enumerate().all(|(node, &outflow)| allowed(node, outflow)));
    let best = partial
        .iter()
        .map(|(outflows, cost)| (outflows.iter().map(|&outflow| outflow.min(0)).sum::<i64>(), *cost))
        .min();
    best.map_or(Verdict::Infeasible, |best| Verdict::Optimal(best.1))
}

#[test]
fn every_algorithm_agrees_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..400 {
        let size = [rng.random_range(1..5), rng.random_range(0..7)];
        let network = random_network(&mut rng, size, [3, [2, 50, i64::MAX][round % 3]], 0.0, round % 2 == 0);
        for balance in BALANCES {
            let expected = enumerate(&network, balance);
            for solver in solvers() {
                assert_eq!(
                    proved(&solver, Problem::new(&network).balance(balance)),
                    expected,
                    "{balance:?} {solver:?} {network:?}"
                );
            }
        }
    }
}

#[test]
fn larger_networks_are_proved_and_agree_from_cold_and_warm() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..150 {
        let nodes = [6, 20, 120][round % 3];
        let size = [nodes, nodes * [1, 3, 12, 40][rng.random_range(0..4)]];
        let ranges = [[2, 100, 1 << 50][rng.random_range(0..3)], [1, 1000, 1 << 60][rng.random_range(0..3)]];
        let unlimited = [0.0, 0.05, 0.5][rng.random_range(0..3)];
        let mut network = random_network(&mut rng, size, ranges, unlimited, round % 5 == 0);
        let balance = BALANCES[round % 7 % 4];
        let earlier = solve(Problem::new(&network).balance(balance));
        network.set_cost(0, 1).unwrap();
        network.add_arc(1, 2, FlowArc::cost(0).capacity(5).at_least(round as i64 % 2)).unwrap();
        let problem = Problem::new(&network).balance(balance);
        let expected = proved(&Solver::new(), problem);
        assert_ne!(expected, Verdict::Overflow);
        for solver in solvers() {
            assert_eq!(proved(&solver, problem), expected, "{round} {solver:?}");
            if let Ok(earlier) = &earlier {
                assert_eq!(proved(&solver.warm_start(earlier), problem), expected);
            }
        }
    }
}

#[test]
fn real_data_of_any_scale_ignores_unused_huge_numbers() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..240 {
        let whole = random_network(&mut rng, [12, 40], [9, 100], 0.1, round % 4 == 0);
        let (amount, cost) =
            ([0.1, 1.0, 1e-100, 7e90][rng.random_range(0..4)], [0.3, 1.0, 1e-150, 1e120][rng.random_range(0..4)]);
        let balance = BALANCES[round % 7 % 4];
        let expected = proved(&Solver::new(), Problem::new(&whole).balance(balance));
        let huge = (expected != Verdict::Unbounded && round % 2 == 0).then_some(1e300);
        let mut network =
            Network::with_supplies(&(0..12).map(|node| whole.supply(node) as f64 * amount).collect::<Vec<_>>())
                .unwrap();
        for arc in 0..40 {
            let ((tail, head), data) = (whole.graph().ends(arc), whole.arc(arc));
            let scaled = |bound: Option<i64>| bound.map(|bound| bound as f64 * amount);
            let real = FlowArc::cost(data.cost as f64 * cost)
                .at_least(scaled(data.lower))
                .capacity(scaled(data.upper).or(huge));
            network.add_arc(tail, head, real).unwrap();
        }
        if round % 3 == 0 && expected != Verdict::Infeasible && balance != Balance::MaximumFlow {
            network.add_arc(0, 1, FlowArc::cost(1e300).capacity(amount)).unwrap();
        }
        match (proved(&solvers()[rng.random_range(0..12)], Problem::new(&network).balance(balance)), expected) {
            (Verdict::Optimal(found), Verdict::Optimal(exact)) => {
                assert!((found / amount / cost - exact as f64).abs() < 1e-8, "{round}")
            }
            (found, expected) => assert_eq!(format!("{found:?}"), format!("{expected:?}"), "{round}"),
        }
    }
}

fn network<T: Number>(supplies: &[T], arcs: &[(usize, usize, Option<T>, T)]) -> Network<T> {
    let mut network = Network::with_supplies(supplies).unwrap();
    arcs.iter().for_each(|&(tail, head, capacity, cost)| {
        _ = network.add_arc(tail, head, FlowArc::cost(cost).capacity(capacity)).unwrap()
    });
    network
}

#[test]
fn known_hard_cases() {
    let (big, far) = (1i64 << 40, Some(1_000_000_000_000));
    let cases = [
        // Time must not grow with capacity.
        (
            network(&[1, 0, 0, -1], &[(0, 1, Some(1), 0), (1, 2, far, -1), (2, 1, far, -1), (1, 3, Some(1), 5)]),
            Verdict::Optimal(-1_999_999_999_995),
        ),
        (network(&[big, -big], &[(0, 1, Some(big), big)]), Verdict::Optimal(1 << 80)),
        (network(&[0], &[(0, 0, None, -1)]), Verdict::Unbounded),
        // Infeasible takes precedence.
        (network(&[0, 1, -1], &[(0, 0, None, -1)]), Verdict::Infeasible),
        (
            network(&[0, 0], &[(0, 1, Some(i64::MAX), -1), (0, 1, Some(i64::MAX), -1), (1, 0, None, 0)]),
            Verdict::Overflow,
        ),
        (network(&[], &[]), Verdict::Optimal(0)),
    ];
    for (network, expected) in &cases {
        solvers()
            .iter()
            .for_each(|solver| assert_eq!(proved(solver, network.into()), *expected, "{solver:?} {network:?}"));
    }
    let unbalanced = solve(&network(&[2, -1], &[(0, 1, None, 0)])).unwrap_err();
    assert_eq!(unbalanced.to_string(), "infeasible: the total supply is 2, but the total demand is 1");
    let rounded = network(&[0.1f32, 0.2, -0.3], &[(0, 2, Some(0.1), 2.0), (1, 2, Some(0.2), 1.5)]);
    assert!(matches!(proved(&Solver::new(), (&rounded).into()), Verdict::Optimal(cost) if (cost - 0.5).abs() < 1e-6));
    assert_eq!(Solver::new().time_limit(Duration::ZERO).solve(&rounded), Err(Stop::TimeLimit.into()));
}

#[test]
fn routes_add_up_to_the_flow() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..100 {
        let network = random_network(&mut rng, [10, 40], [9, 9], 0.0, false);
        let flows = solve(&network).unwrap().flows;
        let Decomposition { paths, cycles, .. } = decompose(network.graph(), &flows).unwrap();
        let mut sums = vec![0; 40];
        for (index, route) in paths.iter().chain(&cycles).enumerate() {
            let end = route.steps.iter().fold(route.start, |at, step| {
                let (tail, head) = network.graph().ends(step.arc);
                sums[step.arc] += if step.forward { route.amount } else { -route.amount } as i64;
                assert_eq!(at, if step.forward { tail } else { head });
                tail + head - at
            });
            assert!(if index < paths.len() {
                network.supply(route.start) > 0 && network.supply(end) < 0
            } else {
                end == route.start
            });
        }
        assert_eq!(sums, flows);
    }
}

#[test]
fn a_strategy_on_the_generic_auction_reaches_the_optimum() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..50 {
        let network = random_network(&mut rng, [6, 15], [5, 9], 0.0, false);
        let mut auction = generic::Auction::new(&network).unwrap();
        for epsilon in [16, 1] {
            auction.set_epsilon(epsilon).unwrap();
            while let Some(node) = (0..6).find(|&node| auction.surplus(node) > 0) {
                match auction.push_list(node).pop() {
                    Some(way) => assert!(auction.push(&way, way.room + 1).is_err() && auction.push(&way, 1).is_ok()),
                    None => assert!(auction.raise(&[node]).unwrap() >= epsilon),
                }
                assert!(auction.slackness() <= epsilon);
            }
        }
        auction.finish().unwrap().verify(&network).unwrap();
    }
}

#[test]
fn verify_rejects_tampering() {
    let roads = network(&[5i64, 0, -5], &[(0, 1, Some(3), 1), (1, 2, None, 1), (0, 2, None, 4)]);
    let tamperings: [fn(&mut Solution<i64>); 5] = [
        |s| s.objective -= 1,
        |s| s.prices[0] += 1,
        |s| (s.flows, s.objective) = (vec![2, 2, 3], 16),
        |s| (s.flows, s.objective) = (vec![5, 5, 0], 10),
        |s| (s.flows, s.objective) = (vec![3, 3, 1], 10),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&roads).unwrap();
        tamper(&mut solution);
        assert!(
            solution.verify(&roads).is_err()
                && solution.verify(Problem::new(&roads).balance(Balance::MaximumFlow)).is_err(),
            "{index}"
        );
    }
    let mut cut = Cut::default();
    (cut.nodes, cut.oversupplied) = (vec![0], true);
    assert!(cut.verify(&roads).is_err() && Cycle::default().verify(&roads).is_err());
}

#[test]
fn tiny_amounts_move_and_their_costs_count() {
    let dear_supply = network::<f64>(&[1.0, 1e-25, -1.0], &[(0, 2, None, 1.0), (1, 2, None, 1e30)]);
    let tiny_gain = network(&[1.0, -1.0], &[(0, 1, None, 1.0), (0, 1, Some(1e-25), -1e30)]);
    let stranded = network(&[1.0, 1e-25, -1.0], &[(0, 2, None, 1.0), (2, 1, None, 1.0)]);
    for solver in solvers() {
        for (network, expected) in [(&dear_supply, 100_001.0), (&tiny_gain, -99_999.0)] {
            let found = proved(&solver, network.into());
            assert!(matches!(found, Verdict::Optimal(cost) if f64::abs(cost - expected) < 1e-8), "{found:?}");
        }
        assert_eq!(proved(&solver, (&stranded).into()), Verdict::Infeasible);
    }
    let routes = decompose(dear_supply.graph(), &[1.0, 1e-250]).unwrap();
    assert_eq!(routes.paths.iter().map(|path| path.amount).collect::<Vec<_>>(), [1.0, 1e-250]);
}

#[test]
fn what_a_grid_rounds_away_is_no_infeasibility() {
    let supplies = [2.5900000000000003e-28, -2.0033333333333337e-28, -5.866666666666666e-29];
    let beside_a_loop = network(&supplies, &[(1, 1, Some(0.1), -1e30), (0, 1, None, 0.0), (1, 2, Some(2.13e-28), 0.0)]);
    for solver in solvers() {
        assert_eq!(proved(&solver, (&beside_a_loop).into()), Verdict::Optimal(0.1 * -1e30));
    }
    // Each of the many demands loses a part of a step, and the one supply does not.
    let supplies: Vec<f64> = (0..=1500).map(|node| if node == 0 { 1.0 } else { -1.0 / 1500.0 }).collect();
    let star = network(&supplies, &(1..=1500).map(|node| (0, node, None, 3.0)).collect::<Vec<_>>());
    let probe = bidflow_testkit::Probe::default();
    let found = probe.run(|| proved(&Solver::new(), (&star).into()));
    assert!(matches!(found, Verdict::Optimal(cost) if f64::abs(cost - 3.0) < 1e-12), "{found:?}");
    probe.assert_saw(&["finer amounts"]);
}

#[test]
fn a_circulation_is_balanced_by_its_own_amounts() {
    let (tails, heads) = ([0, 1, 2, 1, 0, 1, 1, 2, 1], [2, 0, 0, 2, 1, 0, 0, 2, 2]);
    let upper = [1e30, 0.0, 1e30, 0.0, 3.73e-10, 0.0, 0.0, 8e-12, 1e30];
    let cost = |arc: usize| if arc.is_multiple_of(4) { -1e6 } else { 1e6 };
    let arcs: Vec<_> = (0..9).map(|arc| (tails[arc], heads[arc], Some(upper[arc]), cost(arc))).collect();
    for solver in solvers() {
        assert!(matches!(proved(&solver, (&network(&[0.0; 3], &arcs)).into()), Verdict::Optimal(_)));
    }
}

/// Thirds leave surpluses of one step of the grid, beside arcs with room for 2⁵⁰ of them.
#[test]
fn a_tiny_surplus_does_not_run_round_a_cycle() {
    let supplies = [
        2.333333333333333,
        -2.3333333333333335,
        0.6666666666666665,
        -1.0,
        -0.6666666666666665,
        -0.33333333333333337,
        0.0,
        1.3333333333333335,
    ];
    let tails = [
        1, 4, 4, 1, 2, 5, 0, 0, 7, 1, 2, 2, 6, 0, 1, 6, 4, 3, 4, 2, 5, 7, 2, 1, 4, 6, 1, 0, 6, 4, 5, 1, 5, 4, 3, 0, 4,
        2, 4, 0, 6, 1, 4,
    ];
    let heads = [
        5, 2, 2, 5, 2, 2, 4, 2, 0, 4, 3, 0, 1, 3, 6, 5, 2, 2, 2, 1, 3, 4, 7, 4, 0, 3, 2, 0, 6, 0, 1, 6, 1, 0, 7, 2, 0,
        1, 1, 5, 2, 7, 0,
    ];
    let halves = [
        0, 0, 1, 0, -4, 0, 0, 1, 0, 0, 0, -2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -4, 0, 0, 0, 0, -2, 1, 0, 0,
        0, 2, 0, 0, 0, 0, 0,
    ];
    let upper = [
        2, -1, 1, 2, 2, 2, 1, 1, 2, 2, 1, 1, 0, 2, 2, 2, 1, 1, 0, 2, 1, -1, 2, 1, -1, 1, 0, 2, 1, 2, 0, 1, 1, 1, 1, 2,
        -1, 2, 2, -1, 2, 2, -1,
    ];
    let tenths = [
        -903,
        380,
        10_000_000,
        10_000_000,
        10_000_000,
        428,
        643,
        10_000_000,
        238,
        -458,
        309,
        185,
        10_000_000,
        -10_000_000,
        10_000_000,
        10_000_000,
        10_000_000,
        -10_000_000,
        39,
        -10_000_000,
        10_000_000,
        689,
        10_000_000,
        10_000_000,
        10_000_000,
        10_000_000,
        -10_000_000,
        363,
        893,
        862,
        -10_000_000,
        -10_000_000,
        896,
        10_000_000,
        415,
        139,
        881,
        669,
        735,
        929,
        154,
        -10_000_000,
        401,
    ];
    let mut network = Network::with_supplies(&supplies).unwrap();
    for arc in 0..tails.len() {
        let data = FlowArc::cost(f64::from(tenths[arc]) * 0.1).at_least(f64::from(halves[arc]) / 2.0);
        network.add_arc(tails[arc], heads[arc], data.capacity((upper[arc] >= 0).then(|| upper[arc].into()))).unwrap();
    }
    for solver in solvers() {
        assert!(matches!(proved(&solver, (&network).into()), Verdict::Optimal(_)));
    }
}

#[test]
fn a_huge_gain_that_cannot_be_had_takes_few_price_rises() {
    let free = (0..3000).map(|arc| (arc % 200, (7 * arc + 1) % 200, Some(1), 0));
    let arcs: Vec<_> = free.chain([(0, 200, Some(5), -(1i64 << 50)), (200, 0, Some(3), 0)]).collect();
    for solver in solvers() {
        let solution = solver.solve(&network(&[0; 201], &arcs)).unwrap();
        assert_eq!(solution.objective, -3 << 50);
        assert!(solution.stats.price_rises < 10_000_000, "{solver:?}");
    }
}

#[test]
fn a_node_that_is_sampled_twice_has_no_twins() {
    let mut network = Network::with_supplies(&[20_i64, 0, -12, 0, 0, -18, 10]).unwrap();
    let ends = [(0, 1), (2, 1), (3, 4), (2, 0), (2, 5), (6, 4), (1, 3), (0, 5), (2, 3), (6, 1), (6, 5), (0, 6), (4, 2)];
    let capacities = [2, 4, 99, 6, 99, 8, 99, 6, 9, 99, 5, 99, 99];
    let costs = [34, 24, 58, 47, 45, 26, 30, 50, 46, 60, 6, 51, 36];
    for (arc, (tail, head)) in ends.into_iter().enumerate() {
        network.add_arc(tail, head, FlowArc::cost(costs[arc]).capacity(capacities[arc])).unwrap();
    }
    assert_eq!(proved(&Solver::new(), Problem::new(&network)), Verdict::Optimal(3725));
}
