//! A request to solve, or to check an answer, and its reply.

use std::time::Duration;

use pyo3::prelude::*;

use crate::convert::{Object, value_error, warn};
use crate::signals::{Signals, Switch};
use crate::trace::Recorder;

/// `("solution" | "infeasible" | "unbounded", fields, message)`.
pub(crate) type Reply<'py> = (&'static str, Object<'py>, String);

#[derive(FromPyObject)]
pub(crate) struct Request<'py> {
    pub(crate) algorithm: String,
    pub(crate) threads: usize,
    pub(crate) plain: bool,
    /// The method's options, by name.
    pub(crate) options: Vec<(String, String)>,
    time_limit: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) memory: Option<usize>,
    pub(crate) warm_start: Option<Object<'py>>,
    start_prices: Option<Object<'py>>,
    pub(crate) recorder: Option<Bound<'py, Recorder>>,
    switch: Option<Bound<'py, Switch>>,
    watcher: Option<Object<'py>>,
    /// `(tag, answer)` to verify instead of solving.
    pub(crate) answer: Option<(String, Object<'py>)>,
    /// An analysis to make instead of solving.
    pub(crate) question: Option<Question<'py>>,
}

/// An analysis that the package asks for.
#[derive(FromPyObject)]
pub(crate) struct Question<'py> {
    /// `sensitivity`, `causes`, or a remedy.
    pub(crate) kind: String,
    pub(crate) result: Option<Object<'py>>,
    pub(crate) arcs: Option<Vec<usize>>,
    pub(crate) pairs: Option<Vec<(usize, usize)>>,
    /// Called with the searches that are done, and all.
    pub(crate) count: Option<Py<PyAny>>,
}

impl Request<'_> {
    pub(crate) fn signals(&self) -> Signals {
        Signals::new(self.switch.as_ref().map(Bound::get), self.watcher.clone().map(Bound::unbind))
    }

    /// The prices to start from, for a matrix.
    pub(crate) fn line_prices(&self) -> PyResult<Option<[Vec<f64>; 2]>> {
        let prices = self.start_prices.as_ref().map(|prices| prices.extract()).transpose();
        prices.map_err(|_: PyErr| value_error("start_prices must be a pair: the rows' prices, and the columns'"))
    }

    /// The same for a network.
    pub(crate) fn node_prices(&self) -> PyResult<Option<Vec<f64>>> {
        let prices = self.start_prices.as_ref().map(|prices| prices.extract()).transpose();
        prices.map_err(|_: PyErr| value_error("start_prices must have a number for each node"))
    }

    pub(crate) fn warn_of_gap(&self, py: Python<'_>) -> PyResult<()> {
        if self.gap.is_some_and(|gap| gap > 0.0) {
            warn(py, "the option gap has no effect on this problem, which is always solved exactly")?;
        }
        Ok(())
    }

    pub(crate) fn time_limit(&self) -> PyResult<Duration> {
        match self.time_limit {
            Some(seconds) if seconds.is_nan() || seconds < 0.0 => {
                Err(value_error("the time limit must be zero or more"))
            }
            limit => Ok(limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).unwrap_or(Duration::MAX)),
        }
    }
}

/// A solver with the options that all solvers have. Its prices are those of `lines` or of `nodes`, and `exact` ones take no gap.
macro_rules! configured {
    ($solver:ty, $request:expr, $signals:expr, lines) => {
        $request
            .line_prices()?
            .into_iter()
            .fold(configured!($solver, $request, $signals), |solver, [rows, cols]| solver.start_prices(rows, cols))
    };
    ($solver:ty, $request:expr, $signals:expr, nodes) => {
        $request
            .node_prices()?
            .into_iter()
            .fold(configured!($solver, $request, $signals), |solver, prices| solver.start_prices(prices))
    };
    ($solver:ty, $request:expr, $signals:expr, exact) => {{
        pyo3::Python::attach(|py| $request.warn_of_gap(py))?;
        configured!($solver, $request, $signals, nodes)
    }};
    ($solver:ty, $request:expr, $signals:expr) => {{
        let new =
            $request.recorder.iter().fold(<$solver>::new(), |solver, recorder| solver.trace(recorder.get().observer()));
        $request
            .options
            .iter()
            .try_fold(new, |solver, (name, value)| solver.option(name, value))
            .map_err($crate::convert::value_error)?
            .plain($request.plain)
            .algorithm($request.algorithm.parse().map_err($crate::convert::value_error)?)
            .threads($request.threads)
            .time_limit($request.time_limit()?)
            .cancel(&$signals.cancel)
            .observer($signals.observer())
    }};
}
pub(crate) use configured;

/// Turns a solver's result into a [`Reply`] or an exception.
macro_rules! reply {
    ($py:expr, $result:expr, $error:path, $($case:ident => $tag:literal),+) => {{
        use $error as Error;
        match $result {
            Ok(solution) => Ok(("solution", $crate::convert::Field::to_py(solution, $py)?, String::new())),
            Err(error) => {
                let message = error.to_string();
                match error {
                    $(Error::$case(proof) => Ok(($tag, $crate::convert::Field::to_py(proof, $py)?, message)),)+
                    Error::Stopped(_) => Err(pyo3::exceptions::PyTimeoutError::new_err(message)),
                    Error::Overflow => Err(pyo3::exceptions::PyOverflowError::new_err(message)),
                    _ => Err($crate::convert::value_error(message)),
                }
            }
        }
    }};
}
pub(crate) use reply;

/// If the request is to verify, does that and returns from the function.
macro_rules! verify_if_asked {
    ($request:expr, $($tag:literal => |$answer:ident: $type:ty| $check:expr),+) => {
        if let Some((tag, object)) = &$request.answer {
            let verdict = match tag.as_str() {
                $($tag => {
                    let $answer: $type = $crate::convert::Field::from_py(object)?;
                    object.py().detach(|| $check).map_err(|error| error.to_string())
                })+
                _ => Err(format!("a problem of this kind cannot be {tag}")),
            };
            let (tag, message) = verdict.map_or_else(|message| ("refuted", message), |()| ("verified", String::new()));
            return Ok((tag, object.clone(), message));
        }
    };
}
pub(crate) use verify_if_asked;
