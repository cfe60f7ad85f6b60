//! A solve from end to end: first prices, the choice of types, sharpening precision, and the answer.

use bidflow_graph::Number;
use bidflow_price::grid::Grid;
use bidflow_price::probe;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, Schedule, Status, Stop, simplex};

use super::coarse::Ordered;
use super::masses::Masses;
use super::padded::{Padded, Pattern};
use super::pivots::{self, Outcome, Rounding, Start};
use super::report::report;
use super::state::State;
use super::{Algorithm, Bottleneck, Error, Problem, Solution, Solver, auction};
use crate::Layout;
use crate::costs::Form;
use crate::precision::{self, SAFE_FLOAT};
use crate::source::{COLS, ROWS, Scale, Scratch, Survey, with_source};

pub(super) fn solve<T: Number>(
    solver: &Solver,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let masses = Masses::new(problem)?;
    let scale = Scale::<f64>::new(problem.maximize);
    let mut solution = attempt(solver, problem, &masses, scale, monitor)?;
    if solution.is_none() {
        solution = match T::INTEGER {
            true => attempt(solver, problem, &masses, Scale::<i128>::new(problem.maximize), monitor)?,
            false => attempt(solver, problem, &masses, scale.shrunk(), monitor)?,
        };
        if let Some(rough) = solution.as_ref().filter(|_| !T::INTEGER) {
            let paid = rough.plan.iter().filter_map(|entry| problem.cost(entry.row, entry.col));
            if let Some(relevant) =
                precision::underflowed(precision::relevant_cost(&problem.costs, problem.maximize, paid))
            {
                let scale = precision::without_huge_costs(problem.costs.shape, problem.maximize, relevant);
                solution = attempt(solver, problem, &masses, scale, monitor)?;
            }
        }
    }
    solution.ok_or(Error::Overflow)
}

/// `None` if `P` cannot hold the problem.
fn attempt<T: Number, P: Scalar>(
    solver: &Solver,
    problem: &Problem<'_, T>,
    masses: &Masses,
    scale: Scale<P>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    with_source(&problem.costs, scale, |inner| {
        let shape = [ROWS, COLS].map(|side| masses.amounts[side].len());
        let by_columns = matches!(problem.costs.form, Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor);
        let along = usize::from(by_columns);
        let side = if shape[1 - along] > 2 * shape[along] { 1 - along } else { along };
        let source = Padded { inner, shape };
        let mut state = State::new(&source, side, masses.amounts.clone(), monitor);
        let survey =
            state.lists[side].build(&source, side, &state.price[1 - side], &mut Scratch::default(), state.monitor)?;
        state.note_rises(side);
        if !survey.is_valid() {
            return Err(problem.costs.fault(problem.maximize).into());
        }
        // The artificial arcs put prices at a few times the cost of a path.
        let whole = (T::INTEGER || survey.whole)
            && 8.0 * (survey.magnitude() + 1.0) * (shape[0] + shape[1] + 1) as f64 <= 2f64.powi(53);
        let fits = if T::INTEGER {
            whole && masses.amounts[ROWS].iter().sum::<i128>() < 1 << 59
        } else {
            survey.magnitude() < SAFE_FLOAT
        };
        if !P::INTEGER && !fits {
            return Ok(None);
        }
        let cost =
            |[row, col]: [u32; 2]| match [row as usize >= problem.costs.rows(), col as usize >= problem.costs.cols()] {
                [false, false] => problem
                    .costs
                    .get(row as usize, col as usize, problem.maximize)
                    .map(|cost| scale.cost(cost))
                    .filter(|cost| !cost.is_unlimited()),
                extra => (extra != [true; 2]).then(P::zero),
            };
        let mut run = Run {
            state,
            cost: &cost,
            shape: problem.costs.shape,
            solver,
            survey,
            exact: whole || P::INTEGER,
            dust: masses.dust,
            unit: scale.factor.real(),
        };
        let status = run.solve().or_else(|error| run.fall_back(error));
        let solution = status.and_then(|status| report(problem, masses, scale, &mut run.state, status));
        solution.map(Some).map_err(|error| complete_proof(error, problem))
    })
}

struct Run<'a, P> {
    state: State<'a, P>,
    /// A pair's cost, if it is allowed.
    cost: &'a dyn Fn([u32; 2]) -> Option<P>,
    /// Without the extra lines.
    shape: [usize; 2],
    solver: &'a Solver,
    survey: Survey,
    /// Whether the costs are integers on which all arithmetic is exact.
    exact: bool,
    dust: i128,
    /// The state's cost for a user's cost of 1.
    unit: f64,
}

