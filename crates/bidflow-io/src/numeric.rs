//! Numbers in the type that their file has.

use bidflow_graph::{Matrix, Number};

/// Integer data, or real data if any number in the file has a decimal point or an exponent.
#[derive(Clone, Debug, PartialEq)]
pub enum Numeric<I, R> {
    /// Every number is an integer.
    Integer(I),
    /// Some number is not.
    Real(R),
}

impl Numeric<Vec<i64>, Vec<f64>> {
    /// The numbers as floats.
    pub fn into_real(self) -> Vec<f64> {
        match self {
            Self::Integer(values) => values.into_iter().map(Number::real).collect(),
            Self::Real(values) => values,
        }
    }
}

/// A dense matrix in the type that its file has.
#[derive(Clone, Debug, PartialEq)]
pub enum AnyMatrix {
    /// From a NumPy file of integers with at most 32 bits.
    I32(Matrix<'static, i32>),
    /// Integers.
    I64(Matrix<'static, i64>),
    /// From a NumPy file of 32-bit floats.
    F32(Matrix<'static, f32>),
    /// Real numbers.
    F64(Matrix<'static, f64>),
}

impl AnyMatrix {
    /// The numbers of rows and columns.
    pub fn shape(&self) -> [usize; 2] {
        match self {
            Self::I32(matrix) => [matrix.rows(), matrix.cols()],
            Self::I64(matrix) => [matrix.rows(), matrix.cols()],
            Self::F32(matrix) => [matrix.rows(), matrix.cols()],
            Self::F64(matrix) => [matrix.rows(), matrix.cols()],
        }
    }

    pub(crate) fn by_rows(&self) -> Numeric<Vec<i64>, Vec<f64>> {
        fn list<T: Number, W: From<T>>(matrix: &Matrix<'_, T>) -> Vec<W> {
            let cols = matrix.cols();
            (0..matrix.entries().len()).filter_map(|at| matrix.get(at / cols, at % cols)).map(W::from).collect()
        }
        match self {
            Self::I32(matrix) => Numeric::Integer(list(matrix)),
            Self::I64(matrix) => Numeric::Integer(list(matrix)),
            Self::F32(matrix) => Numeric::Real(list(matrix)),
            Self::F64(matrix) => Numeric::Real(list(matrix)),
        }
    }
}
