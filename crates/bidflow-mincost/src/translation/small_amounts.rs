//! Real amounts that are too small for the grid of the others.

use bidflow_graph::{Network, Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::grid::input_rounding;
use bidflow_internal::remainder::{Accuracy, Balances, RealArc, RealFlow, RealNode, Unrouted};

use crate::{Cut, Error, Solution};

/// Balances each light node relative to its own amount, and keeps the solution optimal. `step` is that of the grid.
pub(crate) fn mend<T: Number>(
    network: &Network<T>,
    solution: &mut Solution<T>,
    step: f64,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    let (graph, accuracy) = (network.graph(), Accuracy { step, uncertainty: input_rounding::<T>() });
    let supplies = (0..graph.node_count()).map(|node| network.supply(node).real());
    let nodes: Vec<_> = supplies.map(|supply| RealNode { supply, weight: supply.abs() }).collect();
    let flows = (0..graph.arc_count()).map(|arc| (graph.tails()[arc], graph.heads()[arc], solution.flows[arc].real()));
    if !Balances::new(&nodes, flows.clone(), accuracy).need_mending() {
        return Ok(());
    }
    let arcs = flows.enumerate().map(|(arc, (tail, head, flow))| {
        let data = network.arc(arc);
        let (lower, upper) = (data.lower.map_or(f64::NEG_INFINITY, T::real), data.upper.map_or(f64::INFINITY, T::real));
        RealArc { tail, head, cost: data.cost.real(), lower, upper, flow }
    });
    let prices = solution.prices.iter().map(|price| price.real()).collect();
    let mut real = RealFlow { nodes, prices, arcs: arcs.collect(), accuracy };
    real.mend(&mut |_, _, _| {}, monitor).map_err(|unrouted| match unrouted {
        Unrouted::Stranded { nodes, oversupplied } => Error::Infeasible(Cut { nodes, oversupplied, totals: None }),
        Unrouted::Stopped(stop) => stop.into(),
    })?;
    for (flow, arc) in solution.flows.iter_mut().zip(&real.arcs) {
        *flow = T::from_total(Total::from_real(arc.flow)).ok_or(Error::Overflow)?;
    }
    solution.prices = real.prices.iter().map(|&price| Total::from_real(price)).collect();
    if real.prices.iter().all(|price| price.is_finite()) { Ok(()) } else { Err(Error::Overflow) }
}
