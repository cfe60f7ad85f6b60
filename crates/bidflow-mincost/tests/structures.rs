//! The shapes that `Auto` tells apart, each against the plain relaxation method and the certificate check.

use bidflow_mincost::*;
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Tree,
    Ring,
    /// A random graph whose edges are chains.
    Streets,
    Twins,
    Regions,
    Islands,
    ShuffledGrid,
    /// A line with short cuts past one node.
    Strip,
    Acyclic,
    Dense,
    /// A sparse graph in which one node has arcs with most others.
    Hub,
    /// The same with a hub for each of three regions.
    Hubs,
}

fn edges(rng: &mut ChaCha8Rng, shape: Shape, nodes: usize) -> Vec<(usize, usize)> {
    let mut pick = |below: usize| rng.random_range(0..below);
    let mut random = |count: usize| (0..count).map(|_| (pick(nodes), pick(nodes))).collect::<Vec<_>>();
    match shape {
        Shape::Tree => (1..nodes).map(|node| (node, pick(node))).collect(),
        Shape::Ring => (0..nodes).map(|node| (node, (node + 1) % nodes)).collect(),
        Shape::Streets => (0..nodes)
            .flat_map(|node| {
                [
                    (node, if node % 4 == 0 { pick(5) } else { node - 1 }),
                    (node, if node % 4 == 3 { pick(5) } else { node }),
                ]
            })
            .collect(),
        Shape::Twins => random(4 * nodes),
        Shape::Regions => random(3 * nodes).into_iter().chain((0..nodes).map(|node| (node, node / 4 * 4))).collect(),
        Shape::Islands => {
            random(4 * nodes).into_iter().map(|(a, b)| (a, (b / 3 * 3 + a % 3) % (nodes / 3 * 3))).collect()
        }
        Shape::ShuffledGrid => (0..nodes - 3)
            .flat_map(|node| [1, 2, 3].map(|step| (node * 97 % nodes, (node + step) * 97 % nodes)))
            .collect(),
        Shape::Strip => (2..nodes).flat_map(|node| [(node - 2, node), (node - 1, node)]).collect(),
        Shape::Acyclic => {
            random(4 * nodes).into_iter().map(|(a, b)| (a.min(b), a.max(b))).filter(|(a, b)| a != b).collect()
        }
        Shape::Dense => random(60 * nodes),
        Shape::Hub => random(2 * nodes).into_iter().chain((1..nodes).map(|node| (0, node))).collect(),
        Shape::Hubs => random(2 * nodes).into_iter().chain((0..nodes).map(|node| (node % 3, node))).collect(),
    }
}

/// A random flow makes it feasible, unless a supply is moved afterwards.
fn network(rng: &mut ChaCha8Rng, shape: Shape) -> Network<i64> {
    let nodes = rng.random_range(12..90);
    let (most, dearest) = ([1, 6, 1 << 22][rng.random_range(0..3)], [2, 1000, 1 << 50][rng.random_range(0..3)]);
    let least_cost = if shape == Shape::Acyclic || rng.random_bool(0.3) { -dearest } else { 0 };
    let (mut network, mut supplies) = (Network::new(nodes).unwrap(), vec![0; nodes]);
    for (a, b) in edges(rng, shape, nodes) {
        let ways = if shape == Shape::Acyclic {
            vec![(a, b)]
        } else {
            [(a, b), (b, a), (a, b)][..rng.random_range(1..4)].to_vec()
        };
        for (tail, head) in ways {
            let (cost, capacity) = (rng.random_range(least_cost..=dearest), rng.random_range(1..=most));
            let flow = rng.random_range(0..=capacity) * i64::from(shape != Shape::Dense || rng.random_bool(0.02));
            let data = FlowArc::cost(cost).capacity((shape != Shape::Acyclic).then_some(capacity));
            for _ in 0..if shape == Shape::Twins { 3 } else { 1 } {
                network.add_arc(tail, head, data.at_least(-i64::from(rng.random_bool(0.05)))).unwrap();
            }
            supplies[tail] += flow;
            supplies[head] -= flow;
        }
        if shape == Shape::Regions && a / 4 == b / 4 {
            network.add_arc(a, b, FlowArc::cost(0)).unwrap();
            network.add_arc(b, a, FlowArc::cost(0)).unwrap();
        }
    }
    if rng.random_bool(0.2) {
        supplies[rng.random_range(0..nodes)] += 3 * most;
        supplies[rng.random_range(0..nodes)] -= 3 * most;
    }
    (0..nodes).for_each(|node| network.set_supply(node, supplies[node]).unwrap());
    network
}

