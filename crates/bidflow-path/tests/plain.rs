//! The papers' variations and worked examples: starting prices, the codes with reduction, paths with cycles, and traces.

use std::time::Duration;

use bidflow_path::*;
use bidflow_testkit::{Recorder, Sign, Spread, Strategy, arcs, for_all, numbers};

const AUCTIONS: [Algorithm; 10] = [
    Algorithm::Forward,
    Algorithm::Reverse,
    Algorithm::ForwardReverse,
    Algorithm::Parallel,
    Algorithm::ParallelTwoSided,
    Algorithm::Asynchronous,
    Algorithm::Reduction,
    Algorithm::Multipath,
    Algorithm::PathScanning,
    Algorithm::ReductionForwardReverse,
];

fn plain(algorithm: Algorithm) -> Solver {
    Solver::new().algorithm(algorithm).plain(true).time_limit(Duration::from_secs(20))
}

/// Graphs whose cycles are positive though some lengths may be negative, each with a number for every node.
fn graphs(most_arcs: usize) -> impl Strategy<Value = (WeightedGraph<i64>, Vec<f64>)> {
    arcs(7, most_arcs).prop_flat_map(|arcs| {
        let lists =
            [arcs.ends.len(), arcs.nodes, arcs.nodes].map(|count| numbers::<i64>(count, Spread::Plain, Sign::Positive));
        lists.prop_map(move |[lengths, shifts, guesses]| {
            let shift = |node: usize| shifts[node] % 9 * (shifts[0] % 2);
            let shifted =
                arcs.ends.iter().zip(&lengths).map(|(&(a, b), length)| (a, b, 1 + length % 12 + shift(a) - shift(b)));
            let guesses = guesses.iter().map(|guess| (guess % 60) as f64 - 20.0).collect();
            (WeightedGraph::from_arcs(arcs.nodes, shifted).unwrap(), guesses)
        })
    })
}

#[test]
fn every_auction_and_code_starts_from_any_prices() {
    for_all(150, graphs(24), |(graph, guesses)| {
        let last = guesses.len() - 1;
        let codes = [Code::AspR, Code::AspR2].map(|code| plain(Algorithm::Reduction).code(code));
        for problem in [
            Problem::new(graph, 0),
            Problem::new(graph, 0).to(&[last]),
            Problem::from_many(graph, &[0, last / 2], last),
        ] {
            let expected = solve(&problem).map(|solution| solution.objective).ok();
            for solver in AUCTIONS.map(plain).into_iter().chain(codes.clone()) {
                for solver in [solver.clone(), solver.start_prices(guesses.clone())] {
                    assert_eq!(solver.solve(&problem).map(|solution| solution.objective).ok(), expected, "{solver:?}");
                }
            }
        }
        for algorithm in AUCTIONS {
            let mut searcher = plain(algorithm).start_prices(guesses.clone()).searcher(graph).unwrap();
            for origin in [0, last / 2] {
                let expected = solve(&Problem::new(graph, origin).to(&[last])).map(|solution| solution.objective).ok();
                assert_eq!(searcher.path(origin, last).map(|path| path.length).ok(), expected);
                assert_eq!(searcher.tree(origin, Some(&[last])).is_ok(), expected.is_some());
            }
        }
    });
}

#[test]
fn each_code_with_reduction_spares_more_work() {
    let ends = (0..40)
        .flat_map(|tail| (1..12).map(move |step| (tail, (tail + step) % 40, (tail * step * 37 % 101 + 1) as i64)));
    let graph = WeightedGraph::from_arcs(40, ends).unwrap();
    let [basic, second, last] = [Code::AspR, Code::AspR2, Code::AspR2Last]
        .map(|code| plain(Algorithm::Reduction).code(code).solve(&Problem::new(&graph, 0)).unwrap().stats);
    assert!(second.scans < basic.scans && last.pushes < second.pushes, "{basic:?} {second:?} {last:?}");
}

/// The lengths of all paths of up to `most` arcs.
fn walks(graph: &WeightedGraph<i64>, from: usize, to: usize, most: usize) -> Vec<i128> {
    let leaving = (0..graph.graph().arc_count()).filter(|&arc| most > 0 && graph.graph().ends(arc).0 == from);
    let longer = leaving.flat_map(|arc| {
        let rests = walks(graph, graph.graph().ends(arc).1, to, most - 1);
        rests.into_iter().map(move |rest| rest + i128::from(graph.weight(arc).unwrap()))
    });
    longer.chain((from == to).then_some(0)).collect()
}

