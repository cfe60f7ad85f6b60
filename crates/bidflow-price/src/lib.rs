//! The words that all bidflow solvers share: limits, progress, statistics, traces and ε schedules.
//!
//! A clone of a switch stops every solve that was given it:
//!
//! ```
//! use bidflow_price::Cancel;
//!
//! let cancel = Cancel::new();
//! let for_the_solver = cancel.clone();
//! std::thread::spawn(move || cancel.cancel()).join().expect("the thread does not panic");
//! assert!(for_the_solver.is_cancelled());
//! ```
//!
//! Choose this crate to watch or stop solves without depending on a solver. Each solver crate re-exports what it needs from here.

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
