//! Many assignment problems in one call, on one thread. The package shares a batch among threads.

use bidflow::Matrix;
use bidflow::assignment::{Error, Problem, Solution, Solver, Workspace};
use numpy::ndarray::{ArrayView3, ArrayViewMut2, Axis, Slice};
use numpy::{PyReadonlyArray3, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::convert::{Field, Given, List, Object, Scalar, typed, value_error};
use crate::costs::{Held, Lent, borrowed, copy_rows};
use crate::matrices::{Rules, assigner, costs_of, costs_of_pairs};
use crate::outcome::Failure;
use crate::package::{imported, instance, warn_of_options};
use crate::request::Request;
use crate::signals::{BRIEF, Signals, TINY};

/// The entries that are solved between two looks for signals: some tens of milliseconds' work.
const ENTRIES_BETWEEN_CHECKS: usize = 1 << 21;

/// A problem of a batch.
enum Member<'py, T: Scalar> {
    /// A tiny matrix. NumPy's borrows slow down with the number of live views of one array, so none is kept.
    Copied(Matrix<'static, T>),
    Lent(Lent<'py, T>),
}

impl<'py, T: Given> Member<'py, T> {
    /// From an `Assignment`, or from a matrix that stands for one.
    fn of(problem: &Object<'py>) -> PyResult<(Self, Rules<T>)> {
        let Some(array) = borrowed::<T>(problem) else {
            return Ok((Self::Lent(costs_of(problem)?), problem.extract()?));
        };
        if array.len() > TINY {
            return Ok((Self::Lent(Lent::Dense(array)), Rules::default()));
        }
        let mut entries = Vec::new();
        copy_rows(array.as_array(), &mut entries);
        let copy = Matrix::new(array.shape()[0], array.shape()[1], entries).map_err(value_error)?;
        Ok((Self::Copied(copy), Rules::default()))
    }

    fn hold(&self) -> PyResult<Held<'_, T>> {
        match self {
            Self::Copied(copy) => {
                Matrix::new(copy.rows(), copy.cols(), copy.entries()).map(Held::Dense).map_err(value_error)
            }
            Self::Lent(lent) => lent.hold(),
        }
    }
}

type MakeFields = dyn Fn(Python<'_>) -> PyResult<Bound<'_, PyDict>> + Send + Sync;

/// Makes a result's other fields when one is asked for. Their arrays and dicts take longer than a small solve.
#[pyclass(frozen)]
pub(crate) struct Deferred(Box<MakeFields>);

#[pymethods]
impl Deferred {
    fn __call__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0(py)
    }
}

fn result_of<'py, T: Scalar>(
    py: Python<'py>,
    problem: &Problem<'_, T>,
    mut solution: Solution<T>,
) -> PyResult<Object<'py>> {
    warn_of_options(py, &solution.stats)?;
    solution.stats.warnings.clear();
    let costs = costs_of_pairs(problem, solution.pairs());
    let Solution { status, objective, gap, col_of_row, row_prices, col_prices, crowded_rows, stats, .. } = solution;
    let others = Deferred(Box::new(move |py| {
        let fields = [
            ("row_prices", row_prices.clone().to_py(py)?),
            ("col_prices", col_prices.clone().to_py(py)?),
            ("crowded_rows", crowded_rows.clone().to_py(py)?),
            ("stats", stats.clone().to_py(py)?),
            ("_pair_costs", costs.clone().to_py(py)?),
        ];
        fields.into_py_dict(py)
    }));
    Ok(instance!(py, _results.AssignmentResult {
        status: status,
        objective: objective,
        gap: gap,
        col_of_row: col_of_row,
        _deferred: others.into_py_any(py)?,
    }))
}

