//! The form in which serde stores costs.

use std::any::TypeId;

use bidflow_graph::{InputError, Matrix, Metric, Number, Points, SparseMatrix};
use serde::{Deserialize, Serialize};

use super::given::{Costs, Form};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, bound = "")]
pub(crate) enum StoredCosts<T: Number> {
    Dense(Matrix<'static, T>),
    Sparse(SparseMatrix<T>),
    Points { rows: Points<'static>, cols: Points<'static>, metric: Metric },
}

pub(crate) fn owned<T: Number>(matrix: &Matrix<'_, T>) -> Result<Matrix<'static, T>, InputError> {
    let copy = Matrix::with_layout(matrix.rows(), matrix.cols(), matrix.layout(), matrix.entries().to_vec())?;
    Ok(matrix.forbidden_marker().into_iter().fold(copy, Matrix::forbid))
}

impl<T: Number> StoredCosts<T> {
    /// A function is stored as the pairs that it allows.
    pub(crate) fn of(costs: &Costs<'_, T>, maximize: bool) -> Result<Self, InputError> {
        let copy = |set: &Points<'_>| {
            Points::new(
                set.dimension(),
                (0..set.count()).flat_map(|index| set.point(index)).copied().collect::<Vec<_>>(),
            )
        };
        Ok(match costs.form {
            Form::Dense(matrix) => Self::Dense(owned(matrix)?),
            Form::Sparse(matrix) => Self::Sparse(matrix.clone()),
            Form::Points([rows, cols], metric) => Self::Points { rows: copy(rows)?, cols: copy(cols)?, metric },
            Form::Function(_) => {
                let pairs = |row| costs.allowed(row, maximize).map(move |(col, cost)| (row, col, cost));
                let pairs: Vec<_> = (0..costs.rows()).flat_map(pairs).collect();
                Self::Sparse(SparseMatrix::new(costs.rows(), costs.cols(), pairs)?)
            }
        })
    }

    pub(crate) fn costs(&self) -> Costs<'_, T> {
        match self {
            Self::Dense(matrix) => matrix.into(),
            Self::Sparse(matrix) => matrix.into(),
            Self::Points { rows, cols, metric } => {
                Costs { form: Form::Points([rows, cols], *metric), shape: [rows.count(), cols.count()] }
            }
        }
    }

    pub(crate) fn check(&self, maximize: bool) -> Result<(), InputError> {
        match self {
            Self::Points { .. } if TypeId::of::<T>() != TypeId::of::<f64>() => {
                Err(InputError::Conflict("costs between points are of type f64".into()))
            }
            Self::Points { rows, cols, metric } => Costs::between(rows, cols, *metric).map(drop),
            _ => self.costs().check(maximize),
        }
    }
}
