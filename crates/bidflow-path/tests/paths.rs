//! One battery for every algorithm: the list of all loopless paths as the oracle, and the certificate check.

use std::time::Duration;

use bidflow_graph::Total;
use bidflow_path::*;
use bidflow_testkit::{Drawn, Sign, Spread, Strategy, agree, arcs, for_all, numbers, spreads};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const NEED_POSITIVE_CYCLES: [Algorithm; 7] = [
    Algorithm::Forward,
    Algorithm::Reverse,
    Algorithm::ForwardReverse,
    Algorithm::Parallel,
    Algorithm::ParallelTwoSided,
    Algorithm::Asynchronous,
    Algorithm::ReductionForwardReverse,
];

fn solver(algorithm: Algorithm) -> Solver {
    Solver::new().algorithm(algorithm).threads(2).time_limit(Duration::from_secs(20))
}

/// Lengths from `least` up, shifted by random prices so that some may be negative though no cycle is.
fn random_graph(rng: &mut ChaCha8Rng, nodes: usize, arcs: usize, least: i64) -> WeightedGraph<i64> {
    let (most, shift) = ([2, 30][rng.random_range(0..2)], [0, 20][rng.random_range(0..2)]);
    let prices: Vec<i64> = (0..nodes).map(|_| rng.random_range(0..=shift)).collect();
    let mut graph = WeightedGraph::new(nodes).unwrap();
    for _ in 0..arcs {
        let (tail, head) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
        graph
            .add_arc(
                tail,
                head,
                rng.random_bool(0.95).then(|| rng.random_range(least..=most) + prices[tail] - prices[head]),
            )
            .unwrap();
    }
    graph
}

/// Every loopless path as its length, its set of arcs and its set of inner nodes.
fn all_paths(graph: &WeightedGraph<i64>, from: usize, to: usize, visited: u32) -> Vec<(i128, u32, u32)> {
    if from == to {
        return vec![(0, 0, 0)];
    }
    let visited = visited | 1 << from;
    let leaving = (0..graph.graph().arc_count())
        .filter(|&arc| graph.graph().ends(arc).0 == from && visited >> graph.graph().ends(arc).1 & 1 == 0);
    let extend = |(arc, length): (usize, i64)| {
        let head = graph.graph().ends(arc).1;
        all_paths(graph, head, to, visited).into_iter().map(move |(rest, arcs, nodes)| {
            (rest + i128::from(length), arcs | 1 << arc, nodes | u32::from(head != to) << head)
        })
    };
    leaving.filter_map(|arc| Some((arc, graph.weight(arc)?))).flat_map(extend).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict<S> {
    Optimal(S),
    Infeasible,
    Unbounded,
    Refused,
}

fn proved<T: Number>(result: Result<Solution<T>, Error>, problem: &Problem<'_, T>) -> Verdict<T::Total> {
    match result {
        Ok(solution) => solution.verify(problem).map(|()| Verdict::Optimal(solution.objective)),
        Err(Error::Infeasible(separator)) => separator.verify(problem).map(|()| Verdict::Infeasible),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem).map(|()| Verdict::Unbounded),
        Err(Error::Input(InputError::Conflict(_))) => Ok(Verdict::Refused),
        Err(error) => panic!("{error}: {problem:?}"),
    }
    .unwrap_or_else(|error| panic!("{error}: {problem:?}"))
}

