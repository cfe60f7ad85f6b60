//! Machinery that the bidflow solvers share. Any of it may change in any release: use the solver crates instead.
#![allow(
    missing_docs,
    missing_debug_implementations,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::return_self_not_must_use
)]

pub mod asynchronous;
pub mod buckets;
mod control;
pub mod grid;
pub mod heap;
pub mod isa;
mod macros;
mod monitor;
pub mod parallel;
pub mod probe;
pub mod proof;
pub mod remainder;
pub mod residual;
pub mod sample;
mod schedule;
pub mod search;
pub mod sets;
pub mod settings;
pub mod simplex;
pub mod sort;
pub mod store;
mod stored;
pub mod strategy;
pub mod trace;
pub mod tuning;
mod verdict;
mod warnings;
pub mod width;
pub mod worklist;

pub use control::Control;
pub use monitor::{Monitor, Task};
pub use schedule::{Schedule, in_units, scale_for_epsilon};
pub use verdict::{Ending, Verdict};

/// The index that stands for no node or arc.
pub const NONE: u32 = u32::MAX;
