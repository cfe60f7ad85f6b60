//! The network simplex method on the arcs that look promising, with the rest priced in rounds (Ahuja, Magnanti and Orlin,
//! *Network Flows*, chapter 11).
//!
//! The flow and the prices choose those arcs and give the first tree. The number of pivots has no polynomial bound, so
//! `Auto` gives the method a budget. It can pause, and resume with its tree.

use bidflow_internal::simplex::{self, ArcPool, BoundedArc, Simplex};
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::{Amount, Leftover};
use bidflow_price::Stop;

use super::exact_prices::shrink_prices;
use super::first_tree::{Forest, first_tree};
use crate::invariants::Supplies;
use crate::state::context::Context;
use crate::state::instance::{Halt, Instance, rests};
use crate::state::prices::Prices;
use crate::tuning;

fn arc_of<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arc: usize) -> BoundedArc<F, P> {
    let (tail, head) = instance.graph.ends(arc);
    BoundedArc {
        id: arc as u32,
        tail: tail as u32,
        head: head as u32,
        cost: instance.cost[arc],
        flow: instance.flow[arc],
        room: instance.capacity[arc],
    }
}

/// Makes the flow optimal and the prices exact.
pub(crate) fn solve<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let mut pivots = Pivots::new(instance, context, monitor)?;
    monitor.within(u64::MAX, |monitor| pivots.run(instance, context, monitor)).map(drop)
}

/// The method between two of its turns.
pub(crate) struct Pivots<F, P> {
    simplex: Simplex<F, P>,
    /// The arcs that it takes when it first runs.
    first_arcs: Vec<u32>,
    rounds: Rounds<F>,
    /// The flows and surpluses that it started from, once it has paused. Another method may have changed the instance's.
    start: Option<[Vec<F>; 2]>,
}

struct Rounds<F> {
    /// The arcs that the simplex method has.
    taken: Vec<bool>,
    /// Promising arcs that wait until those near the first tree prove too few. Rounds would add them a layer at a time.
    far: Vec<u32>,
    routing: Routing<F>,
}

impl<F: Amount, P: Integer> Pivots<F, P> {
    pub(crate) fn new(
        instance: &Instance<'_, F, P>,
        context: &Context<'_>,
        monitor: &mut Monitor,
    ) -> Result<Self, Halt> {
        let (nodes, arcs, feasible) = (instance.price.len(), instance.flow.len(), instance.is_balanced());
        let wanted = nodes * if context.warm { tuning::WARM_ARCS } else { tuning::FIRST_ARCS };
        let all_up_to = if feasible { wanted } else { nodes * tuning::ALL_COLD_ARCS };
        let width = if arcs <= all_up_to { P::INFINITY } else { instance.reduced_quantile(wanted) };
        let promising = |reduced: P, flow: F, capacity: F| {
            let loose = flow.is_positive() & (flow < capacity);
            !capacity.is_zero() & ((reduced.abs() <= width) | (feasible & !rests(reduced, flow, capacity)) | loose)
        };
        let mut chosen = Vec::new();
        instance.select(&instance.price, promising, |arc| chosen.push(arc));
        let big = (instance.range + P::one()) * P::from_whole(nodes as i128 + 1);
        let mut simplex = Simplex::new(&instance.surplus, big, chosen.len());
        simplex.block_factor = if feasible { tuning::WARM_BLOCK } else { tuning::COLD_BLOCK };
        simplex.block_per_pivot_step = tuning::BLOCK_PER_PIVOT_STEP;
        let mut taken = vec![false; arcs];
        let Forest { branches, near } = first_tree(instance, &chosen, monitor)?;
        monitor.tick(tuning::ARC_WORK * arcs)?;
        let mut far = Vec::new();
        if let Some(near) = near {
            probe::mark("pivots near the first tree");
            let (tails, heads) = (instance.graph.tails(), instance.graph.heads());
            let is_near = |&arc: &u32| near[tails[arc as usize] as usize] & near[heads[arc as usize] as usize];
            (chosen, far) = chosen.into_iter().partition(is_near);
        }
        branches.iter().for_each(|&(_, arc)| taken[arc as usize] = true);
        let lowest = instance.price.iter().copied().min().unwrap_or_default();
        simplex.plant(
            |node| ((instance.price[node] - lowest) / instance.price.scale()).min(big),
            branches.into_iter().map(|(node, arc)| (node, arc_of(instance, arc as usize))),
        );
        let surplus = instance.total_surplus() as f64;
        let routing = Routing::Open { first: surplus, last: surplus };
        Ok(Self { simplex, first_arcs: chosen, rounds: Rounds { taken, far, routing }, start: None })
    }

    /// Makes the flow optimal and the prices exact. If the monitor's budget is not enough, the instance stays as it is, and
    /// another call goes on.
    pub(crate) fn run(
        &mut self,
        instance: &mut Instance<'_, F, P>,
        context: &Context<'_>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        let supplies = Supplies::of(instance);
        self.swap_start(instance);
        let mut pool = Pool { instance, monitor, rounds: &mut self.rounds };
        if self.simplex.run_in_rounds(&mut pool, std::mem::take(&mut self.first_arcs))? == Ending::OverBudget {
            self.swap_start(instance);
            self.start.get_or_insert_with(|| [instance.flow.clone(), instance.surplus.clone()]);
            return Ok(Ending::OverBudget);
        }
        monitor.end_phase(0.0);
        self.store(instance)?;
        supplies.assert_met(instance);
        monitor.runs(simplex::NAME);
        shrink_prices(instance, context, monitor)?;
        Ok(Ending::Finished)
    }

