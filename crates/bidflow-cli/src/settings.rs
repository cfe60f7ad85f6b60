//! What a solver is set up from.

use std::sync::{Arc, Mutex};

use bidflow::Progress;

use crate::args::Solve;
use crate::plot::Phase;
use crate::progress::Meter;

pub(crate) struct Settings<'a> {
    pub(crate) options: &'a Solve,
    meter: Arc<Meter>,
    phases: Arc<Mutex<Vec<Phase>>>,
}

impl<'a> Settings<'a> {
    pub(crate) fn new(options: &'a Solve) -> Self {
        Self { options, meter: Arc::new(Meter::solving()), phases: Arc::default() }
    }

    /// Ends the progress bar, and returns the phases that were reported.
    pub(crate) fn finish(self) -> Vec<Phase> {
        self.phases.lock().map(|phases| phases.clone()).unwrap_or_default()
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

/// A solver of the given type with the options that all solvers have.
macro_rules! configured {
    ($solver:ty, $settings:expr) => {
        $settings
            .options
            .option
            .iter()
            .try_fold(<$solver>::new(), |solver, (name, value)| solver.option(name, value))?
            .plain($settings.options.plain)
            .algorithm($settings.options.algorithm.parse()?)
            .threads($settings.options.threads)
            .time_limit($settings.options.time_limit.unwrap_or(std::time::Duration::MAX))
            .cancel($crate::interrupt::cancel())
            .observer($settings.observer())
    };
}
pub(crate) use configured;
