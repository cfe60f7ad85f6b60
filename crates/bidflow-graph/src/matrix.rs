//! Dense cost matrices.

use std::borrow::Cow;

use crate::{InputError, MAX_NODES, Number};

/// The order of a matrix's entries in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
pub enum Layout {
    /// Row after row, as in C.
    RowMajor,
    /// Column after column, as in Fortran.
    ColumnMajor,
}

/// A dense matrix that borrows or owns its entries.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<'a, T: Number> {
    rows: usize,
    cols: usize,
    layout: Layout,
    entries: Cow<'a, [T]>,
    forbidden: Option<T>,
}

impl<'a, T: Number> Matrix<'a, T> {
    /// A matrix over entries given row after row. A slice is borrowed, not copied.
    ///
    /// # Errors
    /// If the number of entries is not that of the shape, or a side is longer than [`MAX_NODES`].
    pub fn new(rows: usize, cols: usize, entries: impl Into<Cow<'a, [T]>>) -> Result<Self, InputError> {
        Self::with_layout(rows, cols, Layout::RowMajor, entries)
    }

    /// A matrix over entries in the given order.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn with_layout(
        rows: usize,
        cols: usize,
        layout: Layout,
        entries: impl Into<Cow<'a, [T]>>,
    ) -> Result<Self, InputError> {
        let entries = entries.into();
        InputError::check_size("rows", rows, MAX_NODES)?;
        InputError::check_size("columns", cols, MAX_NODES)?;
        InputError::check_length("entries", rows.saturating_mul(cols), entries.len())?;
        Ok(Self { rows, cols, layout, entries, forbidden: None })
    }

    /// A copy of rows of equal length.
    ///
    /// # Errors
    /// If the rows differ in length.
    pub fn from_rows(rows: &[impl AsRef<[T]>]) -> Result<Self, InputError> {
        let cols = rows.first().map_or(0, |row| row.as_ref().len());
        let mut entries = Vec::new();
        for row in rows {
            InputError::check_length("entries in a row", cols, row.as_ref().len())?;
            entries.extend_from_slice(row.as_ref());
        }
        Self::new(rows.len(), cols, entries)
    }

    /// Treats entries equal to `marker` as forbidden pairs. Integers need this because they have no infinity.
    #[must_use]
    pub fn forbid(self, marker: T) -> Self {
        Self { forbidden: Some(marker), ..self }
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

    /// The order of [`entries`](Self::entries).
    #[inline]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// All entries, as stored.
    #[inline]
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// The value set by [`forbid`](Self::forbid).
    #[inline]
    pub fn forbidden_marker(&self) -> Option<T> {
        self.forbidden
    }

    /// An entry, or `None` if it is marked as forbidden or lies outside the matrix.
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Option<T> {
        if row >= self.rows || col >= self.cols {
            return None;
        }
        let index = if self.layout == Layout::RowMajor { row * self.cols + col } else { col * self.rows + row };
        Some(self.entries[index]).filter(|&entry| Some(entry) != self.forbidden)
    }
}
