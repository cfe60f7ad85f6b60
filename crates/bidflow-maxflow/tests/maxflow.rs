//! One battery for every algorithm: the least of all cuts as the oracle, and the certificate check.

use std::time::Duration;

use bidflow_graph::Total;
use bidflow_maxflow::*;
use bidflow_testkit::{Drawn, Sign, Strategy, agree, arcs, collection, for_all, numbers, spreads};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn solvers() -> Vec<Solver> {
    let mut all: Vec<_> = Algorithm::ALL.iter().map(|&algorithm| Solver::new().algorithm(algorithm)).collect();
    for selection in [Selection::HighestPrice, Selection::Queue, Selection::Wave] {
        all.push(Solver::new().algorithm(Algorithm::ERelaxation).selection(selection));
        let auction = Solver::new().algorithm(Algorithm::Auction).selection(selection);
        all.extend(
            [Candidates::Strict, Candidates::Set, Candidates::Single, Candidates::SecondBest]
                .into_iter()
                .flat_map(|kind| [false, true].map(|plain| auction.clone().candidates(kind).plain(plain))),
        );
        all.push(Solver::new().algorithm(Algorithm::ERelaxation).selection(selection).plain(true));
        all.push(Solver::new().algorithm(Algorithm::ERelaxation).selection(selection).plain(true).gap_rule(true));
        all.push(Solver::new().algorithm(Algorithm::OnePhase).selection(selection).plain(true));
        all.push(auction.clone().plain(true).greedy(true).candidates(Candidates::Set));
        all.push(auction.plain(true).greedy(true).gap_rule(true).candidates(Candidates::SecondBest));
    }
    all
}

/// The verified value, or `None` with a verified proof of unboundedness.
fn proved<T: Number>(solver: &Solver, problem: &Problem<'_, T>) -> Option<T::Total> {
    match solver.solve(problem) {
        Ok(solution) => solution.verify(problem).map(|()| Some(solution.objective)),
        Err(Error::Unbounded(path)) => path.verify(problem).map(|()| None),
        Err(error) => panic!("{error}: {solver:?} {problem:?}"),
    }
    .unwrap_or_else(|error| panic!("{error}: {solver:?} {problem:?}"))
}

fn random_graph(rng: &mut ChaCha8Rng, nodes: usize, arcs: usize, unlimited: f64) -> WeightedGraph<i64> {
    let most = if unlimited > 0.0 { [3, 100, 1 << 40] } else { [3, 1 << 30, i64::MAX] }[rng.random_range(0..3)];
    let mut graph = WeightedGraph::new(nodes).unwrap();
    for _ in 0..arcs {
        let [tail, head] =
            [(); 2].map(|()| if rng.random_bool(0.2) { rng.random_range(0..4) } else { rng.random_range(0..nodes) });
        graph.add_arc(tail, head, (!rng.random_bool(unlimited)).then(|| rng.random_range(0..=most))).unwrap();
    }
    graph
}

#[test]
fn every_algorithm_finds_the_least_cut() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..1000 {
        let (nodes, arcs) = (rng.random_range(4..9), rng.random_range(0..30));
        let graph = random_graph(&mut rng, nodes, arcs, [0.0, 0.15][round % 2]);
        let (sources, sinks) = if round % 3 == 0 { (&[0, 2][..], &[1, 3][..]) } else { (&[0][..], &[1][..]) };
        let capacity = |set: u32| {
            let crossing = (0..arcs)
                .filter(|&arc| (set >> graph.graph().ends(arc).0 & 1) > (set >> graph.graph().ends(arc).1 & 1));
            crossing.map(|arc| graph.weight(arc).map(i128::from)).sum::<Option<i128>>()
        };
        let separates = |set: &u32| {
            sources.iter().all(|node| set >> node & 1 == 1) && sinks.iter().all(|node| set >> node & 1 == 0)
        };
        let least = (0..1 << nodes).filter(separates).filter_map(capacity).min();
        for solver in solvers() {
            assert_eq!(proved(&solver.cut_only(round % 5 == 0), &Problem::between(&graph, sources, sinks)), least);
        }
    }
}

#[test]
fn larger_graphs_agree_from_cold_and_warm() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..60 {
        let arcs = [400, 1000, 4000][round % 3];
        let mut graph = random_graph(&mut rng, 200, arcs, 0.0);
        let earlier = solve(&Problem::new(&graph, 0, 1)).unwrap();
        for _ in 0..arcs / 10 {
            graph.set_weight(rng.random_range(0..arcs), rng.random_range(0..50)).unwrap();
        }
        graph.add_edge(5, 6, 9).unwrap();
        let problem = Problem::new(&graph, 0, 1);
        let expected = proved(&Solver::new(), &problem);
        for solver in solvers() {
            assert_eq!(proved(&solver, &problem), expected);
            assert_eq!(proved(&solver.warm_start(&earlier), &problem), expected);
        }
    }
}

