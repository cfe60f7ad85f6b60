//! Arithmetic for the checks of certificates. No solver computes with it.

use std::ops::Range;

use bidflow_graph::{Number, Total, VerifyError};

use crate::{parallel, probe};

/// The share of the relevant numbers' size by which a float condition may be off: about 2e-13.
pub const TOLERANCE: f64 = 1.0 / (1u64 << 42) as f64;

/// Prices of this many times the relevant costs earn room for their rounding even in the smallest problem.
const PRICE_ALLOWANCE: usize = 4096;

/// In a debug build, runs the check of an answer that a solver is about to give.
///
/// # Panics
/// If the check fails, which is a bug in the solver.
#[track_caller]
#[inline]
pub fn debug_check(check: impl FnOnce() -> Result<(), VerifyError>) {
    if cfg!(debug_assertions)
        && let Err(error) = check()
    {
        panic!("bidflow's own answer fails its check: {error}");
    }
}

/// Checks `count` items, each of so much work, in runs that up to `threads` threads share. Gives the first run's fault.
pub fn check_runs(
    threads: usize,
    count: usize,
    work_an_item: usize,
    check: &(dyn Fn(Range<usize>) -> Result<(), VerifyError> + Sync),
) -> Result<(), VerifyError> {
    let threads = parallel::threads_for(threads, count.saturating_mul(work_an_item));
    if threads < 2 {
        return check(0..count);
    }
    probe::mark("check on threads");
    let length = parallel::run_length(work_an_item);
    let check_run = |(): &mut (), run: usize| check(run * length..count.min((run + 1) * length));
    parallel::map(threads, count.div_ceil(length), || (), check_run).into_iter().collect()
}

/// An allowance of `size` for floats, and none for integers.
pub fn allowance<T: Number>(size: f64) -> T::Total {
    Total::from_real(if T::INTEGER { 0.0 } else { size.min(f64::MAX) })
}

/// How far a condition on one arc or pair may be off. Prices of up to `nodes` times the relevant costs are natural, and
/// bring their own rounding; larger ones earn no more room, so inflating them proves nothing.
pub fn price_tolerance<T: Number>(
    relevant_cost: f64,
    prices: impl Iterator<Item = T::Total>,
    nodes: usize,
) -> T::Total {
    let greatest = prices.fold(0.0, |most: f64, price| most.max(price.real().abs()));
    let relevant = TOLERANCE * relevant_cost;
    allowance::<T>(relevant + (TOLERANCE * greatest).min(relevant * (PRICE_ALLOWANCE + 2 * nodes) as f64))
}

/// `cost - a - b`, with no digit of `cost` lost when `a` and `b` cancel (Knuth's two-sum).
pub fn slack<T: Number>(cost: T, a: T::Total, b: T::Total) -> Result<T::Total, VerifyError> {
    let sum = in_range(a.plus(b))?;
    let lost = (a - (sum - (sum - a))) + (b - (sum - a));
    if T::INTEGER { in_range(cost.total().minus(sum)) } else { Ok(cost.total() - sum - lost) }
}

/// The result of checked arithmetic.
pub fn in_range<S>(value: Option<S>) -> Result<S, VerifyError> {
    value.ok_or_else(|| VerifyError::Proof("a number in it is out of range".into()))
}

/// Checks that `claimed` is the sum of `terms`, up to the rounding of `T` and of the summation.
pub fn check_sum<T: Number>(
    claimed: T::Total,
    terms: impl Iterator<Item = Option<T::Total>>,
) -> Result<(), VerifyError> {
    let (mut sum, mut size, mut count) = (T::Total::default(), 0.0, 0.0);
    for term in terms {
        let term = in_range(term)?;
        sum = in_range(sum.plus(term))?;
        (size, count) = (size + term.real().abs(), count + 1.0);
    }
    let allowed = allowance::<T>(size * (T::ROUNDING + count * f64::EPSILON));
    let agrees = sum.minus(claimed).is_some_and(|error| -allowed <= error && error <= allowed);
    crate::require!(agrees, Objective, "it is given as {}, but adds up to {}", claimed, sum);
    Ok(())
}

/// Checks the total supply and demand that a proof of infeasibility states, if it does: that they are these, and that
/// they are its cause.
pub fn check_totals(stated: Option<[f64; 2]>, actual: [f64; 2], are_the_cause: bool) -> Result<(), VerifyError> {
    let Some(stated) = stated else { return Ok(()) };
    for (stated, actual) in stated.into_iter().zip(actual) {
        let agrees = (stated - actual).abs() <= TOLERANCE * actual;
        crate::require!(agrees, Proof, "a total is given as {}, but adds up to {}", stated, actual);
    }
    crate::require!(are_the_cause, Proof, "the totals are given as the cause, but it is not about all of them");
    Ok(())
}

/// Returns the given kind of [`VerifyError`] unless the condition holds. A comparison with NaN does not hold.
/// Numbers that follow the message are written short.
#[macro_export]
macro_rules! require {
    ($condition:expr, $kind:ident, $message:literal $(, $number:expr)* $(,)?) => {
        let holds: bool = $condition;
        if !holds {
            return Err(::bidflow_graph::VerifyError::$kind(format!($message $(, ::bidflow_graph::Short($number))*)));
        }
    };
}
