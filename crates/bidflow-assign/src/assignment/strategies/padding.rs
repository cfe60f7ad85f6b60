//! Constant lines on the side that is matched in full, as users add them to make a matrix square.
//!
//! Such a line is content with any partner. The others make a rectangular problem, and it takes what they leave.

use std::borrow::Cow;

use bidflow_graph::memory::filled;
use bidflow_graph::{Matrix, Number};
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, Verdict, probe, sample};

use super::job::Job;
use super::stored::{Stored, are_equal};
use crate::assignment::Rule;
use crate::assignment::options::Options;
use crate::assignment::state::report::objective;
use crate::assignment::{Error, Problem, Solution, SolvePart, tuning};
use crate::costs::{COLS, ROWS};

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Some(matrix) = job.large_matrix(monitor).filter(|_| job.problem.rule == Rule::SmallerSide) else {
        return Ok(Verdict::Declined);
    };
    let found = solve(job.options, job.problem, matrix, monitor, job.solve_part)?;
    Ok(job.conclude(found))
}

/// `None` if the matrix is not of this kind. All of the smaller side must be matched.
fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    matrix: &Matrix<'_, T>,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Option<Solution<T>>, Error> {
    let (stored, shape) = (Stored::new(matrix), problem.costs.shape);
    let mut sides = [ROWS, COLS].into_iter().filter(|&side| shape[side] <= shape[1 - side]);
    let Some((side, constant)) = sides.find_map(|side| Some((side, constant_lines(stored, side, shape)?))) else {
        return Ok(None);
    };
    let kept: Vec<usize> = (0..shape[side]).filter(|&line| !constant[line]).collect();
    let Some(entries) = lines_of(stored, side, &kept, shape[1 - side], options.memory()) else { return Ok(None) };
    probe::mark("padding");
    let rest = stored.like([kept.len(), shape[1 - side]], ROWS, entries)?;
    let part = match solve_part(&options.for_part(), &Problem { costs: (&rest).into(), ..*problem }, monitor) {
        // The general methods name the lines at fault by their own numbers.
        Err(Error::Input(_) | Error::Infeasible(_)) => return Ok(None),
        result => result?,
    };
    let mut free = part.row_of_col().into_iter().enumerate().filter(|col| col.1.is_none()).map(|col| col.0);
    let mut solved = part.col_of_row.iter().copied().zip(part.row_prices.iter().copied());
    let answer = |line: usize| {
        if constant[line] { Some((free.next(), stored.entry(side, line, 0).total())) } else { solved.next() }
    };
    let (col_of_row, row_prices) = (0..shape[side]).filter_map(answer).unzip();
    let solution = Solution { col_of_row, row_prices, ..part };
    let solution = if side == ROWS { solution } else { solution.transposed() };
    Ok(Some(Solution { objective: objective(problem, solution.pairs())?, ..solution }))
}

/// Marks the constant lines of `side`, if there are enough.
fn constant_lines<T: Number>(stored: Stored<'_, T>, side: usize, shape: [usize; 2]) -> Option<Vec<bool>> {
    let are_enough = |marks: &[bool]| marks.iter().filter(|&&mark| mark).count() * tuning::TINY_SHARE >= marks.len();
    let seems_constant = |line: usize| {
        let first = stored.entry(side, line, 0);
        sample::scattered(tuning::QUICK_PASSES, shape[1 - side]).all(|other| stored.entry(side, line, other) == first)
            && stored.is_cost(first)
    };
    let sampled = sample::positions(tuning::ROUGH_SAMPLE.min(shape[side]), shape[side]);
    are_enough(&sampled.map(seems_constant).collect::<Vec<_>>()).then_some(())?;
    let mut constant: Vec<bool> = (0..shape[side]).map(seems_constant).collect();
    for (line, entries) in stored.lines().enumerate() {
        if side == stored.along {
            constant[line] = constant[line] && are_equal(entries, &entries[1..]);
        } else {
            keep_equal(entries, stored.line(0), &mut constant);
            if line.is_power_of_two() && !are_enough(&constant) {
                return None;
            }
        }
    }
    are_enough(&constant).then_some(constant)
}

fn keep_equal<T: Number>(a: &[T], b: &[T], marks: &mut [bool]) {
    Isa::default().run(
        #[inline(always)]
        || {
            for ((a, b), mark) in a.iter().zip(b).zip(marks) {
                *mark &= a == b;
            }
        },
    );
}

/// The given lines, one after the other. `None` if they need a copy that does not fit in `memory`.
fn lines_of<'a, T: Number>(
    stored: Stored<'a, T>,
    side: usize,
    lines: &[usize],
    length: usize,
    memory: usize,
) -> Option<Cow<'a, [T]>> {
    let (first, size) = (lines.first().copied().unwrap_or_default(), lines.len() * length);
    if side == stored.along && lines.last().is_none_or(|last| last - first < lines.len()) {
        return Some(stored.entries[first * length..][..size].into());
    }
    let mut copy = (size * size_of::<T>() <= memory).then(|| filled(size, T::zero()))?;
    if side == stored.along {
        lines.iter().zip(copy.chunks_exact_mut(length)).for_each(|(&line, out)| out.copy_from_slice(stored.line(line)));
        return Some(copy.into());
    }
    for (first, stored_lines) in
        (0..).step_by(tuning::GATHERED).zip(stored.entries.chunks(tuning::GATHERED * stored.length))
    {
        for (&line, out) in lines.iter().zip(copy.chunks_exact_mut(length)) {
            out[first..]
                .iter_mut()
                .zip(stored_lines.chunks_exact(stored.length))
                .for_each(|(to, from)| *to = from[line]);
        }
    }
    Some(copy.into())
}