#[test]
fn every_algorithm_agrees_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..1500 {
        let (nodes, arcs, least) = (rng.random_range(1..8), rng.random_range(0..20), [1, 0, -1][round % 3]);
        let graph = random_graph(&mut rng, nodes, arcs, least);
        let ends: Vec<usize> = (0..rng.random_range(0..3)).map(|_| rng.random_range(0..nodes)).collect();
        let shortest = |from, to| all_paths(&graph, from, to, 0).into_iter().map(|path| path.0).min();
        for (problem, expected) in [
            (Problem::new(&graph, 0), Some((0..nodes).filter_map(|to| shortest(0, to)).sum::<i128>())),
            (Problem::new(&graph, 0).to(&ends), ends.iter().map(|&to| shortest(0, to)).sum()),
            (Problem::from_many(&graph, &ends, 0), ends.iter().map(|&from| shortest(from, 0)).sum()),
        ] {
            for &algorithm in Algorithm::ALL {
                match proved(solver(algorithm).solve(&problem), &problem) {
                    Verdict::Unbounded => assert!(least < 0),
                    Verdict::Refused => assert!(least < 1 && NEED_POSITIVE_CYCLES.contains(&algorithm)),
                    found => assert_eq!(
                        found,
                        expected.map_or(Verdict::Infeasible, Verdict::Optimal),
                        "{algorithm} {problem:?}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_searcher_follows_changes() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..12 {
        let graph = random_graph(&mut rng, 80, [160, 600][round % 2], 1);
        for &algorithm in Algorithm::ALL {
            let mut searcher = solver(algorithm).searcher(&graph).unwrap();
            for query in 0..30 {
                let (arc, from, to) = (rng.random_range(0..160), rng.random_range(0..80), rng.random_range(0..80));
                let longer = graph.weight(arc).filter(|_| query % 7 > 0).map(|length| length + rng.random_range(0..9));
                searcher
                    .set_length(query % 5, graph.weight(query % 5).map(|length| length + query as i64 % 3 * 20))
                    .unwrap();
                searcher.set_length(arc, longer).unwrap();
                let changed = searcher.graph().clone();
                let problem = Problem::new(&changed, from).to(&[to]);
                let expected = proved(solve(&problem), &problem);
                assert_eq!(
                    searcher.path(from, to).map_or(Verdict::Infeasible, |path| Verdict::Optimal(path.length)),
                    expected,
                    "{algorithm}"
                );
                if query % 4 == 0 {
                    assert_eq!(proved(searcher.solve(from, Some(&[to])), &problem), expected, "{algorithm}");
                }
            }
        }
    }
}

#[test]
fn real_and_huge_lengths_and_dense_graphs_agree_with_integers() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..60 {
        let (nodes, arcs) = [(40, 200), (70, 12_000)][round % 2];
        let whole = random_graph(&mut rng, nodes, arcs, (round % 3).min(1) as i64);
        let open = || {
            (0..arcs).filter_map(|arc| Some((whole.graph().ends(arc).0, whole.graph().ends(arc).1, whole.weight(arc)?)))
        };
        let expected = Solver::new().algorithm(Algorithm::Dijkstra).solve(&Problem::new(&whole, 0)).unwrap().objective;
        assert_eq!(proved(solve(&Problem::new(&whole, 0)), &Problem::new(&whole, 0)), Verdict::Optimal(expected));
        let huge =
            WeightedGraph::from_arcs(nodes, open().map(|(tail, head, length)| (tail, head, length << 57))).unwrap();
        let unit = [0.1, 1e-250, 1e295][round % 3];
        let real =
            WeightedGraph::from_arcs(nodes, open().map(|(tail, head, length)| (tail, head, length as f64 * unit)))
                .unwrap();
        for algorithm in
            [Algorithm::Auto, Algorithm::Reduction, Algorithm::ForwardReverse].into_iter().take([1, 3, 3][round % 3])
        {
            let (huge, real) = (Problem::new(&huge, 0), Problem::new(&real, 0));
            assert_eq!(proved(solver(algorithm).solve(&huge), &huge), Verdict::Optimal(expected << 57));
            let found = proved(solver(algorithm).solve(&real), &real);
            assert!(
                matches!(found, Verdict::Optimal(total) if (total / unit - expected as f64).abs() < 1e-9),
                "{algorithm} {found:?}"
            );
        }
    }
}

/// Figure 1 of *Polynomial Auction Algorithms for Shortest Paths*: a short cycle before a long arc.
fn short_cycle(long: i64) -> WeightedGraph<i64> {
    WeightedGraph::from_arcs(5, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 1, 1), (2, 4, long)]).unwrap()
}

#[test]
fn reduction_makes_the_work_independent_of_the_lengths() {
    let work = |algorithm, long| solver(algorithm).solve(&Problem::new(&short_cycle(long), 0).to(&[4])).unwrap().stats;
    for algorithm in
        [Algorithm::Reduction, Algorithm::Multipath, Algorithm::PathScanning, Algorithm::ReductionForwardReverse]
    {
        assert_eq!(work(algorithm, 100), work(algorithm, 1 << 50), "{algorithm}");
    }
    assert!(work(Algorithm::Forward, 10_000).price_rises > 50 * work(Algorithm::Forward, 100).price_rises);
    let hopeless =
        solver(Algorithm::Forward).time_limit(Duration::from_millis(5)).solve(&Problem::new(&short_cycle(1 << 50), 0));
    assert_eq!(hopeless, Err(Stop::TimeLimit.into()));
}

