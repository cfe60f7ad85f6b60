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
use crate::precision::{EPSILON_BITS, GREATEST_PHASE_COST, WIDEST_BAND, auction_scale, price_limit};
use crate::state::hubs::Hubs;
use crate::state::instance::{Halt, Instance, rests};
use crate::state::numbering::Numbering;
use crate::state::residual::{Given, Residual};
use crate::tuning;

/// How far a call of [`Scaler::phase`] has got.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// The budget is spent. The next call goes on, and must find the instance unchanged.
    Paused,
    /// The flow is feasible.
    Ended,
    /// The last phase has ended, with ε = 1.
    Last,
}

pub(crate) struct Scaler<'a, 'i, F: Amount, P: Integer> {
    pub(crate) instance: &'a mut Instance<'i, F, P>,
    options: &'a Options,
    graph: Residual<(F, i32, i64)>,
    phases: Phases,
    /// The bits by which costs are shifted to the unit of the phase that is under way, if the last call has left one.
    open: Option<u32>,
    /// The flows of its arcs, while the residual graph has given its memory to another method.
    shelved: Option<Vec<F>>,
    /// The ε of the next phase, for the scaled costs.
    pub(crate) epsilon: f64,
    /// The nodes' numbers in the residual graph.
    pub(crate) numbering: Numbering,
    hub: Option<usize>,
    /// Whether no phase has ended, and no earlier solution has given the prices.
    pub(crate) is_first: bool,
    divisor: f64,
    /// The next phase's band, in multiples of its ε.
    band: f64,
    /// The band holds at least this many arcs for each node. In a mere forest, repricing moves whole trees far apart.
    band_arcs: usize,
    /// The user's cost for a cost of 1 here.
    unit: f64,
}

impl<'a, 'i, F: Amount, P: Integer> Scaler<'a, 'i, F, P> {
    /// Scales the instance's prices too. `warm` says that they are nearly right.
    pub(crate) fn new(
        instance: &'a mut Instance<'i, F, P>,
        options: &'a Options,
        warm: bool,
        unit: f64,
        hubs: &Hubs,
    ) -> Self {
        let nodes = instance.price.len();
        let scale = if options.ends_by_pivots() {
            auction_scale(instance.range, nodes)
        } else {
            P::from_whole(nodes as i128 + 1)
        };
        instance.price.set_scale(scale);
        let divisor = options.scaling.fixed_divisor().ok().flatten().unwrap_or(tuning::DIVISOR);
        let needed = needed_arcs(instance);
        // A few huge costs, or a penalty at each node, must not set the first ε.
        let twice_the_median = || instance.median_size(hubs, |arc| instance.reduced(arc)) * P::from_whole(2);
        let cheap = needed.map_or_else(twice_the_median, |count| instance.reduced_quantile(count)).max(scale).real();
        let (epsilon, band) =
            match in_units(options.scaling, scale.real() / unit, 1.0..=instance.range.real() * scale.real()) {
                Scaling::Constant(epsilon) => (epsilon, WIDEST_BAND),
                // A warm start is like a later phase whose band holds the usual cost.
                _ if warm => (cheap / (tuning::BAND * divisor), tuning::BAND * divisor),
                Scaling::Adaptive => (cheap / tuning::FIRST_DIVISOR, tuning::BAND),
                _ => (instance.range.real() * scale.real() / divisor, divisor),
            };
        let (graph, phases) = Default::default();
        Self {
            instance,
            options,
            graph,
            phases,
            open: None,
            shelved: None,
            epsilon: epsilon.max(1.0),
            numbering: Numbering::default(),
            divisor,
            hub: hubs.main(),
            is_first: !warm,
            band: band.min(WIDEST_BAND),
            band_arcs: if needed.is_none() && !warm { usize::MAX } else { tuning::NEAR_ARCS.get() },
            unit,
        }
    }

