//! The options that every solver has.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bidflow_graph::InputError;
use bidflow_price::{Cancel, Infeasibility, Progress, Scaling};

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// The options that every solver has.
#[derive(Clone, Default)]
pub struct Control {
    pub time_limit: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub observer: Option<Observer>,
    pub trace: Option<crate::trace::Observer>,
    pub threads: Option<usize>,
    pub plain: bool,
    /// The constant ε that was asked for, if it is above zero.
    pub epsilon: Option<f64>,
    /// The one of `scaling` and `epsilon` that the other has replaced.
    pub replaced: Option<&'static str>,
    pub infeasibility: Infeasibility,
    /// The step of `Auto` that was asked for by name.
    pub first: Option<&'static str>,
    /// The strategy that is left out, to measure what it gains.
    pub without: Option<Arc<str>>,
}

impl Control {
    /// Fails if the options do not go with the method, which is `named` unless the choice is left to the solver.
    #[inline]
    pub fn check(&self, named: Option<&str>) -> Result<(), InputError> {
        if self.plain && named.is_none() {
            Err(InputError::Conflict("plain mode needs one of the papers' algorithms by name".into()))
        } else if !self.plain && self.infeasibility != Infeasibility::Search {
            Err(InputError::Conflict("only plain mode tests for infeasibility in another way than by a search".into()))
        } else if !self.plain && self.trace.is_some() {
            Err(InputError::Conflict("only plain mode has a trace".into()))
        } else {
            Ok(())
        }
    }

    /// Notes that the scaling changes from `old` to `new`.
    pub fn note_scaling(&mut self, old: Scaling, new: Scaling) {
        self.epsilon = match new {
            Scaling::Constant(epsilon) if epsilon > 0.0 => Some(epsilon),
            _ => None,
        };
        if old != Scaling::Adaptive && option_of(old) != option_of(new) {
            self.replaced = Some(option_of(old));
        }
    }

    #[inline]
    pub(crate) fn needs_clock(&self) -> bool {
        self.time_limit.is_some() || self.observer.is_some()
    }

    /// The limits and the observer alone, for a problem that stands in for the user's.
    pub fn for_part(&self) -> Self {
        let Self { time_limit, cancel, observer, threads, without, .. } = self.clone();
        Self { time_limit, cancel, observer, threads, without, ..Self::default() }
    }

    /// The number of threads to use: 1 without the `rayon` feature.
    pub fn threads(&self) -> usize {
        self.threads.map_or(1, crate::parallel::thread_count)
    }
}

/// The name of the option that sets a scaling.
pub(crate) fn option_of(scaling: Scaling) -> &'static str {
    if matches!(scaling, Scaling::Constant(_)) { "epsilon" } else { "scaling" }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}
