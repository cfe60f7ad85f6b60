//! From a problem to the state, and back to the user's units.

use bidflow_graph::{Layout, Number, Total};
use bidflow_internal::NONE;
use bidflow_internal::width::Scalar;
use bidflow_price::Status;
use num_traits::Zero;

use super::memory::State;
use crate::assignment::{Error, Problem, Rule, Solution};
use crate::costs::{COLS, Costs, Form, ROWS, Scale};

/// The side that bids first: the one that must be matched, or else the one that is cheaper to scan.
pub(crate) fn bidders<T: Number>(problem: &Problem<'_, T>) -> usize {
    let [rows, cols] = problem.costs.shape;
    match problem.costs.form {
        _ if problem.rule == Rule::SmallerSide && rows != cols => usize::from(cols < rows),
        Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor => COLS,
        _ => ROWS,
    }
}

/// Sizes the state and sets its floors.
pub(crate) fn open<T: Number, P: Scalar>(state: &mut State<P>, problem: &Problem<'_, T>, scale: Scale<P>) {
    state.floating = problem.rule == Rule::SmallerSide;
    for (side, lines) in state.sides.iter_mut().enumerate() {
        let count = problem.costs.shape[side];
        lines.count = count;
        lines.floor.clear();
        lines.floor.extend((0..count).map_while(|line| Some(-scale.cost(problem.unmatched_cost(side, line)?))));
    }
}

pub(crate) fn report<T: Number, P: Scalar>(
    state: &mut State<P>,
    problem: &Problem<'_, T>,
    scale: Scale<P>,
    status: Status,
    solution: &mut Solution<T>,
) -> Option<()> {
    state.normalize(bidders(problem));
    solution.gap = if status == Status::Optimal { Zero::zero() } else { (state.gap() / scale.factor.abs()).total() };
    solution.status = if solution.gap.is_zero() { Status::Optimal } else { status };
    solution.crowded_rows.clear();
    solution.col_of_row.clear();
    solution.col_of_row.extend(state.sides[ROWS].mate.iter().map(|&col| (col != NONE).then_some(col as usize)));
    for (side, prices) in state.sides.iter().zip([&mut solution.row_prices, &mut solution.col_prices]) {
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
