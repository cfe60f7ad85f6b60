//! A matrix in which few lines have mass, as with a document's words in a vocabulary.
//!
//! Those lines make a small problem. The others still need valid prices, which one pass over the matrix gives.

use bidflow_graph::{Layout, Matrix, Number, Total};
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, Verdict, probe};
use num_traits::Zero;

use super::job::Job;
use crate::costs::{COLS, Form, ROWS, fold_lanes};
use crate::transport::options::Options;
use crate::transport::{Error, Problem, Solution, tuning};

/// Also declines problems that the general methods have to explain.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let (options, problem) = (job.options, job.problem);
    let Form::Dense(matrix) = problem.costs.form else { return Ok(Verdict::Declined) };
    if matrix.entries().len() < tuning::TINY.get().max(2) {
        return Ok(Verdict::Declined);
    }
    let [rows, cols] =
        problem.masses.map(|masses| (0..masses.len()).filter(|&line| !masses[line].is_zero()).collect::<Vec<_>>());
    if rows.len() * cols.len() * probe::switch(tuning::FAIR_SHARE, 2) > matrix.entries().len() {
        return Ok(Verdict::Declined);
    }
    let entry = |row: usize, col: usize| matrix.get(row, col).or(matrix.forbidden_marker()).unwrap_or_default();
    let entries: Vec<T> = rows.iter().flat_map(|&row| cols.iter().map(move |&col| entry(row, col))).collect();
    let small =
        matrix.forbidden_marker().into_iter().fold(Matrix::new(rows.len(), cols.len(), entries)?, Matrix::forbid);
    let kept = [rows, cols];
    let masses = [ROWS, COLS].map(|side| kept[side].iter().map(|&line| problem.masses[side][line]).collect::<Vec<_>>());
    let part = Problem { costs: (&small).into(), masses: masses.each_ref().map(Vec::as_slice), ..*problem };
    let mut solution = match (job.solve_part)(
        &Options { gap: options.gap, ..options.for_part() },
        &part,
        job.solve_assignment,
        monitor,
    ) {
        Err(Error::Input(_) | Error::Infeasible(_)) => return Ok(Verdict::Declined),
        result => result?,
    };
    solution.plan.iter_mut().for_each(|entry| (entry.row, entry.col) = (kept[ROWS][entry.row], kept[COLS][entry.col]));
    let Some(prices) = complete_prices(problem, matrix, &kept, &solution) else { return Ok(Verdict::Declined) };
    probe::mark("empty bins");
    monitor.tick(tuning::scan_work(matrix.entries().len()))?;
    [solution.row_prices, solution.col_prices] = prices;
    Ok(Verdict::Solved(solution))
}

/// `None` if a cost is invalid, or a price overflows.
fn complete_prices<T: Number>(
    problem: &Problem<'_, T>,
    matrix: &Matrix<'_, T>,
    kept: &[Vec<usize>; 2],
    part: &Solution<T>,
) -> Option<[Vec<T::Total>; 2]> {
    let along = usize::from(matrix.layout() == Layout::ColumnMajor);
    let line =
        |line: usize| &matrix.entries()[line * problem.costs.shape[1 - along]..][..problem.costs.shape[1 - along]];
    let sign = Total::from_whole(if problem.maximize { -1 } else { 1 });
    let reader = Reader { sign, marker: matrix.forbidden_marker() };
    // Prices are signed as for a minimum here. Zero suits a capacity, and is as good a start as any for the others.
    let mut prices = problem.costs.shape.map(|count| vec![T::Total::zero(); count]);
    let mut known = problem.costs.shape.map(|count| vec![false; count]);
    for (side, found) in [&part.row_prices, &part.col_prices].into_iter().enumerate() {
        kept[side]
            .iter()
            .zip(found)
            .for_each(|(&line, &price)| (prices[side][line], known[side][line]) = (sign * price, true));
    }
    let mass_price = sign * part.mass_price;
    let [lines, others] = prices.get_disjoint_mut([along, 1 - along]).ok()?;
    for &massive in &kept[along] {
        for ((price, &entry), _) in others.iter_mut().zip(line(massive)).zip(&known[1 - along]).filter(|pair| !pair.1) {
            *price = lesser(*price, reader.slack(entry, lines[massive] + mass_price));
        }
    }
    for (index, price) in lines.iter_mut().enumerate().filter(|&(index, _)| !known[along][index]) {
        *price = reader.least_slack(line(index), others, mass_price);
    }
    prices.iter_mut().flatten().for_each(|price| *price = sign * *price + T::Total::zero());
    prices.iter().flatten().all(|price| price.real().is_finite()).then_some(prices)
}

/// The lesser of two numbers. NaN wins.
#[inline(always)]
fn lesser<S: Total>(a: S, b: S) -> S {
    let (keeps, is_number) = (a <= b, a.partial_cmp(&a).is_some());
    if keeps | !is_number { a } else { b }
}

#[derive(Clone, Copy)]
struct Reader<T: Number> {
    sign: T::Total,
    marker: Option<T>,
}

impl<T: Number> Reader<T> {
    /// The greatest price that an entry allows beside `taken`; at least zero if it is forbidden.
    #[inline(always)]
    fn slack(self, entry: T, taken: T::Total) -> T::Total {
        if Some(entry) == self.marker { Zero::zero() } else { self.sign * entry.total() - taken }
    }

    /// The greatest price, up to zero, that a whole line allows.
    fn least_slack(self, entries: &[T], prices: &[T::Total], mass_price: T::Total) -> T::Total {
        const LANES: usize = 16;
        let least_of =
            |least: T::Total, (&entry, &price): (&T, &T::Total)| lesser(least, self.slack(entry, price + mass_price));
        let done = if T::INTEGER { 0 } else { entries.len() / LANES * LANES };
        let rest = entries[done..].iter().zip(&prices[done..]).fold(Zero::zero(), least_of);
        if T::INTEGER {
            return rest;
        }
        Isa::default().run(
            #[inline(always)]
            || {
                let mut least = [rest; LANES];
                for (entries, prices) in entries.as_chunks::<LANES>().0.iter().zip(prices.as_chunks::<LANES>().0) {
                    for lane in 0..LANES {
                        least[lane] = least_of(least[lane], (&entries[lane], &prices[lane]));
                    }
                }
                fold_lanes(least, lesser)
            },
        )
    }
}
