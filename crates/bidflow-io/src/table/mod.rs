//! Tables as people and spreadsheets save them.
//!
//! Reading takes a few passes over the text, each linear: find the delimiter, the title and header, and the decimal
//! mark; then parse.

mod arcs;
mod dialect;
mod grid;
mod lists;
mod rows;

pub use self::arcs::ArcTable;
use self::grid::Grid;
pub(crate) use self::lists::{read_amounts, read_points};
pub(crate) use self::rows::Text;
use crate::number::{Value, Values, forbidden};
use crate::{Content, Document, Error, Names, Reader, dimacs};

pub(crate) fn read_problem(text: &str, reader: &Reader) -> Result<Document, Error> {
    if let Some(problem_line) = text.lines().take(1000).position(|line| dimacs::is_problem_line(line.as_bytes())) {
        let is_early =
            |line: &str| line.split_whitespace().next().is_some_and(|word| !dimacs::is_comment(word.as_bytes()));
        let early = text.lines().position(is_early).unwrap_or_default();
        return Err(Error::at(
            early as u64 + 1,
            format_args!("only comments may come before the problem line, line {}", problem_line + 1),
        ));
    }
    let rows = dialect::detect(text, reader)?;
    if let Some(document) = arcs::read(rows.clone(), reader)? {
        return Ok(document);
    }
    let grid = Grid::find(rows, reader)?;
    let (mut values, infinite) = (Values::default(), forbidden(reader.maximize));
    let names = grid.for_each_row(|cells, line| {
        for cell in cells {
            let value = if cell.is_empty() { Value::Real(infinite) } else { grid.number(cell, "the cost", infinite)? };
            values.push(value, line);
        }
        Ok(())
    })?;
    let content = Content::Matrix(values.into_matrix(grid.height, grid.columns.len(), reader.maximize)?);
    let col_names = grid.header.map_or(Names::counting(grid.columns.len()), Names::words);
    Ok(Document { content, names: row_names(names, grid.height), col_names })
}

fn row_names(labels: Option<Vec<(String, u64)>>, count: usize) -> Names {
    labels.map_or(Names::counting(count), |labels| Names::words(labels.into_iter().map(|label| label.0).collect()))
}

/// A heading without case, spacing, punctuation or a unit in brackets: `Unit Cost (€)` is `unitcost`.
fn keyword(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
