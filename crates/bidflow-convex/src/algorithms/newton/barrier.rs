//! A primal-dual barrier method with a predictor and a corrector (Mehrotra, *On the Implementation of a Primal-Dual Interior
//! Point Method*).
//!
//! The steps lower the products of room and force at all bounds together. Each is one factorisation, two solves and five
//! passes over the links, and a few dozen are enough at any size.

use bidflow_graph::memory::{collected, filled};
use bidflow_internal::Monitor;
use bidflow_internal::isa::Isa;
use bidflow_price::Stop;

use super::group::{Group, Lengths, Wall};
use super::start::Start;
use crate::algorithms::active_set::Place;
use crate::lanes::{LANES, Lanes};
use crate::laplacian::Laplacian;
use crate::model::{Form, Model, Point, Shape};
use crate::precision::{STEP_ROUNDING, greatest_size};
use crate::tuning;

pub(super) struct Barrier<'m, 'a> {
    model: &'m Model<'a>,
    /// The last is filled up with loops, which have no effect on the others.
    groups: Vec<Group>,
    /// How readily each link's flow follows its price difference.
    weights: Vec<[f64; LANES]>,
    prices: Vec<f64>,
    /// The links whose curvature changes.
    general: Vec<usize>,
    /// The sum of the products, which is the gap once flow is conserved and the forces balance.
    pub(super) gap: f64,
    /// About the sum of the sizes of the costs.
    pub(super) cost_size: f64,
    /// The share of the first surpluses that is left.
    pub(super) unmet: f64,
    /// How far the last step fell short through the change in the curvatures, as a cost.
    shortfall: f64,
    /// Forces below this drown in the rounding of a step's prices.
    least_force: f64,
}

/// What a step does to the sum of the products, and how far it can go.
#[derive(Default)]
struct Forecast {
    /// The greatest shares of a room, and of a force, that a whole step takes away.
    room_loss: Lanes,
    force_loss: Lanes,
    /// What the change in rooms adds, the change in forces, and both together.
    by_rooms: Lanes,
    by_forces: Lanes,
    by_both: Lanes,
}

impl Forecast {
    #[inline(always)]
    fn add(&mut self, wall: &Wall, room_change: Lanes) {
        let growth = room_change / wall.room;
        let force_change = wall.force_change(growth);
        self.room_loss = self.room_loss.greater(-growth);
        self.force_loss = self.force_loss.greater(-force_change / wall.force);
        self.by_rooms += room_change * wall.force;
        self.by_forces += wall.room * force_change;
        self.by_both += room_change * force_change;
    }

    /// The lengths that go a `share` of the way to where the first room or force would be gone.
    fn lengths(&self, share: f64) -> Lengths {
        let [flows, prices] = [self.room_loss, self.force_loss].map(|loss| (share / loss.greatest().abs()).min(1.0));
        Lengths { flows, prices }
    }

    fn gap_change(&self, Lengths { flows, prices }: Lengths) -> f64 {
        flows * self.by_rooms.sum() + prices * self.by_forces.sum() + flows * prices * self.by_both.sum()
    }
}

impl<'m, 'a> Barrier<'m, 'a> {
    pub(super) fn new(model: &'m Model<'a>, start: Start) -> Self {
        let count = model.links.len().div_ceil(LANES);
        let groups = collected((0..count).map(|group| start.group(model, group * LANES)));
        Self {
            model,
            gap: start.product * (2 * LANES * count) as f64,
            groups,
            weights: filled(count, [1.0; LANES]),
            prices: start.point.prices,
            general: (0..model.links.len()).filter(|&link| model.links[link].form == Form::General).collect(),
            cost_size: 0.0,
            unmet: 1.0,
            shortfall: 0.0,
            least_force: 0.0,
        }
    }

    pub(super) fn point(&self) -> Point {
        let flows = self.groups.iter().flat_map(|group| group.flow.0).take(self.model.links.len());
        Point { flows: flows.collect(), prices: self.prices.clone() }
    }

