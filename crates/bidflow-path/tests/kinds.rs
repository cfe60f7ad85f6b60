//! The searches for kinds of graph, against Dijkstra's method with a heap.

use bidflow_path::*;
use bidflow_testkit::{Probe, assert_work};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn drawn<T: Number>(
    rng: &mut ChaCha8Rng,
    arcs_a_node: usize,
    length: impl Fn(&mut ChaCha8Rng, [usize; 2]) -> T,
) -> WeightedGraph<T> {
    let nodes = rng.random_range(1..40);
    let mut arcs: Vec<[usize; 2]> =
        (0..arcs_a_node * nodes).map(|_| [(); 2].map(|()| rng.random_range(0..nodes))).collect();
    let (mut graph, closed) = (WeightedGraph::new(nodes).unwrap(), [0.0, 0.1][rng.random_range(0..2)]);
    arcs.sort_unstable();
    for ends in arcs {
        graph.add_arc(ends[0], ends[1], (!rng.random_bool(closed)).then(|| length(rng, ends))).unwrap();
    }
    graph
}

/// Checks a single search, and those from all origins within a limit.
fn check<T: Number>(graph: &WeightedGraph<T>, limit: T::Total) {
    let all: Vec<usize> = (0..graph.graph().node_count()).collect();
    let by_heap =
        |&origin: &usize| Solver::new().algorithm(Algorithm::Dijkstra).solve(&Problem::new(graph, origin)).unwrap();
    let expected: Vec<Solution<T>> = all.iter().map(by_heap).collect();
    for problem in [Problem::new(graph, 0), Problem::new(graph, 0).to(&all[all.len() - 1..])] {
        match solve(&problem) {
            Ok(solution) => solution.verify(&problem).unwrap(),
            Err(_) => assert_eq!(expected[0].distance(all.len() - 1), None),
        }
    }
    let check_row = |origin: usize, reached: &[Reached<T>]| {
        let within =
            all.iter().filter(|&&node| expected[origin].distance(node).is_some_and(|distance| distance <= limit));
        assert_eq!(reached.len(), within.count());
        for found in reached {
            assert_eq!(Some(found.distance), expected[origin].distance(found.node));
            let Some(arc) = found.arc else { continue };
            let ((tail, head), length) = (graph.graph().ends(arc), graph.weight(arc).unwrap().total());
            assert_eq!((head, expected[origin].distance(tail).unwrap() + length), (found.node, found.distance));
        }
    };
    let origins = Origins::new(graph, &all).within(limit);
    Solver::new().from_each(&origins, check_row).unwrap();
    for (row, expected) in Solver::new().distances(&origins, &all).unwrap().into_iter().zip(&expected) {
        let within = all.iter().map(|&node| expected.distance(node).filter(|&distance| distance <= limit));
        assert_eq!(row, within.collect::<Vec<_>>());
    }
}

#[test]
fn arcs_of_one_length_are_searched_breadth_first() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(1), Probe::default());
    for round in 0..200 {
        probe.run(|| check(&drawn(&mut rng, 2, |_, _| round % 3), (round % 20).into()));
        probe.run(|| check(&drawn(&mut rng, 1, |_, _| 0.25), 1.1));
    }
    probe.assert_saw(&["breadth first"]);
}

#[test]
fn dense_graphs_are_searched_as_matrices() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(2), Probe::default());
    for round in 0..100 {
        // Prices make lengths negative, but no cycle.
        let shifted = |rng: &mut ChaCha8Rng, [tail, head]: [usize; 2]| {
            rng.random_range(0..9) + round % 2 * (tail as i64 - head as i64)
        };
        probe.run(|| check(&drawn(&mut rng, 12, shifted), (round % 7).into()));
        probe.run(|| check(&drawn(&mut rng, 12, |rng, _| rng.random_range(0..i64::MAX)), i128::MAX));
        probe.run(|| check(&drawn(&mut rng, 12, |rng, _| f64::from(rng.random_range(0..64)) / 64.0), 0.4));
    }
    probe.assert_saw(&["dense searches", "floyd-warshall"]);
}

#[test]
fn a_falling_chain_that_leads_to_a_hub_takes_a_few_passes() {
    const HUB: usize = 5000;
    let chain = (1..HUB).flat_map(|node| [(node - 1, node, -1), (node - 1, HUB, 0)]);
    let leaves = (1..HUB).map(|leaf| (HUB, HUB + leaf, 1));
    let graph = WeightedGraph::<i64>::from_arcs(2 * HUB, chain.chain(leaves).chain([(HUB + 1, 0, 1 << 30)])).unwrap();
    assert_work(&solve(&Problem::new(&graph, 0)).unwrap().stats, 3 * HUB, None, 150.0);
}

#[test]
fn compressed_rows_are_searched_in_place_while_that_is_short() {
    let starts: Vec<i64> = (0..=200).collect();
    let (heads, mut lengths): (Vec<i32>, _) = ((1..200).chain([0]).collect(), vec![1.0; 200]);
    let search = |lengths: &[f64], limit: f64| {
        let (rows, mut distances, mut before) =
            (CompressedRows { starts: &starts, heads: &heads, lengths }, vec![f64::INFINITY; 200], vec![-1; 200]);
        let is_done = Solver::new().search_in_place(rows, &[199], limit, &mut distances, &mut before).unwrap();
        is_done.then(|| (distances[..3].to_vec(), before[..3].to_vec()))
    };
    assert_eq!(search(&lengths, 2.5), Some((vec![1.0, 2.0, f64::INFINITY], vec![199, 0, -1])));
    assert_eq!(search(&lengths, 99.0), None);
    lengths[50] = -1.0;
    assert_eq!(search(&lengths, 2.5), None);
}

#[test]
fn destinations_do_not_replace_many_origins() {
    let ring = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 1), (1, 2, 1), (2, 0, 1)]).unwrap();
    let both = Problem::from_many(&ring, &[0], 2).to(&[1]);
    assert!(matches!(solve(&both), Err(Error::Input(InputError::Conflict(_)))));
}
