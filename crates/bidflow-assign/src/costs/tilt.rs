//! A bound on the values in a box that follows the slope and the curvature of its prices.
//!
//! Where two point sets lie apart, prices fall as fast as distances grow, and the least price in a box says little about its
//! values. A bowl under the prices, added to a tangent plane under the convex distance, is close to them. Its least point in
//! the box is found axis by axis.

use bidflow_graph::Metric;
use bidflow_internal::width::Scalar;

use crate::tuning::{MOST_INDEXED_DIMENSIONS as DIMENSIONS, QUICK_PASSES, SHAPE_SAMPLE};

/// Coordinates, with zeros for the axes that a set lacks.
pub(super) type Place = [f64; DIMENSIONS];

/// Covers the rounding of the few dozen operations in a bound and in the values that it bounds.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The same where squares underflow, and so the distance that is their root is lost.
const UNDERFLOW: f64 = 1e-150;
/// The bowl has a slope and a curvature along each axis.
const TERMS: usize = 2 * DIMENSIONS;

#[derive(Clone, Copy)]
pub(super) struct Tilt {
    centre: Place,
    /// No point is farther from the centre along an axis.
    reach: Place,
    slope: Place,
    /// Not negative.
    curvature: Place,
    /// How far a slope of 1 moves the bowl's lowest point.
    yielding: Place,
    /// The bowl's height at the centre.
    floor: f64,
}

impl Tilt {
    /// Fits a bowl by least squares, and lowers it under all the `(place, price)` pairs, which lie about `centre`.
    pub(super) fn fit(metric: Metric, centre: Place, points: &[(Place, f64)]) -> Self {
        // A squared distance exceeds its tangent by the same amount from wherever it is measured, so that counts as price.
        let own_curvature = if metric == Metric::SquaredEuclidean { 1.0 } else { 0.0 };
        let shown = |stride: usize| {
            points.iter().step_by(stride).filter(|point| point.1 < f64::INFINITY).map(|(place, price)| {
                let offset = difference(place, &centre);
                (offset, price + own_curvature * dot(&offset, &offset))
            })
        };
        let terms = least_squares(shown(points.len() / SHAPE_SAMPLE + 1));
        let slope: Place = std::array::from_fn(|axis| terms[axis]);
        let curvature: Place = std::array::from_fn(|axis| terms[DIMENSIONS + axis]);
        let (mut reach, mut floor) = ([0.0; DIMENSIONS], f64::INFINITY);
        for (offset, height) in shown(1) {
            reach = std::array::from_fn(|axis| reach[axis].greater(offset[axis].abs()));
            let bowl = dot(&slope, &offset) + dot(&curvature, &offset.map(|part| part * part));
            floor = floor.lesser(height - bowl - ROUNDING * height.abs());
        }
        let squares = reach.map(|part| part * part);
        let size = dot(&slope.map(f64::abs), &reach) + dot(&curvature.map(|part| part + own_curvature), &squares);
        let yielding = curvature.map(|part| 0.5 / part);
        Self { centre, reach, slope, curvature, yielding, floor: floor - ROUNDING * size - UNDERFLOW }
    }

    /// No distance from `point` plus price is lower. It is NaN where it tells nothing.
    #[inline(always)]
    pub(super) fn bound(&self, metric: Metric, point: &Place) -> f64 {
        let offset = difference(&self.centre, point);
        let square = dot(&offset, &offset);
        let (cost, steepness) = match metric {
            Metric::SquaredEuclidean => (square, 2.0),
            _ if square > UNDERFLOW => (square.sqrt(), square.sqrt().recip()),
            _ => (0.0, 0.0),
        };
        let falls: Place = std::array::from_fn(|axis| {
            let gradient = steepness * offset[axis];
            let slope = (gradient + self.slope[axis]).abs();
            let way = self.reach[axis].lesser(slope * self.yielding[axis]);
            way * (slope - way * self.curvature[axis]) + ROUNDING * gradient.abs() * self.reach[axis]
        });
        (1.0 - ROUNDING) * cost + self.floor - dot(&falls, &[1.0; DIMENSIONS])
    }
}

