//! Sheets with more than one block.

use std::ops::Range;

use crate::error::quoted;
use crate::options::Options;
use crate::table::cells::{Class, Row, class, figure, is_sum};
use crate::table::label::Label;
use crate::{Error, Question, Reading};

/// A block that repeats the names of the first.
struct Second<'t> {
    rows: Range<usize>,
    first_column: usize,
    /// The first name that comes again.
    name: &'t str,
    line: u64,
}

fn has_values(row: &Row<'_>) -> bool {
    row.filled().any(|cell| class(cell).has_value())
}

/// A block under the first, after an empty line or a heading.
fn below<'t>(table: &'t [Row<'_>], top: usize) -> Option<Second<'t>> {
    let corner = table[top].indent();
    let names = |row: usize| Some([table.get(row)?.cell(corner), table.get(row + 1)?.cell(corner)]);
    let first = names(top).filter(|names| names[0] != names[1] && class(names[0]) == Class::Text)?;
    let again = (top + 2..table.len()).find(|&row| names(row) == Some(first))?;
    let start = (top + 2..=again).find(|&row| table[row].line > table[row - 1].line + 1 || !has_values(&table[row]))?;
    Some(Second { rows: start..table.len(), first_column: 0, name: first[0], line: table[again].line })
}

/// A block beside the first, after an empty column or a column of names.
fn beside<'t>(table: &'t [Row<'_>], top: usize) -> Option<Second<'t>> {
    let (header, data) = (&table[top.checked_sub(1)?], &table[top]);
    let left = (0..data.used()).find(|&column| class(data.cell(column)).has_value())?;
    let names = |column: usize| [header.cell(column), header.cell(column + 1)];
    let first = Some(names(left)).filter(|names| names[0] != names[1] && !names.contains(&""))?;
    let again = (left + 2..header.used()).find(|&column| names(column) == first)?;
    let is_gap = |column: usize| table[top..].iter().all(|row| !class(row.cell(column)).has_value());
    let first_column = (left + 2..again).find(|&column| is_gap(column))?;
    Some(Second { rows: 0..table.len(), first_column, name: first[0], line: header.line })
}

/// Drops the block in which a spreadsheet's solver puts its plan. Any other second block is an error.
pub(super) fn drop_second(table: &mut Vec<Row<'_>>, reading: &mut Reading) -> Result<bool, Error> {
    let is_data = |row: &Row<'_>| row.filled().filter(|cell| class(cell).has_value()).count() > 1;
    let Some(top) = table.iter().position(is_data) else { return Ok(false) };
    let Some(Second { rows, first_column, name, line }) = below(table, top).or_else(|| beside(table, top)) else {
        return Ok(false);
    };
    let cells = table[rows.clone()].iter().flat_map(|row| row.cells.iter().skip(first_column));
    let is_undecided = cells.clone().all(|cell| figure(cell).is_none_or(|value| value == 0.0));
    if !is_undecided || cells.clone().any(|cell| Label::of(cell).amount_role().is_some()) {
        let cause = "starts a second block with the same names; keep one block, with the amounts in its margins";
        return Err(Error::at(line, format_args!("{} {cause}", quoted(name))));
    }
    reading.ignores(format_args!("the second block, of zeros (line {line})"));
    table[rows].iter_mut().for_each(|row| row.cells.truncate(first_column));
    table.retain(|row| row.used() > 0);
    Ok(true)
}

/// Gives headings to amounts that stand above the header and before the rows' names.
pub(super) fn name_outer_amounts(table: &mut [Row<'_>], options: &Options) -> Result<bool, Error> {
    let [outer, header, data @ ..] = table else { return Ok(false) };
    let is_text = |cell: &str| class(cell) == Class::Text;
    let fits = outer.indent() == 2
        && header.cell(0).is_empty()
        && header.used() == outer.used()
        && header.filled().all(is_text)
        && data.iter().all(|row| is_text(row.cell(1)));
    let demand: Option<f64> = outer.filled().map(figure).sum();
    let supply: Option<f64> = data.iter().map(|row| figure(row.cell(0))).sum();
    let Some((supply, demand)) = supply.zip(demand).filter(|_| fits) else { return Ok(false) };
    if !is_sum(supply, demand) && options.problem.is_none() {
        let cause = "the numbers outside the names could be supplies and demands, but their totals differ";
        return Err(Error::doubt(outer.line, cause, Question::Margins));
    }
    (header.cells[0], outer.cells[1]) = ("Supply".into(), "Demand".into());
    std::mem::swap(&mut outer.cells, &mut header.cells);
    Ok(true)
}
