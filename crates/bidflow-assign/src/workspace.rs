//! From a problem to the engine and back: the choice of width, and prices in the user's units.

use bidflow_graph::proof::debug_check;
use bidflow_graph::{InputError, Number, Short, Total};
use bidflow_price::probe;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE, Status};
use num_traits::Zero;

use crate::costs::Form;
use crate::engine::{Abort, Market, Plan, Run};
use crate::precision::{self, SAFE_FLOAT};
use crate::problem::Rule;
use crate::small::{Small, is_small};
use crate::source::{COLS, ROWS, Scale, with_source};
use crate::verify::Checker;
use crate::{Algorithm, Cancel, Costs, Error, Layout, Problem, Solution, Solver, partial};

/// Memory for a series of solves.
///
/// Once it has grown to the problems' size, a one-thread solve of a dense matrix allocates nothing. The exceptions are
/// matrices of over a million entries, partial assignments, infeasible problems, and integers beyond about 2⁴⁵.
#[derive(Debug, Default)]
pub struct Workspace<T: Number> {
    memory: Memory,
    solution: Solution<T>,
}

#[derive(Debug, Default)]
pub(crate) struct Memory {
    small: Small,
    market: Market<f64>,
    /// Used by debug builds only.
    checker: Checker,
}

impl<T: Number> Workspace<T> {
    /// An empty workspace.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves a problem as [`Solver::solve`] does.
    pub fn solve<'a>(&mut self, solver: &Solver, problem: impl Into<Problem<'a, T>>) -> Result<&Solution<T>, Error> {
        solver.solve_into(&problem.into(), &mut self.memory, &mut self.solution)?;
        Ok(&self.solution)
    }
}

impl Solver {
    pub(crate) fn solve_into<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        memory: &mut Memory,
        solution: &mut Solution<T>,
    ) -> Result<(), Error> {
        let result = self.solve_unchecked(problem, memory, solution);
        debug_check(|| match &result {
            Ok(()) => memory.checker.verify(solution, problem),
            Err(Error::Infeasible(shortage)) => shortage.verify(problem),
            Err(_) => Ok(()),
        });
        result
    }

    fn solve_unchecked<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        memory: &mut Memory,
        solution: &mut Solution<T>,
    ) -> Result<(), Error> {
        problem.check()?;
        self.check(problem.costs.shape)?;
        let cancelled = self.control.cancel.as_ref().is_some_and(Cancel::is_cancelled);
        let direct = self.algorithm == Algorithm::Auto && problem.rule != Rule::MostPairs && !cancelled;
        let solved = direct && is_small(problem.costs.shape) && memory.small.solve(problem, solution);
        if solved && !matches!(problem.rule, Rule::CostLimit(_)) {
            return Ok(());
        }
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        if problem.rule == Rule::MostPairs {
            *solution = partial::most_pairs(self, problem, &mut monitor)?;
        } else {
            if solved {
                monitor.stats = std::mem::take(&mut solution.stats);
            } else {
                self.solve_at_width(problem, &mut memory.market, solution, &mut monitor)?;
            }
            if let Some(sharper) = partial::under_huge_limit(self, problem, solution, &mut monitor)? {
                *solution = sharper;
            }
        }
        solution.stats = monitor.stats;
        Ok(())
    }

    pub(crate) fn check(&self, shape: [usize; 2]) -> Result<(), InputError> {
        self.scaling.divisor(2.0)?;
        check_gap(self.gap)?;
        self.start.as_deref().map_or(Ok(()), |start| check_start(start, shape))
    }

    /// Works in `f64`, which is exact for integers of moderate size, and falls back on a wider or scaled type.
    pub(crate) fn solve_at_width<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        market: &mut Market<f64>,
        solution: &mut Solution<T>,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        self.solve_precisely(problem, market, solution, monitor).map_err(|abort| abort.into_error(problem))
    }

    fn solve_precisely<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        market: &mut Market<f64>,
        solution: &mut Solution<T>,
        monitor: &mut Monitor,
    ) -> Result<(), Abort> {
        let (shape, maximize) = (problem.costs.shape, problem.maximize);
        let mut blurred = match self.attempt(problem, Scale::new(maximize), market, solution, monitor) {
            Err(Abort::TooNarrow) if T::INTEGER => {
                probe::mark("wide prices");
                self.attempt::<T, i128>(problem, Scale::new(maximize), &mut Market::default(), solution, monitor)?
            }
            Err(Abort::TooNarrow) => {
                probe::mark("wide prices");
                let blurred = self.attempt(problem, Scale::new(maximize).shrunk(), market, solution, monitor)?;
                precision::underflowed(relevant_cost(problem, solution)).or(blurred)
            }
            result => result?,
        };
        let (mut ceiling, cold) = (SAFE_FLOAT, Self { start: None, ..self.clone() });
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
            blurred = cold.attempt(problem, scale, market, solution, monitor)?;
        }
        Ok(())
    }

    /// Returns the size of the costs that matter, if larger ones have blurred them.
    fn attempt<T: Number, P: Scalar>(
        &self,
        problem: &Problem<'_, T>,
        scale: Scale<P>,
        market: &mut Market<P>,
        solution: &mut Solution<T>,
        monitor: &mut Monitor,
    ) -> Result<Option<f64>, Abort> {
        let plan = Plan { solver: self, bidders: bidders(problem), integer: T::INTEGER, unit: scale.factor.real() };
        open(market, problem, scale);
        let (status, blurred) = with_source(&problem.costs, scale, |source| {
            let mut run = Run::new(market, source, monitor);
            run.solve(&plan).map(|status| (status, run.blurred_costs(&plan)))
        })?;
        report(market, problem, scale, status, solution).ok_or(Abort::Failed(Error::Overflow))?;
        solution.objective = objective(problem, solution.pairs()).map_err(Abort::Failed)?;
        Ok(blurred.map(|relevant| relevant / plan.unit.abs()))
    }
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

