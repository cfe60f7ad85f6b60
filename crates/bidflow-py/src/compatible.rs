//! SciPy's, lap's and POT's functions. They are called for tiny problems in tight loops, so no Python code runs on the way
//! unless the input has to be converted.

use bidflow::assignment::{Error, Problem, Solution, Solver};
use bidflow::{InputError, Matrix, transport};
use numpy::{
    PyArray1, PyArray2, PyArrayDescrMethods, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::{Object, Scalar, value_error};
use crate::matrices::matrix;
use crate::request::{Reply, reply};
use crate::signals::Signals;

/// A solve of up to this many entries is over before a signal could matter.
const BRIEF: usize = 1 << 16;
/// A solve of up to this many is over before another thread could make use of the interpreter.
const TINY: usize = 1 << 10;
/// A power of two that leaves room for the sum of any number of the greatest floats.
const SHRINK: f64 = 1.0 / (1_u64 << 32) as f64;

/// An array of just this type. A subclass, which may have a mask, is for the package to convert.
fn borrowed<'py, T: Scalar>(object: &Object<'py>) -> Option<PyReadonlyArray2<'py, T>> {
    let array = object.cast::<PyArray2<T>>().ok().filter(|_| object.is_exact_instance_of::<PyUntypedArray>())?;
    let whole_steps = array.strides().iter().all(|stride| stride % size_of::<T>() as isize == 0);
    (whole_steps && array.data().is_aligned()).then(|| array.try_readonly().ok())?
}

fn helpers(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import("bidflow._arrays")
}

/// The matrix with each entry changed.
fn mapped<T: Scalar>(costs: &Matrix<'_, T>, change: impl Fn(f64) -> f64) -> PyResult<Matrix<'static, f64>> {
    let entries: Vec<f64> = costs.entries().iter().map(|entry| change(entry.real())).collect();
    Matrix::with_layout(costs.rows(), costs.cols(), costs.layout(), entries).map_err(value_error)
}

fn solve<T: Scalar>(
    py: Python<'_>,
    costs: &Matrix<'_, T>,
    problem: Problem<'_, T>,
) -> PyResult<Result<Solution<T>, Error>> {
    if costs.entries().len() <= TINY {
        return Ok(Solver::new().solve(problem));
    } else if costs.entries().len() <= BRIEF {
        return Ok(py.detach(|| Solver::new().solve(problem)));
    }
    let signals = Signals::default();
    signals.run(py, || Solver::new().cancel(&signals.cancel).observer(signals.observer()).solve(problem))
}

fn scipy_error(error: Error) -> PyErr {
    match error {
        Error::Input(InputError::Entry { .. }) => value_error("matrix contains invalid numeric entries"),
        Error::Infeasible(_) => value_error("cost matrix is infeasible"),
        other => value_error(other),
    }
}

/// Solve the linear sum assignment problem, as `scipy.optimize.linear_sum_assignment` does.
///
/// Returns the matched row indices, in rising order, and their column indices. Integers are solved exactly, and
/// the masked entries of a masked array are forbidden pairs.
///
/// >>> from bidflow import linear_sum_assignment
/// >>> rows, cols = linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
/// >>> cols.tolist()
/// [1, 0, 2]
#[pyfunction]
#[pyo3(signature = (cost_matrix, maximize = None), text_signature = "(cost_matrix, maximize=False)")]
pub(crate) fn linear_sum_assignment<'py>(
    cost_matrix: &Object<'py>,
    maximize: Option<&Object<'py>>,
) -> PyResult<(Object<'py>, Object<'py>)> {
    fn run<'py, T: Scalar>(object: &Object<'py>, maximize: bool) -> Option<PyResult<(Object<'py>, Object<'py>)>> {
        let (py, array) = (object.py(), borrowed::<T>(object)?);
        Some(matrix(&array).and_then(|costs| {
            let col_of_row = match solve(py, &costs, Problem::new(&costs).maximize(maximize))? {
                // SciPy returns no total, so it does not mind one that overflows.
                Err(Error::Overflow) => {
                    let small = mapped(&costs, |cost| cost * SHRINK)?;
                    solve(py, &small, Problem::new(&small).maximize(maximize))?.map_err(scipy_error)?.col_of_row
                }
                result => result.map_err(scipy_error)?.col_of_row,
            };
            let count = costs.rows().min(costs.cols());
            let mut both = vec![0; 2 * count];
            let (rows, cols) = both.split_at_mut(count);
            col_of_row
                .iter()
                .enumerate()
                .filter_map(|(row, col)| Some((row, (*col)?)))
                .enumerate()
                .for_each(|(pair, (row, col))| (rows[pair], cols[pair]) = (row as isize, col as isize));
            Ok((PyArray1::from_slice(py, rows).into_any(), PyArray1::from_slice(py, cols).into_any()))
        }))
    }
    let maximize = maximize.map_or(Ok(false), PyAnyMethods::is_truthy)?;
    let any = |object: &Object<'py>| {
        let dtype = object.cast::<PyUntypedArray>().ok()?.dtype();
        match (dtype.kind(), dtype.itemsize()) {
            (b'f', 8) => run::<f64>(object, maximize),
            (b'f', 4) => run::<f32>(object, maximize),
            (b'i', 8) => run::<i64>(object, maximize),
            (b'i', 4) => run::<i32>(object, maximize),
            _ => None,
        }
    };
    any(cost_matrix).unwrap_or_else(|| {
        any(&helpers(cost_matrix.py())?.call_method1("scipy_matrix", (cost_matrix, maximize))?)
            .unwrap_or_else(|| Err(value_error("the matrix is in use")))
    })
}

