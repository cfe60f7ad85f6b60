//! Problems so small that shortlists and ε-scaling would cost more than they save. Their size bounds the work.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, Verdict};
use bidflow_price::Cancel;

use super::job::Job;
use crate::assignment::algorithms::augmenting_paths;
use crate::assignment::{Error, Rule, tuning};
use crate::tuning::scan_work;

pub(crate) fn is_small([rows, cols]: [usize; 2]) -> bool {
    (1..=tuning::CACHED_ENTRIES.get()).contains(&rows.saturating_mul(cols))
}

/// Declines problems that are invalid, infeasible or too wide in range, which the general methods explain or solve.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let (problem, [rows, cols]) = (job.problem, job.problem.costs.shape);
    let is_line = problem.rule == Rule::SmallerSide && problem.costs.lie_on_a_line();
    let is_cancelled = job.options.control.cancel.as_ref().is_some_and(Cancel::is_cancelled);
    if !is_small([rows, cols]) || problem.rule == Rule::MostPairs || is_line || is_cancelled {
        return Ok(Verdict::Declined);
    }
    let Some(scans) = job.buffers.small.solve(problem, job.solution) else { return Ok(Verdict::Declined) };
    monitor.runs(augmenting_paths::NAME);
    monitor.stats.scans += scans;
    // The answer is there, so no limit needs a look.
    monitor.stats.work += scans * scan_work(rows.max(cols)) as u64;
    job.sharpen(monitor).map(Verdict::Solved)
}
