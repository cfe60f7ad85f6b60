//! ε-scaling, with each phase on a compact copy of the arcs that can matter to it.
//!
//! Costs are multiplied by one more than the number of nodes, so that a flow with ε-CS for ε = 1 is optimal. A phase
//! takes the arcs whose reduced cost lies within a band around zero; the others keep their flow, so the phase stays
//! feasible, and are checked afterwards. Its costs are those reduced costs in a coarse unit, and fit 32 bits whatever
//! the data.
//!
//! There are O(log(nC)) phases (Bertsekas, *Auction Algorithms for Network Transport*, §4.1). One can pause between two
//! repricings.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, in_units, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Scaling;

use super::phase::Phases;
use crate::invariants::{self, Supplies};
use crate::options::Options;
use crate::precision::{EPSILON_BITS, GREATEST_PHASE_COST, WIDEST_BAND, price_limit};
use crate::state::instance::{Halt, Instance, rests};
use crate::state::numbering::Numbering;
use crate::state::residual::{Given, Residual};
use crate::tuning::{self, FAR_VIOLATION, REPRICINGS_FOR_FAR_ARCS};

/// How far a call of [`Scaler::phase`] has got.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// The budget is spent. The next call goes on, and must find the instance unchanged.
    Paused,
    /// The flow is feasible, after so many passes over the phase's arcs.
    Ended {
        passes: f64,
    },
    Optimal,
}

struct OpenPhase {
    /// The bits by which costs are shifted to the phase's unit.
    shift: u32,
    /// The arcs scanned before the phase began.
    scanned_before: u64,
}

pub(crate) struct Scaler<'a, 'i, F: Amount, P: Integer> {
    pub(crate) instance: &'a mut Instance<'i, F, P>,
    options: &'a Options,
    graph: Residual<(F, i32, i64)>,
    phases: Phases,
    /// The phase that is under way, if the last call has left one.
    open: Option<OpenPhase>,
    /// The ε of the next phase, for the scaled costs.
    pub(crate) epsilon: f64,
    /// Whether an exact method follows, so that arcs outside the band need no check.
    pub(crate) rough: bool,
    /// The nodes' numbers in the residual graph.
    pub(crate) numbering: Numbering,
    divisor: f64,
    /// The next phase's band, in multiples of its ε.
    band: f64,
    /// The user's cost for a cost of 1 here.
    unit: f64,
}

impl<'a, 'i, F: Amount, P: Integer> Scaler<'a, 'i, F, P> {
    /// Scales the instance's prices too. `warm` says that they are nearly right.
    pub(crate) fn new(instance: &'a mut Instance<'i, F, P>, options: &'a Options, warm: bool, unit: f64) -> Self {
        let nodes = instance.price.len();
        let scale = P::from_whole(nodes as i128 + 1);
        instance.price.set_scale(scale);
        let divisor = options.scaling.fixed_divisor().ok().flatten().unwrap_or(tuning::DIVISOR);
        // Most arcs of a dense graph are too dear to matter, and a few huge costs must not set the scale.
        let needed =
            (tuning::CHEAP_ARCS * nodes).max((tuning::CARRYING_STEPS * instance.arcs_to_carry_surplus()) as usize);
        let all_but_dear = instance.flow.len() - instance.flow.len().div_ceil(tuning::DEAR_SHARE);
        let cheap = instance.reduced_quantile(needed.min(all_but_dear)).real().max(scale.real());
        let (epsilon, band) =
            match in_units(options.scaling, scale.real() / unit, 1.0..=instance.range.real() * scale.real()) {
                Scaling::Constant(epsilon) => (epsilon, WIDEST_BAND),
                _ if warm => (cheap / tuning::WARM_BAND, tuning::WARM_BAND),
                Scaling::Adaptive => (cheap / tuning::FIRST_DIVISOR, tuning::FIRST_BAND),
                _ => (instance.range.real() * scale.real() / divisor, divisor),
            };
        let (graph, phases) = Default::default();
        Self {
            instance,
            options,
            graph,
            phases,
            open: None,
            epsilon: epsilon.max(1.0),
            rough: false,
            numbering: Numbering::default(),
            divisor,
            band: band.min(WIDEST_BAND),
            unit,
        }
    }

