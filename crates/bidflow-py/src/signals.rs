//! How Python stops and watches a solve that runs without the interpreter's lock.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use bidflow::{Cancel, Progress};
use pyo3::prelude::*;

/// Phases can be short, and taking the lock can mean waiting for another thread.
const TIME_BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// A solve of up to this many entries or arcs is over before a signal could matter.
pub(crate) const BRIEF: usize = 1 << 16;
/// A solve of up to this many is over before another thread could make use of the interpreter.
pub(crate) const TINY: usize = 1 << 10;

/// The items that are converted between two looks for signals: about a millisecond's work.
const ITEMS_BETWEEN_CHECKS: usize = 1 << 16;

/// Lets signal handlers run now and then in a loop that holds the interpreter's lock.
#[inline]
pub(crate) fn listen(py: Python<'_>, item: usize) -> PyResult<()> {
    if item.is_multiple_of(ITEMS_BETWEEN_CHECKS) { py.check_signals() } else { Ok(()) }
}

/// Stops the solves of other threads, which Python's signals never reach.
#[pyclass(frozen)]
#[derive(Default)]
pub(crate) struct Switch(Cancel);

#[pymethods]
impl Switch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn cancel(&self) {
        self.0.cancel();
    }
}

/// Lets Python's signal handlers run during a solve, and stops it if one raises.
#[derive(Clone, Default)]
pub(crate) struct Signals {
    pub(crate) cancel: Cancel,
    /// Called with the number of phases that have ended.
    watcher: Option<Arc<Py<PyAny>>>,
    raised: Arc<Mutex<Option<PyErr>>>,
}

impl Signals {
    pub(crate) fn new(switch: Option<&Switch>, watcher: Option<Py<PyAny>>) -> Self {
        Self {
            cancel: switch.map_or_else(Cancel::new, |switch| switch.0.clone()),
            watcher: watcher.map(Arc::new),
            raised: Arc::default(),
        }
    }

    pub(crate) fn observer(&self) -> impl Fn(&Progress<'_>) + Send + Sync + 'static {
        let (signals, checked) = (self.clone(), Mutex::new(Duration::ZERO));
        move |progress| {
            let Ok(mut last) = checked.lock() else { return };
            if progress.elapsed.abs_diff(*last) >= TIME_BETWEEN_CHECKS {
                *last = progress.elapsed;
                drop(last);
                signals.check(|py| {
                    signals.watcher.iter().try_for_each(|watcher| watcher.call1(py, (progress.stats.phases,)).map(drop))
                });
            }
        }
    }

    /// Lets the signal handlers run, and then `watch`.
    pub(crate) fn check(&self, watch: impl FnOnce(Python<'_>) -> PyResult<()>) {
        let verdict = Python::try_attach(|py| py.check_signals().and_then(|()| watch(py)));
        match verdict {
            Some(Ok(())) => {}
            Some(Err(error)) => {
                if let Ok(mut raised) = self.raised.lock() {
                    *raised = Some(error);
                }
                self.cancel.cancel();
            }
            // The interpreter is shutting down, so nobody waits for the answer.
            None => self.cancel.cancel(),
        }
    }

    /// Runs `work` without the lock. A signal's exception takes the place of its result.
    pub(crate) fn run<R: Send>(&self, py: Python<'_>, work: impl FnOnce() -> R + Send) -> PyResult<R> {
        let result = py.detach(work);
        self.raised.lock().ok().and_then(|mut raised| raised.take()).map_or(Ok(result), Err)
    }
}

/// Runs a solve of `size` entries or arcs, and spares a small one what only a long one needs.
pub(crate) fn run_sized<R: Send>(
    py: Python<'_>,
    size: usize,
    work: impl FnOnce(Option<&Signals>) -> R + Send,
) -> PyResult<R> {
    if size <= TINY {
        return Ok(work(None));
    } else if size <= BRIEF {
        return Ok(py.detach(|| work(None)));
    }
    let signals = Signals::default();
    signals.run(py, || work(Some(&signals)))
}

/// A solver with the default options, which answers the signals that [`run_sized`] may give it.
macro_rules! watched {
    ($solver:ty, $signals:expr) => {
        $signals.map_or_else(<$solver>::new, |signals| {
            <$solver>::new().cancel(&signals.cancel).observer(signals.observer())
        })
    };
}
pub(crate) use watched;
