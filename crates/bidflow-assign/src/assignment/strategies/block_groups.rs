//! Blocks that share no pair, solved apart in groups of a size that repays setting up.

use bidflow_graph::{Number, SparseMatrix, Total};
use bidflow_internal::{Monitor, probe};
use bidflow_price::Status;

use crate::assignment::algorithms::dulmage_mendelsohn::Blocks;
use crate::assignment::options::Options;
use crate::assignment::tuning::{self, VISIT_WORK};
use crate::assignment::{Error, Problem, Solution, SolvePart};
use crate::costs::{COLS, ROWS};

#[derive(Default)]
struct Group<T: Number> {
    /// By side.
    lines: [Vec<u32>; 2],
    solution: Solution<T>,
}

/// Solves the problem on the `inner` pairs, which lie within its blocks.
pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    inner: &SparseMatrix<T>,
    blocks: &Blocks,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    // Spare columns, a start and a gap each tie the blocks together.
    let are_free = inner.rows() == inner.cols() && options.start.is_none() && options.gap == 0.0;
    let (mut groups, col_places) = if are_free { group(blocks) } else { Default::default() };
    if groups.len() < 2 {
        return solve_part(options, &Problem { costs: inner.into(), ..*problem }, monitor);
    }
    probe::mark("blocks apart");
    monitor.each_apart(VISIT_WORK * inner.entry_count(), &mut groups, &|Group { lines, solution }, monitor| {
        let entries = lines[ROWS].iter().enumerate().flat_map(|(place, &row)| {
            let col_places = &col_places;
            inner.row(row as usize).iter().map(move |&(col, cost)| (place, col_places[col as usize] as usize, cost))
        });
        let costs = SparseMatrix::new(lines[ROWS].len(), lines[COLS].len(), entries)?;
        solve_part(options, &Problem { costs: (&costs).into(), ..*problem }, monitor).map(|found| *solution = found)
    })?;
    join(groups, inner.rows()).ok_or(Error::Overflow)
}

/// The groups, and each column's place in its own.
fn group<T: Number>(blocks: &Blocks) -> (Vec<Group<T>>, Vec<u32>) {
    let block_of = |row: &u32| blocks.of[ROWS][*row as usize] as usize;
    let (mut groups, mut group_of_block) = (Vec::<Group<T>>::new(), vec![0; blocks.rows.len() + 1]);
    for rows in blocks.rows.chunk_by(|one, other| block_of(one) == block_of(other)) {
        if groups.last().is_none_or(|group| group.lines[ROWS].len() >= probe::switch(tuning::LEAST_PART, 1)) {
            groups.push(Group::default());
        }
        let last = groups.len() - 1;
        groups[last].lines[ROWS].extend(rows);
        group_of_block[block_of(&rows[0])] = last;
    }
    let mut col_places = Vec::with_capacity(blocks.of[COLS].len());
    for (col, &block) in blocks.of[COLS].iter().enumerate() {
        let cols = &mut groups[group_of_block[block as usize]].lines[COLS];
        col_places.push(cols.len() as u32);
        cols.push(col as u32);
    }
    (groups, col_places)
}

/// `None` if a total overflows.
fn join<T: Number>(groups: Vec<Group<T>>, size: usize) -> Option<Solution<T>> {
    let [row_prices, col_prices] = [(); 2].map(|()| vec![T::Total::default(); size]);
    let mut whole = Solution { col_of_row: vec![None; size], row_prices, col_prices, ..Solution::default() };
    for Group { lines: [rows, cols], solution } in groups {
        (whole.objective, whole.gap) = (solution.objective.plus(whole.objective)?, solution.gap.plus(whole.gap)?);
        if solution.status != Status::Optimal {
            whole.status = solution.status;
        }
        for (place, (&row, &col)) in rows.iter().zip(&cols).enumerate() {
            whole.col_of_row[row as usize] = solution.col_of_row[place].map(|place| cols[place] as usize);
            whole.row_prices[row as usize] = solution.row_prices[place];
            whole.col_prices[col as usize] = solution.col_prices[place];
        }
    }
    Some(whole)
}