pub(crate) fn check_gap(gap: f64) -> Result<(), InputError> {
    if gap >= 0.0 {
        Ok(())
    } else {
        Err(InputError::Conflict(format!("the gap is {}, but must be zero or more", Short(gap))))
    }
}

pub(crate) fn check_start(start: &[Vec<f64>; 2], shape: [usize; 2]) -> Result<(), InputError> {
    for (side, what) in [(ROWS, "row prices to start from"), (COLS, "column prices to start from")] {
        InputError::check_length(what, shape[side], start[side].len())?;
        let mut prices = start[side].iter().enumerate();
        prices.try_for_each(|(index, &price)| InputError::check_finite("starting price", index, price))?;
    }
    Ok(())
}

/// The side that bids first: the one that must be matched, or else the one that is cheaper to scan.
pub(crate) fn bidders<T: Number>(problem: &Problem<'_, T>) -> usize {
    let [rows, cols] = problem.costs.shape;
    match problem.costs.form {
        _ if problem.rule == Rule::SmallerSide && rows != cols => usize::from(cols < rows),
        Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor => COLS,
        _ => ROWS,
    }
}

/// Sizes the market and sets its floors.
pub(crate) fn open<T: Number, P: Scalar>(market: &mut Market<P>, problem: &Problem<'_, T>, scale: Scale<P>) {
    market.floating = problem.rule == Rule::SmallerSide;
    for (side, lines) in market.sides.iter_mut().enumerate() {
        let count = problem.costs.shape[side];
        lines.count = count;
        lines.floor.clear();
        lines.floor.extend((0..count).map_while(|line| Some(-scale.cost(problem.unmatched_cost(side, line)?))));
    }
}

fn report<T: Number, P: Scalar>(
    market: &mut Market<P>,
    problem: &Problem<'_, T>,
    scale: Scale<P>,
    status: Status,
    solution: &mut Solution<T>,
) -> Option<()> {
    market.normalize(bidders(problem));
    solution.gap = if status == Status::Optimal { Zero::zero() } else { (market.gap() / scale.factor.abs()).total() };
    solution.status = if solution.gap.is_zero() { Status::Optimal } else { status };
    solution.crowded_rows.clear();
    solution.col_of_row.clear();
    solution.col_of_row.extend(market.sides[ROWS].mate.iter().map(|&col| (col != NONE).then_some(col as usize)));
    for (side, prices) in market.sides.iter().zip([&mut solution.row_prices, &mut solution.col_prices]) {
        prices.clear();
        prices.extend(side.price.iter().map(|&price| scale.price::<T>(price)));
        prices.iter().all(|price| T::INTEGER || price.real().is_finite()).then_some(())?;
    }
    Some(())
}

/// The sum of the pairs' costs as the user gave them.
pub(crate) fn objective<T: Number>(
    problem: &Problem<'_, T>,
    mut pairs: impl Iterator<Item = (usize, usize)>,
) -> Result<T::Total, Error> {
    pairs.try_fold(T::Total::zero(), |sum, (row, col)| {
        let cost = problem.costs.get(row, col, problem.maximize).ok_or_else(Costs::<T>::unsteady)?;
        sum.plus(cost.total()).ok_or(Error::Overflow)
    })
}
