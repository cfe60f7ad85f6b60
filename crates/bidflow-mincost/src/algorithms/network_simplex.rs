//! The network simplex method on the arcs that look promising, with the rest priced in rounds (Ahuja, Magnanti and Orlin,
//! *Network Flows*, chapter 11).
//!
//! The flow and the prices choose those arcs and give the first tree. The number of pivots has no polynomial bound, so
//! `Auto` gives the method a budget. It can pause, and resume with its tree.

use bidflow_graph::Adjacency;
use bidflow_internal::simplex::{self, ArcPool, BoundedArc, Simplex};
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::{Amount, Leftover};
use bidflow_price::Stop;

use super::exact_prices::shrink_prices;
use super::first_tree::{first_tree, route_through_hubs};
use crate::invariants::Supplies;
use crate::state::context::Context;
use crate::state::hubs::Hubs;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance, rests};
use crate::state::prices::Prices;
use crate::tuning;

fn arc_of<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arc: usize, flow: F) -> BoundedArc<F, P> {
    let (tail, head) = instance.graph.ends(arc);
    let (cost, room) = (instance.cost[arc], instance.capacity[arc]);
    BoundedArc { id: arc as u32, tail: tail as u32, head: head as u32, cost, flow, room }
}

/// Makes the flow optimal and the prices exact.
pub(crate) fn solve<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let hubs = Hubs::find(instance, monitor)?;
    let mut pivots = Pivots::new(instance, &hubs, None, context, monitor)?;
    monitor.within(u64::MAX, |monitor| pivots.run(instance, context, monitor)).map(drop)
}

/// The method between two of its turns. Meanwhile another may change the instance's flow and prices.
pub(crate) struct Pivots<F, P> {
    simplex: Simplex<F, P>,
    rounds: Rounds<F>,
    /// The work of its turns so far.
    work: u64,
}

/// An arc, as far as the simplex method goes.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Empty,
    Full,
    /// The same for an arc that the paused method has given back, and takes again when it goes on.
    Shed {
        is_full: bool,
    },
    /// The simplex method has it, or it can carry nothing.
    Taken,
}

impl Place {
    fn of<F: Amount>((flow, capacity): (&F, &F)) -> Self {
        match flow {
            _ if capacity.is_zero() => Self::Taken,
            _ if flow.is_zero() => Self::Empty,
            _ => Self::Full,
        }
    }
}

/// Where the instance's flow and prices come from.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Cold,
    AfterPhase,
    Warm,
}

/// The arcs of the first round: those of small reduced cost, and all that are between their bounds.
fn promising_arcs<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    start: Start,
    monitor: &mut Monitor,
) -> Result<Vec<u32>, Stop> {
    let for_a_node = match start {
        Start::Cold if instance.is_sparse() => tuning::SPARSE_DEGREE.get(),
        Start::Cold => tuning::CHEAP_ARCS,
        Start::AfterPhase => tuning::NEAR_ARCS.get(),
        Start::Warm => tuning::ROUND_ARCS,
    };
    let wanted = for_a_node * instance.price.len();
    let width = if instance.flow.len() <= wanted { P::INFINITY } else { instance.reduced_quantile(wanted) };
    let is_promising = |reduced: P, flow: F, capacity: F| {
        let is_loose = flow.is_positive() & (flow < capacity);
        let is_violated = (start != Start::Cold) & !rests(reduced, flow, capacity);
        !capacity.is_zero() & ((reduced.abs() <= width) | is_violated | is_loose)
    };
    let mut chosen = Vec::with_capacity(wanted.min(instance.flow.len()));
    instance.select(is_promising, &mut chosen, monitor)?;
    chosen.shrink_to_fit();
    Ok(chosen)
}

struct Rounds<F> {
    places: Vec<Place>,
    /// Promising arcs that wait for the next round.
    waiting: Vec<u32>,
    has_shed: bool,
    routing: Routing<F>,
}

impl<F> Rounds<F> {
    /// The arcs to add when a turn begins. A list of those that were shed would take memory from the other method meanwhile.
    fn take_waiting(&mut self) -> Vec<u32> {
        if std::mem::take(&mut self.has_shed) {
            for (place, arc) in self.places.iter_mut().zip(0..) {
                if let Place::Shed { is_full } = *place {
                    *place = if is_full { Place::Full } else { Place::Empty };
                    self.waiting.push(arc);
                }
            }
        }
        std::mem::take(&mut self.waiting)
    }
}

