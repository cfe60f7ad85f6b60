//! Random problems that shrink, for the solvers' tests.
//!
//! Each property runs with the size switches as usual and lowered, so small problems reach the code that large ones run.
// A panic is how a test fails.
#![allow(clippy::missing_panics_doc)]

mod numbers;
mod shapes;
mod trace;
mod work;

use std::fmt::Debug;

pub use bidflow_internal::probe::Probe;
pub use numbers::{Drawn, Sign, Spread, numbers, spreads};
pub use proptest::prelude::{Just, Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
pub use proptest::{collection, option, sample};
pub use shapes::{Arcs, Table, arcs, tables};
pub use trace::Recorder;
pub use work::assert_work;

const SHRINK_MILLISECONDS: u32 = 3000;

/// Runs `property` on `cases` drawn values, and returns what code ran. A failure panics with the smallest value that
/// still fails. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer or another run.
pub fn for_all<V: Debug>(cases: u32, values: impl Strategy<Value = V>, property: impl Fn(&V)) -> Probe {
    let mut config = Config { failure_persistence: None, max_shrink_time: SHRINK_MILLISECONDS, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let probe = Probe::default();
    let result = TestRunner::new(config).run(&values, |value| {
        for (lowered, label) in [(false, "usual switches"), (true, "lowered switches")] {
            labelled(&label, || probe.lowered(lowered).run(|| property(&value)));
        }
        Ok(())
    });
    if let Err(TestError::Fail(reason, value)) = &result {
        panic!("Test failed: {reason}\nat {value:?}");
    }
    result.unwrap();
    probe
}

/// Runs `work`, and adds `label` to the message of a panic in it.
pub fn labelled<R>(label: &impl Debug, work: impl FnOnce() -> R) -> R {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        std::panic::resume_unwind(Box::new(format!("{}, with {label:?}", message.unwrap_or_default())))
    })
}

/// Whether two totals are equal: exactly for integers, and within 1e-9 of `size` for floats.
pub fn agree<T: Drawn>(a: T::Total, b: T::Total, size: f64) -> bool {
    use bidflow_graph::Total;
    a == b || (!T::INTEGER && (a - b).real().abs() <= 1e-9 * size)
}
