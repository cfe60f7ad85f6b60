//! The check of a cover.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{check_sum, in_range, price_tolerance};
use bidflow_internal::require;
use num_traits::Zero;

use crate::costs::{COLS, Costs, ROWS};
use crate::multi::Cover;

impl<T: Number> Cover<T> {
    /// Checks that no line is left out, and that the prices prove the objective: a pair is taken if it costs less than its
    /// prices and left if it costs more, and a line with several pairs has a price of zero.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a>(&self, costs: impl Into<Costs<'a, T>>) -> Result<(), VerifyError> {
        let costs = costs.into();
        let cost_of = |&(row, col): &(usize, usize)| {
            (row < costs.rows() && col < costs.cols()).then(|| costs.finite(row, col, false)).flatten()
        };
        require!(self.pairs.is_sorted_by(|one, other| one < other), Primal, "the pairs are not in rising order");
        require!(self.pairs.iter().all(|pair| cost_of(pair).is_some()), Primal, "a pair is not allowed");
        check_sum::<T>(self.objective, self.pairs.iter().map(|pair| cost_of(pair).map(T::total)))?;
        let relevant = self.pairs.iter().filter_map(cost_of).map(|cost| cost.real().abs()).fold(0.0, f64::max);
        let tolerance = price_tolerance::<T>(relevant, self.prices.iter().flatten().copied(), 0);
        for (side, prices) in self.prices.iter().enumerate() {
            InputError::check_length("prices", costs.shape[side], prices.len())?;
            let mut counts = vec![0; prices.len()];
            self.pairs.iter().for_each(|&(row, col)| counts[[row, col][side]] += 1);
            require!(!counts.contains(&0), Primal, "a row or a column is left out");
            let fits =
                |(&price, count): (&T::Total, usize)| price >= Zero::zero() && (count == 1 || price <= tolerance);
            require!(
                prices.iter().zip(counts).all(fits),
                Proof,
                "a price is negative, or positive on a line with several pairs"
            );
        }
        for (row, col) in (0..costs.rows()).flat_map(|row| costs.allowed(row, false).map(move |(col, _)| (row, col))) {
            let prices = in_range(self.prices[ROWS][row].plus(self.prices[COLS][col]))?;
            let reduced = in_range(cost_of(&(row, col)).and_then(|cost| cost.total().minus(prices)))?;
            let holds = if self.pairs.binary_search(&(row, col)).is_ok() {
                reduced <= tolerance
            } else {
                reduced >= -tolerance
            };
            require!(holds, Proof, "the pair of row {row} and column {col} has a reduced cost of {}", reduced);
        }
        Ok(())
    }
}