/// The slopes and then the curvatures of the best bowl through `(place, height)` pairs. Each is zero or a normal number.
fn least_squares(points: impl Iterator<Item = (Place, f64)>) -> [f64; TERMS] {
    let (mut count, mut heights, mut sums) = (0.0, 0.0, [0.0; TERMS]);
    let (mut moments, mut products) = ([0.0; TERMS], [[0.0; TERMS]; TERMS]);
    for (place, height) in points {
        let powers = [place, place.map(|part| part * part)];
        (count, heights) = (count + 1.0, heights + height);
        for (term, &power) in powers.as_flattened().iter().enumerate() {
            sums[term] += power;
            moments[term] += power * height;
            products[term].iter_mut().zip(powers.as_flattened()).for_each(|(sum, other)| *sum += power * other);
        }
    }
    let mut terms = [0.0; TERMS];
    // A few sweeps of the Gauss-Seidel method are enough, since any fit gives a valid bound.
    for term in (0..QUICK_PASSES).flat_map(|_| 0..TERMS).filter(|&term| products[term][term] > 0.0) {
        let mean = sums[term] / count;
        let covariance = |other: usize| products[term][other] - mean * sums[other];
        let explained: f64 = (0..TERMS).map(|other| covariance(other) * terms[other]).sum();
        let better = terms[term] + (moments[term] - mean * heights - explained) / covariance(term);
        terms[term] = if better.is_normal() && (term < DIMENSIONS || better > 0.0) { better } else { 0.0 };
    }
    terms
}

#[inline(always)]
fn difference(a: &Place, b: &Place) -> Place {
    std::array::from_fn(|axis| a[axis] - b[axis])
}

#[inline(always)]
fn dot(a: &Place, b: &Place) -> f64 {
    (1..DIMENSIONS).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

#[cfg(test)]
mod tests {
    use bidflow_internal::sample::mixed;

    use super::*;

    #[test]
    fn no_value_is_below_the_bound_at_any_scale() {
        let mut draws = (1..).map(|seed| mixed(seed) as f64 / u64::MAX as f64);
        let mut draw = || draws.next().unwrap();
        for round in 0..4000 {
            let metric = [Metric::SquaredEuclidean, Metric::Euclidean][round % 2];
            let (size, apart) = ([1e-170, 1e-9, 1.0, 1e100][round / 2 % 4], [0.0, 1.0, 1e3, 1e15][round / 8 % 4]);
            let (point, noise) = ([size * draw(), size * draw(), 0.0, 0.0], [0.0, 1e-3][round / 32 % 2]);
            let places = [(); 9].map(|()| [size * (apart + draw()), size * draw(), 0.0, 0.0]);
            let share = [0.0, 0.5, 1.0][round % 3];
            let points = places.map(|place| (place, -metric.between(&point, &place) * (share + noise * draw())));
            let values = points.iter().map(|(place, price)| metric.between(&point, place) + price);
            let least = values.fold(f64::INFINITY, f64::min);
            let bound = Tilt::fit(metric, places[0], &points).bound(metric, &point);
            assert!(bound <= least || bound.is_nan(), "round {round}");
        }
    }

    #[test]
    fn prices_that_cancel_the_distance_are_bounded_closely() {
        let (metric, point) = (Metric::SquaredEuclidean, [-100.0, 0.0, 0.0, 0.0]);
        let places = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|[x, y]| [x, y, 0.0, 0.0]);
        let points = places.map(|place| (place, -metric.between(&point, &place)));
        assert!(Tilt::fit(metric, [0.5, 0.5, 0.0, 0.0], &points).bound(metric, &point) > -1e-6);
    }
}
