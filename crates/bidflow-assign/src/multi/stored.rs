//! The form in which serde stores a problem.

use bidflow_graph::{InputError, Number};
use serde::{Deserialize, Serialize};

use super::Problem;
use crate::costs::StoredCosts;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    costs: StoredCosts<T>,
    #[serde(default)]
    maximize: bool,
    at_least: Option<Vec<usize>>,
    at_most: Option<Vec<usize>>,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        let [at_least, at_most] = [problem.least, problem.most].map(|limits| limits.map(<[usize]>::to_vec));
        Ok(Self {
            costs: StoredCosts::of(&problem.costs, problem.maximize)?,
            maximize: problem.maximize,
            at_least,
            at_most,
        })
    }

    fn problem(&self) -> Problem<'_, T> {
        Problem {
            costs: self.costs.costs(),
            maximize: self.maximize,
            least: self.at_least.as_deref(),
            most: self.at_most.as_deref(),
        }
    }

    fn check(&self) -> Result<(), InputError> {
        self.costs.check(self.maximize).and_then(|()| self.problem().check())
    }
}

bidflow_internal::owned_problem!();
