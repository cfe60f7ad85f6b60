//! Checks of transport plans, and of proofs that there is none.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{TOLERANCE, allowance, check_sum, check_totals, in_range, price_tolerance};
use bidflow_internal::require;
use bidflow_price::Status;
use num_traits::{Signed, Zero};

use super::pairs::{Directed, Sieve};
use crate::compiled::concrete;
use crate::costs::{COLS, ROWS};
use crate::transport::{Balance, Bottleneck, Problem, SAME_TOTAL, Shipment, Solution};

const NOUNS: [&str; 2] = ["row", "column"];
/// A float mass may be off by this many roundings of its own type, and the total by this many of a mass.
const ROUNDINGS: f64 = 16.0;

/// What the prices are checked against.
struct Feasible<T: Number> {
    /// The cost of each shipment.
    paid: Vec<T>,
    /// By side, what each line has to spare of a capacity that could bind.
    spare: [Vec<T::Total>; 2],
    /// By side, whether each line is at its lower limit, in a problem with limits.
    at_least: [Vec<bool>; 2],
    /// Whether each shipment is at its pair's capacity.
    full: Vec<bool>,
    /// The amount that rounding can explain.
    rounding: T::Total,
}

impl<T: Number> Solution<T> {
    /// Checks that the plan moves the masses, that the objective is its cost, and that the prices prove the gap.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the total mass and of the costs that matter,
    /// and masses by the share by which the totals differ.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        self.verify_with_threads(problem, 1)
    }

    /// The same, with the pass over all pairs of a matrix shared by up to so many threads; 0 means one a core.
    ///
    /// # Errors
    /// The same, whatever their number.
    pub fn verify_with_threads(&self, problem: &Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
        fn check<T: Number>(
            solution: &Solution<T>,
            problem: &Problem<'_, T>,
            threads: usize,
        ) -> Result<(), VerifyError> {
            solution.check(problem, threads)
        }
        concrete!(wide check: fn(&Solution<T>, &Problem<'_, T>, usize) -> Result<(), VerifyError>)(
            self, problem, threads,
        )
    }

    fn check(&self, problem: &Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
        let directed = Directed { costs: problem.costs, maximize: problem.maximize };
        problem.check()?;
        InputError::check_length("row prices", problem.costs.rows(), self.row_prices.len())?;
        InputError::check_length("column prices", problem.costs.cols(), self.col_prices.len())?;
        let plan = self.check_plan(problem, directed)?;
        let terms = self.plan.iter().zip(&plan.paid).map(|(entry, cost)| entry.mass.total().times(cost.total()));
        check_sum::<T>(self.objective, terms)?;
        let has_total = matches!(problem.balance, Balance::Total(_));
        require!(self.mass_price.is_zero() || has_total, Proof, "no total mass is stated, yet it has a price");
        require!(self.status != Status::Optimal || self.gap.is_zero(), Proof, "an optimal answer has no gap");
        let paid = plan.paid.iter().map(|cost| cost.real().abs()).fold(0.0, f64::max);
        directed.with_relevant_cost(paid, |relevant| {
            self.check_prices(problem, directed, &plan, relevant, Sieve::on(threads))
        })
    }

    fn check_plan(&self, problem: &Problem<'_, T>, directed: Directed<'_, T>) -> Result<Feasible<T>, VerifyError> {
        let required = problem.required();
        let capped = |mass: &T| if mass.total() > required { required } else { mass.total() };
        let mut spare = problem.masses.map(|masses| masses.iter().map(capped).collect::<Vec<_>>());
        let (mut paid, mut moved) = (Vec::new(), T::Total::zero());
        for &Shipment { row, col, mass } in &self.plan {
            paid.push(directed.paid(row, col)?);
            require!(mass >= T::zero(), Primal, "the pair of row {row} and column {col} carries {}", mass);
            spare[ROWS][row] -= mass.total();
            spare[COLS][col] -= mass.total();
            moved += mass.total();
        }
        let shortfalls = [ROWS, COLS].map(|side| (required - problem.total(side)).real() / required.real());
        let short = shortfalls.into_iter().fold(0.0, f64::max).min(SAME_TOTAL);
        let rounding = required.real() * TOLERANCE.max(ROUNDINGS * T::ROUNDING);
        let allowed = |mass: f64| allowance::<T>(rounding + 2.0 * mass * short);
        let all_moved = problem.balance == Balance::Free
            || (moved - required).abs() <= allowed(required.real()) + allowance::<T>(ROUNDINGS * rounding);
        require!(all_moved, Primal, "{} is moved, not {}", moved, required);
        let mut at_least = [Vec::new(), Vec::new()];
        for (side, noun) in NOUNS.into_iter().enumerate() {
            for (line, (spare, mass)) in spare[side].iter_mut().zip(problem.masses[side]).enumerate() {
                let allowed = allowed(capped(mass).real());
                let met = *spare >= -allowed && (problem.is_slack(side) || *spare <= allowed);
                require!(met, Primal, "{noun} {line} is off its mass by {}", *spare);
                let above = capped(mass) - *spare - problem.least_of(side, line).total();
                require!(
                    above >= -allowed || !problem.has_limits(),
                    Primal,
                    "{noun} {line} is {} short of its lower limit",
                    -above
                );
                at_least[side].push(problem.has_limits() && above <= allowed);
                if *spare <= allowed {
                    spare.set_zero();
                }
            }
        }
        let rounding = allowed(0.0);
        Ok(Feasible { paid, spare, at_least, full: self.check_capacities(problem, rounding)?, rounding })
    }

    /// Returns which shipments are at their capacities.
    fn check_capacities(&self, problem: &Problem<'_, T>, rounding: T::Total) -> Result<Vec<bool>, VerifyError> {
        let in_order = problem.capacity.is_none() || self.plan.is_sorted_by(|a, b| (a.row, a.col) < (b.row, b.col));
        require!(in_order, Shape, "the shipments are not listed once each, by row and column");
        let is_full = |&Shipment { row, col, mass }: &Shipment<T>| {
            let Some(most) = problem.capacity_of(row, col) else { return Ok(false) };
            require!(
                mass.total() <= most.total() + rounding,
                Primal,
                "the pair of row {row} and column {col} carries {}, above its capacity",
                mass
            );
            Ok(mass.total() >= most.total() - rounding)
        };
        self.plan.iter().map(is_full).collect()
    }

    fn check_prices(
        &self,
        problem: &Problem<'_, T>,
        directed: Directed<'_, T>,
        plan: &Feasible<T>,
        relevant: f64,
        mut sieve: Sieve,
    ) -> Result<(), VerifyError> {
        let prices = [&self.row_prices, &self.col_prices];
        let with_masses = [ROWS, COLS].into_iter().flat_map(|side| prices[side].iter().zip(problem.masses[side]));
        let massive = with_masses.filter(|(_, mass)| !mass.is_zero()).map(|(&price, _)| price);
        let tolerance = price_tolerance::<T>(relevant, massive, 2 * (problem.costs.rows() + problem.costs.cols()));
        let rows: Vec<_> = in_range(self.row_prices.iter().map(|price| price.plus(self.mass_price)).collect())?;
        let reduced = |row: usize, col: usize, cost: T| directed.reduced(cost, rows[row], self.col_prices[col]);
        let is_full = |row: usize, col: usize| {
            problem.capacity_of(row, col).is_some_and(|most| {
                let place = self.plan.binary_search_by_key(&(row, col), |entry| (entry.row, entry.col));
                place.map_or(most.total() <= plan.rounding, |place| plan.full[place])
            })
        };
        sieve.judges_all = problem.capacity.is_none();
        sieve.sift(directed, [&rows, &self.col_prices], tolerance.real(), &|row, col, cost| {
            // A line without mass adds nothing to the bound, so its price may be as large as its costs.
            let massless = problem.masses[ROWS][row].is_zero() || problem.masses[COLS][col].is_zero();
            let size = if massless { cost.real().abs() + self.row_prices[row].real().abs() } else { 0.0 };
            let reduced = reduced(row, col, cost)?;
            let holds = reduced >= -tolerance - allowance::<T>(TOLERANCE * size) || is_full(row, col);
            require!(holds, Proof, "the pair of row {row} and column {col} has a reduced cost of {}", reduced);
            Ok(())
        })?;

        let mut gap = T::Total::zero();
        let mut lose =
            |unit: T::Total, amount| in_range(unit.times(amount).and_then(|loss| loss.plus(gap))).map(|sum| gap = sum);
        for ((entry, &cost), &full) in self.plan.iter().zip(&plan.paid).zip(&plan.full) {
            let reduced = reduced(entry.row, entry.col, cost)?;
            lose(if full && reduced.is_negative() { Zero::zero() } else { reduced }, entry.mass.total())?;
        }
        for (side, noun) in NOUNS.into_iter().enumerate().filter(|&(side, _)| problem.is_slack(side)) {
            for (line, (&price, &spare)) in prices[side].iter().zip(&plan.spare[side]).enumerate() {
                let reduced = directed.reduced(T::zero(), price, Zero::zero())?;
                if reduced.is_negative() && plan.at_least[side][line] {
                    continue;
                }
                require!(reduced >= -tolerance, Proof, "the price of the capacity of {noun} {line} has the wrong sign");
                lose(reduced, spare)?;
            }
        }
        // Each unit has a pair, two capacities and the total's price to be off on.
        let allowed = in_range(self.gap.plus(allowance::<T>(4.0 * tolerance.real() * problem.required().real())))?;
        require!(gap <= allowed, Proof, "the prices leave a gap of {}, not {}", gap, self.gap);
        Ok(())
    }
}

