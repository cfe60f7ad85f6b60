//! Tables as people and spreadsheets save them.
//!
//! Reading has five steps, each of a few linear passes:
//!
//! 1. [`cells`] splits the text.
//! 2. [`regions`] parts the data from titles, units and further blocks.
//! 3. [`candidates`] lists the roles that the cells allow for each row and column, and what speaks for each.
//! 4. [`evidence`] keeps the best, and refuses where two are left that give different problems.
//! 5. [`problem`] reads the numbers.
//!
//! The words of headings are in [`vocabulary`], and the names that other files have in [`companion`].

mod candidates;
mod cells;
mod companion;
mod evidence;
mod label;
mod problem;
mod regions;
mod vocabulary;

use self::candidates::{Choices, Grid, List, Tableau};
pub(crate) use self::cells::{Text, quote};
use self::label::Label;
pub(crate) use self::problem::{read_amounts, read_points};
use self::vocabulary::Sense;
use crate::options::Options;
use crate::{Document, Error, Reading, Role, dimacs};

pub(crate) fn read_problem(text: &str, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    check_not_dimacs(text)?;
    if let Some(sized) = regions::Sized::find(text, options)? {
        return problem::sized(&sized, options, reading);
    }
    let mut rows = cells::split(text, options)?;
    regions::skip_counts(&mut rows, options, &mut reading)?;
    let plainer = if let Some(choices) = Choices::find(&rows, options, &mut reading)? {
        return problem::choices(&choices, options, reading);
    } else if let Some(table) = regions::marks_as_costs(&rows, &mut reading)? {
        Some(rows.rewrite(&table))
    } else if let Some(list) = List::find(&rows, options, &mut reading)? {
        return problem::arcs(&list, options, reading);
    } else {
        regions::plainer(&rows, options, &mut reading)?
    };
    let rows = plainer.as_ref().map_or(rows.clone(), |text| rows.rewritten(text));
    let grid = Grid::find(rows, options, None, &mut reading)?;
    problem::matrix(&Tableau::find(grid, options, &mut reading)?, options, reading)
}

/// The amounts that a heading, or the name of a sheet, suggests.
pub(crate) fn amount_role(heading: &str) -> Option<Role> {
    Label::of(heading).amount_role().map(|found| found.0)
}

/// Whether a heading suggests a site's amount, cost or limit.
pub(crate) fn bears_on_sites(heading: &str) -> bool {
    let label = Label::of(heading);
    label.has(&[Sense::Cost, Sense::Throughput]) || label.amount_role().is_some_and(|found| found.0 != Role::Mass)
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
