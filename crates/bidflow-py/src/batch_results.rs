//! The results of a batch of assignments. They share a few long lists, since a result's own arrays and dicts take
//! longer to make than a small problem takes to solve.

use std::ops::Range;
use std::sync::Arc;

use bidflow::assignment::{Problem, Solution};
use bidflow::{Stats, Status};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::convert::{Field, Object, Scalar, signed_index};
use crate::matrices::cost_of_pair;
use crate::package::{instance, warn_of_options};

/// One solution. Its ranges are places in the lists of [`Answers`].
struct Answer<T: Scalar> {
    status: Status,
    objective: T::Total,
    gap: T::Total,
    col_of_row: Range<usize>,
    row_prices: Range<usize>,
    col_prices: Range<usize>,
    pair_costs: Range<usize>,
    crowded_rows: Vec<usize>,
    stats: Stats,
}

/// Solutions, with the lists of one after those of the other.
#[derive(Default)]
pub(crate) struct Answers<T: Scalar> {
    each: Vec<Answer<T>>,
    col_of_row: Vec<i64>,
    row_prices: Vec<T::Total>,
    col_prices: Vec<T::Total>,
    pair_costs: Vec<T>,
}

/// Returns the places of the new items.
fn append<I>(list: &mut Vec<I>, items: impl Iterator<Item = I>) -> Range<usize> {
    let first = list.len();
    list.extend(items);
    first..list.len()
}

impl<T: Scalar> Answers<T> {
    pub(crate) fn with_capacity(problems: usize) -> Self {
        Self { each: Vec::with_capacity(problems), ..Self::default() }
    }

    /// Copies a solution, and returns its number.
    pub(crate) fn add(&mut self, problem: &Problem<'_, T>, solution: &Solution<T>) -> usize {
        let mates = solution.col_of_row.iter().copied().map(signed_index);
        let costs = solution.pairs().map(|pair| cost_of_pair(problem, pair));
        self.each.push(Answer {
            status: solution.status,
            objective: solution.objective,
            gap: solution.gap,
            col_of_row: append(&mut self.col_of_row, mates),
            row_prices: append(&mut self.row_prices, solution.row_prices.iter().copied()),
            col_prices: append(&mut self.col_prices, solution.col_prices.iter().copied()),
            pair_costs: append(&mut self.pair_costs, costs),
            crowded_rows: solution.crowded_rows.clone(),
            stats: solution.stats.clone(),
        });
        self.each.len() - 1
    }

    /// An `AssignmentResult` with the fields that every caller reads.
    pub(crate) fn result<'py>(self: &Arc<Self>, py: Python<'py>, number: usize) -> PyResult<Object<'py>> {
        let answer = &self.each[number];
        warn_of_options(py, &answer.stats)?;
        Ok(instance!(py, _results.AssignmentResult {
            status: answer.status,
            objective: answer.objective,
            gap: answer.gap,
            col_of_row: PyArray1::from_slice(py, &self.col_of_row[answer.col_of_row.clone()]).into_py_any(py)?,
            _deferred: Deferred { answers: self.clone(), number }.into_py_any(py)?,
        }))
    }
}

/// [`Answers`] of any number type.
trait OtherFields: Send + Sync {
    fn of<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyDict>>;
}

impl<T: Scalar> OtherFields for Answers<T> {
    fn of<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyDict>> {
        let answer = &self.each[number];
        // The warnings were given with the result.
        let mut stats = answer.stats.clone();
        stats.warnings.clear();
        let fields = [
            ("row_prices", self.row_prices[answer.row_prices.clone()].to_vec().to_py(py)?),
            ("col_prices", self.col_prices[answer.col_prices.clone()].to_vec().to_py(py)?),
            ("crowded_rows", answer.crowded_rows.clone().to_py(py)?),
            ("stats", stats.to_py(py)?),
            ("_pair_costs", self.pair_costs[answer.pair_costs.clone()].to_vec().to_py(py)?),
        ];
        fields.into_py_dict(py)
    }
}

/// Makes a result's other fields when one is asked for.
#[pyclass(frozen)]
struct Deferred {
    answers: Arc<dyn OtherFields>,
    number: usize,
}

#[pymethods]
impl Deferred {
    fn __call__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.answers.of(py, self.number)
    }
}
