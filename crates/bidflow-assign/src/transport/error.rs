//! Why there is no plan.

use bidflow_graph::Short;

use crate::costs::COLS;

bidflow_internal::solver_error! {
    /// Why a transportation problem was not solved.
    pub enum Error {
        /// Not all that must move can.
        #[error("infeasible: {0}")]
        Infeasible(Bottleneck),
    }
    /// A limit was reached before any feasible plan.
    Stopped,
    /// The objective or a price is too large for its type.
    #[error("the objective or a price is too large to represent")]
    Overflow
}

/// The proof of infeasibility: sources that can ship only to certain sinks. The demand of those sinks and the supply of
/// all other sources add up to less than must move.
///
/// With limits, the sources may ship to other sinks too, and the capacities of those pairs count towards what can move.
/// Or those pairs carry so little that the lower limits of the sources and of the other sinks exceed a stated total.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Bottleneck {
    /// The sources, in rising order.
    pub rows: Vec<usize>,
    /// The sinks, in rising order.
    pub cols: Vec<usize>,
    /// The total supply and the total demand, if one of them alone is too small.
    pub totals: Option<[f64; 2]>,
}

impl Bottleneck {
    /// The proof that the total of `short_side` is too small.
    pub(super) fn of_totals(short_side: usize, shape: [usize; 2], totals: [f64; 2]) -> Self {
        let [rows, cols] = shape.map(|count| (0..if short_side == COLS { count } else { 0 }).collect());
        Self { rows, cols, totals: Some(totals) }
    }
}

impl std::fmt::Display for Bottleneck {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.totals {
            Some([supply, demand]) => {
                write!(f, "the total supply is {}, and the total demand is {}", Short(supply), Short(demand))
            }
            None => write!(
                f,
                "{} of the sources can ship only to {} of the sinks, which take too little",
                self.rows.len(),
                self.cols.len()
            ),
        }
    }
}
