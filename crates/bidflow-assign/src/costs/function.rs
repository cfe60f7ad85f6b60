//! Costs from the user's function.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;

use super::given::CostFunction;
use super::{Access, Query, ROWS, Scale, Scratch, Source, Survey};

pub(super) struct Function<'a, T, P> {
    pub(super) cost: CostFunction<'a, T>,
    pub(super) shape: [usize; 2],
    pub(super) scale: Scale<P>,
}

impl<T: Number, P: Scalar> Source<P> for Function<'_, T, P> {
    fn shape(&self) -> [usize; 2] {
        self.shape
    }

    fn access(&self, _: usize) -> Access {
        Access::Gathered
    }

    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        let cost = if side == ROWS { (self.cost)(line, other) } else { (self.cost)(other, line) };
        cost.map_or(P::INFINITY, |cost| self.scale.cost(cost))
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], _: &mut Scratch<P>) {
        out.iter_mut().enumerate().for_each(|(other, cost)| *cost = self.cost(side, line, other));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        scratch.lines.clear();
        scratch.lines.extend(query.span.clone().map(|other| self.cost(query.side, query.line, other)));
        query.scan_costs(&scratch.lines, &mut scratch.scanner)
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        let bound = self.scan(query, scratch);
        survey.add_costs(&scratch.lines);
        bound
    }
}
