//! Large point sets, which are too large for any peer, and so are only timed.

use std::time::Duration;

use bidflow::{Costs, Metric, Points, Status, assignment, transport};
use bidflow_gen::Random;

use super::report::duration;
use crate::ours::best_of;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Two samples of the unit cube.
    Even,
    /// Two bells, of which one is moved and stretched.
    Bells,
    /// The same with a random mass at each point.
    WeightedBells,
}

/// The kind, the dimension, and the points a side at scale 1.
const CLOUDS: [(Kind, usize, usize); 5] = [
    (Kind::Even, 2, 100_000),
    (Kind::Bells, 2, 100_000),
    (Kind::Even, 3, 50_000),
    (Kind::Bells, 3, 50_000),
    (Kind::WeightedBells, 2, 20_000),
];

/// Prints a table of verified solves by squared distance.
pub(super) fn run(seed: u64, scale: f64, limit: Duration) -> anyhow::Result<()> {
    println!("\n| Clouds | Dimension | Points a side | Time |\n|---|--:|--:|--:|");
    for (kind, dimension, count) in CLOUDS {
        let count = (count as f64 * scale).ceil() as usize;
        let seconds = time(kind, dimension, count, &mut Random::new(seed), limit)?;
        println!("| {kind:?} | {dimension} | {count} | {} |", seconds.map_or("stopped".into(), duration));
    }
    Ok(())
}

/// `None` means that the time limit was reached.
fn time(
    kind: Kind,
    dimension: usize,
    count: usize,
    random: &mut Random,
    limit: Duration,
) -> anyhow::Result<Option<f64>> {
    let mut draw = |is_moved: bool| {
        let coordinate = |at: usize| match kind {
            Kind::Even => random.unit(),
            _ if is_moved => 1.0 + random.bell() * if at.is_multiple_of(dimension) { 2.0 } else { 0.7 },
            _ => random.bell(),
        };
        Points::new(dimension, (0..count * dimension).map(coordinate).collect::<Vec<_>>())
    };
    let sets = [draw(false)?, draw(true)?];
    let costs = Costs::between(&sets[0], &sets[1], Metric::SquaredEuclidean)?;
    if kind != Kind::WeightedBells {
        return Ok(match best_of(|| assignment::Solver::new().time_limit(limit).solve(costs)) {
            (seconds, Ok(found)) if found.status == Status::Optimal => found.verify(costs).map(|()| Some(seconds))?,
            (_, Ok(_) | Err(assignment::Error::Stopped(_))) => None,
            (_, Err(error)) => return Err(error.into()),
        });
    }
    let [supply, demand] = [(); 2].map(|()| {
        let masses: Vec<f64> = (0..count).map(|_| random.unit()).collect();
        let total: f64 = masses.iter().sum();
        masses.into_iter().map(|mass| mass / total).collect::<Vec<_>>()
    });
    let problem = transport::Problem::new(costs, &supply, &demand);
    Ok(match best_of(|| transport::Solver::new().time_limit(limit).solve(&problem)) {
        (seconds, Ok(found)) if found.status == Status::Optimal => found.verify(&problem).map(|()| Some(seconds))?,
        (_, Ok(_) | Err(transport::Error::Stopped(_))) => None,
        (_, Err(error)) => return Err(error.into()),
    })
}
