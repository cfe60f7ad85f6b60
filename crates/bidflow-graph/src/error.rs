//! What can be wrong with a problem, and with a claimed answer to it.

use crate::text::{Part, Short, rename};

/// A problem that makes no sense as given. Positions count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// A node, arc, row or column that does not exist.
    #[error("{what} {index} is out of range: there are {count}")]
    OutOfRange {
        /// The kind of thing that was named.
        what: &'static str,
        /// Its number.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A list of the wrong length.
    #[error("expected {expected} {what}, found {found}")]
    Length {
        /// What the list holds.
        what: &'static str,
        /// The length that the problem needs.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// More nodes, arcs, rows or columns than the solvers can number.
    #[error("{count} {what} are more than the limit of {limit}")]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// The most that is supported.
        limit: usize,
    },
    /// A matrix entry that is NaN, or infinite in the direction that would make it infinitely good.
    #[error("the cost at row {row}, column {col} is {value}")]
    Entry {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        col: usize,
        /// The entry.
        value: f64,
    },
    /// A number that is not allowed where it stands.
    #[error("{what} {index} is {}, but {rule}", Short(value))]
    Value {
        /// What the number is, such as `the capacity of arc`.
        what: &'static str,
        /// The arc, node, row or column that it belongs to.
        index: usize,
        /// The number.
        value: f64,
        /// What it has to be.
        rule: &'static str,
    },
    /// A node, row or column that the graph or the model does not have.
    #[error("the {what} {}does not exist", key.as_ref().map_or(String::new(), |key| format!("{key} ")))]
    Absent {
        /// What it was meant to be, such as `source`.
        what: &'static str,
        /// Its key, if that can be shown.
        key: Option<String>,
    },
    /// A key that the model has already.
    #[error("the {what} {key} exists already")]
    Duplicate {
        /// What it names: `node`, `row` or `column`.
        what: &'static str,
        /// The key.
        key: String,
    },
    /// A handle whose arc or pair has been removed, or belongs to another model.
    #[error("the handle is stale: its arc or pair has been removed, or is another model's")]
    Stale(crate::Handle),
    /// An unsigned number above `i64::MAX`. The solvers report it as their own `Error::Overflow`.
    #[error("{what} {index} is too large for a signed 64-bit integer")]
    Overflow {
        /// What the number is, such as `the weight of arc`.
        what: &'static str,
        /// The arc, node, row or column that it belongs to.
        index: usize,
    },
    /// Options or parts of the problem that contradict each other.
    #[error("{0}")]
    Conflict(String),
}

impl InputError {
    /// Checks that `index` is below `count`.
    ///
    /// # Errors
    /// [`OutOfRange`](Self::OutOfRange) if it is not.
    #[inline]
    pub fn check_index(what: &'static str, index: usize, count: usize) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::OutOfRange { what, index, count }) }
    }

    /// Checks a list's length.
    ///
    /// # Errors
    /// [`Length`](Self::Length) if it is not the expected one.
    #[inline]
    pub fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    /// Checks that `count` is at most `limit`.
    ///
    /// # Errors
    /// [`TooLarge`](Self::TooLarge) if it is more.
    #[inline]
    pub fn check_size(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::TooLarge { what, count, limit }) }
    }

    /// Checks that `value` is neither NaN nor infinite.
    ///
    /// # Errors
    /// [`Value`](Self::Value) if it is.
    #[inline]
    pub fn check_finite(what: &'static str, index: usize, value: f64) -> Result<(), Self> {
        if value.is_finite() { Ok(()) } else { Err(Self::Value { what, index, value, rule: "it must be finite" }) }
    }
}

/// Why a solution or a proof does not hold for a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The answer does not have the problem's shape.
    #[error("the answer does not fit the problem: {0}")]
    Shape(String),
    /// The answer breaks a constraint.
    #[error("the answer is not feasible: {0}")]
    Primal(String),
    /// The prices, cut or cycle do not prove the claim.
    #[error("the proof does not hold: {0}")]
    Proof(String),
    /// The stated objective is not that of the answer.
    #[error("the objective is wrong: {0}")]
    Objective(String),
}

impl VerifyError {
    /// The message with the caller's own names for rows, columns, nodes and arcs, where `name` gives one.
    ///
    /// ```
    /// use bidflow_graph::{Part, VerifyError};
    ///
    /// let error = VerifyError::Primal("row 1 is not matched".into());
    /// let workers = ["Ada", "Bo"];
    /// let message = error.with_names(|part, index| (part == Part::Row).then(|| workers[index].into()));
    /// assert_eq!(message, "the answer is not feasible: row Bo is not matched");
    /// ```
    pub fn with_names(&self, name: impl Fn(Part, usize) -> Option<String>) -> String {
        rename(&self.to_string(), &name)
    }
}

impl From<InputError> for VerifyError {
    fn from(error: InputError) -> Self {
        Self::Shape(error.to_string())
    }
}
