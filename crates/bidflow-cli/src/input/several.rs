//! Assignments in which a line has several partners: multiassignment, covers and triples.

use std::path::Path;

use anyhow::{Context, Result, bail};
use bidflow::assignment::multi;
use bidflow::io::{AnyMatrix, Content, Names, Numeric, ProblemKind, Role};
use bidflow::path::disjoint;
use bidflow::{Costs, Matrix, Number};

use super::Input;
use super::amounts::places;
use crate::files;
use crate::problems::{Cover, Multi, Pairs, Triples};
use crate::sides::Sides;

impl Input<'_> {
    pub(super) fn multi<T: Number>(&self, costs: Costs<'_, T>, sides: Sides<'_>) -> Result<u8> {
        self.only(ProblemKind::Assignment, &["multi", "maximize", "at-least", "at-most"])?;
        let limits = |flag: &Option<_>, role| -> Result<Option<Vec<usize>>> {
            match flag.as_deref().map(|given| self.count_for_each_row(given, &sides, role)).transpose()? {
                Some(Numeric::Real(_)) => bail!("--at-least and --at-most take whole numbers"),
                Some(Numeric::Integer(counts)) => Ok(Some(counts.iter().map(|&count| count as usize).collect())),
                None => Ok(None),
            }
        };
        let (least, most, maximize) = (
            limits(&self.flags.at_least, Role::Lower)?,
            limits(&self.flags.at_most, Role::Supply)?,
            self.flags.maximize,
        );
        if self.is_converting() {
            let of_row =
                |row: usize| [Some(least.as_ref().map_or(1, |least| least[row])), most.as_ref().map(|most| most[row])];
            let posed = self.pairing(costs, sides, |side, line| if side == 0 { of_row(line) } else { [Some(1); 2] });
            return self.write(&posed, "multiassignment", sides.size());
        }
        let problem =
            least.as_deref().into_iter().fold(multi::Problem::new(costs).maximize(maximize), multi::Problem::at_least);
        let problem = most.as_deref().into_iter().fold(problem, multi::Problem::at_most);
        self.run(&Multi { problem, pairs: Pairs { costs, maximize, sides } }, sides.size())
    }

    pub(super) fn cover<T: Number>(&self, costs: Costs<'_, T>, sides: Sides<'_>) -> Result<u8> {
        self.only(ProblemKind::Assignment, &["cover"])?;
        if self.is_converting() {
            return self.write(&self.pairing(costs, sides, |_, _| [Some(1), None]), "cover", sides.size());
        }
        self.run(&Cover(Pairs { costs, maximize: false, sides }), sides.size())
    }

    /// `other` has a row for each column of `first`: by name if both have names.
    pub(super) fn triples(&self, first: &Content, sides: Sides<'_>, other: &Path) -> Result<u8> {
        self.only(ProblemKind::Assignment, &["triples"])?;
        let second =
            self.read(other, self.flags.reader(), |reader, file| reader.read(file), |document| &document.reading)?;
        let (Content::Matrix(before), Content::Matrix(after)) = (first, &second.content) else {
            bail!("--triples needs two full matrices");
        };
        let middle = places(sides.names[1], &second.names, "row", "columns of the first matrix")
            .with_context(|| files::name(other))?;
        let rows: Vec<usize> = (0..sides.names[0].count()).collect();
        let names = [sides.names[0], sides.names[1], &second.col_names];
        match (whole(before, &rows)?, whole(after, &middle)?) {
            (Some(before), Some(after)) => self.run_triples(&before, &after, names, sides),
            _ => self.run_triples(&real(before, &rows)?, &real(after, &middle)?, names, sides),
        }
    }

    fn run_triples<T: Number>(
        &self,
        first: &Matrix<'_, T>,
        second: &Matrix<'_, T>,
        names: [&Names; 3],
        sides: Sides<'_>,
    ) -> Result<u8> {
        let count = self.flags.count.unwrap_or(first.rows().min(first.cols()).min(second.cols()));
        self.run(&Triples { triples: disjoint::Triples::new(first, second)?, count, names }, sides.size())
    }
}

/// These rows of a matrix, with `forbidden` for a pair that is not allowed.
fn arranged<T: Number, W: Number>(
    matrix: &Matrix<'_, T>,
    rows: &[usize],
    convert: fn(T) -> W,
    forbidden: W,
) -> Result<Matrix<'static, W>> {
    let entries =
        rows.iter().flat_map(|&row| (0..matrix.cols()).map(move |col| matrix.get(row, col).map_or(forbidden, convert)));
    Ok(Matrix::new(rows.len(), matrix.cols(), entries.collect::<Vec<_>>())?)
}

fn whole(matrix: &AnyMatrix, rows: &[usize]) -> Result<Option<Matrix<'static, i64>>> {
    Ok(match matrix {
        AnyMatrix::I32(matrix) => Some(arranged(matrix, rows, i64::from, i64::MAX)?.forbid(i64::MAX)),
        AnyMatrix::I64(matrix) => {
            let marker = matrix.forbidden_marker();
            Some(
                marker.into_iter().fold(arranged(matrix, rows, i64::from, marker.unwrap_or_default())?, Matrix::forbid),
            )
        }
        AnyMatrix::F32(_) | AnyMatrix::F64(_) => None,
    })
}

fn real(matrix: &AnyMatrix, rows: &[usize]) -> Result<Matrix<'static, f64>> {
    match matrix {
        AnyMatrix::I32(matrix) => arranged(matrix, rows, Number::real, f64::INFINITY),
        AnyMatrix::I64(matrix) => arranged(matrix, rows, Number::real, f64::INFINITY),
        AnyMatrix::F32(matrix) => arranged(matrix, rows, Number::real, f64::INFINITY),
        AnyMatrix::F64(matrix) => arranged(matrix, rows, Number::real, f64::INFINITY),
    }
}
