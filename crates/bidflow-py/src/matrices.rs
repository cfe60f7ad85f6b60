//! Problems on cost matrices.

use bidflow::assignment::{self as assign, multi};
use bidflow::{Costs, Layout, Matrix, Metric, Points, SparseMatrix, transport as plans};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::convert::{Field, Object, Scalar, get, maybe, typed, value_error, warn_of_options};
use crate::request::{Reply, Request, configured, reply, verify_if_asked};
use crate::signals::Signals;

/// A contiguous array, borrowed, or a copy of a slice of one.
pub(crate) fn matrix<'a, T: Scalar>(array: &'a PyReadonlyArray2<'_, T>) -> PyResult<Matrix<'a, T>> {
    let [rows, cols] = [array.shape()[0], array.shape()[1]];
    let Ok(entries) = array.as_slice() else {
        let mut entries = Vec::with_capacity(rows * cols);
        for row in array.as_array().rows() {
            match row.as_slice() {
                Some(row) => entries.extend_from_slice(row),
                None => entries.extend(row),
            }
        }
        return Matrix::new(rows, cols, entries).map_err(value_error);
    };
    let layout = if array.is_c_contiguous() { Layout::RowMajor } else { Layout::ColumnMajor };
    Matrix::with_layout(rows, cols, layout, entries).map_err(value_error)
}