#[test]
fn kept_prices_make_a_repeated_query_free() {
    let graph = short_cycle(1000);
    let mut searcher = solver(Algorithm::Forward).searcher(&graph).unwrap();
    assert_eq!(searcher.path(0, 4), searcher.path(0, 4));
    assert_eq!(searcher.stats().price_rises, 0);
}

#[test]
fn ranked_and_disjoint_paths_agree_with_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for round in 0..600 {
        let (nodes, arcs) = (rng.random_range(2..7), rng.random_range(0..22));
        let graph = random_graph(&mut rng, nodes, arcs, round % 2);
        let mut all = all_paths(&graph, 0, 1, 0);
        all.sort_unstable();
        let ranked: Vec<_> = Solver::new().ranked(&graph, 0, 1).into_iter().flatten().map(Result::unwrap).collect();
        assert_eq!(
            ranked.iter().map(|path| path.length).collect::<Vec<_>>(),
            all.iter().map(|path| path.0).collect::<Vec<_>>()
        );
        let problem = Problem::new(&graph, 0).to(&[1]);
        solve(&problem).iter().for_each(|shortest| verify_ranked(&problem, shortest, &ranked).unwrap());

        for (count, shared) in [(1, false), (2, false), (3, false), (2, true), (3, true)] {
            let add = |sets: Vec<(i128, u32, u32)>, _| {
                let pairs = sets.iter().flat_map(|set| all.iter().map(move |path| (set, path)));
                pairs
                    .filter(|(a, b)| a.1 & b.1 == 0 && (shared || a.2 & b.2 == 0))
                    .map(|(a, b)| (a.0 + b.0, a.1 | b.1, a.2 | b.2))
                    .collect()
            };
            let expected = (0..count).fold(vec![(0, 0, 0)], add).into_iter().map(|set| set.0).min();
            let problem = disjoint::Problem::new(&graph, 0, 1, count).arc_disjoint(shared);
            for &algorithm in disjoint::Algorithm::ALL {
                let found = match disjoint::Solver::new()
                    .algorithm(algorithm)
                    .time_limit(Duration::from_secs(20))
                    .solve(&problem)
                {
                    Err(Error::Infeasible(separator)) => separator.verify_disjoint(&problem).map(|()| None),
                    solved => solved.as_ref().unwrap().verify(&problem).map(|()| Some(solved.unwrap().objective)),
                };
                assert_eq!(found, Ok(expected), "{algorithm} {problem:?}");
            }
        }
    }
}

#[test]
fn verify_rejects_tampering() {
    let graph = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 9), (1, 2, 3)]).unwrap();
    let problem = Problem::new(&graph, 0);
    let tamperings: [fn(&mut Solution<i64>); 5] = [
        |s| s.objective += 1,
        |s| s.tree[2] = Some(1),
        |s| (s.tree[2], s.prices[2], s.objective) = (Some(1), Some(9), 13),
        |s| (s.tree[2], s.prices[2], s.objective) = (None, None, 4),
        |s| s.tree[1] = Some(7),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut solution = solve(&problem).unwrap();
        tamper(&mut solution);
        assert!(solution.verify(&problem).is_err(), "tampering {index}");
    }
    let one = disjoint::Problem::new(&graph, 0, 2, 1);
    let mut longer = disjoint::solve(&one).unwrap();
    (longer.paths[0].arcs, longer.paths[0].length, longer.objective) = (vec![1], 9, 9);
    assert!(
        longer.verify(&one).is_err()
            && Separator::default().verify_disjoint(&one).is_err()
            && Cycle::default().verify(&problem).is_err()
    );
}

