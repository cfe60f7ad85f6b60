//! The finish: Newton steps with each link either held at a bound or free of both.
//!
//! A barrier leaves flows off by the square root of its gap where a bound only just holds. With the right bounds held, one
//! step is exact for quadratic costs.

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::barrier::{Barrier, Wall};
use super::model::{Model, Point};
use crate::dual::greatest_size;
use crate::laplacian::Laplacian;
use crate::precision::SETTLED;
use crate::tuning;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Low,
    Free,
    High,
}

/// The optimum near the barrier's point, with flow conserved, unless the bounds that it suggests are too far off.
pub(super) fn settle(
    model: &Model<'_>,
    barrier: &Barrier,
    system: &mut Laplacian,
    monitor: &mut Monitor,
) -> Result<Option<Point>, Stop> {
    let mut point = barrier.point.clone();
    let guess = |[lower, upper]: &[Wall; 2]| match lower.room < upper.room {
        true if lower.is_closing => Place::Low,
        false if upper.is_closing => Place::High,
        _ => Place::Free,
    };
    let mut places: Vec<Place> = barrier.walls.iter().map(guess).collect();
    let least_flow = greatest_size(&point.flows);
    let (mut weights, mut moved_before) = (Vec::new(), usize::MAX);
    for _ in 0..tuning::MOST_SETTLING_STEPS {
        let (new_weights, drift) = linearise(model, barrier, &places, &mut point);
        if new_weights != weights && !system.weigh(&model.ends, &new_weights, monitor)? {
            return Ok(None);
        }
        weights = new_weights;
        let surplus = model.surplus(&point.flows);
        let mut step = model.step(system, &weights, drift, &surplus, monitor)?;
        model.mend(system, &weights, &mut step, surplus, barrier.slight_energy());
        monitor.stats.augmentations += 1;
        point.prices.iter_mut().zip(&step.prices).for_each(|(price, change)| *price += change);
        let slight =
            [least_flow.max(greatest_size(&point.flows)), greatest_size(&point.prices)].map(|size| SETTLED * size);
        let moved = move_flows(model, &step, &mut point, &mut places, slight);
        // Straight links may trade flow round a cycle at no cost.
        let is_slight = |link: usize| model.links[link].slope.is_some() || step.flows[link].abs() <= slight[0];
        let is_met = |surplus: &f64| surplus.abs() <= slight[0];
        if moved == 0 && (0..places.len()).all(is_slight) && model.surplus(&point.flows).iter().all(is_met) {
            // Flows that have all but vanished would leave nothing to measure their rounding against.
            if greatest_size(&point.flows) <= slight[0] {
                point.flows.fill(0.0);
            }
            probe::mark("active set");
            return Ok(model.balance(system, &mut point.flows).then_some(point));
        } else if moved > moved_before.saturating_mul(2).saturating_add(tuning::MOST_SETTLING_STEPS) {
            break;
        }
        moved_before = moved;
    }
    Ok(None)
}

/// Puts the held links at their bounds, and returns each link's weight and drift.
fn linearise(model: &Model<'_>, barrier: &Barrier, places: &[Place], point: &mut Point) -> (Vec<f64>, Vec<f64>) {
    let linearised = |(link, flow): (usize, &mut f64)| {
        let (bounds, [lower, upper]) = (model.links[link], barrier.walls[link]);
        if places[link] != Place::Free {
            *flow = if places[link] == Place::Low { bounds.low } else { bounds.high };
            return (tuning::SETTLING_CONTRAST * barrier.weights[link], 0.0);
        }
        let shape = model.shape(link, flow.clamp(bounds.low, bounds.high));
        let stiffness = lower.stiffness(barrier.least_force) + upper.stiffness(barrier.least_force);
        let weight = shape.curvature.max(tuning::SETTLING_CONTRAST * stiffness).recip();
        (weight, weight * (model.difference(link, &point.prices) - shape.slope))
    };
    point.flows.iter_mut().enumerate().map(linearised).unzip()
}

/// Moves the free flows, holds those that pass a bound, and frees those that the prices pull away from one, each by more
/// than a slight flow or price. Returns how many links changed place.
fn move_flows(
    model: &Model<'_>,
    step: &Point,
    point: &mut Point,
    places: &mut [Place],
    [slight_flow, slight_price]: [f64; 2],
) -> usize {
    let mut moved = 0;
    for (link, (place, flow)) in places.iter_mut().zip(&mut point.flows).enumerate() {
        if *place == Place::Free {
            *flow += step.flows[link];
        }
        let gain = || model.difference(link, &point.prices) - model.shape(link, *flow).slope;
        let new = match *place {
            Place::Free if *flow < model.links[link].low - slight_flow => Place::Low,
            Place::Free if *flow > model.links[link].high + slight_flow => Place::High,
            Place::Low if gain() > slight_price => Place::Free,
            Place::High if gain() < -slight_price => Place::Free,
            same => same,
        };
        moved += usize::from(std::mem::replace(place, new) != new);
    }
    moved
}
