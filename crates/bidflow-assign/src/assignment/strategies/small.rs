//! Augmenting paths over whole lines, on problems so small that shortlists and ε-scaling may cost more than they save.
//!
//! Up to the cache's size, the size bounds the work. A somewhat larger matrix gets a budget, and a greater one once the
//! auction has given up on it.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_price::Cancel;

use super::job::{Auction, Job};
use crate::assignment::algorithms::augmenting_paths;
use crate::assignment::algorithms::small_paths::Failure;
use crate::assignment::{Error, Rule, tuning};
use crate::costs::Form;

pub(crate) fn is_small([rows, cols]: [usize; 2]) -> bool {
    (1..=tuning::CACHED_ENTRIES.get()).contains(&rows.saturating_mul(cols))
}

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    if is_small(job.problem.costs.shape) {
        solve(job, f64::INFINITY, monitor)
    } else if job.options.start.is_none() && is_medium_matrix(job) {
        monitor.poll()?;
        solve(job, tuning::STALL_PASSES as f64, monitor)
    } else {
        Ok(Verdict::Declined)
    }
}

/// Takes over from an auction that has run out of budget.
pub(crate) fn after_auction<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    if job.auction == Auction::NotTried || !is_medium_matrix(job) {
        return Ok(Verdict::Declined);
    }
    probe::mark("whole lines after the auction");
    solve(job, tuning::SLOW_PASSES as f64, monitor)
}

/// Whether the costs are quick to copy, and not much larger than the cache.
fn is_medium_matrix<T: Number>(job: &Job<'_, T>) -> bool {
    let Form::Dense(matrix) = job.problem.costs.form else { return false };
    let most = (tuning::MEDIUM_SIZE * tuning::CACHED_ENTRIES.get()).min(job.options.memory() / size_of::<f64>());
    matrix.forbidden_marker().is_none() && (1..=most).contains(&matrix.entries().len())
}

/// `patience` is in scans for each line. Declines problems that are invalid, infeasible or too wide in range, which the
/// general methods explain or solve.
fn solve<T: Number>(job: &mut Job<'_, T>, patience: f64, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let (problem, [rows, cols]) = (job.problem, job.problem.costs.shape);
    let is_line = problem.rule == Rule::SmallerSide && problem.costs.lie_on_a_line();
    let is_cancelled = job.options.control.cancel.as_ref().is_some_and(Cancel::is_cancelled);
    if problem.rule == Rule::MostPairs || is_line || is_cancelled {
        return Ok(Verdict::Declined);
    }
    let result = job.buffers.small.solve(problem, patience, job.solution);
    if result == Err(Failure::Unusual) {
        return Ok(Verdict::Declined);
    }
    let scans = job.buffers.small.scans();
    monitor.stats.scans += scans;
    // If the answer is there, no limit needs a look.
    monitor.stats.work += scans * tuning::scan_work(rows.max(cols)) as u64;
    if result.is_err() {
        return Ok(Verdict::OutOfBudget);
    }
    monitor.runs(augmenting_paths::NAME);
    job.sharpen(monitor).map(Verdict::Solved)
}
