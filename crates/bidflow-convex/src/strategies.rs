//! The strategies of `Auto`. Each offers its flows to the job, which keeps the best, and has solved once that is within
//! the gap.

use bidflow_graph::Digraph;
use bidflow_internal::{Monitor, Verdict};

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{active_set, levels, linear, newton, trees};
use crate::job::{Guess, Job};
use crate::model::Model;
use crate::{Algorithm, Cost, Error, tuning};

/// A job, and its hub.
pub(crate) struct Turns<'t, 'a, C> {
    job: &'t mut Job<'a, C>,
    hub: Option<u32>,
}

impl<'t, 'a, C: Cost> Turns<'t, 'a, C> {
    pub(crate) fn new(job: &'t mut Job<'a, C>) -> Self {
        Self { hub: hub(job.network.graph()), job }
    }

    fn passes(&self, passes: usize) -> u64 {
        let graph = self.job.network.graph();
        (passes * (graph.node_count() + graph.arc_count())) as u64
    }

    /// Offers what a closed form has found. The exact finish mends what far bounds or flat costs have rounded.
    fn offer(&mut self, guess: Guess, method: Algorithm, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
        if self.job.offer_guess(&guess, monitor)? || active_set::finish(self.job, &guess, monitor)? {
            monitor.runs(method.name());
        }
        Ok(self.verdict())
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
    if !turns.job.is_done() {
        turns.job.feasible(monitor)?;
    }
    Ok(turns.verdict())
}

pub(crate) fn tree_budget<C: Cost>(turns: &Turns<'_, '_, C>) -> u64 {
    turns.passes(tuning::TREE_PASSES)
}

/// A forest with a hub has a closed form, if its costs are straight or quadratic.
pub(crate) fn trees<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let suits = |cost: &C| cost.is_quadratic() || cost.straight_between().is_some();
    let Some(hub) = turns.hub.filter(|_| turns.job.network.costs.iter().all(suits)) else {
        return Ok(Verdict::Declined);
    };
    match trees::solve(turns.job, hub, monitor)? {
        trees::Ending::Solved(guess) => turns.offer(guess, Algorithm::Trees, monitor),
        trees::Ending::NoForest => Ok(Verdict::Declined),
        trees::Ending::OverBudget => Ok(Verdict::OutOfBudget),
    }
}

pub(crate) fn level_budget<C: Cost>(turns: &Turns<'_, '_, C>) -> u64 {
    turns.passes(tuning::LEVEL_PASSES)
}

pub(crate) fn level_cuts<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Some(hub) = turns.hub.filter(|&hub| levels::suits(turns.job, hub)) else { return Ok(Verdict::Declined) };
    match levels::solve(turns.job, hub, monitor)? {
        Some(guess) => turns.offer(guess, Algorithm::LevelCuts, monitor),
        None => Ok(Verdict::OutOfBudget),
    }
}

/// After a small change, the exact finish often gets from the earlier optimum to the new one. Its steps are bounded.
pub(crate) fn warm_finish<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Some(start) = turns.job.start.clone().filter(|_| Model::suits(turns.job)) else { return Ok(Verdict::Declined) };
    if active_set::finish(turns.job, &start, monitor)? {
        monitor.runs(Algorithm::Newton.name());
    }
    Ok(turns.verdict())
}

/// Newton's method takes a bounded number of steps.
pub(crate) fn newton<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    if turns.is_straight() || !Model::suits(turns.job) {
        return Ok(Verdict::Declined);
    }
    monitor.runs(Algorithm::Newton.name());
    newton::run(turns.job, monitor)?;
    Ok(turns.verdict())
}

/// ε-relaxation takes any cost. It goes on from the best answer so far, if that is near.
pub(crate) fn relaxation<C: Cost>(turns: &mut Turns<'_, '_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    monitor.runs(Algorithm::Overshoot.name());
    turns.job.start = turns.job.near_optimum().or(turns.job.start.take());
    Scaler::new(turns.job)?.run(turns.job, monitor)
}

/// The node with most arcs, unless there is none or some arc is a loop.
fn hub(graph: &Digraph) -> Option<u32> {
    let mut degrees = vec![0u32; graph.node_count()];
    for (&tail, &head) in graph.tails().iter().zip(graph.heads()) {
        if tail == head {
            return None;
        }
        degrees[tail as usize] += 1;
        degrees[head as usize] += 1;
    }
    (0..degrees.len() as u32).max_by_key(|&node| degrees[node as usize])
}