#[test]
fn the_disjoint_auction_takes_more_arcs_than_nodes() {
    let graph = WeightedGraph::from_arcs(2, [(0, 1, 1.5); 200]).unwrap();
    for arc_disjoint in [false, true] {
        let problem = disjoint::Problem::new(&graph, 0, 1, 2).arc_disjoint(arc_disjoint);
        let solver = disjoint::Solver::new().algorithm(disjoint::Algorithm::Auction);
        assert_eq!(solver.solve(&problem).unwrap().objective, 3.0);
    }
}

#[test]
fn a_tiny_length_beside_a_huge_one_is_kept_or_refused() {
    let graph = WeightedGraph::from_arcs(3, [(0, 1, 3e-300), (0, 1, 2e-300), (1, 2, 1e300)]).unwrap();
    let problem = Problem::new(&graph, 0).to(&[1]);
    assert_eq!(proved(solve(&problem), &problem), Verdict::Optimal(2e-300));
    assert_eq!(proved(solver(Algorithm::Reduction).solve(&problem), &problem), Verdict::Refused);
}

#[test]
fn turns_end_where_two_paths_differ_by_a_rounding() {
    let arcs = [(0, 2, 25.400000000000002), (0, 1, 4.7), (1, 2, 20.700000000000003), (2, 3, 4.1), (3, 4, 14.6)];
    let graph = WeightedGraph::from_arcs(5, arcs).unwrap();
    for problem in [Problem::new(&graph, 0), Problem::new(&graph, 0).to(&[4])] {
        for algorithm in NEED_POSITIVE_CYCLES {
            let found = solver(algorithm).solve(&problem).unwrap();
            found.verify(&problem).unwrap();
            assert!(found.distance(4).is_some_and(|distance| f64::abs(distance - 44.1) < 1e-12), "{algorithm}");
        }
    }
}

/// The distances from node 0, by rounds over all arcs.
fn distances<T: Drawn>(graph: &WeightedGraph<T>) -> Vec<Option<T::Total>> {
    let mut distances = vec![None; graph.graph().node_count()];
    distances[0] = Some(T::zero().total());
    for arc in (0..distances.len()).flat_map(|_| 0..graph.graph().arc_count()) {
        let (tail, head) = graph.graph().ends(arc);
        if let Some(through) = distances[tail].map(|before| before + graph.finite_weights()[arc].total()) {
            distances[head] = distances[head].filter(|&known| known <= through).or(Some(through));
        }
    }
    distances
}

fn drawn_graphs_agree_with_rounds_over_all_arcs<T: Drawn>() {
    let graphs = (arcs(10, 120), spreads(), 0..2u8).prop_flat_map(|(arcs, spread, order)| {
        numbers::<T>(arcs.ends.len(), spread, Sign::Positive).prop_map(move |lengths| {
            let mut all: Vec<_> =
                arcs.ends.iter().zip(lengths).map(|(&(tail, head), length)| (tail, head, length)).collect();
            all.sort_by_key(|arc| arc.0 * usize::from(order));
            (WeightedGraph::from_arcs(arcs.nodes, all).unwrap(), spread)
        })
    });
    let probe = for_all(400, graphs, |(graph, spread)| {
        let (problem, expected) = (Problem::new(graph, 0), distances(graph));
        // Without graph reduction, the time grows with the ratio of the lengths.
        let quick = |algorithm: &&Algorithm| {
            matches!(spread, Spread::Ties | Spread::Plain) || !NEED_POSITIVE_CYCLES.contains(algorithm)
        };
        for &algorithm in Algorithm::ALL.iter().filter(quick) {
            let found = match solver(algorithm).solve(&problem) {
                Err(Error::Input(InputError::Conflict(_)))
                    if ![Algorithm::Auto, Algorithm::Dijkstra].contains(&algorithm) =>
                {
                    continue;
                }
                solved => solved.unwrap(),
            };
            found.verify(&problem).unwrap();
            assert!(found.stats.algorithm.starts_with(if algorithm == Algorithm::Auto {
                "dijkstra"
            } else {
                algorithm.name()
            }));
            for (node, &expected) in expected.iter().enumerate() {
                let both = found.distance(node).zip(expected);
                assert!(
                    both.map_or(found.distance(node) == expected, |(a, b)| agree::<T>(a, b, 1e-3 * b.real())),
                    "{algorithm}"
                );
            }
        }
        for arc_disjoint in [false, true] {
            let problem = disjoint::Problem::new(graph, 0, 1, 2).arc_disjoint(arc_disjoint);
            let [plain, auction] =
                [0, 1].map(|index| disjoint::Solver::new().algorithm(disjoint::Algorithm::ALL[index]).solve(&problem));
            match (plain, auction) {
                (Ok(a), Ok(b)) => assert!(agree::<T>(a.objective, b.objective, a.objective.real())),
                (Err(Error::Infeasible(_)), Err(Error::Infeasible(_))) => {}
                (_, Err(Error::Input(_))) => assert!(!T::INTEGER && matches!(spread, Spread::Mixed | Spread::Extreme)),
                other => panic!("{other:?}"),
            }
        }
    });
    probe.assert_saw(&["threaded paths", "short arcs", "narrow frontier"]);
}