/// The best assignment, and what to add to its total: infinity if it had to leave out lines that should be matched.
fn match_most(
    py: Python<'_>,
    costs: &Matrix<'_, f64>,
    cost_limit: f64,
) -> PyResult<(Result<Solution<f64>, Error>, f64)> {
    let problem = Problem::new(costs);
    let problem = if cost_limit == f64::INFINITY { problem } else { problem.cost_limit(cost_limit) };
    Ok(match solve(py, costs, problem)? {
        Err(Error::Infeasible(_)) => (solve(py, costs, problem.partial())?, f64::INFINITY),
        result => (result, 0.0),
    })
}

/// Solve the linear assignment problem, as `lap.lapjv` does.
///
/// Returns the total cost (unless `return_cost` is false), each row's column and each column's row, with -1 for
/// unmatched ones. Only pairs that cost at most `cost_limit` are worth matching. Pairs whose cost is infinite, NaN or masked never are,
/// and the total is infinite if a full assignment would need one.
///
/// >>> from bidflow import lapjv
/// >>> total, x, y = lapjv([[0.1, 0.6], [0.6, 9.0]], cost_limit=0.8)
/// >>> total, x.tolist(), y.tolist()
/// (0.1, [0, -1], [0, -1])
#[pyfunction]
#[pyo3(signature = (cost, extend_cost = None, cost_limit = f64::INFINITY, return_cost = None), text_signature = "(cost, extend_cost=False, cost_limit=1e999, return_cost=True)")]
pub(crate) fn lapjv<'py>(
    cost: &Object<'py>,
    extend_cost: Option<&Object<'py>>,
    cost_limit: f64,
    return_cost: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = cost.py();
    let array;
    let mut costs = if let Some(narrow) = borrowed::<f32>(cost) {
        mapped(&matrix(&narrow)?, |cost| cost)?
    } else {
        array = match borrowed::<f64>(cost) {
            Some(array) => array,
            None => helpers(py)?.call_method1("lap_matrix", (cost,))?.extract()?,
        };
        matrix(&array)?
    };
    if costs.rows() != costs.cols() && !extend_cost.map_or(Ok(false), PyAnyMethods::is_truthy)? {
        return Err(value_error(
            "Square cost array expected. If cost is intentionally non-square, pass extend_cost=True.",
        ));
    }
    let mut found = match_most(py, &costs, cost_limit)?;
    if let (Err(Error::Input(InputError::Entry { .. })), _) = found {
        costs = mapped(&costs, |cost| if cost.is_nan() { f64::INFINITY } else { cost })?;
        found = match_most(py, &costs, cost_limit)?;
    }
    let (solution, mut total) = found;
    let (solution, mut x, mut y) = (solution.map_err(value_error)?, vec![-1; costs.rows()], vec![-1; costs.cols()]);
    solution.pairs().for_each(|(row, col)| (x[row], y[col]) = (col as i32, row as i32));
    total += solution.objective;
    if cost_limit != f64::INFINITY {
        // A pair at the limit gains nothing, and lap matches it.
        let mut single: Vec<usize> = (0..y.len()).filter(|&col| y[col] < 0).collect();
        for row in 0..x.len() {
            if x[row] < 0
                && let Some(place) = single.iter().position(|&col| costs.get(row, col) == Some(cost_limit))
            {
                let col = single.remove(place);
                (x[row], y[col]) = (col as i32, row as i32);
                total += cost_limit;
            }
        }
    }
    let (x, y) = (PyArray1::from_slice(py, &x), PyArray1::from_slice(py, &y));
    if return_cost.map_or(Ok(true), PyAnyMethods::is_truthy)? {
        (total, x, y).into_bound_py_any(py)
    } else {
        (x, y).into_bound_py_any(py)
    }
}