/// A result or an `InfeasibleError` for each problem. They all have one number type.
#[pyfunction]
pub(crate) fn assignment_batch<'py>(problems: Vec<Object<'py>>, request: Request<'py>) -> PyResult<Vec<Object<'py>>> {
    fn run<'py, T: Given>(
        py: Python<'py>,
        objects: &[Object<'py>],
        request: &Request<'py>,
    ) -> PyResult<Vec<Object<'py>>> {
        let members = objects.iter().map(Member::<T>::of).collect::<PyResult<Vec<_>>>()?;
        let held = members.iter().map(|(member, _)| member.hold()).collect::<PyResult<Vec<_>>>()?;
        let problems = held.iter().zip(&members).map(|(held, (_, rules))| Ok(rules.on(held.costs()?)));
        let (problems, signals) = (problems.collect::<PyResult<Vec<_>>>()?, request.signals());
        let solver = assigner(request, &signals)?;
        let results = signals.run(py, || solver.solve_batch(&problems))?;
        let answers = results.into_iter().zip(&problems).map(|(result, problem)| match result {
            Ok(solution) => result_of(py, problem, solution),
            Err(error @ Error::Infeasible(_)) => Ok(error.exception(py)?.into_value(py).into_bound(py).into_any()),
            Err(error) => Err(error.raise(py)),
        });
        answers.collect()
    }
    let Some(first) = problems.first() else { return Ok(Vec::new()) };
    typed!(first, narrow run(first.py(), &problems, &request))
}

/// The package's `Stack`: matrices of one shape, of which each problem has the first rows and columns.
#[derive(FromPyObject)]
struct Stack<'py, T: Scalar> {
    costs: PyReadonlyArray3<'py, T>,
    rows: List<usize>,
    cols: List<usize>,
    maximize: bool,
    /// Where each row's column goes.
    mates: PyReadwriteArray2<'py, i64>,
    /// The number of the first problem in the whole batch.
    first: usize,
}

/// Returns the first problem that fails, with its error.
fn assign_each<T: Scalar>(
    costs: ArrayView3<'_, T>,
    sizes: impl Iterator<Item = (usize, usize)>,
    maximize: bool,
    mut mates: ArrayViewMut2<'_, i64>,
    signals: &Signals,
) -> Result<(), (usize, Error)> {
    let (unwatched, watched) = (Solver::new(), Solver::new().cancel(&signals.cancel).observer(signals.observer()));
    let (mut workspace, mut copy, mut unchecked) = (Workspace::new(), Vec::new(), 0);
    for (number, ((mut own, mates), (rows, cols))) in
        costs.outer_iter().zip(mates.outer_iter_mut()).zip(sizes).enumerate()
    {
        if own.dim() != (rows, cols) {
            own.slice_axis_inplace(Axis(0), Slice::from(..rows.min(own.nrows())));
            own.slice_axis_inplace(Axis(1), Slice::from(..cols.min(own.ncols())));
        }
        let entries = own.to_slice().unwrap_or_else(|| {
            copy.clear();
            copy_rows(own, &mut copy);
            &copy
        });
        let solver = if entries.len() <= BRIEF { &unwatched } else { &watched };
        let matrix = Matrix::new(rows, cols, entries).map_err(|error| (number, error.into()))?;
        let solution = workspace.solve(solver, Problem::new(&matrix).maximize(maximize));
        for (mate, col) in mates.into_iter().zip(&solution.map_err(|error| (number, error))?.col_of_row) {
            *mate = col.map_or(-1, |col| col as i64);
        }
        unchecked += entries.len();
        if unchecked >= ENTRIES_BETWEEN_CHECKS {
            unchecked = 0;
            signals.check(|_| Ok(()));
            if signals.cancel.is_cancelled() {
                break;
            }
        }
    }
    Ok(())
}

#[pyfunction]
pub(crate) fn assign_stack(stack: &Object<'_>, request: Request<'_>) -> PyResult<()> {
    fn run<T: Given>(object: &Object<'_>, signals: &Signals) -> PyResult<()> {
        let (py, mut stack) = (object.py(), object.extract::<Stack<'_, T>>()?);
        let (costs, mates, maximize) = (stack.costs.as_array(), stack.mates.as_array_mut(), stack.maximize);
        let sizes = stack.rows.0.iter().copied().zip(stack.cols.0.iter().copied());
        let Err((number, error)) = signals.run(py, || assign_each(costs, sizes, maximize, mates, signals))? else {
            return Ok(());
        };
        let error = error.raise(py);
        imported!(py, _errors.blame).call1((error.value(py), stack.first + number))?;
        Err(error)
    }
    typed!(&stack.getattr("costs")?, narrow run(stack, &request.signals()))
}
