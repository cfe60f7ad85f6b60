//! What a solver is set up from.

use std::sync::{Arc, Mutex};

use bidflow::Progress;

use crate::args::Solve;
use crate::plot::Phase;
use crate::progress::Meter;
use crate::trace::{Recorder, Steps};

pub(crate) struct Settings<'a> {
    pub(crate) options: &'a Solve,
    /// The prices to start from: of the rows, and of the columns or nodes.
    pub(crate) start: Option<[Vec<f64>; 2]>,
    pub(crate) recorder: Option<Recorder>,
    meter: Arc<Meter>,
    phases: Arc<Mutex<Vec<Phase>>>,
}

/// How a solve has gone.
pub(crate) struct Course {
    pub(crate) phases: Vec<Phase>,
    pub(crate) steps: Steps,
}

impl<'a> Settings<'a> {
    pub(crate) fn new(options: &'a Solve, start: Option<[Vec<f64>; 2]>) -> Self {
        let recorder = (options.trace.is_some() || options.plot_trace.is_some()).then(Recorder::default);
        Self { options, start, recorder, meter: Arc::new(Meter::solving()), phases: Arc::default() }
    }

    /// Ends the progress bar, and returns what was reported.
    pub(crate) fn finish(self) -> Course {
        let phases = self.phases.lock().map(|phases| phases.clone()).unwrap_or_default();
        Course { phases, steps: self.recorder.as_ref().map(Recorder::take).unwrap_or_default() }
    }

    /// The bytes that copies of costs may take, if the user has said.
    pub(crate) fn memory(&self) -> Option<usize> {
        self.options.memory.map(|mebibytes| (mebibytes as usize).saturating_mul(1 << 20))
    }

    pub(crate) fn observer(&self) -> impl Fn(&Progress<'_>) + Send + Sync + 'static {
        let (meter, phases) = (self.meter.clone(), self.phases.clone());
        move |progress| {
            meter.show(progress);
            if progress.phase_ended
                && let Ok(mut phases) = phases.lock()
            {
                phases.push(Phase { epsilon: progress.epsilon, steps: crate::report::steps(progress.stats) });
            }
        }
    }
}

/// A solver of the given type with the options that all solvers have. Its prices are those of `lines` or of `nodes`.
macro_rules! configured {
    ($solver:ty, $settings:expr, lines) => {
        $settings
            .start
            .clone()
            .into_iter()
            .fold(configured!($solver, $settings), |solver, [rows, cols]| solver.start_prices(rows, cols))
    };
    ($solver:ty, $settings:expr, nodes) => {
        $settings
            .start
            .clone()
            .into_iter()
            .fold(configured!($solver, $settings), |solver, [_, nodes]| solver.start_prices(nodes))
    };
    ($solver:ty, $settings:expr) => {{
        let new =
            $settings.recorder.iter().fold(<$solver>::new(), |solver, recorder| solver.trace(recorder.observer()));
        $settings
            .options
            .option
            .iter()
            .try_fold(new, |solver, (name, value)| solver.option(name, value))?
            .plain($settings.options.plain)
            .algorithm($settings.options.algorithm.parse()?)
            .threads($settings.options.solver_threads())
            .time_limit($settings.options.time_limit.unwrap_or(std::time::Duration::MAX))
            .cancel($crate::interrupt::cancel())
            .observer($settings.observer())
    }};
}
pub(crate) use configured;