/// What a problem's costs borrow from Python.
enum Lent<'py, T: Scalar> {
    Dense(PyReadonlyArray2<'py, T>),
    Other(Object<'py>),
}

enum Held<'a, T: Scalar> {
    Dense(Matrix<'a, T>),
    Sparse(SparseMatrix<T>),
    Points([Points<'static>; 2], Metric),
}

impl<'py, T: Scalar> Lent<'py, T> {
    fn new(problem: &Object<'py>) -> PyResult<Self> {
        let costs = problem.getattr("costs")?;
        Ok(costs.extract().map_or(Self::Other(costs), Self::Dense))
    }

    fn hold(&self) -> PyResult<Held<'_, T>> {
        match self {
            Self::Dense(array) => matrix(array).map(Held::Dense),
            Self::Other(costs) if costs.hasattr("metric")? => {
                let points = |name: &str| {
                    let array: PyReadonlyArray2<'_, f64> = costs.getattr(name)?.extract()?;
                    Points::new(array.shape()[1], array.as_array().iter().copied().collect::<Vec<_>>())
                        .map_err(value_error)
                };
                Ok(Held::Points(
                    [points("rows")?, points("cols")?],
                    costs.getattr("metric")?.extract::<String>()?.parse().map_err(value_error)?,
                ))
            }
            Self::Other(costs) if costs.hasattr("starts")? => {
                let narrow = costs.getattr("cols")?.cast::<numpy::PyArray1<i32>>().is_ok();
                if narrow { compressed::<T, i32>(costs) } else { compressed::<T, i64>(costs) }.map(Held::Sparse)
            }
            Self::Other(costs) => {
                let [rows, cols]: [usize; 2] = costs.getattr("shape")?.extract()?;
                let [at_rows, at_cols] =
                    ["rows", "cols"].map(|name| costs.getattr(name)?.extract::<PyReadonlyArray1<'_, i64>>());
                let (at_rows, at_cols, values) =
                    (at_rows?, at_cols?, costs.getattr("values")?.extract::<PyReadonlyArray1<'_, T>>()?);
                let entries = at_rows
                    .as_slice()?
                    .iter()
                    .zip(at_cols.as_slice()?)
                    .zip(values.as_slice()?)
                    .map(|((&row, &col), &cost)| (row as usize, col as usize, cost));
                SparseMatrix::new(rows, cols, entries).map(Held::Sparse).map_err(value_error)
            }
        }
    }
}

/// SciPy's compressed rows, with indices of type `I`.
fn compressed<T: Scalar, I: Scalar + Into<i64>>(costs: &Object<'_>) -> PyResult<SparseMatrix<T>> {
    let [_, width]: [usize; 2] = costs.getattr("shape")?.extract()?;
    let starts: Vec<i64> = get(costs, "starts")?;
    let cols: PyReadonlyArray1<'_, I> = costs.getattr("cols")?.extract()?;
    let values: PyReadonlyArray1<'_, T> = costs.getattr("values")?.extract()?;
    let entries = cols.as_slice()?.iter().zip(values.as_slice()?).map(|(&col, &cost)| (col.into() as usize, cost));
    SparseMatrix::from_compressed(width, starts.iter().skip(1).map(|&end| end as usize), entries).map_err(value_error)
}

impl<T: Scalar> Held<'_, T> {
    fn costs(&self) -> PyResult<Costs<'_, T>> {
        match self {
            Self::Dense(matrix) => Ok(matrix.into()),
            Self::Sparse(matrix) => Ok(matrix.into()),
            Self::Points(sets, metric) => T::between(sets, *metric).map_err(value_error),
        }
    }
}

/// An assignment problem's options.
struct Rules<T> {
    maximize: bool,
    partial: bool,
    bottleneck: bool,
    limit: Option<T>,
    unmatched: Option<(Vec<T>, Vec<T>)>,
}

impl<T: Scalar> Rules<T> {
    fn new(problem: &Object<'_>) -> PyResult<Self> {
        let unmatched = maybe(problem, "unmatched_row_costs")?.zip(maybe(problem, "unmatched_col_costs")?);
        Ok(Self {
            maximize: get(problem, "maximize")?,
            partial: get(problem, "partial")?,
            bottleneck: get(problem, "bottleneck")?,
            limit: maybe(problem, "cost_limit")?,
            unmatched,
        })
    }

    fn on<'a>(&'a self, costs: Costs<'a, T>) -> assign::Problem<'a, T> {
        let problem = assign::Problem::new(costs).maximize(self.maximize);
        match (self.limit, &self.unmatched) {
            (Some(limit), _) => problem.cost_limit(limit),
            (_, Some((rows, cols))) => problem.unmatched_costs(rows, cols),
            _ if self.partial => problem.partial(),
            _ if self.bottleneck => problem.bottleneck(),
            _ => problem,
        }
    }
}

fn assigner(request: &Request<'_>, signals: &Signals) -> PyResult<assign::Solver> {
    let solver = configured!(assign::Solver, request, signals, lines).gap(request.gap.unwrap_or_default());
    let solver = request.memory.into_iter().fold(solver, assign::Solver::memory);
    Ok(match &request.warm_start {
        Some(earlier) => solver.start_prices(get(earlier, "row_prices")?, get(earlier, "col_prices")?),
        None => solver,
    })
}

fn assigned<T: Scalar>(py: Python<'_>, result: Result<assign::Solution<T>, assign::Error>) -> PyResult<Reply<'_>> {
    reply!(py, result, assign::Error, Infeasible => "infeasible")
}

#[pyfunction]
pub(crate) fn assignment<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (lent, rules, signals) = (Lent::<T>::new(object)?, Rules::new(object)?, request.signals());
        let held = lent.hold()?;
        let problem = rules.on(held.costs()?);
        if let Some(question) = &request.question {
            return crate::analysis::answer(object.py(), &problem, request, question);
        }
        verify_if_asked!(request, "solution" => |answer: assign::Solution<T>| answer.verify(problem), "infeasible" => |answer: assign::Shortage| answer.verify(problem));
        let solver = assigner(request, &signals)?;
        assigned(object.py(), signals.run(object.py(), || solver.solve(problem))?)
    }
    typed!(problem, ["int32" => i32, "float32" => f32], run(problem, &request))
}

/// The problems all have one number type.
#[pyfunction]
pub(crate) fn assignment_batch<'py>(
    py: Python<'py>,
    problems: Vec<Object<'py>>,
    request: Request<'py>,
) -> PyResult<Vec<Reply<'py>>> {
    fn run<'py, T: Scalar>(
        py: Python<'py>,
        objects: &[Object<'py>],
        request: &Request<'py>,
    ) -> PyResult<Vec<Reply<'py>>> {
        let lent = objects
            .iter()
            .map(|object| Ok((Lent::<T>::new(object)?, Rules::new(object)?)))
            .collect::<PyResult<Vec<_>>>()?;
        let held = lent.iter().map(|(lent, _)| lent.hold()).collect::<PyResult<Vec<_>>>()?;
        let problems = held
            .iter()
            .zip(&lent)
            .map(|(held, (_, rules))| Ok(rules.on(held.costs()?)))
            .collect::<PyResult<Vec<_>>>()?;
        let signals = request.signals();
        let solver = assigner(request, &signals)?;
        signals.run(py, || solver.solve_batch(&problems))?.into_iter().map(|result| assigned(py, result)).collect()
    }
    let Some(first) = problems.first() else { return Ok(Vec::new()) };
    typed!(first, ["int32" => i32, "float32" => f32], run(py, &problems, &request))
}

#[pyfunction]
pub(crate) fn ranked_assignments<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    count: usize,
) -> PyResult<Vec<(Object<'py>, Object<'py>)>> {
    fn run<'py, T: Scalar>(
        object: &Object<'py>,
        request: &Request<'py>,
        count: usize,
    ) -> PyResult<Vec<(Object<'py>, Object<'py>)>> {
        let (py, lent, rules, signals) = (object.py(), Lent::<T>::new(object)?, Rules::new(object)?, request.signals());
        let held = lent.hold()?;
        let (problem, solver, mut found) = (rules.on(held.costs()?), assigner(request, &signals)?, Vec::new());
        let fail = |error| assigned::<T>(py, Err(error)).map(drop);
        match signals.run(py, || solver.ranked(problem))? {
            Ok(mut ranking) => {
                while found.len() < count
                    && let Some(next) = signals.run(py, || ranking.next())?
                {
                    match next {
                        Ok(one) => found.push((one.total.to_py(py)?, one.col_of_row.to_py(py)?)),
                        Err(error) => fail(error)?,
                    }
                    py.check_signals()?;
                }
            }
            Err(error) => fail(error)?,
        }
        Ok(found)
    }
    typed!(problem, ["int32" => i32, "float32" => f32], run(problem, &request, count))
}

