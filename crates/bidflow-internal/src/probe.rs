//! Lets tests cross every size switch with small problems, and see which code ran.
//!
//! Without the `probe` feature, which only tests turn on, a switch is a constant and a mark is nothing.

/// A size from which other code runs. Both of its values must give right answers.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    usual: usize,
    lowered: usize,
}

impl Switch {
    /// A switch at `usual`, which tests can move to `lowered`.
    pub const fn new(usual: usize, lowered: usize) -> Self {
        Self { usual, lowered }
    }

    /// The size outside tests, for the length of an array.
    pub const fn usual(self) -> usize {
        self.usual
    }

    /// The size in force.
    #[inline(always)]
    pub fn get(self) -> usize {
        if is_lowered() { self.lowered } else { self.usual }
    }
}

/// A shared threshold, for one rule that tests move to `lowered`.
#[inline(always)]
pub fn switch(usual: usize, lowered: usize) -> usize {
    Switch::new(usual, lowered).get()
}

#[cfg(not(feature = "probe"))]
#[inline(always)]
fn is_lowered() -> bool {
    false
}

/// Notes that the code of this name runs.
#[cfg(not(feature = "probe"))]
#[inline(always)]
pub fn mark(_: &'static str) {}

#[cfg(feature = "probe")]
use active::is_lowered;
#[cfg(feature = "probe")]
pub use active::{Probe, mark};

#[cfg(feature = "probe")]
mod active {
    use std::cell::RefCell;
    use std::collections::BTreeSet;
    use std::sync::{Arc, Mutex};

    thread_local! {
        static CURRENT: RefCell<Option<Probe>> = const { RefCell::new(None) };
    }

    /// Collects the marks of the solves that run under it. Clones share them.
    #[derive(Clone, Debug, Default)]
    pub struct Probe {
        lowered: bool,
        marks: Arc<Mutex<BTreeSet<&'static str>>>,
    }

    impl Probe {
        /// The same probe, with every switch lowered or as usual.
        pub fn lowered(&self, lowered: bool) -> Self {
            Self { lowered, ..self.clone() }
        }

        /// The probe that this thread runs under.
        pub fn current() -> Option<Self> {
            CURRENT.with_borrow(Clone::clone)
        }

        /// Runs `work` under this probe.
        pub fn run<R>(&self, work: impl FnOnce() -> R) -> R {
            struct Restore(Option<Probe>);

            impl Drop for Restore {
                fn drop(&mut self) {
                    CURRENT.set(self.0.take());
                }
            }

            let _outer = Restore(CURRENT.replace(Some(self.clone())));
            work()
        }

        /// Whether the code of this name has run.
        pub fn saw(&self, name: &str) -> bool {
            self.marks.lock().is_ok_and(|marks| marks.contains(name))
        }

        /// Panics unless all of these have run.
        #[track_caller]
        pub fn assert_saw(&self, names: &[&str]) {
            let missed: Vec<_> = names.iter().filter(|name| !self.saw(name)).collect();
            assert!(missed.is_empty(), "never ran: {missed:?}");
        }
    }

    pub(super) fn is_lowered() -> bool {
        CURRENT.with_borrow(|probe| probe.as_ref().is_some_and(|probe| probe.lowered))
    }

    /// Notes that the code of this name runs.
    pub fn mark(name: &'static str) {
        CURRENT.with_borrow(|probe| {
            if let Some(Ok(mut marks)) = probe.as_ref().map(|probe| probe.marks.lock()) {
                marks.insert(name);
            }
        });
    }
}
