//! Matching on one score, against the general solver.

use bidflow_assign::{Matrix, Problem, line};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn scores(rng: &mut ChaCha8Rng, count: usize, spread: i32, centre: i32) -> Vec<f64> {
    let mut scores: Vec<i32> =
        (0..count).map(|_| centre + rng.random_range(0..spread) - rng.random_range(0..spread)).collect();
    scores.sort_unstable();
    scores.into_iter().map(f64::from).collect()
}

/// The pairs, the rows that have one, and the total distance.
fn summary(pairs: &[(usize, usize)], rows: &[f64], cols: &[f64]) -> (usize, usize, f64) {
    let distance = pairs.iter().map(|&(row, col)| (rows[row] - cols[col]).abs()).sum();
    (pairs.len(), pairs.chunk_by(|one, next| one.0 == next.0).count(), distance)
}

/// Each row is repeated, and its copies pay more for staying unmatched than all distances together.
fn by_assignment(rows: &[f64], cols: &[f64], each: usize, caliper: f64) -> Vec<(usize, usize)> {
    let slots = rows.len() * each;
    let distances = (0..slots).flat_map(|slot| cols.iter().map(move |col| (rows[slot / each] - col).abs()));
    let entries: Vec<f64> =
        distances.map(|distance| if distance <= caliper { distance } else { f64::INFINITY }).collect();
    let costs = Matrix::new(slots, cols.len(), entries).unwrap();
    let penalties: Vec<f64> = (0..slots).map(|slot| if slot % each == 0 { 1e9 + 1e6 } else { 1e9 }).collect();
    let free = vec![0.0; cols.len()];
    let solution = bidflow_assign::solve(Problem::new(&costs).unmatched_costs(&penalties, &free)).unwrap();
    solution.pairs().map(|(slot, col)| (slot / each, col)).collect()
}

#[test]
fn it_agrees_with_the_general_solver() {
    for seed in 0..600 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (most, spread) = ([4, 90][seed as usize % 2], [3, 40, 1000][rng.random_range(0..3)]);
        let (sizes, centre) = ([0, 1].map(|side| rng.random_range(0..most << side)), rng.random_range(0..spread));
        let (rows, cols) = (scores(rng, sizes[0], spread, centre), scores(rng, sizes[1], spread, 0));
        let caliper = [0.0, f64::from(spread / 10), f64::from(spread / 2), f64::INFINITY][rng.random_range(0..4)];
        let each = if sizes[0] < 5 { rng.random_range(1..60) } else { rng.random_range(1..4) };
        let found = line::solve(&rows, &cols, each, caliper).unwrap().pairs;
        let expected = by_assignment(&rows, &cols, each, caliper);
        assert_eq!(summary(&found, &rows, &cols), summary(&expected, &rows, &cols), "seed {seed}");
    }
}

#[test]
fn work_follows_the_number_of_points() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (sizes, spread) in [([4000, 16_000], 1_000_000), ([10_000; 2], 1_000_000), ([4000, 16_000], 20)] {
        let (rows, cols) = (scores(rng, sizes[0], spread, spread / 3), scores(rng, sizes[1], spread, 0));
        for (each, caliper) in [(1, f64::INFINITY), (3, f64::INFINITY), (1, 0.08), (3, 0.08)] {
            let work = line::solve(&rows, &cols, each, caliper * f64::from(spread)).unwrap().work;
            assert!(work < 200 * (each * sizes[0] + sizes[1]) as u64, "{sizes:?}, {each} within {caliper}: {work}");
        }
    }
}

#[test]
fn rounding_does_not_take_a_pair_past_the_caliper() {
    assert_eq!(line::solve(&[0.1], &[0.8], 1, 0.7).unwrap().pairs, [(0, 0)]);
    assert_eq!(line::solve(&[0.1], &[0.8 + 1e-12], 1, 0.7).unwrap().pairs, []);
    assert_eq!(line::solve(&[-f64::MAX], &[0.0, f64::MAX], 2, f64::INFINITY).unwrap().pairs, [(0, 0), (0, 1)]);
}

#[test]
fn bad_scores_and_calipers_are_refused() {
    for (rows, caliper) in [([1.0, 0.0], 1.0), ([0.0, f64::INFINITY], 1.0), ([0.0, 1.0], -1.0), ([0.0, 1.0], f64::NAN)]
    {
        assert!(matches!(line::solve(&rows, &[0.0], 1, caliper), Err(line::Error::Input(_))));
    }
}
