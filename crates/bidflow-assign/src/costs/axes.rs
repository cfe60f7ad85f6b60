//! Distances from one point to many.

use std::ops::Range;

use bidflow_graph::{Metric, Points};
use bidflow_internal::width::Scalar;

/// Points stored axis by axis, so that distances to many of them are vector operations.
pub(super) struct Axes {
    coordinates: Vec<f64>,
    count: usize,
    metric: Metric,
    has_tiny_coordinates: bool,
}

impl Axes {
    pub(super) fn new(points: &Points<'_>, order: impl Iterator<Item = usize>, metric: Metric) -> Self {
        let count = points.count();
        let mut coordinates = vec![0.0; count * points.dimension()];
        for (place, point) in order.map(|index| points.point(index)).enumerate() {
            let mut store = |(axis, x): (usize, f64)| coordinates[axis * count + place] = x;
            match metric {
                Metric::Cosine => Metric::direction(point).enumerate().for_each(&mut store),
                _ => point.iter().copied().enumerate().for_each(&mut store),
            }
        }
        Self { coordinates, count, metric, has_tiny_coordinates: points.has_tiny_coordinates() }
    }

    /// Writes the costs from `point` to the points in `span`, with the same rounding as [`Metric::between`].
    #[inline(always)]
    pub(super) fn measure(&self, point: &[f64], span: Range<usize>, out: &mut [f64]) {
        let takes_root = matches!(self.metric, Metric::Euclidean | Metric::Haversine);
        if takes_root && (self.has_tiny_coordinates || point.iter().any(|&x| Metric::is_tiny(x))) {
            return self.measure_one_by_one(point, span, out);
        }
        let point = point.iter().copied();
        match self.metric {
            Metric::Euclidean | Metric::SquaredEuclidean | Metric::Haversine => {
                self.fold(point, span, out, |sum, x, y| sum + (x - y) * (x - y))
            }
            Metric::Manhattan => self.fold(point, span, out, |sum, x, y| sum + (x - y).abs()),
            Metric::Cosine => self.fold(point, span, out, |sum, x, y| sum + x * y),
            _ => self.fold(point, span, out, |most, x, y| most.greater((x - y).abs())),
        }
        match self.metric {
            Metric::Euclidean => out.iter_mut().for_each(|cost| *cost = cost.sqrt()),
            Metric::Haversine => out.iter_mut().for_each(|cost| *cost = Metric::arc(cost.sqrt())),
            Metric::Cosine => out.iter_mut().for_each(|cost| *cost = 1.0 - *cost),
            _ => {}
        }
    }

    /// For distances whose squares may underflow.
    #[cold]
    #[inline(never)]
    fn measure_one_by_one(&self, point: &[f64], span: Range<usize>, out: &mut [f64]) {
        for (place, cost) in span.zip(out) {
            let differences = point.iter().enumerate().map(|(axis, x)| x - self.coordinates[axis * self.count + place]);
            let length = Metric::length(differences);
            *cost = if self.metric == Metric::Haversine { Metric::arc(length) } else { length };
        }
    }

    #[inline(always)]
    fn fold(
        &self,
        point: impl Iterator<Item = f64>,
        span: Range<usize>,
        out: &mut [f64],
        add: impl Fn(f64, f64, f64) -> f64,
    ) {
        for (axis, x) in point.enumerate() {
            for (sum, &y) in out.iter_mut().zip(&self.coordinates[axis * self.count..][span.clone()]) {
                *sum = add(if axis == 0 { 0.0 } else { *sum }, x, y);
            }
        }
    }
}
