//! Checks of plans and proofs, in time linear in the problem's size. They share no code with the solvers.

use bidflow_graph::proof::{TOLERANCE, allowance, check_sum, in_range, price_tolerance, slack};
use bidflow_graph::{InputError, Number, Total, VerifyError, require};
use bidflow_price::Status;
use num_traits::{Signed, Zero};

use super::problem::SAME_TOTAL;
use super::{Balance, Bottleneck, Problem, Solution};
use crate::source::{COLS, ROWS};

impl<T: Number> Solution<T> {
    /// Checks that the plan moves the masses, that the objective is its cost, and that the prices prove the gap.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the total mass and of the costs that matter,
    /// and masses by the share by which the totals differ.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let (costs, maximize, zero) = (&problem.costs, problem.maximize, T::Total::zero());
        problem.check()?;
        costs.check(maximize)?;
        InputError::check_length("row prices", costs.rows(), self.row_prices.len())?;
        InputError::check_length("column prices", costs.cols(), self.col_prices.len())?;
        let (paid, spare) = self.check_plan(problem)?;
        check_sum::<T>(
            self.objective,
            self.plan.iter().zip(&paid).map(|(entry, cost)| entry.mass.total().times(cost.total())),
        )?;
        require!(
            self.mass_price.is_zero() || matches!(problem.balance, Balance::Total(_)),
            Proof,
            "no total mass is stated, yet it has a price"
        );

        let prices = [&self.row_prices, &self.col_prices];
        let signed = |slack: T::Total| if maximize { in_range(zero.minus(slack)) } else { Ok(slack) };
        let room = |row: usize, col: usize, cost: T| {
            signed(slack(cost, in_range(prices[ROWS][row].plus(self.mass_price))?, prices[COLS][col])?)
        };
        let gains = (0..costs.rows())
            .flat_map(|row| costs.allowed(row, maximize))
            .map(|(_, cost)| if maximize { cost.real() } else { -cost.real() });
        let relevant = paid.iter().map(|cost| cost.real().abs()).chain(gains).fold(0.0, f64::max);
        let massive = [ROWS, COLS]
            .into_iter()
            .flat_map(|side| prices[side].iter().zip(problem.masses[side]).filter(|pair| !pair.1.is_zero()));
        let tolerance = price_tolerance::<T>(relevant, massive.map(|pair| *pair.0), 2 * (costs.rows() + costs.cols()));
        for row in 0..costs.rows() {
            for (col, cost) in costs.allowed(row, maximize) {
                // A line without mass adds nothing to the bound, so its price may be as large as its costs.
                let massless = problem.masses[ROWS][row].is_zero() || problem.masses[COLS][col].is_zero();
                let size = if massless { cost.real().abs() + prices[ROWS][row].real().abs() } else { 0.0 };
                let room = room(row, col, cost)?;
                require!(
                    room >= -tolerance - allowance::<T>(TOLERANCE * size),
                    Proof,
                    "the pair ({row}, {col}) has a reduced cost of {room}"
                );
            }
        }
        let mut gap = zero;
        for (entry, &cost) in self.plan.iter().zip(&paid) {
            gap =
                in_range(room(entry.row, entry.col, cost)?.times(entry.mass.total()).and_then(|term| term.plus(gap)))?;
        }
        for side in [ROWS, COLS].into_iter().filter(|&side| problem.is_slack(side)) {
            for (line, (&price, &spare)) in prices[side].iter().zip(&spare[side]).enumerate() {
                let room = signed(in_range(zero.minus(price))?)?;
                require!(room >= -tolerance, Proof, "the price of capacity {line} has the wrong sign");
                gap = in_range(room.times(spare).and_then(|term| term.plus(gap)))?;
            }
        }
        let allowed = in_range(self.gap.plus(allowance::<T>(4.0 * tolerance.real() * problem.required().real())))?;
        require!(gap <= allowed, Proof, "the prices leave a gap of {gap}, not {}", self.gap);
        require!(self.status != Status::Optimal || self.gap.is_zero(), Proof, "an optimal answer has no gap");
        Ok(())
    }

    /// The cost of each shipment, and what each line has to spare of a capacity that could bind.
    #[allow(clippy::type_complexity)]
    fn check_plan(&self, problem: &Problem<'_, T>) -> Result<(Vec<T>, [Vec<T::Total>; 2]), VerifyError> {
        let required = problem.required();
        let capped = |mass: &T| if mass.total() > required { required } else { mass.total() };
        let mut spare = problem.masses.map(|masses| masses.iter().map(capped).collect::<Vec<_>>());
        let (mut paid, mut moved) = (Vec::new(), T::Total::zero());
        for &super::Shipment { row, col, mass } in &self.plan {
            InputError::check_index("row", row, problem.costs.rows())?;
            InputError::check_index("column", col, problem.costs.cols())?;
            require!(mass >= T::zero(), Primal, "the pair ({row}, {col}) carries {mass}");
            let cost = problem.cost(row, col);
            paid.push(cost.ok_or_else(|| VerifyError::Primal(format!("the pair ({row}, {col}) is forbidden")))?);
            spare[ROWS][row] -= mass.total();
            spare[COLS][col] -= mass.total();
            moved += mass.total();
        }
        let short = [ROWS, COLS]
            .map(|side| (required - problem.total(side)).real() / required.real())
            .into_iter()
            .fold(0.0, f64::max);
        let rounding = required.real() * TOLERANCE.max(16.0 * T::ROUNDING);
        let allowed = |mass: f64| allowance::<T>(rounding + 2.0 * mass * short.min(SAME_TOTAL));
        require!(
            (moved - required).abs() <= allowed(required.real()) + allowance::<T>(rounding * 16.0),
            Primal,
            "{moved} is moved, not {required}"
        );
        for (side, name) in [(ROWS, "row"), (COLS, "column")] {
            for (line, (spare, mass)) in spare[side].iter_mut().zip(problem.masses[side]).enumerate() {
                let allowed = allowed(capped(mass).real());
                require!(
                    *spare >= -allowed && (problem.is_slack(side) || *spare <= allowed),
                    Primal,
                    "{name} {line} is off its mass by {spare}"
                );
                *spare = if *spare <= allowed { Zero::zero() } else { *spare };
            }
        }
        Ok((paid, spare))
    }
}

