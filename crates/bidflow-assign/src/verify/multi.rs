//! Checks of multiassignments, straight from their definition rather than through the problem that solves them.
//!
//! If no pair costs less than its row's and its column's price, then no multiassignment costs less than the columns'
//! prices, plus each row's price times the number of columns that makes this least.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{check_sum, in_range, price_tolerance};
use bidflow_internal::require;
use bidflow_price::Status;
use num_traits::Zero;

use super::pairs::{Directed, Sieve};
use crate::multi::{Problem, Solution};
use crate::transport::Bottleneck;

impl<T: Number> Solution<T> {
    /// Checks that every row has an allowed number of columns, that the objective is their cost, and that the prices
    /// prove the gap.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let ([rows, cols], proof) = (problem.costs.shape, &self.proof);
        let directed = Directed { costs: problem.costs, maximize: problem.maximize };
        problem.check()?;
        InputError::check_length("columns", cols, self.row_of_col.len())?;
        InputError::check_length("row prices", 2 * rows, proof.row_prices.len())?;
        InputError::check_length("column prices", cols + 1, proof.col_prices.len())?;
        let paid = self.row_of_col.iter().enumerate().map(|(col, &row)| directed.paid(row, col));
        let paid = paid.collect::<Result<Vec<_>, _>>()?;
        check_sum::<T>(self.objective, paid.iter().map(|cost| Some(cost.total())))?;
        let mut counts = vec![0; rows];
        self.row_of_col.iter().for_each(|&row| counts[row] += 1);
        for (row, count) in counts.iter().enumerate() {
            require!(problem.limits(row).contains(count), Primal, "row {row} has {count} columns");
        }

        let mut listed = vec![None; cols];
        for entry in proof.plan.iter().filter(|entry| entry.col < cols) {
            let again = listed[entry.col].replace(entry.row / 2).is_some();
            require!(!again && entry.mass.is_one(), Primal, "the proof's plan splits a column");
        }
        let agrees = listed.into_iter().eq(self.row_of_col.iter().copied().map(Some));
        require!(agrees, Primal, "the assignment is not the one proved");
        require!(self.objective == proof.objective, Objective, "it is not the one proved");
        require!(proof.status != Status::Optimal || proof.gap.is_zero(), Proof, "an optimal answer has no gap");
        let greatest = paid.iter().map(|cost| cost.real().abs()).fold(0.0, f64::max);
        directed.with_relevant_cost(greatest, |relevant| self.check_prices(problem, directed, &counts, relevant))
    }

    fn check_prices(
        &self,
        problem: &Problem<'_, T>,
        directed: Directed<'_, T>,
        counts: &[usize],
        relevant: f64,
    ) -> Result<(), VerifyError> {
        // The stored prices count from that of the last sink, and a row has two, of which the better bound holds.
        let (stored, origin) = self.proof.col_prices.split_at(self.row_of_col.len());
        let cols: Vec<_> = in_range(stored.iter().map(|price| price.minus(origin[0])).collect())?;
        let better = |pair: &[T::Total]| if (pair[0] > pair[1]) != problem.maximize { pair[0] } else { pair[1] };
        let rows: Vec<_> =
            in_range(self.proof.row_prices.chunks(2).map(|pair| better(pair).plus(origin[0])).collect())?;
        let in_use = self.row_of_col.iter().map(|&row| rows[row]).chain(cols.iter().copied());
        let tolerance = price_tolerance::<T>(relevant, in_use.chain([origin[0]]), 2 * (rows.len() + cols.len()));
        Sieve::default().sift(directed, [&rows, &cols], tolerance.real(), &|row, col, cost| {
            // A row that takes no column adds nothing to the bound, so its price may be as large as its costs.
            let (reduced, idle) = (directed.reduced(cost, rows[row], cols[col])?, counts[row] == 0);
            let holds = reduced >= -tolerance
                || (idle && directed.reduced(cost, Zero::zero(), cols[col])? >= -tolerance)
                || *problem.limits(row).end() == 0;
            require!(holds, Proof, "the pair of row {row} and column {col} has a reduced cost of {}", reduced);
            Ok(())
        })?;

        let mut gap = T::Total::zero();
        for (col, &row) in self.row_of_col.iter().enumerate() {
            gap = in_range(gap.plus(directed.reduced(directed.paid(row, col)?, rows[row], cols[col])?))?;
        }
        for (row, &count) in counts.iter().enumerate() {
            let (price, limits) = (directed.signed(rows[row])?, problem.limits(row));
            let cheapest = match price {
                price if price > tolerance => *limits.start(),
                price if price < -tolerance => cols.len().min(*limits.end()),
                _ => count,
            };
            let excess = Total::from_whole(count as i128 - cheapest as i128);
            gap = in_range(price.times(excess).and_then(|loss| loss.plus(gap)))?;
        }
        let allowed = in_range(self.proof.gap.plus(tolerance * Total::from_whole(2 * cols.len() as i128)))?;
        require!(gap <= allowed, Proof, "the prices leave a gap of {}, not {}", gap, self.proof.gap);
        Ok(())
    }
}

impl<T: Number> Problem<'_, T> {
    /// Checks a proof of infeasibility: rows that need more than its columns and may take no others, or else too few
    /// places for the other columns. [`Bottleneck::verify`] does the same.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify_bottleneck(&self, bottleneck: &Bottleneck) -> Result<(), VerifyError> {
        let [rows, cols] = self.costs.shape;
        self.check()?;
        bottleneck.rows.iter().try_for_each(|&source| InputError::check_index("source", source, 2 * rows))?;
        let mut listed = vec![false; cols + 1];
        for &col in &bottleneck.cols {
            InputError::check_index("column", col, cols + 1)?;
            listed[col] = true;
        }
        let confined: Vec<bool> =
            (0..rows).map(|row| self.costs.allowed(row, self.maximize).all(|(col, _)| listed[col])).collect();
        for row in bottleneck.rows.iter().map(|source| source / 2) {
            require!(confined[row], Proof, "row {row} can take other columns too");
        }
        let (mut needed, mut places) = (0usize, 0usize);
        for (row, confined) in confined.into_iter().enumerate() {
            match confined {
                true => needed = needed.saturating_add(*self.limits(row).start()),
                false => places = places.saturating_add(*self.limits(row).end()),
            }
        }
        let inside = listed[..cols].iter().filter(|&&listed| listed).count();
        require!(
            needed > inside || places < cols - inside,
            Proof,
            "it leaves enough columns, and enough places for them"
        );
        Ok(())
    }
}

impl<T: Number> super::Constraints<T> for Problem<'_, T> {
    fn check_bottleneck(&self, bottleneck: &Bottleneck) -> Result<(), VerifyError> {
        self.verify_bottleneck(bottleneck)
    }
}
