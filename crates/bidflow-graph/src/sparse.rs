//! Sparse cost matrices.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::{Adjacency, InputError, MAX_ARCS, MAX_NODES, Number, memory};

/// A longer row is searched through an index. A plan may look up each of its entries, and a scan for each is quadratic.
const LONGEST_SCANNED_ROW: usize = 1024;

/// For each long row, the places of its entries in the order of their columns. It is made at the first look-up.
#[derive(Clone, Debug, Default)]
struct LongRows(OnceLock<HashMap<usize, Vec<u32>>>);

/// It follows from the entries, whether or not it has been made.
impl PartialEq for LongRows {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A matrix that stores only its allowed pairs. A stored zero is a pair; of repeated pairs, the best counts.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix<T> {
    rows: usize,
    cols: usize,
    entries: Adjacency<(u32, T)>,
    long_rows: LongRows,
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
        Ok(Self { rows, cols, entries, long_rows: LongRows::default() })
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
        Ok(Self { rows, cols, entries: Adjacency::from_parts(starts, items), long_rows: LongRows::default() })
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
    ///
    /// # Panics
    /// If there is no such row, as a slice does.
    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, T)] {
        self.entries.of(row)
    }

    /// The least cost that is stored for a pair, or with `maximize` the greatest.
    #[doc(hidden)]
    #[inline]
    pub fn best(&self, row: usize, col: usize, maximize: bool) -> Option<T> {
        let (entries, better) = (self.row(row), |a, b| if (b > a) == maximize { b } else { a });
        if entries.len() <= LONGEST_SCANNED_ROW {
            return entries.iter().filter(|entry| entry.0 as usize == col).map(|entry| entry.1).reduce(better);
        }
        let places = &self.long_rows.0.get_or_init(|| self.index_long_rows())[&row];
        let first = places.partition_point(|&place| (entries[place as usize].0 as usize) < col);
        let onward = places[first..].iter().map(|&place| entries[place as usize]);
        onward.take_while(|entry| entry.0 as usize == col).map(|entry| entry.1).reduce(better)
    }

    #[cold]
    fn index_long_rows(&self) -> HashMap<usize, Vec<u32>> {
        let by_column = |row: usize| {
            let mut keys: Vec<u64> =
                self.row(row).iter().zip(0..).map(|(entry, place)| u64::from(entry.0) << 32 | place).collect();
            keys.sort_unstable();
            (row, keys.into_iter().map(|key| key as u32).collect())
        };
        (0..self.rows).filter(|&row| self.row(row).len() > LONGEST_SCANNED_ROW).map(by_column).collect()
    }

    /// All `(row, column, cost)` triples, row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, T)> + Clone {
        (0..self.rows).flat_map(|row| self.row(row).iter().map(move |&(col, cost)| (row, col as usize, cost)))
    }

    /// The matrix with rows and columns exchanged.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let entries = self.entries().map(|(row, col, cost)| (col as u32, (row as u32, cost)));
        Self {
            rows: self.cols,
            cols: self.rows,
            entries: Adjacency::new(self.cols, entries),
            long_rows: LongRows::default(),
        }
    }
}
