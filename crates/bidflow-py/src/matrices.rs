//! Problems on cost matrices.

use bidflow::assignment::{self as assign, line, multi};
use bidflow::{Costs, Stats, transport as plans};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, intern};

use crate::analysis;
use crate::convert::{Field, Given, List, Object, Scalar, typed, value_error};
use crate::costs::{Lent, matrix};
use crate::outcome::{Failure, refutation, verify_if_asked};
use crate::package::{Instance, instance, warn_of_options};
use crate::records::get;
use crate::request::{Request, configured};
use crate::signals::{Signals, listen};

/// The package's `Assignment`, without its costs.
#[derive(Default, FromPyObject)]
pub(crate) struct Rules<T: Scalar> {
    maximize: bool,
    partial: bool,
    bottleneck: bool,
    cost_limit: Option<T>,
    unmatched_row_costs: Option<List<T>>,
    unmatched_col_costs: Option<List<T>>,
}

impl<T: Scalar> Rules<T> {
    pub(crate) fn on<'a>(&'a self, costs: Costs<'a, T>) -> assign::Problem<'a, T> {
        let problem = assign::Problem::new(costs).maximize(self.maximize);
        match (self.cost_limit, &self.unmatched_row_costs, &self.unmatched_col_costs) {
            (Some(limit), ..) => problem.cost_limit(limit),
            (_, Some(rows), Some(cols)) => problem.unmatched_costs(&rows.0, &cols.0),
            _ if self.partial => problem.partial(),
            _ if self.bottleneck => problem.bottleneck(),
            _ => problem,
        }
    }
}

pub(crate) fn costs_of<'py, T: Scalar>(problem: &Object<'py>) -> PyResult<Lent<'py, T>> {
    problem.getattr(intern!(problem.py(), "costs"))?.extract()
}

pub(crate) fn assigner(request: &Request<'_>, signals: &Signals) -> PyResult<assign::Solver> {
    let solver = configured!(assign::Solver, request, signals, lines).gap(request.gap.unwrap_or_default());
    let solver = request.memory.into_iter().fold(solver, assign::Solver::memory);
    Ok(match &request.warm_start {
        Some(earlier) => solver.start_prices(get(earlier, "row_prices")?, get(earlier, "col_prices")?),
        None => solver,
    })
}

pub(crate) fn cost_of_pair<T: Scalar>(problem: &assign::Problem<'_, T>, (row, col): (usize, usize)) -> T {
    problem.cost(row, col).unwrap_or_default()
}

fn costs_of_pairs<T: Scalar>(problem: &assign::Problem<'_, T>, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<T> {
    pairs.map(|pair| cost_of_pair(problem, pair)).collect()
}

/// A result with the costs of its pairs, which its frame lists.
fn with_costs<T: Scalar>(py: Python<'_>, solution: impl Field, costs: Vec<T>) -> PyResult<Object<'_>> {
    let result = Instance::of(solution.to_py(py)?)?;
    result.set(intern!(py, "_pair_costs"), costs)?;
    Ok(result.object)
}

#[pyfunction]
pub(crate) fn assignment<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (py, lent, rules) = (object.py(), costs_of::<T>(object)?, object.extract::<Rules<T>>()?);
        let held = lent.hold()?;
        let problem = rules.on(held.costs()?);
        if let Some(question) = &request.question {
            return analysis::answer(py, &problem, request, question);
        }
        verify_if_asked!(request, problem, Solved: assign::Solution<T>, Infeasible: assign::Shortage);
        let signals = request.signals();
        let solver = assigner(request, &signals)?;
        let solution = signals.run(py, || solver.solve(problem))?.map_err(|error| error.raise(py))?;
        let paid = costs_of_pairs(&problem, solution.pairs());
        with_costs(py, solution, paid)
    }
    typed!(problem, narrow run(problem, &request))
}

