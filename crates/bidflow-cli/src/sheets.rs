//! An answer as the sheets of a workbook, in the words of the user's own.

use std::collections::HashMap;

use bidflow::io::{Names, Reading, Role};

use crate::sides::Sides;
use crate::table::Cell;

/// A plan with more cells is written as a list: nobody reads such a matrix, and it may not fit a sheet.
const MOST_CELLS: usize = 1 << 22;
const MOST_COLUMNS: usize = 16_000;

/// Rows of cells, of which the first has the headings.
pub(crate) struct Sheet<'a> {
    pub(crate) name: &'static str,
    pub(crate) rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(
        name: &'static str,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Self {
        let header = header.into_iter().map(|heading| Cell::Text(heading.into())).collect();
        Self { name, rows: Box::new(std::iter::once(header).chain(rows)) }
    }
}

/// The headings and the unit of the input.
#[derive(Clone, Default)]
pub(crate) struct Wording {
    pub(crate) is_workbook: bool,
    headings: Vec<(Role, String)>,
    unit: Option<&'static str>,
}

impl Wording {
    /// The problem's own file comes first.
    pub(crate) fn of(readings: &[(String, Reading)]) -> Self {
        let Some((_, own)) = readings.first() else { return Self::default() };
        let unit = readings.iter().flat_map(|file| &file.1.units).map(|unit| unit.0).next();
        Self { is_workbook: own.is_workbook, headings: own.headings.clone(), unit }
    }

    pub(crate) fn heading(&self, role: Role, otherwise: &str) -> String {
        let own = self.headings.iter().find(|heading| heading.0 == role && !heading.1.is_empty());
        own.map_or(otherwise, |heading| &heading.1).into()
    }

    /// `Flow (kg)`.
    pub(crate) fn amount(&self, word: &str) -> String {
        self.unit.map_or(word.into(), |unit| format!("{word} ({unit})"))
    }

    /// A plan between two sides, as a matrix or a list, as the costs were. Each pair has its amount and its cost.
    pub(crate) fn plan<'a>(
        &self,
        sides: Sides<'a>,
        pairs: impl Iterator<Item = ([usize; 2], [Cell; 2])> + 'a,
    ) -> Sheet<'a> {
        let [rows, cols] = sides.names.map(Names::count);
        if self.headings.iter().any(|heading| heading.0 == Role::From)
            || cols > MOST_COLUMNS
            || rows * cols > MOST_CELLS
        {
            let [from, to, cost] = [(Role::From, "From"), (Role::To, "To"), (Role::Cost, "Cost")]
                .map(|(role, word)| self.heading(role, word));
            let rows =
                pairs.map(move |([row, col], numbers)| sides.pair(row, col).into_iter().chain(numbers).collect());
            return Sheet::new("Plan", [from, to, self.amount("Amount"), cost], rows);
        }
        let mut amounts: HashMap<_, _> = pairs.map(|(place, [amount, _])| (place, amount)).collect();
        let corner = self.amount(&self.heading(Role::Name, "Plan"));
        let row = move |row: usize| {
            let cells = (0..cols).map(|col| amounts.remove(&[row, col]).unwrap_or(Cell::Empty));
            [Cell::name(sides.names[0], row)].into_iter().chain(cells).collect()
        };
        Sheet::new(
            "Plan",
            [corner].into_iter().chain((0..cols).map(|col| sides.names[1].name(col).into())),
            (0..rows).map(row),
        )
    }
}

/// The prices of several groups of names, each under its noun.
pub(crate) fn prices<'a, P: std::fmt::Debug>(groups: Vec<(&'static str, &'a Names, &'a [P])>) -> Sheet<'a> {
    let rows = groups.into_iter().flat_map(|(noun, names, prices)| {
        prices
            .iter()
            .enumerate()
            .map(move |(at, price)| vec![Cell::name(names, at), Cell::Text(noun.into()), Cell::number(price)])
    });
    Sheet::new("Prices", ["Name", "Kind", "Price"], rows)
}
