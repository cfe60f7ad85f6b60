//! What the bidflow solvers share: limits, progress, statistics and ε schedules.
//!
//! The hidden modules hold the solvers' common machinery. They are not part of the stable interface.

#[allow(missing_docs)]
mod control;
#[doc(hidden)]
pub mod grid;
#[doc(hidden)]
pub mod heap;
#[doc(hidden)]
pub mod isa;
mod macros;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod probe;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod remainder;
#[doc(hidden)]
pub mod scan;
#[allow(missing_docs)]
mod schedule;
#[doc(hidden)]
pub mod simplex;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod width;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod worklist;

pub use control::{Cancel, Progress, Stats, Status, Stop};
#[doc(hidden)]
pub use control::{Control, Monitor};
pub use macros::UnknownAlgorithm;
pub use schedule::Scaling;
#[doc(hidden)]
pub use schedule::Schedule;
pub use worklist::Order;

/// The index that stands for no node or arc.
#[doc(hidden)]
pub const NONE: u32 = u32::MAX;
