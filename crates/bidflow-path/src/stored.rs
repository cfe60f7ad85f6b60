//! The forms in which serde stores a problem and a solver.

use bidflow_graph::{InputError, Number, WeightedGraph};
use serde::{Deserialize, Serialize};

use crate::{Algorithm, Code, Problem, Solver};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    graph: WeightedGraph<T>,
    root: usize,
    targets: Option<Vec<usize>>,
    #[serde(default)]
    inward: bool,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        problem.check()?;
        Ok(Self {
            graph: problem.graph.clone(),
            root: problem.root,
            targets: problem.targets.clone(),
            inward: problem.inward,
        })
    }

    fn problem(&self) -> Problem<'_, T> {
        Problem { targets: self.targets.clone(), inward: self.inward, ..Problem::new(&self.graph, self.root) }
    }

    fn check(&self) -> Result<(), InputError> {
        if self.inward && self.targets.is_none() {
            return Err(InputError::Conflict("paths that end at the root need their origins as targets".into()));
        }
        self.problem().check()
    }
}

bidflow_internal::owned_problem!();

bidflow_internal::stored_solver! {
    |options|
    code: Code = options.code,
    ; check: options.control.check(options.method().named())
}
