//! Checks of assignments, and of proofs that there is none.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{check_sum, in_range, price_tolerance};
use bidflow_internal::require;
use bidflow_price::Status;
use num_traits::Zero;

use super::pairs::{Directed, Sieve};
use crate::assignment::Rule;
use crate::compiled::concrete;
use crate::costs::{COLS, ROWS};
use crate::{Problem, Shortage, Solution};

const NOUNS: [&str; 2] = ["row", "column"];

impl<T: Number> Solution<T> {
    /// Checks that this is an assignment for `problem`, with the stated objective, and that the prices prove the gap.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the costs that matter and their prices.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a>(&self, problem: impl Into<Problem<'a, T>>) -> Result<(), VerifyError> {
        self.verify_with_threads(problem, 1)
    }

    /// The same, with the pass over all pairs of a matrix shared by up to so many threads; 0 means one a core.
    ///
    /// # Errors
    /// The same, whatever their number.
    pub fn verify_with_threads<'a>(
        &self,
        problem: impl Into<Problem<'a, T>>,
        threads: usize,
    ) -> Result<(), VerifyError> {
        concrete!(verify: fn(&Solution<T>, &Problem<'_, T>, usize) -> Result<(), VerifyError>)(
            self,
            &problem.into(),
            threads,
        )
    }
}

fn verify<T: Number>(solution: &Solution<T>, problem: &Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
    Checker { sieve: Sieve::on(threads), ..Checker::default() }.verify(solution, problem)
}

fn is_better<T: Number>(problem: &Problem<'_, T>, a: T, b: T) -> bool {
    if problem.maximize { a > b } else { a < b }
}

fn worst_cost<T: Number>(solution: &Solution<T>, problem: &Problem<'_, T>) -> Option<T> {
    solution
        .pairs()
        .filter_map(|(row, col)| problem.cost(row, col))
        .reduce(|a, b| if is_better(problem, a, b) { b } else { a })
}

/// The memory of a check, so that a series of them allocates nothing.
#[derive(Debug, Default)]
pub(crate) struct Checker {
    /// By side.
    matched: [Vec<bool>; 2],
    /// The crowded rows of a partial assignment, and the columns that they may take.
    crowded: [Vec<bool>; 2],
    sieve: Sieve,
}

impl Checker {
    pub(crate) fn verify<T: Number>(
        &mut self,
        solution: &Solution<T>,
        problem: &Problem<'_, T>,
    ) -> Result<(), VerifyError> {
        let directed = Directed { costs: problem.costs, maximize: problem.maximize };
        problem.check()?;
        InputError::check_length("rows", problem.costs.rows(), solution.col_of_row.len())?;
        InputError::check_length("row prices", problem.costs.rows(), solution.row_prices.len())?;
        InputError::check_length("column prices", problem.costs.cols(), solution.col_prices.len())?;
        for marks in [&mut self.matched, &mut self.crowded] {
            for (marks, count) in marks.iter_mut().zip(problem.costs.shape) {
                marks.clear();
                marks.resize(count, false);
            }
        }
        let (mut relevant, mut gap) = (0.0, T::Total::zero());
        for (row, col) in solution.pairs() {
            let cost = directed.paid(row, col)?;
            require!(!self.matched[COLS][col], Primal, "column {col} is matched twice");
            (self.matched[ROWS][row], self.matched[COLS][col]) = (true, true);
            relevant = cost.real().abs().max(relevant);
            gap = in_range(gap.plus(directed.reduced(cost, solution.row_prices[row], solution.col_prices[col])?))?;
        }
        check_sum::<T>(solution.objective, solution.pairs().map(|(row, col)| problem.cost(row, col).map(T::total)))?;
        if problem.rule == Rule::MostPairs {
            self.mark_crowd(solution, problem)?;
        } else if problem.bottleneck {
            self.check_threshold(solution, problem)?;
        }
        for (side, prices) in [&solution.row_prices, &solution.col_prices].into_iter().enumerate() {
            for (line, &price) in prices.iter().enumerate() {
                let (cost, matched) = (self.unmatched_cost(problem, side, line), self.matched[side][line]);
                let noun = NOUNS[side];
                require!(matched || cost.is_some(), Primal, "{noun} {line} is not matched");
                let Some(cost) = cost else { continue };
                relevant = relevant.max(-directed.signed(cost.total())?.real());
                if !matched {
                    gap = in_range(gap.plus(directed.reduced(cost, price, Zero::zero())?))?;
                    relevant = relevant.max(cost.real().abs());
                }
            }
        }
        require!(solution.status != Status::Optimal || solution.gap.is_zero(), Proof, "an optimal answer has no gap");
        directed.with_relevant_cost(relevant, |relevant| self.check_prices(solution, problem, relevant, gap))
    }

    /// Marks the crowded rows and the columns that they may take, and checks that these are matched to them.
    fn mark_crowd<T: Number>(&mut self, solution: &Solution<T>, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let [rows, cols] = &mut self.crowded;
        let mut unmarked = cols.len();
        for &row in &solution.crowded_rows {
            InputError::check_index("row", row, rows.len())?;
            rows[row] = true;
            if unmarked > 0 {
                let allowed = problem.costs.allowed(row, problem.maximize);
                unmarked -= allowed.filter(|&(col, _)| !std::mem::replace(&mut cols[col], true)).count();
            }
        }
        let inside = solution.pairs().all(|(row, col)| rows[row] == cols[col]);
        require!(inside, Proof, "a column that the crowded rows compete for is matched to another row");
        Ok(())
    }

