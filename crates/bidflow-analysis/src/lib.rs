//! What would change a plan, and why there is none: for assignment, transportation and linear minimum cost flow.
//!
//! The ranges belong to the plan, and not to a basis, so they are exact on degenerate problems too.
//!
//! ```
//! use bidflow_analysis::{Analyse, Remedy};
//! use bidflow_mincost::{FlowArc, Network, Problem, solve};
//!
//! let mut network = Network::with_supplies(&[5_i64, -5])?;
//! network.add_arc(0, 1, FlowArc::cost(1).capacity(3))?;
//! let narrow = Problem::new(&network);
//! assert_eq!(narrow.causes()?[0].carried, 3);
//! assert_eq!(narrow.repair(Remedy::Capacity)?.extra, [2]);
//!
//! network.add_arc(0, 1, FlowArc::cost(4))?;
//! let report = Problem::new(&network).sensitivity(&solve(&network)?)?;
//! assert_eq!((report.cost_high[0], report.capacity_value[0]), (Some(4), 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod causes;
mod control;
mod error;
mod model;
mod problems;
mod ranges;
mod repair;
mod residual;
mod search;
mod sensitivity;
mod stage;

pub use self::causes::Cause;
pub use self::control::Options;
pub use self::error::Error;
pub use self::repair::{Remedy, Repair};
pub use self::sensitivity::Sensitivity;

/// The questions that can be put to an assignment, a transportation problem or a minimum cost flow.
///
/// The nodes of a matrix are its rows and then its columns. Its arcs are its allowed pairs, row after row.
pub trait Analyse: problems::Posed {
    /// For how wide a range of each cost this plan stays optimal, and what capacities and amounts are worth.
    ///
    /// # Errors
    /// If the solution is not an optimal one of this problem.
    fn sensitivity(&self, solution: &Self::Solution) -> Result<Sensitivity<Self::Total>, Error> {
        self.sensitivity_with(solution, &Options::new())
    }

    /// The same for some arcs, or under a limit.
    ///
    /// # Errors
    /// Also if an arc is not there, or a limit is reached.
    fn sensitivity_with(
        &self,
        solution: &Self::Solution,
        options: &Options<'_>,
    ) -> Result<Sensitivity<Self::Total>, Error> {
        let mut watch = options.start();
        let (model, plan) = self.with_plan(solution)?;
        Sensitivity::new(model, plan, options, &mut watch)
    }

    /// Why there is no plan: a small set of nodes for each independent cause. There are none if it is feasible.
    ///
    /// # Errors
    /// If the problem is malformed.
    fn causes(&self) -> Result<Vec<Cause<Self::Total>>, Error> {
        self.causes_with(&Options::new())
    }

    /// The same under a limit.
    ///
    /// # Errors
    /// Also if the limit is reached.
    fn causes_with(&self, options: &Options<'_>) -> Result<Vec<Cause<Self::Total>>, Error> {
        let watch = options.start();
        causes::find(self.checked(&watch)?, &watch)
    }

    /// The least change of one kind that gives a plan, and the cheapest plan with so little change.
    ///
    /// # Errors
    /// If the problem is malformed, or no such change helps.
    fn repair(&self, remedy: Remedy) -> Result<Repair<Self::Total>, Error> {
        self.repair_with(remedy, &Options::new())
    }

    /// The same under a limit.
    ///
    /// # Errors
    /// Also if the limit is reached.
    fn repair_with(&self, remedy: Remedy, options: &Options<'_>) -> Result<Repair<Self::Total>, Error> {
        let watch = options.start();
        Repair::new(&self.checked(&watch)?, remedy, &watch)
    }

    /// Checks a repair's proof, without solving.
    ///
    /// # Errors
    /// If it is not the best repair of this problem.
    fn verify_repair(&self, repair: &Repair<Self::Total>) -> Result<(), Error> {
        repair.verify(&self.model()?)
    }
}

impl<P: problems::Posed> Analyse for P {}