/// The optimum, or `None` if the network is infeasible.
fn proved<T: Number>(solver: &Solver, network: &Network<T>) -> Option<T::Total> {
    match solver.solve(network) {
        Ok(solution) => solution.verify(network).map(|()| Some(solution.objective)).unwrap(),
        Err(Error::Infeasible(cut)) => cut.verify(network).map(|()| None).unwrap(),
        Err(error) => panic!("{error}: {network:?}"),
    }
}

fn scaled(whole: &Network<i64>, amount: f64, cost: f64) -> Network<f64> {
    let graph = whole.graph();
    let supplies: Vec<f64> = (0..graph.node_count()).map(|node| whole.supply(node) as f64 * amount).collect();
    let mut network = Network::with_supplies(&supplies).unwrap();
    for arc in 0..graph.arc_count() {
        let ((tail, head), data) = (graph.ends(arc), whole.arc(arc));
        let bound = |bound: Option<i64>| bound.map(|bound| bound as f64 * amount);
        network
            .add_arc(
                tail,
                head,
                FlowArc::cost(data.cost as f64 * cost).at_least(bound(data.lower)).capacity(bound(data.upper)),
            )
            .unwrap();
    }
    network
}

fn check(shape: Shape, marks: &[&str]) {
    let (probe, mut rng) = (Probe::default(), ChaCha8Rng::seed_from_u64(shape as u64));
    for round in 0..120 {
        let network = network(&mut rng, shape);
        let expected = proved(&Solver::new().algorithm(Algorithm::Relaxation), &network);
        probe.lowered(round % 4 > 0).run(|| {
            assert_eq!(proved(&Solver::new(), &network), expected, "{round}");
            let (amount, cost) = [(0.01, 0.1), (0.25, std::f64::consts::PI), (std::f64::consts::E, 0.001)][round % 3];
            let real = proved(&Solver::new(), &scaled(&network, amount, cost)).map(|total| total / amount / cost);
            assert_eq!(real.is_some(), expected.is_some(), "{round}");
            let (real, expected) = (real.unwrap_or_default(), expected.unwrap_or_default() as f64);
            assert!((real - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{round}: {real} for {expected}");
        });
    }
    probe.assert_saw(marks);
}

#[test]
fn leaves_and_chains_are_removed() {
    check(Shape::Tree, &["chains removed", "stranded node", "cut without a maximum flow"]);
    check(Shape::Ring, &["chains removed"]);
    check(Shape::Streets, &["chains removed"]);
}

#[test]
fn twins_and_regions_are_merged() {
    check(Shape::Twins, &["twins merged"]);
    check(Shape::Regions, &["regions merged"]);
}

#[test]
fn components_are_solved_apart() {
    check(Shape::Islands, &["components apart"]);
}

#[test]
fn scattered_neighbours_are_renumbered() {
    check(
        Shape::ShuffledGrid,
        &["local paths gave up", "local paths undone", "numbered for locality", "phase from the deficits"],
    );
}

#[test]
fn long_narrow_networks_are_solved_in_windows() {
    check(Shape::Strip, &["windows"]);
}

#[test]
fn unlimited_gains_are_priced_and_not_filled() {
    check(Shape::Acyclic, &["first prices"]);
}

#[test]
fn dense_networks_agree() {
    check(Shape::Dense, &["simplex gave way"]);
}

#[test]
fn hubs_keep_their_prices() {
    check(Shape::Hub, &["hub", "phase from the deficits"]);
    check(Shape::Hubs, &["hub"]);
}

#[test]
fn a_first_phase_that_must_climb_to_a_penalty_grows_coarser() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(12), Probe::default());
    for round in 0..40 {
        let probe = probe.lowered(round < 20);
        let mut network = Network::<i64>::new(301).unwrap();
        for (tail, head) in edges(&mut rng, Shape::Twins, 300) {
            network.add_arc(tail, head, FlowArc::cost(rng.random_range(1..99)).capacity(2)).unwrap();
        }
        for node in 0..300 {
            let (supply, ends) = if node % 2 == 0 { (5, (node, 300)) } else { (-5, (300, node)) };
            network.set_supply(node, supply).unwrap();
            network.add_arc(ends.0, ends.1, FlowArc::cost(1_000_000)).unwrap();
        }
        let expected = proved(&Solver::new().algorithm(Algorithm::Relaxation), &network);
        for algorithm in [Algorithm::ShortPaths, Algorithm::ShortPathAuction] {
            assert_eq!(probe.run(|| proved(&Solver::new().algorithm(algorithm), &network)), expected, "{round}");
        }
    }
    probe.assert_saw(&["coarser phase", "pivots ended a stall"]);
}

