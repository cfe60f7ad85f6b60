//! The forms in which costs can be given.

use std::fmt;

use bidflow_graph::{InputError, Layout, MAX_NODES, Matrix, Metric, Number, Points, SparseMatrix, Total};

/// The two sides, as indices.
pub(crate) const ROWS: usize = 0;
pub(crate) const COLS: usize = 1;

pub(crate) type CostFunction<'a, T> = &'a (dyn Fn(usize, usize) -> Option<T> + Sync);

/// The cost of each pair of a row and a column. It borrows what it is made from.
///
/// `&Matrix` and `&SparseMatrix` convert into it. An infinite cost forbids a pair.
#[derive(Clone, Copy)]
pub struct Costs<'a, T: Number> {
    pub(crate) form: Form<'a, T>,
    pub(crate) shape: [usize; 2],
}

#[derive(Clone, Copy)]
pub(crate) enum Form<'a, T: Number> {
    Dense(&'a Matrix<'a, T>),
    Sparse(&'a SparseMatrix<T>),
    Function(CostFunction<'a, T>),
    Points([&'a Points<'a>; 2], Metric),
}

impl<'a> Costs<'a, f64> {
    /// Costs between two point sets, computed when needed.
    ///
    /// # Errors
    /// If the points of the two sets differ in their number of coordinates, or are no latitudes and longitudes where
    /// the metric needs those.
    pub fn between(rows: &'a Points<'a>, cols: &'a Points<'a>, metric: Metric) -> Result<Self, InputError> {
        InputError::check_length("coordinates to a point", rows.dimension(), cols.dimension())?;
        for set in [rows, cols].into_iter().filter(|_| metric == Metric::Haversine) {
            InputError::check_length("coordinates to a point on the globe", 2, set.dimension())?;
            if let Some(index) = (0..set.count()).find(|&index| set.point(index)[0].abs() > 90.0) {
                let (value, rule) =
                    (set.point(index)[0], "it must lie within ±90 degrees, and come before the longitude");
                return Err(InputError::Value { what: "the latitude of point", index, value, rule });
            }
        }
        Ok(Self { form: Form::Points([rows, cols], metric), shape: [rows.count(), cols.count()] })
    }
}

impl<'a, T: Number> Costs<'a, T> {
    /// Costs computed when needed by `cost(row, col)`, which gives `None` for a forbidden pair. It is called several
    /// times for a pair, and must give the same result each time.
    ///
    /// # Errors
    /// If a side is longer than [`MAX_NODES`].
    pub fn from_fn(
        rows: usize,
        cols: usize,
        cost: &'a (impl Fn(usize, usize) -> Option<T> + Sync),
    ) -> Result<Self, InputError> {
        InputError::check_size("rows or columns", rows.max(cols), MAX_NODES)?;
        Ok(Self { form: Form::Function(cost), shape: [rows, cols] })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.shape[0]
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.shape[1]
    }

    /// The allowed pairs, row after row: each with its row, column and cost. `maximize` says which infinity forbids.
    pub fn pairs(&self, maximize: bool) -> impl Iterator<Item = (usize, usize, T)> {
        (0..self.rows()).flat_map(move |row| self.allowed(row, maximize).map(move |(col, cost)| (row, col, cost)))
    }

    /// A pair's cost as given; the best one if the pair is stored more than once.
    #[inline]
    pub(crate) fn get(&self, row: usize, col: usize, maximize: bool) -> Option<T> {
        match self.form {
            Form::Dense(matrix) => matrix.get(row, col),
            Form::Sparse(matrix) => matrix.best(row, col, maximize),
            Form::Function(cost) => cost(row, col),
            Form::Points([rows, cols], metric) => {
                T::from_total(Total::from_real(metric.between(rows.point(row), cols.point(col))))
            }
        }
    }

    /// A pair's cost as a float to minimise, with infinity for a forbidden pair. It serves guesses, not proofs.
    #[inline]
    pub(crate) fn signed(&self, row: usize, col: usize, maximize: bool) -> f64 {
        self.get(row, col, maximize).map_or(f64::INFINITY, |cost| if maximize { -cost.real() } else { cost.real() })
    }

    pub(crate) fn finite(&self, row: usize, col: usize, maximize: bool) -> Option<T> {
        (row < self.rows() && col < self.cols())
            .then(|| self.get(row, col, maximize))?
            .filter(|cost| cost.real().is_finite())
    }

    /// The `(column, cost)` pairs of a row that are not forbidden.
    pub(crate) fn allowed(&self, row: usize, maximize: bool) -> impl Iterator<Item = (usize, T)> + Clone {
        let (stored, computed) = match self.form {
            Form::Sparse(matrix) => (matrix.row(row), 0),
            _ => (&[][..], self.cols()),
        };
        let computed = (0..computed).filter_map(move |col| Some((col, self.get(row, col, maximize)?)));
        let forbidden = if maximize { f64::NEG_INFINITY } else { f64::INFINITY };
        let stored = stored.iter().map(|&(col, cost)| (col as usize, cost));
        stored.chain(computed).filter(move |(_, cost)| cost.real() != forbidden)
    }

    /// The same pairs, for loops that must be tight. Returns how many entries were read.
    #[inline(always)]
    pub(crate) fn visit_allowed(&self, row: usize, maximize: bool, mut visit: impl FnMut(usize, T)) -> usize {
        let forbidden = if maximize { f64::NEG_INFINITY } else { f64::INFINITY };
        let mut visit = |col: usize, cost: T| {
            if T::INTEGER || cost.real() != forbidden {
                visit(col, cost);
            }
        };
        match self.form {
            Form::Sparse(matrix) => {
                matrix.row(row).iter().for_each(|&(col, cost)| visit(col as usize, cost));
                return matrix.row(row).len();
            }
            Form::Dense(matrix) if matrix.layout() == Layout::RowMajor && matrix.forbidden_marker().is_none() => {
                let entries = &matrix.entries()[row * self.cols()..][..self.cols()];
                entries.iter().enumerate().for_each(|(col, &cost)| visit(col, cost));
            }
            _ => (0..self.cols())
                .for_each(|col| self.get(row, col, maximize).into_iter().for_each(|cost| visit(col, cost))),
        }
        self.cols()
    }

    /// Finds the first cost that is NaN or infinitely good.
    pub(crate) fn check(&self, maximize: bool) -> Result<(), InputError> {
        for row in 0..if T::INTEGER { 0 } else { self.rows() } {
            if let Some((col, cost)) = self.allowed(row, maximize).find(|(_, cost)| !cost.real().is_finite()) {
                return Err(InputError::Entry { row, col, value: cost.real() });
            }
        }
        Ok(())
    }

    /// The error for costs in which a scan has met an invalid one.
    pub(crate) fn fault(&self, maximize: bool) -> InputError {
        self.check(maximize).err().unwrap_or_else(Self::unsteady)
    }

    pub(crate) fn unsteady() -> InputError {
        InputError::Conflict("the cost function gave different results for one pair".into())
    }
}

impl<T: Number> fmt::Debug for Costs<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Costs").field("rows", &self.rows()).field("cols", &self.cols()).finish_non_exhaustive()
    }
}

impl<'a, 'm: 'a, T: Number> From<&'a Matrix<'m, T>> for Costs<'a, T> {
    fn from(matrix: &'a Matrix<'m, T>) -> Self {
        Self { form: Form::Dense(matrix), shape: [matrix.rows(), matrix.cols()] }
    }
}

impl<'a, T: Number> From<&'a SparseMatrix<T>> for Costs<'a, T> {
    fn from(matrix: &'a SparseMatrix<T>) -> Self {
        Self { form: Form::Sparse(matrix), shape: [matrix.rows(), matrix.cols()] }
    }
}

impl<'a, T: Number> From<&Costs<'a, T>> for Costs<'a, T> {
    fn from(costs: &Costs<'a, T>) -> Self {
        *costs
    }
}