/// A list of each assignment's total and columns, as `Assignment.ranked` returns it.
#[pyfunction]
pub(crate) fn ranked_assignments<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    count: usize,
) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>, count: usize) -> PyResult<Object<'py>> {
        let (py, lent, rules) = (object.py(), costs_of::<T>(object)?, object.extract::<Rules<T>>()?);
        let (held, signals, mut found) = (lent.hold()?, request.signals(), Vec::new());
        let (problem, solver) = (rules.on(held.costs()?), assigner(request, &signals)?);
        let mut ranking = match signals.run(py, || solver.ranked(problem))? {
            Err(assign::Error::Infeasible(_)) => return found.into_bound_py_any(py),
            ranking => ranking.map_err(|error| error.raise(py))?,
        };
        while found.len() < count
            && let Some(next) = signals.run(py, || ranking.next())?
        {
            let one = next.map_err(|error| error.raise(py))?;
            found.push((one.total.to_py(py)?, one.col_of_row.to_py(py)?));
            py.check_signals()?;
        }
        found.into_bound_py_any(py)
    }
    typed!(problem, narrow run(problem, &request, count))
}

fn planner(request: &Request<'_>, signals: &Signals) -> PyResult<plans::Solver> {
    let solver = configured!(plans::Solver, request, signals, lines).gap(request.gap.unwrap_or_default());
    let solver = request.memory.into_iter().fold(solver, plans::Solver::memory);
    Ok(match &request.warm_start {
        Some(earlier) => solver.start_prices(get(earlier, "row_prices")?, get(earlier, "col_prices")?),
        None => solver,
    })
}

#[derive(FromPyObject)]
enum Capacity<'py, T: Scalar> {
    Each(PyReadonlyArray2<'py, T>),
    Same(T),
}

#[derive(FromPyObject)]
struct Transport<'py, T: Scalar> {
    costs: Lent<'py, T>,
    supply: List<T>,
    demand: List<T>,
    maximize: bool,
    balance: String,
    mass: Option<T>,
    capacity: Option<Capacity<'py, T>>,
    least_supply: Option<List<T>>,
    least_demand: Option<List<T>>,
}

impl<T: Scalar> Transport<'_, T> {
    fn balance(&self) -> PyResult<plans::Balance<T>> {
        match (self.mass, self.balance.as_str()) {
            (None, "exact") => Ok(plans::Balance::Exact),
            (None, "ship-all") => Ok(plans::Balance::ShipAllSupply),
            (None, "meet-all") => Ok(plans::Balance::MeetAllDemand),
            (None, "free") => Ok(plans::Balance::Free),
            (Some(mass), "exact") => Ok(plans::Balance::Total(mass)),
            _ => Err(value_error(
                "balance must be 'exact', 'ship-all', 'meet-all' or 'free', and 'exact' if a mass is stated",
            )),
        }
    }
}

#[pyfunction]
pub(crate) fn transport<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (py, given) = (object.py(), object.extract::<Transport<'_, T>>()?);
        let (held, capacities) = (given.costs.hold()?, &mut None);
        let (costs, balance) = (held.costs()?, given.balance()?);
        let problem = plans::Problem::new(costs, &given.supply.0, &given.demand.0);
        let problem = problem.maximize(given.maximize).balance(balance);
        let problem = given.least_supply.iter().fold(problem, |problem, least| problem.rows_at_least(&least.0));
        let problem = given.least_demand.iter().fold(problem, |problem, least| problem.cols_at_least(&least.0));
        let problem = match &given.capacity {
            Some(Capacity::Each(array)) => problem.capacities(&*capacities.insert(matrix(array)?)),
            Some(Capacity::Same(capacity)) => problem.capacity(*capacity),
            None => problem,
        };
        if let Some(question) = &request.question {
            return analysis::answer(py, &problem, request, question);
        }
        verify_if_asked!(request, &problem, Solved: plans::Solution<T>, Infeasible: plans::Bottleneck);
        let signals = request.signals();
        let solver = planner(request, &signals)?;
        let solution = signals.run(py, || solver.solve(&problem))?.map_err(|error| error.raise(py))?;
        let pairs = solution.plan.iter().map(|shipment| (shipment.row, shipment.col));
        let paid = costs_of_pairs(&assign::Problem::new(costs).maximize(given.maximize), pairs);
        with_costs(py, solution, paid)
    }
    typed!(problem, run(problem, &request))
}

