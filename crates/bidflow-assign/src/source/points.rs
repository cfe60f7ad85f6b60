//! Distances between two point sets, computed a line at a time.

use bidflow_price::probe;
use std::ops::Range;
use std::sync::OnceLock;

use bidflow_graph::{Metric, Points};
use bidflow_price::isa::Isa;
use bidflow_price::width::Scalar;

use super::tree::Tree;
use super::{Query, Scale, Scratch, Source, Survey};
use crate::tuning;

/// A spatial index pays only in few dimensions.
const MOST_INDEXED_DIMENSIONS: usize = 4;

/// Points stored axis by axis, so that distances to many of them are vector operations.
pub(super) struct Axes {
    coordinates: Vec<f64>,
    count: usize,
    metric: Metric,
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
        Self { coordinates, count, metric }
    }

    /// Writes the costs from `point` to the points in `span`, with the same rounding as [`Metric::between`].
    #[inline(always)]
    pub(super) fn measure(&self, point: &[f64], span: Range<usize>, out: &mut [f64]) {
        let point = point.iter().copied();
        match self.metric {
            Metric::Euclidean | Metric::SquaredEuclidean => {
                self.fold(point, span, out, |sum, x, y| sum + (x - y) * (x - y))
            }
            Metric::Manhattan => self.fold(point, span, out, |sum, x, y| sum + (x - y).abs()),
            Metric::Cosine => self.fold(point, span, out, |sum, x, y| sum + x * y),
            _ => self.fold(point, span, out, |most, x, y| most.greater((x - y).abs())),
        }
        match self.metric {
            Metric::Euclidean => out.iter_mut().for_each(|cost| *cost = cost.sqrt()),
            Metric::Cosine => out.iter_mut().for_each(|cost| *cost = 1.0 - *cost),
            _ => {}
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

pub(super) struct Distances<'a, P> {
    sets: [&'a Points<'a>; 2],
    metric: Metric,
    scale: Scale<P>,
    axes: [OnceLock<Axes>; 2],
    trees: [OnceLock<Tree>; 2],
    survey: Survey,
}

impl<'a, P: Scalar> Distances<'a, P> {
    pub(super) fn new(sets: [&'a Points<'a>; 2], metric: Metric, scale: Scale<P>) -> Self {
        let dimension = sets[0].dimension();
        let (mut low, mut high) = (vec![f64::INFINITY; dimension], vec![f64::NEG_INFINITY; dimension]);
        let mut whole = metric != Metric::Euclidean && metric != Metric::Cosine;
        for point in sets.iter().flat_map(|set| (0..set.count()).map(|index| set.point(index))) {
            for (axis, &x) in point.iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
                whole &= x.fract() == 0.0;
            }
        }
        let farthest = scale.factor.real() * if metric == Metric::Cosine { 2.0 } else { metric.between(&low, &high) };
        let (least, greatest) = (farthest.min(0.0), farthest.clamp(0.0, scale.ceiling.real()));
        let survey = Survey { least, greatest, whole: whole && greatest >= farthest, ..Survey::default() };
        Self { sets, metric, scale, axes: Default::default(), trees: Default::default(), survey }
    }

    /// The index of the points that `side` bids for, where one pays.
    fn tree(&self, side: usize) -> Option<&Tree> {
        let set = self.sets[1 - side];
        let pays = set.count() >= tuning::INDEXED_FROM.get() && set.dimension() <= MOST_INDEXED_DIMENSIONS;
        (pays && self.metric != Metric::Cosine && self.scale.is_plain())
            .then(|| self.trees[1 - side].get_or_init(|| Tree::new(set, self.metric)))
    }

    fn measure(&self, side: usize, line: usize, span: Range<usize>, isa: Isa, out: &mut Vec<f64>) {
        /// Points whose sums stay in the first-level cache while every axis is added.
        const RUN: usize = 1024;
        let others = self.sets[1 - side];
        let axes = self.axes[1 - side].get_or_init(|| Axes::new(others, 0..others.count(), self.metric));
        let mut point = self.sets[side].point(line);
        let direction: Vec<f64>;
        if self.metric == Metric::Cosine {
            direction = Metric::direction(point).collect();
            point = &direction;
        }
        out.resize(span.len(), 0.0);
        isa.run(
            #[inline(always)]
            || {
                for (start, run) in span.step_by(RUN).zip(out.chunks_mut(RUN)) {
                    axes.measure(point, start..start + run.len(), run);
                }
            },
        );
    }
}

impl<P: Scalar> Source<P> for Distances<'_, P> {
    fn shape(&self) -> [usize; 2] {
        self.sets.map(Points::count)
    }

    fn longest_list(&self, side: usize) -> usize {
        // The tree's work grows with the length of the list.
        if self.tree(side).is_some() { tuning::SHORT_SHORTLIST.get() } else { tuning::SHORTLIST.get() }
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], scratch: &mut Scratch<P>) {
        self.measure(side, line, 0..out.len(), scratch.scanner.isa, &mut scratch.distances);
        out.iter_mut().zip(&scratch.distances).for_each(|(cost, &distance)| *cost = self.scale.cost(distance));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        if let Some(tree) = self.tree(query.side) {
            probe::mark("k-d tree");
            return tree.scan(self.sets[query.side].point(query.line), query, &mut scratch.scanner);
        }
        self.measure(query.side, query.line, query.span.clone(), scratch.scanner.isa, &mut scratch.distances);
        let scale = self.scale;
        query.scan(&scratch.distances, |distance| scale.cost(distance), &mut scratch.scanner)
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        survey.merge(&self.survey);
        self.scan(query, scratch)
    }

    fn prices_fell(&self, side: usize) {
        if let Some(tree) = self.trees[1 - side].get() {
            tree.forget_prices();
        }
    }
}