    /// Runs the next phase, or goes on with a paused one, within the monitor's budget.
    pub(crate) fn phase(&mut self, monitor: &mut Monitor) -> Result<Phase, Halt> {
        let supplies = Supplies::of(self.instance);
        loop {
            let shift = self.open.take().map_or_else(|| self.begin(monitor), Ok)?;
            self.unshelve(shift, monitor)?;
            let result = self.phases.run(&mut self.graph, self.options, monitor);
            if result == Ok(Ending::OverBudget) {
                self.open = Some(shift);
                self.phases.free_search();
                return Ok(Phase::Paused);
            }
            self.store(shift)?;
            match result {
                Err(Halt::Stuck)
                    if self.graph.members.len()
                        < self.instance.capacity.iter().filter(|room| !room.is_zero()).count() => {}
                Err(halt) => return Err(halt),
                Ok(_) => {
                    invariants::assert_slackness(&self.graph);
                    if self.phases.threshold == 0 {
                        supplies.assert_met(self.instance);
                    }

                    // The slack of the phase before does no harm until the last one, and nor does any if pivots follow.
                    let is_last = self.epsilon < 2.0;
                    let slack = if is_last { 1.0 } else { tuning::DIVISOR * self.epsilon };
                    if (self.options.ends_by_pivots() && !is_last)
                        || self.has_slackness(P::from_real(slack), monitor)?
                    {
                        break;
                    }
                }
            }
            // Arcs outside the band were needed. If they lie far outside, ε is too small for the way there.
            self.band = (self.band * tuning::GROWTH as f64).min(WIDEST_BAND);
            self.band_arcs = self.band_arcs.saturating_mul(2);
            if (self.band > tuning::OTHER_SCALE && result.is_err()) || self.band == WIDEST_BAND {
                self.epsilon *= tuning::DIVISOR;
            }
        }
        // A small ε is used as a whole number.
        let used = if self.epsilon < f64::from(1 << EPSILON_BITS) { self.epsilon.floor() } else { self.epsilon };
        monitor.end_phase(used / self.instance.price.scale().real() * self.unit);

        let is_last = self.epsilon < 2.0;
        if std::mem::take(&mut self.is_first) {
            self.band_arcs = tuning::NEAR_ARCS.get();
        }
        self.epsilon = (self.epsilon / self.divisor).max(1.0);
        self.band = (tuning::BAND * self.divisor).min(WIDEST_BAND);
        Ok(if is_last { Phase::Last } else { Phase::Ended })
    }

    /// Raises the ε of a paused phase, which keeps ε-complementary slackness. Returns false if no cost lies far
    /// enough above it: flow then simply has a long way to go, which a coarse phase would only make it go twice.
    pub(crate) fn coarsen(&mut self) -> bool {
        let range = self.instance.range.real() * self.instance.price.scale().real();
        let (coarser, epsilon) = (self.graph.epsilon * tuning::GROWTH as i64, self.epsilon * tuning::GROWTH as f64);
        let has_room = epsilon * tuning::FIRST_DIVISOR < range && i128::from(coarser) < GREATEST_PHASE_COST;
        if has_room {
            probe::mark("coarser phase");
            (self.graph.epsilon, self.epsilon) = (coarser, epsilon);
        }
        has_room
    }

    /// Sets the residual graph up for a phase. Returns the shift to its unit.
    fn begin(&mut self, monitor: &mut Monitor) -> Result<u32, Halt> {
        let shift = (self.epsilon as u128).ilog2().saturating_sub(EPSILON_BITS);
        self.load(shift, monitor)?;
        self.phases.hub = self.hub.map(|hub| self.numbering.of(hub));
        self.phases.scale_surplus(&self.graph, self.options, self.epsilon < 2.0);
        self.phases.open(&self.graph, self.options);
        Ok(shift)
    }

    /// Keeps only the flows of a paused phase's arcs, until it goes on.
    pub(crate) fn shelve(&mut self) {
        let ends = |arc: usize| self.numbering.of_ends(self.instance.graph.ends(arc));
        let mut flows = Vec::with_capacity(self.graph.members.len());
        flows.extend(self.graph.flows(ends).map(|(_, flow)| flow));
        (self.shelved, self.graph.arcs) = (Some(flows), Vec::new());
    }

