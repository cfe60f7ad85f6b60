//! The auctions as printed: ε-scaling on all arcs, with no price change but the method's own.
//!
//! Costs are multiplied by one more than the number of nodes, so that a flow with ε-CS for ε = 1 is optimal.

mod assp;
mod assp_variations;
mod epsilon_relaxation;
mod network_auction;
mod parallel_relaxation;
mod state;

use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Monitor, in_units, probe, scale_for_epsilon};
use bidflow_maxflow::routing::Amount;
use bidflow_price::{Infeasibility, Place, Scaling};

use self::state::{Auction, Graph};
use crate::precision::{EPSILON_RANGE, price_limit};
use crate::state::context::{Context, CostKind};
use crate::state::instance::{Halt, Instance};
use crate::state::residual::Given;
use crate::{Algorithm, invariants, tuning};

/// The one ε of the auction that starts the relaxation method is the cost range divided by this, as in its paper.
const RELAX_AUCTION_DIVISOR: f64 = 8.0;

/// Leaves a flow with prices for the scaled costs. Returns whether ε has come down to 1.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<bool, Halt> {
    let (options, arcs, least_scale) = (context.options, instance.flow.len(), instance.price.len() as i128 + 1);
    // Artificial arcs, and prices along a path, each multiply the costs by the nodes.
    let most_scale = price_limit::<i128>().real() / (instance.range.real() + 1.0) / (4.0 * least_scale.real().powi(2));
    let scale = scale_for_epsilon(options.scaling, context.unit, least_scale, most_scale);
    let mut range = instance.range.whole().max(1) * scale;
    let is_artificial = options.control.infeasibility == Infeasibility::Artificial;
    monitor.trace.per_cost = scale.real() / context.unit;
    let mut graph = residual(instance, scale, is_artificial, &mut range, monitor)?;
    if let Some(start) = &options.start {
        let most = instance.range.real().max(1.0) * scale.real() * least_scale.real();
        load_prices(&mut graph, &start.prices, most, monitor);
    }

    let epsilon = Auction::new(&mut graph, options, range, monitor).scale_epsilon(context.costs)?;
    let is_optimal = epsilon * least_scale <= scale;
    let flows: Vec<_> = graph.flows(|arc| ends(instance, arc)).collect();
    if flows.iter().any(|&(arc, flow)| arc >= arcs && flow > 0) && is_optimal {
        probe::mark("artificial arcs in use");
        return Err(Halt::Stuck);
    }
    // Artificial flow that a coarse ε has left goes back to being surplus.
    for (arc, flow) in flows.into_iter().filter(|&(arc, _)| arc < arcs) {
        instance.set_flow(arc, F::from_whole(flow));
    }
    instance.price.set_scale(P::from_whole(least_scale));
    for (price, &new) in instance.price.iter_mut().zip(&graph.price) {
        // Rounding down keeps ε-CS for ε = 1.
        let new = new.div_euclid(scale / least_scale);
        *price = P::from_whole(Some(new).filter(|new| new.abs() < price_limit::<P>()).ok_or(Halt::TooNarrow)?);
    }
    Ok(is_optimal)
}

/// Takes the user's prices as they are, unless they lie beyond `most`, which no path needs.
fn load_prices(graph: &mut Graph, given: &[f64], most: f64, monitor: &Monitor) {
    let per_cost = monitor.trace.per_cost;
    let origin = given.first().copied().filter(|first| (first * per_cost).abs() > most).unwrap_or_default();
    for (price, given) in graph.price.iter_mut().zip(given) {
        *price = ((given - origin) * per_cost).clamp(-most, most).round() as i128;
    }
    monitor.trace.start_prices(Place::Node, &graph.price);
}

