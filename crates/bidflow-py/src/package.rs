//! The classes and functions of the package that the compiled part uses.

use bidflow::Stats;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString};
use pyo3::{PyTypeInfo, intern};

use crate::convert::{Field, Object};

/// A class or a function of one of the package's modules. It is imported once, when it is first needed.
macro_rules! imported {
    ($py:expr, $module:ident . $name:ident) => {{
        static FOUND: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        FOUND.import($py, concat!("bidflow.", stringify!($module)), stringify!($name))?
    }};
}
pub(crate) use imported;

/// An instance of one of the package's dataclasses, from a value for each field.
macro_rules! instance {
    ($py:expr, $module:ident . $class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let instance = $crate::package::Instance::new($crate::package::imported!($py, $module.$class))?;
        $(instance.set(pyo3::intern!($py, stringify!($field)), $value)?;)*
        instance.object
    }};
}
pub(crate) use instance;

/// An object that is filled in as a pickle fills it. A frozen dataclass's `__init__` takes longer than a small solve.
pub(crate) struct Instance<'py> {
    pub(crate) object: Object<'py>,
    attributes: Bound<'py, PyDict>,
}

impl<'py> Instance<'py> {
    pub(crate) fn new(class: &Object<'py>) -> PyResult<Self> {
        static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = class.py();
        let new = NEW.get_or_try_init(py, || PyAny::type_object(py).getattr("__new__").map(Bound::unbind))?;
        Self::of(new.bind(py).call1((class,))?)
    }

    pub(crate) fn of(object: Object<'py>) -> PyResult<Self> {
        Ok(Self { attributes: object.getattr(intern!(object.py(), "__dict__"))?.cast_into()?, object })
    }

    pub(crate) fn set(&self, name: &Bound<'py, PyString>, value: impl Field) -> PyResult<()> {
        self.attributes.set_item(name, value.to_py(self.object.py())?)
    }
}

/// A value that is Python's already.
impl Field for Py<PyAny> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        Ok(self.into_bound(py))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        Ok(object.clone().unbind())
    }
}

/// A `UserWarning`, which the package blames on its caller.
pub(crate) fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    imported!(py, _errors.warn).call1((message,)).map(drop)
}

/// One for each option that has had no effect.
pub(crate) fn warn_of_options(py: Python<'_>, stats: &Stats) -> PyResult<()> {
    stats.warnings.iter().try_for_each(|warning| warn(py, warning))
}
