//! SciPy's, lap's and POT's functions. They are called for tiny problems in tight loops, so no Python code runs on the way
//! unless the input has to be converted.

use bidflow::assignment::{Error, Problem, Solution, Solver};
use bidflow::{InputError, Matrix, SparseMatrix, transport};
use numpy::{PyArray1, PyArrayDescrMethods, PyReadonlyArray1, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::{Field, Object, Scalar, readable, value_error};
use crate::costs::{borrowed, matrix};
use crate::outcome::{Failure, reply};
use crate::package::imported;
use crate::signals::{run_sized, watched};

/// POT accepts totals that agree to six decimals.
pub(crate) const TOTALS_AGREE: f64 = 1.5e-6;
/// A power of two that leaves room for the sum of any number of the greatest floats.
const SHRINK: f64 = 1.0 / (1_u64 << 32) as f64;

/// The entries of a plain array of just this type.
fn vector<V: Scalar>(object: &Object<'_>) -> Option<Vec<V>> {
    readable(object).filter(|_| object.is_exact_instance_of::<PyUntypedArray>()).map(|array| array.as_array().to_vec())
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
    run_sized(py, costs.entries().len(), |signals| watched!(Solver, signals).solve(problem))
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
        any(&imported!(cost_matrix.py(), _arrays.scipy_matrix).call1((cost_matrix, maximize))?)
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

/// Each row's column and each column's row, as lap gives them.
fn mates(solution: &Solution<f64>, shape: [usize; 2]) -> [Vec<i32>; 2] {
    let mut mates = shape.map(|count| vec![-1; count]);
    solution.pairs().for_each(|(row, col)| (mates[0][row], mates[1][col]) = (col as i32, row as i32));
    mates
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
            None => imported!(py, _arrays.lap_matrix).call1((cost,))?.extract()?,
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
    let solution = solution.map_err(value_error)?;
    let [mut x, mut y] = mates(&solution, [costs.rows(), costs.cols()]);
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

/// What `lapmod` finds.
#[pyclass(frozen, get_all)]
pub(crate) struct Mates {
    total: f64,
    col_of_row: Py<PyArray1<i32>>,
    row_of_col: Py<PyArray1<i32>>,
}

/// `lap.lapmod` on plain arrays. `None` for any other input, which the package then converts.
#[pyfunction]
pub(crate) fn lapmod(
    size: usize,
    costs: &Object<'_>,
    starts: &Object<'_>,
    cols: &Object<'_>,
) -> PyResult<Option<Mates>> {
    let indices =
        |list| vector::<i64>(list).or_else(|| Some(vector::<i32>(list)?.into_iter().map(i64::from).collect()));
    let (py, Some(costs), Some(starts), Some(cols)) =
        (costs.py(), vector::<f64>(costs), indices(starts), indices(cols))
    else {
        return Ok(None);
    };
    if size == 0 || cols.is_empty() {
        return Err(value_error(format!("Cost matrix has zero {}.", if size == 0 { "rows" } else { "columns" })));
    } else if starts.len() != size + 1
        || costs.len() != cols.len()
        || [starts[0], starts[size]] != [0, cols.len() as i64]
    {
        let expected = "row starts that run from 0 to the number of costs, and a column for each";
        return Err(value_error(format!("expected {} {expected}", size + 1)));
    } else if !costs.iter().all(|cost| cost.is_finite()) {
        return Err(value_error("Cost matrix values must be finite: leave the others out."));
    } else if cols.iter().any(|&col| col < 0) {
        return Err(value_error("columns must be a list of integers from zero up"));
    }
    let (ends, entries) =
        (starts[1..].iter().map(|&end| end as usize), cols.iter().map(|&col| col as usize).zip(costs));
    let matrix = SparseMatrix::from_compressed(size, ends, entries).map_err(value_error)?;
    let found = run_sized(py, cols.len(), |signals| {
        let (solver, problem) = (watched!(Solver, signals), Problem::new(&matrix));
        match solver.solve(problem) {
            Err(Error::Infeasible(_)) => solver.solve(problem.partial()).map(|most| (f64::INFINITY, most)),
            result => result.map(|full| (full.objective, full)),
        }
    })?;
    let (total, solution) = found.map_err(|error| error.raise(py))?;
    let [col_of_row, row_of_col] = mates(&solution, [size; 2]).map(|side| PyArray1::from_slice(py, &side).unbind());
    Ok(Some(Mates { total, col_of_row, row_of_col }))
}

/// Optimal transport between plain arrays of `float64`, with POT's leeway for the totals. `None` for any other input, and if
/// there is no optimum: the package then converts it, or explains.
#[pyfunction]
pub(crate) fn plain_transport<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    costs: &Object<'py>,
) -> PyResult<Option<Object<'py>>> {
    let (Some(supply), Some(mut demand), Some(array)) = (vector(a), vector(b), borrowed::<f64>(costs)) else {
        return Ok(None);
    };
    let [offered, asked]: [f64; 2] = [&supply, &demand].map(|masses| masses.iter().sum());
    if asked > 0.0 && (offered - asked).abs() < TOTALS_AGREE {
        demand.iter_mut().for_each(|mass| *mass *= offered / asked);
    }
    let (py, costs) = (costs.py(), matrix(&array)?);
    let problem = transport::Problem::new(&costs, &supply, &demand);
    let result = run_sized(py, costs.entries().len(), |signals| watched!(transport::Solver, signals).solve(&problem))?;
    result.ok().map(|solution| solution.to_py(py)).transpose()
}

/// The plan between sorted points on a line, as a result without prices.
#[pyfunction]
pub(crate) fn north_west_corner<'py>(
    py: Python<'py>,
    supply: PyReadonlyArray1<'py, f64>,
    demand: PyReadonlyArray1<'py, f64>,
) -> PyResult<Object<'py>> {
    let (supply, demand) = (supply.as_slice()?, demand.as_slice()?);
    let result = py.detach(|| transport::north_west_corner(supply, demand)).map(|plan| {
        let mut unpriced = transport::Solution::default();
        unpriced.plan = plan;
        unpriced
    });
    reply(py, result)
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
