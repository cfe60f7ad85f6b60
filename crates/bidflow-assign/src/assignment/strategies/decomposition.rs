//! Problems in which many pairs can be in no full matching, as where a row may take only later columns.
//!
//! An auction learns that one ε at a time. Here those pairs are dropped, which leaves blocks that do not touch. The prices
//! of each block are then shifted, in order, until they cover the dropped pairs too.

use bidflow_graph::{Number, SparseMatrix, Total};
use bidflow_internal::{Monitor, NONE, Verdict, probe, sample};
use num_traits::Zero;

use super::block_groups;
use super::job::{Auction, Job};
use crate::assignment::algorithms::augmenting_paths;
use crate::assignment::algorithms::dulmage_mendelsohn::{Blocks, blocks};
use crate::assignment::algorithms::peeling::{Peeled, peel};
use crate::assignment::options::Options;
use crate::assignment::state::forest::Forest;
use crate::assignment::{Error, Problem, Solution, SolvePart, tuning};
use crate::costs::{COLS, Form, ROWS, Scale, Scratch, with_source};

/// Looks for a triangular pattern before any auction, which takes one pass.
pub(crate) fn if_triangular<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let [rows, cols] = job.problem.costs.shape;
    let is_due = rows == cols && job.repays_look_at_full_matching(monitor);
    if !is_due || !(matches!(job.problem.costs.form, Form::Sparse(_)) || has_uneven_rows(job.problem)) {
        return Ok(Verdict::Declined);
    }
    let peeled = peel(&job.problem.costs, job.problem.maximize, monitor)?;
    if peeled.uncovered * tuning::FAIR_SHARE < rows {
        return Ok(Verdict::Declined);
    }
    let found = solve(job.options, job.problem, peeled, monitor, job.solve_part)?;
    Ok(job.conclude(found))
}

/// Takes over from an auction that has run out of budget.
pub(crate) fn after_auction<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let (mut options, mut problem, is_tall) =
        (job.options, *job.problem, job.problem.costs.rows() > job.problem.costs.cols());
    let (transposed, cold);
    match problem.costs.form {
        _ if job.auction == Auction::NotTried => return Ok(Verdict::Declined),
        Form::Sparse(matrix) if is_tall => {
            (transposed, cold) = (matrix.transposed(), Options { start: None, ..options.clone() });
            (problem.costs, options) = ((&transposed).into(), &cold);
        }
        Form::Sparse(_) => {}
        _ if is_tall || !has_uneven_rows(&problem) => return Ok(Verdict::Declined),
        _ => {}
    }
    let found = solve(options, &problem, peel(&problem.costs, problem.maximize, monitor)?, monitor, job.solve_part)?;
    Ok(job.conclude(if is_tall { found.map(Solution::transposed) } else { found }))
}

/// Whether some sampled rows allow most of their pairs, and others few. Pairs that are forbidden at random leave no blocks.
fn has_uneven_rows<T: Number>(problem: &Problem<'_, T>) -> bool {
    let ([rows, cols], count) = (problem.costs.shape, tuning::COMPARED_ENTRIES);
    let allowed = |row: usize| {
        sample::positions(count, cols).filter(|&col| problem.costs.finite(row, col, problem.maximize).is_some()).count()
    };
    let (fewest, most) = sample::positions(count, rows)
        .map(allowed)
        .fold((count, 0), |(fewest, most), allowed| (fewest.min(allowed), most.max(allowed)));
    4 * fewest < count && 4 * most > 3 * count
}