impl<F: Amount, P: Integer> Pivots<F, P> {
    /// `arcs` are each node's, if the caller has listed them.
    pub(crate) fn new(
        instance: &mut Instance<'_, F, P>,
        hubs: &Hubs,
        arcs: Option<Adjacency<Incidence>>,
        context: &Context<'_>,
        monitor: &mut Monitor,
    ) -> Result<Self, Halt> {
        let start = match instance.is_balanced() {
            _ if context.warm => Start::Warm,
            true if !instance.price.scale().is_one() => Start::AfterPhase,
            _ => Start::Cold,
        };
        let earlier_flows = route_through_hubs(instance, hubs);
        let pivots = Self::from_flow(instance, hubs, arcs, start, monitor);
        earlier_flows.into_iter().for_each(|(arc, flow)| instance.set_flow(arc as usize, flow));
        pivots
    }

    fn from_flow(
        instance: &Instance<'_, F, P>,
        hubs: &Hubs,
        arcs: Option<Adjacency<Incidence>>,
        start: Start,
        monitor: &mut Monitor,
    ) -> Result<Self, Halt> {
        let chosen = promising_arcs(instance, start, monitor)?;
        let branches = first_tree(instance, &chosen, arcs, hubs, monitor)?;
        let big = (instance.range + P::one()) * P::from_whole(instance.price.len() as i128 + 1);
        let mut simplex = Simplex::new(&instance.surplus, big, chosen.len());
        simplex.block_factor = if start == Start::AfterPhase { tuning::WARM_BLOCK } else { tuning::COLD_BLOCK };
        simplex.block_per_pivot_step = tuning::BLOCK_PER_PIVOT_STEP;

        let mut places: Vec<Place> = instance.flow.iter().zip(&instance.capacity).map(Place::of).collect();
        let mut take = |arc: u32| {
            let was_taken = std::mem::replace(&mut places[arc as usize], Place::Taken) == Place::Taken;
            (!was_taken).then(|| arc_of(instance, arc as usize, instance.flow[arc as usize]))
        };
        let lowest = instance.price.iter().copied().min().unwrap_or_default();
        simplex.plant(
            |node| ((instance.price[node] - lowest) / instance.price.scale()).min(big),
            branches.into_iter().filter_map(|(node, arc)| Some((node, take(arc)?))),
        );
        for arc in chosen.iter().filter(|&&arc| instance.is_loose(arc as usize)).filter_map(|&arc| take(arc)) {
            // As a full arc beside an empty one it needs no pivot unless the prices call for one.
            simplex.add(BoundedArc { room: arc.flow, ..arc });
            simplex.add(BoundedArc { flow: F::zero(), room: arc.room - arc.flow, ..arc });
        }
        if hubs.nodes.len() > 1 {
            // The hubs settle with each other first, while a pivot moves whole regions at once.
            // That takes a fraction of a pass, or else hundreds, in which few arcs can enter and most pivots move nothing.
            let joins_hubs = |&&arc: &&u32| {
                let (tail, head) = instance.graph.ends(arc as usize);
                hubs.contains(tail) && hubs.contains(head)
            };
            chosen.iter().filter(joins_hubs).filter_map(|&arc| take(arc)).for_each(|arc| simplex.add(arc));
            if monitor.within(instance.pass() as u64, |monitor| simplex.run(monitor))? == Ending::OverBudget {
                probe::mark("hubs left unsettled");
            }
        }
        let surplus = instance.total_surplus() as f64;
        let routing = Routing::Open { first: surplus, last: surplus };
        Ok(Self { simplex, rounds: Rounds { places, waiting: chosen, has_shed: false, routing }, work: 0 })
    }

    /// About how many arcs could enter the tree. Each needs a pivot, and most pivots make further ones.
    pub(crate) fn entering_arcs(&self) -> f64 {
        self.simplex.entering_arcs()
    }

    /// Keeps only the tree and which arcs are full, so that another method has the memory. A tree that has cost little is
    /// not worth even that, and with few arcs for each node it would take a quarter as much as the other method.
    pub(crate) fn shrunk(mut self, instance: &Instance<'_, F, P>) -> Option<Self> {
        let is_large = instance.flow.len() < probe::switch(tuning::CHEAP_ARCS, 3) * instance.price.len();
        if is_large || self.work < (probe::switch(tuning::QUICK_PASSES, 0) * instance.pass()) as u64 {
            return None;
        }
        let places = &mut self.rounds.places;
        self.simplex.shed(|arc, flow, room| {
            let is_whole_arc = room == instance.capacity[arc as usize];
            if is_whole_arc {
                places[arc as usize] = Place::Shed { is_full: !flow.is_zero() };
            }
            is_whole_arc
        });
        self.rounds.has_shed = true;
        Some(self)
    }

