//! The forms in which serde stores a problem and a solver.

use bidflow_graph::{InputError, Matrix, Number, exact};
use bidflow_price::{Infeasibility, Scaling};
use serde::{Deserialize, Serialize};

use super::problem::Capacity;
use super::{Algorithm, Balance, Problem, Solver};
use crate::costs::{StoredCosts, owned};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    costs: StoredCosts<T>,
    supply: Vec<T>,
    demand: Vec<T>,
    #[serde(default)]
    maximize: bool,
    #[serde(default)]
    balance: Balance<T>,
    #[serde(with = "exact", default)]
    capacity: Option<T>,
    capacities: Option<Matrix<'static, T>>,
    rows_at_least: Option<Vec<T>>,
    cols_at_least: Option<Vec<T>>,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        problem.check()?;
        let [supply, demand] = problem.masses.map(<[T]>::to_vec);
        let [rows_at_least, cols_at_least] = problem.least.map(|least| least.map(<[T]>::to_vec));
        Ok(Self {
            costs: StoredCosts::of(&problem.costs, problem.maximize)?,
            supply,
            demand,
            maximize: problem.maximize,
            balance: problem.balance,
            capacity: problem.capacity.and_then(Capacity::for_all),
            capacities: problem.capacity.and_then(Capacity::for_each).map(owned).transpose()?,
            rows_at_least,
            cols_at_least,
        })
    }

    fn problem(&self) -> Problem<'_, T> {
        let problem =
            Problem::new(self.costs.costs(), &self.supply, &self.demand).maximize(self.maximize).balance(self.balance);
        let problem = Problem { least: [self.rows_at_least.as_deref(), self.cols_at_least.as_deref()], ..problem };
        self.capacities.iter().fold(self.capacity.into_iter().fold(problem, Problem::capacity), Problem::capacities)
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
    ; check: options.check(options.algorithm.named(), [0, 0])
}
