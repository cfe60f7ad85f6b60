//! The strategies of `Auto`. Each offers its flows to the job, which keeps the best, and has solved once that is within
//! the gap.

use bidflow_internal::{Monitor, Verdict};

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{linear, newton};
use crate::depth::has_long_routes;
use crate::job::Job;
use crate::{Algorithm, Cost, Error, tuning};

/// A job, and the relaxation if it has been paused.
pub(crate) struct Turns<'t, 'a, C> {
    job: &'t mut Job<'a, C>,
    paused: Option<Scaler<'a, C>>,
}

impl<'t, 'a, C: Cost> Turns<'t, 'a, C> {
    pub(crate) fn new(job: &'t mut Job<'a, C>) -> Self {
        Self { job, paused: None }
    }

    fn is_straight(&self) -> bool {
        self.job.network.costs.iter().all(|cost| cost.straight_between().is_some())
    }

    fn verdict(&self) -> Verdict<()> {
        if self.job.is_done() { Verdict::Solved(()) } else { Verdict::OutOfBudget }
    }
}

/// Costs made of straight pieces are a linear problem.
pub(crate) fn straight_pieces<C: Cost>(
    turns: &mut Turns<'_, '_, C>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Error> {
    if !turns.is_straight() {
        return Ok(Verdict::Declined);
    }
    monitor.runs(Algorithm::Linear.name());
    linear::run(turns.job, monitor)?;
    Ok(turns.verdict())
}

pub(crate) fn relaxation_budget<C: Cost>(turns: &Turns<'_, '_, C>) -> u64 {
    let graph = turns.job.network.graph();
    (tuning::RELAXATION_WORK.get() * (graph.node_count() + graph.arc_count())) as u64
}

/// On a large, well-knit network relaxation often ends before Newton's method has solved a few systems.
pub(crate) fn short_relaxation<C: Cost>(
    turns: &mut Turns<'_, '_, C>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Error> {
    let graph = turns.job.network.graph();
    if graph.node_count() <= tuning::SMALL_NETWORK.get()
        || !newton::applies(turns.job)
        || has_long_routes(graph, monitor)?
    {
        return Ok(Verdict::Declined);
    }
    relaxation(turns, monitor)?;
    Ok(turns.verdict())
}

/// Newton's method takes a bounded number of steps.
pub(crate) fn newton<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    if turns.is_straight() || !newton::applies(turns.job) {
        return Ok(Verdict::Declined);
    }
    monitor.runs(Algorithm::Newton.name());
    newton::run(turns.job, monitor)?;
    Ok(turns.verdict())
}

/// ε-relaxation takes any cost. It goes on from where it was paused.
pub(crate) fn relaxation<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    monitor.runs(Algorithm::Overshoot.name());
    let scaler = turns.paused.take().map_or_else(|| Scaler::new(turns.job), Ok)?;
    turns.paused.insert(scaler).run(turns.job, monitor)
}
