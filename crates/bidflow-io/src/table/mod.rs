//! Tables as people and spreadsheets save them.
//!
//! Reading takes a few passes over the text, each linear: find the delimiter, the title and header, and the decimal
//! mark; then parse.

mod arcs;
mod dialect;
mod grid;
mod headings;
mod lists;
mod rows;

use self::grid::Grid;
use self::headings::row_names;
pub(crate) use self::lists::{read_amounts, read_points};
pub(crate) use self::rows::Text;
use crate::number::{Value, Values, forbidden};
use crate::options::Options;
use crate::{Content, Document, Error, Names, dimacs};

pub(crate) fn read_problem(text: &str, options: &Options) -> Result<Document, Error> {
    if let Some(problem_line) = text.lines().take(1000).position(|line| dimacs::is_problem_line(line.as_bytes())) {
        let is_early =
            |line: &str| line.split_whitespace().next().is_some_and(|word| !dimacs::is_comment(word.as_bytes()));
        let early = text.lines().position(is_early).unwrap_or_default();
        return Err(Error::at(
            early as u64 + 1,
            format_args!("only comments may come before the problem line, line {}", problem_line + 1),
        ));
    }
    let rows = dialect::detect(text, options)?;
    if let Some(document) = arcs::read(rows.clone(), options)? {
        return Ok(document);
    }
    let grid = Grid::find(rows, options)?;
    let (mut values, infinite) = (Values::default(), forbidden(options.maximize));
    let names = grid.for_each_row(|cells, line| {
        for cell in cells {
            let value = if cell.is_empty() { Value::Real(infinite) } else { grid.number(cell, "the cost", infinite)? };
            values.push(value, line);
        }
        Ok(())
    })?;
    let content = Content::Matrix(values.into_matrix(grid.height, grid.columns.len(), options.maximize)?);
    let col_names = grid.header.map_or(Names::counting(grid.columns.len()), Names::words);
    Ok(Document { content, names: row_names(names, grid.height), col_names })
}
