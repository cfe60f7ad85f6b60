//! The forms in which serde stores a problem and a solver.

use bidflow_graph::{InputError, Number, exact};
use bidflow_price::{Infeasibility, Scaling};
use serde::{Deserialize, Serialize};

use super::{Algorithm, Problem, Rule, Solver};
use crate::ModifiedReverse;
use crate::costs::StoredCosts;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    costs: StoredCosts<T>,
    #[serde(default)]
    maximize: bool,
    #[serde(default)]
    partial: bool,
    #[serde(default)]
    bottleneck: bool,
    cost_limit: Option<T>,
    /// The rows' and the columns'.
    #[serde(with = "exact", default)]
    unmatched_costs: Option<[Vec<T>; 2]>,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        problem.check()?;
        Ok(Self {
            costs: StoredCosts::of(&problem.costs, problem.maximize)?,
            maximize: problem.maximize,
            partial: problem.rule == Rule::MostPairs,
            bottleneck: problem.bottleneck,
            cost_limit: if let Rule::CostLimit(limit) = problem.rule { Some(limit) } else { None },
            unmatched_costs: if let Rule::UnmatchedCosts(costs) = problem.rule {
                Some(costs.map(<[T]>::to_vec))
            } else {
                None
            },
        })
    }

    fn problem(&self) -> Problem<'_, T> {
        let mut problem =
            Problem { maximize: self.maximize, bottleneck: self.bottleneck, ..Problem::new(self.costs.costs()) };
        if self.partial {
            problem = problem.partial();
        }
        if let Some([rows, cols]) = &self.unmatched_costs {
            problem = problem.unmatched_costs(rows, cols);
        }
        self.cost_limit.into_iter().fold(problem, Problem::cost_limit)
    }

    fn check(&self) -> Result<(), InputError> {
        self.costs.check(self.maximize).and_then(|()| self.problem().check())
    }
}

bidflow_internal::owned_problem!();

bidflow_internal::stored_solver! {
    |options|
    scaling: Scaling = options.scaling,
    infeasibility: Infeasibility = options.control.infeasibility,
    gap: f64 = options.gap,
    memory: usize = options.memory,
    third_best: bool = options.plain.third_best,
    ceiling: bool = options.plain.ceiling,
    modified_reverse: ModifiedReverse = options.plain.modified_reverse,
    ; check: options.check(options.algorithm.named(), [0, 0])
}
