//! Memory for a series of solves.

use bidflow_graph::Number;

use super::solve::Memory;
use super::{Error, Problem, Solution, Solver};

/// Memory for a series of solves.
///
/// Once it has grown to the problems' size, a one-thread solve of a dense matrix allocates nothing. The exceptions are
/// matrices of over a million entries, partial and bottleneck assignments, infeasible problems, and integers beyond about 2⁴⁵.
///
/// ```
/// use bidflow_assign::{Matrix, Solver, Workspace};
///
/// let (solver, mut workspace) = (Solver::new(), Workspace::new());
/// for frame in [[1_i64, 5, 5, 1], [7, 2, 2, 7]] {
///     assert!(workspace.solve(&solver, &Matrix::new(2, 2, &frame[..])?)?.objective <= 4);
/// }
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Workspace<T: Number> {
    memory: Memory,
    solution: Solution<T>,
}

impl<T: Number> Workspace<T> {
    /// An empty workspace.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves a problem as [`Solver::solve`] does.
    ///
    /// # Errors
    /// Those of [`solve`](crate::solve).
    pub fn solve<'a>(&mut self, solver: &Solver, problem: impl Into<Problem<'a, T>>) -> Result<&Solution<T>, Error> {
        self.memory.buffers.are_kept = true;
        self.memory.solve(&solver.options, &problem.into(), &mut self.solution)?;
        Ok(&self.solution)
    }
}
