//! The costs of a problem on a matrix, in each form that the package has for them.

use bidflow::{Costs, Layout, Matrix, Metric, Points, SparseMatrix};
use numpy::ndarray::ArrayView2;
use numpy::{
    PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::convert::{Column, Given, Object, Scalar, value_error};

/// An array of just this type. A subclass, which may have a mask, is for the package to convert.
pub(crate) fn borrowed<'py, T: Scalar>(object: &Object<'py>) -> Option<PyReadonlyArray2<'py, T>> {
    let array = object.cast::<PyArray2<T>>().ok().filter(|_| object.is_exact_instance_of::<PyUntypedArray>())?;
    let whole_steps = array.strides().iter().all(|stride| stride % size_of::<T>() as isize == 0);
    (whole_steps && array.data().is_aligned()).then(|| array.try_readonly().ok())?
}

/// Appends the entries, row after row.
pub(crate) fn copy_rows<T: Scalar>(array: ArrayView2<'_, T>, entries: &mut Vec<T>) {
    entries.reserve(array.len());
    for row in array.rows() {
        match row.as_slice() {
            Some(row) => entries.extend_from_slice(row),
            None => entries.extend(row),
        }
    }
}

/// A contiguous array, borrowed, or a copy of a slice of one.
pub(crate) fn matrix<'a, T: Scalar>(array: &'a PyReadonlyArray2<'_, T>) -> PyResult<Matrix<'a, T>> {
    let [rows, cols] = [array.shape()[0], array.shape()[1]];
    let Ok(entries) = array.as_slice() else {
        let mut entries = Vec::new();
        copy_rows(array.as_array(), &mut entries);
        return Matrix::new(rows, cols, entries).map_err(value_error);
    };
    let layout = if array.is_c_contiguous() { Layout::RowMajor } else { Layout::ColumnMajor };
    Matrix::with_layout(rows, cols, layout, entries).map_err(value_error)
}

#[derive(FromPyObject)]
struct PointSets<'py> {
    rows: PyReadonlyArray2<'py, f64>,
    cols: PyReadonlyArray2<'py, f64>,
    metric: String,
}

impl PointSets<'_> {
    fn points(&self) -> PyResult<[Points<'static>; 2]> {
        let [rows, cols] = [&self.rows, &self.cols].map(|array| {
            Points::new(array.shape()[1], array.as_array().iter().copied().collect::<Vec<_>>()).map_err(value_error)
        });
        Ok([rows?, cols?])
    }
}

#[derive(FromPyObject)]
struct Triples<'py, T: Scalar> {
    shape: [usize; 2],
    rows: PyReadonlyArray1<'py, i64>,
    cols: PyReadonlyArray1<'py, i64>,
    values: PyReadonlyArray1<'py, T>,
}

impl<T: Scalar> Triples<'_, T> {
    fn matrix(&self) -> PyResult<SparseMatrix<T>> {
        let pairs = self.rows.as_slice()?.iter().zip(self.cols.as_slice()?);
        let entries =
            pairs.zip(self.values.as_slice()?).map(|((&row, &col), &cost)| (row as usize, col as usize, cost));
        SparseMatrix::new(self.shape[0], self.shape[1], entries).map_err(value_error)
    }
}

/// SciPy's compressed rows.
#[derive(FromPyObject)]
struct Compressed<'py, T: Scalar> {
    shape: [usize; 2],
    starts: Column<'py, i64>,
    /// An array of 32 or 64 bits.
    cols: Object<'py>,
    values: PyReadonlyArray1<'py, T>,
}

impl<T: Scalar> Compressed<'_, T> {
    fn matrix(&self) -> PyResult<SparseMatrix<T>> {
        if self.cols.cast::<PyArray1<i32>>().is_ok() { self.with_indices::<i32>() } else { self.with_indices::<i64>() }
    }

    fn with_indices<I: Scalar + Into<i64>>(&self) -> PyResult<SparseMatrix<T>> {
        let cols: PyReadonlyArray1<'_, I> = self.cols.extract()?;
        let entries = cols.as_slice()?.iter().zip(self.values.as_slice()?);
        let ends = self.starts.0.as_slice()?.iter().skip(1).map(|&end| end as usize);
        SparseMatrix::from_compressed(self.shape[1], ends, entries.map(|(&col, &cost)| (col.into() as usize, cost)))
            .map_err(value_error)
    }
}

/// What a problem's costs borrow from Python.
pub(crate) enum Lent<'py, T: Scalar> {
    Dense(PyReadonlyArray2<'py, T>),
    Other(Object<'py>),
}

impl<'py, T: Scalar> FromPyObject<'_, 'py> for Lent<'py, T> {
    type Error = PyErr;

    fn extract(costs: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(costs.extract().map_or_else(|_| Self::Other(costs.to_owned()), Self::Dense))
    }
}

impl<T: Given> Lent<'_, T> {
    pub(crate) fn hold(&self) -> PyResult<Held<'_, T>> {
        match self {
            Self::Dense(array) => matrix(array).map(Held::Dense),
            Self::Other(costs) if costs.hasattr("metric")? => {
                let sets: PointSets<'_> = costs.extract()?;
                Ok(Held::Points(sets.points()?, sets.metric.parse().map_err(value_error)?))
            }
            Self::Other(costs) if costs.hasattr("starts")? => {
                costs.extract::<Compressed<'_, T>>()?.matrix().map(Held::Sparse)
            }
            Self::Other(costs) => costs.extract::<Triples<'_, T>>()?.matrix().map(Held::Sparse),
        }
    }
}

/// The costs as the solvers take them.
pub(crate) enum Held<'a, T: Scalar> {
    Dense(Matrix<'a, T>),
    Sparse(SparseMatrix<T>),
    Points([Points<'static>; 2], Metric),
}

impl<T: Scalar> Held<'_, T> {
    pub(crate) fn costs(&self) -> PyResult<Costs<'_, T>> {
        match self {
            Self::Dense(matrix) => Ok(matrix.into()),
            Self::Sparse(matrix) => Ok(matrix.into()),
            Self::Points(sets, metric) => T::between(sets, *metric).map_err(value_error),
        }
    }
}
