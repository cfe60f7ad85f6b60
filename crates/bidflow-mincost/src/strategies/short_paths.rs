//! The last resort: auction phases on short paths, in turns with the network simplex method.
//!
//! The auction moves flow across the network quickly, but its later phases can be very slow. The simplex method is quick
//! from a nearly optimal flow. So a phase that ends hands its flow and prices to the simplex method, which goes on while
//! that seems cheaper than another phase. A phase that drags is paused for it too. Its budgets follow the auction's work,
//! so the total stays within a constant factor of the auction alone.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::{Scaling, Stop};

use super::job::Job;
use super::simplex::{Rival, pivot_while_promising};
use crate::algorithms::epsilon_scaling::{Phase, Scaler};
use crate::algorithms::exact_prices::settle_prices;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::hubs::Hubs;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Numbering;
use crate::{Algorithm, tuning};

/// Leaves an optimal flow with exact prices.
pub(crate) fn run<F: Amount, P: Integer>(job: &mut Job<'_, '_, F, P>, monitor: &mut Monitor) -> Result<(), Halt> {
    let (context, hubs) = (job.context, &job.hubs);
    job.arcs = None;
    let paused = job.paused.take().and_then(|pivots| pivots.shrunk(job.instance));
    let numbering = job.traversal.take().map(|traversal| Numbering::for_locality(job.instance.graph, traversal));
    let mut scaler = Scaler::new(job.instance, context.options, context.warm, context.unit, hubs);
    scaler.numbering = numbering.unwrap_or_default();
    let mut turns = Turns { scaler, paused: Paused { pivots: paused, lost_work: 0 }, context, hubs, auction_work: 0 };
    if context.options.algorithm == Algorithm::ShortPathAuction {
        let mut phase = turns.begin_first_phase(monitor)?;
        while phase != Some(Phase::Last) {
            phase = Some(turns.bid(u64::MAX, monitor)?);
        }
        return Ok(settle_prices(turns.scaler.instance, monitor)?);
    }
    monitor.runs(Algorithm::ShortPaths.name());
    turns.run(monitor)
}

/// What the simplex method has left of its last turn, from the instance's present flow and prices.
struct Paused<F: Amount, P: Integer> {
    pivots: Option<Pivots<F, P>>,
    /// The work of that turn, if its tree was not kept.
    lost_work: u64,
}

impl<F: Amount, P: Integer> Paused<F, P> {
    const NOTHING: Self = Self { pivots: None, lost_work: 0 };
}

/// The two methods on one instance.
struct Turns<'a, 'i, F: Amount, P: Integer> {
    scaler: Scaler<'a, 'i, F, P>,
    paused: Paused<F, P>,
    context: &'a Context<'a>,
    hubs: &'a Hubs,
    auction_work: u64,
}

impl<F: Amount, P: Integer> Turns<'_, '_, F, P> {
    fn run(&mut self, monitor: &mut Monitor) -> Result<(), Halt> {
        let mut before = self.auction_work;
        let mut begun = self.begin_first_phase(monitor)?;
        while let Some(phase) = begun {
            let Some(phase) = self.finish_phase(phase, monitor)? else { break };
            // The phase's prices are better than those that the paused method started from.
            self.paused = Paused::NOTHING;
            self.scaler.free_graph();
            if phase == Phase::Last {
                return self.prove(monitor);
            }
            let rival = self.next_phase((self.auction_work - before) as f64);
            before = self.auction_work;
            let budget = tuning::TURN_FACTOR * (rival.work as u64 + self.auction_work);
            begun = self.pivot_or_begin_phase(budget, rival, monitor)?;
        }
        Ok(())
    }

    /// Gives the simplex method a turn, and begins the next phase unless that has left the optimum. Both start from the same
    /// flow and prices, so two threads run them side by side.
    fn pivot_or_begin_phase(
        &mut self,
        budget: u64,
        rival: Rival,
        monitor: &mut Monitor,
    ) -> Result<Option<Phase>, Halt> {
        let work = self.scaler.instance.pass();
        if monitor.threads_for(work) == 1 {
            let ending = self.pivot(budget, rival, monitor)?;
            return (ending == Ending::OverBudget).then(|| self.begin_phase(monitor)).transpose();
        }
        probe::mark("methods side by side");
        let (mut copy, mut paused, mut phase) = (self.scaler.instance.clone(), Paused::NOTHING, None);
        let turn = SimplexTurn { hubs: self.hubs, context: self.context, budget, rival };
        let mut pivot = |monitor: &mut Monitor| match turn.take(&mut copy, &mut paused, monitor) {
            Ok(Ending::OverBudget) => Ok(()),
            ending => Err(End::Pivots(ending.map(drop))),
        };
        let mut bid =
            |monitor: &mut Monitor| self.begin_phase(monitor).map(|begun| phase = Some(begun)).map_err(End::Bids);
        match monitor.apart(work, &mut [&mut pivot, &mut bid]) {
            Ok(()) => {
                self.paused = paused;
                Ok(phase)
            }
            Err(End::Pivots(result)) => {
                *self.scaler.instance = copy;
                result.map(|()| None)
            }
            Err(End::Bids(halt)) => Err(halt),
        }
    }

    /// What another phase is worth, after one that took `last_work`.
    fn next_phase(&self, last_work: f64) -> Rival {
        let instance = &*self.scaler.instance;
        let has_full_arcs =
            instance.sampled_arcs().any(|arc| instance.flow[arc].is_positive() && !instance.is_loose(arc));
        let share = if has_full_arcs { 1.0 / tuning::FAIR_SHARE as f64 } else { tuning::WIDE_PHASE_SHARE };
        let pass_a_node = instance.pass() as f64 / instance.price.len() as f64;
        Rival {
            work: self.passes(tuning::NEXT_PHASE_PASSES.get()) as f64 + share * last_work,
            for_each_entering_arc: tuning::ENTERING_PASSES * pass_a_node,
        }
    }

