//! An answer as the sheets of a workbook, in the words of the user's own.

use std::collections::HashMap;

use bidflow::io::{Names, Role};

use crate::sides::Sides;
use crate::table::{Cell, Sheet};
use crate::wording::Wording;

/// A plan with more cells is written as a list: nobody reads such a matrix, and it may not fit a sheet.
const MOST_CELLS: usize = 1 << 22;
const MOST_COLUMNS: usize = 16_000;

impl Wording {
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

impl<'a> Sides<'a> {
    pub(crate) fn prices<P: std::fmt::Debug>(self, prices: [&'a [P]; 2]) -> Sheet<'a> {
        self::prices(vec![("row", self.names[0], prices[0]), ("column", self.names[1], prices[1])])
    }
}
