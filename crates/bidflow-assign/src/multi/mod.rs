//! Multiassignment: every column goes to one row, and a row may take several (Bertsekas, *Auction Algorithms for Network
//! Flow Problems: A Tutorial Introduction*, §9.2).
//!
//! Two sensors share four targets, and each must watch at least one:
//!
//! ```
//! use bidflow_assign::{Matrix, multi};
//!
//! let costs = Matrix::<i64>::from_rows(&[[1, 1, 1, 1], [5, 2, 4, 9]])?;
//! let problem = multi::Problem::new(&costs);
//! let solution = multi::solve(&problem)?;
//! assert_eq!((solution.objective, &solution.row_of_col[..]), (5, &[0, 1, 0, 0][..]));
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! In a [`Cover`], a column may have several rows too.

mod auction;
mod cover;
mod problem;
mod solve;
#[cfg(feature = "serde")]
mod stored;

pub use self::cover::Cover;
pub use self::problem::{Problem, Solution};
pub use self::solve::solve;
#[cfg(feature = "serde")]
pub use self::stored::OwnedProblem;