    /// Checks that a few lines meet all pairs that are better than the worst one matched (Kőnig's theorem).
    fn check_threshold<T: Number>(
        &mut self,
        solution: &Solution<T>,
        problem: &Problem<'_, T>,
    ) -> Result<(), VerifyError> {
        let Some(worst) = worst_cost(solution, problem) else { return Ok(()) };
        let [rows, cols] = &mut self.crowded;
        for &row in &solution.crowded_rows {
            InputError::check_index("row", row, rows.len())?;
            if !std::mem::replace(&mut rows[row], true) {
                let better =
                    problem.costs.allowed(row, problem.maximize).filter(|pair| is_better(problem, pair.1, worst));
                better.for_each(|(col, _)| cols[col] = true);
            }
        }
        let cover = rows.iter().filter(|&&crowded| !crowded).count() + cols.iter().filter(|&&taken| taken).count();
        require!(
            cover < rows.len().min(cols.len()),
            Proof,
            "the crowded rows do not show that a pair must cost {}",
            worst
        );
        Ok(())
    }

    /// What leaving a line unmatched costs, or `None` if it must be matched.
    fn unmatched_cost<T: Number>(&self, problem: &Problem<'_, T>, side: usize, line: usize) -> Option<T> {
        match problem.rule {
            Rule::MostPairs => (self.crowded[side][line] == (side == ROWS)).then(T::zero),
            _ => problem.unmatched_cost(side, line),
        }
    }

    /// Checks that the prices are feasible, and that `gap`, which they leave, is the stated one.
    fn check_prices<T: Number>(
        &mut self,
        solution: &Solution<T>,
        problem: &Problem<'_, T>,
        relevant: f64,
        gap: T::Total,
    ) -> Result<(), VerifyError> {
        let directed = Directed { costs: problem.costs, maximize: problem.maximize };
        let prices = [&solution.row_prices[..], &solution.col_prices];
        let lines = problem.costs.rows() + problem.costs.cols();
        let tolerance = price_tolerance::<T>(relevant, prices.into_iter().flatten().copied(), lines);
        let worst = problem.bottleneck.then(|| worst_cost(solution, problem)).flatten();
        self.sieve.judges_all =
            !problem.bottleneck && (problem.rule != Rule::MostPairs || solution.crowded_rows.is_empty());
        self.sieve.sift(directed, prices, tolerance.real(), &|row, col, cost| {
            let reduced = directed.reduced(cost, prices[ROWS][row], prices[COLS][col])?;
            let ignored = match worst {
                Some(worst) => is_better(problem, worst, cost),
                None => self.crowded[ROWS][row] != self.crowded[COLS][col],
            };
            let holds = reduced >= -tolerance || ignored;
            require!(holds, Proof, "the pair of row {row} and column {col} has a reduced cost of {}", reduced);
            Ok(())
        })?;
        for (side, noun) in NOUNS.into_iter().enumerate() {
            for (line, &price) in prices[side].iter().enumerate() {
                let Some(cost) = self.unmatched_cost(problem, side, line) else { continue };
                let reduced = directed.reduced(cost, price, Zero::zero())?;
                require!(
                    reduced >= -tolerance,
                    Proof,
                    "leaving {noun} {line} unmatched has a reduced cost of {}",
                    reduced
                );
            }
        }
        let allowed = in_range(solution.gap.plus(tolerance * Total::from_whole(lines as i128)))?;
        require!(gap <= allowed, Proof, "the prices leave a gap of {}, not {}", gap, solution.gap);
        Ok(())
    }
}

impl Shortage {
    /// Checks that the longer list must all be matched, and can be paired only with the shorter one.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<(), VerifyError> {
        let problem = problem.into();
        problem.check()?;
        let shape = problem.costs.shape;
        let mut listed = shape.map(|count| vec![false; count]);
        for (side, lines) in [(ROWS, &self.rows), (COLS, &self.cols)] {
            for &line in lines {
                let noun = NOUNS[side];
                InputError::check_index(noun, line, shape[side])?;
                require!(!std::mem::replace(&mut listed[side][line], true), Shape, "{noun} {line} is listed twice");
            }
        }
        require!(self.rows.len() != self.cols.len(), Proof, "there are as many rows as columns in it");
        let many = if self.rows.len() > self.cols.len() { ROWS } else { COLS };
        let is_required =
            |&line: &usize| problem.rule != Rule::MostPairs && problem.unmatched_cost(many, line).is_none();
        require!([&self.rows, &self.cols][many].iter().all(is_required), Proof, "they need not all be matched");
        for row in (0..shape[ROWS]).filter(|&row| listed[ROWS][row] == (many == ROWS)) {
            for (col, _) in problem.costs.allowed(row, problem.maximize) {
                let inside = listed[COLS][col] == listed[ROWS][row];
                require!(inside, Proof, "the pair of row {row} and column {col} is allowed too");
            }
        }
        Ok(())
    }
}
