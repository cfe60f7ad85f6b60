//! The exact finish: Newton steps with each link either held at a bound or free of both (Hintermüller, Ito and Kunisch,
//! *The Primal-Dual Active Set Strategy as a Semismooth Newton Method*).
//!
//! A free straight link fixes the difference of its prices, so such links merge their ends into *clusters*. The free curved
//! links between the clusters are then one Laplacian system, which for quadratic costs gives the optimum, if the right links
//! were held. Those that prove wrong change places, all at once. That need not end, so the steps are limited.

mod clusters;
mod face;

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

pub(crate) use self::face::Place;
use self::face::{Connection, Face};
use crate::job::{Guess, Job};
use crate::laplacian::Laplacian;
use crate::model::{Link, Model, Point};
use crate::precision::{FAR, SETTLED, greatest_size};
use crate::{Cost, Error, tuning};

/// Tries to finish from any flows and prices, and returns whether the job is then done.
pub(crate) fn finish<C: Cost>(job: &mut Job<'_, C>, guess: &Guess, monitor: &mut Monitor) -> Result<bool, Error> {
    let model = Model::new(job, FAR, |_| None);
    let point = model.point(guess);
    let places = places_of(&model, &point);
    monitor.tick(tuning::STEP_WORK * places.len())?;
    let Some(Point { flows, prices }) = settle(&model, point, places, None, monitor)? else { return Ok(false) };
    job.offer_guess(&Guess { flows: model.arc_flows(flows, &job.ranges), prices }, monitor)
}

/// The optimum near a point, with flow conserved, unless the `places` are too far off.
/// The system of the `whole` model saves time, if there is one.
pub(crate) fn settle(
    model: &Model<'_>,
    point: Point,
    places: Vec<Place>,
    whole: Option<&mut Laplacian>,
    monitor: &mut Monitor,
) -> Result<Option<Point>, Stop> {
    let least_flow = greatest_size(&point.flows);
    let mut face = Face::new(model, point, places, whole);
    let mut fewest_moved = usize::MAX;
    for _ in 0..tuning::CONVERGING_STEPS {
        let free: Vec<u32> = (0..).zip(&face.places).filter(|link| *link.1 == Place::Free).map(|link| link.0).collect();
        let trees = face.span(&free);
        monitor.tick(tuning::STEP_WORK * (free.len() + model.supplies.len() + model.links.len() / 2))?;
        let slight_price = SETTLED * greatest_size(&face.point.prices);
        if face.cancel_cycles(&free, &trees, slight_price, monitor)? {
            continue;
        }
        match face.connect(&trees) {
            Connection::Balanced => {}
            Connection::Joined => continue,
            Connection::Impossible => break,
        }
        let Some(error) = face.step(&free, &trees, monitor)? else { break };
        monitor.stats.augmentations += 1;
        let moved = face.change_places(slight_price);
        let slight_flow = SETTLED * least_flow.max(greatest_size(&face.point.flows));
        if moved == 0 && error <= slight_flow {
            probe::mark("active set");
            // Flows that have all but vanished would leave nothing to measure their rounding against.
            if greatest_size(&face.point.flows) <= slight_flow {
                face.point.flows.fill(0.0);
            }
            return Ok(model.balance(&trees.forest, &mut face.point.flows).then_some(face.point));
        } else if moved > fewest_moved.saturating_mul(2).saturating_add(tuning::CONVERGING_STEPS) {
            break;
        }
        fewest_moved = fewest_moved.min(moved);
    }
    Ok(None)
}

/// The places that a point's own flows have.
fn places_of(model: &Model<'_>, point: &Point) -> Vec<Place> {
    let place = |(link, &flow): (&Link, &f64)| match flow {
        _ if flow <= link.low => Place::Low,
        _ if flow >= link.high => Place::High,
        _ => Place::Free,
    };
    model.links.iter().zip(&point.flows).map(place).collect()
}