#[derive(FromPyObject)]
struct MultiAssignment<'py, T: Scalar> {
    costs: Lent<'py, T>,
    maximize: bool,
    at_least: List<usize>,
    at_most: List<usize>,
}

#[pyfunction]
pub(crate) fn multiassignment<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (py, given) = (object.py(), object.extract::<MultiAssignment<'_, T>>()?);
        let (held, signals) = (given.costs.hold()?, request.signals());
        let (costs, least, most) = (held.costs()?, &given.at_least.0, &given.at_most.0);
        let problem = multi::Problem::new(costs).maximize(given.maximize).at_least(least).at_most(most);
        verify_if_asked!(request, &problem, Solved: multi::Solution<T>, Infeasible: plans::Bottleneck);
        let solver = planner(request, &signals)?;
        let solution = signals.run(py, || solver.solve_multi(&problem))?.map_err(|error| error.raise(py))?;
        let pairs = solution.row_of_col.iter().copied().zip(0..);
        let paid = costs_of_pairs(&assign::Problem::new(costs).maximize(given.maximize), pairs);
        with_costs(py, solution, paid)
    }
    typed!(problem, run(problem, &request))
}

/// The total and the pairs, as `cover` returns them.
#[pyfunction]
pub(crate) fn cover<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (py, lent, signals) = (object.py(), costs_of::<T>(object)?, request.signals());
        let held = lent.hold()?;
        let (costs, solver) = (held.costs()?, assigner(request, &signals)?);
        let cover = signals.run(py, || solver.solve_cover(costs))?.map_err(|error| error.raise(py))?;
        warn_of_options(py, &cover.stats)?;
        cover.verify(costs).map_err(value_error)?;
        (cover.objective.to_py(py)?, cover.pairs).into_bound_py_any(py)
    }
    typed!(problem, narrow run(problem, &request))
}

/// Scores that rise within each stratum, and the place at which each stratum ends.
#[derive(FromPyObject)]
pub(crate) struct Strata<'py> {
    scores: PyReadonlyArray1<'py, f64>,
    ends: List<usize>,
}

impl Strata<'_> {
    /// Each stratum's first place, and its scores.
    fn each(&self) -> PyResult<impl Iterator<Item = (usize, &[f64])>> {
        let (scores, starts) = (self.scores.as_slice()?, [0].into_iter().chain(self.ends.0.iter().copied()));
        Ok(starts.zip(&self.ends.0).map(|(start, &end)| (start, scores.get(start..end).unwrap_or_default())))
    }
}

/// Matches within each stratum, on one score.
#[pyfunction]
pub(crate) fn match_scores<'py>(
    py: Python<'py>,
    rows: Strata<'py>,
    cols: Strata<'py>,
    each: usize,
    caliper: f64,
) -> PyResult<Object<'py>> {
    let (mut pairs, mut stats) = (Vec::new(), Stats::default());
    stats.algorithm = "banded-alignment".into();
    for (stratum, ((first_row, rows), (first_col, cols))) in rows.each()?.zip(cols.each()?).enumerate() {
        listen(py, stratum)?;
        let found = match py.detach(|| line::solve(rows, cols, each, caliper)) {
            Err(error @ line::Error::Refuted(_)) => return Err(refutation(py, &error)?),
            found => found.map_err(value_error)?,
        };
        pairs.extend(found.pairs.iter().map(|(row, col)| (first_row + row, first_col + col)));
        stats.work += found.work;
    }
    let (rows, cols): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    Ok(instance!(py, _findings.Pairs { rows: rows, cols: cols, stats: stats }))
}
