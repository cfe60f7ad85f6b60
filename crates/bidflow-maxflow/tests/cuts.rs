//! Grids against their listed arcs, kept solvers and nested cuts against cold solves, and expansion against brute force.

use bidflow_graph::Total;
use bidflow_maxflow::grid::{Grid, offsets};
use bidflow_maxflow::*;
use bidflow_testkit::{Probe, assert_work};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// A grid in plain lists, from which both forms of the problem are made.
#[derive(Clone, Debug)]
struct Drawn<T> {
    shape: Vec<usize>,
    terminals: Vec<T>,
    mask: Vec<bool>,
    directions: Vec<Direction<T>>,
}

/// An offset, its weights, and those back if they differ.
type Direction<T> = (Vec<isize>, Vec<T>, Option<Vec<T>>);

impl<T: Number> Drawn<T> {
    fn new(rng: &mut ChaCha8Rng, longest: usize, weight: impl Fn(&mut ChaCha8Rng) -> T) -> Self {
        let shape: Vec<usize> = (0..rng.random_range(1..4)).map(|_| rng.random_range(1..=longest)).collect();
        let (cells, masked) = (shape.iter().product(), [0.0, 0.2][rng.random_range(0..2)]);
        let list = |rng: &mut ChaCha8Rng| (0..cells).map(|_| weight(rng)).collect::<Vec<T>>();
        let mut directions = Vec::new();
        for _ in 0..rng.random_range(0..5) {
            let offset: Vec<isize> = shape.iter().map(|_| [-2, -1, 0, 0, 1, 1][rng.random_range(0..6)]).collect();
            if offset.iter().any(|&step| step != 0) {
                directions.push((offset, list(rng), rng.random_bool(0.4).then(|| list(rng))));
            }
        }
        let terminals = list(rng).into_iter().map(|weight| if rng.random() { weight } else { -weight }).collect();
        Self { shape, terminals, mask: (0..cells).map(|_| !rng.random_bool(masked)).collect(), directions }
    }

    fn grid(&self) -> Grid<T> {
        let mut grid = Grid::new(&self.shape, self.terminals.clone()).unwrap().mask(self.mask.clone()).unwrap();
        for (offset, forward, backward) in self.directions.clone() {
            grid = match backward {
                Some(backward) => grid.link_unevenly(&offset, forward, backward),
                None => grid.link(&offset, forward),
            }
            .unwrap();
        }
        grid
    }

    /// Each pair of cells, with its weight and that back.
    fn pairs(&self) -> Vec<(usize, usize, [T; 2])> {
        let mut places = vec![Vec::new()];
        for &side in &self.shape {
            places =
                places.iter().flat_map(|start| (0..side as isize).map(|step| [start, &[step][..]].concat())).collect();
        }
        let mut pairs = Vec::new();
        for (offset, forward, backward) in &self.directions {
            for (cell, place) in places.iter().enumerate().filter(|(cell, _)| self.mask[*cell]) {
                let beyond: Vec<isize> = place.iter().zip(offset).map(|(at, step)| at + step).collect();
                if let Some(other) = places.binary_search(&beyond).ok().filter(|&other| self.mask[other]) {
                    pairs.push((cell, other, [forward[cell], backward.as_ref().unwrap_or(forward)[cell]]));
                }
            }
        }
        pairs
    }

    /// The source and the sink come after the cells.
    fn graph(&self) -> WeightedGraph<T> {
        let cells = self.terminals.len();
        let between = self
            .pairs()
            .into_iter()
            .flat_map(|(cell, other, [there, back])| [(cell, other, there), (other, cell, back)]);
        let tie = |(cell, &weight): (usize, &T)| {
            if weight > T::zero() { (cells, cell, weight) } else { (cell, cells + 1, -weight) }
        };
        let ties = self.terminals.iter().enumerate().filter(|(cell, _)| self.mask[*cell]).map(tie);
        WeightedGraph::from_arcs(cells + 2, between.chain(ties)).unwrap()
    }

