//! The general methods: augmenting paths while they stay short, and otherwise the auction.
//!
//! On large costs they first run within a budget. An auction that scans each line again and again is moving prices a long
//! way, which the transportation solver does for less. A sparse one that drags is pricing out pairs that no matching can use.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, Verdict, probe};

use super::coarse_points;
use super::job::{Auction, Guess, Job};
use crate::assignment::kinds::partial;
use crate::assignment::options::Options;
use crate::assignment::plain;
use crate::assignment::precision::{self, Finish, Task};
use crate::assignment::state::run::{Hints, Origin};
use crate::assignment::tuning::{self, VISIT_WORK, scan_work};
use crate::assignment::{Algorithm, Error, Rule};
use crate::costs::Form;

/// On sparse costs it holds for the first phase alone. On others the auction usually gives up long before, when its phases
/// scan too often.
pub(crate) fn budget<T: Number>(job: &Job<'_, T>) -> u64 {
    let [rows, cols] = job.problem.costs.shape;
    if let Form::Sparse(matrix) = job.problem.costs.form {
        return (probe::switch(tuning::SLOW_PASSES, 1) * (VISIT_WORK * rows.min(cols) + matrix.entry_count())) as u64;
    }
    (rows.min(cols) as u64).saturating_mul((tuning::AUCTION_PASSES * scan_work(rows.max(cols))) as u64)
}

pub(crate) fn run_within_budget<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    // A hand-over to the transportation solver builds its lists anew, which costs of about the cache's size do not repay.
    let ([rows, cols], is_dense) = (job.problem.costs.shape, matches!(job.problem.costs.form, Form::Dense(_)));
    let may_pay = is_dense || rows.saturating_mul(cols) >= 2 * tuning::CACHED_ENTRIES.get() || monitor.is_asked();
    if !(may_pay && job.repays_look_at_full_matching(monitor)) {
        return Ok(Verdict::Declined);
    }
    let Finish::HandedOver { has_answer } = optimize(
        job,
        Hints { may_hand_over: true, has_coarse_start: coarse_points::suits(job.problem), ..Hints::default() },
        monitor,
    )?
    else {
        return Ok(Verdict::Solved(()));
    };
    job.auction = if has_answer { Auction::RoughAnswer } else { Auction::NoAnswer };
    if matches!(job.problem.costs.form, Form::Sparse(_)) {
        let sign = if job.problem.maximize { 1.0 } else { -1.0 };
        let prices =
            job.buffers.state.sides.each_ref().map(|side| side.price.iter().map(|price| sign * price).collect());
        job.guess = Some(Guess { col_of_row: Vec::new(), prices: prices.into() });
    }
    Ok(Verdict::OutOfBudget)
}

/// Runs to the end, by the method that was named if there is one.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<(), Error> {
    if job.problem.rule == Rule::MostPairs {
        *job.solution = partial::most_pairs(job.options, job.problem, monitor, job.solve_part)?;
    } else if plain::applies(job.options) {
        *job.solution = plain::solve(job.options, job.problem, monitor, job.solve_part)?;
    } else {
        optimize(job, Hints::default(), monitor)?;
    }
    job.sharpen(monitor)
}

/// Starts from what earlier strategies have handed on.
fn optimize<T: Number>(job: &mut Job<'_, T>, hints: Hints<'_>, monitor: &mut Monitor) -> Result<Finish, Error> {
    let guess = job.guess.take().filter(|_| job.options.start.is_none());
    let guided = guess.as_ref().map(|guess| Options { start: Some(guess.prices.clone()), ..job.options.clone() });
    let pairs = guess.as_ref().map_or(&[][..], |guess| &guess.col_of_row);
    let is_warm = job.options.start.is_some() && job.options.algorithm == Algorithm::Auto;
    let hints = Hints { pairs, origin: if is_warm { Origin::Earlier } else { Origin::Unknown }, ..hints };
    let task = Task { options: guided.as_ref().unwrap_or(job.options), problem: job.problem, hints };
    precision::solve(&task, &mut job.buffers.state, job.solution, monitor)
}