/// The cost of optimal transport between arrays of `float64`. `None` for any other input, and if there is no optimum: the
/// caller then converts it, or explains.
#[pyfunction]
pub(crate) fn transport_cost<'py>(a: &Object<'py>, b: &Object<'py>, costs: &Object<'py>) -> PyResult<Option<f64>> {
    let vector = |object: &Object<'py>| {
        let array = object.cast::<PyArray1<f64>>().ok()?;
        (array.data().is_aligned() && object.is_exact_instance_of::<PyUntypedArray>()).then(|| array.to_vec().ok())?
    };
    let (Some(supply), Some(demand), Some(array)) = (vector(a), vector(b), borrowed::<f64>(costs)) else {
        return Ok(None);
    };
    let (py, costs) = (costs.py(), matrix(&array)?);
    let (problem, solver) = (transport::Problem::new(&costs, &supply, &demand), transport::Solver::new());
    let result = if costs.entries().len() <= BRIEF {
        py.detach(|| solver.solve(&problem))
    } else {
        let signals = Signals::default();
        signals.run(py, || solver.cancel(&signals.cancel).observer(signals.observer()).solve(&problem))?
    };
    Ok(result.ok().map(|solution| solution.objective))
}

/// The plan between sorted points on a line, as the fields of its rows, columns and masses.
#[pyfunction]
pub(crate) fn north_west_corner<'py>(
    py: Python<'py>,
    supply: PyReadonlyArray1<'py, f64>,
    demand: PyReadonlyArray1<'py, f64>,
) -> PyResult<Reply<'py>> {
    let (supply, demand) = (supply.as_slice()?, demand.as_slice()?);
    let result = py.detach(|| transport::north_west_corner(supply, demand)).map(|plan| {
        let mut unpriced = transport::Solution::default();
        unpriced.plan = plan;
        unpriced
    });
    reply!(py, result, transport::Error, Infeasible => "infeasible")
}

/// The cost of that plan, with each distance raised to `power`. `None` if the masses allow no plan.
#[pyfunction]
pub(crate) fn cost_on_a_line(
    py: Python<'_>,
    columns: [PyReadonlyArray1<'_, f64>; 4],
    power: f64,
) -> PyResult<Option<f64>> {
    let [sources, supply, sinks, demand] = columns.each_ref().map(|column| column.as_slice());
    let (sources, supply, sinks, demand) = (sources?, supply?, sinks?, demand?);
    if (sources.len(), sinks.len()) != (supply.len(), demand.len()) {
        return Ok(None);
    }
    let mut cost = 0.0;
    let add = |transport::Shipment { row, col, mass, .. }| {
        let distance = f64::abs(sources[row] - sinks[col]);
        cost += mass
            * match power {
                1.0 => distance,
                2.0 => distance * distance,
                _ => distance.powf(power),
            };
    };
    let visited = py.detach(|| transport::for_each_corner_shipment(supply, demand, add));
    Ok(visited.is_ok().then_some(cost))
}
