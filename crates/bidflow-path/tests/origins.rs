//! Many origins, against one proved solve by a heap for each.

use bidflow_graph::Total;
use bidflow_path::*;
use bidflow_testkit::{Drawn, Probe, agree};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn check<T: Drawn>(seed: u64, number: impl Fn(i64) -> T) {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(seed), Probe::default());
    for round in 0..300 {
        let (nodes, digits, shift) = (rng.random_range(2..80), rng.random_range(1..8), [0, 0, 50][round % 3]);
        let prices: Vec<i64> = (0..nodes).map(|_| rng.random_range(0..=shift)).collect();
        let mut arcs: Vec<_> = (0..4 * nodes)
            .map(|_| {
                (
                    rng.random_range(0..nodes),
                    rng.random_range(0..nodes),
                    rng.random_range(0..digits),
                    rng.random_range(0..10),
                )
            })
            .collect();
        if round % 5 == 0 {
            arcs.sort_unstable();
        }
        let arcs = arcs.into_iter().map(|(tail, head, power, digit)| {
            (tail, head, number(10i64.pow(power) * digit + prices[tail] - prices[head]))
        });
        let graph = WeightedGraph::from_arcs(nodes, arcs).unwrap();
        let [starts, ends] =
            [(); 2].map(|()| (0..rng.random_range(1..6)).map(|_| rng.random_range(0..nodes)).collect::<Vec<_>>());
        let limit = rng.random_bool(0.5).then(|| number(rng.random_range(0..300)).total());
        let origins = limit.into_iter().fold(Origins::new(&graph, &starts), Origins::within);

        let proved = |&origin: &usize| {
            Solver::new().algorithm(Algorithm::Dijkstra).solve(&Problem::new(&graph, origin)).unwrap()
        };
        let trees: Vec<_> = starts.iter().map(proved).collect();
        let expected = |start: usize, node: usize| {
            trees[start].distance(node).filter(|&distance| limit.is_none_or(|limit| distance <= limit))
        };
        let is_same = |a: Option<T::Total>, b: Option<T::Total>| {
            a.zip(b).map_or(a == b, |(a, b)| agree::<T>(a, b, 1.0 + b.real().abs()))
        };
        let solver = Solver::new().threads(1 + round % 3);
        let (rows, nearest) = probe
            .lowered(round % 2 == 0)
            .run(|| (solver.distances(&origins, &ends).unwrap(), solver.nearest(&origins).unwrap()));
        for (start, row) in rows.iter().enumerate() {
            assert!(row.iter().zip(&ends).all(|(&found, &end)| is_same(found, expected(start, end))), "{round}");
        }
        for node in 0..nodes {
            let least =
                (0..starts.len()).filter_map(|start| expected(start, node)).reduce(|a, b| if b < a { b } else { a });
            let found = nearest.iter().find(|reached| reached.node == node);
            assert!(is_same(found.map(|reached| reached.distance), least), "{round}");
            let start = found.and_then(|reached| starts.iter().position(|&origin| origin == reached.origin));
            assert!(is_same(start.and_then(|start| expected(start, node)), least), "{round}");
        }
    }
    probe.assert_saw(&["bands too wide"]);
}

#[test]
fn integer_distances_agree() {
    check(1, |length| length);
}

#[test]
fn real_distances_agree() {
    check(2, |length| length as f64 / 8.0);
}

#[test]
fn faults_are_errors() {
    let graph = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 1), (1, 2, -2), (2, 1, 1)]).unwrap();
    let Err(Error::Unbounded(cycle)) = Solver::new().nearest(&Origins::new(&graph, &[0])) else {
        panic!("a negative cycle")
    };
    cycle.verify(&Problem::new(&graph, 0)).unwrap();
    assert!(matches!(Solver::new().nearest(&Origins::new(&graph, &[3])), Err(Error::Input(_))));
    assert!(matches!(Solver::new().distances(&Origins::new(&graph, &[]), &[3]), Err(Error::Input(_))));
}

#[test]
fn a_limit_allows_for_the_rounding_of_a_sum() {
    fn reached<T: Number<Total = f64>>(lengths: &[T], limit: f64) -> usize {
        let chain = lengths.iter().enumerate().map(|(node, &length)| (node, node + 1, length));
        let graph = WeightedGraph::from_arcs(lengths.len() + 1, chain).unwrap();
        Solver::new().nearest(&Origins::new(&graph, &[0]).within(limit)).unwrap().len() - 1
    }
    assert_eq!([reached(&[1.1, 2.2, 1e-9], 3.3), reached(&[1.1_f32, 2.2, 1e-3], 3.3)], [2, 2]);
    assert_eq!([reached(&[0.3; 1000], 300.0), reached(&[0.1, 0.2, -0.3], 0.0)], [1000, 1]);
    assert_eq!(reached(&[f64::MAX, f64::MAX], f64::MAX), 1);
}
