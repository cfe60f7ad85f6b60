//! Numbers as programs have them, and problems that are made from those.

use crate::{FlowArc, InputError, Matrix, Number, SparseMatrix, WeightedGraph};

mod sealed {
    pub trait Sealed {}
}

/// Any integer of up to 64 bits, signed or not, or any float; or a reference to one, or an `Option` of one.
///
/// Integers become `i64` and floats `f64`, with no rounding. `None` is infinite: a forbidden pair, a closed arc, or no limit.
///
/// ```
/// use bidflow_graph::{InputError, WeightedGraph};
///
/// let roads = WeightedGraph::from_weights(2, [(0, 1, Some(7_u32)), (1, 0, None)])?;
/// assert_eq!((roads.weight(0), roads.weight(1)), (Some(7), None));
/// assert!(matches!(WeightedGraph::from_weights(2, [(0, 1, u64::MAX)]), Err(InputError::Overflow { .. })));
/// # Ok::<(), InputError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a weight",
    note = "use an integer of up to 64 bits, `f32` or `f64`; for a newtype, give the number inside it"
)]
pub trait Weight: sealed::Sealed + Copy {
    /// The type that the solvers take it as.
    type Number: Number;

    /// The same value, or `None` if it is infinite. `what` and `index` name it in the error.
    ///
    /// # Errors
    /// [`InputError::Overflow`] if it is above `i64::MAX`.
    fn to_limit(self, what: &'static str, index: usize) -> Result<Option<Self::Number>, InputError>;

    /// The same where `None` has no meaning.
    ///
    /// # Errors
    /// Those of [`to_limit`](Self::to_limit), and [`InputError::Value`] for `None`.
    fn to_number(self, what: &'static str, index: usize) -> Result<Self::Number, InputError> {
        self.to_limit(what, index)?.ok_or(InputError::Value {
            what,
            index,
            value: f64::INFINITY,
            rule: "it must be finite",
        })
    }
}

macro_rules! weights {
    ($number:ty: $($type:ty),+) => {$(
        impl sealed::Sealed for $type {}

        impl Weight for $type {
            type Number = $number;

            #[inline]
            fn to_limit(self, what: &'static str, index: usize) -> Result<Option<$number>, InputError> {
                <$number>::try_from(self).map(Some).map_err(|_| InputError::Overflow { what, index })
            }
        }
    )+};
}

weights!(i64: i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
weights!(f64: f32, f64);

impl<W: Weight> sealed::Sealed for Option<W> {}

impl<W: Weight> Weight for Option<W> {
    type Number = W::Number;

    #[inline]
    fn to_limit(self, what: &'static str, index: usize) -> Result<Option<W::Number>, InputError> {
        self.map_or(Ok(None), |weight| weight.to_limit(what, index))
    }
}

impl<W: Weight> sealed::Sealed for &W {}

impl<W: Weight> Weight for &W {
    type Number = W::Number;

    #[inline]
    fn to_limit(self, what: &'static str, index: usize) -> Result<Option<W::Number>, InputError> {
        (*self).to_limit(what, index)
    }
}

/// A list of any [`Weight`], such as supplies or masses, as the solvers take it.
///
/// # Errors
/// If one is `None`, or above `i64::MAX`.
pub fn from_weights<W: Weight>(weights: impl IntoIterator<Item = W>) -> Result<Vec<W::Number>, InputError> {
    weights.into_iter().enumerate().map(|(index, weight)| weight.to_number("item", index)).collect()
}

impl<T: Number> Matrix<'_, T> {
    /// A copy of rows of any [`Weight`].
    ///
    /// # Errors
    /// If the rows differ in length, or an entry is `None` or above `i64::MAX`.
    pub fn from_weights<W: Weight<Number = T>>(rows: &[impl AsRef<[W]>]) -> Result<Self, InputError> {
        let (cols, mut entries) = (rows.first().map_or(0, |row| row.as_ref().len()), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            InputError::check_length("entries in a row", cols, row.as_ref().len())?;
            for entry in row.as_ref() {
                entries.push(entry.to_number("a cost in row", index)?);
            }
        }
        Self::new(rows.len(), cols, entries)
    }
}

impl<T: Number> SparseMatrix<T> {
    /// A matrix from `(row, column, cost)` triples of any [`Weight`]. A cost of `None` is left out.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), and if a cost is above `i64::MAX`.
    pub fn from_weights<W: Weight<Number = T>>(
        rows: usize,
        cols: usize,
        entries: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self, InputError> {
        let mut allowed = Vec::new();
        for (row, col, cost) in entries {
            if let Some(cost) = cost.to_limit("a cost in row", row)? {
                allowed.push((row, col, cost));
            }
        }
        Self::new(rows, cols, allowed.iter().copied())
    }
}

impl<T: Number> WeightedGraph<T> {
    /// A graph from `(tail, head, weight)` triples of any [`Weight`].
    ///
    /// # Errors
    /// Those of [`from_arcs`](Self::from_arcs), and if a weight is above `i64::MAX`.
    pub fn from_weights<W: Weight<Number = T>>(
        nodes: usize,
        arcs: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self, InputError> {
        let mut graph = Self::new(nodes)?;
        for (arc, (tail, head, weight)) in arcs.into_iter().enumerate() {
            graph.add_arc(tail, head, weight.to_limit("the weight of arc", arc)?)?;
        }
        Ok(graph)
    }
}

impl<T: Number> FlowArc<T> {
    /// An arc with a cost and a capacity of any [`Weight`].
    ///
    /// # Errors
    /// If the cost is `None`, or either is above `i64::MAX`. The error counts the cost as weight 0, and the capacity as weight 1.
    pub fn from_weights(cost: impl Weight<Number = T>, capacity: impl Weight<Number = T>) -> Result<Self, InputError> {
        Ok(Self::cost(cost.to_number("the arc's weight", 0)?).capacity(capacity.to_limit("the arc's weight", 1)?))
    }
}