    /// Runs the next phase, or goes on with a paused one, within the monitor's budget.
    pub(crate) fn phase(&mut self, monitor: &mut Monitor) -> Result<Phase, Halt> {
        let before = self.open.as_ref().map_or(self.phases.work, |open| open.scanned_before);
        let supplies = Supplies::of(self.instance);
        loop {
            let shift = self.open.take().map_or_else(|| self.begin(monitor), |open| Ok(open.shift))?;
            let result = self.phases.run(&mut self.graph, self.options, monitor);
            if result == Ok(Ending::OverBudget) {
                self.open = Some(OpenPhase { shift, scanned_before: before });
                return Ok(Phase::Paused);
            }
            self.store(shift)?;
            match result {
                Err(Halt::Creeping) => {
                    probe::mark("ε raised for far arcs");
                    self.epsilon *= tuning::EPSILON_GROWTH;
                    continue;
                }
                Err(Halt::Stuck)
                    if self.graph.members.len()
                        < self.instance.capacity.iter().filter(|room| !room.is_zero()).count() => {}
                Err(halt) => return Err(halt),
                Ok(_) => {
                    invariants::assert_slackness(&self.graph);
                    if self.phases.threshold == 0 {
                        supplies.assert_met(self.instance);
                    }

                    // A little more slack than ε does no harm before the last phase.
                    let is_last = self.epsilon < 2.0;
                    let slack = if is_last { 1.0 } else { tuning::TOLERATED_SLACK * self.epsilon };
                    if (self.rough && !is_last) || self.has_slackness(P::from_real(slack)) {
                        break;
                    }
                }
            }
            // Arcs outside the band were needed. If they lie far outside, ε is too small for the way there.
            self.band = (self.band * tuning::BAND_GROWTH).min(WIDEST_BAND);
            if (self.band > tuning::STUCK_BAND && result.is_err()) || self.band == WIDEST_BAND {
                self.epsilon *= tuning::EPSILON_GROWTH;
            }
        }
        monitor.end_phase(self.epsilon / self.instance.price.scale().real() * self.unit);

        let (optimal, spent) = (self.epsilon < 2.0, self.phases.work - before);
        self.epsilon = (self.epsilon / self.divisor).max(1.0);
        self.band = (tuning::BAND_MARGIN * self.divisor).min(WIDEST_BAND);
        let passes = spent as f64 / (tuning::pass(self.graph.members.len(), self.graph.price.len()) + 1) as f64;
        Ok(if optimal { Phase::Optimal } else { Phase::Ended { passes } })
    }

    /// Sets the residual graph up for a phase. Returns the shift to its unit.
    fn begin(&mut self, monitor: &mut Monitor) -> Result<u32, Halt> {
        let shift = (self.epsilon as u128).ilog2().saturating_sub(EPSILON_BITS);
        let far = self.load(shift, monitor)? > FAR_VIOLATION * self.graph.epsilon;
        self.phases.scale_surplus(&self.graph, self.options, self.epsilon < 2.0);
        self.phases.open(&self.graph, self.options);
        self.phases.repricings_left = if far { REPRICINGS_FOR_FAR_ARCS } else { usize::MAX };
        Ok(shift)
    }

    /// Gives back the residual graph's memory.
    pub(crate) fn free_graph(&mut self) {
        self.graph = Residual::default();
    }

    /// Copies the band into the residual graph, with every arc of negative reduced cost filled: no arc is admissible
    /// then, so there is no admissible cycle. Returns the greatest size of a cost whose arc's flow this has moved.
    fn load(&mut self, shift: u32, monitor: &mut Monitor) -> Result<i64, Halt> {
        let (instance, graph) = (&*self.instance, &mut self.graph);
        let width = P::from_real((self.band * self.epsilon).min(P::INFINITY.real()));
        graph.epsilon = ((self.epsilon as u128) >> shift) as i64;
        let numbering = &self.numbering;
        let ends = |arc: usize| numbering.of_ends(instance.graph.ends(arc));
        graph.surplus.resize(instance.surplus.len(), F::zero());
        instance.surplus.iter().enumerate().for_each(|(node, &surplus)| graph.surplus[numbering.of(node)] = surplus);
        graph.members.clear();
        let near = |reduced: P, flow, capacity: F| {
            ((reduced.abs() <= width) | !rests(reduced, flow, capacity)) & !capacity.is_zero()
        };
        instance.select(&instance.price, near, |arc| graph.members.push((arc, 0)));
        let half_unit = (1 << shift) / 2;
        let most = GREATEST_PHASE_COST;
        let given = |arc: usize| {
            // An arc that is far on the wrong side is clamped, which the next phase's check makes up for.
            let cost = ((instance.reduced(arc).whole() + half_unit) >> shift).clamp(-most, most) as i32;
            let capacity = instance.capacity[arc];
            let flow = match cost {
                ..0 => capacity,
                0 => instance.flow[arc],
                _ => F::zero(),
            };
            Given { cost, capacity, flow }
        };
        graph.rebuild(instance.price.len(), ends, given, monitor)?;
        let mut violation = 0;
        for member in 0..graph.members.len() {
            let (arc, place) = graph.members[member];
            let change = graph.flow(place) - instance.flow[arc as usize];
            if !change.is_zero() {
                let (tail, head) = ends(arc as usize);
                graph.surplus[tail] -= change;
                graph.surplus[head] += change;
                violation = graph.arcs[place as usize].cost.abs().max(violation);
            }
        }
        monitor.tick(tuning::ARC_WORK * instance.flow.len())?;
        Ok(violation.into())
    }

    fn store(&mut self, shift: u32) -> Result<(), Halt> {
        let (instance, graph) = (&mut *self.instance, &self.graph);
        for &(arc, place) in &graph.members {
            instance.flow[arc as usize] = instance.capacity[arc as usize] - graph.arcs[place as usize].room;
        }

        let limit = price_limit::<P>();
        for (node, price) in instance.price.iter_mut().enumerate() {
            let place = self.numbering.of(node);
            instance.surplus[node] = graph.surplus[place];
            let rise = graph.price[place];
            let new = i128::from(rise).checked_mul(1 << shift).and_then(|rise| rise.checked_add(price.whole()));
            *price = P::from_whole(new.filter(|new| new.abs() < limit).ok_or(Halt::TooNarrow)?);
        }
        Ok(())
    }

    /// Whether ε-CS holds on all arcs for this ε.
    fn has_slackness(&self, epsilon: P) -> bool {
        let mut holds = true;
        let violated = |reduced: P, flow, capacity| (reduced.abs() > epsilon) & !rests(reduced, flow, capacity);
        self.instance.select(&self.instance.price, violated, |_| holds = false);
        holds
    }
}
