//! The scan of one block of a distributed matrix.

use bidflow::InputError;
use bidflow::assignment::pricing::{self, Ranking};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::convert::{Field, Object, Scalar, typed, value_error};
use crate::costs::matrix;
use crate::package::instance;

/// Each row's and each column's best pairs, or with no prices some at random. `origin` is the block's first row and column.
#[pyfunction]
pub(crate) fn best_pairs<'py>(
    block: &Object<'py>,
    prices: Option<[Object<'py>; 2]>,
    most: usize,
    seed: u64,
    origin: [usize; 2],
) -> PyResult<Vec<Object<'py>>> {
    fn run<'py, T: Scalar>(
        block: &Object<'py>,
        prices: Option<[Object<'py>; 2]>,
        (most, seed, origin): (usize, u64, [usize; 2]),
    ) -> PyResult<Vec<Object<'py>>> {
        let (py, array) = (block.py(), block.extract::<PyReadonlyArray2<'_, T>>()?);
        let read = |[rows, cols]: [Object<'_>; 2]| PyResult::Ok((Vec::from_py(&rows)?, Vec::from_py(&cols)?));
        let (block, prices) = (matrix(&array)?, prices.map(read).transpose()?);
        let ranking = prices.as_ref().map_or(Ranking::Chance, |(rows, cols)| Ranking::Reduced([rows, cols]));
        let lists = py.detach(|| pricing::best_pairs(&block, ranking, most, seed)).map_err(|error| match error {
            InputError::Entry { row, col, value } => {
                InputError::Entry { row: origin[0] + row, col: origin[1] + col, value }
            }
            other => other,
        });
        let sides = lists.map_err(value_error)?.into_iter().map(|list| {
            let (partners, keys): (_, Vec<f64>) = list.iter().map(|pair| (pair.partner, pair.key)).unzip();
            let partners = PyArray1::<u32>::from_vec(py, partners).into_any().unbind();
            Ok(instance!(py, _findings.BestPairs { partners: partners, keys: keys }))
        });
        sides.collect()
    }
    typed!(block, run(block, prices, (most, seed, origin)))
}
