//! Supplies and demands as upper limits. What a node keeps, or goes without, flows to or from a hub at no cost.

use bidflow_graph::{FlowArc, Network, Number, Total};
use bidflow_internal::Monitor;
use num_traits::Zero;

use super::exact_supplies::balanced;
use crate::options::Options;
use crate::options::Start;
use crate::{Cut, Error, Problem, Solution};

/// The network with hubs. A total can exceed `T`, so no hub has a supply: the limited nodes' own supplies are dropped,
/// and the hub feeds them, or drains them, instead.
struct Extended<T> {
    network: Network<T>,
    nodes: usize,
    arcs: usize,
}

impl<T: Number> Extended<T> {
    /// Adds a hub that feeds the limited supplies and drains the limited demands. `shipping` is the cost of a unit fed.
    fn new(problem: &Problem<'_, T>, costs: bool, shipping: T) -> Result<Self, Error> {
        let (given, graph) = (problem.network, problem.network.graph());
        let (nodes, arcs) = (graph.node_count(), graph.arc_count());
        let mut network = Network::new(nodes + 1)?;
        for arc in 0..arcs {
            let ((tail, head), mut data) = (graph.ends(arc), given.arc(arc));
            data.cost = if costs { data.cost } else { T::zero() };
            network.add_arc(tail, head, data)?;
        }
        for node in 0..nodes {
            // An arc from the hub carries the node's net outflow, within its range.
            let (least, most) = problem.outflow_range(node);
            if !least.is_zero() || !most.is_zero() {
                let cost = if most > T::zero() { shipping } else { T::zero() };
                network.add_arc(nodes, node, FlowArc::cost(cost).at_least(least).capacity(most))?;
            }
        }
        Ok(Self { network, nodes, arcs })
    }

    fn solve(&self, options: &Options, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
        balanced(&self.extend_start(options), &self.network, monitor).map_err(|error| match error {
            Error::Infeasible(cut) => Error::Infeasible(self.without_hub(cut)),
            other => other,
        })
    }

    /// Gives an earlier solution flows on the hub's arcs, and the hub a price.
    fn extend_start(&self, options: &Options) -> Options {
        let mut extended = options.clone();
        if let Some(start) = &options.start {
            let (graph, mut outflows) = (self.network.graph(), vec![0.0; self.nodes]);
            let (mut flows, mut prices) = (start.flows.clone(), start.prices.clone());
            flows.resize(self.arcs, 0.0);
            for (arc, flow) in flows.iter().enumerate() {
                outflows[graph.ends(arc).0] += flow;
                outflows[graph.ends(arc).1] -= flow;
            }
            let hub_arcs = self.arcs..graph.arc_count();
            flows.extend(hub_arcs.clone().map(|arc| outflows[graph.ends(arc).1]));
            let with_room =
                hub_arcs.filter(|&arc| self.network.arc(arc).upper.is_some_and(|most| flows[arc] < most.real()));
            prices.push(with_room.map(|arc| prices[graph.ends(arc).1]).reduce(f64::min).unwrap_or_default());
            extended.start = Some(Start { flows, prices }.into());
        }
        extended
    }

    /// A set that has the hub proves the opposite about the other nodes.
    fn without_hub(&self, cut: Cut) -> Cut {
        if cut.nodes.last() != Some(&self.nodes) {
            return cut;
        }
        let nodes = (0..self.nodes).filter(|node| cut.nodes.binary_search(node).is_err()).collect();
        Cut { nodes, oversupplied: !cut.oversupplied, totals: None }
    }
}

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let mut extended = Extended::new(problem, true, T::zero())?;
    if problem.balance == crate::Balance::MaximumFlow {
        // The prices of the greatest shipment are a minimum cut. A flow is maximum just if it leaves every arc across
        // that cut as this one does, so those arcs are fixed, and the costs decide the rest.

        let shipment = Extended::new(problem, false, -T::one())?;
        let most = monitor.aside(|monitor| shipment.solve(&Options::default(), monitor))?;
        let graph = shipment.network.graph();
        let across = |arc: usize| {
            shipment.network.costs()[arc].total() + most.prices[graph.ends(arc).1] - most.prices[graph.ends(arc).0]
        };
        let free = extended.network.clone();
        for arc in (0..graph.arc_count()).filter(|&arc| !across(arc).is_zero()) {
            extended.network.set_arc(arc, free.arc(arc).at_least(most.flows[arc]).capacity(most.flows[arc]))?;
        }
        let mut solution = extended.solve(options, monitor)?;
        // Enough of the cut's prices added to these makes the fixed arcs rest at their bounds too.
        let needed = (0..graph.arc_count()).filter(|&arc| !across(arc).is_zero()).map(|arc| {
            let (tail, head) = graph.ends(arc);
            let reduced = free.costs()[arc].total() + solution.prices[head] - solution.prices[tail];
            if across(arc) > Zero::zero() { -reduced } else { reduced }
        });
        let needed = needed.fold(Zero::zero(), |most: T::Total, one| if one > most { one } else { most });
        for (price, &side) in solution.prices.iter_mut().zip(&most.prices) {
            *price = side.times(needed).and_then(|rise| price.plus(rise)).ok_or(Error::Overflow)?;
        }
        return Ok(extended.trim(solution));
    }
    Ok(extended.trim(extended.solve(options, monitor)?))
}

impl<T: Number> Extended<T> {
    fn trim(&self, mut solution: Solution<T>) -> Solution<T> {
        solution.flows.truncate(self.arcs);
        solution.prices.truncate(self.nodes);
        solution
    }
}
