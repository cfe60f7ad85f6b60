//! The last resort: auction phases on short paths, in turns with the network simplex method.
//!
//! The auction moves flow across the network quickly, but its later phases can be very slow. The simplex method is quick
//! from a nearly optimal flow. So a phase that ends hands its flow and prices to the simplex method, and whichever runs
//! out of budget is paused while the other goes on. Budgets double, so the total stays within a constant factor of the
//! auction alone.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::algorithms::epsilon_scaling::{Phase, Scaler};
use crate::algorithms::exact_prices::settle_prices;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Numbering;
use crate::{Algorithm, tuning};

pub(crate) fn run<F: Amount, P: Integer>(job: &mut Job<'_, '_, F, P>, monitor: &mut Monitor) -> Result<(), Halt> {
    job.arcs = None;
    let numbering = job.traversal.take().map(|traversal| Numbering::for_locality(job.instance.graph, traversal));
    solve(job.instance, job.context, job.paused.take(), numbering.unwrap_or_default(), monitor)
}

/// Leaves an optimal flow with exact prices.
pub(crate) fn solve<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    paused: Option<Pivots<F, P>>,
    numbering: Numbering,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    monitor.runs(Algorithm::ShortPaths.name());
    let mut turns = Turns::new(Scaler::new(instance, context.options, context.warm, context.unit), context);
    (turns.paused, turns.scaler.numbering) = (paused, numbering);
    loop {
        let cost_at_epsilon = P::from_real(turns.scaler.epsilon) / turns.scaler.instance.price.scale();
        let Some(passes) = turns.finish_phase(monitor)? else { return Ok(()) };
        let instance = &*turns.scaler.instance;
        // Each arc whose cost the phase could not tell from zero may take a pivot.
        let is_coarse = instance.arcs_cheaper_than(cost_at_epsilon) > tuning::UNSEEN_ARCS * instance.price.len() as f64;
        let is_ready = context.warm || !(is_coarse || repays_another_phase(instance, turns.phases, passes));
        if is_ready && turns.pivot_after_phase(monitor)? == Ending::Finished {
            return Ok(());
        }
    }
}

/// The two methods on one instance.
struct Turns<'a, 'i, F: Amount, P: Integer> {
    scaler: Scaler<'a, 'i, F, P>,
    paused: Option<Pivots<F, P>>,
    context: &'a Context<'a>,
    phases: usize,
    /// The work of those phases, and the simplex method's budget as a multiple of it.
    auction_work: u64,
    patience: u64,
}

impl<'a, 'i, F: Amount, P: Integer> Turns<'a, 'i, F, P> {
    fn new(scaler: Scaler<'a, 'i, F, P>, context: &'a Context<'a>) -> Self {
        let patience = tuning::SIMPLEX_PATIENCE.get() as u64;
        Self { scaler, paused: None, context, phases: 0, auction_work: 0, patience }
    }

    /// Runs a phase to its end, and gives the simplex method a turn whenever the phase drags. Returns the passes that the
    /// phase took, or `None` if either method has left the optimum.
    fn finish_phase(&mut self, monitor: &mut Monitor) -> Result<Option<f64>, Halt> {
        self.phases += 1;
        self.scaler.rough = self.phases <= tuning::ROUGH_PHASES;
        let mut budget = (tuning::PHASE_PASSES.get() * self.scaler.instance.pass()).max(1) as u64;
        loop {
            let before = monitor.stats.work;
            let phase = monitor.within(budget, |monitor| self.scaler.phase(monitor))?;
            self.auction_work += monitor.stats.work - before;
            match phase {
                Phase::Ended { passes } => return Ok(Some(passes)),
                Phase::Optimal => return Ok(settle_prices(self.scaler.instance, monitor).map(|()| None)?),
                Phase::Paused if self.pivot(budget / tuning::DRAGGING_SHARE, monitor)? == Ending::Finished => {
                    return Ok(None);
                }
                Phase::Paused => probe::mark("phase resumed"),
            }
            budget = budget.saturating_mul(2);
        }
    }

    /// Starts the simplex method anew, since the phase's prices are better than those that it started from before.
    fn pivot_after_phase(&mut self, monitor: &mut Monitor) -> Result<Ending, Halt> {
        self.scaler.free_graph();
        self.paused = None;
        let least = (tuning::LATER_SIMPLEX_PASSES.get() * self.scaler.instance.pass()) as u64;
        let budget = self.auction_work.saturating_mul(self.patience).max(least);
        self.patience = self.patience.saturating_mul(2);
        self.pivot(budget, monitor)
    }

    fn pivot(&mut self, budget: u64, monitor: &mut Monitor) -> Result<Ending, Halt> {
        let (instance, context) = (&mut *self.scaler.instance, self.context);
        let resumed = self.paused.take().inspect(|_| probe::mark("simplex resumed"));
        let pivots = self.paused.insert(resumed.map_or_else(|| Pivots::new(instance, context, monitor), Ok)?);
        let ending = monitor.within(budget, |monitor| pivots.run(instance, context, monitor))?;
        if ending == Ending::OverBudget {
            probe::mark("simplex overran");
        }
        Ok(ending)
    }
}

/// Whether the next phase is likely to cost less than the pivots that it saves. The last took so many `passes`.
fn repays_another_phase<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, phases: usize, passes: f64) -> bool {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    if phases > 1 {
        return passes < tuning::EASY_PHASE
            && nodes as f64 >= tuning::NODES_FOR_THIRD_PHASE * 2f64.powi(phases as i32 - 2);
    }
    // Where flow joins most nodes into long trees, the next phase would be a price war.
    let is_scattered = || 2 * (0..arcs).filter(|&arc| instance.is_loose(arc)).count() < nodes;
    passes * passes * tuning::ARCS_FOR_SECOND_PHASE < arcs as f64 || (passes > tuning::HARD_PHASE && is_scattered())
}
