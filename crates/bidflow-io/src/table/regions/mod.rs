//! The second step: where a table's data is, and what its columns hold.

mod blocks;
mod heading;
mod marks;
mod sample;
mod sized;
mod survey;

pub(super) use self::heading::{Heading, MOST_HEADING_ROWS, ignore_row};
pub(super) use self::marks::marks_as_costs;
pub(super) use self::sample::{Contents, Sample};
pub(super) use self::sized::{Sized, skip_counts};
pub(super) use self::survey::{Survey, are_names, as_ids, column, counts_up};
use super::cells::Rows;
use crate::options::Options;
use crate::{Error, Reading};

/// The text of a matrix in its usual form, if the table has another: a second block, or its amounts outside its
/// names. Each row keeps its line.
pub(super) fn plainer(rows: &Rows<'_>, options: &Options, reading: &mut Reading) -> Result<Option<String>, Error> {
    // Blocks are laid out by hand, and so are small.
    let Some(mut table) = rows.all_if_few() else { return Ok(None) };
    let has_changed = blocks::drop_second(&mut table, reading)? || blocks::name_outer_amounts(&mut table, options)?;
    Ok(has_changed.then(|| rows.rewrite(&table)))
}
