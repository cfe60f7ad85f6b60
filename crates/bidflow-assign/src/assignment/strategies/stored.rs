//! A dense matrix in the order of its storage.

use bidflow_graph::{Layout, Matrix, Number};
use bidflow_internal::isa::Isa;

use crate::costs::{COLS, ROWS};

#[derive(Clone, Copy)]
pub(super) struct Stored<'a, T> {
    pub(super) entries: &'a [T],
    /// The side whose lines are contiguous, their number and their length.
    pub(super) along: usize,
    pub(super) count: usize,
    pub(super) length: usize,
    pub(super) marker: Option<T>,
}

impl<'a, T: Number> Stored<'a, T> {
    /// The matrix must have an entry.
    pub(super) fn new(matrix: &'a Matrix<'_, T>) -> Self {
        let (along, count, length) = match matrix.layout() {
            Layout::RowMajor => (ROWS, matrix.rows(), matrix.cols()),
            Layout::ColumnMajor => (COLS, matrix.cols(), matrix.rows()),
        };
        Self { entries: matrix.entries(), along, count, length, marker: matrix.forbidden_marker() }
    }

    pub(super) fn line(&self, line: usize) -> &'a [T] {
        &self.entries[line * self.length..][..self.length]
    }

    pub(super) fn lines(&self) -> std::slice::ChunksExact<'a, T> {
        self.entries.chunks_exact(self.length)
    }

    /// The entry of a line of either side.
    pub(super) fn entry(&self, side: usize, line: usize, other: usize) -> T {
        if side == self.along { self.line(line)[other] } else { self.line(other)[line] }
    }

    /// Whether an entry is the cost of an allowed pair.
    pub(super) fn is_cost(&self, entry: T) -> bool {
        entry.real().is_finite() && Some(entry) != self.marker
    }

    /// A matrix of other entries with the same marker, in which the lines of `along` are contiguous.
    pub(super) fn like<'b>(
        &self,
        [rows, cols]: [usize; 2],
        along: usize,
        entries: std::borrow::Cow<'b, [T]>,
    ) -> Result<Matrix<'b, T>, bidflow_graph::InputError> {
        let layout = if along == ROWS { Layout::RowMajor } else { Layout::ColumnMajor };
        let matrix = Matrix::with_layout(rows, cols, layout, entries)?;
        Ok(self.marker.into_iter().fold(matrix, Matrix::forbid))
    }
}

/// Whether two lines agree as far as both go.
pub(super) fn are_equal<T: Number>(a: &[T], b: &[T]) -> bool {
    Isa::default().run(
        #[inline(always)]
        || a.iter().zip(b).fold(true, |equal, (a, b)| equal & (a == b)),
    )
}

/// The value that more than half of `values` have (Boyer and Moore's vote).
pub(super) fn majority<T: Number>(values: &[T]) -> Option<T> {
    let (mut leader, mut lead) = (*values.first()?, 0usize);
    for &value in values {
        (leader, lead) = match lead {
            0 => (value, 1),
            _ if value == leader => (leader, lead + 1),
            _ => (leader, lead - 1),
        };
    }
    (2 * values.iter().filter(|&&value| value == leader).count() > values.len()).then_some(leader)
}
