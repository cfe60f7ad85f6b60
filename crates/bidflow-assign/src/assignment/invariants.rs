//! What holds after each phase of an assignment auction. Debug builds assert it.

use bidflow_internal::NONE;
use bidflow_internal::width::Scalar;

use super::state::memory::State;
use crate::costs::{ROWS, Source};

/// The rounding of a reduced cost, as a share of the greatest price.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Every line is settled, the two sides agree on their pairs, and ε-CS holds. Prices have been as large as `peak`.
pub(super) fn assert_phase<P: Scalar>(state: &mut State<P>, source: &dyn Source<P>, epsilon: P, peak: f64) {
    if !cfg!(debug_assertions) {
        return;
    }
    for (us, them) in [(&state.sides[0], &state.sides[1]), (&state.sides[1], &state.sides[0])] {
        for (line, &mate) in us.mate.iter().enumerate() {
            assert!(!us.is_unsettled(line), "line {line} is unsettled");
            assert!(mate == NONE || them.mate[mate as usize] as usize == line, "line {line} has lost its partner");
        }
    }
    let slack = epsilon + P::from_real(if P::INTEGER { 0.0 } else { ROUNDING * state.greatest_price().max(peak) });
    let [rows, cols] = &state.sides;
    for row in 0..rows.count {
        source.entries(ROWS, row, &mut state.scratch);
        for &(col, cost) in &state.scratch.entries {
            let reduced = cost + cols.price[col as usize] + rows.price[row];
            assert!(reduced >= -slack, "ε-CS fails at row {row}, column {col}: {reduced:?} for {epsilon:?}");
        }
    }
}
