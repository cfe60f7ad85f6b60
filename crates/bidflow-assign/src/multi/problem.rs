//! The problem in which every column goes to one row, and its form as a transportation problem.

use std::ops::RangeInclusive;

use bidflow_graph::{InputError, Number, SparseMatrix, Total};

use crate::costs::{Costs, Form};
use crate::transport;

/// A multiassignment problem. By default a row takes at least one column, and any number.
///
/// It is solved as a transportation problem. Row `r` is two sources: `2r` for the columns that it must take, and `2r + 1`
/// for those that it may. One more sink, after the columns, absorbs what the second kind does not use. Prices and proofs
/// of infeasibility are those of that problem.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T: Number> {
    pub(crate) costs: Costs<'a, T>,
    pub(crate) maximize: bool,
    pub(super) least: Option<&'a [usize]>,
    pub(super) most: Option<&'a [usize]>,
}

/// A multiassignment with its proof.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The sum of the chosen costs.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// Each column's row.
    pub row_of_col: Vec<usize>,
    /// The solution of the transportation problem: the status, gap, prices and statistics.
    pub proof: transport::Solution<T>,
}

impl<'a, T: Number> Problem<'a, T> {
    /// The default problem on these costs.
    pub fn new(costs: impl Into<Costs<'a, T>>) -> Self {
        Self { costs: costs.into(), maximize: false, least: None, most: None }
    }

    /// Seeks the greatest total.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Sets the fewest columns that each row takes.
    #[must_use]
    pub fn at_least(self, least: &'a [usize]) -> Self {
        Self { least: Some(least), ..self }
    }

    /// Sets the most columns that each row takes.
    #[must_use]
    pub fn at_most(self, most: &'a [usize]) -> Self {
        Self { most: Some(most), ..self }
    }

    /// How many columns a row may take.
    pub(crate) fn limits(&self, row: usize) -> RangeInclusive<usize> {
        self.least.map_or(1, |least| least[row])..=self.most.map_or(usize::MAX, |most| most[row])
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        for limits in [self.least, self.most].into_iter().flatten() {
            InputError::check_length("limits", self.costs.rows(), limits.len())?;
        }
        match (0..self.costs.rows()).find(|&row| self.limits(row).is_empty()) {
            Some(index) => {
                let (value, rule) = (*self.limits(index).end() as f64, "it must not be below the lower");
                Err(InputError::Value { what: "the upper limit of row", index, value, rule })
            }
            None => Ok(()),
        }
    }

    pub(super) fn as_transport<R>(&self, work: impl FnOnce(&transport::Problem<'_, T>) -> R) -> Result<R, InputError> {
        let [rows, cols] = self.costs.shape;
        self.costs.check(self.maximize)?;
        self.check()?;
        let mut supply = Vec::new();
        for (least, most) in (0..rows).map(|row| self.limits(row).into_inner()) {
            supply.extend([least.min(cols + 1), most.min(cols).saturating_sub(least)]);
        }
        let unused = supply.iter().sum::<usize>().saturating_sub(cols);
        let number = |count: usize| {
            let exact =
                T::from_total(Total::from_whole(count as i128)).filter(|mass| mass.total().whole() == count as i128);
            exact.ok_or_else(|| {
                InputError::Conflict(
                    "the limits add up to more than the costs' type can count: use a 64-bit type".into(),
                )
            })
        };
        let supply = supply.into_iter().map(number).collect::<Result<Vec<_>, _>>()?;
        let demand = [vec![T::one(); cols], vec![number(unused)?]].concat();
        let cost = |source: usize, sink: usize| {
            if sink < cols { self.costs.get(source / 2, sink, self.maximize) } else { (source % 2 == 1).then(T::zero) }
        };
        let sparse;
        let costs = if let Form::Sparse(matrix) = self.costs.form {
            let doubled =
                matrix.entries().flat_map(|(row, col, cost)| [(2 * row, col, cost), (2 * row + 1, col, cost)]);
            sparse = SparseMatrix::new(
                2 * rows,
                cols + 1,
                doubled.chain((0..rows).map(|row| (2 * row + 1, cols, T::zero()))),
            )?;
            Costs::from(&sparse)
        } else {
            Costs::from_fn(2 * rows, cols + 1, &cost)?
        };
        Ok(work(&transport::Problem::new(costs, &supply, &demand).maximize(self.maximize)))
    }
}
