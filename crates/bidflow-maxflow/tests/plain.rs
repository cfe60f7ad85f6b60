//! The methods as printed: their steps, their options, and path construction alone.

use bidflow_maxflow::*;
use bidflow_testkit::{Probe, Recorder, arcs, for_all};

const KINDS: [Candidates; 4] = [Candidates::Strict, Candidates::Set, Candidates::Single, Candidates::SecondBest];

fn plain(algorithm: Algorithm) -> Solver {
    Solver::new().algorithm(algorithm).plain(true)
}

/// A chain that narrows: 9 units leave the source, 5 fit the next arc, and 2 reach the sink.
fn steps_on_a_funnel(solver: Solver, actions: &[Action]) -> Vec<String> {
    let funnel = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 9), (1, 2, 5), (2, 3, 2)]).unwrap();
    let recorder = Recorder::default();
    assert_eq!(solver.trace(recorder.observer()).solve(&Problem::new(&funnel, 0, 3)).unwrap().objective, 2);
    recorder.take_text(actions)
}

#[test]
fn an_augmentation_is_greedy_only_if_asked() {
    let pushes = |solver: Solver| steps_on_a_funnel(solver.cut_only(true), &[Action::Push]);
    assert_eq!(pushes(plain(Algorithm::Auction)), ["push 1 2 9", "push 2 3 2", "push 3 4 2"]);
    assert_eq!(pushes(plain(Algorithm::Auction).greedy(true)), ["push 1 2 9", "push 2 3 5", "push 3 4 2"]);
}

#[test]
fn the_gap_rule_runs_only_if_asked_and_ends_a_price_war() {
    let mut chain = WeightedGraph::<i64>::new(40).unwrap();
    (0..4).for_each(|node| _ = chain.add_edge(node, node + 1, [9, 50, 50, 1][node]).unwrap());
    for algorithm in [Algorithm::Auction, Algorithm::ERelaxation] {
        let rises = |solver: Solver| {
            let probe = Probe::default();
            let stats = probe.run(|| solver.solve(&Problem::new(&chain, 0, 4))).unwrap().stats;
            (stats.price_rises, probe.saw("plain gap"))
        };
        let (without, with) = (rises(plain(algorithm)), rises(plain(algorithm).gap_rule(true)));
        assert!(!without.1 && with.1 && 3 * with.0 < without.0, "{with:?} against {without:?}");
    }
}

#[test]
fn one_phase_starts_from_zero_and_sends_the_rest_back() {
    let steps = steps_on_a_funnel(plain(Algorithm::OnePhase), &[Action::Phase, Action::StartPrice, Action::Push]);
    assert_eq!(steps[..4], ["push 1 2 9", "phase", "start-price 1 4", "push 2 3 5"]);
    assert_eq!(steps.iter().filter(|step| *step == "phase").count(), 1);
    assert!(steps.last().unwrap().starts_with("push 2 1"));
}

#[test]
fn any_starting_prices_serve() {
    for_all(150, arcs(9, 30), |arcs| {
        let weighted = arcs.ends.iter().enumerate().map(|(arc, &(tail, head))| (tail, head, (arc * 7 % 5) as i64));
        let graph = WeightedGraph::from_arcs(arcs.nodes + 1, weighted).unwrap();
        let problem = Problem::new(&graph, 0, arcs.nodes.max(2) - 1);
        let prices = (0..=arcs.nodes).map(|node| (node * 5 % 13) as f64 - 2.5);
        for algorithm in [Algorithm::Auction, Algorithm::ERelaxation, Algorithm::OnePhase] {
            let found = plain(algorithm).start_prices(prices.clone()).solve(&problem).unwrap();
            assert_eq!(found.objective, solve(&problem).unwrap().objective);
        }
    });
}

#[test]
fn path_construction_finds_a_path_exactly_if_there_is_one() {
    for_all(200, arcs(9, 14), |arcs| {
        let graph =
            WeightedGraph::from_arcs(arcs.nodes, arcs.ends.iter().map(|&(tail, head)| (tail, head, 1))).unwrap();
        let (graph, last, mut reached) = (graph.graph(), arcs.nodes - 1, vec![false; arcs.nodes]);
        reached[0] = true;
        (0..arcs.nodes).flat_map(|_| &arcs.ends).for_each(|&(tail, head)| reached[head] |= reached[tail]);
        for (kind, gap_rule) in KINDS.into_iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            let solver = Solver::new().candidates(kind).gap_rule(gap_rule);
            let mut found = solver.construct_path(graph, 0, last).unwrap();
            assert_eq!(found.arcs.is_some(), reached[last]);
            found.verify(graph, 0, last).unwrap();
            let again = solver.start_prices(found.prices.clone()).construct_path(graph, 0, last).unwrap();
            assert_eq!(again.arcs.is_some(), reached[last]);
            found.arcs = found.arcs.map_or(Some(Vec::new()), |_| None);
            assert!(found.verify(graph, 0, last).is_err());
        }
    });
}

/// The paper remarks that from zero prices the method works like a depth-first search.
#[test]
fn path_construction_from_zero_prices_goes_depth_first() {
    let graph = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 1), (1, 2, 1), (0, 3, 1), (2, 3, 1)]).unwrap();
    let recorder = Recorder::default();
    Solver::new().trace(recorder.observer()).construct_path(graph.graph(), 0, 3).unwrap();
    assert_eq!(
        recorder.take_text(&[Action::PriceRise, Action::Extension, Action::Contraction]),
        ["price-rise 1 1", "extension 1 2", "price-rise 2 1", "extension 2 3", "price-rise 3 1", "extension 3 4"]
    );
}

#[test]
fn options_that_a_method_does_not_read_are_warned_of() {
    let pipe = WeightedGraph::<i64>::from_arcs(2, [(0, 1, 1)]).unwrap();
    let warnings = |solver: Solver| solver.solve(&Problem::new(&pipe, 0, 1)).unwrap().stats.warnings;
    let relaxation = Solver::new().algorithm(Algorithm::ERelaxation);
    assert_eq!(
        warnings(relaxation.clone().candidates(Candidates::Set)),
        ["the option candidates has no effect on e-relaxation"]
    );
    assert_eq!(warnings(relaxation.gap_rule(false)), ["the option gap-rule has no effect outside plain mode"]);
    assert!(warnings(plain(Algorithm::Auction).greedy(true).gap_rule(true).candidates(Candidates::Set)).is_empty());
}
