//! A nearly optimal flow for a long, narrow network, from short stretches of it that are solved apart.
//!
//! On such a network a pivot or a price war touches a share of all nodes, so the general methods take quadratic time. Yet
//! the cycles that improve a feasible flow are mostly short, and lie within a window of the breadth-first order.

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use super::part::{Optimum, Part, Solve};
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Traversal;
use crate::{Algorithm, tuning};

/// Hands on a feasible flow that is optimal within each window, with prices that nearly prove it.
pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !job.wants_reductions(monitor) {
        return Ok(Verdict::Declined);
    }
    let arcs = job.take_arcs(monitor)?;
    let (traversal, nodes) = (job.take_traversal(&arcs, monitor)?, arcs.node_count());
    let Some(length) = length(job.instance, &traversal) else {
        (job.arcs, job.traversal) = (Some(arcs), Some(traversal));
        return Ok(Verdict::Declined);
    };
    probe::mark("windows");
    job.instance.make_feasible(monitor)?;
    monitor.runs(Algorithm::Presolve.name());
    monitor.tick(job.instance.pass())?;
    let window = |start: usize| Window { arcs: &arcs, traversal: &traversal, places: start..nodes.min(start + length) };
    let mut windows: Vec<_> = (0..nodes).step_by(length).map(|start| (window(start), Optimum::default())).collect();
    let (instance, solve) = (&mut *job.instance, job.solve_part);
    windows.iter().flat_map(|(window, _)| window.inner_arcs()).for_each(|arc| instance.set_flow(arc, F::zero()));
    monitor.each_apart(instance.pass(), &mut windows, &|(window, optimum), monitor| {
        monitor.aside(|monitor| window.optimize(instance, solve, monitor)).map(|found| *optimum = found)
    })?;
    for (window, optimum) in windows {
        window.inner_arcs().zip(optimum.flow).for_each(|(arc, flow)| instance.set_flow(arc, flow));
        window.nodes().zip(optimum.price).for_each(|(node, price)| instance.price[node] = price);
        window.align_prices(instance);
    }
    (job.arcs, job.traversal) = (Some(arcs), Some(traversal));
    Ok(Verdict::HandedOn)
}

/// The nodes of a window, if the network is many windows long.
fn length<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, traversal: &Traversal) -> Option<usize> {
    let (nodes, graph) = (traversal.order.len(), instance.graph);
    let longest = nodes / tuning::LEAST_WINDOWS.get();
    let mut length = tuning::LEAST_WINDOW.get();
    let mut ends = graph.tails().iter().zip(graph.heads());
    // The cycles of a wide network are long too, so a window grows as the square of the width.
    let is_narrow = ends.all(|(&tail, &head)| {
        let width = traversal.places[tail as usize].abs_diff(traversal.places[head as usize]) as usize;
        length = length.max(width.saturating_mul(width));
        length <= longest
    });
    (is_narrow && length <= longest).then_some(length)
}

struct Window<'a> {
    arcs: &'a Adjacency<Incidence>,
    traversal: &'a Traversal,
    places: Range<usize>,
}

impl Window<'_> {
    fn nodes(&self) -> impl Iterator<Item = usize> + Clone {
        self.traversal.order[self.places.clone()].iter().map(|&node| node as usize)
    }

    fn ways(&self) -> impl Iterator<Item = Incidence> + Clone {
        self.nodes().flat_map(|node| self.arcs.of(node)).copied()
    }

    fn far_place(&self, way: &Incidence) -> usize {
        self.traversal.places[way.other as usize] as usize
    }

    fn inner_arcs(&self) -> impl Iterator<Item = usize> {
        self.ways().filter(|way| !way.is_backward() && self.places.contains(&self.far_place(way))).map(|way| way.arc())
    }

    /// Its inner arcs must be empty. Those that cross its borders keep their flow.
    fn optimize<F: Amount, P: Integer>(
        &self,
        instance: &Instance<'_, F, P>,
        solve: Solve<'_, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Optimum<F, P>, Halt> {
        let place = |node: usize| self.traversal.places[node] - self.places.start as u32;
        let mut smaller = Part::new(self.places.len());
        for arc in self.inner_arcs() {
            let (tail, head) = instance.graph.ends(arc);
            smaller.add_arc(place(tail), place(head), instance.cost[arc], instance.capacity[arc]);
        }
        smaller.solve(self.nodes().map(|node| instance.surplus[node]).collect(), solve, monitor)
    }

    /// Shifts its prices so that the arc from earlier windows with the most flow has no reduced cost.
    fn align_prices<F: Amount, P: Integer>(&self, instance: &mut Instance<'_, F, P>) {
        let crossing = self.ways().filter(|way| self.far_place(way) < self.places.start);
        let Some(way) = crossing.max_by_key(|way| instance.flow[way.arc()]) else { return };
        let reduced = instance.reduced(way.arc());
        let shift = if way.is_backward() { -reduced } else { reduced };
        // No path is longer, and the width of the prices is chosen for that.
        let limit = instance.range * P::from_whole(instance.price.len() as i128);
        self.nodes().for_each(|node| instance.price[node] = (instance.price[node] + shift).clamp(-limit, limit));
    }
}
