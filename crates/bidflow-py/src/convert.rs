//! Numbers and arrays as Python values, and back.

use bidflow::{Costs, InputError, Metric, Number, Points};
use numpy::{
    Element, PyArray1, PyArrayDescr, PyArrayDescrMethods, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods,
};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, PyTypeInfo, intern};

/// Up to this many items are copied into a new array, which spares the Python object that would own their memory.
const COPIED_ITEMS: usize = 256;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// An array of this type that can be read in place: each of its items is aligned.
pub(crate) fn readable<'py, V: Element>(object: &Object<'py>) -> Option<PyReadonlyArray1<'py, V>> {
    let array = object.cast::<PyArray1<V>>().ok()?;
    let whole_steps = array.strides()[0] % size_of::<V>() as isize == 0;
    (whole_steps && array.data().is_aligned()).then(|| array.try_readonly().ok())?
}

/// A number type of the solvers that NumPy has too.
pub(crate) trait Scalar: Number<Total: Item> + Item + Element {
    /// The costs between two point sets, which exist only as `f64`.
    fn between<'a>(_: &'a [Points<'a>; 2], _: Metric) -> Result<Costs<'a, Self>, InputError> {
        Err(InputError::Conflict("distances between points are 64-bit floats".into()))
    }
}

impl Scalar for i32 {}
impl Scalar for i64 {}
impl Scalar for f32 {}
impl Scalar for f64 {
    fn between<'a>([rows, cols]: &'a [Points<'a>; 2], metric: Metric) -> Result<Costs<'a, Self>, InputError> {
        Costs::between(rows, cols, metric)
    }
}

/// One that a problem's attributes can hold. The derived readers add this bound themselves, so `Scalar` cannot have it.
pub(crate) trait Given: Scalar + for<'py> FromPyObjectOwned<'py> {}

impl<T: Scalar + for<'py> FromPyObjectOwned<'py>> Given for T {}

pub(crate) trait Field: Sized {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>>;
    fn from_py(object: &Object<'_>) -> PyResult<Self>;
}

/// A field of which a list is an array.
pub(crate) trait Item: Field {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>>;

    fn items(array: &Object<'_>) -> PyResult<Vec<Self>> {
        array.try_iter()?.map(|item| Self::from_py(&item?)).collect()
    }
}

impl<I: Item> Field for Vec<I> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        I::array(self, py)
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        I::items(object)
    }
}

macro_rules! plain {
    ($($type:ty),+) => {$(
        impl Field for $type {
            fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
                self.into_bound_py_any(py)
            }

            fn from_py(object: &Object<'_>) -> PyResult<Self> {
                object.extract()
            }
        }
    )+};
}
plain!(bool, i32, i64, i128, usize, f32, f64, Option<[f64; 2]>);

macro_rules! native {
    ($($type:ty),+) => {$(
        impl Item for $type {
            fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
                let is_short = items.len() <= COPIED_ITEMS;
                Ok(if is_short { PyArray1::from_slice(py, &items) } else { PyArray1::from_vec(py, items) }.into_any())
            }

            fn items(array: &Object<'_>) -> PyResult<Vec<Self>> {
                match readable(array) {
                    Some(typed) => Ok(typed.as_array().to_vec()),
                    None => array.try_iter()?.map(|item| item?.extract()).collect(),
                }
            }
        }
    )+};
}
native!(bool, i32, i64, f32, f64);

/// An `int64` array where the values allow, and otherwise one of Python integers.
impl Item for i128 {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        match items.iter().map(|&item| i64::try_from(item)).collect() {
            Ok(narrow) => i64::array(narrow, py),
            Err(_) => py.import("numpy")?.call_method1("array", (items, PyAny::type_object(py))),
        }
    }

    /// A masked price is read as the number under its mask.
    fn items(array: &Object<'_>) -> PyResult<Vec<Self>> {
        if let Some(narrow) = readable::<i64>(array) {
            return Ok(narrow.as_array().iter().map(|&item| item.into()).collect());
        }
        let masked = array.hasattr("mask")?;
        let plain = if masked { array.getattr("data")? } else { array.clone() };
        plain.try_iter()?.map(|item| item?.extract()).collect()
    }
}

impl Item for usize {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        i64::array(items.into_iter().map(|item| item as i64).collect(), py)
    }

    fn items(array: &Object<'_>) -> PyResult<Vec<Self>> {
        Ok(i64::items(array)?.into_iter().map(Self::try_from).collect::<Result<_, _>>()?)
    }
}

/// An index as the package has it, where −1 stands for none.
pub(crate) fn signed_index(index: Option<usize>) -> i64 {
    index.map_or(-1, |index| index as i64)
}

impl Field for Option<usize> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        signed_index(self).to_py(py)
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        Ok(object.extract::<i64>()?.try_into().ok())
    }
}

impl Item for Option<usize> {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        i64::array(items.into_iter().map(signed_index).collect(), py)
    }
}

/// A copy of an array, or of any other list of numbers.
pub(crate) struct List<I>(pub(crate) Vec<I>);

impl<'py, I: Item> FromPyObject<'_, 'py> for List<I> {
    type Error = PyErr;

    fn extract(list: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        I::items(&list).map(Self)
    }
}

/// An array that is borrowed, or copied if it has another type.
pub(crate) struct Column<'py, V: Element>(pub(crate) PyReadonlyArray1<'py, V>);

impl<'py, V: Item + Element> FromPyObject<'_, 'py> for Column<'py, V> {
    type Error = PyErr;

    fn extract(column: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match readable(&column) {
            Some(typed) => Ok(Self(typed)),
            None => Ok(Self(PyArray1::from_vec(column.py(), V::items(&column)?).readonly())),
        }
    }
}

/// The kind and the size of the numbers that an array or a problem names in its `dtype`.
pub(crate) fn number_type(object: &Object<'_>) -> PyResult<(u8, usize)> {
    let dtype = object.getattr(intern!(object.py(), "dtype"))?.cast_into::<PyArrayDescr>()?;
    Ok((dtype.kind(), dtype.itemsize()))
}

/// Calls a generic function with the number type of an object's `dtype`. Only `narrow` ones have copies for 32 bits.
macro_rules! typed {
    ($object:expr, $function:ident $arguments:tt) => {
        match $crate::convert::number_type($object)? {
            (b'i', _) => $function::<i64> $arguments,
            _ => $function::<f64> $arguments,
        }
    };
    ($object:expr, narrow $function:ident $arguments:tt) => {
        match $crate::convert::number_type($object)? {
            (b'i', 4) => $function::<i32> $arguments,
            (b'i', _) => $function::<i64> $arguments,
            (_, 4) => $function::<f32> $arguments,
            _ => $function::<f64> $arguments,
        }
    };
}
pub(crate) use typed;
