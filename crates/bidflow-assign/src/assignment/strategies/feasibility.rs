//! Sparse problems that have no full matching. An auction notices that only after a long price war.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, Verdict, probe};

use super::job::Job;
use crate::assignment::Error;
use crate::assignment::algorithms::full_matching::Pattern;
use crate::assignment::state::report::bidders;
use crate::costs::{Form, ROWS};

/// Ends the solve with the proof if it finds one, and otherwise declines.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Form::Sparse(matrix) = job.problem.costs.form else { return Ok(Verdict::Declined) };
    if !job.repays_look_at_full_matching(monitor) {
        return Ok(Verdict::Declined);
    }
    let side = bidders(job.problem);
    let transposed = (side != ROWS).then(|| matrix.transposed());
    let Some(pattern) = Pattern::new(transposed.as_ref().unwrap_or(matrix), job.problem.maximize) else {
        return Ok(Verdict::Declined);
    };
    let Some(shortage) = pattern.shortage(side, monitor)? else { return Ok(Verdict::Declined) };
    probe::mark("shortage found first");
    Err(Error::Infeasible(shortage))
}
