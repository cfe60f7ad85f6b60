//! What is asked for, and the limits on the work.

use std::fmt;
use std::time::{Duration, Instant};

use bidflow_price::{Cancel, Stop};

use crate::Error;

type Observer<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The options of an analysis.
#[derive(Clone, Default)]
pub struct Options<'a> {
    pub(crate) arcs: Option<&'a [usize]>,
    pub(crate) pairs: Option<&'a [(usize, usize)]>,
    time_limit: Option<Duration>,
    cancel: Cancel,
    observer: Option<Observer<'a>>,
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}

impl<'a> Options<'a> {
    /// All arcs, with no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for the ranges of these arcs alone, by their numbers.
    #[must_use]
    pub fn arcs(self, arcs: &'a [usize]) -> Self {
        Self { arcs: Some(arcs), pairs: None, ..self }
    }

    /// The same by a row and a column, or by a tail and a head. Of parallel arcs the first is meant.
    #[must_use]
    pub fn pairs(self, pairs: &'a [(usize, usize)]) -> Self {
        Self { arcs: None, pairs: Some(pairs), ..self }
    }

    /// Stops after this long.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once this is cancelled.
    #[must_use]
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Is told how many of how many searches for ranges are done.
    #[must_use]
    pub fn observer(self, observer: Observer<'a>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(crate) fn start(&self) -> Watch<'a> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Watch { deadline, cancel: self.cancel.clone(), observer: self.observer, done: 0, total: 0 }
    }
}

/// The limits of an analysis that has begun.
#[allow(missing_debug_implementations)]
pub struct Watch<'a> {
    deadline: Option<Instant>,
    pub(crate) cancel: Cancel,
    observer: Option<Observer<'a>>,
    done: usize,
    pub(crate) total: usize,
}

impl Watch<'_> {
    pub(crate) fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn poll(&self) -> Result<(), Error> {
        self.observer.inspect(|observer| observer(self.done, self.total));
        match () {
            () if self.cancel.is_cancelled() => Err(Error::Stopped(Stop::Cancelled)),
            () if self.time_left().is_zero() => Err(Error::Stopped(Stop::TimeLimit)),
            () => Ok(()),
        }
    }

    /// Counts a search.
    pub(crate) fn step(&mut self) -> Result<(), Error> {
        self.done += 1;
        self.poll()
    }
}
