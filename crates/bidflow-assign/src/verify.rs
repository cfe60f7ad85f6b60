//! Checks of solutions and proofs, in time linear in the problem's size. They share no code with the solvers.

use bidflow_graph::proof::{check_sum, in_range, price_tolerance, slack};
use bidflow_graph::{InputError, Number, Total, VerifyError, require};
use bidflow_price::Status;
use num_traits::Zero;

use crate::problem::Rule;
use crate::source::{COLS, ROWS};
use crate::{Problem, Shortage, Solution};

impl<T: Number> Solution<T> {
    /// Checks that this is an assignment for `problem`, with the stated objective, and that the prices prove the gap.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the costs that matter and their prices.
    pub fn verify<'a>(&self, problem: impl Into<Problem<'a, T>>) -> Result<(), VerifyError> {
        let problem = problem.into();
        let (costs, maximize) = (&problem.costs, problem.maximize);
        problem.check()?;
        costs.check(maximize)?;
        InputError::check_length("rows", costs.rows(), self.col_of_row.len())?;
        InputError::check_length("row prices", costs.rows(), self.row_prices.len())?;
        InputError::check_length("column prices", costs.cols(), self.col_prices.len())?;
        let mut matched = [vec![false; costs.rows()], vec![false; costs.cols()]];
        let mut paid = Vec::new();
        for (row, col) in self.pairs() {
            InputError::check_index("column", col, costs.cols())?;
            require!(!matched[COLS][col], Primal, "column {col} is matched twice");
            (matched[ROWS][row], matched[COLS][col]) = (true, true);
            let cost = problem.cost(row, col);
            paid.push(cost.ok_or_else(|| VerifyError::Primal(format!("the pair ({row}, {col}) is forbidden")))?);
        }
        check_sum::<T>(self.objective, paid.iter().map(|cost| Some(cost.total())))?;
        self.check_prices(&problem, &matched, &paid)
    }

    /// The crowded rows and the columns that they may take, after checking that these are matched to them.
    fn crowd(&self, problem: &Problem<'_, T>) -> Result<[Vec<bool>; 2], VerifyError> {
        let mut crowd = problem.costs.shape.map(|count| vec![false; count]);
        if problem.rule == Rule::MostPairs {
            for &row in &self.crowded_rows {
                InputError::check_index("row", row, problem.costs.rows())?;
                crowd[ROWS][row] = true;
                problem.costs.allowed(row, problem.maximize).for_each(|(col, _)| crowd[COLS][col] = true);
            }
            let inside = self.pairs().all(|(row, col)| crowd[ROWS][row] == crowd[COLS][col]);
            require!(inside, Proof, "a column that the crowded rows compete for is matched to another row");
        }
        Ok(crowd)
    }

    fn check_prices(&self, problem: &Problem<'_, T>, matched: &[Vec<bool>; 2], paid: &[T]) -> Result<(), VerifyError> {
        let (costs, maximize, zero) = (&problem.costs, problem.maximize, T::Total::zero());
        let prices = [&self.row_prices, &self.col_prices];
        let crowd = self.crowd(problem)?;
        let unmatched_cost = |side: usize, line: usize| match problem.rule {
            Rule::MostPairs => (crowd[side][line] == (side == ROWS)).then(T::zero),
            _ => problem.unmatched_cost(side, line),
        };
        let room = |cost: T, a, b| {
            slack(cost, a, b).and_then(|slack| if maximize { in_range(zero.minus(slack)) } else { Ok(slack) })
        };

        // The costs that matter are those incurred, and unused ones that would have been a gain.
        let gain = |cost: T| if maximize { cost.real() } else { -cost.real() };
        let mut relevant = paid.iter().fold(0.0, |most: f64, cost| most.max(cost.real().abs()));
        let (mut gap, mut tightest) = (zero, (zero, String::new()));
        for ((row, col), &cost) in self.pairs().zip(paid) {
            gap = in_range(gap.plus(room(cost, prices[ROWS][row], prices[COLS][col])?))?;
        }
        for (side, name) in [(ROWS, "row"), (COLS, "column")] {
            for (line, &price) in prices[side].iter().enumerate() {
                require!(price.real().is_finite(), Proof, "the price of {name} {line} is {price}");
                let Some(cost) = unmatched_cost(side, line) else {
                    require!(matched[side][line], Primal, "{name} {line} is not matched");
                    continue;
                };
                let room = room(cost, price, zero)?;
                relevant = relevant.max(gain(cost));
                if room < tightest.0 {
                    tightest = (room, format!("leaving {name} {line} unmatched"));
                }
                if !matched[side][line] {
                    gap = in_range(gap.plus(room))?;
                    relevant = relevant.max(cost.real().abs());
                }
            }
        }
        for row in 0..costs.rows() {
            for (col, cost) in costs.allowed(row, maximize).filter(|&(col, _)| crowd[ROWS][row] == crowd[COLS][col]) {
                let room = room(cost, prices[ROWS][row], prices[COLS][col])?;
                relevant = relevant.max(gain(cost));
                if room < tightest.0 {
                    tightest = (room, format!("the pair ({row}, {col})"));
                }
            }
        }
        let lines = costs.rows() + costs.cols();
        let tolerance = price_tolerance::<T>(relevant, prices.into_iter().flatten().copied(), lines);
        require!(tightest.0 >= -tolerance, Proof, "{} has a reduced cost of {}", tightest.1, tightest.0);
        let allowed = in_range(self.gap.plus(tolerance * Total::from_whole(lines as i128)))?;
        require!(gap <= allowed, Proof, "the prices leave a gap of {gap}, not {}", self.gap);
        require!(self.status != Status::Optimal || self.gap.is_zero(), Proof, "an optimal answer has no gap");
        Ok(())
    }
}

impl Shortage {
    /// Checks that the longer list must all be matched, and can be paired only with the shorter one.
    pub fn verify<'a, T: Number>(&self, problem: impl Into<Problem<'a, T>>) -> Result<(), VerifyError> {
        let problem = problem.into();
        let shape = problem.costs.shape;
        let mut listed = shape.map(|count| vec![false; count]);
        for (side, lines) in [(ROWS, &self.rows), (COLS, &self.cols)] {
            for &line in lines {
                InputError::check_index("row or column", line, shape[side])?;
                require!(!std::mem::replace(&mut listed[side][line], true), Shape, "{line} is listed twice");
            }
        }
        require!(self.rows.len() != self.cols.len(), Proof, "there are as many rows as columns in it");
        let many = if self.rows.len() > self.cols.len() { ROWS } else { COLS };
        require!(
            problem.rule == Rule::SmallerSide && shape[many] <= shape[1 - many],
            Proof,
            "they need not all be matched"
        );
        for row in 0..shape[ROWS] {
            for (col, _) in problem.costs.allowed(row, problem.maximize) {
                let ends = [listed[ROWS][row], listed[COLS][col]];
                require!(!ends[many] || ends[1 - many], Proof, "the pair ({row}, {col}) is allowed too");
            }
        }
        Ok(())
    }
}
