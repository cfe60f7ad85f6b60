//! Masses so small that no route of theirs shows in the objective, as in the tails of a narrow Gaussian.
//!
//! Finding thousands of them their best routes would take far longer than the solve. Where no pair is forbidden, each goes
//! straight to a heavy partner, which does not notice it.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;
use bidflow_internal::{probe, sample, sort};

use super::Problem;
use super::precision::TINY_MASS_LOSS;
use super::state::{State, ends};
use crate::costs::{COLS, ROWS, Survey};
use crate::transport::tuning;

pub(super) struct Negligible {
    /// By side, whether each line is one.
    pub(super) lines: [Vec<bool>; 2],
    /// The row and the column, the cost and the mass of each that has to move.
    pub(super) shipments: Vec<([u32; 2], f64, f64)>,
}

pub(super) fn find<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    state: &State<'_, P>,
    survey: &Survey,
) -> Negligible {
    let mut negligible =
        Negligible { lines: state.mass.each_ref().map(|masses| vec![false; masses.len()]), shipments: Vec::new() };
    let lines = [ROWS, COLS].into_iter().flat_map(|side| (0..problem.costs.shape[side]).map(move |line| (side, line)));
    let mass = |(side, line): (usize, usize)| problem.masses[side][line].real();
    let hidden: Vec<_> =
        lines.filter(|&(side, line)| state.mass[side][line] == 0 && mass((side, line)) > 0.0).collect();
    if hidden.len() < tuning::TINY_MASSES_FROM || !survey.complete {
        return negligible;
    }
    let heavy = [ROWS, COLS].map(|side| heavy_lines(&state.mass[side][..problem.costs.shape[side]]));
    let relevant = state.plan.iter().fold(0.0, |most, flow| flow.cost.real().abs().max(most));
    let mut allowance = TINY_MASS_LOSS * relevant / survey.magnitude().max(f64::MIN_POSITIVE)
        * bidflow_graph::Total::real(problem.required());
    for place in sort::order(&hidden.iter().copied().map(mass).collect::<Vec<_>>()) {
        let (side, line) = hidden[place as usize];
        let offers = heavy[1 - side].iter().map(|&partner| (partner, state.source.cost(side, line, partner)));
        let value = |(partner, cost): (usize, P)| cost + state.price[1 - side][partner];
        allowance -= mass((side, line));
        let Some((partner, cost)) =
            offers.reduce(|a, b| if value(b) < value(a) { b } else { a }).filter(|_| allowance >= 0.0)
        else {
            break;
        };
        probe::mark("negligible masses");
        negligible.lines[side][line] = true;
        if !problem.is_slack(side) {
            negligible.shipments.push((ends(side, line as u32, partner as u32), cost.real(), mass((side, line))));
        }
    }
    negligible
}

/// Some of the lines that have at least the mean mass.
fn heavy_lines(masses: &[i128]) -> Vec<usize> {
    let mean = (masses.iter().sum::<i128>() / masses.len().max(1) as i128).max(1);
    let heavy: Vec<usize> = (0..masses.len()).filter(|&line| masses[line] >= mean).collect();
    sample::positions(tuning::SHAPE_SAMPLE.min(heavy.len()), heavy.len()).map(|place| heavy[place]).collect()
}
