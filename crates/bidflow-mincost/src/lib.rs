//! Minimum cost flow with linear costs. Every answer carries its proof.
//!
//! A mill ships five loads to a quay, directly or through a depot whose road takes only three:
//!
//! ```
//! use bidflow_mincost::{FlowArc, Network, solve};
//!
//! let mut roads = Network::<i64>::with_supplies(&[5, 0, -5])?;
//! roads.add_arc(0, 1, FlowArc::cost(1).capacity(3))?;
//! roads.add_arc(1, 2, FlowArc::cost(1))?;
//! roads.add_arc(0, 2, FlowArc::cost(4))?;
//! let solution = solve(&roads)?;
//! assert_eq!((solution.objective, &solution.flows[..]), (14, &[3, 3, 2][..]));
//! solution.verify(&roads)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Choose this crate when supplies reach demands through a network, and each arc has a cost for a unit. For a matrix of direct
//! costs, `bidflow-assign` is faster, and for costs that curve, use `bidflow-convex`. [`Model`] follows a network that changes. The
//! feature `petgraph` adds `solve_graph`, and `serde` stores problems and answers.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

mod algorithms;
mod auto;
mod decompose;
mod error;
pub mod generic;
mod invariants;
mod model;
mod options;
mod plain;
mod precision;
mod problem;
mod solution;
mod solver;
mod state;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod translation;
mod tuning;
mod verify;
#[cfg(feature = "petgraph")]
mod with_petgraph;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, EdgeFlows, GraphView, petgraph};
pub use bidflow_graph::{
    Digraph, FlowArc, Handle, InputError, Network, Number, Part, Total, VerifyError, Weight, from_weights,
};
pub use bidflow_price::{
    Action, Attempt, Cancel, Event, Infeasibility, Order, Outcome, Place, Progress, Scaling, Stats, Stop,
    UnknownAlgorithm,
};
pub use decompose::{Decomposition, Route, Step, decompose};
pub use error::{Cut, Cycle, Error};
pub use model::{Answer, Model};
pub use options::{Algorithm, NeighbourRise};
pub use problem::{Balance, Problem};
pub use solution::Solution;
pub use solver::{Solver, solve};
#[cfg(feature = "serde")]
pub use stored::OwnedProblem;
pub use verify::Constraints;
#[cfg(feature = "petgraph")]
pub use with_petgraph::{GraphFlow, solve_graph};