#[test]
fn real_capacities_keep_their_precision_beside_huge_ones() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..300 {
        let whole = random_graph(&mut rng, 30, 150, 0.1);
        let Some(expected) = proved(&Solver::new(), &Problem::new(&whole, 4, 5)) else { continue };
        let (unit, huge) = ([0.1, 1e-200, 3e100][round % 3], [f64::INFINITY, 1e300, f64::MAX, 1e200][round % 4]);
        let arcs = (0..150)
            .map(|arc| (whole.graph().ends(arc), whole.weight(arc).map_or(huge, |capacity| capacity as f64 * unit)));
        let arcs = arcs.map(|((tail, head), capacity)| (tail, head, capacity)).chain([(30, 4, huge), (5, 31, huge)]);
        let graph = WeightedGraph::from_arcs(32, arcs).unwrap();
        let found = proved(&solvers()[round % 12], &Problem::new(&graph, 30, 31)).unwrap();
        assert!((found / unit - expected as f64).abs() <= 1e-13 * expected as f64, "{found} {expected}");
    }
}

#[test]
fn a_path_of_a_million_nodes_needs_no_stack() {
    let graph = WeightedGraph::<i32>::from_arcs(
        1_000_000,
        (1..1_000_000).map(|node| (node - 1, node, if node == 900_000 { 3 } else { 7 })),
    );
    // The one-phase method raises every price to the number of nodes, a step or two at a time.
    for &algorithm in Algorithm::ALL.iter().filter(|&&algorithm| algorithm != Algorithm::OnePhase) {
        assert_eq!(
            proved(&Solver::new().algorithm(algorithm), &Problem::new(graph.as_ref().unwrap(), 0, 999_999)),
            Some(3)
        );
    }
}

#[test]
fn faults_and_limits_are_errors() {
    let mut graph =
        WeightedGraph::<i64>::from_arcs(4, [(0, 1, i64::MAX), (0, 1, i64::MAX), (2, 3, i64::MAX), (2, 3, 5)]).unwrap();
    assert!(solve(&Problem::new(&graph, 1, 1)).unwrap_err().to_string().contains("both a source and a sink"));
    assert!(matches!(solve(&Problem::new(&graph, 0, 4)), Err(Error::Input(_))));
    graph.add_arc(1, 2, None).unwrap();
    assert_eq!(solve(&Problem::new(&graph, 0, 3)), Err(Error::Overflow));
    assert_eq!(
        Solver::new().time_limit(Duration::ZERO).solve(&Problem::new(&graph, 0, 3)),
        Err(Stop::TimeLimit.into())
    );
    graph.set_weight(0, -1).unwrap();
    assert!(matches!(solve(&Problem::new(&graph, 0, 3)), Err(Error::Input(InputError::Value { index: 0, .. }))));
}

#[test]
fn verify_rejects_tampering() {
    let graph = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 9), (0, 2, 2), (1, 2, 3), (1, 3, 4), (2, 3, 8)]).unwrap();
    let problem = Problem::new(&graph, 0, 3);
    let tamperings: [fn(&mut Solution<i64>); 5] = [
        |s| s.objective += 1,
        |s| s.flows[0] += 1,
        |s| s.flows.fill(0),
        |s| (s.source_side[1], s.objective) = (false, 11),
        |s| (s.source_side, s.objective, s.flows) = (vec![true; 4], 0, vec![0; 5]),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&problem).unwrap();
        tamper(&mut solution);
        assert!(solution.verify(&problem).is_err(), "tampering {index}");
    }
}

#[test]
fn a_capacity_of_zero_holds_back_a_real_flow() {
    for capacities in [[0.0, 0.7], [0.7, 0.0], [1e-300, 0.0], [0.0, 1e300], [0.0, 0.0]] {
        let graph = WeightedGraph::from_arcs(3, [(0, 1, capacities[0]), (1, 2, capacities[1])]).unwrap();
        solvers().iter().for_each(|solver| assert_eq!(proved(solver, &Problem::new(&graph, 0, 2)), Some(0.0)));
    }
}

