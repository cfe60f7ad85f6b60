//! Distances between two point sets, computed a line at a time.

use std::ops::Range;
use std::sync::OnceLock;

use bidflow_graph::{Metric, Points};
use bidflow_internal::Monitor;
use bidflow_internal::isa::Isa;
use bidflow_internal::probe;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::axes::Axes;
use super::kd_tree::Tree;
use super::{Access, Query, Scale, Scratch, Source, Survey};
use crate::tuning;

pub(super) struct Distances<'a, P> {
    /// Embedded.
    sets: [Points<'a>; 2],
    metric: Metric,
    scale: Scale<P>,
    axes: [OnceLock<Axes>; 2],
    trees: [OnceLock<Tree>; 2],
    survey: Survey,
}

impl<'a, P: Scalar> Distances<'a, P> {
    pub(super) fn new(sets: [&'a Points<'a>; 2], metric: Metric, scale: Scale<P>) -> Self {
        let sets = sets.map(|set| metric.embed(set));
        let dimension = sets[0].dimension();
        let (mut low, mut high) = (vec![f64::INFINITY; dimension], vec![f64::NEG_INFINITY; dimension]);
        let mut whole = matches!(metric, Metric::SquaredEuclidean | Metric::Manhattan | Metric::Chebyshev);
        for point in sets.iter().flat_map(|set| (0..set.count()).map(|index| set.point(index))) {
            for (axis, &x) in point.iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
                whole &= x.fract() == 0.0;
            }
        }
        let farthest =
            scale.factor.real() * if metric == Metric::Cosine { 2.0 } else { metric.between_embedded(&low, &high) };
        let (least, greatest) = (farthest.min(0.0), farthest.clamp(0.0, scale.ceiling.real()));
        let survey = Survey { least, greatest, whole: whole && greatest >= farthest, ..Survey::default() };
        Self { sets, metric, scale, axes: Default::default(), trees: Default::default(), survey }
    }

    /// The index of the points that `side` bids for, where one pays.
    fn tree(&self, side: usize) -> Option<&Tree> {
        let set = &self.sets[1 - side];
        // No vector instruction serves the arcsines of great circles.
        let work = if self.metric == Metric::Haversine {
            tuning::HOP_WORK * set.count()
        } else {
            tuning::scan_work(set.count())
        };
        let is_large = set.count() > 1 && work >= probe::switch(2 * tuning::INDEXED_SCAN_WORK, 0);
        let pays = is_large && set.dimension() <= tuning::MOST_INDEXED_DIMENSIONS;
        (pays && self.metric != Metric::Cosine && self.scale.is_plain())
            .then(|| self.trees[1 - side].get_or_init(|| Tree::new(set, self.metric)))
    }

    fn measure(&self, side: usize, line: usize, span: Range<usize>, isa: Isa, out: &mut Vec<f64>) {
        let others = &self.sets[1 - side];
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
                for (start, run) in span.step_by(tuning::CACHED_RUN).zip(out.chunks_mut(tuning::CACHED_RUN)) {
                    axes.measure(point, start..start + run.len(), run);
                }
            },
        );
    }
}

impl<P: Scalar> Source<P> for Distances<'_, P> {
    fn shape(&self) -> [usize; 2] {
        self.sets.each_ref().map(Points::count)
    }

    fn longest_list(&self, side: usize) -> usize {
        // The tree's work grows with the length of the list.
        if self.tree(side).is_some() { tuning::short_shortlist() } else { tuning::SHORTLIST.get() }
    }

    fn is_indexed(&self, side: usize) -> bool {
        self.tree(side).is_some()
    }

    fn access(&self, _: usize) -> Access {
        Access::Streamed
    }

    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        self.scale.cost(self.metric.between_embedded(self.sets[side].point(line), self.sets[1 - side].point(other)))
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], scratch: &mut Scratch<P>) {
        self.measure(side, line, 0..out.len(), scratch.scanner.isa, &mut scratch.distances);
        out.iter_mut().zip(&scratch.distances).for_each(|(cost, &distance)| *cost = self.scale.cost(distance));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        if let Some(tree) = self.tree(query.side) {
            probe::mark("k-d tree");
            return tree.scan(&self.sets[1 - query.side], self.sets[query.side].point(query.line), query, scratch);
        }
        self.measure(query.side, query.line, query.span.clone(), scratch.scanner.isa, &mut scratch.distances);
        let scale = self.scale;
        query.scan(&scratch.distances, |distance| scale.cost(distance), &mut scratch.scanner)
    }

    fn survey(&self, _: usize, _: &mut Monitor) -> Result<Survey, Stop> {
        Ok(self.survey)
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
