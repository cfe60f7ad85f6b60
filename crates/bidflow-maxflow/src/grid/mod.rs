//! Minimum cuts on pictures and volumes, whose arcs are not stored.
//!
//! Each cell has a terminal weight: a positive one ties it to the source, and a negative one to the sink. Cells are numbered
//! row after row.
//!
//! ```
//! use bidflow_maxflow::Solver;
//! use bidflow_maxflow::grid::Grid;
//!
//! let picture = Grid::<i64>::new(&[2, 3], vec![9, -1, -9, 9, 1, -9])?.neighbours(4, 2)?;
//! let cut = Solver::new().solve_grid(&picture)?;
//! assert_eq!(cut.objective, 5);
//! cut.verify(&picture)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod kept;
mod lattice;
mod problem;
mod solve;
mod verify;

pub use self::kept::KeptGrid;
#[cfg(feature = "serde")]
pub(crate) use self::problem::Direction;
pub use self::problem::{Grid, Weights, offsets};
pub use self::solve::GridCut;
pub(crate) use self::solve::{nest, solve};
