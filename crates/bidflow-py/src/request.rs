//! A request to solve, to check an answer, or to analyse a problem.

use std::time::Duration;

use pyo3::prelude::*;

use crate::convert::{List, Object, value_error};
use crate::package::warn;
use crate::signals::{Signals, Switch};
use crate::trace::Recorder;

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
    /// A result or an exception to verify instead of solving.
    pub(crate) answer: Option<Object<'py>>,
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
        let prices = self.start_prices.as_ref().map(|prices| prices.extract::<[List<f64>; 2]>());
        let prices = prices.map(|sides| sides.map(|sides| sides.map(|side| side.0))).transpose();
        prices.map_err(|_: PyErr| value_error("start_prices must be a pair: the rows' prices, and the columns'"))
    }

    /// The same for a network.
    pub(crate) fn node_prices(&self) -> PyResult<Option<Vec<f64>>> {
        let prices = self.start_prices.as_ref().map(|prices| prices.extract().map(|List(prices)| prices)).transpose();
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
