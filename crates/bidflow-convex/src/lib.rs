//! Minimum cost flow with a convex cost on each arc. Every answer carries a proved gap.
//!
//! A current of 3 splits between resistors of 1 and 2 ohms so as to waste the least power:
//!
//! ```
//! use bidflow_convex::{Network, Quadratic, solve};
//!
//! let mut circuit = Network::with_supplies(&[3.0, -3.0])?;
//! circuit.add_arc(0, 1, .., Quadratic { linear: 0.0, quadratic: 1.0 })?;
//! circuit.add_arc(0, 1, .., Quadratic { linear: 0.0, quadratic: 2.0 })?;
//! let solution = solve(&circuit)?;
//! assert!((solution.flows[0] - 2.0).abs() < 1e-3 && (solution.objective - 3.0).abs() < 1e-7);
//! solution.verify(&circuit)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Choose this crate when an arc's cost for a unit rises with its flow: in circuits, pipes, traffic and dispatch. If all costs are
//! linear, `bidflow-mincost` is exact, and takes integers. The feature `serde` stores problems and answers.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

mod algorithms;
mod auto;
mod cost;
mod curves;
mod dispatch;
mod dual;
mod error;
mod forest;
mod functions;
mod invariants;
mod job;
mod lanes;
mod laplacian;
mod model;
mod network;
mod options;
mod pieces;
mod precision;
mod ranges;
mod recentring;
mod screen;
mod solution;
mod solver;
mod state;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod tuning;
mod verify;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, EdgeFlows, GraphView, petgraph};
pub use bidflow_graph::{Digraph, FlowArc, InputError, Network as LinearNetwork, Part, VerifyError};
pub use bidflow_mincost::{Constraints, Cut, Cycle, Step};
pub use bidflow_price::{
    Action, Attempt, Cancel, Event, Order, Outcome, Place, Progress, Scaling, Stats, Status, Stop, UnknownAlgorithm,
};
pub use cost::{AnyCost, Cost};
pub use curves::{Characteristic, Curve};
pub use error::Error;
pub use functions::{Delay, Entropy, Linear, PiecewiseLinear, Power, Quadratic};
pub use network::Network;
pub use options::Algorithm;
pub use solution::Solution;
pub use solver::{Solver, solve};
