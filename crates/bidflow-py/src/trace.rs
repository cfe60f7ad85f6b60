//! The steps of a plain method, as Python records.

use std::sync::{Arc, Mutex, PoisonError};

use bidflow::{Event, Place};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::warn;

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
    fn take<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let events = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if events.len() > MOST_STEPS {
            warn(py, &format!("the trace has only the first {MOST_STEPS} steps"))?;
        }
        events.iter().take(MOST_STEPS).map(|event| record(py, event)).collect()
    }
}

fn record<'py>(py: Python<'py>, event: &Event) -> PyResult<Bound<'py, PyDict>> {
    let record = PyDict::new(py);
    record.set_item("action", event.action.name())?;
    for (kind, name, place) in [("at_kind", "at", event.at), ("to_kind", "to", event.to)] {
        record.set_item(kind, place.map(Place::kind))?;
        record.set_item(name, place.map(Place::index))?;
    }
    for (name, number) in
        [("price", event.price), ("change", event.change), ("amount", event.amount), ("epsilon", Some(event.epsilon))]
    {
        record.set_item(name, number)?;
    }
    Ok(record)
}
