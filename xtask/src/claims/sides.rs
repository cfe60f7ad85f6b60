//! Forward/reverse against forward (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §3.5).

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bidflow::assignment::{Algorithm, Solver};
use bidflow::{Action, Scaling, SparseMatrix};
use bidflow_gen::{Random, papers};

use super::measure::{INSTANCES, Options, geometric_mean, header};

pub(super) fn table(options: &Options) -> anyhow::Result<()> {
    let scalings = [Scaling::Constant(0.0), Scaling::Fixed(1000.0), Scaling::Fixed(5.0)];
    header(&["Rows", "Pairs a row", "No scaling", "ε divided by 1000", "ε divided by 5"]);
    for (side, degree) in [(1000, 8), (4000, 8), (1000, 40)] {
        let mut random = Random::new(options.seed);
        let problems = (0..INSTANCES).map(|_| papers::sparse_assignment(&mut random, side, degree));
        let problems = problems.collect::<Result<Vec<_>, _>>()?;
        let cell = |scaling| {
            let ratio = |costs| {
                Ok(bids(costs, Algorithm::Forward, scaling)? / bids(costs, Algorithm::ForwardReverse, scaling)?)
            };
            Ok(format!("{:.2}×", geometric_mean(problems.iter().map(ratio).collect::<anyhow::Result<Vec<_>>>()?)))
        };
        println!(
            "| {side} | {degree} | {} |",
            scalings.into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

/// The statistics would count the bids of the proof too.
fn bids(costs: &SparseMatrix<i64>, algorithm: Algorithm, scaling: Scaling) -> anyhow::Result<f64> {
    let count = Arc::new(AtomicU64::new(0));
    let counter = count.clone();
    let solver = Solver::new().algorithm(algorithm).plain(true).scaling(scaling);
    let solver =
        solver.trace(move |event| _ = counter.fetch_add(u64::from(event.action == Action::Bid), Ordering::Relaxed));
    solver.solve(costs)?.verify(costs)?;
    Ok(count.load(Ordering::Relaxed) as f64)
}
