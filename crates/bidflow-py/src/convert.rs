//! Results and proofs as Python values, and back.

use bidflow::{Costs, InputError, Metric, Points};
use bidflow::{Number, Stats, Status, assignment, convex, maxflow, mincost, path, transport};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{IntoPyObjectExt, PyTypeInfo, intern};

pub(crate) type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A `UserWarning`, which the package blames on its caller.
pub(crate) fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("bidflow._base")?.call_method1("warn", (message,)).map(drop)
}

/// One for each option that has had no effect.
pub(crate) fn warn_of_options(py: Python<'_>, stats: &Stats) -> PyResult<()> {
    stats.warnings.iter().try_for_each(|warning| warn(py, warning))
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
                Ok(PyArray1::from_vec(py, items).into_any())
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
}

/// −1 stands for none.
impl Field for Option<usize> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        self.map_or(-1, |index| index as i64).to_py(py)
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        Ok(object.extract::<i64>()?.try_into().ok())
    }
}

impl Item for Option<usize> {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        i64::array(items.into_iter().map(|item| item.map_or(-1, |index| index as i64)).collect(), py)
    }
}

impl Field for Status {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        match self {
            Self::Optimal => "optimal",
            Self::WithinGap => "within-gap",
            Self::Stalled => "stalled",
            _ => "stopped",
        }
        .into_bound_py_any(py)
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        Ok(if object.eq("optimal")? { Self::Optimal } else { Self::Stopped })
    }
}

impl Field for Stats {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        warn_of_options(py, &self)?;
        let dict = PyDict::new(py);
        dict.set_item("algorithm", &self.algorithm)?;
        dict.set_item("finish", &self.finish)?;
        let Self { phases, bids, pushes, price_rises, scans, augmentations, .. } = self;
        let names = ["phases", "bids", "pushes", "price_rises", "scans", "augmentations"];
        names
            .into_iter()
            .zip([phases, bids, pushes, price_rises, scans, augmentations])
            .try_for_each(|(name, count)| dict.set_item(name, count))?;
        dict.set_item("work", self.work)?;
        let route = self.route.iter().map(|attempt| {
            let entry = PyDict::new(py);
            entry.set_item(intern!(py, "strategy"), &attempt.strategy)?;
            entry.set_item(intern!(py, "outcome"), attempt.outcome.name())?;
            entry.set_item(intern!(py, "work"), attempt.work)?;
            entry.set_item(intern!(py, "parts"), attempt.parts)?;
            Ok(entry)
        });
        dict.set_item("route", route.collect::<PyResult<Vec<_>>>()?)?;
        Ok(dict.into_any())
    }

    fn from_py(_: &Object<'_>) -> PyResult<Self> {
        Ok(Self::default())
    }
}

/// A struct becomes a dict of its fields, and comes back from an object with those attributes. After `;` come fields
/// that are stored as several, each with a function either way.
macro_rules! record {
    ($(<$t:ident>)? [$type:ty]: $($field:ident),* $(; $whole:ident => ($($part:ident),+), $split:expr, $join:expr)?) => {
        impl$(<$t: Scalar>)? Field for $type {
            fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
                let dict = PyDict::new(py);
                $(dict.set_item(stringify!($field), self.$field.to_py(py)?)?;)*
                $(
                    let ($($part),+) = $split(&self.$whole);
                    $(dict.set_item(stringify!($part), $part.to_py(py)?)?;)+
                )?
                Ok(dict.into_any())
            }

            fn from_py(object: &Object<'_>) -> PyResult<Self> {
                let mut record = Self::default();
                $(record.$field = Field::from_py(&object.getattr(stringify!($field))?)?;)*
                $(record.$whole = $join($(Field::from_py(&object.getattr(stringify!($part))?)?),+);)?
                Ok(record)
            }
        }
    };
}

fn column<A, B>(items: &[A], part: impl Fn(&A) -> B) -> Vec<B> {
    items.iter().map(part).collect()
}

