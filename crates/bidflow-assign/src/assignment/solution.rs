//! An assignment with its proof.

use bidflow_graph::Number;
use bidflow_price::{Stats, Status};

/// An assignment, and the prices that prove it optimal.
///
/// When minimising, `row_prices[r] + col_prices[c]` is at most the cost of every allowed pair, and equals it on matched
/// pairs. A row or column that may stay unmatched has a price of at most what that costs (zero unless stated; the
/// limit for rows under a cost limit), and exactly that if it does. When maximising, "at most" becomes "at least".
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// Whether the assignment is optimal, or only within [`gap`](Self::gap) of it.
    pub status: Status,
    /// The sum of the matched costs. Costs of staying unmatched are not in it.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// No assignment is better by more than this: the equalities above fall short by so much in all.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub gap: T::Total,
    /// Each row's column.
    pub col_of_row: Vec<Option<usize>>,
    /// The dual price of each row.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub row_prices: Vec<T::Total>,
    /// The dual price of each column.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub col_prices: Vec<T::Total>,
    /// For a partial assignment, the proof that no matching is larger: every other row is matched, and so is every
    /// column that these rows may take, to one of them. The prices ignore pairs of such a column with another row.
    ///
    /// For a bottleneck assignment, the proof that the pairs that are better than its worst make no full assignment: the
    /// other rows, and the columns that these rows may take by such pairs, are together fewer than the smaller side.
    /// The prices ignore pairs that are worse than its worst.
    pub crowded_rows: Vec<usize>,
    /// What ran.
    pub stats: Stats,
}

impl<T: Number> Solution<T> {
    /// The matched `(row, column)` pairs, by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.col_of_row.iter().enumerate().filter_map(|(row, col)| Some((row, (*col)?)))
    }

    /// The same solution, for the problem with rows and columns exchanged.
    pub(super) fn transposed(self) -> Self {
        Self { col_of_row: self.row_of_col(), row_prices: self.col_prices, col_prices: self.row_prices, ..self }
    }

    /// Each column's row.
    pub fn row_of_col(&self) -> Vec<Option<usize>> {
        let mut rows = vec![None; self.col_prices.len()];
        for (row, col) in self.pairs() {
            if let Some(slot) = rows.get_mut(col) {
                *slot = Some(row);
            }
        }
        rows
    }
}