fn drawn_graphs_have_the_least_of_all_cuts<T: Drawn>() {
    let graphs = (arcs(9, 50), spreads()).prop_flat_map(|(arcs, spread)| {
        let (count, unlimited) = (arcs.ends.len(), if T::INTEGER { 30 } else { 29 });
        (numbers::<T>(count, spread, Sign::Positive), collection::vec(0..30, count)).prop_map(
            move |(weights, draws)| {
                let mut graph = WeightedGraph::new(arcs.nodes).unwrap();
                for ((&(tail, head), weight), draw) in arcs.ends.iter().zip(weights).zip(draws) {
                    graph.add_arc(tail, head, (draw != unlimited).then_some(weight)).unwrap();
                }
                graph
            },
        )
    });
    let handed_over = std::cell::Cell::new(false);
    let probe = for_all(500, graphs, |graph| {
        let (problem, ends) = (Problem::new(graph, 0, 1), graph.graph());
        let capacity = |set: u32| {
            let crossing =
                (0..ends.arc_count()).filter(|&arc| set >> ends.ends(arc).0 & 1 > set >> ends.ends(arc).1 & 1);
            Total::checked_sum(crossing.map(|arc| graph.weight(arc).map(T::total)).collect::<Option<Vec<_>>>()?)
        };
        let least =
            (1..1 << ends.node_count()).step_by(4).filter_map(capacity).reduce(|a, b| if b < a { b } else { a });
        for solver in solvers() {
            let found = proved(&solver, &problem);
            assert!(found.zip(least).map_or(found == least, |(a, b)| agree::<T>(a, b, 1e-4 * b.real())), "{solver:?}");
        }
        for &algorithm in Algorithm::ALL {
            let Ok(Solution { stats, .. }) = Solver::new().algorithm(algorithm).solve(&problem) else { continue };
            assert!(algorithm == Algorithm::Auto || (stats.algorithm == algorithm.name() && stats.finish.is_none()));
            handed_over.set(handed_over.get() || (stats.algorithm == "search-trees" && stats.finish.is_some()));
        }
    });
    assert!(handed_over.get());
    probe.assert_saw(&["loose subtrees"]);
}

#[test]
fn drawn_integer_graphs_have_the_least_of_all_cuts() {
    drawn_graphs_have_the_least_of_all_cuts::<i64>();
}

#[test]
fn drawn_real_graphs_have_the_least_of_all_cuts() {
    drawn_graphs_have_the_least_of_all_cuts::<f64>();
}

#[test]
fn pictures_agree_in_every_kind_of_number() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(4), bidflow_testkit::Probe::default());
    for round in 0..40 {
        let (side, touching) = (rng.random_range(5..40), [0.05, 1.0][round % 2]);
        let (pixels, mut arcs) = (side * side, Vec::new());
        for pixel in 0..pixels {
            for other in [pixel + 1, pixel + side].into_iter().filter(|&other| other < pixels) {
                let weight = rng.random_range(1..60);
                arcs.extend([(pixel, other, weight), (other, pixel, weight)]);
            }
            if rng.random_bool(touching) {
                let weight = rng.random_range(1..(50.0 / touching) as i64);
                arcs.push(if rng.random() { (pixels, pixel, weight) } else { (pixel, pixels + 1, weight) });
            }
        }
        let whole = WeightedGraph::from_arcs(pixels + 2, arcs.iter().copied()).unwrap();
        let expected =
            proved(&Solver::new().algorithm(Algorithm::ERelaxation), &Problem::new(&whole, pixels, pixels + 1));
        for solver in [Solver::new(), Solver::new().algorithm(Algorithm::SearchTrees)] {
            assert_eq!(probe.run(|| proved(&solver, &Problem::new(&whole, pixels, pixels + 1))), expected);
            for unit in [0.01, std::f64::consts::PI] {
                let real = WeightedGraph::from_arcs(
                    pixels + 2,
                    arcs.iter().map(|&(tail, head, weight)| (tail, head, weight as f64 * unit)),
                )
                .unwrap();
                let found = proved(&solver, &Problem::new(&real, pixels, pixels + 1)).unwrap() / unit;
                assert!((found - expected.unwrap() as f64).abs() <= 1e-12 * found);
            }
        }
    }
    probe.assert_saw(&["loose subtrees"]);
}

#[test]
fn a_cut_near_a_terminal_is_found_without_a_search_of_the_rest() {
    let ring = (0..5000).flat_map(|node| [1, 2, 3].map(|step| (node, (node + step) % 5000, 9)));
    let graph =
        WeightedGraph::<i64>::from_arcs(5003, ring.chain([(5000, 5001, 7), (5001, 0, 2), (9, 5002, 50)])).unwrap();
    let solution = solve(&Problem::new(&graph, 5000, 5002)).unwrap();
    assert_eq!((solution.objective, &*solution.stats.algorithm), (2, "search-trees"));
    assert!(solution.stats.scans < 100 && solution.stats.finish.is_none());
}
