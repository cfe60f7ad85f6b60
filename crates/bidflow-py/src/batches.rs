//! Many assignment problems in one call, on one thread. The package shares a batch among threads.

use std::sync::Arc;

use bidflow::Matrix;
use bidflow::assignment::{Error, Problem, Solver, Workspace};
use numpy::ndarray::{ArrayView3, ArrayViewMut2, Axis, Slice};
use numpy::{PyReadonlyArray3, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::batch_results::Answers;
use crate::convert::{Given, List, Object, Scalar, signed_index, typed, value_error};
use crate::costs::{Held, Lent, borrowed, copy_rows};
use crate::matrices::{Rules, assigner, costs_of};
use crate::outcome::Failure;
use crate::package::imported;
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

/// A result or an `InfeasibleError` for each problem.
fn solve_each<'py, T: Scalar>(
    py: Python<'py>,
    problems: &[Problem<'_, T>],
    request: &Request<'py>,
) -> PyResult<Vec<Object<'py>>> {
    let signals = request.signals();
    let solver = assigner(request, &signals)?.threads(1);
    let mut answers = Answers::with_capacity(problems.len());
    let outcomes: Vec<Result<usize, Error>> = signals.run(py, || {
        let mut workspace = Workspace::new();
        problems.iter().map(|problem| Ok(answers.add(problem, workspace.solve(&solver, problem)?))).collect()
    })?;
    let answers = Arc::new(answers);
    let results = outcomes.into_iter().map(|outcome| match outcome {
        Ok(number) => answers.result(py, number),
        Err(error @ Error::Infeasible(_)) => Ok(error.exception(py)?.into_value(py).into_bound(py).into_any()),
        Err(error) => Err(error.raise(py)),
    });
    results.collect()
}

/// Solves problems that all have one number type.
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
        solve_each(py, &problems.collect::<PyResult<Vec<_>>>()?, request)
    }
    let Some(first) = problems.first() else { return Ok(Vec::new()) };
    typed!(first, narrow run(first.py(), &problems, &request))
}

/// The same for the matrices of an aligned 3-dimensional array in C's order, which needs no view of each.
#[pyfunction]
pub(crate) fn assignment_block<'py>(block: Object<'py>, request: Request<'py>) -> PyResult<Vec<Object<'py>>> {
    fn run<'py, T: Given>(block: &Object<'py>, request: &Request<'py>) -> PyResult<Vec<Object<'py>>> {
        let array: PyReadonlyArray3<'py, T> = block.extract()?;
        let (entries, (count, rows, cols)) = (array.as_slice()?, array.as_array().dim());
        let matrices =
            (0..count).map(|number| Matrix::new(rows, cols, &entries[number * rows * cols..][..rows * cols]));
        let matrices = matrices.collect::<Result<Vec<_>, _>>().map_err(value_error)?;
        solve_each(block.py(), &matrices.iter().map(Problem::new).collect::<Vec<_>>(), request)
    }
    typed!(&block, narrow run(&block, &request))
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
            *mate = signed_index(*col);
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