#[test]
fn huge_costs_stay_in_64_bits_with_a_coarser_scale() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(11), Probe::default().lowered(true));
    for round in 0..40 {
        let mut network = Network::<i64>::new(200).unwrap();
        for (tail, head) in edges(&mut rng, Shape::Twins, 200) {
            network
                .add_arc(tail, head, FlowArc::cost(rng.random_range(-3..9)).capacity(rng.random_range(1..9)))
                .unwrap();
        }
        network.add_arc(0, 1, FlowArc::cost(1 << 46).capacity(1)).unwrap();
        let expected = proved(&Solver::new().algorithm(Algorithm::Relaxation), &network);
        let one_phase = Solver::new().algorithm(Algorithm::ShortPaths).epsilon(1e-9);
        assert_eq!(probe.run(|| proved(&one_phase, &network)), expected, "{round}");
    }
    probe.assert_saw(&["coarse scale"]);
}

#[test]
fn dense_networks_with_many_full_arcs_go_to_the_auction() {
    // Each cell of a table is rounded up or down, so half of the arcs are full.
    const SIDE: usize = 300;
    let (mut network, mut rng) = (Network::<i64>::new(2 * SIDE).unwrap(), ChaCha8Rng::seed_from_u64(1));
    for (row, col) in (0..SIDE * SIDE).map(|cell| (cell / SIDE, SIDE + cell % SIDE)) {
        let fraction = rng.random_range(0..1000);
        let up = i64::from(rng.random_range(0..1000) < fraction);
        network.add_arc(row, col, FlowArc::cost(1000 - 2 * fraction).capacity(1)).unwrap();
        network.set_supply(row, network.supply(row) + up).unwrap();
        network.set_supply(col, network.supply(col) - up).unwrap();
    }
    let solution = solve(&network).unwrap();
    solution.verify(&network).unwrap();
    assert_eq!(solution.stats.algorithm, "short-paths", "{:#?}", solution.stats.route);
}

#[test]
fn pivots_end_early_if_a_dense_problem_is_infeasible() {
    // Each of 80 senders has 48 units for 80 takers, but half of them reach only 60.
    let supplies: Vec<i64> = (0..160).map(|node| if node < 80 { 48 } else { -48 }).collect();
    let (mut network, mut rng) = (Network::with_supplies(&supplies).unwrap(), ChaCha8Rng::seed_from_u64(1));
    for sender in 0..80 {
        for taker in 80..if sender < 40 { 140 } else { 160 } {
            network.add_arc(sender, taker, FlowArc::cost(rng.random_range(0..100)).capacity(1)).unwrap();
        }
    }
    let probe = Probe::default();
    probe.run(|| assert_eq!(proved(&Solver::new().algorithm(Algorithm::NetworkSimplex), &network), None));
    probe.assert_saw(&["rounds ended by a maximum flow"]);
}

#[test]
fn pivots_find_the_long_detours_of_a_short_route() {
    for (amount, cost) in [(3, 3 * 2), (5, 3 * 2 + 2 * 198)] {
        let mut ring = Network::<i64>::new(200).unwrap();
        for node in 0..200 {
            ring.add_arc(node, (node + 1) % 200, FlowArc::cost(1).capacity(3)).unwrap();
            ring.add_arc((node + 1) % 200, node, FlowArc::cost(1).capacity(3)).unwrap();
        }
        ring.set_supply(0, amount).unwrap();
        ring.set_supply(2, -amount).unwrap();
        assert_eq!(proved(&Solver::new().algorithm(Algorithm::NetworkSimplex), &ring), Some(cost));
    }
}

#[test]
fn a_local_flow_leaves_the_rest_of_the_network_alone() {
    let mut line = Network::<i64>::new(5000).unwrap();
    for node in 1..5000 {
        line.add_arc(node - 1, node, FlowArc::cost(2)).unwrap();
        line.add_arc(node, node - 1, FlowArc::cost(3)).unwrap();
    }
    line.set_supply(2000, 7).unwrap();
    line.set_supply(2010, -7).unwrap();
    let solution = solve(&line).unwrap();
    assert_eq!((solution.objective, &*solution.stats.algorithm), (140, "local-paths"));
    assert!(solution.stats.scans < 30);
}

