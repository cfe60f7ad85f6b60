//! A primal-dual barrier method with a predictor and a corrector (Mehrotra, *On the Implementation of a Primal-Dual Interior
//! Point Method*).
//!
//! Each bound keeps its flow at some room, and presses on it with some force. At the optimum a link's slope less its price
//! difference is the net force, and room times force is zero. The steps lower all those products together.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::model::{Link, Model, Point, Shape};
use crate::dual::greatest_size;
use crate::laplacian::Laplacian;
use crate::precision::STEP_ROUNDING;
use crate::tuning;

/// How a rise in the flow changes the room at the lower bound, and at the upper.
const SIGNS: [f64; 2] = [1.0, -1.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Wall {
    /// Kept apart from the flow, whose rounding would swallow it.
    pub(super) room: f64,
    pub(super) force: f64,
    /// Whether the last step shrank the room by a greater factor than the force.
    pub(super) is_closing: bool,
}

impl Wall {
    /// The force that a unit of flow adds.
    #[inline]
    pub(super) fn stiffness(self, least_force: f64) -> f64 {
        self.force.greater(least_force) / self.room
    }

    /// The change in force that makes the product `target`, to first order.
    #[inline]
    fn force_change(self, room_change: f64, target: f64) -> f64 {
        (target - self.force * room_change) / self.room - self.force
    }
}

pub(super) struct Barrier {
    pub(super) point: Point,
    pub(super) walls: Vec<[Wall; 2]>,
    /// How readily each link's flow follows its price difference.
    pub(super) weights: Vec<f64>,
    shapes: Vec<Shape>,
    /// How far the last step fell short through the change in the curvatures, as a cost.
    shortfall: f64,
    /// Forces below this drown in the rounding of a step's prices.
    pub(super) least_force: f64,
}

impl Barrier {
    /// Starts from flows about `room` inside their bounds, and equal products that outweigh the slopes.
    pub(super) fn new(model: &Model<'_>, room: f64, usual_slope: f64) -> Self {
        let inside = |(link, &Link { low, high, .. }): (usize, &Link)| {
            let at = |room: f64| 0f64.max(low + room).min(high - room);
            // Newton steps come down a steep cost only slowly.
            let is_steep = |room: f64| {
                let shape = model.shape(link, at(room));
                shape.curvature * room > tuning::STEEP_GROWTH * shape.slope.abs().max(usual_slope)
            };
            let mut room = room.min((high - low) / 2.0);
            while is_steep(room) && at(room / 2.0) != at(room) && low < at(room / 2.0) && at(room / 2.0) < high {
                room /= 2.0;
            }
            at(room)
        };
        let flows: Vec<f64> = model.links.iter().enumerate().map(inside).collect();
        let shapes: Vec<Shape> = flows.iter().enumerate().map(|(link, &flow)| model.shape(link, flow)).collect();
        let rooms = |link: usize| [flows[link] - model.links[link].low, model.links[link].high - flows[link]];
        let work = |link: usize| {
            shapes[link].slope.abs().max(usual_slope) * rooms(link)[usize::from(shapes[link].slope < 0.0)]
        };
        let product = (0..flows.len()).map(work).sum::<f64>() / flows.len() as f64;
        let walls: Vec<[Wall; 2]> = (0..flows.len())
            .map(|link| rooms(link).map(|room| Wall { room, force: product / room, is_closing: false }))
            .collect();
        let weights = vec![1.0; flows.len()];
        Self {
            point: Point { flows, prices: vec![0.0; model.supplies.len()] },
            walls,
            weights,
            shapes,
            shortfall: 0.0,
            least_force: 0.0,
        }
    }

    /// The sum of the products, which is the gap once flow is conserved and the forces balance.
    pub(super) fn gap(&self) -> f64 {
        self.walls.as_flattened().iter().map(|wall| wall.room * wall.force).sum()
    }

    /// A change of a link's flow leaves most of its room if its square is below this times its weight.
    pub(super) fn slight_energy(&self) -> f64 {
        tuning::MENDING_ENERGY * self.gap() / self.walls.len() as f64
    }

    /// About the sum of the sizes of the costs.
    pub(super) fn cost_size(&self) -> f64 {
        self.shapes.iter().zip(&self.point.flows).map(|(shape, flow)| (shape.slope * flow).abs()).sum()
    }

    /// Takes one step. Returns false if floats allow none.
    pub(super) fn advance(
        &mut self,
        model: &Model<'_>,
        system: &mut Laplacian,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        for ((weight, shape), [lower, upper]) in self.weights.iter_mut().zip(&self.shapes).zip(&self.walls) {
            *weight = (shape.curvature + lower.stiffness(self.least_force) + upper.stiffness(self.least_force)).recip();
        }
        if !system.weigh(&model.ends, &self.weights, monitor)? {
            return Ok(false);
        }
        let surplus = model.surplus(&self.point.flows);
        let mut targets = vec![[0.0; 2]; self.walls.len()];
        let predicted = model.step(system, &self.weights, self.drift(model, &targets), &surplus, monitor)?;
        self.aim(&predicted, &mut targets);
        let mut step = model.step(system, &self.weights, self.drift(model, &targets), &surplus, monitor)?;
        model.mend(system, &self.weights, &mut step, surplus, self.slight_energy());
        let length = (tuning::STEP_SHARE * self.longest(&step, &targets)).min(1.0);
        if !step.prices.iter().sum::<f64>().is_finite() {
            return Ok(false);
        }
        let length = self.reshape(model, &step, length);
        self.take(&step, &targets, length);
        Ok(true)
    }

    /// How each flow would change if the prices stayed, for the products to become `targets`.
    fn drift(&self, model: &Model<'_>, targets: &[[f64; 2]]) -> Vec<f64> {
        let drift = |link: usize| {
            let ([lower, upper], target) = (self.walls[link], targets[link]);
            let gain = model.difference(link, &self.point.prices) - self.shapes[link].slope;
            self.weights[link] * (gain + target[0] / lower.room - target[1] / upper.room)
        };
        (0..targets.len()).map(drift).collect()
    }

    /// The multiple of a step at which the first room or force would be gone.
    fn longest(&self, step: &Point, targets: &[[f64; 2]]) -> f64 {
        let mut fastest = 0.0;
        for ((walls, change), targets) in self.walls.iter().zip(&step.flows).zip(targets) {
            for side in 0..2 {
                let (wall, change) = (walls[side], SIGNS[side] * change);
                let shrinking = (-change / wall.room).greater(-wall.force_change(change, targets[side]) / wall.force);
                fastest = shrinking.greater(fastest);
            }
        }
        f64::recip(fastest)
    }

    /// Sets the targets from a step towards zero products: low if it gets far, and less what its first order leaves out.
    fn aim(&self, predicted: &Point, targets: &mut [[f64; 2]]) {
        let length = self.longest(predicted, targets).min(1.0);
        let (mut before, mut after) = (0.0, 0.0);
        for ((walls, change), targets) in self.walls.iter().zip(&predicted.flows).zip(targets.iter_mut()) {
            for side in 0..2 {
                let (wall, change) = (walls[side], SIGNS[side] * change);
                let force_change = wall.force_change(change, 0.0);
                before += wall.room * wall.force;
                after += (wall.room + length * change) * (wall.force + length * force_change);
                targets[side] = -length * change * force_change;
            }
        }
        // Products that fall ahead of the slopes' errors would jam the flows against their bounds.
        let common =
            ((after / before).powi(3) * before).max(self.shortfall / 2.0).min(before) / (2 * targets.len()) as f64;
        targets.as_flattened_mut().iter_mut().for_each(|target| *target += common);
    }

    /// Halves a step until the slopes at its end are much as their derivatives foretold. Keeps those, and returns the length.
    fn reshape(&mut self, model: &Model<'_>, step: &Point, mut length: f64) -> f64 {
        let mut shapes = self.shapes.clone();
        for _ in 0..f64::MANTISSA_DIGITS {
            let (mut error, mut foretold) = (0.0, 0.0);
            self.shortfall = 0.0;
            for (link, (new, old)) in shapes.iter_mut().zip(&self.shapes).enumerate() {
                let (change, bounds) = (length * step.flows[link], model.links[link]);
                *new = model.shape(link, (self.point.flows[link] + change).clamp(bounds.low, bounds.high));
                let missed = (new.slope - old.slope - old.curvature * change) * change;
                error += missed;
                self.shortfall += missed.abs();
                foretold += change * step.flows[link] / self.weights[link];
            }
            if error <= foretold {
                break;
            }
            length /= 2.0;
        }
        self.shapes = shapes;
        length
    }

    fn take(&mut self, step: &Point, targets: &[[f64; 2]], length: f64) {
        for (link, walls) in self.walls.iter_mut().enumerate() {
            self.point.flows[link] += length * step.flows[link];
            for (side, wall) in walls.iter_mut().enumerate() {
                let change = SIGNS[side] * step.flows[link];
                let (room, force) =
                    (wall.room + length * change, wall.force + length * wall.force_change(change, targets[link][side]));
                *wall = Wall { room, force, is_closing: room * wall.force < force * wall.room };
            }
        }
        self.point.prices.iter_mut().zip(&step.prices).for_each(|(price, change)| *price += length * change);
        self.least_force = STEP_ROUNDING * greatest_size(&step.prices);
    }
}
