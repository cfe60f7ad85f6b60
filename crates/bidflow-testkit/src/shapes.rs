//! Cost tables and graphs.

use std::fmt;

use bidflow_graph::{Layout, Matrix, SparseMatrix};
use proptest::prelude::*;

use crate::{Drawn, Sign, Spread, numbers, spreads};

/// Costs by rows, with `None` for a forbidden pair.
#[derive(Clone)]
pub struct Table<T> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub cols: usize,
    /// How the costs were drawn.
    pub spread: Spread,
    /// Row after row.
    pub entries: Vec<Option<T>>,
}

impl<T: Drawn> fmt::Debug for Table<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{}", self.rows, self.cols)?;
        for (at, entry) in self.entries.iter().enumerate() {
            f.write_str(if at % self.cols == 0 { "\n" } else { " " })?;
            entry.map_or(Ok(()), |cost| write!(f, "{cost:?}"))?;
            f.write_str(",")?;
        }
        Ok(())
    }
}

impl<T: Drawn> Table<T> {
    /// A pair's cost.
    pub fn get(&self, row: usize, col: usize) -> Option<T> {
        self.entries[row * self.cols + col]
    }

    /// The allowed pairs.
    pub fn allowed(&self) -> impl Iterator<Item = (usize, usize, T)> + Clone {
        (0..self.entries.len()).filter_map(|at| Some((at / self.cols, at % self.cols, self.entries[at]?)))
    }

    /// The costs as a dense matrix, with a marker only if a pair is forbidden.
    pub fn dense(&self, layout: Layout) -> Matrix<'static, T> {
        let marker = T::of(1001);
        let entry = |at: usize| match layout {
            Layout::RowMajor => self.entries[at],
            Layout::ColumnMajor => self.get(at % self.rows, at / self.rows),
        };
        let entries: Vec<T> = (0..self.entries.len()).map(|at| entry(at).unwrap_or(marker)).collect();
        let matrix = Matrix::with_layout(self.rows, self.cols, layout, entries).unwrap();
        if self.entries.contains(&None) { matrix.forbid(marker) } else { matrix }
    }

    /// The costs as a sparse matrix.
    pub fn sparse(&self) -> SparseMatrix<T> {
        SparseMatrix::new(self.rows, self.cols, self.allowed()).unwrap()
    }
}

/// Tables of up to `most` lines a side. Half are square, and some have an empty side, forbidden pairs or repeated lines.
pub fn tables<T: Drawn>(most: usize) -> impl Strategy<Value = Table<T>> {
    let signs = prop::sample::select(&[Sign::Positive, Sign::Any][..]);
    let forbidden_tenths = prop::sample::select(&[0, 0, 3, 8][..]);
    let kinds = || prop::sample::select(vec![most, most, most / 3 + 1]);
    let shapes = (0..=most, prop::option::of(0..=most), kinds(), kinds());
    (shapes, spreads(), signs, forbidden_tenths).prop_flat_map(|(shape, spread, sign, forbidden)| {
        let (rows, cols, row_kinds, col_kinds) = shape;
        let cols = cols.unwrap_or(rows);
        let (costs, draws) = (numbers::<T>(rows * cols, spread, sign), prop::collection::vec(0..10u8, rows * cols));
        (costs, draws).prop_map(move |(costs, draws)| {
            let original = |at: usize| at / cols % row_kinds * cols + at % cols % col_kinds;
            let entries = (0..rows * cols).map(original).map(|at| (draws[at] < 10 - forbidden).then_some(costs[at]));
            Table { rows, cols, spread, entries: entries.collect() }
        })
    })
}

/// A directed graph, with parallel arcs and self-loops.
#[derive(Clone, Debug)]
pub struct Arcs {
    /// The number of nodes: two or more.
    pub nodes: usize,
    /// Each arc's tail and head.
    pub ends: Vec<(usize, usize)>,
}

/// Graphs of up to so many nodes and arcs.
pub fn arcs(nodes: usize, arcs: usize) -> impl Strategy<Value = Arcs> {
    (2..=nodes).prop_flat_map(move |nodes| {
        prop::collection::vec((0..nodes, 0..nodes), 0..=arcs).prop_map(move |ends| Arcs { nodes, ends })
    })
}
