//! What holds after each phase of a transportation solve. Debug builds assert it.

use bidflow_internal::width::Scalar;

use super::state::State;
use crate::costs::Scratch;

/// The rounding of a value, as a share of the greatest cost or price in use.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The plan moves every line's mass.
pub(super) fn assert_conservation<P: Scalar>(state: &State<'_, P>) {
    if cfg!(debug_assertions) {
        let mut left = state.mass.clone();
        for flow in &state.plan {
            assert!(flow.amount >= 0, "a pair carries a negative amount");
            (0..2).for_each(|side| left[side][flow.ends[side] as usize] -= flow.amount);
        }
        assert!(left.iter().flatten().all(|&mass| mass == 0), "the plan does not move the masses");
    }
}

/// Conservation, and ε-CS: a bidder ships only to partners whose value is within ε of its best.
pub(super) fn assert_phase<P: Scalar>(state: &State<'_, P>, epsilon: P) {
    assert_conservation(state);
    if cfg!(debug_assertions) {
        let (side, mut scratch) = (state.side, Scratch::default());
        let in_use =
            state.plan.iter().flat_map(|flow| [flow.cost, state.price[1 - side][flow.ends[1 - side] as usize]]);
        let greatest = in_use.fold(0.0, |most, value| value.real().abs().max(most));
        for flow in &state.plan {
            let (prices, line) = (&state.price[1 - side], flow.ends[side] as usize);
            let price = prices[flow.ends[1 - side] as usize];
            state.source.entries(side, line, &mut scratch);
            for &(partner, cost) in &scratch.entries {
                let other = prices[partner as usize];
                let size = greatest + cost.real().abs();
                let excess = (flow.cost + price) - (cost + other) - epsilon;
                assert!(excess.real() <= if P::INTEGER { 0.0 } else { ROUNDING * size }, "ε-CS fails at line {line}");
            }
        }
    }
}