impl Bottleneck {
    /// Checks that the rows can ship only to the columns, and that this lets less move than must.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<T: Number>(&self, problem: &impl Constraints<T>) -> Result<(), VerifyError> {
        problem.check_bottleneck(self)
    }

    fn check<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        let mut listed = problem.costs.shape.map(|count| vec![false; count]);
        for (side, lines) in [(ROWS, &self.rows), (COLS, &self.cols)] {
            for &line in lines {
                InputError::check_index(NOUNS[side], line, listed[side].len())?;
                let noun = NOUNS[side];
                require!(!std::mem::replace(&mut listed[side][line], true), Shape, "{noun} {line} is listed twice");
            }
        }
        let is_about_totals = [true, false].iter().any(|all| listed.iter().flatten().all(|is| is == all));
        check_totals(self.totals, [ROWS, COLS].map(|side| problem.total(side).real()), is_about_totals)?;
        if problem.has_limits() {
            return Self::check_cut(problem, &listed);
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
            Balance::Free => false,
            Balance::Exact => supply_left || demand_unmet,
            Balance::ShipAllSupply => supply_left,
            Balance::MeetAllDemand => demand_unmet,
            Balance::Total(mass) => sum(ROWS, false)? + sum(COLS, true)? < mass.total(),
        };
        require!(too_little, Proof, "it lets enough move");
        Ok(())
    }

    /// Hoffman's conditions, for the cut between the listed lines and the others.
    fn check_cut<T: Number>(problem: &Problem<'_, T>, listed: &[Vec<bool>; 2]) -> Result<(), VerifyError> {
        let (mut across, mut counted) = (T::Total::zero(), vec![usize::MAX; problem.costs.cols()]);
        for row in (0..problem.costs.rows()).filter(|&row| listed[ROWS][row]) {
            for (col, _) in problem.costs.allowed(row, problem.maximize).filter(|&(col, _)| !listed[COLS][col]) {
                if std::mem::replace(&mut counted[col], row) == row {
                    continue;
                }
                // No pair carries more than either of its lines may.
                let limits = [problem.masses[ROWS][row], problem.masses[COLS][col]]
                    .into_iter()
                    .chain(problem.capacity_of(row, col));
                across =
                    in_range(across.plus(limits.reduce(|a, b| if b < a { b } else { a }).unwrap_or_default().total()))?;
            }
        }
        let sum = |side: usize, inside: bool, limit: &dyn Fn(usize) -> T| {
            in_range(Total::checked_sum(
                (0..listed[side].len()).filter(|&line| listed[side][line] == inside).map(|line| limit(line).total()),
            ))
        };
        let least = |side: usize, inside: bool| sum(side, inside, &|line| problem.least_of(side, line));
        let most = |side: usize, inside: bool| sum(side, inside, &|line| problem.masses[side][line]);
        let (must_leave, must_arrive) = (least(ROWS, true)?, least(COLS, false)?);
        let (can_stay, can_come) = (most(COLS, true)?, most(ROWS, false)?);
        let misses_total = match problem.balance {
            Balance::Total(mass) => {
                mass.total() > can_stay + can_come + across || mass.total() + across < must_leave + must_arrive
            }
            _ => false,
        };
        require!(
            must_leave > can_stay + across || must_arrive > can_come + across || misses_total,
            Proof,
            "it lets enough move"
        );
        Ok(())
    }
}

/// A problem that a [`Bottleneck`] can be checked against: one of transportation or of multiassignment.
pub trait Constraints<T: Number> {
    #[doc(hidden)]
    fn check_bottleneck(&self, bottleneck: &Bottleneck) -> Result<(), VerifyError>;
}

impl<T: Number> Constraints<T> for Problem<'_, T> {
    fn check_bottleneck(&self, bottleneck: &Bottleneck) -> Result<(), VerifyError> {
        bottleneck.check(self)
    }
}

impl<T: Number, P: std::ops::Deref<Target: Constraints<T>>> Constraints<T> for P {
    fn check_bottleneck(&self, bottleneck: &Bottleneck) -> Result<(), VerifyError> {
        (**self).check_bottleneck(bottleneck)
    }
}
