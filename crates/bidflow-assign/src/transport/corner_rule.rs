//! The north-west corner rule in floating point. It needs no grid, so it keeps masses far below the rounding of their total.

use std::hint::select_unpredictable;

use super::problem::{SAME_TOTAL, check_masses};
use super::{Bottleneck, Error, Shipment};
use crate::costs::monge::Sum;
use crate::costs::{COLS, ROWS};

/// A row and a column by their places in the order, and the mass between them.
pub(super) type Step = ([usize; 2], f64);

/// The plan in which no two shipments cross: the first rows serve the first columns.
///
/// For points on a line, each side in rising order, it is optimal under every convex function of the distance, so it
/// needs no costs. The shipments come by row and then column. The totals may differ by one part in a million; the
/// demands are then scaled to match.
///
/// ```
/// use bidflow_assign::transport::north_west_corner;
///
/// let plan = north_west_corner(&[0.5, 0.5], &[0.25, 0.75])?;
/// let shipments: Vec<_> = plan.iter().map(|one| (one.row, one.col, one.mass)).collect();
/// assert_eq!(shipments, [(0, 0, 0.25), (0, 1, 0.25), (1, 1, 0.5)]);
/// # Ok::<(), bidflow_assign::transport::Error>(())
/// ```
///
/// # Errors
/// [`Error::Infeasible`] if the totals differ, and [`Error::Input`] for a mass that is negative or not finite.
pub fn north_west_corner(supply: &[f64], demand: &[f64]) -> Result<Vec<Shipment<f64>>, Error> {
    let mut plan = Vec::with_capacity(supply.len() + demand.len());
    let in_order = for_each_corner_shipment(supply, demand, |shipment| plan.push(shipment))?;
    plan[in_order..].reverse();
    Ok(plan)
}

/// Visits the shipments of [`north_west_corner`]. Returns how many came in order; the others came last first.
///
/// # Errors
/// The same.
#[doc(hidden)]
pub fn for_each_corner_shipment(
    supply: &[f64],
    demand: &[f64],
    mut visit: impl FnMut(Shipment<f64>),
) -> Result<usize, Error> {
    let given = [supply, demand];
    [ROWS, COLS].into_iter().try_for_each(|side| check_masses(side, given[side]))?;
    let totals = given.map(compensated_sum);
    if let Some(side) = [ROWS, COLS].into_iter().find(|&side| totals[side] < totals[1 - side] * (1.0 - SAME_TOTAL)) {
        return Err(Error::Infeasible(Bottleneck::of_totals(side, given.map(<[f64]>::len), totals)));
    } else if totals[ROWS] == 0.0 {
        return Ok(0);
    }
    Ok(sweep_both_ways(given, totals[ROWS] / totals[COLS], |([row, col], mass)| {
        if mass > 0.0 {
            visit(Shipment { row, col, mass });
        }
    }))
}

/// Short runs are added plainly, which rounds no more than a few times.
fn compensated_sum(masses: &[f64]) -> f64 {
    masses.chunks(4).fold(Sum::default(), |sum, run| sum.plus(run.iter().sum())).value
}

/// The steps in order, for masses of equal totals.
pub(super) fn staircase([rows, cols]: &[Vec<f64>; 2]) -> Vec<Step> {
    let mut steps = Vec::with_capacity(rows.len() + cols.len());
    let in_order = sweep_both_ways([rows, cols], 1.0, |step| steps.push(step));
    steps[in_order..].reverse();
    steps
}

/// The rounding of a sweep falls on its last step, so there is one from each end to the heaviest step. Returns the number
/// of steps before that one. The columns' masses are multiplied by `factor`.
fn sweep_both_ways([rows, cols]: [&[f64]; 2], factor: f64, mut visit: impl FnMut(Step)) -> usize {
    let last = [rows.len() - 1, cols.len() - 1];
    let masses = |[row, col]: [usize; 2]| [rows[row], cols[col] * factor];
    let mut heaviest = ([0; 2], 0.0);
    let rest = sweep(masses, last, |step| heaviest = if step.1 >= heaviest.1 { step } else { heaviest });
    let middle = if rest >= heaviest.1 { last } else { heaviest.0 };

    let (mut in_order, mut taken) = (0, 0.0);
    sweep(masses, middle, |step| {
        in_order += 1;
        taken += if step.0[ROWS] == middle[ROWS] { step.1 } else { 0.0 };
        visit(step);
    });
    let mirror = |[row, col]: [usize; 2]| [last[ROWS] - row, last[COLS] - col];
    let rest = sweep(|places| masses(mirror(places)), mirror(middle), |(places, mass)| visit((mirror(places), mass)));
    // The second sweep has left the middle step what the first had taken from its row too.
    visit((middle, rest - taken));
    in_order
}

/// The north-west corner rule up to the lines `last`, which serve as much as is asked. Returns the rest of the last row.
#[inline]
fn sweep(masses: impl Fn([usize; 2]) -> [f64; 2], last: [usize; 2], mut visit: impl FnMut(Step)) -> f64 {
    let ([mut row, mut col], [mut row_left, mut col_left]) = ([0; 2], masses([0; 2]));
    while [row, col] != last {
        let row_ends = (col == last[COLS]) | ((row != last[ROWS]) & (row_left <= col_left));
        let mass = select_unpredictable(row_ends, row_left, col_left).max(0.0);
        if mass > 0.0 {
            visit(([row, col], mass));
        }
        (row, col) = (row + usize::from(row_ends), col + usize::from(!row_ends));
        let [row_mass, col_mass] = masses([row, col]);
        (row_left, col_left) = select_unpredictable(row_ends, (row_mass, col_left - mass), (row_left - mass, col_mass));
    }
    row_left
}
