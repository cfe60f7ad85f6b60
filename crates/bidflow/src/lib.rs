//! Network optimisation by Bertsekas's auction algorithms. Every answer carries its proof.
//!
//! ```
//! # #[cfg(feature = "assign")] {
//! use bidflow::{Matrix, assignment};
//!
//! let hours = Matrix::<f64>::from_rows(&[[4.0, 1.5], [2.0, 0.5]])?;
//! let solution = assignment::solve(&hours)?;
//! assert_eq!((solution.objective, &solution.col_of_row[..]), (3.5, &[Some(1), Some(0)][..]));
//! solution.verify(&hours)?;
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Choose this crate for several kinds of problem, or to read files. For one kind, its own crate builds sooner.
//!
//! | Problem | Module | Feature |
//! |---|---|---|
//! | Assignment, k best assignments, multiassignment | `assignment` | `assign` |
//! | Transportation, exact optimal transport | `transport` | `assign` |
//! | Minimum cost flow | `mincost` | `mincost` |
//! | Convex separable flow | `convex` | `convex` |
//! | Maximum flow, minimum cut | `maxflow` | `maxflow` |
//! | Shortest, k shortest and disjoint paths | `path` | `path` |
//! | File formats | `io` | `io` |
//!
//! These features and `rayon` are on by default. `parquet` lets `io` read that format. `petgraph` adds `solve_graph` to the modules, for petgraph 0.8, which is
//! re-exported. `serde` stores problems, options and answers.
//!
//! Every module has the same parts: `solve` for the common case, a `Solver` for options, a `Solution` with `verify`,
//! and an `Error` whose infeasible and unbounded cases hold a proof too.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

#[cfg(feature = "analysis")]
#[doc(inline)]
pub use bidflow_analysis as analysis;
#[cfg(feature = "assign")]
#[doc(inline)]
pub use bidflow_assign::{self as assignment, Costs, transport};
#[cfg(feature = "convex")]
#[doc(inline)]
pub use bidflow_convex as convex;
#[doc(hidden)]
pub use bidflow_graph::Adjacency;
#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, Bipartite, EdgeFlows, GraphView, petgraph};
pub use bidflow_graph::{
    Digraph, FlowArc, Handle, InputError, Layout, MAX_ARCS, MAX_NODES, Matrix, Metric, Network, Number, Part, Points,
    SparseMatrix, Total, VerifyError, Weight, WeightedGraph, from_weights,
};
#[cfg(feature = "io")]
#[doc(inline)]
pub use bidflow_io as io;
#[cfg(feature = "maxflow")]
#[doc(inline)]
pub use bidflow_maxflow as maxflow;
#[cfg(feature = "mincost")]
#[doc(inline)]
pub use bidflow_mincost as mincost;
#[cfg(feature = "path")]
#[doc(inline)]
pub use bidflow_path as path;
pub use bidflow_price::{
    Action, Attempt, Cancel, Event, Infeasibility, Order, Outcome, Place, Progress, Scaling, Stats, Status, Stop,
    UnknownAlgorithm,
};

#[cfg(all(doctest, feature = "assign"))]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "assign"))]
#[doc = include_str!("../../../docs/transport.md")]
struct TransportPage;

#[cfg(all(doctest, feature = "mincost"))]
#[doc = include_str!("../../../docs/rust.md")]
struct RustPage;
