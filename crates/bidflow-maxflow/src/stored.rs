//! The forms in which serde stores a problem, a grid and a solver.

use bidflow_graph::{InputError, Number, WeightedGraph, exact};
use serde::{Deserialize, Serialize};

use crate::grid::{Direction, Grid};
use crate::{Algorithm, Candidates, Problem, Selection, Solver};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    graph: WeightedGraph<T>,
    sources: Vec<usize>,
    sinks: Vec<usize>,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        Ok(Self { graph: problem.graph.clone(), sources: problem.sources.clone(), sinks: problem.sinks.clone() })
    }

    fn problem(&self) -> Problem<'_, T> {
        Problem::between(&self.graph, &self.sources, &self.sinks)
    }

    fn check(&self) -> Result<(), InputError> {
        self.problem().roles().map(drop)
    }
}

bidflow_internal::owned_problem!();

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct GridForm<T: Number> {
    shape: Vec<usize>,
    #[serde(with = "exact")]
    terminals: Vec<T>,
    directions: Vec<Direction<T>>,
    mask: Option<Vec<bool>>,
}

impl<T: Number> GridForm<T> {
    fn of(grid: &Grid<T>) -> Self {
        let Grid { shape, terminals, directions, mask } = grid.clone();
        Self { shape, terminals, directions, mask }
    }

    fn checked(self) -> Result<Grid<T>, InputError> {
        let grid = self.directions.into_iter().try_fold(Grid::new(&self.shape, self.terminals)?, Grid::with)?;
        self.mask.into_iter().try_fold(grid, Grid::mask)
    }
}

bidflow_graph::stored_as!(GridForm<T>, Grid<T> where T);

bidflow_internal::stored_solver! {
    |options|
    candidates: Candidates = options.candidates,
    selection: Selection = options.selection,
    cut_only: bool = options.cut_only,
    greedy: bool = options.greedy,
    gap_rule: bool = options.gap_rule,
    ; check: options.control.check(options.algorithm.named())
}