    pub(super) fn weights(&self) -> &[f64] {
        &self.weights.as_flattened()[..self.model.links.len()]
    }

    /// A link is heading for its nearer bound if its room there shrinks faster than the force.
    pub(super) fn places(&self) -> Vec<Place> {
        let place = |link: usize| {
            let (Group { lower, upper, .. }, lane) = (&self.groups[link / LANES], link % LANES);
            match lower.room.0[lane] < upper.room.0[lane] {
                true if lower.is_closing[lane] => Place::Low,
                false if upper.is_closing[lane] => Place::High,
                _ => Place::Free,
            }
        };
        (0..self.model.links.len()).map(place).collect()
    }

    /// Takes one step. Returns false if floats allow none.
    pub(super) fn advance(&mut self, system: &mut Laplacian, monitor: &mut Monitor) -> Result<bool, Stop> {
        let mean_product = self.gap / (2 * LANES * self.groups.len()) as f64;
        // That energy leaves surpluses as large as a share of the rooms, which have to vanish in the end.
        let tolerated =
            tuning::TOLERATED_ENERGY * mean_product * (self.gap / self.cost_size / tuning::NEAR_GAP).min(1.0);
        let mut predictor = self.linearise();
        monitor.tick(tuning::STEP_WORK * self.model.links.len())?;
        if !system.weigh(self.weights(), monitor)? {
            return Ok(false);
        }
        system.solve(&mut predictor, tolerated, monitor)?;
        let predicted = self.follow(&predictor);

        let lengths = predicted.lengths(1.0);
        let left = (1.0 + predicted.gap_change(lengths) / self.gap).max(0.0);
        // Products that fall ahead of the slopes' errors would jam the flows against their bounds.
        let target = left.powi(3).max(self.shortfall / self.gap / 2.0).min(1.0) * mean_product;
        // The shorter the predictor, the less does its second order say. The fourth root took fewest steps.
        let trust = (lengths.flows * lengths.prices).sqrt().sqrt();
        let mut steps = self.aim(target, trust);
        system.solve(&mut steps, tolerated, monitor)?;
        let forecast = self.follow(&steps);
        steps.iter_mut().zip(predictor).for_each(|(step, predicted)| *step += predicted);
        if !steps.iter().sum::<f64>().is_finite() {
            return Ok(false);
        }
        let (lengths, shapes) = self.reshape(forecast.lengths(tuning::STEP_SHARE));
        self.take(&steps, lengths, &shapes);
        system.centre(&mut self.prices);
        Ok(self.gap.is_finite())
    }

    /// Sets the weights, and the changes that would make all products zero if the prices stayed. Returns the surpluses
    /// that those would leave.
    fn linearise(&mut self) -> Vec<f64> {
        let (mut surplus, prices, least_force) = (self.model.supplies.clone(), &self.prices[..], self.least_force);
        Isa::default().run(
            #[inline(always)]
            || {
                let surplus = &mut surplus[..];
                for (group, weights) in self.groups.iter_mut().zip(&mut self.weights) {
                    let stiffness = group.lower.stiffness(least_force) + group.upper.stiffness(least_force);
                    let weight = Lanes::all(1.0) / (group.curvature + stiffness);
                    *weights = weight.0;
                    (group.lower.aim, group.upper.aim) = Default::default();
                    group.change = weight * (group.difference(prices) - group.slope);
                    group.send(group.flow + group.change, surplus);
                }
            },
        );
        surplus
    }

    /// Adds to the changes what follows from `steps` in the prices.
    fn follow(&mut self, steps: &[f64]) -> Forecast {
        Isa::default().run(
            #[inline(always)]
            || {
                let mut forecast = Forecast::default();
                for (group, &weights) in self.groups.iter_mut().zip(&self.weights) {
                    group.change += Lanes(weights) * group.difference(steps);
                    forecast.add(&group.lower, group.change);
                    forecast.add(&group.upper, -group.change);
                }
                forecast
            },
        )
    }