    fn swap_start(&mut self, instance: &mut Instance<'_, F, P>) {
        if let Some([flow, surplus]) = &mut self.start {
            std::mem::swap(flow, &mut instance.flow);
            std::mem::swap(surplus, &mut instance.surplus);
        }
    }

    /// Gives the instance the optimum, or else a flow from which the search for a cut has nothing left to route.
    fn store(&mut self, instance: &mut Instance<'_, F, P>) -> Result<(), Halt> {
        let (simplex, taken) = (&self.simplex, &self.rounds.taken);
        if let Routing::Impossible(leftover) = std::mem::replace(&mut self.rounds.routing, Routing::Unquestioned) {
            (instance.flow, instance.surplus) = (leftover.flow, leftover.surplus);
            return Err(Halt::Stuck);
        }
        if !simplex.is_feasible() {
            (0..taken.len()).filter(|&arc| taken[arc]).for_each(|arc| instance.set_flow(arc, F::zero()));
            simplex.flows().for_each(|(arc, flow)| instance.set_flow(arc as usize, flow));
            return Err(Halt::Stuck);
        }
        instance.flow.iter_mut().zip(taken).filter(|(_, taken)| **taken).for_each(|(flow, _)| *flow = F::zero());
        simplex.flows().for_each(|(arc, flow)| instance.flow[arc as usize] = flow);
        instance.surplus.fill(F::zero());
        instance.price = Prices::unscaled(simplex.prices().collect());
        Ok(())
    }
}

/// What is known about routing all surplus.
enum Routing<F> {
    /// Nothing yet. The surplus that was unrouted at first, and after the last round.
    Open {
        first: f64,
        last: f64,
    },
    /// It is possible, or the remaining rounds will soon tell.
    Unquestioned,
    Impossible(Leftover<F>),
}

struct Pool<'a, 'i, F, P: Clone> {
    instance: &'a Instance<'i, F, P>,
    monitor: &'a mut Monitor,
    rounds: &'a mut Rounds<F>,
}

impl<F: Amount, P: Integer> Pool<'_, '_, F, P> {
    /// Asks a maximum flow once a round has routed little. On an infeasible problem, further rounds would look for the
    /// cheapest of the greatest flows, which nobody needs.
    fn review_routing(&mut self, simplex: &Simplex<F, P>) -> Result<(), Stop> {
        let Routing::Open { first, last } = self.rounds.routing else { return Ok(()) };
        let unrouted = simplex.unrouted();
        self.rounds.routing = if unrouted <= tuning::NEARLY_ROUTED * first {
            Routing::Unquestioned
        } else if unrouted < tuning::STALLED_ROUTING * last {
            Routing::Open { first, last: unrouted }
        } else {
            match self.instance.leftover(self.monitor) {
                Ok(leftover) if leftover.surplus.iter().any(|surplus| !surplus.is_zero()) => {
                    probe::mark("rounds ended by a maximum flow");
                    Routing::Impossible(leftover)
                }
                Err(Halt::Stopped(stop)) => return Err(stop),
                _ => Routing::Unquestioned,
            }
        };
        Ok(())
    }
}

impl<F: Amount, P: Integer> ArcPool<F, P> for Pool<'_, '_, F, P> {
    type Arc = u32;
    const RUN: usize = tuning::MIXED_RUN;

    fn monitor(&mut self) -> &mut Monitor {
        self.monitor
    }

    fn admit(&mut self, arc: u32) -> Option<BoundedArc<F, P>> {
        (!std::mem::replace(&mut self.rounds.taken[arc as usize], true)).then(|| arc_of(self.instance, arc as usize))
    }

    fn find_violated(&mut self, simplex: &mut Simplex<F, P>, found: &mut Vec<u32>) -> Result<(), Stop> {
        violated(self.instance, &Prices::unscaled(simplex.prices().collect()), &self.rounds.taken, found);
        if !found.is_empty() {
            found.append(&mut self.rounds.far);
            self.review_routing(simplex)?;
        }
        if matches!(self.rounds.routing, Routing::Impossible(_)) {
            found.clear();
        }
        self.monitor.tick(self.rounds.taken.len())
    }
}

/// Lists arcs that the simplex method lacks and the prices call for: if there are many, each node's worst.
fn violated<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    prices: &Prices<P>,
    taken: &[bool],
    found: &mut Vec<u32>,
) {
    let gain = |arc: usize| {
        let (tail, head) = instance.graph.ends(arc);
        let reduced = prices.reduced(instance.cost[arc], tail, head);
        if instance.flow[arc].is_zero() { -reduced } else { reduced }
    };
    let wrong = |reduced, flow, capacity| !rests(reduced, flow, capacity);
    instance.select(prices, wrong, |arc| {
        if !taken[arc as usize] {
            found.push(arc);
        }
    });
    if found.len() > tuning::ROUND_ARCS * prices.len() {
        let mut worst = vec![[P::zero(); 2]; prices.len()];
        for &arc in found.iter() {
            let ((tail, head), gain) = (instance.graph.ends(arc as usize), gain(arc as usize));
            (worst[tail][0], worst[head][1]) = (worst[tail][0].max(gain), worst[head][1].max(gain));
        }
        found.retain(|&arc| {
            let ((tail, head), gain) = (instance.graph.ends(arc as usize), gain(arc as usize));
            gain == worst[tail][0] || gain == worst[head][1]
        });
    }
}
