//! Equal masses that fill the smaller side are an assignment.

use bidflow_graph::{Number, Total};
use bidflow_internal::{Monitor, Verdict, probe};
use num_traits::Zero;

use super::job::Job;
use crate::assignment;
use crate::costs::ROWS;
use crate::transport::{Balance, Error, Shipment, Solution};

/// Also declines infeasible problems, whose proof has another form.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let Job { options, problem, solve_assignment: Some(solve_assignment), .. } = *job else {
        return Ok(Verdict::Declined);
    };
    let [rows, cols] = problem.costs.shape;
    let fills_smaller = match problem.balance {
        Balance::Exact => rows == cols,
        Balance::ShipAllSupply => rows < cols,
        Balance::MeetAllDemand => rows > cols,
        _ => false,
    };
    let Some(&mass) = problem.masses[ROWS].first().filter(|mass| fills_smaller && mass.is_positive()) else {
        return Ok(Verdict::Declined);
    };
    if problem.masses.into_iter().flatten().any(|&other| other != mass) {
        return Ok(Verdict::Declined);
    }
    probe::mark("handed to assignment");
    let options = crate::options::Options { gap: options.gap, start: options.start.clone(), ..options.for_part() };
    let part = match solve_assignment(
        &options,
        &assignment::Problem::new(problem.costs).maximize(problem.maximize),
        monitor,
    ) {
        Err(assignment::Error::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Ok(Verdict::Declined),
        Ok(part) => part,
    };
    let plan: Vec<_> = part.pairs().map(|(row, col)| Shipment { row, col, mass }).collect();
    let terms = part.pairs().map(|(row, col)| problem.cost(row, col)?.total().times(mass.total()));
    let objective = terms.into_iter().try_fold(T::Total::zero(), |sum, term| sum.plus(term?)).ok_or(Error::Overflow)?;
    let gap = part.gap.times(mass.total()).ok_or(Error::Overflow)?;
    Ok(Verdict::Solved(Solution {
        status: part.status,
        objective,
        gap,
        plan,
        row_prices: part.row_prices,
        col_prices: part.col_prices,
        ..Solution::default()
    }))
}
