//! The choice of the working type, and solving again when a first answer has lost digits that matter.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Status;
use num_traits::Zero;

use super::algorithms::augmenting_paths;
use super::algorithms::paths_and_auction;
use super::options::Options;
use super::state::memory::State;
use super::state::report::{bidders, objective, open, report};
use super::state::run::{Abort, Hints, Plan, Run};
use super::state::side::split;
use super::{Error, Problem, Solution};
use crate::costs::{COLS, ROWS, Scale, Survey, with_source};
use crate::precision::{self, EXACT_IN_F64, INFLATED, NATURAL_PRICES, SAFE_FLOAT, WIDE_START};

/// How the general methods have ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finish {
    Answered,
    /// The auction has given way, before or after a first full assignment. The latter is left as a stopped solution.
    HandedOver {
        has_answer: bool,
    },
}

/// One problem for the general methods.
pub(super) struct Task<'a, T: Number> {
    pub(super) options: &'a Options,
    pub(super) problem: &'a Problem<'a, T>,
    pub(super) hints: Hints<'a>,
}

/// Works in `f64`, which is exact for integers of moderate size, and falls back on a wider or scaled type.
pub(super) fn solve<T: Number>(
    task: &Task<'_, T>,
    state: &mut State<f64>,
    solution: &mut Solution<T>,
    monitor: &mut Monitor,
) -> Result<Finish, Error> {
    match solve_precisely(task, state, solution, monitor) {
        Err(Abort::OverBudget) => Ok(Finish::HandedOver { has_answer: false }),
        result => result.map_err(|abort| abort.into_error(task.problem)),
    }
}

fn solve_precisely<T: Number>(
    task: &Task<'_, T>,
    state: &mut State<f64>,
    solution: &mut Solution<T>,
    monitor: &mut Monitor,
) -> Result<Finish, Abort> {
    let problem = task.problem;
    let (shape, maximize) = (problem.costs.shape, problem.maximize);
    let Attempted { mut blurred, finish } = match attempt(task, Scale::new(maximize), state, solution, monitor) {
        Err(Abort::TooNarrow) if T::INTEGER => {
            probe::mark("wide prices");
            attempt::<T, i128>(task, Scale::new(maximize), &mut State::default(), solution, monitor)?
        }
        Err(Abort::TooNarrow) => {
            probe::mark("wide prices");
            let shrunk = attempt(task, Scale::new(maximize).shrunk(), state, solution, monitor)?;
            Attempted { blurred: precision::underflowed(relevant_cost(problem, solution)).or(shrunk.blurred), ..shrunk }
        }
        result => result?,
    };
    let (mut ceiling, cold) = (SAFE_FLOAT, Options { start: None, ..task.options.clone() });
    let again = Task { options: &cold, problem, hints: Hints::default() };
    while let Some(relevant) = blurred.filter(|_| solution.status == Status::Optimal) {
        let scale = precision::without_huge_costs(shape, maximize, relevant);
        if relevant == 0.0 {
            // Nothing costs less than zero, and nothing in use costs more.
            solution.row_prices.iter_mut().chain(&mut solution.col_prices).for_each(Zero::set_zero);
        }
        if relevant == 0.0 || 2.0 * scale.ceiling > ceiling {
            break;
        }
        probe::mark("huge costs cut off");
        ceiling = scale.ceiling;
        blurred = attempt(&again, scale, state, solution, monitor)?.blurred;
    }
    Ok(finish)
}

struct Attempted {
    /// The size of the costs that matter, if larger ones have blurred them.
    blurred: Option<f64>,
    finish: Finish,
}

fn attempt<T: Number, P: Scalar>(
    &Task { options, problem, hints }: &Task<'_, T>,
    scale: Scale<P>,
    state: &mut State<P>,
    solution: &mut Solution<T>,
    monitor: &mut Monitor,
) -> Result<Attempted, Abort> {
    let plan = Plan { options, bidders: bidders(problem), integer: T::INTEGER, unit: scale.factor.real(), hints };
    open(state, problem, scale);
    let (status, blurred, handed_over) = with_source(&problem.costs, scale, |source| {
        let mut run = Run::new(state, source, monitor);
        run.solve(&plan).map(|status| (status, run.blurred_costs(&plan), run.handed_over))
    })?;
    report(state, problem, scale, status, solution).ok_or(Abort::Failed(Error::Overflow))?;
    solution.objective = objective(problem, solution.pairs()).map_err(Abort::Failed)?;
    let finish = if handed_over && solution.status != Status::Optimal {
        Finish::HandedOver { has_answer: true }
    } else {
        Finish::Answered
    };
    Ok(Attempted { blurred: blurred.map(|relevant| relevant / plan.unit.abs()), finish })
}
/// The greatest size of a cost that is paid or would be a gain, those of staying unmatched included.
fn relevant_cost<T: Number>(problem: &Problem<'_, T>, solution: &Solution<T>) -> f64 {
    let mut paid: Vec<T> = solution.pairs().filter_map(|(row, col)| problem.cost(row, col)).collect();
    for (side, mates) in [(ROWS, &solution.col_of_row), (COLS, &solution.row_of_col())] {
        for (line, mate) in mates.iter().enumerate() {
            let matters = |cost: &T| mate.is_none() || cost.is_positive() == problem.maximize;
            paid.extend(problem.unmatched_cost(side, line).filter(matters));
        }
    }
    precision::relevant_cost(&problem.costs, problem.maximize, paid.into_iter())
}

