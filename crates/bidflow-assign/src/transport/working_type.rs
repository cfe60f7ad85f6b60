//! A method from end to end, in `f64` if that holds the problem, and otherwise in a wider or a scaled type.

use bidflow_graph::{Layout, Number};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Status;

use super::algorithms::structured::Structure;
use super::bytes::ByteTable;
use super::masses::Masses;
use super::options::Options;
use super::padded::Padded;
use super::precision::holds_exactly;
use super::precision::{BYTE_START, NARROW_MASS};
use super::report::report;
use super::run::Run;
use super::state::State;
use super::{Algorithm, Bottleneck, Error, Problem, Solution, tuning};
use crate::costs::small_whole::Base;
use crate::costs::{COLS, Form, ROWS, Scale, Scratch, Source, Survey, with_source};
use crate::precision::{self, SAFE_FLOAT};

/// The side whose lines are scanned: the one that is stored contiguously, unless the other has twice the lines.
pub(super) fn scanned_side<T: Number>(problem: &Problem<'_, T>, masses: &Masses) -> usize {
    let by_columns = matches!(problem.costs.form, Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor);
    let (along, lines) = (usize::from(by_columns), masses.amounts.each_ref().map(Vec::len));
    if lines[1 - along] > 2 * lines[along] { 1 - along } else { along }
}

/// Runs the method of the structure, or else the general one. `None` if that fails, or no type holds the problem.
pub(super) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    masses: &Masses,
    structure: Option<&Structure>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let (task, scale) = (Task { options, problem, masses, structure }, Scale::<f64>::new(problem.maximize));
    let mut solution = attempt(&task, scale, monitor);
    // A lattice and whole numbers are known only in the problem's own units.
    if matches!(solution, Err(Error::Overflow))
        && !matches!(structure, Some(Structure::Picture(_) | Structure::SmallCosts(_)))
    {
        solution = if T::INTEGER {
            attempt(&task, Scale::<i128>::new(problem.maximize), monitor)
        } else {
            attempt(&task, scale.shrunk(), monitor)
        };
        if !T::INTEGER
            && let Ok(Some(rough)) = &solution
        {
            let paid = rough.plan.iter().filter_map(|entry| problem.cost(entry.row, entry.col));
            if let Some(relevant) =
                precision::underflowed(precision::relevant_cost(&problem.costs, problem.maximize, paid))
            {
                let scale = precision::without_huge_costs(problem.costs.shape, problem.maximize, relevant);
                solution = attempt(&task, scale, monitor);
            }
        }
    }
    solution.or_else(|error| if matches!(error, Error::Overflow) { Ok(None) } else { Err(error) })
}

struct Task<'a, T: Number> {
    options: &'a Options,
    problem: &'a Problem<'a, T>,
    masses: &'a Masses,
    structure: Option<&'a Structure>,
}

/// Fails with an overflow if `P` cannot hold the problem.
fn attempt<T: Number, P: Scalar>(
    &Task { options, problem, masses, structure }: &Task<'_, T>,
    scale: Scale<P>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    with_source(&problem.costs, scale, |inner| {
        let shape = [ROWS, COLS].map(|side| masses.amounts[side].len());
        // In the paper the sources bid.
        let side = if options.control.plain && options.algorithm.bids() { ROWS } else { scanned_side(problem, masses) };
        monitor.trace.per_amount = masses.grid.step().recip();
        let source = Padded { inner, shape };
        let mut state = State::new(&source, side, masses.amounts.clone(), monitor);
        state.is_tiny =
            options.algorithm == Algorithm::Auto && shape[ROWS].saturating_mul(shape[COLS]) <= tuning::TINY.get();
        let mut bytes = ByteTable::default();
        let survey = if let Some(&Structure::SmallCosts(base)) = structure
            && !P::INTEGER
        {
            // One pass serves both, as such problems often take little more.
            let mut survey = Survey::default();
            state.load_prices(options, |price| (-price * scale.factor.real()).clamp(-BYTE_START, BYTE_START).round());
            if base == Base::BothSides && options.start.is_none() {
                price_by_first_line(&mut state);
            }
            bytes.fill(&mut state, 1.0, Some(&mut survey))?;
            survey
        } else if structure.is_some() || state.is_tiny {
            source.survey(side, state.monitor)?
        } else {
            if !P::INTEGER {
                state.load_prices(options, |price| (-price * scale.factor.real()).clamp(-SAFE_FLOAT, SAFE_FLOAT));
            }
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
            return Err(Error::Overflow);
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
            bytes,
            state,
            cost: &cost,
            shape: problem.costs.shape,
            options,
            survey,
            exact: whole || P::INTEGER,
            dust: masses.dust,
            unit: scale.factor.real(),
        };
        run.state.hide_massless();
        let status = match structure {
            Some(structure) if run.solve_by(structure)? => Ok(Status::Optimal),
            Some(_) => return Ok(None),
            None => run.solve().or_else(|error| run.fall_back(error)),
        };
        let solution = status.and_then(|status| report(problem, masses, scale, &mut run.state, status, &survey));
        solution.map(Some).map_err(|error| complete_proof(error, problem))
    })
}

/// Prices each partner so that all pairs of the byte table's first line tie.
fn price_by_first_line<P: Scalar>(state: &mut State<'_, P>) {
    probe::mark("small costs beside the first line");
    let (side, mut scratch) = (ByteTable::side_for(state), Scratch::default());
    for (price, cost) in state.price[1 - side].iter_mut().zip(scratch.hold(state.source, side, 0)) {
        let is_usable = cost.real().abs() <= BYTE_START;
        *price = if is_usable { P::from_real(-cost.real().round()) } else { P::zero() };
    }
}

/// Takes the extra lines out of a bottleneck, and lists exactly the columns that its rows may ship to.
fn complete_proof<T: Number>(error: Error, problem: &Problem<'_, T>) -> Error {
    let Error::Infeasible(Bottleneck { mut rows, .. }) = error else { return error };
    rows.retain(|&row| row < problem.costs.rows() && !problem.masses[ROWS][row].is_zero());
    let mut reached = vec![false; problem.costs.cols()];
    rows.iter().flat_map(|&row| problem.costs.allowed(row, problem.maximize)).for_each(|(col, _)| reached[col] = true);
    Error::Infeasible(Bottleneck { rows, cols: (0..reached.len()).filter(|&col| reached[col]).collect(), totals: None })
}