    /// Aims each product at `target`, less the share that is `trusted` of what the first order of the predictor leaves
    /// out. Returns the surpluses that this adds.
    fn aim(&mut self, target: f64, trusted: f64) -> Vec<f64> {
        let mut surplus = vec![0.0; self.prices.len()];
        Isa::default().run(
            #[inline(always)]
            || {
                let surplus = &mut surplus[..];
                for (group, &weights) in self.groups.iter_mut().zip(&self.weights) {
                    for (wall, room_change) in [(&mut group.lower, group.change), (&mut group.upper, -group.change)] {
                        let inverse_room = Lanes::all(1.0) / wall.room;
                        let left_out = room_change * wall.force_change(room_change * inverse_room);
                        wall.aim = (Lanes::all(target) - trusted * left_out) * inverse_room;
                    }
                    let correction = Lanes(weights) * (group.lower.aim - group.upper.aim);
                    group.change += correction;
                    group.send(correction, surplus);
                }
            },
        );
        surplus
    }

    /// Halves a step until the slopes at its end are much as their derivatives foretold. Returns its lengths, and the
    /// shapes of the general links there.
    fn reshape(&mut self, mut lengths: Lengths) -> (Lengths, Vec<Shape>) {
        if self.general.is_empty() {
            return (lengths, Vec::new());
        }
        let energy = |(group, &weights): (&Group, &[f64; LANES])| (group.change * group.change / Lanes(weights)).sum();
        let energy: f64 = self.groups.iter().zip(&self.weights).map(energy).sum();
        let (mut length, mut shapes) = (lengths.flows.min(lengths.prices), Vec::new());
        for _ in 0..f64::MANTISSA_DIGITS {
            let mut error = 0.0;
            (lengths, self.shortfall) = (Lengths { flows: length, prices: length }, 0.0);
            shapes.clear();
            for &link in &self.general {
                let (group, lane, bounds) = (&self.groups[link / LANES], link % LANES, self.model.links[link]);
                let change = length * group.change.0[lane];
                let new = self.model.shape(link, (group.flow.0[lane] + change).clamp(bounds.low, bounds.high));
                let missed = (new.slope - group.slope.0[lane] - group.curvature.0[lane] * change) * change;
                error += missed;
                self.shortfall += missed.abs();
                shapes.push(new);
            }
            if error <= length * energy {
                break;
            }
            length /= 2.0;
        }
        (lengths, shapes)
    }

    fn take(&mut self, steps: &[f64], lengths: Lengths, shapes: &[Shape]) {
        let (gap, cost_size) = Isa::default().run(
            #[inline(always)]
            || {
                let (mut gap, mut cost_size) = (Lanes::default(), Lanes::default());
                for group in &mut self.groups {
                    let change = lengths.flows * group.change;
                    group.flow += change;
                    group.slope += group.curvature * change;
                    group.lower.shift(group.change, lengths);
                    group.upper.shift(-group.change, lengths);
                    gap += group.lower.room * group.lower.force + group.upper.room * group.upper.force;
                    cost_size += (group.slope * group.flow).abs();
                }
                (gap, cost_size)
            },
        );
        for (&link, shape) in self.general.iter().zip(shapes) {
            let (group, lane) = (&mut self.groups[link / LANES], link % LANES);
            (group.slope.0[lane], group.curvature.0[lane]) = (shape.slope, shape.curvature);
        }
        self.prices.iter_mut().zip(steps).for_each(|(price, step)| *price += lengths.prices * step);
        (self.gap, self.cost_size, self.unmet) = (gap.sum(), cost_size.sum(), self.unmet * (1.0 - lengths.flows));
        self.least_force = STEP_ROUNDING * greatest_size(steps);
    }
}
