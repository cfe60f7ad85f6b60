//! From the lines of a problem to the cells of its pictures, and back.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, NONE, probe};
use bidflow_price::Stop;

use super::lattice::Lattice;
use super::picture::Picture;
use super::{manhattan, squared};
use crate::costs::{COLS, ROWS};
use crate::transport::state::{Flow, State};

/// Leaves an optimal plan and the prices of the lines with mass. The masses must fit `i64`.
pub(crate) fn solve<P: Scalar>(state: &mut State<'_, P>, lattice: &Lattice) -> Result<Ending, Stop> {
    let Lattice { height, width, ref cells, unit, .. } = *lattice;
    let mut picture = Picture { height, width, masses: [vec![0; height * width], vec![0; height * width]] };
    let mut lines = [vec![NONE; height * width], vec![NONE; height * width]];
    for side in [ROWS, COLS] {
        for (line, &cell) in cells[side].iter().enumerate() {
            (picture.masses[side][cell as usize], lines[side][cell as usize]) =
                (state.mass[side][line] as i64, line as u32);
        }
    }
    probe::mark(if lattice.squared { "squared picture" } else { "L1 picture" });
    let solved = if lattice.squared {
        squared::solve(&picture, state.monitor)
    } else {
        manhattan::solve(&picture, state.monitor)
    };
    let Some(solved) = solved? else { return Ok(Ending::OverBudget) };
    state.plan.clear();
    for arc in &solved.moves {
        let ends = [lines[ROWS][arc.tail as usize], lines[COLS][arc.head as usize]];
        let cost = state.source.cost(ROWS, ends[ROWS] as usize, ends[COLS] as usize);
        state.plan.push(Flow { ends, cost, amount: arc.flow.into() });
    }
    // If nothing moves, no cost gives the prices room for their rounding.
    let unit = if solved.moves.iter().all(|arc| arc.cost == 0) { 0.0 } else { unit };
    let origin =
        state.massive(COLS).map(|col| solved.prices[COLS][cells[COLS][col] as usize]).min().unwrap_or_default();
    for (side, sign) in [(ROWS, -1.0), (COLS, 1.0)] {
        for (line, &cell) in cells[side].iter().enumerate().filter(|&(line, _)| state.mass[side][line] > 0) {
            state.price[side][line] =
                P::from_real(sign * unit * f64::from(solved.prices[side][cell as usize] - origin));
        }
    }
    Ok(Ending::Finished)
}
