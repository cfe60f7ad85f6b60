//! The steps of a plain method, as Python records.

use std::sync::{Arc, Mutex, PoisonError};

use bidflow::{Event, Place};
use pyo3::prelude::*;

use crate::package::warn;

/// A price war can take more steps than memory holds. This many records take about half a gigabyte.
const MOST_STEPS: usize = 1_000_000;

/// Keeps the steps of a solve that runs without the interpreter's lock.
#[pyclass(frozen)]
#[derive(Default)]
pub(crate) struct Recorder(Arc<Mutex<Vec<Event>>>);

impl Recorder {
    pub(crate) fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let events = self.0.clone();
        move |event| {
            let mut events = events.lock().unwrap_or_else(PoisonError::into_inner);
            if events.len() <= MOST_STEPS {
                events.push(*event);
            }
        }
    }
}

#[pymethods]
impl Recorder {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The steps since the last call.
    fn take(&self, py: Python<'_>) -> PyResult<Vec<Step>> {
        let events = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if events.len() > MOST_STEPS {
            warn(py, &format!("the trace has only the first {MOST_STEPS} steps"))?;
        }
        Ok(events.iter().take(MOST_STEPS).map(Step::of).collect())
    }
}

/// The package's `Step`, a `TypedDict`.
#[derive(IntoPyObject)]
struct Step {
    action: &'static str,
    at_kind: Option<&'static str>,
    at: Option<usize>,
    to_kind: Option<&'static str>,
    to: Option<usize>,
    price: Option<f64>,
    change: Option<f64>,
    amount: Option<f64>,
    epsilon: f64,
}

impl Step {
    fn of(&Event { action, at, to, price, change, amount, epsilon, .. }: &Event) -> Self {
        let (at_kind, to_kind) = (at.map(Place::kind), to.map(Place::kind));
        let (at, to) = (at.map(Place::index), to.map(Place::index));
        Self { action: action.name(), at_kind, at, to_kind, to, price, change, amount, epsilon }
    }
}
