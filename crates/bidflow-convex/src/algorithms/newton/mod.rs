//! Newton's method on the prices: a barrier to find the bounds that hold, and active sets to finish.

mod active_set;
mod barrier;
mod forced;
mod model;

use bidflow_internal::Monitor;

use self::barrier::Barrier;
use self::forced::Components;
use self::model::{Link, Model, Point, Shape};
use crate::depth::has_long_routes;
use crate::job::Job;
use crate::laplacian::Laplacian;
use crate::pieces::{pieces, sum_pieces};
use crate::precision::{self, FAR};
use crate::{Cost, Error, tuning};

/// Whether every cost has a second derivative, or is made of straight pieces.
pub(crate) fn applies<C: Cost>(job: &Job<'_, C>) -> bool {
    let suits = |(cost, &(low, high)): (&C, &(f64, f64))| {
        cost.straight_between().is_some() || cost.second_derivative(low.midpoint(high)).is_some()
    };
    job.network.costs.iter().zip(&job.ranges).all(suits)
}

/// Offers flows until one is within the gap, or floats allow no more progress.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let (costs, ranges) = (&job.network.costs, job.ranges.clone());
    let arc_shape = |arc: usize, flow: f64| Shape {
        slope: costs[arc].right_derivative(flow),
        curvature: costs[arc].second_derivative(flow).unwrap_or_default().clamp(0.0, precision::GREATEST_SLOPE),
    };
    let (components, graph) = (Components::new(job, monitor)?, job.network.graph());
    let most_work =
        if has_long_routes(graph, monitor)? { tuning::FACTOR_WORK_ON_LONG_ROUTES } else { tuning::FACTOR_WORK };
    let mut reach = first_reach(job);
    loop {
        let (model, fixed) = build(job, &components, reach, &arc_shape);
        monitor.tick(graph.arc_count())?;
        let start = Barrier::new(&model, reach / (graph.node_count() as f64).sqrt(), job.usual_slope);
        let mut is_pressed = false;
        let mut offer = |mut point: Point, monitor: &mut Monitor| {
            let parts = model.links.iter().map(|link| link.arc).zip(point.flows).chain(fixed.iter().copied());
            let flows = sum_pieces(parts, &ranges);
            is_pressed = flows
                .iter()
                .zip(&ranges)
                .any(|(flow, range)| flow.abs() > tuning::STEP_SHARE * reach && range.1.max(-range.0) > reach);
            components.align(&mut point.prices);
            Ok(job.offer(flows, point.prices, monitor)? || is_pressed)
        };
        descend(&model, start, most_work.get(), &mut offer, monitor)?;
        if job.is_done() || !is_pressed || reach >= FAR {
            break;
        }
        reach = (reach * tuning::REACH_GROWTH.powi(2)).min(FAR);
    }
    if job.best.is_none() {
        job.offer(job.feasible.clone(), vec![0.0; graph.node_count()], monitor)?;
    }
    Ok(())
}

/// A size of flow that some optimum keeps well within, unless an arc gains from all but any amount.
///
/// Start with each arc at its own least cost. No cycle can gain from there, so no flow changes by more than the surpluses.
fn first_reach<C: Cost>(job: &Job<'_, C>) -> f64 {
    let own_best = |(cost, &(low, high)): (&C, &(f64, f64))| {
        let idle = 0f64.clamp(low, high);
        let flow = cost.least_flow(0.0, idle, high).abs().max(cost.greatest_flow(0.0, low, idle).abs());
        let is_endless = high.max(-low) >= FAR && flow > tuning::ENDLESS_FLOW * job.scale;
        if is_endless { 0.0 } else { flow }
    };
    let wanted: f64 = job.network.costs.iter().zip(&job.ranges).map(own_best).sum();
    (2.0 * (job.scale + wanted)).min(FAR)
}

/// The model with flows kept within `reach`, and the arcs and flows that it leaves out: loops, and what has no room.
fn build<'a, C: Cost>(
    job: &Job<'_, C>,
    components: &Components,
    reach: f64,
    arc_shape: &'a dyn Fn(usize, f64) -> Shape,
) -> (Model<'a>, Vec<(usize, f64)>) {
    let (graph, mut fixed) = (job.network.graph(), Vec::new());
    let mut model =
        Model { supplies: job.network.supplies(), ends: Vec::new(), links: Vec::new(), arc_shape, is_unbounded: true };
    for (arc, (cost, &(low, high))) in job.network.costs.iter().zip(&job.ranges).enumerate() {
        let (tail, head) = graph.ends(arc);
        if tail == head {
            let idle = 0f64.clamp(low, high);
            fixed.push((arc, cost.greatest_flow(0.0, low, cost.least_flow(0.0, idle, high))));
            continue;
        }
        if components.separate(tail, head) {
            model.supplies[tail] -= job.feasible[arc];
            model.supplies[head] += job.feasible[arc];
            fixed.push((arc, job.feasible[arc]));
            continue;
        }
        let mut add = |link: Link| {
            let middle = link.low.midpoint(link.high);
            if link.low < middle && middle < link.high {
                model.ends.push([tail as u32, head as u32]);
                model.links.push(link);
            } else {
                model.supplies[tail] -= middle;
                model.supplies[head] += middle;
                fixed.push((arc, middle));
            }
        };
        model.is_unbounded &= low <= -reach && high >= reach;
        let (low, high) = (low.max(-reach), high.min(reach));
        match cost.straight_between() {
            Some(kinks) => pieces(cost, kinks, (low, high))
                .for_each(|piece| add(Link { arc, low: piece.low, high: piece.high, slope: Some(piece.slope) })),
            None => add(Link { arc, low, high, slope: None }),
        }
    }
    (model, fixed)
}

/// Takes barrier steps, and offers what they lead to, until `offer` says that it needs no more.
fn descend(
    model: &Model<'_>,
    mut barrier: Barrier,
    most_work: usize,
    offer: &mut dyn FnMut(Point, &mut Monitor) -> Result<bool, Error>,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    if model.links.is_empty() {
        return offer(barrier.point, monitor).map(drop);
    }
    let mut system = Laplacian::new(model.supplies.len(), &model.ends, most_work, monitor)?;
    if model.is_unbounded
        && let Some(point) = active_set::settle(model, &barrier, &mut system, monitor)?
        && offer(point, monitor)?
    {
        return Ok(());
    }
    // The costs vanish together with the gap if the optimum is zero.
    let least_size = precision::SETTLED * barrier.gap();
    let (mut next_try, mut lowest, mut idle) = (f64::INFINITY, f64::INFINITY, 0);
    for _ in 0..tuning::MOST_BARRIER_STEPS {
        if idle == tuning::IDLE_BARRIER_STEPS || !barrier.advance(model, &mut system, monitor)? {
            break;
        }
        let (gap, size) = (barrier.gap(), barrier.cost_size().max(least_size));
        monitor.end_phase(0.0);
        idle = if gap < lowest { 0 } else { idle + 1 };
        lowest = lowest.min(gap);
        if gap <= next_try && gap <= tuning::SETTLING_GAP * size {
            next_try = gap * tuning::SETTLING_FALL;
            if let Some(point) = active_set::settle(model, &barrier, &mut system, monitor)?
                && offer(point, monitor)?
            {
                return Ok(());
            }
        }
        if gap <= f64::EPSILON * precision::SETTLED * size {
            break;
        } else if gap <= precision::SETTLED * size {
            let mut point = barrier.point.clone();
            if model.balance(&system, &mut point.flows) && offer(point, monitor)? {
                return Ok(());
            }
        }
    }
    Ok(())
}
