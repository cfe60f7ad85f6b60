//! Monge costs with masses far below the rounding of their total, as two narrow Gaussians on a line have.
//!
//! No grid holds such masses, but the north-west corner rule needs none. Its pairs are found in floating point, and a problem
//! that ships one unit on each of them has the same prices.

use bidflow_graph::{Number, Total};
use bidflow_internal::remainder::LIGHT;
use bidflow_internal::{Monitor, Verdict, probe, sort};
use bidflow_price::Status;

use super::job::Job;
use crate::costs::{COLS, ROWS};
use crate::precision::{INFLATED, TIGHT};
use crate::transport::corner_rule::{Step, staircase};
use crate::transport::precision::MASS_BITS;
use crate::transport::{Balance, Error, Problem, Shipment, Solution, tuning};

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let problem = job.problem;
    if T::INTEGER
        || problem.balance != Balance::Exact
        || problem.costs.rows() + problem.costs.cols() < tuning::TINY_MASSES_FROM
    {
        return Ok(Verdict::Declined);
    }
    let totals = problem.masses.map(|masses| masses.iter().map(|mass| mass.real()).sum::<f64>());
    let unseen = totals[ROWS] * 0.5_f64.powi(MASS_BITS);
    // The grid holds such masses exactly. The part that proves an answer has them, and so makes no part of its own.
    if unseen < 1.0 && problem.masses.into_iter().flatten().all(|mass| mass.real().fract() == 0.0) {
        return Ok(Verdict::Declined);
    }
    let tiny = problem.masses.into_iter().flatten().filter(|mass| mass.is_positive() && mass.real() < unseen);
    // A route for what the grid takes from a light line is a scan of all partners, which a sweep has no need of.
    let is_light = |side: usize| {
        problem.masses[side]
            .iter()
            .any(|mass| mass.is_positive() && mass.real() < LIGHT * totals[side] / problem.costs.shape[side] as f64)
    };
    let has_light_points = problem.costs.lie_on_a_line() && (is_light(ROWS) || is_light(COLS));
    if (tiny.count() < tuning::TINY_MASSES_FROM && !has_light_points) || !totals.iter().all(|total| total.is_normal()) {
        return Ok(Verdict::Declined);
    }
    // This refuses totals that differ by more than rounding.
    job.masses(monitor)?;
    let massive = |side: usize| {
        (0..problem.costs.shape[side] as u32)
            .filter(|&line| problem.masses[side][line as usize].is_positive())
            .collect()
    };
    let Some(mut order) = problem.costs.monge_order(problem.maximize, [ROWS, COLS].map(massive), monitor)? else {
        return Ok(Verdict::Declined);
    };
    let masses = [ROWS, COLS].map(|side| {
        let mass = |&line: &u32| problem.masses[side][line as usize].real() * (totals[ROWS] / totals[side]);
        order.lines[side].retain(|line| mass(line) > 0.0);
        order.lines[side].iter().map(mass).collect()
    });
    let steps = staircase(&masses)
        .into_iter()
        .map(|(places, mass)| ([ROWS, COLS].map(|side| order.lines[side][places[side]] as usize), mass));
    let proved = prove(job, steps.collect(), unseen, monitor)?.inspect(|_| probe::mark("tiny masses"));
    Ok(proved.map_or(Verdict::OutOfBudget, Verdict::Solved))
}

/// The solution with these rows, columns and masses, if prices prove it precisely beside the costs of masses above `unseen`.
fn prove<T: Number>(
    job: &Job<'_, T>,
    steps: Vec<Step>,
    unseen: f64,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let problem = job.problem;
    let keys = steps.iter().map(|&([row, col], _)| (row as u64) << 32 | col as u64);
    let steps: Vec<Step> =
        sort::order_by_within(keys.collect(), monitor)?.into_iter().map(|place| steps[place as usize]).collect();
    let costs: Option<Vec<f64>> = steps.iter().map(|&([row, col], _)| Some(problem.cost(row, col)?.real())).collect();
    let Some(costs) = costs else { return Ok(None) };
    monitor.tick(steps.len())?;
    let mut units = problem.costs.shape.map(|count| vec![T::zero(); count]);
    for (side, line) in steps.iter().flat_map(|step| step.0.into_iter().enumerate()) {
        units[side][line] += T::one();
    }
    let part = Problem { masses: units.each_ref().map(Vec::as_slice), ..*problem };
    let mut solution = match (job.solve_part)(&job.options.for_part(), &part, None, monitor) {
        Err(Error::Overflow) => return Ok(None),
        result => result?,
    };
    let prices = |[row, col]: [usize; 2]| [solution.row_prices[row].real(), solution.col_prices[col].real()];
    let paid = || steps.iter().zip(&costs);
    let relevant = paid().filter(|(step, _)| step.1 >= unseen).fold(0.0, |most, (_, cost)| cost.abs().max(most));
    let greatest = steps.iter().flat_map(|step| prices(step.0)).fold(0.0, |most, price| price.abs().max(most));
    let is_tight = |(step, cost): (&Step, &f64)| {
        (cost - prices(step.0).iter().sum::<f64>()).abs() <= TIGHT * (relevant + greatest)
    };
    let objective: f64 = paid().map(|(step, cost)| step.1 * cost).sum();
    if greatest > (INFLATED + steps.len() as f64) * relevant
        || !paid().all(is_tight)
        || !objective.is_finite()
        || solution.status != Status::Optimal
    {
        return Ok(None);
    }
    monitor.tick(steps.len())?;
    let shipment =
        |&([row, col], mass): &Step| Some(Shipment { row, col, mass: T::from_total(Total::from_real(mass))? });
    solution.plan = steps.iter().map(shipment).collect::<Option<_>>().ok_or(Error::Overflow)?;
    solution.plan.retain(|entry| entry.mass.is_positive());
    let terms =
        solution.plan.iter().filter_map(|entry| Some(problem.cost(entry.row, entry.col)?.real() * entry.mass.real()));
    solution.objective = Total::from_real(terms.sum());
    Ok(Some(solution))
}
