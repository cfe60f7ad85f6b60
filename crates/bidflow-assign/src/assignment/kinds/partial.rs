//! The best among the largest matchings.
//!
//! A largest matching splits the problem in two (Dulmage and Mendelsohn, *Coverings of Bipartite Graphs*): crowded rows
//! with the too few columns they compete for, and the other rows with the other columns. Every largest matching covers
//! the smaller side of each part, so two ordinary problems remain and no large stand-in cost is needed.

use bidflow_graph::{Number, SparseMatrix, Total};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Status;
use num_traits::Zero;

use crate::assignment::options::Options;
use crate::assignment::state::forest::Forest;

use crate::assignment::{Error, Problem, Rule, Solution, SolvePart};
use crate::costs::{ROWS, Scale, Scratch, with_source};
use crate::precision::HUGE_LIMIT;

pub(crate) fn most_pairs<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
    solve: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    let [rows, cols] = problem.costs.shape;
    match solve(options, &Problem { rule: Rule::SmallerSide, ..*problem }, monitor) {
        Ok(whole) if rows > cols => return Ok(Solution { crowded_rows: (0..rows).collect(), ..whole }),
        Ok(whole) => return Ok(with_free_columns(whole, problem.maximize)),
        Err(Error::Infeasible(_)) => {}
        Err(error) => return Err(error),
    }
    let crowded = with_source(&problem.costs, Scale::<f64>::new(problem.maximize), |source| {
        let mates = [&vec![NONE; rows][..], &vec![NONE; cols]];
        Forest::default().maximize(source, ROWS, mates, &mut Scratch::default(), monitor)
    })?
    .unwrap_or_default();
    let others =
        |count: usize, listed: &[usize]| (0..count).filter(|line| listed.binary_search(line).is_err()).collect();
    let parts: [[Vec<usize>; 2]; 2] =
        [[others(rows, &crowded.rows), others(cols, &crowded.cols)], [crowded.rows.clone(), crowded.cols]];
    let mut solution = Solution {
        col_of_row: vec![None; rows],
        row_prices: vec![Zero::zero(); rows],
        col_prices: vec![Zero::zero(); cols],
        crowded_rows: crowded.rows,
        ..Solution::default()
    };
    let options = Options { start: None, ..options.clone() };
    for part in parts.map(std::sync::Arc::new) {
        let outer = monitor.trace.lines.replace(part.clone());
        solve_part(problem, &part, &mut solution, |part| solve(&options, part, monitor))?;
        monitor.trace.lines = outer;
    }
    Ok(solution)
}

/// Shifts the prices so that every column's has the sign that would let it stay unmatched.
fn with_free_columns<T: Number>(mut solution: Solution<T>, maximize: bool) -> Solution<T> {
    let prices = solution.col_prices.iter().copied();
    let shift = prices.fold(T::Total::zero(), |most, price| if (price > most) != maximize { price } else { most });
    solution.col_prices.iter_mut().for_each(|price| *price -= shift);
    solution.row_prices.iter_mut().for_each(|price| *price += shift);
    solution
}

fn solve_part<T: Number>(
    problem: &Problem<'_, T>,
    [rows, cols]: &[Vec<usize>; 2],
    solution: &mut Solution<T>,
    mut solve: impl FnMut(&Problem<'_, T>) -> Result<Solution<T>, Error>,
) -> Result<(), Error> {
    let mut places = vec![None; problem.costs.cols()];
    cols.iter().enumerate().for_each(|(place, &col)| places[col] = Some(place));
    let places = &places;
    let entries = rows.iter().enumerate().flat_map(|(place, &row)| {
        problem.costs.allowed(row, problem.maximize).filter_map(move |(col, cost)| Some((place, places[col]?, cost)))
    });
    let costs = SparseMatrix::new(rows.len(), cols.len(), entries)?;
    let part = solve(&Problem::new(&costs).maximize(problem.maximize))?;
    part.pairs().for_each(|(row, col)| solution.col_of_row[rows[row]] = Some(cols[col]));
    rows.iter().zip(&part.row_prices).for_each(|(&row, &price)| solution.row_prices[row] = price);
    cols.iter().zip(&part.col_prices).for_each(|(&col, &price)| solution.col_prices[col] = price);
    solution.objective = solution.objective.plus(part.objective).ok_or(Error::Overflow)?;
    solution.gap += part.gap;
    if solution.status != Status::Stopped && part.status != Status::Optimal {
        solution.status = part.status;
    }
    Ok(())
}

/// A float limit far above the costs enters the prices and rounds the costs away. Every pair below such a limit is
/// worth matching, so the answer is the best largest matching of those pairs, which is found without the limit.
pub(crate) fn under_huge_limit<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    rough: &Solution<T>,
    monitor: &mut Monitor,
    solve: SolvePart<T>,
) -> Result<Option<Solution<T>>, Error> {
    let Rule::CostLimit(limit) = problem.rule else { return Ok(None) };
    let (costs, sign) = (&problem.costs, if problem.maximize { -1.0 } else { 1.0 });
    let negligible = sign * limit.real() / (HUGE_LIMIT * (costs.rows() + 1) as f64);
    if T::INTEGER || rough.objective.real().abs() >= negligible || !rough.col_of_row.contains(&None) {
        return Ok(None);
    }
    let below =
        (0..costs.rows()).flat_map(|row| costs.allowed(row, problem.maximize).map(move |(col, cost)| (row, col, cost)));
    let below = below.filter(|entry| sign * entry.2.real() < sign * limit.real());
    if below.clone().any(|entry| entry.2.real().abs() >= negligible) {
        return Ok(None);
    }
    let kept = SparseMatrix::new(costs.rows(), costs.cols(), below)?;
    let mut solution = most_pairs(options, &Problem::new(&kept).maximize(problem.maximize), monitor, solve)?;
    for row in std::mem::take(&mut solution.crowded_rows) {
        solution.row_prices[row] += limit.total();
        if let Some(col) = solution.col_of_row[row] {
            solution.col_prices[col] -= limit.total();
        }
    }
    Ok(Some(solution))
}
