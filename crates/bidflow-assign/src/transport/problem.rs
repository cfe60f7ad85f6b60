//! Costs, masses, and how much must move.

use bidflow_graph::{InputError, Number, Short};

use crate::costs::{COLS, Costs, ROWS};
use crate::precision::SAFE_FLOAT;

/// Float totals that differ by less than this share count as equal. It covers weights that were once `f32`.
pub(crate) const SAME_TOTAL: f64 = 1e-6;

/// A mass to move is below this, and so is the sum of 2²⁸ masses.
const MOST_TOTAL: f64 = 1e300;

/// Which masses must move in full. The others are capacities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Balance<T> {
    /// All of them. Float totals may differ by one part in a million; the demands are then scaled to match.
    #[default]
    Exact,
    /// All supply is shipped, and demands are capacities.
    ShipAllSupply,
    /// All demand is met, and supplies are capacities.
    MeetAllDemand,
    /// This much is moved, and both are capacities.
    Total(T),
}

/// A transportation problem.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T: Number> {
    pub(crate) costs: Costs<'a, T>,
    pub(crate) masses: [&'a [T]; 2],
    pub(crate) maximize: bool,
    pub(crate) balance: Balance<T>,
}

impl<'a, T: Number> Problem<'a, T> {
    /// The problem of moving each row's supply to meet each column's demand at the least total cost.
    pub fn new(costs: impl Into<Costs<'a, T>>, supply: &'a [T], demand: &'a [T]) -> Self {
        Self { costs: costs.into(), masses: [supply, demand], maximize: false, balance: Balance::Exact }
    }

    /// Seeks the greatest total. Negative infinity then forbids a pair.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Allows unequal totals.
    #[must_use]
    pub fn balance(self, balance: Balance<T>) -> Self {
        Self { balance, ..self }
    }

    /// The cost of a pair, or `None` if it is forbidden or out of range. Of repeated pairs, the best counts.
    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        self.costs.finite(row, col, self.maximize)
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        for (side, list, what) in [(ROWS, "supplies", "the supply of row"), (COLS, "demands", "the demand of column")] {
            InputError::check_length(list, self.costs.shape[side], self.masses[side].len())?;
            if let Some(index) = self.masses[side].iter().position(|mass| !(0.0..SAFE_FLOAT).contains(&mass.real())) {
                let (value, rule) = (self.masses[side][index].real(), "it must be zero or more, and below 1e290");
                return Err(InputError::Value { what, index, value, rule });
            }
        }
        match self.balance {
            Balance::Total(mass) if !(0.0..MOST_TOTAL).contains(&mass.real()) => Err(InputError::Conflict(format!(
                "the mass to move is {}, but must be zero or more, and finite",
                Short(mass)
            ))),
            _ => Ok(()),
        }
    }

    /// Whether a side's masses are only capacities.
    pub(crate) fn is_slack(&self, side: usize) -> bool {
        match self.balance {
            Balance::Exact => false,
            Balance::ShipAllSupply => side == COLS,
            Balance::MeetAllDemand => side == ROWS,
            Balance::Total(_) => true,
        }
    }

    pub(crate) fn total(&self, side: usize) -> T::Total {
        self.masses[side].iter().fold(Default::default(), |sum, mass| sum + mass.total())
    }

    /// The mass that must move.
    pub(crate) fn required(&self) -> T::Total {
        let (supply, demand) = (self.total(ROWS), self.total(COLS));
        match self.balance {
            Balance::Total(mass) => mass.total(),
            Balance::MeetAllDemand => demand,
            Balance::Exact if demand > supply => demand,
            _ => supply,
        }
    }
}