/// The graph of all arcs. Artificial ones lead from each surplus to one more node, and from there to each deficit; they cost
/// more than any path, which `range` is raised to.
fn residual<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    scale: i128,
    artificial: bool,
    range: &mut i128,
    monitor: &mut Monitor,
) -> Result<Graph, Halt> {
    let (nodes, arcs, mut graph) = (instance.price.len(), instance.flow.len(), Graph::default());
    graph.members.extend((0..arcs as u32).filter(|&arc| instance.capacity[arc as usize].is_positive()));
    if artificial {
        *range = (*range + scale)
            .checked_mul(scale)
            .filter(|&dear| dear < price_limit::<i128>() / scale)
            .ok_or(Halt::TooNarrow)?;
        graph
            .members
            .extend((0..nodes).filter(|&node| !instance.surplus[node].is_zero()).map(|node| (arcs + node) as u32));
    }
    let given = |arc: usize| match arc.checked_sub(arcs) {
        None => Given {
            cost: instance.cost[arc].whole() * scale,
            flow: instance.flow[arc].whole(),
            capacity: instance.capacity[arc].whole(),
        },
        Some(node) => Given { cost: *range, flow: 0, capacity: instance.surplus[node].whole().abs() },
    };
    graph.rebuild(nodes + 1, |arc| ends(instance, arc), given, monitor)?;
    graph.surplus = instance.surplus.iter().map(|surplus| surplus.whole()).chain([0]).collect();
    Ok(graph)
}

/// An arc's ends. After the instance's arcs comes an artificial one for each node, which ties it to one further node.
fn ends<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arc: usize) -> (usize, usize) {
    let further = instance.price.len();
    match arc.checked_sub(instance.flow.len()) {
        None => instance.graph.ends(arc),
        Some(node) if instance.surplus[node].is_positive() => (node, further),
        Some(node) => (further, node),
    }
}

impl Auction<'_> {
    /// Runs the phases, and returns the last ε.
    fn scale_epsilon(mut self, costs: CostKind) -> Result<i128, Halt> {
        let (options, range, per_cost) = (self.options, self.range.real(), self.monitor.trace.per_cost);
        let divisor = options.scaling.fixed_divisor().ok().flatten().unwrap_or(tuning::PAPER_DIVISOR);
        let (first, last) = match in_units(options.scaling, per_cost, 1.0..=range) {
            _ if options.algorithm == Algorithm::RelaxAuction => (range / RELAX_AUCTION_DIVISOR, f64::INFINITY),
            Scaling::Constant(epsilon) => (epsilon.round(), f64::INFINITY),
            _ if costs == CostKind::Real => (range / divisor, range / divisor / EPSILON_RANGE),
            _ => (range / divisor, 1.0),
        };
        let (mut epsilon, mut threshold) = ((first as i128).max(1), None);
        loop {
            let is_last = epsilon.real() <= last.max(1.0);
            self.open_phase(epsilon);
            self.threshold = if is_last { 0 } else { self.next_threshold(&mut threshold) };
            self.run_phase()?;
            invariants::assert_slackness(self.graph);
            self.monitor.end_phase(epsilon.real() / per_cost);
            if is_last {
                return Ok(epsilon);
            }
            epsilon = ((epsilon.real() / divisor) as i128).max(1);
        }
    }

    /// Surplus scaling (Bertsekas, *Auction Algorithms for Network Transport*, §4.1.1).
    fn next_threshold(&self, last: &mut Option<i128>) -> i128 {
        if !(self.options.surplus_scaling && self.options.is_ordered()) {
            return 0;
        }
        let first = || self.graph.surplus.iter().max().map_or(0, |most| most / tuning::SMALL_SHARE as i128);
        let next = *last.insert(last.map_or_else(first, |last| last / tuning::FAIR_SHARE as i128));
        if next > 0 {
            probe::mark("surplus threshold");
        }
        next
    }

    fn run_phase(&mut self) -> Result<(), Halt> {
        (0..self.graph.price.len()).for_each(|node| self.wake(node));
        match self.options.algorithm {
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided => self.relax_nodes(),
            Algorithm::ERelaxationParallel | Algorithm::ERelaxationTwoSidedParallel => self.relax_in_rounds(),
            Algorithm::ERelaxationAsynchronous => self.relax_asynchronously(),
            Algorithm::NetworkAuction => self.auction_neighbourhoods(),
            _ if self.options.basic => self.follow_basic_paths(),
            _ => self.follow_paths(),
        }
    }
}
