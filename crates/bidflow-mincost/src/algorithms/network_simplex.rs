//! The network simplex method on the arcs that look promising, with the rest priced in rounds.

use bidflow_internal::simplex::{ArcPool, BoundedArc, Simplex};
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::{Amount, Leftover};
use bidflow_price::Stop;

use super::first_tree::{Forest, first_tree};
use crate::instance::{Halt, Instance, rests};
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

/// Makes the flow optimal and the prices exact. The present prices are for costs multiplied by `scale`; they and the
/// flow give the first tree. Nothing changes if `budget` is not enough.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    scale: P,
    warm: bool,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    let (nodes, arcs, feasible) = (instance.price.len(), instance.flow.len(), instance.is_balanced());
    let wanted = nodes * if warm { tuning::WARM_ARCS } else { tuning::FIRST_ARCS };
    let all_up_to = if feasible { wanted } else { nodes * tuning::ALL_COLD_ARCS };
    let width = if arcs <= all_up_to { P::INFINITY } else { instance.reduced_quantile(wanted, scale) };
    let promising = |reduced: P, flow: F, capacity: F| {
        let loose = flow.is_positive() & (flow < capacity);
        !capacity.is_zero() & ((reduced.abs() <= width) | (feasible & !rests(reduced, flow, capacity)) | loose)
    };
    let mut chosen = Vec::new();
    instance.select(&instance.price, scale, promising, |arc| chosen.push(arc));
    let big = (instance.range + P::one()) * P::from_whole(nodes as i128 + 1);
    let mut simplex = Simplex::new(&instance.surplus, big, chosen.len());
    simplex.block_factor = if feasible { tuning::WARM_BLOCK } else { tuning::COLD_BLOCK };
    simplex.block_per_pivot_step = tuning::BLOCK_PER_PIVOT_STEP;
    let mut taken = vec![false; arcs];
    let Forest { branches, near } = first_tree(instance, &chosen, scale, monitor)?;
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
        |node| ((instance.price[node] - lowest) / scale).min(big),
        branches.into_iter().map(|(node, arc)| (node, arc_of(instance, arc as usize))),
    );
    let surplus = instance.total_surplus() as f64;
    let routing = Routing::Open { first: surplus, last: surplus };
    let mut pool = Pool { instance, monitor, taken, far, prices: Vec::new(), routing };
    if simplex.run_in_rounds(&mut pool, chosen, budget)? == Ending::OverBudget {
        return Ok(Ending::OverBudget);
    }
    let Pool { taken, prices, routing, .. } = pool;
    monitor.end_phase(0.0);
    if let Routing::Impossible(leftover) = routing {
        (instance.flow, instance.surplus) = (leftover.flow, leftover.surplus);
        return Err(Halt::Stuck);
    }
    if !simplex.is_feasible() {
        // From this flow the search for a cut has nothing left to route.
        (0..arcs).filter(|&arc| taken[arc]).for_each(|arc| instance.set_flow(arc, F::zero()));
        simplex.flows().for_each(|(arc, flow)| instance.set_flow(arc as usize, flow));
        return Err(Halt::Stuck);
    }
    instance.flow.iter_mut().zip(taken).filter(|(_, taken)| *taken).for_each(|(flow, _)| *flow = F::zero());
    simplex.flows().for_each(|(arc, flow)| instance.flow[arc as usize] = flow);
    instance.surplus.fill(F::zero());
    instance.price = prices;
    Ok(Ending::Finished)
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
    /// The arcs that the simplex method has.
    taken: Vec<bool>,
    /// Promising arcs that wait until those near the first tree prove too few. Rounds would add them a layer at a time.
    far: Vec<u32>,
    prices: Vec<P>,
    routing: Routing<F>,
}

impl<F: Amount, P: Integer> Pool<'_, '_, F, P> {
    /// Asks a maximum flow once a round has routed little. On an infeasible problem, further rounds would look for the
    /// cheapest of the greatest flows, which nobody needs.
    fn review_routing(&mut self, simplex: &Simplex<F, P>) -> Result<(), Stop> {
        let Routing::Open { first, last } = self.routing else { return Ok(()) };
        let unrouted = simplex.unrouted();
        self.routing = if unrouted <= tuning::NEARLY_ROUTED * first {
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
        (!std::mem::replace(&mut self.taken[arc as usize], true)).then(|| arc_of(self.instance, arc as usize))
    }

    fn find_violated(&mut self, simplex: &mut Simplex<F, P>, found: &mut Vec<u32>) -> Result<(), Stop> {
        self.prices.clear();
        self.prices.extend(simplex.prices());
        violated(self.instance, &self.prices, &self.taken, found);
        if !found.is_empty() {
            found.append(&mut self.far);
            self.review_routing(simplex)?;
        }
        if matches!(self.routing, Routing::Impossible(_)) {
            found.clear();
        }
        self.monitor.tick(self.taken.len())
    }
}

/// Lists arcs that the simplex method lacks and the prices call for: if there are many, each node's worst.
fn violated<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, prices: &[P], taken: &[bool], found: &mut Vec<u32>) {
    let gain = |arc: usize| {
        let (tail, head) = instance.graph.ends(arc);
        let reduced = instance.cost[arc] + prices[head] - prices[tail];
        if instance.flow[arc].is_zero() { -reduced } else { reduced }
    };
    let wrong = |reduced, flow, capacity| !rests(reduced, flow, capacity);
    instance.select(prices, P::one(), wrong, |arc| {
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
