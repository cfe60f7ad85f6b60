//! Lines whose unmatched cost is infinite, so that they must be matched, beside others that need not.
//!
//! A finite cost stands in for infinity. An answer that pays it for no line is optimal for the given problem, with the same prices.

use bidflow_graph::{Number, SparseMatrix, Total};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::{Status, Stop};

use crate::assignment::options::Options;
use crate::assignment::state::forest::Forest;
use crate::assignment::{Error, Problem, Rule, Shortage, Solution, SolvePart};
use crate::costs::{COLS, Costs, ROWS, Scale, Scratch, with_source};

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    let (shape, epsilon) = (problem.costs.shape, options.control.epsilon.unwrap_or(0.0));
    let greatest = greatest_cost(problem, monitor)? + epsilon;
    // A gap could hide a line that is left out.
    let options = Options { gap: 0.0, ..options.clone() };
    // One more required line is matched along a path, which changes fewer costs than there are lines. Most paths are short, and
    // a low stand-in keeps the prices low.
    for changes in [2, shape[ROWS] + shape[COLS] + 1] {
        let stand_in = stand_in::<T>(2.0 * changes as f64 * greatest, problem.maximize);
        let [rows, cols]: [Vec<T>; 2] = [ROWS, COLS]
            .map(|side| (0..shape[side]).map(|line| problem.unmatched_cost(side, line).unwrap_or(stand_in)).collect());
        let solution =
            solve_part(&options, &Problem { rule: Rule::UnmatchedCosts([&rows, &cols]), ..*problem }, monitor)?;
        if matches_required(problem, &solution) {
            return Ok(solution);
        } else if let Some(shortage) = shortage(problem, monitor)? {
            return Err(Error::Infeasible(shortage));
        } else if solution.status == Status::Stopped {
            return Err(monitor.poll().err().unwrap_or(Stop::TimeLimit).into());
        }
    }
    Err(Error::Overflow)
}

/// The greatest size of a finite cost; 1 if all are zero.
fn greatest_cost<T: Number>(problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<f64, Error> {
    problem.costs.check(problem.maximize)?;
    let mut greatest: f64 = 0.0;
    let mut note = |cost: T| greatest = greatest.max(cost.real().abs());
    for row in 0..problem.costs.rows() {
        monitor.tick(problem.costs.visit_allowed(row, problem.maximize, |_, cost| note(cost)))?;
    }
    for side in [ROWS, COLS] {
        (0..problem.costs.shape[side]).filter_map(|line| problem.unmatched_cost(side, line)).for_each(&mut note);
    }
    Ok(if greatest > 0.0 { greatest } else { 1.0 })
}

/// A loss of this size, or the greatest that the type holds.
fn stand_in<T: Number>(size: f64, maximize: bool) -> T {
    let sizes = [size, f64::MAX, f32::MAX.into()];
    let size = sizes.into_iter().find_map(|size| T::from_total(Total::from_real(size))).unwrap_or_default();
    if maximize { -size } else { size }
}

fn matches_required<T: Number>(problem: &Problem<'_, T>, solution: &Solution<T>) -> bool {
    [&solution.col_of_row, &solution.row_of_col()].into_iter().enumerate().all(|(side, partners)| {
        (0..partners.len()).all(|line| partners[line].is_some() || problem.unmatched_cost(side, line).is_some())
    })
}

/// The proof that the required lines cannot all be matched. If the rows among them can, and the columns too, then both can at
/// once (Mendelsohn and Dulmage, *Some Generalizations of the Problem of Distinct Representatives*).
pub(super) fn shortage<T: Number>(problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Option<Shortage>, Error> {
    [ROWS, COLS].into_iter().find_map(|side| shortage_of(problem, side, monitor).transpose()).transpose()
}

fn shortage_of<T: Number>(
    problem: &Problem<'_, T>,
    side: usize,
    monitor: &mut Monitor,
) -> Result<Option<Shortage>, Error> {
    let shape = problem.costs.shape;
    let required: Vec<usize> = (0..shape[side]).filter(|&line| problem.unmatched_cost(side, line).is_none()).collect();
    let mut entries = Vec::new();
    for row in 0..shape[ROWS] {
        for ends in problem.costs.allowed(row, problem.maximize).map(|(col, _)| [row, col]) {
            if let Ok(place) = required.binary_search(&ends[side]) {
                entries.push((place, ends[1 - side], 0.0));
            }
        }
    }
    let pairs = SparseMatrix::new(required.len(), shape[1 - side], entries.iter().copied())?;
    let crowd = with_source(&Costs::from(&pairs), Scale::<f64>::new(false), |source| {
        let mates = [&vec![NONE; pairs.rows()][..], &vec![NONE; pairs.cols()]];
        Forest::default().maximize(source, ROWS, mates, &mut Scratch::default(), monitor)
    })?;
    Ok(crowd.map(|crowd| Shortage::new(side, crowd.rows.iter().map(|&place| required[place]).collect(), crowd.cols)))
}
