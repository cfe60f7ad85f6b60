//! ε-scaling, with each phase on a compact copy of the arcs that can matter to it.
//!
//! Costs are multiplied by one more than the number of nodes, so that a flow with ε-CS for ε = 1 is optimal. A phase
//! takes the arcs whose reduced cost lies within a band around zero; the others keep their flow, so the phase stays
//! feasible, and are checked afterwards. Its costs are those reduced costs in a coarse unit, and fit 32 bits whatever
//! the data.

use bidflow_maxflow::routing::Amount;
use bidflow_price::width::Integer;
use bidflow_price::{Monitor, Scaling, probe};

use crate::Solver;
use crate::instance::{Halt, Instance, rests};
use crate::invariants::{self, Supplies};
use crate::methods::Phases;
use crate::residual::{Given, Residual};

/// ε is about this many bits in a phase's unit, so that rounding to the unit adds little to it.
const EPSILON_BITS: u32 = 6;
/// If an arc that is this many ε on the wrong side cannot stay at its bound, prices must climb all that way, and a
/// repricing takes them only about this far. So such a phase gets this many repricings before ε is raised.
const FAR_VIOLATION: i64 = 1024;
const REPRICINGS_FOR_FAR_ARCS: usize = 64;
/// The widest band, in multiples of ε.
const WIDEST_BAND: f64 = (1 << 22) as f64;

pub(crate) struct Scaler<'a, 'i, F: Amount, P: Integer> {
    pub(crate) instance: &'a mut Instance<'i, F, P>,
    solver: &'a Solver,
    graph: Residual<(F, i32, i64)>,
    phases: Phases,
    pub(crate) scale: P,
    /// The ε of the next phase, for the scaled costs.
    pub(crate) epsilon: f64,
    /// Whether an exact method follows, so that arcs outside the band need no check.
    pub(crate) rough: bool,
    divisor: f64,
    /// The next phase's band, in multiples of its ε.
    band: f64,
    /// The user's cost for a cost of 1 here.
    unit: f64,
}

impl<'a, 'i, F: Amount, P: Integer> Scaler<'a, 'i, F, P> {
    /// Scales the instance's prices too. `warm` says that they are nearly right.
    pub(crate) fn new(instance: &'a mut Instance<'i, F, P>, solver: &'a Solver, warm: bool, unit: f64) -> Self {
        let nodes = instance.price.len();
        let scale = P::from_whole(nodes as i128 + 1);
        instance.price.iter_mut().for_each(|price| *price *= scale);
        let divisor = solver.scaling.divisor(12.0).unwrap_or(2.0);
        // Most arcs of a dense graph are too dear to matter, and a few huge costs must not set the scale.
        let cheap =
            instance.reduced_quantile((8 * nodes).min(instance.flow.len() * 15 / 16), scale).real().max(scale.real());
        let (epsilon, band) = match solver.scaling {
            _ if warm => (cheap / 256.0, 256.0),
            Scaling::Adaptive => (cheap / 5.0, 12.0),
            _ => (instance.range.real() * scale.real() / divisor, divisor),
        };
        let (graph, phases) = Default::default();
        Self {
            instance,
            solver,
            graph,
            phases,
            scale,
            epsilon: epsilon.max(1.0),
            rough: false,
            divisor,
            band: band.min(WIDEST_BAND),
            unit,
        }
    }