    fn least_cut(&self) -> T::Total {
        solve(&Problem::new(&self.graph(), self.terminals.len(), self.terminals.len() + 1)).unwrap().objective
    }

    fn capacity(&self, source_side: &[bool]) -> T::Total {
        let (graph, sides) = (self.graph(), [source_side, &[true, false]].concat());
        let crosses = |&arc: &usize| sides[graph.graph().ends(arc).0] && !sides[graph.graph().ends(arc).1];
        Total::checked_sum(
            (0..graph.graph().arc_count()).filter(crosses).map(|arc| graph.finite_weights()[arc].total()),
        )
        .unwrap()
    }
}

fn integer(round: usize) -> impl Fn(&mut ChaCha8Rng) -> i64 + Copy {
    move |rng| rng.random_range(0..=[3, 100, 1 << 29, i64::MAX][round % 4])
}

fn real(decades: f64) -> impl Fn(&mut ChaCha8Rng) -> f64 + Copy {
    move |rng| if rng.random_bool(0.1) { 0.0 } else { 10f64.powf(rng.random_range(-decades..decades)) }
}

#[track_caller]
fn assert_same<S: Total>(found: S, expected: S, rounding: f64) {
    assert!((found - expected).real().abs() <= rounding * expected.real(), "{found} {expected}");
}

fn check_grid<T: Number>(drawn: &Drawn<T>, rounding: f64) {
    let (grid, expected) = (drawn.grid(), drawn.least_cut());
    for algorithm in [Algorithm::Auto, Algorithm::Auction, Algorithm::ERelaxation, Algorithm::SearchTrees] {
        let cut = Solver::new().algorithm(algorithm).solve_grid(&grid).unwrap();
        cut.verify(&grid).unwrap();
        assert_same(cut.objective, expected, rounding);
        assert_same(drawn.capacity(&cut.source_side), expected, rounding);
    }
}

#[test]
fn a_grid_has_the_cut_of_its_listed_arcs() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(1), Probe::default());
    for round in 0..600 {
        probe.lowered(round % 3 == 0).run(|| {
            check_grid(&Drawn::new(&mut rng, 7, integer(round)), 0.0);
            check_grid(&Drawn::new(&mut rng, 7, real([0.5, 9.0, 200.0, 30.0][round % 4])), 1e-12);
            check_grid(&Drawn::new(&mut rng, 5, |rng| real(3.0)(rng) as f32), 1e-6);
        });
    }
}

#[test]
fn neighbourhoods_have_their_usual_offsets() {
    assert_eq!(offsets(2, 8).unwrap(), [[1, 0], [0, 1], [1, 1], [1, -1]]);
    let counts = |dimensions| (0..90).filter(|&count| offsets(dimensions, count).is_ok()).collect::<Vec<_>>();
    assert_eq!([1, 2, 3, 4].map(counts), [&[2][..], &[4, 8], &[6, 18, 26], &[8, 32, 64, 80]]);
}

#[test]
fn faulty_grids_and_proofs_are_refused() {
    let line = || Grid::new(&[3], vec![f64::INFINITY, 0.0, -5.0]).unwrap();
    assert!(Grid::new(&[2], vec![0.0, f64::NAN]).is_err() && Grid::new(&[usize::MAX, 2], vec![0]).is_err());
    assert!(line().link(&[0], 1.0).is_err() && line().link(&[1, 0], 1.0).is_err() && line().link(&[1], -1.0).is_err());
    assert!(line().link(&[1], vec![1.0]).is_err() && line().mask(vec![true]).is_err());
    let grid = line().link(&[1], vec![3.0, 2.0, 0.0]).unwrap().link(&[isize::MIN], 1.0).unwrap();
    assert!(Solver::new().algorithm(Algorithm::OnePhase).solve_grid(&grid).is_err());
    let tamperings: [fn(&mut grid::GridCut<f64>); 5] = [
        |cut| cut.objective = 1.0,
        |cut| cut.flows[0][0] = 1.0,
        |cut| cut.flows[0][1] = 2.5,
        |cut| cut.flows[0][2] = 1.0,
        |cut| (cut.source_side[1], cut.objective) = (false, 3.0),
    ];
    for (index, tamper) in tamperings.into_iter().enumerate() {
        let mut cut = Solver::new().solve_grid(&grid).unwrap();
        assert_eq!((cut.objective, cut.verify(&grid)), (2.0, Ok(())));
        tamper(&mut cut);
        assert!(cut.verify(&grid).is_err(), "tampering {index}");
    }
}

