//! The capacities of a transportation problem's pairs, and the lower limits of its lines.

use anyhow::{Context, Result, bail, ensure};
use bidflow::io::{AnyMatrix, Content, Names, Numeric};
use bidflow::{Matrix, Number, Total};

use crate::args::ProblemFlags;
use crate::files;
use crate::sides::Sides;

pub(crate) type List = Numeric<Vec<i64>, Vec<f64>>;

/// All that a transportation problem has beside its costs.
pub(crate) struct Amounts {
    /// By side.
    pub(crate) masses: [List; 2],
    pub(crate) least: [Option<List>; 2],
    pub(crate) capacity: Option<Capacity>,
}

pub(crate) enum Capacity {
    /// As a list of one.
    All(List),
    /// Row after row, in the order of the costs.
    Each(List),
}

impl Amounts {
    pub(crate) fn read(masses: [List; 2], flags: &ProblemFlags, sides: &Sides<'_>) -> Result<Self> {
        let least = |path: &Option<std::path::PathBuf>, side: usize, what: &str| {
            path.as_ref().map(|path| read_list(flags, path, sides.names[side], what)).transpose()
        };
        let least = [least(&flags.least_supply, 0, "row")?, least(&flags.least_demand, 1, "column")?];
        let capacity = flags.capacity.as_ref().map(|given| {
            let text = given.to_str().unwrap_or_default();
            match (text.parse(), text.parse()) {
                (Ok(whole), _) => Ok(Capacity::All(Numeric::Integer(vec![whole]))),
                (_, Ok(real)) => Ok(Capacity::All(Numeric::Real(vec![real]))),
                _ => read_capacities(flags, given, sides).map(Capacity::Each),
            }
        });
        Ok(Self { masses, least, capacity: capacity.transpose()? })
    }

    pub(crate) fn are_whole(&self) -> bool {
        let capacity = self.capacity.as_ref().map(|(Capacity::All(list) | Capacity::Each(list))| list);
        self.masses
            .iter()
            .chain(self.least.iter().flatten())
            .chain(capacity)
            .all(|list| matches!(list, Numeric::Integer(_)))
    }
}

pub(crate) fn read_list(flags: &ProblemFlags, path: &std::path::Path, names: &Names, what: &str) -> Result<List> {
    files::read(path, |file, size| flags.reader(size).read_amounts(file, names, what == "node")?.arrange(names, what))
}

/// The list in the problem's type. Only capacities may be infinite, and the solver names any other that is.
pub(crate) fn cast<T: Number>(list: &List) -> Vec<T> {
    let cast = |total: T::Total| T::from_total(total).unwrap_or(-T::one());
    match list {
        Numeric::Integer(list) => list.iter().map(|&amount| cast(Total::from_whole(amount.into()))).collect(),
        Numeric::Real(list) => list
            .iter()
            .map(|&amount| cast(Total::from_real(if amount == f64::INFINITY { f64::MAX } else { amount })))
            .collect(),
    }
}

/// An empty or infinite cell is no limit.
fn read_capacities(flags: &ProblemFlags, path: &std::path::Path, sides: &Sides<'_>) -> Result<List> {
    fn arranged<T: Number, W: From<T> + Copy>(
        matrix: &Matrix<'_, T>,
        [rows, cols]: &[Vec<usize>; 2],
        unlimited: W,
    ) -> Vec<W> {
        rows.iter()
            .flat_map(|&row| cols.iter().map(move |&col| matrix.get(row, col).map_or(unlimited, W::from)))
            .collect()
    }
    let document = files::read(path, |file, size| flags.reader(size).maximize(false).read(file))?;
    let Content::Matrix(matrix) = &document.content else {
        bail!("{}: capacities must be a full matrix", files::name(path))
    };
    let places = |side: usize, given: &Names, what: &str| {
        places(sides.names[side], given, what).with_context(|| files::name(path))
    };
    let places = [places(0, &document.names, "row")?, places(1, &document.col_names, "column")?];
    Ok(match matrix {
        AnyMatrix::I32(matrix) => Numeric::Integer(arranged(matrix, &places, i64::MAX)),
        AnyMatrix::I64(matrix) => Numeric::Integer(arranged(matrix, &places, i64::MAX)),
        AnyMatrix::F32(matrix) => Numeric::Real(arranged(matrix, &places, f64::INFINITY)),
        AnyMatrix::F64(matrix) => Numeric::Real(arranged(matrix, &places, f64::INFINITY)),
    })
}

/// Where each line of the costs stands among the `given` ones: by name if both have names, and otherwise in order.
fn places(wanted: &Names, given: &Names, what: &str) -> Result<Vec<usize>> {
    ensure!(
        wanted.count() == given.count(),
        "it has {} {what}s of capacities, but the costs have {}",
        given.count(),
        wanted.count()
    );
    let by_name = wanted.are_words() && given.are_words() && wanted != given;
    let place = |line: usize| if by_name { given.find(&wanted.name(line)) } else { Some(line) };
    (0..wanted.count())
        .map(|line| place(line).with_context(|| format!("it needs exactly one {what} called '{}'", wanted.name(line))))
        .collect()
}
