//! Transportation problems and exact optimal transport.
//!
//! Rows are sources and columns are sinks. The earth mover's distance between two histograms on a line:
//!
//! ```
//! use bidflow_assign::transport::{Problem, solve};
//! use bidflow_assign::{Costs, Metric, Points};
//!
//! let bins = Points::new(1, vec![0.0, 1.0, 2.0])?;
//! let costs = Costs::between(&bins, &bins, Metric::Euclidean)?;
//! let problem = Problem::new(costs, &[0.5, 0.5, 0.0], &[0.0, 0.25, 0.75]);
//! let solution = solve(&problem)?;
//! assert_eq!(solution.objective, 1.25);
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithms;
mod auto;
mod bytes;
mod corner_rule;
pub(crate) mod dispatch;
mod error;
mod forest;
mod invariants;
mod limited;
mod masses;
mod negligible_masses;
mod options;
mod padded;
mod pictures;
mod precision;
mod problem;
mod report;
mod run;
mod solution;
mod solver;
mod state;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod tuning;
mod working_type;

pub use self::corner_rule::{for_each_corner_shipment, north_west_corner};
pub use self::error::{Bottleneck, Error};
pub use self::options::Algorithm;
pub(crate) use self::problem::SAME_TOTAL;

pub use self::problem::{Balance, Problem};
pub use self::solution::{Shipment, Solution};
pub use self::solver::{Solver, solve};
#[cfg(feature = "serde")]
pub use self::stored::OwnedProblem;
pub use crate::verify::Constraints;
