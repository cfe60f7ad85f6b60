//! The forms in which serde stores a problem and a solver.

use bidflow_graph::{InputError, Number, WeightedGraph};
use bidflow_price::Scaling;
use serde::{Deserialize, Serialize};

use super::{Algorithm, Problem, Solver};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    graph: WeightedGraph<T>,
    origin: usize,
    destination: usize,
    count: usize,
    #[serde(default)]
    arc_disjoint: bool,
}

impl<T: Number> ProblemForm<T> {
    fn of(&Problem { graph, origin, destination, count, shared_nodes }: &Problem<'_, T>) -> Result<Self, InputError> {
        Ok(Self { graph: graph.clone(), origin, destination, count, arc_disjoint: shared_nodes })
    }

    fn problem(&self) -> Problem<'_, T> {
        Problem::new(&self.graph, self.origin, self.destination, self.count).arc_disjoint(self.arc_disjoint)
    }

    fn check(&self) -> Result<(), InputError> {
        self.problem().check()
    }
}

bidflow_internal::owned_problem!();

bidflow_internal::stored_solver! {
    |options|
    scaling: Scaling = options.scaling,
    ; check: options.scaling.fixed_divisor().and(options.control.check(options.algorithm.named()))
}