#[test]
fn paths_with_cycles_agree_with_enumeration() {
    const MOST_ARCS: usize = 5;
    for_all(200, graphs(9), |(graph, guesses)| {
        let (last, rankers) = (guesses.len() - 1, [Algorithm::Forward, Algorithm::Reverse, Algorithm::ForwardReverse]);
        let mut listed = walks(graph, 0, last, MOST_ARCS);
        listed.sort_unstable();
        let mut series = Vec::new();
        for solver in
            [Solver::new(), plain(rankers[0]).start_prices(guesses.clone())].into_iter().chain(rankers.map(plain))
        {
            let Ok(ranking) = solver.ranked_with_cycles(graph, 0, last) else { return assert!(listed.is_empty()) };
            let (paths, problem) =
                (ranking.take(25).collect::<Result<Vec<_>, _>>().unwrap(), Problem::new(graph, 0).to(&[last]));
            verify_ranked_with_cycles(&problem, &solve(&problem).unwrap(), &paths).unwrap();
            // Every short path that is below the last one's length must have come.
            let bound = if paths.len() < 25 { i128::MAX } else { paths[24].length };
            let short = paths.iter().filter(|path| path.arcs.len() <= MOST_ARCS && path.length < bound);
            assert!(short.map(|path| path.length).eq(listed.iter().copied().filter(|&length| length < bound)));
            series.push(paths.iter().map(|path| path.length).collect::<Vec<_>>());
        }
        assert!(series.iter().all(|lengths| *lengths == series[0]));
    });
}

#[test]
fn bellman_ford_runs_by_name_wherever_it_is_asked_for() {
    let solver = Solver::new().algorithm(Algorithm::BellmanFord);
    for_all(100, graphs(20), |(graph, guesses)| {
        let (last, scaled) =
            (guesses.len() - 1, |arc| (graph.graph().ends(arc), graph.weight(arc).unwrap() as f64 / 7.0));
        let found = solver.solve(&Problem::new(graph, 0)).unwrap();
        assert_eq!(
            (found.objective, &*found.stats.algorithm),
            (solve(&Problem::new(graph, 0)).unwrap().objective, "bellman-ford")
        );
        let real = (0..graph.graph().arc_count()).map(scaled).map(|((tail, head), length)| (tail, head, length));
        let real = WeightedGraph::from_arcs(last + 1, real).unwrap();
        assert!((7.0 * solver.solve(&Problem::new(&real, 0)).unwrap().objective - found.objective as f64).abs() < 1e-9);

        let mut searcher = solver.searcher(graph).unwrap();
        assert_eq!(searcher.path(0, last).ok().map(|path| path.length), found.distance(last));
        assert_eq!(searcher.stats().algorithm, "bellman-ford");
        let (origins, all) = (Origins::new(graph, &[0, last]).within(15), Vec::from_iter(0..=last));
        assert_eq!(solver.distances(&origins, &all).unwrap(), Solver::new().distances(&origins, &all).unwrap());
        let (nearest, stats) = solver.nearest_with_stats(&origins).unwrap();
        assert!(stats.algorithm == "bellman-ford" && stats.scans > 0 && stats.warnings.is_empty());
        for reached in nearest {
            assert_eq!(
                solve(&Problem::new(graph, reached.origin)).unwrap().distance(reached.node),
                Some(reached.distance)
            );
        }
    });
}

#[test]
fn the_work_of_several_origins_adds_up() {
    let ring = WeightedGraph::<i64>::from_arcs(9, (0..9).map(|node| (node, (node + 1) % 9, node as i64 + 1))).unwrap();
    let scans = |origins: &[usize]| {
        Solver::new().threads(2).from_each_with_stats(&Origins::new(&ring, origins), |_, _| {}).unwrap().scans
    };
    assert_eq!([scans(&[0]), scans(&[0, 3, 5])], [9, 27]);
}

/// Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*. The text gives the rule of each stage, and
/// not the lengths: the last ball of a tight chain from the origin rises until one more string is tight.
#[test]
fn figure_6_balls_rise_until_a_string_is_tight() {
    let strings = [(0, 1, 1.0), (0, 2, 2.0), (1, 3, 1.5), (2, 3, 3.0)];
    let (graph, recorder) = (WeightedGraph::<f64>::from_arcs(4, strings).unwrap(), Recorder::default());
    let solution =
        plain(Algorithm::Forward).trace(recorder.observer()).solve(&Problem::new(&graph, 0).to(&[3])).unwrap();
    assert_eq!(solution.objective, 2.5);
    let (mut heights, mut chain, mut raised) = ([0.0; 4], vec![0], Vec::new());
    for event in recorder.take_only(&[Action::PriceRise, Action::Extension]) {
        let ball = event.at.unwrap().index();
        let slacks = strings
            .iter()
            .filter(|string| string.0 == ball)
            .map(|&(_, to, length)| (to, length + heights[to] - heights[ball]));
        let (nearest, slack) = slacks.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert_eq!(Some(&ball), chain.last());
        if event.action == Action::Extension {
            assert_eq!((event.to, slack), (Some(Place::Node(nearest)), 0.0));
            chain.push(nearest);
        } else {
            assert_eq!(event.change, Some(slack));
            heights[ball] += slack;
            chain.truncate((chain.len() - 1).max(1));
            raised.push(ball + 1);
        }
    }
    assert_eq!((raised, chain), (vec![1, 2, 1, 3, 1], vec![0, 1, 3]));
}