    /// Makes the flow optimal and the prices exact. If the monitor's budget is not enough, the instance stays as it is, and
    /// another call goes on.
    pub(crate) fn run(
        &mut self,
        instance: &mut Instance<'_, F, P>,
        context: &Context<'_>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        let (supplies, arcs) = (Supplies::of(instance), self.rounds.take_waiting());
        let first_work = monitor.stats.work;
        let mut pool = Pool { instance, monitor, rounds: &mut self.rounds };
        if self.simplex.run_in_rounds(&mut pool, arcs)? == Ending::OverBudget {
            self.work += monitor.stats.work - first_work;
            return Ok(Ending::OverBudget);
        }
        monitor.end_phase(0.0);
        self.store(instance)?;
        supplies.assert_met(instance);
        monitor.runs(simplex::NAME);
        shrink_prices(instance, context, monitor)?;
        Ok(Ending::Finished)
    }

    /// Gives the instance the optimum, or else a flow from which the search for a cut has nothing left to route.
    fn store(&mut self, instance: &mut Instance<'_, F, P>) -> Result<(), Halt> {
        if let Routing::Impossible(leftover) = std::mem::replace(&mut self.rounds.routing, Routing::Unquestioned) {
            (instance.flow, instance.surplus) = (leftover.flow, leftover.surplus);
            return Err(Halt::Stuck);
        }
        for (arc, &place) in self.rounds.places.iter().enumerate() {
            instance.set_flow(arc, if place == Place::Full { instance.capacity[arc] } else { F::zero() });
        }
        self.simplex
            .flows()
            .for_each(|(arc, flow)| instance.set_flow(arc as usize, instance.flow[arc as usize] + flow));
        if !instance.is_balanced() {
            return Err(Halt::Stuck);
        }
        instance.price = Prices::unscaled(self.simplex.prices().collect());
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
    /// Asks a maximum flow once a round has not halved the unrouted surplus, unless that is nearly gone. On an infeasible
    /// problem, further rounds would look for the cheapest of the greatest flows, which nobody needs.
    fn review_routing(&mut self, simplex: &Simplex<F, P>) -> Result<(), Stop> {
        let Routing::Open { first, last } = self.rounds.routing else { return Ok(()) };
        let unrouted = simplex.unrouted();
        self.rounds.routing = if unrouted <= first / tuning::TINY_SHARE as f64 {
            Routing::Unquestioned
        } else if unrouted < last / 2.0 {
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

    fn monitor(&mut self) -> &mut Monitor {
        self.monitor
    }

    fn admit(&mut self, arc: u32) -> Option<BoundedArc<F, P>> {
        match std::mem::replace(&mut self.rounds.places[arc as usize], Place::Taken) {
            Place::Empty => Some(arc_of(self.instance, arc as usize, F::zero())),
            Place::Full => Some(arc_of(self.instance, arc as usize, self.instance.capacity[arc as usize])),
            Place::Taken | Place::Shed { .. } => None,
        }
    }

    fn find_violated(&mut self, simplex: &mut Simplex<F, P>, found: &mut Vec<u32>) -> Result<(), Stop> {
        violated(
            self.instance,
            &Prices::unscaled(simplex.prices().collect()),
            &self.rounds.places,
            found,
            self.monitor,
        )?;
        if !found.is_empty() {
            self.review_routing(simplex)?;
        }
        if matches!(self.rounds.routing, Routing::Impossible(_)) {
            found.clear();
        }
        Ok(())
    }
}

/// Lists arcs that the simplex method lacks and the prices call for: if there are many, each node's worst.
fn violated<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    prices: &Prices<P>,
    places: &[Place],
    found: &mut Vec<u32>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let gain = |arc: usize| {
        let (tail, head) = instance.graph.ends(arc);
        let reduced = prices.reduced(instance.cost[arc], tail, head);
        if places[arc] == Place::Empty { -reduced } else { reduced }
    };
    monitor.find(places.len(), 1, found, |arcs, found| {
        found.extend(arcs.filter(|&arc| (places[arc] != Place::Taken) & gain(arc).is_positive()).map(|arc| arc as u32));
    })?;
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
    Ok(())
}