record!(<T> [assignment::Solution<T>]: status, objective, gap, col_of_row, row_prices, col_prices, crowded_rows, stats);
record!([assignment::Shortage]: rows, cols);
record!(<T> [transport::Solution<T>]: status, objective, gap, row_prices, col_prices, mass_price, stats; plan => (rows, cols, masses),
    |plan: &[transport::Shipment<T>]| (column(plan, |one| one.row), column(plan, |one| one.col), column(plan, |one| one.mass)),
    |rows: Vec<usize>, cols: Vec<usize>, masses: Vec<T>| rows.into_iter().zip(cols).zip(masses).map(|((row, col), mass)| transport::Shipment { row, col, mass }).collect());
record!([transport::Bottleneck]: rows, cols, totals);
record!(<T> [assignment::multi::Solution<T>]: objective, row_of_col, proof);
record!(<T> [mincost::Solution<T>]: objective, flows, prices, stats);
record!([mincost::Cut]: nodes, oversupplied, totals);
record!([mincost::Cycle]: ; steps => (arcs, forward),
    |steps: &[mincost::Step]| (column(steps, |step| step.arc), column(steps, |step| step.forward)),
    |arcs: Vec<usize>, forward: Vec<bool>| arcs.into_iter().zip(forward).map(|(arc, forward)| mincost::Step { arc, forward }).collect());
record!([convex::Solution]: status, objective, dual, gap, flows, prices, stats);
record!(<T> [maxflow::Solution<T>]: objective, flows, source_side, cut_only, stats);
record!(<T> [maxflow::Labelling<T>]: labels, energy, stats);
record!([maxflow::UnlimitedPath]: arcs);
record!(<T> [path::Solution<T>]: objective, root, tree, stats; prices => (prices, priced),
    |prices: &[Option<T::Total>]| (column(prices, |price| price.unwrap_or_default()), column(prices, Option::is_some)),
    |prices: Vec<T::Total>, priced: Vec<bool>| prices.into_iter().zip(priced).map(|(price, priced)| priced.then_some(price)).collect());
record!([path::Separator]: target, nodes, arcs);
record!([path::Cycle]: arcs);
record!(<T> [path::Path<T>]: length, arcs);
record!(<T> [path::disjoint::Solution<T>]: objective, paths, stats; prices => (entering_prices, leaving_prices, priced),
    |prices: &[Option<[T::Total; 2]>]| (column(prices, |pair| pair.unwrap_or_default()[0]), column(prices, |pair| pair.unwrap_or_default()[1]), column(prices, Option::is_some)),
    |entering: Vec<T::Total>, leaving: Vec<T::Total>, priced: Vec<bool>| entering.into_iter().zip(leaving).zip(priced).map(|((a, b), priced)| priced.then_some([a, b])).collect());

impl<T: Scalar> Item for path::Path<T> {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        items
            .into_iter()
            .map(|item| py.check_signals().and_then(|()| item.to_py(py)))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py)
    }
}

/// A problem's attribute.
pub(crate) fn get<F: Field>(problem: &Object<'_>, name: &str) -> PyResult<F> {
    F::from_py(&problem.getattr(name)?)
}

/// A problem's attribute that may be `None`.
pub(crate) fn maybe<F: Field>(problem: &Object<'_>, name: &str) -> PyResult<Option<F>> {
    let value = problem.getattr(name)?;
    if value.is_none() { Ok(None) } else { F::from_py(&value).map(Some) }
}

/// Calls a generic function with the number type that the problem's `dtype` names.
macro_rules! typed {
    ($problem:expr, [$($name:literal => $type:ty),*], $function:ident $arguments:tt) => {
        match $problem.getattr("dtype")?.getattr("name")?.extract::<String>()?.as_str() {
            $($name => $function::<$type> $arguments,)*
            "int64" => $function::<i64> $arguments,
            _ => $function::<f64> $arguments,
        }
    };
}
pub(crate) use typed;