/// The problem has no more rows than columns. `None` if too few pairs can be dropped, or if the problem is invalid or
/// infeasible, which the general methods explain.
fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    Peeled { mates, prices, objective, .. }: Peeled<T>,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Option<Solution<T>>, Error> {
    if let Some([row_prices, col_prices]) = prices {
        probe::mark("only one matching");
        monitor.runs(augmenting_paths::NAME);
        let col_of_row = mates[ROWS].iter().map(|&col| Some(col as usize)).collect();
        return Ok(Some(Solution { objective, col_of_row, row_prices, col_prices, ..Solution::default() }));
    }
    let (costs, [rows, cols], mut forest) = (problem.costs, problem.costs.shape, Forest::default());
    let shortage = with_source(&problem.costs, Scale::<f64>::new(problem.maximize), |source| {
        forest.maximize(source, ROWS, [&mates[ROWS], &mates[COLS]], &mut Scratch::default(), monitor)
    })?;
    if shortage.is_some() {
        return Ok(None);
    }
    let col_at = |row: usize, index: usize| match costs.form {
        Form::Sparse(matrix) => {
            matrix.row(row).get(index).map(|&(col, cost)| if cost.real().is_finite() { col } else { NONE })
        }
        _ => (index < cols).then(|| costs.finite(row, index, problem.maximize).map_or(NONE, |_| index as u32)),
    };
    let blocks = blocks(rows, &forest.mate[COLS], col_at, monitor)?;
    let Some(inner) = pairs_within(&blocks, problem, monitor)? else { return Ok(None) };
    probe::mark("pairs of no matching dropped");
    let mut solution = block_groups::solve(options, problem, &inner, &blocks, monitor, solve_part)?;
    Ok(cover_dropped_pairs(&mut solution, problem, &blocks).map(|()| solution))
}

/// `None` if a cost is invalid, or if the pairs are all of a sparse problem or too many of another.
fn pairs_within<T: Number>(
    blocks: &Blocks,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<SparseMatrix<T>>, Error> {
    let (costs, [rows, cols]) = (problem.costs, problem.costs.shape);
    let most = if let Form::Sparse(_) = costs.form {
        usize::MAX
    } else {
        rows * (cols / probe::switch(tuning::SMALL_SHARE, 2))
    };
    let (mut ends, mut inner, mut dropped) = (Vec::with_capacity(rows), Vec::new(), 0);
    for (row, &block) in blocks.of[ROWS].iter().enumerate() {
        let mut is_valid = true;
        let read = costs.visit_allowed(row, problem.maximize, |col, cost| {
            is_valid &= cost.real().is_finite();
            if blocks.of[COLS][col] == block { inner.push((col, cost)) } else { dropped += 1 }
        });
        if !is_valid || inner.len() > most {
            return Ok(None);
        }
        ends.push(inner.len());
        monitor.tick(read)?;
    }
    Ok((dropped > 0).then(|| SparseMatrix::from_compressed(cols, ends.into_iter(), inner.into_iter())).transpose()?)
}

/// Moves value from each block's columns to its rows, by as much as the pairs into it need. That changes no pair within a
/// block, and no free column. `None` if a price overflows.
fn cover_dropped_pairs<T: Number>(solution: &mut Solution<T>, problem: &Problem<'_, T>, blocks: &Blocks) -> Option<()> {
    let signed = |value: T::Total| if problem.maximize { -value } else { value };
    let mut shifts = vec![T::Total::zero(); blocks.rows.len() + 1];
    for row in blocks.rows.iter().rev().map(|&row| row as usize) {
        let own = blocks.of[ROWS][row] as usize;
        solution.row_prices[row] = solution.row_prices[row].plus(signed(shifts[own]))?;
        problem.costs.allowed(row, problem.maximize).try_for_each(|(col, cost)| {
            let block = blocks.of[COLS][col] as usize;
            let needed = signed(solution.row_prices[row].plus(solution.col_prices[col])?.minus(cost.total())?);
            if block != own && needed > shifts[block] {
                shifts[block] = needed;
            }
            Some(())
        })?;
    }
    for (price, &block) in solution.col_prices.iter_mut().zip(&blocks.of[COLS]) {
        *price = price.minus(signed(shifts[block as usize]))?;
    }
    Some(())
}
