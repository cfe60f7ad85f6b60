//! Monge costs with masses far below the rounding of their total, as two narrow Gaussians on a line have.
//!
//! No grid holds such masses, but the north-west corner rule needs none. Its pairs are found in floating point, and a problem
//! that ships one unit on each of them has the same prices.

use bidflow_graph::{Number, Total};
use bidflow_internal::{Monitor, probe};
use bidflow_price::Status;

use super::masses::Masses;
use super::options::Options;
use super::precision::MASS_BITS;
use super::{Balance, Error, Problem, Shipment, Solution, general, tuning};
use crate::costs::{COLS, ROWS};
use crate::precision::{INFLATED, TIGHT};

/// A row and a column by their places in the order, and the mass between them.
type Step = ([usize; 2], f64);

/// `None` if the problem is not of this kind.
pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    if T::INTEGER
        || problem.balance != Balance::Exact
        || problem.costs.rows() + problem.costs.cols() < tuning::SPECKS_FROM
    {
        return Ok(None);
    }
    let totals = problem.masses.map(|masses| masses.iter().map(|mass| mass.real()).sum::<f64>());
    let unseen = totals[ROWS] * 0.5_f64.powi(MASS_BITS);
    let specks = problem.masses.into_iter().flatten().filter(|mass| mass.is_positive() && mass.real() < unseen);
    if specks.count() < tuning::SPECKS_FROM || !totals.iter().all(|total| total.is_normal()) {
        return Ok(None);
    }
    // This refuses totals that differ by more than rounding.
    Masses::new(problem)?;
    let massive = |side: usize| {
        (0..problem.costs.shape[side] as u32)
            .filter(|&line| problem.masses[side][line as usize].is_positive())
            .collect()
    };
    let Some(mut order) = problem.costs.monge_order(problem.maximize, &massive) else { return Ok(None) };
    let masses = [ROWS, COLS].map(|side| {
        let mass = |&line: &u32| problem.masses[side][line as usize].real() * (totals[ROWS] / totals[side]);
        order.lines[side].retain(|line| mass(line) > 0.0);
        order.lines[side].iter().map(mass).collect()
    });
    let steps = staircase(&masses)
        .into_iter()
        .map(|(places, mass)| ([ROWS, COLS].map(|side| order.lines[side][places[side]] as usize), mass));
    Ok(prove(options, problem, steps.collect(), unseen, monitor)?.inspect(|_| probe::mark("tails")))
}

/// The rounding of a sweep falls on its last step, so there is one from each end to the heaviest step.
fn staircase(masses: &[Vec<f64>; 2]) -> Vec<Step> {
    let last = masses.each_ref().map(|masses| masses.len() - 1);
    let mut steps = sweep(masses, last);
    let heaviest = (0..steps.len()).max_by(|&one, &other| steps[one].1.total_cmp(&steps[other].1)).unwrap_or(0);
    let middle = steps[heaviest].0;
    steps.truncate(heaviest);
    let mirror = |places: [usize; 2]| [ROWS, COLS].map(|side| last[side] - places[side]);
    let reversed = masses.each_ref().map(|masses| masses.iter().rev().copied().collect());
    steps.extend(sweep(&reversed, mirror(middle)).into_iter().map(|(places, mass)| (mirror(places), mass)));
    // The second sweep has given the middle step what the first had taken from its row too.
    let taken: f64 = steps[..heaviest].iter().filter(|step| step.0[ROWS] == middle[ROWS]).map(|step| step.1).sum();
    if let Some(step) = steps.last_mut() {
        step.1 -= taken;
    }
    steps
}

/// The north-west corner rule up to the lines `last`, which serve as much as is asked. The last step has the rest of its row.
fn sweep(masses: &[Vec<f64>; 2], last: [usize; 2]) -> Vec<Step> {
    let (mut steps, mut places, mut left) = (Vec::new(), [0; 2], [masses[ROWS][0], masses[COLS][0]]);
    while places != last {
        let row_ends = places[COLS] == last[COLS] || (places[ROWS] != last[ROWS] && left[ROWS] <= left[COLS]);
        let side = if row_ends { ROWS } else { COLS };
        if left[side] > 0.0 {
            steps.push((places, left[side]));
            left[1 - side] -= left[side];
        }
        places[side] += 1;
        left[side] = masses[side][places[side]];
    }
    steps.push((places, left[ROWS]));
    steps
}

/// The solution with these rows, columns and masses, if prices prove it precisely beside the costs of masses above `unseen`.
fn prove<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    mut steps: Vec<Step>,
    unseen: f64,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    steps.sort_unstable_by_key(|step| step.0);
    let costs: Option<Vec<f64>> = steps.iter().map(|&([row, col], _)| Some(problem.cost(row, col)?.real())).collect();
    let Some(costs) = costs else { return Ok(None) };
    let mut units = problem.costs.shape.map(|count| vec![T::zero(); count]);
    for (side, line) in steps.iter().flat_map(|step| step.0.into_iter().enumerate()) {
        units[side][line] += T::one();
    }
    let part = Problem { masses: units.each_ref().map(Vec::as_slice), ..*problem };
    let mut solution = match general::solve(&options.for_part(), &part, monitor) {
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
    let shipment =
        |&([row, col], mass): &Step| Some(Shipment { row, col, mass: T::from_total(Total::from_real(mass))? });
    solution.plan = steps.iter().map(shipment).collect::<Option<_>>().ok_or(Error::Overflow)?;
    solution.plan.retain(|entry| entry.mass.is_positive());
    let terms =
        solution.plan.iter().filter_map(|entry| Some(problem.cost(entry.row, entry.col)?.real() * entry.mass.real()));
    solution.objective = Total::from_real(terms.sum());
    Ok(Some(solution))
}