impl<P: Scalar> Run<'_, P> {
    fn solve(&mut self) -> Result<Status, Error> {
        let magnitude = self.survey.magnitude();
        let most = magnitude * self.nodes();
        for (prices, start) in self.state.price.iter_mut().zip(self.solver.start.iter().flat_map(|start| start.iter()))
        {
            for (price, start) in prices.iter_mut().zip(start) {
                let start = (-start * self.unit).clamp(-most, most);
                *price = P::from_real(if self.exact { start.round() } else { start });
            }
        }
        self.state.hide_massless();
        let bids = self.solver.algorithm != Algorithm::Auto;
        if bids && self.bid()? {
            return Ok(Status::WithinGap);
        }
        self.state.monitor.runs(simplex::NAME);
        let dense = self.state.source.line_length(self.state.side) * 4 > self.state.mass[1 - self.state.side].len();
        let mut start = if bids { Start::Plan } else { Start::Prices };
        if !bids && dense && self.solver.start.is_none() {
            let ordered = [ROWS, COLS].map(|side| Ordered::new(&self.state, side, self.shape[side]));
            start = Start::of(self.start_from_coarse(ordered.each_ref())?);
        }
        let mut rounding = self.rounding(magnitude, false);
        let mut status = self.pivot_or_fail(rounding, false, start)?;
        // The first grid spans all costs in 64 bits. Wider numbers follow until the costs in use are exact.
        while !self.exact && status == Status::Optimal {
            let relevant = self.drop_dear_dust();
            let sharper =
                self.rounding(if relevant > 0.0 { magnitude.min(2.0 * self.nodes() * relevant) } else { 0.0 }, true);
            if rounding.grid.step() <= relevant * f64::EPSILON
                || rounding.ceiling == 0.0
                || (relevant > 0.0 && sharper.grid.step() >= rounding.grid.step())
            {
                break;
            } else if relevant == 0.0 {
                // Nothing costs less than zero, and nothing in use costs more.
                self.state.forget_prices();
                break;
            }
            let blurred = rounding.grid.step() > relevant * 1e-6;
            if blurred {
                self.state.forget_prices();
            }
            rounding = sharper;
            status = self.pivot_or_fail(rounding, true, if blurred { Start::Both } else { Start::Plan })?;
        }
        Ok(status)
    }

    /// Turns a stop into the last feasible plan, if there was one.
    fn fall_back(&mut self, error: Error) -> Result<Status, Error> {
        let Some(fallback) = self.state.fallback.take().filter(|_| matches!(error, Error::Stopped(_))) else {
            return Err(error);
        };
        (self.state.plan, self.state.price) = fallback;
        Ok(Status::Stopped)
    }

    fn nodes(&self) -> f64 {
        (self.state.mass[ROWS].len() + self.state.mass[COLS].len() + 1) as f64
    }

    fn rounding(&self, ceiling: f64, wide: bool) -> Rounding {
        let bits = (if wide { 118 } else { 56 } - self.nodes().log2().ceil() as i32).min(96);
        Rounding { grid: if self.exact { Grid::UNIT } else { Grid::spanning(ceiling, bits) }, ceiling }
    }

    fn pivot(
        state: &mut State<'_, P>,
        rounding: Rounding,
        wide: bool,
        start: Start,
        gap: Option<f64>,
    ) -> Result<Outcome, Stop> {
        match (P::INTEGER, wide) {
            (true, _) => pivots::run::<P, i128, i128>(state, rounding, start, gap),
            (false, true) => pivots::run::<P, i64, i128>(state, rounding, start, gap),
            (false, false) => pivots::run::<P, i64, i64>(state, rounding, start, gap),
        }
    }

    fn pivot_or_fail(&mut self, rounding: Rounding, wide: bool, start: Start) -> Result<Status, Error> {
        let gap = Some(self.solver.gap);
        match Self::pivot(&mut self.state, rounding, wide, start, gap)? {
            Outcome::Feasible(status) => Ok(status),
            Outcome::Short(sending) => {
                settle_shortfall(&mut self.state, &sending, self.dust)?;
                self.state.forget_prices();
                self.pivot_or_fail(rounding, wide, Start::Plan)
            }
        }
    }

    /// Runs a named auction. Returns whether its plan is within the gap.
    fn bid(&mut self) -> Result<bool, Error> {
        if !self.survey.complete {
            let pattern = Pattern(self.state.source);
            let mut search = State::new(&pattern, self.state.side, self.state.mass.clone(), self.state.monitor);
            search.hide_massless();
            if let Outcome::Short(sending) =
                Self::pivot(&mut search, Rounding { grid: Grid::UNIT, ceiling: 0.0 }, false, Start::Prices, None)?
            {
                settle_shortfall(&mut search, &sending, self.dust)?;
            }
            self.state.mass = search.mass;
            self.state.hide_massless();
        }
        let range = (self.survey.greatest.max(0.0) - self.survey.least.min(0.0)).max(f64::MIN_POSITIVE * 1e30);
        // The usual cost of a good pair, which a few huge ones do not disturb.
        let side = self.state.side;
        let listed =
            self.state.massive(side).take(256).flat_map(|line| self.state.lists[side].line(line).map(|pair| pair.1));
        let mut costs: Vec<f64> =
            listed.filter(|cost| !cost.is_unlimited() && !cost.is_zero()).map(|cost| cost.real().abs()).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let usual = costs.get(costs.len() / 4).copied().unwrap_or(range).max(f64::MIN_POSITIVE * 1e30);
        let least = if self.exact { 1.0 } else { usual * 1e-4 };
        let schedule = Schedule::new(self.solver.scaling, usual / 4.0, range.max(8.0 * least), 5.0)?;
        Ok(auction::run(
            &mut self.state,
            self.solver.algorithm,
            schedule,
            least,
            (self.solver.gap, 1.0 / self.unit.abs()),
        )?)
    }

    /// Solves a coarser problem, extends its prices to all lines, and shares out its plan. Returns whether that plan
    /// is feasible.
    fn start_from_coarse(&mut self, ordered: [&Ordered; 2]) -> Result<bool, Stop> {
        let full = self.state.mass.clone();
        let leaders = [ROWS, COLS].map(|side| ordered[side].merge(&mut self.state.mass[side]));
        if leaders.iter().all(Option::is_none) {
            return Ok(false);
        }
        self.state.hide_massless();
        let planned =
            self.start_from_coarse([ROWS, COLS].map(|side| leaders[side].as_ref().unwrap_or(ordered[side])))?;
        probe::mark("coarse start");
        let rounding = self.rounding(self.survey.magnitude(), false);
        let outcome = Self::pivot(&mut self.state, rounding, false, Start::of(planned), None)?;
        self.state.mass = full;
        let mut plan = std::mem::take(&mut self.state.plan);
        if matches!(outcome, Outcome::Short(_)) {
            self.state.forget_prices();
            return Ok(false);
        }
        let side = 1 - self.state.side;
        self.state.tighten(side, |state, line| state.mass[side][line] > 0)?;
        self.state.hide_massless();
        for side in [ROWS, COLS].into_iter().filter(|&side| leaders[side].is_some()) {
            ordered[side].share_out(side, &self.state.mass[side], &mut plan);
        }
        let entries = plan.len();
        plan.retain_mut(|flow| (self.cost)(flow.ends).map(|cost| flow.cost = cost).is_some());
        self.state.plan = plan;
        Ok(self.state.plan.len() == entries)
    }

    /// Drops amounts that only rounding has forced onto dear pairs. Returns the greatest cost that matters.
    fn drop_dear_dust(&mut self) -> f64 {
        let State { plan, mass, .. } = &mut self.state;
        let solid = plan
            .iter()
            .filter(|flow| flow.amount > self.dust)
            .fold(-self.survey.least, |most, flow| most.max(flow.cost.real().abs()));
        let mut allowance = self.dust;
        plan.retain(|flow| {
            let dropped = flow.amount <= allowance && flow.cost.real() > 1e6 * solid;
            if dropped {
                allowance -= flow.amount;
                (0..2).for_each(|side| mass[side][flow.ends[side] as usize] -= flow.amount);
            }
            !dropped
        });
        self.state.hide_massless();
        self.state.plan.iter().fold(solid.max(0.0), |most, flow| most.max(flow.cost.real().abs()))
    }
}