fn planner(request: &Request<'_>, signals: &Signals) -> PyResult<plans::Solver> {
    let solver = configured!(plans::Solver, request, signals, lines).gap(request.gap.unwrap_or_default());
    let solver = request.memory.into_iter().fold(solver, plans::Solver::memory);
    Ok(match &request.warm_start {
        Some(earlier) => solver.start_prices(get(earlier, "row_prices")?, get(earlier, "col_prices")?),
        None => solver,
    })
}

#[pyfunction]
pub(crate) fn transport<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (lent, signals) = (Lent::<T>::new(object)?, request.signals());
        let (held, supply, demand): (_, Vec<T>, Vec<T>) =
            (lent.hold()?, get(object, "supply")?, get(object, "demand")?);
        let balance = match (maybe(object, "mass")?, object.getattr("balance")?.extract::<String>()?.as_str()) {
            (None, "exact") => plans::Balance::Exact,
            (None, "ship-all") => plans::Balance::ShipAllSupply,
            (None, "meet-all") => plans::Balance::MeetAllDemand,
            (None, "free") => plans::Balance::Free,
            (Some(mass), "exact") => plans::Balance::Total(mass),
            _ => {
                return Err(value_error(
                    "balance must be 'exact', 'ship-all', 'meet-all' or 'free', and 'exact' if a mass is stated",
                ));
            }
        };
        let problem =
            plans::Problem::new(held.costs()?, &supply, &demand).maximize(get(object, "maximize")?).balance(balance);
        let least: [Option<Vec<T>>; 2] = [maybe(object, "least_supply")?, maybe(object, "least_demand")?];
        let problem = least[0].as_deref().into_iter().fold(problem, plans::Problem::rows_at_least);
        let problem = least[1].as_deref().into_iter().fold(problem, plans::Problem::cols_at_least);
        let array = object.getattr("capacity")?.extract::<PyReadonlyArray2<'_, T>>().ok();
        let capacities = array.as_ref().map(matrix).transpose()?;
        let problem = match &capacities {
            Some(capacities) => problem.capacities(capacities),
            None => maybe(object, "capacity")?.into_iter().fold(problem, plans::Problem::capacity),
        };
        if let Some(question) = &request.question {
            return crate::analysis::answer(object.py(), &problem, request, question);
        }
        verify_if_asked!(request, "solution" => |answer: plans::Solution<T>| answer.verify(&problem), "infeasible" => |answer: plans::Bottleneck| answer.verify(&problem));
        let solver = planner(request, &signals)?;
        reply!(object.py(), signals.run(object.py(), || solver.solve(&problem))?, plans::Error, Infeasible => "infeasible")
    }
    typed!(problem, [], run(problem, &request))
}

#[pyfunction]
pub(crate) fn multiassignment<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (lent, signals) = (Lent::<T>::new(object)?, request.signals());
        let (held, least, most): (_, Vec<usize>, Vec<usize>) =
            (lent.hold()?, get(object, "at_least")?, get(object, "at_most")?);
        let problem =
            multi::Problem::new(held.costs()?).maximize(get(object, "maximize")?).at_least(&least).at_most(&most);
        verify_if_asked!(request, "solution" => |answer: multi::Solution<T>| answer.verify(&problem), "infeasible" => |answer: plans::Bottleneck| answer.verify(&problem));
        let solver = planner(request, &signals)?;
        reply!(object.py(), signals.run(object.py(), || solver.solve_multi(&problem))?, plans::Error, Infeasible => "infeasible")
    }
    typed!(problem, [], run(problem, &request))
}

/// The total, and the pairs' rows and columns.
#[pyfunction]
pub(crate) fn cover<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<(Object<'py>, Vec<(usize, usize)>)> {
    fn run<'py, T: Scalar>(
        object: &Object<'py>,
        request: &Request<'py>,
    ) -> PyResult<(Object<'py>, Vec<(usize, usize)>)> {
        let (py, lent, signals) = (object.py(), Lent::<T>::new(object)?, request.signals());
        let held = lent.hold()?;
        let (costs, solver) = (held.costs()?, assigner(request, &signals)?);
        let cover = signals
            .run(py, || solver.solve_cover(costs))?
            .or_else(|error| assigned::<T>(py, Err(error)).map(|_| Default::default()))?;
        warn_of_options(py, &cover.stats)?;
        cover.verify(costs).map_err(value_error)?;
        Ok((cover.objective.to_py(py)?, cover.pairs))
    }
    typed!(problem, ["int32" => i32, "float32" => f32], run(problem, &request))
}