/// Bertsekas, Pallottino and Scutellà, *Polynomial Auction Algorithms for Shortest Paths*: the ten iterations of Figure 2.
#[test]
fn figure_2_graph_reduction_leaves_the_short_cycle_at_once() {
    let graph = WeightedGraph::<i64>::from_arcs(5, [(0, 1, 0), (1, 2, 0), (2, 3, 0), (3, 1, 1), (2, 4, 1000)]).unwrap();
    let (solver, recorder) = (plain(Algorithm::Reduction).code(Code::AspR), Recorder::default());
    solver.trace(recorder.observer()).solve(&Problem::new(&graph, 0).to(&[4])).unwrap();
    let expected = [
        "extension 1 2",
        "extension 2 3",
        "extension 3 4",
        "contraction 4 3",
        "contraction 3 2",
        "contraction 2 1",
        "contraction 1",
        "extension 1 2",
        "extension 2 3",
        "extension 3 5",
    ];
    assert_eq!(recorder.take_text(&[Action::Extension, Action::Contraction]), expected);
}

fn disjoint_auction() -> disjoint::Solver {
    disjoint::Solver::new().algorithm(disjoint::Algorithm::Auction).plain(true).time_limit(Duration::from_secs(20))
}

#[test]
fn the_disjoint_auction_as_printed_agrees_with_augmenting_paths() {
    for_all(300, graphs(30), |(graph, guesses)| {
        for (count, shares_nodes) in (0..4).flat_map(|count| [(count, false), (count, true)]) {
            let problem = disjoint::Problem::new(graph, 0, guesses.len() - 1, count).arc_disjoint(shares_nodes);
            let expected = disjoint::solve(&problem).map(|solution| solution.objective).ok();
            let auction = disjoint_auction;
            for solver in
                [auction(), auction().epsilon(0.0), auction().epsilon(0.7), auction().start_prices(guesses.clone())]
            {
                assert_eq!(solver.solve(&problem).map(|solution| solution.objective).ok(), expected, "{solver:?}");
            }
        }
    });
}

/// Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*. The text gives the four
/// iterations and a few prices, and these lengths fit them.
#[test]
fn figure_3_two_disjoint_paths_take_four_iterations() {
    let arcs = [(0, 1, 0), (0, 4, 0), (0, 3, 1), (1, 2, 2), (4, 2, 3), (2, 5, 1), (3, 5, 0)];
    let (graph, recorder) = (WeightedGraph::<i64>::from_arcs(6, arcs).unwrap(), Recorder::default());
    let solver = disjoint_auction().epsilon(0.125).trace(recorder.observer());
    assert_eq!(solver.solve(&disjoint::Problem::new(&graph, 0, 5, 2)).unwrap().objective, 4);
    let events = recorder.take();
    let moves = events.iter().filter(|event| matches!(event.action, Action::Extension | Action::Contraction));
    assert_eq!(
        moves.map(|event| (event.action.name(), event.at.unwrap().index() + 1)).collect::<Vec<_>>(),
        [("contraction", 2), ("contraction", 5), ("extension", 2), ("extension", 3)]
    );
    let prices = |place| {
        events.iter().filter(|event| event.at == Some(place)).filter_map(|event| event.price).collect::<Vec<_>>()
    };
    assert_eq!((prices(Place::Node(1))[0], prices(Place::Node(4))[0]), (0.25, 0.25), "2ε at the start");
    assert_eq!(prices(Place::Exit(0)).last(), Some(&2.25), "2 + 2ε at the end");
}

#[test]
fn options_that_a_method_does_not_read_are_warned_of() {
    let graph = WeightedGraph::<i64>::from_arcs(2, [(0, 1, 4)]).unwrap();
    let stats = plain(Algorithm::Forward).code(Code::AspR).solve(&Problem::new(&graph, 0)).unwrap().stats;
    assert_eq!(stats.warnings, ["the option code has no effect on forward in plain mode"]);
    let stats = Solver::new().plain(true).from_each_with_stats(&Origins::new(&graph, &[0, 1]), |_, _| {}).unwrap();
    assert_eq!(stats.warnings, ["the option plain has no effect on auto"]);
}
