//! Points on a line that each take a few whole partners, as where several controls are matched to each treated unit.
//!
//! With each point repeated that often it is an assignment, whose sweep allows spare partners.

use bidflow_graph::{Number, Points, Total};
use bidflow_internal::{Monitor, Verdict, probe};
use num_traits::Zero;

use super::job::Job;
use crate::assignment;
use crate::costs::{COLS, Costs, Form, ROWS};
use crate::transport::{Balance, Error, Shipment, Solution};

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let Job { options, problem, solve_assignment: Some(solve_assignment), .. } = *job else {
        return Ok(Verdict::Declined);
    };
    let (side, mut sets, metric) = match (problem.balance, problem.costs.form) {
        _ if !problem.costs.lie_on_a_line() => return Ok(Verdict::Declined),
        (Balance::ShipAllSupply, Form::Points(sets, metric)) => (ROWS, sets, metric),
        (Balance::MeetAllDemand, Form::Points(sets, metric)) => (COLS, sets, metric),
        _ => return Ok(Verdict::Declined),
    };
    let Some(originals) = originals(problem.masses[side], problem.masses[1 - side]) else {
        return Ok(Verdict::Declined);
    };
    probe::mark("repeated points");
    let repeated = Points::new(1, originals.iter().map(|&line| sets[side].point(line)[0]).collect::<Vec<_>>())?;
    sets[side] = &repeated;
    let costs = Costs { form: Form::Points(sets, metric), shape: sets.map(Points::count) };
    let pairing = assignment::Problem::new(costs).maximize(problem.maximize);
    let part = match solve_assignment(&options.for_part(), &pairing, monitor) {
        Err(assignment::Error::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Ok(Verdict::Declined),
        Ok(part) => part,
    };
    let mass = problem.masses[1 - side][0];
    let original = |of: usize, line: usize| if of == side { originals[line] } else { line };
    let mut pairs: Vec<_> = part.pairs().map(|(row, col)| (original(ROWS, row), original(COLS, col))).collect();
    pairs.sort_unstable();
    let mut prices = [part.row_prices, part.col_prices];
    // Copies of a point have one price.
    let mut own = vec![T::Total::zero(); problem.costs.shape[side]];
    originals.iter().zip(&prices[side]).for_each(|(&line, &price)| own[line] = price);
    prices[side] = own;
    let ([row_prices, col_prices], times_mass) =
        (prices, |total: T::Total| total.times(mass.total()).ok_or(Error::Overflow));
    Ok(Verdict::Solved(Solution {
        status: part.status,
        objective: times_mass(part.objective)?,
        gap: times_mass(part.gap)?,
        plan: pairs.into_iter().map(|(row, col)| Shipment { row, col, mass }).collect(),
        row_prices,
        col_prices,
        ..Solution::default()
    }))
}

/// Each line, as often as its mass holds a partner's. `None` unless the partners' masses are equal, each line's is a whole
/// number of them, and some partners are left over.
fn originals<T: Number>(masses: &[T], partners: &[T]) -> Option<Vec<usize>> {
    let unit = partners.first().filter(|&unit| partners.iter().all(|mass| mass == unit))?.real();
    let mut originals = Vec::new();
    for (line, mass) in masses.iter().enumerate() {
        let copies = (mass.real() / unit).round();
        let fits = copies >= 1.0 && copies < (partners.len() - originals.len()) as f64;
        (fits && copies * unit == mass.real()).then_some(())?;
        originals.extend(std::iter::repeat_n(line, copies as usize));
    }
    Some(originals)
}
