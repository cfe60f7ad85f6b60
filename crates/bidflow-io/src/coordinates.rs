//! Sparse matrices that come as a list of entries.

use bidflow_graph::{Adjacency, SparseMatrix};

use crate::arcs::ArcList;
use crate::number::{Parsed, Values, numeric};
use crate::options::Options;
use crate::{Content, Document, Error, Names};

/// `list` has each entry's row, column and cost.
pub(crate) fn document(mut list: ArcList, rows: usize, cols: usize, options: &Options) -> Result<Document, Error> {
    // Unmentioned lines that are kept must leave the smaller side the smaller, and empty lines on it.
    let (names, col_names) = if rows <= cols {
        let names = Names::compacting(rows, &mut [&mut list.tails], 1, options);
        let spare = names.count() + 1;
        (names, Names::compacting(cols, &mut [&mut list.heads], spare, options))
    } else {
        let names = Names::compacting(cols, &mut [&mut list.heads], 1, options);
        (Names::compacting(rows, &mut [&mut list.tails], names.count() + 1, options), names)
    };
    let matrix = numeric!(Values::are_real([&list.cost])?, summed(&list, [&names, &col_names])?);
    Ok(Document::matrix(Content::Sparse(matrix), names, col_names))
}

/// The matrix in which entries that are stored more than once add up, as they do in SciPy and MATLAB.
fn summed<T: Parsed>(list: &ArcList, [row_names, col_names]: [&Names; 2]) -> Result<SparseMatrix<T>, Error> {
    let by_row = Adjacency::new(row_names.count(), list.tails.iter().copied().zip(0u32..));
    // A sum is `None` if it is infinite, which forbids the pair.
    let mut entries: Vec<(u32, u32, Option<T>)> = Vec::with_capacity(list.tails.len());
    let mut latest = vec![usize::MAX; col_names.count()];
    for row in 0..row_names.count() as u32 {
        for &stored in by_row.of(row as usize) {
            let (col, value) = (list.heads[stored as usize], list.cost.get::<T>(stored as usize));
            let Some((.., sum)) = entries.get_mut(latest[col as usize]).filter(|entry| entry.0 == row) else {
                latest[col as usize] = entries.len();
                entries.push((row, col, value));
                continue;
            };
            let too_large = || {
                let (row, col) = (row_names.name(row as usize), col_names.name(col as usize));
                Error::whole(format_args!("the entries at row {row}, column {col} add up to more than 64 bits hold"))
            };
            let add = |(a, b): (T, T)| T::from_total(a.total() + b.total()).ok_or_else(too_large);
            *sum = sum.zip(value).map(add).transpose()?;
        }
    }
    let allowed = entries.iter().filter_map(|&(row, col, sum)| Some((row as usize, col as usize, sum?)));
    SparseMatrix::new(row_names.count(), col_names.count(), allowed).map_err(Error::whole)
}
