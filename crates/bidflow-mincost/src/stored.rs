//! The forms in which serde stores a problem and a solver.

use bidflow_graph::{InputError, Network, Number};
use bidflow_price::{Infeasibility, Order, Scaling};
use serde::{Deserialize, Serialize};

use crate::{Algorithm, Balance, NeighbourRise, Problem, Solver};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ProblemForm<T: Number> {
    network: Network<T>,
    #[serde(default)]
    balance: Balance,
}

impl<T: Number> ProblemForm<T> {
    fn of(problem: &Problem<'_, T>) -> Result<Self, InputError> {
        Ok(Self { network: problem.network.clone(), balance: problem.balance })
    }

    fn problem(&self) -> Problem<'_, T> {
        Problem::new(&self.network).balance(self.balance)
    }

    /// The network has checked itself, and goes with any balance.
    fn check(&self) -> Result<(), InputError> {
        Ok(())
    }
}

bidflow_internal::owned_problem!();

bidflow_internal::stored_solver! {
    |options|
    scaling: Scaling = options.scaling,
    order: Order = options.order,
    infeasibility: Infeasibility = options.control.infeasibility,
    surplus_scaling: bool = options.surplus_scaling,
    neighbour_rise: NeighbourRise = options.neighbour_rise,
    accelerations: bool = !options.basic,
    ; check: options.scaling.fixed_divisor().and(options.control.check(options.algorithm.named()))
}
