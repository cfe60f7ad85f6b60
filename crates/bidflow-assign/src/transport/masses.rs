//! Masses as integers with equal totals.

use bidflow_graph::{Number, Total};
use bidflow_internal::grid::Grid;
use bidflow_internal::grid::input_rounding;
use bidflow_internal::remainder::{Accuracy, RealNode};

use super::precision::{DUST, MASS_BITS};
use super::problem::SAME_TOTAL;
use super::{Bottleneck, Error, Problem};
use crate::costs::{COLS, ROWS};

pub(super) struct Masses {
    /// By side. If the other side's masses are capacities, a last, extra line takes up what they have to spare.
    pub(super) amounts: [Vec<i128>; 2],
    pub(super) grid: Grid,
    /// An amount that rounding can explain.
    pub(super) dust: i128,
    /// By side, the factor that makes the totals equal.
    factors: [f64; 2],
}

impl Masses {
    pub(super) fn new<T: Number>(problem: &Problem<'_, T>) -> Result<Self, Error> {
        let (totals, required) = ([problem.total(ROWS), problem.total(COLS)], problem.required());
        for (side, &total) in totals.iter().enumerate() {
            if if T::INTEGER { total < required } else { total.real() < required.real() * (1.0 - SAME_TOTAL) } {
                return Err(Error::Infeasible(Bottleneck::of_totals(
                    side,
                    problem.costs.shape,
                    totals.map(Total::real),
                )));
            }
        }
        // A huge capacity must not set the grid. At twice what must move it is never used up, so its price stays zero.
        let ceiling = required + required;
        let capped = |mass: &T| if mass.total() > ceiling { ceiling } else { mass.total() };
        let greatest =
            problem.masses.iter().map(|masses| masses.iter().map(|mass| capped(mass).real()).sum()).fold(0.0, f64::max);
        let grid = Grid::for_data::<T>(greatest, MASS_BITS);
        let mut amounts = problem
            .masses
            .map(|masses| masses.iter().map(|mass| grid.snap_total::<T>(capped(mass))).collect::<Vec<_>>());
        let sums = [ROWS, COLS].map(|side| amounts[side].iter().sum::<i128>());
        let moved = match (problem.is_slack(ROWS), problem.is_slack(COLS)) {
            (false, _) => sums[ROWS],
            (true, false) => sums[COLS],
            (true, true) => grid.snap_total::<T>(required),
        };
        let mut factors = [1.0; 2];
        for side in [ROWS, COLS] {
            if sums[side] > 0 && (sums[side] < moved || !problem.is_slack(side)) {
                factors[side] = moved.real() / sums[side].real();
                stretch(&mut amounts[side], moved);
            }
        }
        for side in [ROWS, COLS].into_iter().filter(|&side| problem.is_slack(side)) {
            amounts[1 - side].push((sums[side] - moved).max(0));
        }
        let dust = if T::INTEGER { 0.0 } else { moved.real() * (input_rounding::<T>()).max(DUST) };
        Ok(Self { amounts, grid, dust: dust as i128, factors })
    }

    /// The masses without the grid's rounding, as the nodes of a flow: the rows, then the columns. An extra line counts
    /// as heavy, since what capacities have to spare is free to change.
    pub(super) fn unrounded<T: Number>(&self, problem: &Problem<'_, T>) -> Vec<RealNode> {
        let (required, mut nodes) = (problem.required().real(), Vec::new());
        for (side, sign) in [(ROWS, 1.0), (COLS, -1.0)] {
            let masses = problem.masses[side].iter().map(|mass| mass.real().min(2.0 * required) * self.factors[side]);
            nodes.extend(masses.map(|mass| RealNode { supply: sign * mass, weight: mass }));
            if let Some(spare) = self.amounts[side].get(problem.masses[side].len()) {
                nodes.push(RealNode { supply: sign * self.grid.real(spare.real()), weight: required });
            }
        }
        nodes
    }

    /// A mass may be off for the totals' sake, or for that of its own type.
    pub(super) fn accuracy<T: Number>(&self) -> Accuracy {
        let uncertainty = self.factors.iter().map(|factor| (factor - 1.0).abs()).fold(input_rounding::<T>(), f64::max);
        Accuracy { step: self.grid.step(), uncertainty }
    }
}

/// Scales amounts to the given total. The largest takes what rounding leaves over.
fn stretch(amounts: &mut [i128], total: i128) {
    let sum: i128 = amounts.iter().sum();
    if sum != total && sum > 0 {
        let change = (total - sum).real() / sum.real();
        amounts.iter_mut().for_each(|amount| *amount += (amount.real() * change) as i128);
        let rest = total - amounts.iter().sum::<i128>();
        if let Some(largest) = amounts.iter_mut().max() {
            *largest += rest;
        }
    }
}