/// If the plan falls short of the masses by no more than rounding, takes its own sums as the masses.
fn settle_shortfall<P: Scalar>(state: &mut State<'_, P>, sending: &[Vec<bool>; 2], dust: i128) -> Result<(), Error> {
    let moved: i128 = state.plan.iter().map(|flow| flow.amount).sum();
    if state.mass[ROWS].iter().sum::<i128>() - moved > dust {
        let [rows, cols] = [ROWS, COLS].map(|side| state.massive(side).filter(|&line| sending[side][line]).collect());
        return Err(Error::Infeasible(Bottleneck { rows, cols, totals: None }));
    }
    state.mass.iter_mut().for_each(|masses| masses.fill(0));
    state
        .plan
        .iter()
        .for_each(|flow| (0..2).for_each(|side| state.mass[side][flow.ends[side] as usize] += flow.amount));
    Ok(())
}

/// Takes the extra lines out of a bottleneck, and lists exactly the columns that its rows may ship to.
fn complete_proof<T: Number>(error: Error, problem: &Problem<'_, T>) -> Error {
    let Error::Infeasible(Bottleneck { mut rows, .. }) = error else { return error };
    rows.retain(|&row| row < problem.costs.rows() && !problem.masses[ROWS][row].is_zero());
    let mut reached = vec![false; problem.costs.cols()];
    rows.iter().flat_map(|&row| problem.costs.allowed(row, problem.maximize)).for_each(|(col, _)| reached[col] = true);
    Error::Infeasible(Bottleneck { rows, cols: (0..reached.len()).filter(|&col| reached[col]).collect(), totals: None })
}