fn check_kept<T: Number>(rng: &mut ChaCha8Rng, weight: impl Fn(&mut ChaCha8Rng) -> T + Copy, rounding: f64) {
    let mut drawn = Drawn::new(rng, 7, weight);
    let (mut graph, cells) = (drawn.graph(), drawn.terminals.len());
    let mut kept_grid = Solver::new().keep_grid(drawn.grid());
    let mut kept = Solver::new().keep(&Problem::new(&graph, cells, cells + 1)).unwrap();
    for _ in 0..12 {
        for _ in 0..rng.random_range(0..5) {
            let (cell, direction, new) = (rng.random_range(0..cells), rng.random_range(0..5), weight(rng));
            if let Some((_, forward, _)) = drawn.directions.get_mut(direction) {
                forward[cell] = new;
                kept_grid.set_weight(direction, cell, new).unwrap();
            } else {
                drawn.terminals[cell] = if rng.random() { new } else { -new };
                kept_grid.set_terminal(cell, drawn.terminals[cell]).unwrap();
            }
            let (arc, new) = (rng.random_range(0..=graph.graph().arc_count()), rng.random_bool(0.9).then_some(new));
            assert_eq!(kept.set_capacity(arc, new).is_ok(), graph.set_weight(arc, new).is_ok());
        }
        assert_same(kept_grid.solve().unwrap(), drawn.least_cut(), rounding);
        kept_grid.cut().unwrap().verify(&drawn.grid()).unwrap();
        let problem = Problem::new(&graph, cells, cells + 1);
        match (kept.solve(), solve(&problem)) {
            (Ok(found), Ok(cold)) => {
                assert_same(found, cold.objective, rounding);
                kept.solution().unwrap().verify(&problem).unwrap();
            }
            // The flow on an unlimited arc may not fit, where its value does.
            (Ok(_), Err(Error::Overflow)) => {}
            (found, cold) => assert_eq!(found.err(), cold.err()),
        }
    }
}

#[test]
fn each_kept_solve_agrees_with_a_cold_one() {
    let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(2), Probe::default());
    for round in 0..300 {
        probe.lowered(round % 3 > 0).run(|| {
            check_kept(&mut rng, integer(round), 0.0);
            check_kept(&mut rng, real(3.0), 1e-12);
        });
    }
    probe.assert_saw(&["local trees", "whole cut", "regions", "seams mended"]);
}

#[test]
fn a_stroke_costs_what_it_changes() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let terminals =
        (0..200 * 200).map(|cell| rng.random_range(-90..90) + if cell < 20_000 { 30 } else { -30 }).collect();
    let mut kept =
        Solver::new().keep_grid(Grid::<i64>::new(&[200, 200], terminals).unwrap().neighbours(4, 40).unwrap());
    kept.solve().unwrap();
    assert_work(kept.stats(), 200 * 200, Some("search-trees"), 250.0);
    for (first, weight) in [(30_050, 1 << 40), (10_050, -(1 << 40))] {
        (first..first + 20).for_each(|cell| kept.set_terminal(cell, weight).unwrap());
        assert_eq!(kept.solve().unwrap(), Solver::new().solve_grid(kept.grid()).unwrap().objective);
        assert_work(kept.stats(), 20, Some("local-trees"), 5000.0);
    }
}