    fn unshelve(&mut self, shift: u32, monitor: &mut Monitor) -> Result<(), Halt> {
        let Some(mut flows) = self.shelved.take().map(Vec::into_iter) else { return Ok(()) };
        let (instance, prices) = (&*self.instance, std::mem::take(&mut self.graph.price));
        let ends = |arc: usize| self.numbering.of_ends(instance.graph.ends(arc));
        let given = |arc: usize| Given {
            cost: phase_cost(instance.reduced(arc), shift),
            capacity: instance.capacity[arc],
            flow: flows.next().unwrap_or_default(),
        };
        self.graph.rebuild(prices.len(), ends, given, monitor)?;
        self.graph.price = prices;
        Ok(())
    }

    /// Gives back the residual graph's memory.
    pub(crate) fn free_graph(&mut self) {
        self.graph = Residual::default();
        self.phases.free_search();
    }

    /// Copies the band into the residual graph, with every arc of negative reduced cost filled: no arc is admissible
    /// then, so there is no admissible cycle.
    fn load(&mut self, shift: u32, monitor: &mut Monitor) -> Result<(), Halt> {
        let (instance, graph) = (&*self.instance, &mut self.graph);
        let wanted = self.band_arcs.saturating_mul(instance.price.len());
        let width = if instance.flow.len() <= wanted {
            P::INFINITY
        } else {
            P::from_real((self.band * self.epsilon).min(P::INFINITY.real())).max(instance.reduced_quantile(wanted))
        };
        graph.epsilon = ((self.epsilon as u128) >> shift) as i64;
        let numbering = &self.numbering;
        let ends = |arc: usize| numbering.of_ends(instance.graph.ends(arc));
        let mut surplus = std::mem::take(&mut graph.surplus);
        surplus.resize(instance.surplus.len(), F::zero());
        instance.surplus.iter().enumerate().for_each(|(node, &own)| surplus[numbering.of(node)] = own);
        graph.members = Vec::with_capacity(if width == P::INFINITY { instance.flow.len() } else { 0 });
        let near = |reduced: P, flow, capacity: F| {
            ((reduced.abs() <= width) | !rests(reduced, flow, capacity)) & !capacity.is_zero()
        };
        instance.select(near, &mut graph.members, monitor)?;
        graph.members.shrink_to_fit();
        let given = |arc: usize| {
            let cost = phase_cost(instance.reduced(arc), shift);
            let capacity = instance.capacity[arc];
            let flow = match cost {
                ..0 => capacity,
                0 => instance.flow[arc],
                _ => F::zero(),
            };
            let change = flow - instance.flow[arc];
            if !change.is_zero() {
                let (tail, head) = ends(arc);
                surplus[tail] -= change;
                surplus[head] += change;
            }
            Given { cost, capacity, flow }
        };
        graph.rebuild(instance.price.len(), ends, given, monitor)?;
        graph.surplus = surplus;
        Ok(())
    }

    fn store(&mut self, shift: u32) -> Result<(), Halt> {
        let (instance, graph) = (&mut *self.instance, &self.graph);
        for (arc, flow) in graph.flows(|arc| self.numbering.of_ends(instance.graph.ends(arc))) {
            instance.flow[arc] = flow;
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
    fn has_slackness(&self, epsilon: P, monitor: &mut Monitor) -> Result<bool, Halt> {
        let mut found = Vec::new();
        let violated = |reduced: P, flow, capacity| (reduced.abs() > epsilon) & !rests(reduced, flow, capacity);
        self.instance.select(violated, &mut found, monitor)?;
        Ok(found.is_empty())
    }
}

/// A reduced cost in a phase's unit. One that is far on the wrong side is clamped, which the next phase's check makes up for.
#[inline]
fn phase_cost(reduced: impl Integer, shift: u32) -> i32 {
    let half_unit = (1 << shift) / 2;
    ((reduced.whole() + half_unit) >> shift).clamp(-GREATEST_PHASE_COST, GREATEST_PHASE_COST) as i32
}

/// How many arcs are likely to matter, if those are few: most arcs of a dense graph are too dear.
fn needed_arcs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Option<usize> {
    let full = (instance.arcs_to_carry_surplus() + instance.gainful_arcs()) as usize;
    let needed = (tuning::CHEAP_ARCS * instance.price.len()).max(tuning::NEAR_ARCS.get().saturating_mul(full));
    (!instance.is_sparse() && needed < instance.flow.len() / 2).then_some(needed)
}
