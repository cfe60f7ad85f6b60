//! The words that all bidflow solvers share: limits, progress, statistics, traces and ε schedules.

mod limits;
mod options;
mod report;
mod route;
mod trace;

pub use limits::{Cancel, Stop};
pub use options::{Infeasibility, Order, Scaling, UnknownAlgorithm};
pub use report::{Progress, Stats, Status};
pub use route::{Attempt, Outcome};
pub use trace::{Action, Event, Place};
