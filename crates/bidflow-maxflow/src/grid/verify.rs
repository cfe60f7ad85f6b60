//! The check of a grid's cut, in linear time. It shares no code with the solver.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{TOLERANCE, allowance, check_sum, in_range};
use bidflow_internal::require;
use num_traits::{Signed, Zero};

use super::{Grid, GridCut};

impl<T: Number> GridCut<T> {
    /// Checks that the flows keep their capacities and fill the cut, and that its capacity is the stated objective.
    ///
    /// Integers are checked exactly. Floats may be off by rounding relative to the objective.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, grid: &Grid<T>) -> Result<(), VerifyError> {
        let (cells, sides) = (grid.terminals.len(), &self.source_side);
        InputError::check_length("sides of the cut", cells, sides.len())?;
        InputError::check_length("directions", grid.directions.len(), self.flows.len())?;
        let is_present = |cell: usize| grid.mask.as_ref().is_none_or(|mask| mask[cell]);
        let precision = TOLERANCE.max(T::ROUNDING);
        let tolerance = allowance::<T>(precision * self.objective.real());
        let (mut sent, mut cut) = (vec![(T::Total::zero(), 0.0); cells], Vec::new());
        for (direction, flows) in grid.directions.iter().zip(&self.flows) {
            InputError::check_length("flows", cells, flows.len())?;
            for (cell, &flow) in flows.iter().enumerate() {
                let Some(other) = neighbour(&grid.shape, cell, &direction.offset)
                    .filter(|&other| is_present(cell) && is_present(other))
                else {
                    require!(flow.is_zero(), Primal, "cell {cell} sends {} to no neighbour", flow);
                    continue;
                };
                let [forward, backward] = direction.weights().map(|weights| weights.at(cell));
                require!(-backward <= flow && flow <= forward, Primal, "cell {cell} sends {} to cell {other}", flow);
                if sides[cell] != sides[other] {
                    let (capacity, across) = if sides[cell] { (forward, flow) } else { (backward, -flow) };
                    let spare = capacity.total() - across.total();
                    require!(spare <= tolerance, Proof, "{} more could cross the cut at cell {cell}", spare);
                    cut.push(capacity.total());
                }
                for (end, change) in [(cell, flow), (other, -flow)] {
                    sent[end] = (in_range(sent[end].0.plus(change.total()))?, sent[end].1 + flow.real().abs());
                }
            }
        }
        for (cell, (sent, through)) in sent.into_iter().enumerate() {
            require!(is_present(cell) || !sides[cell], Proof, "cell {cell} is masked, and on the source's side");
            let weight = if is_present(cell) { grid.terminals[cell].total() } else { Zero::zero() };
            let left = if sides[cell] { weight - sent } else { sent - weight };
            require!(
                left >= -tolerance - allowance::<T>(precision * through),
                Proof,
                "cell {cell} is short by {} for its side",
                left
            );
            if sides[cell] != (weight > Zero::zero()) {
                cut.push(weight.abs());
            }
        }
        check_sum::<T>(self.objective, cut.into_iter().map(|term| term.real().is_finite().then_some(term)))
    }
}

fn neighbour(shape: &[usize], mut cell: usize, offset: &[isize]) -> Option<usize> {
    let (mut found, mut stride) = (0, 1);
    for (&side, &step) in shape.iter().zip(offset).rev() {
        found += stride * (cell % side).checked_add_signed(step).filter(|&place| place < side)?;
        (cell, stride) = (cell / side, stride * side);
    }
    Some(found)
}
