//! A sparse matrix, with a transposed copy made if columns ever bid.

use std::sync::OnceLock;

use bidflow_graph::{Number, SparseMatrix};
use bidflow_internal::width::Scalar;

use super::{Query, ROWS, Scale, Scratch, Source, Survey};

pub(super) struct Sparse<'a, T, P> {
    matrix: &'a SparseMatrix<T>,
    transposed: OnceLock<SparseMatrix<T>>,
    scale: Scale<P>,
}

impl<'a, T: Number, P: Scalar> Sparse<'a, T, P> {
    pub(super) fn new(matrix: &'a SparseMatrix<T>, scale: Scale<P>) -> Self {
        Self { matrix, transposed: OnceLock::new(), scale }
    }

    fn line(&self, side: usize, line: usize) -> impl Iterator<Item = (u32, P)> {
        let matrix = if side == ROWS { self.matrix } else { self.transposed.get_or_init(|| self.matrix.transposed()) };
        matrix.row(line).iter().map(|&(other, cost)| (other, self.scale.cost(cost)))
    }
}

impl<T: Number, P: Scalar> Source<P> for Sparse<'_, T, P> {
    fn shape(&self) -> [usize; 2] {
        [self.matrix.rows(), self.matrix.cols()]
    }

    fn line_length(&self, side: usize) -> usize {
        self.matrix.entry_count().div_ceil(self.shape()[side].max(1))
    }

    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        scratch.entries.clear();
        scratch.entries.extend(self.line(side, line).filter(|(_, cost)| !cost.is_unlimited()));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        query.select(self.line(query.side, query.line), &mut scratch.scanner)
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        survey.add_few(self.line(query.side, query.line).map(|entry| entry.1.real()));
        survey.complete = false;
        self.scan(query, scratch)
    }
}
