//! The north-west corner rule in floating point. It needs no grid, so it keeps masses far below the rounding of their total.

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
    let given = [supply, demand];
    [ROWS, COLS].into_iter().try_for_each(|side| check_masses(side, given[side]))?;
    let totals = given.map(compensated_sum);
    if let Some(side) = [ROWS, COLS].into_iter().find(|&side| totals[side] < totals[1 - side] * (1.0 - SAME_TOTAL)) {
        return Err(Error::Infeasible(Bottleneck::of_totals(side, given.map(<[f64]>::len), totals)));
    } else if totals[ROWS] == 0.0 {
        return Ok(Vec::new());
    }
    let lines = given.map(|masses| (0..masses.len()).filter(|&line| masses[line] > 0.0).collect::<Vec<_>>());
    let masses = [ROWS, COLS].map(|side| {
        let factor = totals[ROWS] / totals[side];
        lines[side].iter().map(|&line| given[side][line] * factor).collect()
    });
    let steps = staircase(&masses).into_iter().filter(|step| step.1 > 0.0);
    Ok(steps.map(|([row, col], mass)| Shipment { row: lines[ROWS][row], col: lines[COLS][col], mass }).collect())
}

fn compensated_sum(masses: &[f64]) -> f64 {
    masses.iter().fold(Sum::default(), |sum, &mass| sum.plus(mass)).value
}

/// The rounding of a sweep falls on its last step, so there is one from each end to the heaviest step.
pub(super) fn staircase(masses: &[Vec<f64>; 2]) -> Vec<Step> {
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
    steps[heaviest..].reverse();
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