    /// Makes the prices of the last phase exact. They prove its flow only if their type had room for a fine enough scale.
    fn prove(&mut self, monitor: &mut Monitor) -> Result<(), Halt> {
        let instance = &mut *self.scaler.instance;
        if instance.price.scale().whole() > instance.price.len() as i128 {
            return Ok(settle_prices(instance, monitor)?);
        }
        probe::mark("coarse scale");
        self.pivot(u64::MAX, Rival::taking(f64::INFINITY), monitor).map(drop)
    }

    /// Runs a phase to its end, and gives the simplex method a turn whenever the phase drags. `None` if that has left the
    /// optimum.
    fn finish_phase(&mut self, mut phase: Phase, monitor: &mut Monitor) -> Result<Option<Phase>, Halt> {
        let mut budget = self.passes(probe::switch(tuning::SLOW_PASSES, 1));
        while phase == Phase::Paused {
            if self.pivot_in_pause(budget, monitor)? == Ending::Finished {
                return Ok(None);
            }
            probe::mark("phase resumed");
            budget = budget.saturating_mul(2);
            phase = self.bid(budget, monitor)?;
        }
        Ok(Some(phase))
    }

    /// Runs the first phase until it drags. It stalls where prices must climb to penalties that the usual cost did not show,
    /// and then raises its ε. That means several more phases, so a small network first gives the simplex method a turn.
    /// `None` if that has left the optimum.
    fn begin_first_phase(&mut self, monitor: &mut Monitor) -> Result<Option<Phase>, Halt> {
        let (options, mut phase) = (self.context.options, Phase::Paused);
        if self.scaler.is_first && options.scaling == Scaling::Adaptive {
            let budget = self.passes(probe::switch(tuning::STALL_PASSES, 1));
            let mut may_pivot =
                options.ends_by_pivots() && self.scaler.instance.price.len() <= tuning::SMALL_TREE.get();
            phase = self.bid(budget, monitor)?;
            while phase == Phase::Paused && self.scaler.coarsen() {
                if std::mem::take(&mut may_pivot) && self.pivot_in_pause(budget, monitor)? == Ending::Finished {
                    probe::mark("pivots ended a stall");
                    return Ok(None);
                }
                phase = self.bid(budget, monitor)?;
            }
        }
        if phase == Phase::Paused { self.begin_phase(monitor).map(Some) } else { Ok(Some(phase)) }
    }

    /// Runs a phase until it drags.
    fn begin_phase(&mut self, monitor: &mut Monitor) -> Result<Phase, Halt> {
        self.bid(self.passes(probe::switch(tuning::SLOW_PASSES, 1)), monitor)
    }

    /// Gives the simplex method a turn against a phase that has paused after so much work.
    fn pivot_in_pause(&mut self, work: u64, monitor: &mut Monitor) -> Result<Ending, Halt> {
        let budget = work.saturating_mul(tuning::TURN_FACTOR);
        if budget <= self.paused.lost_work {
            // It would only repeat the pivots of its last turn.
            probe::mark("turn left out");
            return Ok(Ending::OverBudget);
        }
        self.scaler.shelve();
        self.pivot(budget, Rival::taking(work as f64), monitor)
    }

    fn passes(&self, count: usize) -> u64 {
        (count * self.scaler.instance.pass()).max(1) as u64
    }

    fn bid(&mut self, budget: u64, monitor: &mut Monitor) -> Result<Phase, Halt> {
        let before = monitor.stats.work;
        let phase = monitor.within(budget, |monitor| self.scaler.phase(monitor))?;
        self.auction_work += monitor.stats.work - before;
        Ok(phase)
    }

    fn pivot(&mut self, budget: u64, rival: Rival, monitor: &mut Monitor) -> Result<Ending, Halt> {
        let turn = SimplexTurn { hubs: self.hubs, context: self.context, budget, rival };
        turn.take(self.scaler.instance, &mut self.paused, monitor)
    }
}

/// Which of the two methods has ended the solve, while they ran side by side.
enum End {
    Pivots(Result<(), Halt>),
    Bids(Halt),
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        Self::Bids(stop.into())
    }
}

struct SimplexTurn<'a> {
    hubs: &'a Hubs,
    context: &'a Context<'a>,
    budget: u64,
    rival: Rival,
}

impl SimplexTurn<'_> {
    /// Goes on with the `paused` method if there is one, and leaves it there if it gives way.
    fn take<F: Amount, P: Integer>(
        &self,
        instance: &mut Instance<'_, F, P>,
        paused: &mut Paused<F, P>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        let &Self { hubs, context, budget, rival } = self;
        let before = monitor.stats.work;
        let resumed = paused.pivots.take().inspect(|_| probe::mark("simplex resumed"));
        let mut pivots = resumed.map_or_else(|| Pivots::new(instance, hubs, None, context, monitor), Ok)?;
        let ending =
            monitor.within(budget, |monitor| pivot_while_promising(&mut pivots, rival, instance, context, monitor))?;
        if ending == Ending::OverBudget {
            paused.pivots = pivots.shrunk(instance);
            paused.lost_work = if paused.pivots.is_none() { monitor.stats.work - before } else { 0 };
        }
        Ok(ending)
    }
}
