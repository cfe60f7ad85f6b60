//! Costs that have a method of their own, and the general method for all others.
//!
//! Each method's plan counts only if its prices prove it. One that fails leaves nothing.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, Verdict};

use super::job::Job;
use crate::costs::{COLS, Form, ROWS, Scale, with_source};
use crate::transport::algorithms::structured::Structure;
use crate::transport::pictures::Lattice;
use crate::transport::tuning::{self, scan_work};
use crate::transport::{Balance, Error, Solution, bytes, working_type};

/// Costs that are Monge in some order take one sweep.
pub(crate) fn monge<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let (problem, costs) = (job.problem, &job.problem.costs);
    // Squared distances that round to a tie would let pairs cross, so a line of any size is sorted.
    if problem.balance != Balance::Exact || !(costs.lie_on_a_line() || repays_look(job, monitor)?) {
        return Ok(Verdict::Declined);
    }
    let mut lines = costs.all_lines();
    if !costs.lie_on_a_line() {
        for (lines, amounts) in lines.iter_mut().zip(&job.masses(monitor)?.amounts) {
            lines.retain(|&line| amounts[line as usize] > 0);
        }
    }
    match costs.monge_order(problem.maximize, lines, monitor)? {
        Some(order) => solve_by(&Structure::Monge(order), job, monitor),
        None => Ok(Verdict::Declined),
    }
}

pub(crate) fn few_sinks_budget<T: Number>(job: &Job<'_, T>) -> u64 {
    let [rows, cols] = job.problem.costs.shape;
    let (sources, sinks) = (rows.max(cols), rows.min(cols).max(1));
    // The simplex method is the slower the more sources a sink has.
    let passes =
        (tuning::QUICK_PASSES * sources / sinks).clamp(tuning::SLOW_PASSES, tuning::GROWTH * tuning::SLOW_PASSES);
    (sources as u64).saturating_mul((passes * scan_work(sinks)) as u64)
}

/// Many sources and few sinks take paths among the sinks alone.
pub(crate) fn few_sinks<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    if !repays_look(job, monitor)? {
        return Ok(Verdict::Declined);
    }
    let (problem, is_asked, masses) = (job.problem, monitor.is_asked(), job.masses(monitor)?);
    let side = working_type::scanned_side(problem, masses);
    let (sources, sinks) = (massive(&masses.amounts[side]), masses.amounts[1 - side].len());
    // Sparse costs pay only if a source has a fair share of the sinks.
    let is_dense = match problem.costs.form {
        Form::Sparse(matrix) => matrix.entry_count() * tuning::FAIR_SHARE > problem.costs.shape[side] * sinks,
        _ => true,
    };
    let pays = is_asked || (is_dense && sources >= tuning::SOURCES_A_SINK.get() * sinks);
    if pays && sinks <= tuning::MOST_SINKS {
        solve_by(&Structure::FewSinks, job, monitor)
    } else {
        Ok(Verdict::Declined)
    }
}

pub(crate) fn small_costs_budget<T: Number>(job: &Job<'_, T>) -> u64 {
    bytes::budget(job.problem.costs.shape, tuning::SMALL_COSTS_WORK)
}

/// Small whole costs take the primal-dual method on a table of bytes.
pub(crate) fn small_costs<T: Number>(
    job: &mut Job<'_, T>,
    monitor: &mut Monitor,
) -> Result<Verdict<Solution<T>>, Error> {
    let (costs, maximize) = (job.problem.costs, job.problem.maximize);
    let fits = costs.rows().saturating_mul(costs.cols()) <= job.options.memory();
    if !(fits && repays_look(job, monitor)?) {
        return Ok(Verdict::Declined);
    }
    match costs.base_of_small_whole_costs(maximize, job.problem.balance == Balance::Exact, monitor)? {
        Some(base) => solve_by(&Structure::SmallCosts(base), job, monitor),
        None => Ok(Verdict::Declined),
    }
}

pub(crate) fn picture_budget<T: Number>(job: &Job<'_, T>) -> u64 {
    let pixels = job.problem.costs.rows() + job.problem.costs.cols();
    (pixels as u64).saturating_mul((tuning::PICTURE_WORK * pixels.isqrt()) as u64)
}

/// Pixels at squared or Manhattan distances take the primal-dual method, from coarse to fine.
pub(crate) fn picture<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let problem = job.problem;
    if problem.balance != Balance::Exact || problem.maximize || !repays_look(job, monitor)? {
        return Ok(Verdict::Declined);
    }
    let side = working_type::scanned_side(problem, job.masses(monitor)?);
    let scale = Scale::<f64>::new(problem.maximize);
    match with_source(&problem.costs, scale, |source| Lattice::find(&problem.costs, source, side, monitor))? {
        Some(lattice) => solve_by(&Structure::Picture(lattice), job, monitor),
        None => Ok(Verdict::Declined),
    }
}

/// The network simplex method, after the auction that was named if there is one.
pub(crate) fn unstructured<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    working_type::solve(job.options, job.problem, job.masses(monitor)?, None, monitor)?.ok_or(Error::Overflow)
}

fn solve_by<T: Number>(
    structure: &Structure,
    job: &mut Job<'_, T>,
    monitor: &mut Monitor,
) -> Result<Verdict<Solution<T>>, Error> {
    let found = working_type::solve(job.options, job.problem, job.masses(monitor)?, Some(structure), monitor)?;
    Ok(found.map_or(Verdict::OutOfBudget, Verdict::Solved))
}

fn repays_look<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<bool, Error> {
    let least = if monitor.is_asked() { 1 } else { tuning::TINY.get().max(2) };
    let amounts = &job.masses(monitor)?.amounts;
    Ok(massive(&amounts[ROWS]).saturating_mul(massive(&amounts[COLS])) >= least)
}

fn massive(amounts: &[i128]) -> usize {
    amounts.iter().filter(|&&amount| amount > 0).count()
}