impl Bottleneck {
    /// Checks that the rows can ship only to the columns, and that this lets less move than must.
    pub fn verify<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        let mut listed = problem.costs.shape.map(|count| vec![false; count]);
        for (side, lines) in [(ROWS, &self.rows), (COLS, &self.cols)] {
            for &line in lines {
                InputError::check_index("row or column", line, listed[side].len())?;
                listed[side][line] = true;
            }
        }
        for &row in &self.rows {
            let other = problem.costs.allowed(row, problem.maximize).find(|&(col, _)| !listed[COLS][col]);
            require!(other.is_none(), Proof, "row {row} can ship elsewhere too");
        }
        // The listed and the other masses of each side. Sums that cancel are left out, or they would hide light lines.
        let sum = |side: usize, inside: bool| {
            let masses = problem.masses[side].iter().zip(&listed[side]).filter(|pair| *pair.1 == inside);
            in_range(Total::checked_sum(masses.map(|pair| pair.0.total())))
        };
        let supply_left = sum(ROWS, true)? > sum(COLS, true)?;
        let demand_unmet = sum(COLS, false)? > sum(ROWS, false)?;
        let too_little = match problem.balance {
            Balance::Exact => supply_left || demand_unmet,
            Balance::ShipAllSupply => supply_left,
            Balance::MeetAllDemand => demand_unmet,
            Balance::Total(mass) => sum(ROWS, false)? + sum(COLS, true)? < mass.total(),
        };
        require!(too_little, Proof, "it lets enough move");
        Ok(())
    }
}