#[test]
fn nested_cuts_are_the_least_at_each_value() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for round in 0..400 {
        let drawn = Drawn::new(&mut rng, 6, integer(round % 2));
        let (graph, cells) = (drawn.graph(), drawn.terminals.len());
        let slopes: Vec<i64> = (0..cells + 2)
            .map(|node| if drawn.mask.get(node) == Some(&true) { rng.random_range(0..4) } else { 0 })
            .collect();
        let mut values: Vec<i64> =
            (0..round % 10).map(|_| integer(round % 2)(&mut rng) - integer(round % 2)(&mut rng)).collect();
        values.sort_unstable();
        let on_grid = Solver::new().nested_grid_cuts(&drawn.grid(), &slopes[..cells], &values).unwrap();
        let on_graph = Solver::new().nested_cuts(&Problem::new(&graph, cells, cells + 1), &slopes, &values).unwrap();
        for (place, value) in values.iter().enumerate() {
            let terminals = drawn.terminals.iter().zip(&slopes).map(|(weight, slope)| weight + slope * value).collect();
            let shifted = Drawn { terminals, ..drawn.clone() };
            for cuts in [&on_grid, &on_graph] {
                assert_eq!(shifted.capacity(&cuts.source_side(place)[..cells]), shifted.least_cut());
            }
        }
    }
    let line = Grid::new(&[1], vec![0]).unwrap();
    assert!(
        [(-1, [1, 2]), (1, [2, 1])]
            .iter()
            .all(|(slope, values)| Solver::new().nested_grid_cuts(&line, &[*slope], values).is_err())
    );
}

#[test]
fn no_expansion_improves_the_labels() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for round in 0..200 {
        let drawn = Drawn::new(&mut rng, 2 + round % 2, |rng| rng.random_range(0..5i64));
        let (cells, count, pairs) = (drawn.terminals.len(), rng.random_range(1..5usize), drawn.pairs());
        if cells > 9 {
            continue;
        }
        let costs: Vec<i64> = (0..cells * count).map(|_| rng.random_range(-3..20)).collect();
        let metric: Vec<i64> =
            (0..count * count).map(|pair| (pair / count).abs_diff(pair % count).min(1 + round % 3) as i64).collect();
        let energy = |labels: &[usize]| {
            let own: i64 = labels.iter().enumerate().map(|(cell, label)| costs[cell * count + label]).sum();
            own + pairs
                .iter()
                .map(|&(cell, other, [weight, _])| weight * metric[labels[cell] * count + labels[other]])
                .sum::<i64>()
        };
        let graph =
            WeightedGraph::from_arcs(cells, pairs.iter().map(|&(cell, other, [weight, _])| (cell, other, weight)))
                .unwrap();
        for neighbours in [Neighbours::Grid(&drawn.grid()), Neighbours::Graph(&graph)] {
            let found = Solver::new().expand_labels(neighbours, &costs, &metric).unwrap();
            assert_eq!(found.energy, energy(&found.labels).into());
            for (label, set) in (0..count).flat_map(|label| (0..1 << cells).map(move |set| (label, set))) {
                let moved: Vec<usize> =
                    (0..cells).map(|cell| if set >> cell & 1 == 1 { label } else { found.labels[cell] }).collect();
                assert!(i128::from(energy(&moved)) >= found.energy);
            }
        }
    }
}

#[test]
fn distances_that_are_no_metric_are_refused_by_name() {
    let graph = WeightedGraph::<i64>::new(1).unwrap();
    let refusal = |metric: &[i64]| {
        Solver::new().expand_labels(Neighbours::Graph(&graph), &[0; 3], metric).unwrap_err().to_string()
    };
    assert!(refusal(&[0, 1, 4, 1, 0, 1, 4, 1, 0]).ends_with("label 0 is 4 from label 2, but 2 by way of label 1"));
    assert!(refusal(&[0, 1, 1, 2, 0, 1, 1, 1, 0]).ends_with("label 0 is 1 from label 1, and 2 back"));
    assert!(refusal(&[1; 9]).ends_with("label 0 is 1 from label 0"));
}
