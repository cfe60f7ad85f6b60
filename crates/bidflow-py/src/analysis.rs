//! Ranges, causes and repairs, as a request to a problem's solver.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use bidflow::Total;
use bidflow::analysis::{Analyse, Cause, Error, Options, Remedy, Repair, Sensitivity};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyOverflowError, PyTimeoutError};
use pyo3::prelude::*;

use crate::convert::{Field, Item, Object, value_error};
use crate::outcome::refutation;
use crate::package::instance;
use crate::request::{Question, Request};

/// Searches can be short, and taking the lock can mean waiting for another thread.
const TIME_BETWEEN_CHECKS: Duration = Duration::from_millis(50);

type Shift = dyn Fn(Python<'_>, usize, usize) -> PyResult<Option<Py<PyAny>>> + Send + Sync;

/// Finds what moving a unit between two nodes costs.
#[pyclass(frozen)]
pub(crate) struct Shifter(Box<Shift>);

#[pymethods]
impl Shifter {
    fn __call__(&self, py: Python<'_>, from: usize, to: usize) -> PyResult<Option<Py<PyAny>>> {
        self.0(py, from, to)
    }
}

fn failure(error: Error) -> PyErr {
    match error {
        Error::Stopped(_) => PyTimeoutError::new_err(error.to_string()),
        Error::Overflow => PyOverflowError::new_err(error.to_string()),
        _ => value_error(error),
    }
}

/// The package's `Ranges`, a list of `Cause`, or `Relief`; `None` if no repair of that kind gives a plan.
pub(crate) fn answer<'py, P>(
    py: Python<'py>,
    problem: &P,
    request: &Request<'py>,
    question: &Question<'py>,
) -> PyResult<Object<'py>>
where
    P: Analyse<Total: Item, Solution: Field + Sync> + Sync,
{
    let (signals, checked, count) = (request.signals(), Mutex::new(Instant::now()), &question.count);
    let observer = |done: usize, total: usize| {
        if let Some(mut last) = checked.lock().ok().filter(|last| last.elapsed() >= TIME_BETWEEN_CHECKS) {
            *last = Instant::now();
            signals.check(|py| count.iter().try_for_each(|count| count.call1(py, (done, total)).map(drop)));
        }
    };
    let options = Options::new().time_limit(request.time_limit()?).cancel(&signals.cancel).observer(&observer);
    let options = question.arcs.as_deref().into_iter().fold(options, Options::arcs);
    let options = question.pairs.as_deref().into_iter().fold(options, Options::pairs);
    match (question.kind.as_str(), &question.result) {
        ("sensitivity", Some(result)) => {
            let solution =
                P::Solution::from_py(result).map_err(|_| value_error("this is no result of such a problem"))?;
            match signals.run(py, || problem.sensitivity_with(&solution, &options))? {
                Err(error @ Error::Mismatch(_)) => Err(refutation(py, &error)?),
                report => sensitivity(py, report.map_err(failure)?),
            }
        }
        ("causes", _) => {
            let causes = signals.run(py, || problem.causes_with(&options))?.map_err(failure)?;
            causes.into_iter().map(|found| cause(py, found)).collect::<PyResult<Vec<_>>>()?.into_pyobject(py)
        }
        (remedy, _) => {
            let remedy: Remedy = remedy.parse().map_err(failure)?;
            let proved = || {
                problem.repair_with(remedy, &options).and_then(|found| problem.verify_repair(&found).map(|()| found))
            };
            match signals.run(py, proved)? {
                Err(Error::NoRemedy) => Ok(py.None().into_bound(py)),
                found => repair(py, found.map_err(failure)?),
            }
        }
    }
}

fn sensitivity<N: Total + Item>(py: Python<'_>, report: Sensitivity<N>) -> PyResult<Object<'_>> {
    let real =
        |values: &[Option<N>], none: f64| values.iter().map(|value| value.map_or(none, N::real)).collect::<Vec<_>>();
    let (tails, heads): (Vec<_>, Vec<_>) = report.ends.iter().copied().unzip();
    let shifter = |report: Sensitivity<N>| {
        Shifter(Box::new(move |py: Python<'_>, from, to| {
            let change = py.detach(|| report.shift(from, to)).map_err(failure)?;
            change.map(|change| change.to_py(py).map(Bound::unbind)).transpose()
        }))
    };
    Ok(instance!(py, _findings.Ranges {
        tails: tails,
        heads: heads,
        cost_low: real(&report.cost_low, f64::NEG_INFINITY),
        cost_high: real(&report.cost_high, f64::INFINITY),
        capacity_value: report.capacity_value.clone(),
        can_differ: report.can_differ.clone(),
        unique: report.unique,
        one_more: real(&report.one_more, f64::NAN),
        one_less: real(&report.one_less, f64::NAN),
        balanced_by: report.balanced_by,
        shifter: shifter(report).into_py_any(py)?,
    }))
}

fn cause<N: Total + Item>(py: Python<'_>, cause: Cause<N>) -> PyResult<Object<'_>> {
    let (arcs, (tails, heads)): (Vec<_>, (Vec<_>, Vec<_>)) = cause.arcs.into_iter().unzip();
    Ok(instance!(py, _findings.Cause {
        nodes: cause.nodes,
        oversupplied: cause.oversupplied,
        amount: cause.amount,
        own: cause.own,
        carried: cause.carried,
        arcs: arcs,
        tails: tails,
        heads: heads,
    }))
}

fn repair<N: Total + Item>(py: Python<'_>, repair: Repair<N>) -> PyResult<Object<'_>> {
    let (tails, heads): (Vec<_>, Vec<_>) = repair.ends.into_iter().unzip();
    Ok(instance!(py, _findings.Relief {
        tails: tails,
        heads: heads,
        objective: repair.objective,
        flows: repair.flows,
        extra: repair.extra,
        shortfall: repair.shortfall,
        unshipped: repair.unshipped,
    }))
}
