//! The general methods from end to end: the choice of the working type, and the answer.

use bidflow_graph::{Layout, Number};
use bidflow_internal::Monitor;

use bidflow_internal::width::Scalar;

use super::masses::Masses;
use super::options::Options;
use super::padded::Padded;
use super::precision::NARROW_MASS;
use super::precision::holds_exactly;
use super::report::report;
use super::run::Run;
use super::state::State;
use super::{Algorithm, Bottleneck, Error, Problem, Solution, structure, tuning};
use crate::costs::{COLS, Form, ROWS, Scale, Scratch, Source, with_source};
use crate::precision::{self, SAFE_FLOAT};

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let masses = Masses::new(problem)?;
    monitor.tick(problem.costs.rows() + problem.costs.cols())?;
    let scale = Scale::<f64>::new(problem.maximize);
    let mut solution = attempt(options, problem, &masses, scale, monitor)?;
    if solution.is_none() {
        solution = if T::INTEGER {
            attempt(options, problem, &masses, Scale::<i128>::new(problem.maximize), monitor)?
        } else {
            attempt(options, problem, &masses, scale.shrunk(), monitor)?
        };
        if let Some(rough) = solution.as_ref().filter(|_| !T::INTEGER) {
            let paid = rough.plan.iter().filter_map(|entry| problem.cost(entry.row, entry.col));
            if let Some(relevant) =
                precision::underflowed(precision::relevant_cost(&problem.costs, problem.maximize, paid))
            {
                let scale = precision::without_huge_costs(problem.costs.shape, problem.maximize, relevant);
                solution = attempt(options, problem, &masses, scale, monitor)?;
            }
        }
    }
    solution.ok_or(Error::Overflow)
}

/// `None` if `P` cannot hold the problem.
fn attempt<T: Number, P: Scalar>(
    options: &Options,
    problem: &Problem<'_, T>,
    masses: &Masses,
    scale: Scale<P>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    with_source(&problem.costs, scale, |inner| {
        let shape = [ROWS, COLS].map(|side| masses.amounts[side].len());
        let by_columns = matches!(problem.costs.form, Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor);
        let along = usize::from(by_columns);
        let side = if shape[1 - along] > tuning::SCAN_ACROSS * shape[along] { 1 - along } else { along };
        let source = Padded { inner, shape };
        let mut state = State::new(&source, side, masses.amounts.clone(), monitor);
        let looks = options.algorithm == Algorithm::Auto;
        let structure = if looks { structure::find(problem, &mut state, scale.is_plain())? } else { None };
        state.is_tiny = looks && shape[ROWS].saturating_mul(shape[COLS]) <= tuning::TINY.get();
        let survey = if structure.is_some() || state.is_tiny {
            source.survey(side, state.monitor)?
        } else {
            let survey = state.lists[side].build(
                &source,
                side,
                &state.price[1 - side],
                &mut Scratch::default(),
                state.monitor,
            )?;
            state.note_rises(side);
            survey
        };
        if !survey.is_valid() {
            return Err(problem.costs.fault(problem.maximize).into());
        }
        let whole = (T::INTEGER || survey.whole) && holds_exactly(survey.magnitude(), shape);
        let fits = if T::INTEGER {
            whole && masses.amounts[ROWS].iter().sum::<i128>() < NARROW_MASS
        } else {
            survey.magnitude() < SAFE_FLOAT
        };
        if !P::INTEGER && !fits {
            return Ok(None);
        }
        let cost =
            |[row, col]: [u32; 2]| match [row as usize >= problem.costs.rows(), col as usize >= problem.costs.cols()] {
                [false, false] => problem
                    .costs
                    .get(row as usize, col as usize, problem.maximize)
                    .map(|cost| scale.cost(cost))
                    .filter(|cost| !cost.is_unlimited()),
                extra => (extra != [true; 2]).then(P::zero),
            };
        let mut run = Run {
            state,
            cost: &cost,
            shape: problem.costs.shape,
            options,
            survey,
            exact: whole || P::INTEGER,
            dust: masses.dust,
            unit: scale.factor.real(),
        };
        let status = run.solve(structure.as_ref()).or_else(|error| run.fall_back(error));
        let solution = status.and_then(|status| report(problem, masses, scale, &mut run.state, status, &survey));
        solution.map(Some).map_err(|error| complete_proof(error, problem))
    })
}

/// Takes the extra lines out of a bottleneck, and lists exactly the columns that its rows may ship to.
fn complete_proof<T: Number>(error: Error, problem: &Problem<'_, T>) -> Error {
    let Error::Infeasible(Bottleneck { mut rows, .. }) = error else { return error };
    rows.retain(|&row| row < problem.costs.rows() && !problem.masses[ROWS][row].is_zero());
    let mut reached = vec![false; problem.costs.cols()];
    rows.iter().flat_map(|&row| problem.costs.allowed(row, problem.maximize)).for_each(|(col, _)| reached[col] = true);
    Error::Infeasible(Bottleneck { rows, cols: (0..reached.len()).filter(|&col| reached[col]).collect(), totals: None })
}
