//! The barrier method's first point: flows a little inside their bounds, with equal products of room and force.

use bidflow_internal::probe;

use super::group::Group;
use crate::job::Guess;
use crate::lanes::LANES;
use crate::model::{Form, Link, Model, Point, Shape};
use crate::{precision, tuning};

pub(super) struct Start {
    /// Its flows may lie at their bounds.
    pub(super) point: Point,
    /// The most room that a flow at a bound is given.
    room: f64,
    pub(super) product: f64,
    pub(super) is_warm: bool,
}

impl Start {
    /// Idle flows and no prices, with forces that outweigh most slopes.
    pub(super) fn cold(model: &Model<'_>, reach: f64) -> Self {
        let nodes = model.supplies.len();
        let room = tuning::FIRST_ROOM * reach / (nodes as f64).sqrt();
        let point = model.point(&Guess { flows: Vec::new(), prices: vec![0.0; nodes] });
        let cost = |(link, bounds): (usize, &Link)| {
            let room = room.min((bounds.high - bounds.low) / 2.0);
            let flow = point.flows[link].max(bounds.low + room).min(bounds.high - room);
            model.shape(link, flow).slope.abs().max(model.usual_slope) * room
        };
        let product = model.links.iter().enumerate().map(cost).sum::<f64>() / model.links.len() as f64;
        Self { point, room, product, is_warm: false }
    }

    /// A point near the optimum, with products that outweigh what it is off by. `None` if it gives no scale for them.
    pub(super) fn warm(model: &Model<'_>, point: Point) -> Option<Self> {
        probe::mark("warm barrier");
        let links = model.links.len() as f64;
        let usual_flow = point.flows.iter().map(|flow| flow.abs()).sum::<f64>() / links;
        let loss = |(link, bounds): (usize, &Link)| {
            let (flow, gain) = (point.flows[link], model.gain(link, &point));
            let room = if gain > 0.0 { bounds.high - flow } else { flow - bounds.low };
            gain.abs() * room.min(usual_flow.max(flow.abs())).min(gain.abs() / model.shape(link, flow).curvature)
        };
        let unmet: f64 = model.surplus(&point.flows).iter().map(|surplus| surplus.abs()).sum();
        let loss = model.links.iter().enumerate().map(loss).sum::<f64>() + unmet * model.usual_slope;
        let product = tuning::WARM_PRODUCT * (loss / links).max(precision::SETTLED * usual_flow * model.usual_slope);
        let room = tuning::WARM_ROOM * (product * usual_flow / model.usual_slope).sqrt();
        (room.is_normal() && product.is_normal()).then_some(Self { point, room, product, is_warm: true })
    }

    /// The links from `first` on.
    pub(super) fn group(&self, model: &Model<'_>, first: usize) -> Group {
        let mut group = Group::default();
        for (lane, link) in (first..first + LANES).enumerate() {
            let (flow, rooms, shape) = match model.links.get(link) {
                Some(bounds) => {
                    let flow = self.inside(model, link);
                    group.ends[lane] = model.ends[link];
                    (flow, [flow - bounds.low, bounds.high - flow], model.shape(link, flow))
                }
                None => (0.0, [self.room; 2], Shape::default()),
            };
            (group.flow.0[lane], group.slope.0[lane], group.curvature.0[lane]) = (flow, shape.slope, shape.curvature);
            for (wall, room) in [&mut group.lower, &mut group.upper].into_iter().zip(rooms) {
                (wall.room.0[lane], wall.force.0[lane]) = (room, self.product / room);
            }
        }
        group
    }

    /// A link's first flow. It has little room where a great force would balance its gain, as a penalty's.
    fn inside(&self, model: &Model<'_>, link: usize) -> f64 {
        let Link { low, high, form, .. } = model.links[link];
        let at = |room: f64| self.point.flows[link].max(low + room).min(high - room);
        let is_inside = |room: f64| low < at(room) && at(room) < high;
        let mut room = self.room.min((high - low) / 2.0);
        let gain = model.difference(link, &self.point.prices) - model.shape(link, at(room)).slope;
        let balanced = room.min(self.product / gain.abs());
        if is_inside(balanced) {
            room = balanced;
        }
        // Newton steps come down a steep cost only slowly.
        let is_steep = |room: f64| {
            let shape = model.shape(link, at(room));
            // The slope grows faster than the square of the flow.
            shape.curvature * room > 2.0 * shape.slope.abs().max(model.usual_slope)
        };
        while form == Form::General && is_steep(room) && at(room / 2.0) != at(room) && is_inside(room / 2.0) {
            room /= 2.0;
        }
        at(room)
    }
}