impl<P: Scalar> Run<'_, P> {
    pub(crate) fn solve(&mut self, plan: &Plan<'_>) -> Result<Status, Abort> {
        self.state.reset();
        if self.source.shape().contains(&0) {
            self.monitor.runs(augmenting_paths::NAME);
            return Ok(Status::Optimal);
        }
        self.load_start(plan);
        self.memory = plan.options.memory();
        let mut ceiling = f64::INFINITY;
        loop {
            self.peak = self.state.greatest_price();
            let status = self.solve_or_stop(plan, ceiling)?;
            self.check_width(plan)?;
            match self.blurred_costs(plan) {
                // Huge unused costs or starting prices have inflated the prices: start again on the right scale.
                Some(relevant) if status == Status::Optimal && 2.0 * relevant < ceiling => ceiling = relevant,
                _ => return Ok(status),
            }
            self.state.reset();
        }
    }

    /// The size of the costs that matter, if the prices have been so much larger that they blur them.
    pub(crate) fn blurred_costs(&self, plan: &Plan<'_>) -> Option<f64> {
        let relevant = self.state.greatest_paid().max(-self.survey.least);
        let exact = plan.integer || (self.rounds_prices() && self.peak < EXACT_IN_F64);
        // Prices that add up along a path are large for a reason, and the check allows for what remains of them.
        let natural = INFLATED * relevant.max(self.state.greatest_price().min(NATURAL_PRICES * relevant));
        (!exact && self.peak > natural).then_some(relevant)
    }

    fn load_start(&mut self, plan: &Plan<'_>) {
        let Some(start) = &plan.options.start else { return };
        let most = if P::INTEGER { WIDE_START } else { SAFE_FLOAT };
        for (side, start) in self.state.sides.iter_mut().zip(start.iter()) {
            for (line, &start) in start.iter().enumerate() {
                let price = (-start * plan.unit).clamp(-most, most);
                side.price[line] =
                    P::from_real(if plan.integer { price.round() } else { price }).greater(-side.reserve(line));
            }
        }
    }

    /// Turns a stop into the last full assignment, if there was one.
    fn solve_or_stop(&mut self, plan: &Plan<'_>, ceiling: f64) -> Result<Status, Abort> {
        match self.survey_and_optimize(plan, ceiling) {
            Err(abort @ (Abort::Failed(Error::Stopped(_)) | Abort::OverBudget)) if self.has_full => {
                self.handed_over = matches!(abort, Abort::OverBudget);
                let full = std::mem::take(&mut self.state.last_full);
                self.state.restore(&full);
                self.make_prices_feasible(plan.bidders);
                Ok(Status::Stopped)
            }
            result => result,
        }
    }

    fn survey_and_optimize(&mut self, plan: &Plan<'_>, ceiling: f64) -> Result<Status, Abort> {
        let side = paths_and_auction::first_side(self, plan);
        let (us, them) = split(&mut self.state.sides, side);
        self.survey = match us.lists.copy_whole(self.source, side, &mut self.state.scratch, self.monitor)? {
            Some(survey) => survey,
            None => us.lists.build(self.source, side, &them.price, &mut self.state.scratch, self.monitor)?,
        };
        self.state.active = side;
        self.check_costs(plan)?;
        self.optimize(plan, side, ceiling)
    }

    fn check_costs(&mut self, plan: &Plan<'_>) -> Result<(), Abort> {
        if !self.survey.is_valid() {
            return Err(Abort::InvalidCost);
        }
        let mut floors = Survey::default();
        if !self.state.floating {
            self.state.sides.iter().for_each(|side| floors.add_few(side.floor.iter().map(|floor| -floor.real())));
            self.survey.merge(&floors);
        }
        self.survey.whole |= plan.integer;
        let fits = match (P::INTEGER, plan.integer) {
            (true, _) => true,
            // Larger positive costs are rounded, which matters only if they show up in the prices.
            (false, true) => -self.survey.least < EXACT_IN_F64,
            (false, false) => self.survey.magnitude() < SAFE_FLOAT,
        };
        if fits { Ok(()) } else { Err(Abort::TooNarrow) }
    }
}