    /// Runs the next phase. Returns how many passes over its arcs it took, or `None` if the flow is now optimal.
    pub(crate) fn phase(&mut self, monitor: &mut Monitor) -> Result<Option<f64>, Halt> {
        let (mut spent, supplies) = (0, Supplies::of(self.instance));
        loop {
            let shift = (self.epsilon as u128).ilog2().saturating_sub(EPSILON_BITS);
            let far = self.load(shift) > FAR_VIOLATION * self.graph.epsilon;
            let repricings = if far { REPRICINGS_FOR_FAR_ARCS } else { usize::MAX };
            let result = self.phases.run(&mut self.graph, self.solver, repricings, monitor);
            self.store(shift)?;
            match result {
                Err(Halt::Creeping) => {
                    probe::mark("ε raised for far arcs");
                    self.epsilon *= 16.0;
                    continue;
                }
                Err(Halt::Stuck)
                    if self.graph.members.len()
                        < self.instance.capacity.iter().filter(|room| !room.is_zero()).count() => {}
                Err(halt) => return Err(halt),
                Ok(work) => {
                    invariants::assert_slackness(&self.graph);
                    supplies.assert_met(self.instance);
                    spent += work;
                    // A little more slack than ε does no harm before the last phase.
                    if (self.rough && self.epsilon >= 2.0)
                        || self.has_slackness(P::from_real(if self.epsilon < 2.0 { 1.0 } else { 8.0 * self.epsilon }))
                    {
                        break;
                    }
                }
            }
            // Arcs outside the band were needed. If they lie far outside, ε is too small for the way there.
            self.band = (self.band * 4.0).min(WIDEST_BAND);
            if self.band > 4096.0 && result.is_err() || self.band == WIDEST_BAND {
                self.epsilon *= 16.0;
            }
        }
        monitor.end_phase(self.epsilon / self.scale.real() * self.unit);

        let optimal = self.epsilon < 2.0;
        self.epsilon = (self.epsilon / self.divisor).max(1.0);
        self.band = (16.0 * self.divisor).min(WIDEST_BAND);
        Ok((!optimal).then_some(spent as f64 / (2 * self.graph.members.len() + 8 * self.graph.price.len() + 1) as f64))
    }

    /// Gives back the residual graph's memory.
    pub(crate) fn free_graph(&mut self) {
        self.graph = Residual::default();
    }

    /// Copies the band into the residual graph, with every arc of negative reduced cost filled: no arc is admissible
    /// then, so there is no admissible cycle. Returns the greatest size of a cost whose arc's flow this has moved.
    fn load(&mut self, shift: u32) -> i64 {
        let (instance, graph, scale) = (&*self.instance, &mut self.graph, self.scale);
        let width = P::from_real((self.band * self.epsilon).min(P::INFINITY.real()));
        graph.epsilon = ((self.epsilon as u128) >> shift) as i64;
        graph.surplus.clone_from(&instance.surplus);
        graph.members.clear();
        let near = |reduced: P, flow, capacity: F| {
            ((reduced.abs() <= width) | !rests(reduced, flow, capacity)) & !capacity.is_zero()
        };
        instance.select(&instance.price, scale, near, |arc| graph.members.push((arc, 0)));
        let most = 1i128 << 30;
        let given = |arc: usize| {
            // An arc that is far on the wrong side is clamped, which the next phase's check makes up for.
            let cost = ((instance.reduced(arc, scale).whole() + (1 << shift >> 1)) >> shift).clamp(-most, most) as i32;
            let capacity = instance.capacity[arc];
            Given { cost, capacity, flow: [capacity, instance.flow[arc], F::zero()][(cost.signum() + 1) as usize] }
        };
        graph.rebuild(instance.graph, given);
        let mut violation = 0;
        for &(arc, place) in &graph.members {
            let change =
                instance.capacity[arc as usize] - graph.arcs[place as usize].room - instance.flow[arc as usize];
            let (tail, head) = instance.graph.ends(arc as usize);
            if !change.is_zero() {
                graph.surplus[tail] -= change;
                graph.surplus[head] += change;
                violation = graph.arcs[place as usize].cost.abs().max(violation);
            }
        }
        violation.into()
    }

    fn store(&mut self, shift: u32) -> Result<(), Halt> {
        let (instance, graph) = (&mut *self.instance, &self.graph);
        for &(arc, place) in &graph.members {
            instance.flow[arc as usize] = instance.capacity[arc as usize] - graph.arcs[place as usize].room;
        }
        instance.surplus.clone_from(&graph.surplus);
        let limit = P::INFINITY.whole() / 4;
        for (price, &rise) in instance.price.iter_mut().zip(&graph.price) {
            let new = i128::from(rise).checked_mul(1 << shift).and_then(|rise| rise.checked_add(price.whole()));
            *price = P::from_whole(new.filter(|new| new.abs() < limit).ok_or(Halt::TooNarrow)?);
        }
        Ok(())
    }

    /// Whether ε-CS holds on all arcs for this ε.
    fn has_slackness(&self, epsilon: P) -> bool {
        let mut holds = true;
        let violated = |reduced: P, flow, capacity| (reduced.abs() > epsilon) & !rests(reduced, flow, capacity);
        self.instance.select(&self.instance.price, self.scale, violated, |_| holds = false);
        holds
    }

    /// Returns the prices to the unit of the costs, rounded.
    pub(crate) fn unscale(self) {
        let scale = self.scale;
        self.instance.price.iter_mut().for_each(|price| *price /= scale);
    }
}
