//! What does not change a problem must not change the work of solving it by more than a factor of two.

use bidflow_mincost::{Algorithm, FlowArc, Network, Solver};
use bidflow_testkit::Probe;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const SIDE: usize = 50;
/// The last node is a hub that takes and lends at a fee.
const HUB: usize = SIDE * SIDE;
const SEEDS: u64 = 5;

#[derive(Clone, Copy)]
struct Arc {
    tail: usize,
    head: usize,
    cost: i64,
    capacity: i64,
}

#[derive(Clone)]
struct Data {
    supplies: Vec<i64>,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Grid,
    Random,
    /// Arcs lead only to later nodes.
    Periods,
}

impl Data {
    fn draw(rng: &mut ChaCha8Rng, shape: Shape, fee: i64) -> Self {
        let mut ends: Vec<(usize, usize)> = match shape {
            Shape::Grid => {
                let across = (1..HUB).filter(|node| node % SIDE > 0).map(|node| (node - 1, node));
                let edges = across.chain((SIDE..HUB).map(|node| (node - SIDE, node)));
                edges.flat_map(|(one, other)| [(one, other), (other, one)]).collect()
            }
            Shape::Random => (0..5 * HUB).map(|arc| (arc % HUB, rng.random_range(0..HUB))).collect(),
            Shape::Periods => (0..4 * HUB).map(|arc| (arc / 4, arc / 4 + rng.random_range(1..3 * SIDE))).collect(),
        };
        ends.retain(|&(_, head)| head < HUB);
        let arc = |(tail, head)| Arc { tail, head, cost: rng.random_range(1..1000), capacity: rng.random_range(1..60) };
        let mut arcs: Vec<Arc> = ends.into_iter().map(arc).collect();
        let mut supplies: Vec<i64> =
            (0..HUB).map(|node| rng.random_range(-9..10) + if node < HUB / 2 { 2 } else { -2 }).collect();
        for (node, &supply) in supplies.iter().enumerate() {
            let (tail, head) = if supply > 0 { (node, HUB) } else { (HUB, node) };
            arcs.push(Arc { tail, head, cost: fee, capacity: 1_000_000 });
        }
        supplies.push(-supplies.iter().sum::<i64>());
        Self { supplies, arcs }
    }

    fn work(&self, algorithm: Algorithm) -> f64 {
        let mut network = Network::with_supplies(&self.supplies).unwrap();
        for arc in &self.arcs {
            network.add_arc(arc.tail, arc.head, FlowArc::cost(arc.cost).capacity(arc.capacity)).unwrap();
        }
        Solver::new().algorithm(algorithm).solve(&network).unwrap().stats.work as f64
    }
}

#[track_caller]
fn assert_indifferent(change: fn(&mut Data, &mut ChaCha8Rng)) {
    assert_indifferent_to(Algorithm::Auto, change);
}

#[track_caller]
fn assert_indifferent_to(algorithm: Algorithm, change: fn(&mut Data, &mut ChaCha8Rng)) {
    for shape in [Shape::Grid, Shape::Random, Shape::Periods] {
        for fee in [2_000, 5_000_000] {
            let ratio = |seed| {
                let mut rng = ChaCha8Rng::seed_from_u64(seed);
                let mut data = Data::draw(&mut rng, shape, fee);
                let before = data.work(algorithm);
                change(&mut data, &mut rng);
                data.work(algorithm) / before
            };
            let mut ratios: Vec<f64> = (0..SEEDS).map(ratio).collect();
            ratios.sort_by(f64::total_cmp);
            assert!((0.5..2.0).contains(&ratios[ratios.len() / 2]), "{shape:?} at a fee of {fee}: {ratios:?}");
        }
    }
}

#[test]
fn the_order_of_the_arcs() {
    assert_indifferent(|data, rng| data.arcs.shuffle(rng));
}

#[test]
fn the_numbers_of_the_nodes() {
    assert_indifferent(|data, rng| {
        let mut numbers: Vec<usize> = (0..=HUB).collect();
        numbers.shuffle(rng);
        data.arcs.iter_mut().for_each(|arc| (arc.tail, arc.head) = (numbers[arc.tail], numbers[arc.head]));
        data.supplies.clone().into_iter().zip(numbers).for_each(|(supply, number)| data.supplies[number] = supply);
    });
}

#[test]
fn a_shift_of_the_costs_by_prices() {
    let shift = |data: &mut Data, rng: &mut ChaCha8Rng| {
        let prices: Vec<i64> = (0..=HUB).map(|_| rng.random_range(0..100_000)).collect();
        data.arcs.iter_mut().for_each(|arc| arc.cost += prices[arc.tail] - prices[arc.head]);
    };
    assert_indifferent(shift);
    // The simplex method ends those solves, and needs no first prices.
    let probe = Probe::default();
    probe.run(|| assert_indifferent_to(Algorithm::ShortPaths, shift));
    probe.assert_saw(&["shift removed"]);
}

#[test]
fn the_unit_of_the_amounts() {
    assert_indifferent(|data, _| {
        data.supplies.iter_mut().for_each(|supply| *supply *= 1_000_003);
        data.arcs.iter_mut().for_each(|arc| arc.capacity *= 1_000_003);
    });
}

#[test]
fn a_shift_is_taken_out_whole_unless_a_cycle_gains() {
    for (least_cost, mark) in [(1, "first prices"), (-500, "first prices met a gainful cycle")] {
        let (mut rng, probe) = (ChaCha8Rng::seed_from_u64(1), Probe::default());
        let prices: Vec<i64> = (0..HUB).map(|_| rng.random_range(0..100_000)).collect();
        let arc = |arc: usize| {
            let (tail, head) = (arc % HUB, if arc < HUB { (arc + 1) % HUB } else { rng.random_range(0..HUB) });
            Arc { tail, head, cost: rng.random_range(least_cost..1000) + prices[tail] - prices[head], capacity: 100 }
        };
        let mut data = Data { supplies: vec![0; HUB], arcs: (0..6 * HUB).map(arc).collect() };
        (data.supplies[0], data.supplies[HUB / 2]) = (100, -100);
        probe.run(|| data.work(Algorithm::ShortPaths));
        probe.assert_saw(&["shift removed", mark]);
    }
}
