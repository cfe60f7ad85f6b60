//! Tables as people and spreadsheets save them.
//!
//! Reading has three steps: [`cells`] splits the text, [`roles`] says what each row and column is for, and [`build`]
//! makes the problem. Each takes a few linear passes.

mod build;
mod cells;
mod roles;

pub(crate) use self::build::{read_amounts, read_points};
pub(crate) use self::cells::Text;
pub(crate) use self::roles::words::amount_role;
use self::roles::{Grid, List, Tableau};
use crate::options::Options;
use crate::{Document, Error, Reading, dimacs};

pub(crate) fn read_problem(text: &str, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    check_not_dimacs(text)?;
    let rows = cells::split(text, options)?;
    if let Some(list) = List::find(&rows, options, &mut reading)? {
        return build::arcs(&list, options, reading);
    }
    let grid = Grid::find(rows, options, &mut reading)?;
    let tableau = Tableau::find(grid, options, &mut reading)?;
    build::matrix(&tableau, options, reading)
}

fn check_not_dimacs(text: &str) -> Result<(), Error> {
    const SEARCHED_LINES: usize = 1000;
    let Some(problem_line) =
        text.lines().take(SEARCHED_LINES).position(|line| dimacs::is_problem_line(line.as_bytes()))
    else {
        return Ok(());
    };
    let is_early = |line: &str| line.split_whitespace().next().is_some_and(|word| !dimacs::is_comment(word.as_bytes()));
    let early = text.lines().position(is_early).unwrap_or_default();
    Err(Error::at(
        early as u64 + 1,
        format_args!("only comments may come before the problem line, line {}", problem_line + 1),
    ))
}