#[test]
fn decimal_data_gives_decimal_flows() {
    let mut pipes = Network::<f64>::with_supplies(&[0.3, -0.3]).unwrap();
    pipes.add_arc(0, 1, FlowArc::cost(0.7).capacity(0.2)).unwrap();
    pipes.add_arc(0, 1, FlowArc::cost(1.15)).unwrap();
    assert_eq!(solve(&pipes).unwrap().flows, [0.2, 0.1]);
}

#[test]
fn a_network_without_costs_is_routed_by_a_maximum_flow() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(9), Probe::default().lowered(true));
    for round in 0..40 {
        let mut network = Network::<i64>::new(300).unwrap();
        for (tail, head) in edges(&mut rng, Shape::ShuffledGrid, 300) {
            let arc = FlowArc::cost(0).capacity(rng.random_range(20..60 + 3 * round));
            network.add_arc(tail, head, arc).and_then(|_| network.add_arc(head, tail, arc)).unwrap();
        }
        (0..300)
            .for_each(|node| network.set_supply(node, if node == 0 { 149 } else { -(node as i64 + 1) % 2 }).unwrap());
        match probe.run(|| solve(&network)) {
            Ok(solution) => solution.verify(&network).unwrap(),
            Err(Error::Infeasible(cut)) => cut.verify(&network).unwrap(),
            Err(error) => panic!("{error}"),
        }
    }
    probe.assert_saw(&["no costs"]);
}

#[test]
fn the_auction_and_the_simplex_method_pause_and_resume() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(10), Probe::default().lowered(true));
    for round in 0..90 {
        let (nodes, dearest) = (rng.random_range(100..400), [3, 1000, 1 << 50][round % 3]);
        let mut network = Network::<i64>::new(nodes).unwrap();
        for (tail, head) in (0..6 * nodes).map(|arc| (arc % nodes, rng.random_range(0..nodes))).collect::<Vec<_>>() {
            let arc = FlowArc::cost(rng.random_range(0..=dearest)).capacity(rng.random_range(0..30));
            network.add_arc(tail, head, arc).unwrap();
        }
        (0..16).for_each(|node| network.set_supply(node, if node < 8 { 25 } else { -25 }).unwrap());
        let expected = proved(&Solver::new().algorithm(Algorithm::NetworkSimplex), &network);
        probe.run(|| {
            assert_eq!(proved(&Solver::new(), &network), expected, "{round}");
            assert_eq!(proved(&Solver::new().algorithm(Algorithm::ShortPaths), &network), expected, "{round}");
            let real = proved(&Solver::new(), &scaled(&network, 1.0, std::f64::consts::PI)).unwrap_or_default();
            let expected = expected.unwrap_or_default() as f64 * std::f64::consts::PI;
            assert!((real - expected).abs() <= 1e-9 * expected, "{round}: {real} for {expected}");
        });
    }
    probe.assert_saw(&["phase resumed", "simplex resumed"]);
}

#[test]
fn far_bounds_leave_no_rounding_in_a_small_flow() {
    let tiny = 1e-29 / 3.0;
    let mut looped = Network::<f64>::with_supplies(&[tiny, -tiny]).unwrap();
    looped.add_arc(1, 1, FlowArc::cost(1e6).at_least(-1.5e-11).capacity(1.5e-11)).unwrap();
    looped.add_arc(0, 1, FlowArc::cost(1e6).capacity(1e-29)).unwrap();
    let mut circling = Network::<f64>::with_supplies(&[-0.1 / 3.0, 0.1 / 3.0]).unwrap();
    circling.add_arc(0, 1, FlowArc::cost(0.0).at_least(-1e30).capacity(1e30)).unwrap();
    circling.add_arc(0, 1, FlowArc::cost(0.0)).unwrap();
    for &algorithm in Algorithm::ALL {
        let solver = Solver::new().algorithm(algorithm);
        assert!((solver.solve(&looped).unwrap().flows[1] / tiny - 1.0).abs() < 1e-12, "{algorithm}");
        let flows = solver.solve(&circling).unwrap().flows;
        assert!((flows[0] + flows[1] + 0.1 / 3.0).abs() < 1e-14, "{algorithm}");
    }
}

#[test]
fn dual_ascent_searches_its_line_and_changes_sides() {
    let (probe, mut rng) = (Probe::default(), ChaCha8Rng::seed_from_u64(0));
    for _ in 0..40 {
        let network = network(&mut rng, Shape::ShuffledGrid);
        let expected = proved(&Solver::new().algorithm(Algorithm::NetworkSimplex), &network);
        probe.run(|| assert_eq!(proved(&Solver::new().algorithm(Algorithm::Relaxation), &network), expected));
    }
    probe.assert_saw(&["breakpoint passed", "ascent changed sides"]);
}