#[test]
fn drawn_integer_graphs_agree_with_rounds_over_all_arcs() {
    drawn_graphs_agree_with_rounds_over_all_arcs::<i64>();
}

#[test]
fn drawn_real_graphs_agree_with_rounds_over_all_arcs() {
    drawn_graphs_agree_with_rounds_over_all_arcs::<f64>();
}

#[test]
fn negative_lengths_without_a_cycle_take_one_pass() {
    let mut rng = ChaCha8Rng::seed_from_u64(9);
    for round in 0..100 {
        let mut arcs: Vec<(usize, usize, i64)> =
            (0..200).map(|_| (rng.random_range(0..49), rng.random_range(1..9), rng.random_range(-50..20))).collect();
        arcs.iter_mut().for_each(|arc| arc.1 = (arc.0 + arc.1).min(49));
        if round % 2 == 0 {
            arcs.sort_unstable();
        }
        let graph = WeightedGraph::from_arcs(50, arcs).unwrap();
        let problem = Problem::new(&graph, round % 5);
        let (found, expected) = (solve(&problem).unwrap(), solver(Algorithm::Dijkstra).solve(&problem).unwrap());
        found.verify(&problem).unwrap();
        assert!(found.prices == expected.prices && found.stats.algorithm == "acyclic" && found.stats.scans <= 50);
    }
}

#[test]
fn auctions_rank_as_yen_does() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(11), bidflow_testkit::Probe::default());
    for _ in 0..200 {
        let nodes = rng.random_range(2..12);
        let shift: Vec<i64> = (0..nodes).map(|_| rng.random_range(0..3)).collect();
        let arcs =
            (0..4 * nodes).map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes), rng.random_range(1..9)));
        let graph = WeightedGraph::from_arcs(
            nodes,
            arcs.map(|(tail, head, length)| (tail, head, length + shift[tail] - shift[head])),
        )
        .unwrap();
        let lengths = |algorithm| {
            let ranking = Solver::new().algorithm(algorithm).ranked(&graph, 0, 1).ok()?;
            Some(ranking.take(40).map(|path| path.unwrap().length).collect::<Vec<_>>())
        };
        for algorithm in [Algorithm::Forward, Algorithm::Reverse, Algorithm::ForwardReverse] {
            assert_eq!(probe.run(|| lengths(algorithm)), lengths(Algorithm::YenWithPrices), "{algorithm}");
        }
        let all: Vec<usize> = (0..nodes).collect();
        let problem = Problem::new(&graph, 0).to(&all);
        let two_sided = probe.run(|| Solver::new().algorithm(Algorithm::ParallelTwoSided).solve(&problem));
        assert_eq!(two_sided.ok().map(|found| found.objective), solve(&problem).ok().map(|found| found.objective));
    }
    probe.assert_saw(&["prices lowered for arcs that came back", "met in parallel"]);
}

#[test]
fn negative_integers_with_cycles_need_one_search() {
    let graph =
        WeightedGraph::<i64>::from_arcs(4, [(0, 1, 5), (1, 2, -4), (2, 1, 4), (0, 2, 2), (2, 3, -1), (3, 0, 0)])
            .unwrap();
    let problem = Problem::new(&graph, 0);
    let solution = solve(&problem).unwrap();
    solution.verify(&problem).unwrap();
    assert_eq!(
        (solution.objective, &*solution.stats.algorithm, solution.stats.finish.is_none()),
        (6, "bellman-ford", true)
    );
}
