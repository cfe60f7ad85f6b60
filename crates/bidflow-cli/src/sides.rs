//! What the rows and the columns of a matrix are.

use anyhow::anyhow;
use bidflow::io::Names;
use bidflow::{InputError, Part, Points};

use crate::account::Size;
use crate::table::{Cell, Table};

#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub(crate) names: [&'a Names; 2],
    pub(crate) points: Option<[&'a Points<'a>; 2]>,
}

impl<'a> Sides<'a> {
    pub(crate) fn size(&self) -> Size {
        let [rows, columns] = self.names.map(|names| names.count() + names.omitted());
        Size::Matrix { rows, columns }
    }

    pub(crate) fn pair(&self, row: usize, col: usize) -> [Cell; 2] {
        [Cell::name(self.names[0], row), Cell::name(self.names[1], col)]
    }

    pub(crate) fn name(&self, part: Part, index: usize) -> Option<String> {
        let names = match part {
            Part::Row => self.names[0],
            Part::Column => self.names[1],
            _ => return None,
        };
        (index < names.count()).then(|| names.name(index).into())
    }

    pub(crate) fn members(self, rows: &[usize], cols: &[usize]) -> Table<'a> {
        let side = move |side: usize, word: &'static str, members: Vec<usize>| {
            members.into_iter().map(move |index| vec![Cell::Text(word.into()), Cell::name(self.names[side], index)])
        };
        Table::new('n', &["side", "name"], 2, side(0, "row", rows.to_vec()).chain(side(1, "column", cols.to_vec())))
    }

    /// The library counts from zero, and files from one.
    pub(crate) fn placed(&self, error: &InputError) -> anyhow::Error {
        match *error {
            InputError::Entry { row, col, value } => {
                anyhow!("the cost at row {}, column {} is {value}", self.names[0].name(row), self.names[1].name(col))
            }
            InputError::Value { what, index, value, rule } if what.ends_with("row") || what.ends_with("column") => {
                anyhow!(
                    "{what} {} is {value:?}, but {rule}",
                    self.names[usize::from(what.ends_with("column"))].name(index)
                )
            }
            _ => error.clone().into(),
        }
    }
}
