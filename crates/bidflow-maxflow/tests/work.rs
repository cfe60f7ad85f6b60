//! The counted work of each strategy on the structure that it is for, and just beside it, so that a cliff fails a test.
//!
//! Bounds are in work an arc, and about twice what is counted.

use bidflow_maxflow::{Problem, WeightedGraph, solve};
use bidflow_testkit::assert_work;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const WIDTH: usize = 120;
const PIXELS: usize = WIDTH * WIDTH;

/// Cuts a picture in which `pull` ties each pixel to the source, or if it is negative to the sink.
#[track_caller]
fn check(pull: impl Fn(usize, i64) -> i64, strategy: Option<&str>, bound: f64) {
    check_widened(1, pull, strategy, bound);
}

/// The same with the capacities between pixels multiplied by `factor`.
#[track_caller]
fn check_widened(factor: i64, pull: impl Fn(usize, i64) -> i64, strategy: Option<&str>, bound: f64) {
    let (mut rng, mut arcs) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    for pixel in 0..PIXELS {
        for before in [1, WIDTH].into_iter().filter_map(|step| pixel.checked_sub(step)) {
            let capacity = factor * rng.random_range(1..100);
            arcs.extend([(pixel, before, capacity), (before, pixel, capacity)]);
        }
        match pull(pixel, rng.random_range(-100..100)) {
            0 => {}
            gain @ 1.. => arcs.push((PIXELS, pixel, gain)),
            loss => arcs.push((pixel, PIXELS + 1, -loss)),
        }
    }
    let graph = WeightedGraph::<i64>::from_arcs(PIXELS + 2, arcs.iter().copied()).unwrap();
    let problem = Problem::new(&graph, PIXELS, PIXELS + 1);
    let solution = solve(&problem).unwrap();
    solution.verify(&problem).unwrap();
    assert_work(&solution.stats, arcs.len(), strategy, bound);
}

#[test]
fn a_noisy_picture_and_one_whose_flow_goes_far() {
    check(|_, noise| noise, Some("more-search-trees"), 65.0);
    check(|pixel, _| if pixel < PIXELS / 2 { 1 } else { -1 }, None, 230.0);
}

#[test]
fn few_terminals_and_a_few_more() {
    let ends = |count: usize| move |pixel, _| 1000 * (i64::from(pixel < count) - i64::from(pixel >= PIXELS - count));
    check(ends(1), Some("auction"), 39.0);
    check(ends(30), None, 70.0);
    check(ends(40), None, 450.0);
}

#[test]
fn arcs_that_never_fill() {
    check_widened(10_000, |pixel, noise| noise + if pixel < PIXELS / 2 { 60 } else { -60 }, Some("auction"), 150.0);
}

#[test]
fn no_pixel_that_pulls_to_the_sink_and_one() {
    let probe = bidflow_testkit::Probe::default();
    probe.run(|| check(|pixel, noise| if pixel == 0 { -1 } else { noise.abs() }, None, 25.0));
    assert!(!probe.saw("few nodes upstream"));
    probe.run(|| check(|_, noise| noise.abs(), None, 10.0));
    probe.assert_saw(&["few nodes upstream"]);
}

#[test]
fn depots_with_few_customers_that_want_anything() {
    const DEPOTS: usize = 100;
    let (mut rng, [source, sink]) = (ChaCha8Rng::seed_from_u64(1), [PIXELS, PIXELS + 1]);
    let mut arcs: Vec<_> = (0..DEPOTS).map(|depot| (source, depot, 3)).collect();
    for customer in DEPOTS..PIXELS {
        arcs.extend((0..6).map(|_| (rng.random_range(0..DEPOTS), customer, rng.random_range(1..9))));
        arcs.extend((customer % 300 == 0).then_some((customer, sink, 10)));
    }
    let graph = WeightedGraph::<i64>::from_arcs(PIXELS + 2, arcs.iter().copied()).unwrap();
    let (problem, probe) = (Problem::new(&graph, source, sink), bidflow_testkit::Probe::default());
    let solution = probe.run(|| solve(&problem)).unwrap();
    probe.assert_saw(&["few nodes upstream"]);
    solution.verify(&problem).unwrap();
    assert_work(&solution.stats, arcs.len(), None, 10.0);
}
