//! Sparse cost matrices.

use crate::{Adjacency, InputError, MAX_ARCS, MAX_NODES, Number, memory};

/// A matrix that stores only its allowed pairs. A stored zero is a pair; of repeated pairs, the best counts.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix<T> {
    rows: usize,
    cols: usize,
    entries: Adjacency<(u32, T)>,
}

impl<T: Number> SparseMatrix<T> {
    /// A matrix from `(row, column, cost)` triples in any order.
    ///
    /// # Errors
    /// If an entry lies outside the matrix, or there are more than [`MAX_NODES`] lines or [`MAX_ARCS`] entries.
    pub fn new<I>(rows: usize, cols: usize, entries: I) -> Result<Self, InputError>
    where
        I: IntoIterator<Item = (usize, usize, T), IntoIter: Clone>,
    {
        InputError::check_size("rows", rows, MAX_NODES)?;
        InputError::check_size("columns", cols, MAX_NODES)?;
        let entries = entries.into_iter();
        for (count, (row, col, _)) in entries.clone().enumerate() {
            InputError::check_index("row", row, rows)?;
            InputError::check_index("column", col, cols)?;
            InputError::check_size("entries", count + 1, MAX_ARCS)?;
        }
        let entries = Adjacency::new(rows, entries.map(|(row, col, cost)| (row as u32, (col as u32, cost))));
        Ok(Self { rows, cols, entries })
    }

    /// A matrix from compressed rows, as SciPy's CSR form holds them: the `(column, cost)` entries row after row, and for
    /// each row the number of entries up to its end.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), and if the ends fall, or the last is not the number of entries.
    pub fn from_compressed(
        cols: usize,
        ends: impl ExactSizeIterator<Item = usize>,
        entries: impl ExactSizeIterator<Item = (usize, T)>,
    ) -> Result<Self, InputError> {
        let (rows, count) = (ends.len(), entries.len());
        InputError::check_size("rows", rows, MAX_NODES)?;
        InputError::check_size("columns", cols, MAX_NODES)?;
        InputError::check_size("entries", count, MAX_ARCS)?;
        let starts: Vec<u32> = [0].into_iter().chain(ends.map(|end| u32::try_from(end).unwrap_or(u32::MAX))).collect();
        if !starts.is_sorted() {
            return Err(InputError::Conflict("a row of the sparse matrix ends before it starts".into()));
        }
        InputError::check_length("entries", starts[starts.len() - 1] as usize, count)?;
        let mut last_col = 0;
        let items = memory::collected(entries.map(|(col, cost)| {
            last_col = last_col.max(col);
            (col as u32, cost)
        }));
        if count > 0 {
            InputError::check_index("column", last_col, cols)?;
        }
        Ok(Self { rows, cols, entries: Adjacency::from_parts(starts, items) })
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The number of stored entries.
    pub fn entry_count(&self) -> usize {
        self.entries.items().len()
    }

    /// A row's `(column, cost)` pairs, in the order given.
    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, T)] {
        self.entries.of(row)
    }

    /// All `(row, column, cost)` triples, row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, T)> + Clone {
        (0..self.rows).flat_map(|row| self.row(row).iter().map(move |&(col, cost)| (row, col as usize, cost)))
    }

    /// The matrix with rows and columns exchanged.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let entries = self.entries().map(|(row, col, cost)| (col as u32, (row as u32, cost)));
        Self { rows: self.cols, cols: self.rows, entries: Adjacency::new(self.cols, entries) }
    }
}
