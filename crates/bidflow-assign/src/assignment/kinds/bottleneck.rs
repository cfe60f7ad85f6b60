//! Bottleneck assignment: the least greatest cost, and then the least total among the pairs within it.

use bidflow_graph::{Number, SparseMatrix};
use bidflow_internal::Monitor;
use bidflow_internal::probe;
use bidflow_internal::width::Scalar;

use crate::assignment::algorithms::threshold::{self, Threshold};
use crate::assignment::options::Options;
use crate::assignment::state::report::bidders;
use crate::assignment::{Error, Problem, Solution, SolvePart, tuning};
use crate::costs::{Costs, Form, ROWS, Scale, with_source};

/// Integers below this size differ as floats too.
const DISTINCT_IN_F64: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Solution<T>, Error> {
    let (costs, maximize, plain) = (&problem.costs, problem.maximize, Problem { bottleneck: false, ..*problem });
    if costs.shape.contains(&0) {
        return solve_part(options, &plain, monitor);
    }
    monitor.runs(threshold::NAME);
    let (mut limit, mut crowded_rows) = find_threshold::<T, f64>(problem, monitor)?;
    if T::INTEGER && bidflow_graph::Total::real(limit).abs() >= DISTINCT_IN_F64 {
        (limit, crowded_rows) = find_threshold::<T, i128>(problem, monitor)?;
    }
    let is_within = move |cost: &T| if maximize { cost.total() >= limit } else { cost.total() <= limit };
    // A list of the pairs within the threshold is quicker to solve, unless it would hold much of a dense problem.
    let most = if matches!(costs.form, Form::Sparse(_)) {
        usize::MAX
    } else {
        costs.rows().saturating_mul(costs.cols()) / probe::switch(tuning::SMALL_SHARE, 2)
    };
    let mut entries = Vec::new();
    for row in 0..costs.rows() {
        if entries.len() > most {
            break;
        }
        entries
            .extend(costs.allowed(row, maximize).filter(|pair| is_within(&pair.1)).map(|(col, cost)| (row, col, cost)));
        monitor.poll()?;
    }
    let (listed, computed);
    let within = if entries.len() <= most {
        listed = SparseMatrix::new(costs.rows(), costs.cols(), entries.iter().copied())?;
        Costs::from(&listed)
    } else {
        computed = |row, col| costs.get(row, col, maximize).filter(is_within);
        Costs::from_fn(costs.rows(), costs.cols(), &computed)?
    };
    drop(entries);
    Ok(Solution { crowded_rows, ..solve_part(options, &Problem { costs: within, ..plain }, monitor)? })
}

/// The threshold in the user's units, and the rows that prove it.
fn find_threshold<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<(T::Total, Vec<usize>), Error> {
    let (side, scale) = (bidders(problem), Scale::<P>::new(problem.maximize));
    let found = with_source(&problem.costs, scale, |source| threshold::run(source, side, monitor));
    let Threshold { cost, crowd: [lines, partners] } = found.map_err(|abort| abort.into_error(problem))?;
    // If columns are crowded, so are the rows that they cannot take.
    let mut crowded = vec![side != ROWS; problem.costs.rows()];
    if side == ROWS { lines } else { partners }.into_iter().for_each(|row| crowded[row as usize] = side == ROWS);
    Ok(((cost / scale.factor).total(), (0..crowded.len()).filter(|&row| crowded[row]).collect()))
}
