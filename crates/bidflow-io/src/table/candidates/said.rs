//! The roles that the user has given.

use crate::options::Options;
use crate::table::cells::Row;
use crate::{Reading, Role};

/// That of a row, by its name.
pub(super) fn of_row(options: &Options, name: &str, reading: &mut Reading) -> Option<Role> {
    among(options, name, None, &|_| false, reading)
}

/// That of a column, by its heading or its place. A number is a place unless it is a heading.
pub(super) fn of_column(
    options: &Options,
    header: Option<&Row<'_>>,
    column: usize,
    reading: &mut Reading,
) -> Option<Role> {
    if options.columns.is_empty() {
        return None;
    }
    let place = (column + 1).to_string();
    let is_said = options.columns.iter().any(|(_, said)| said.trim() == place);
    let is_heading = |said: &str| header.is_some_and(|header| header.filled().any(|heading| heading == said));
    let is_place = is_said && !is_heading(&place);
    among(options, header.map_or("", |header| header.cell(column)), is_place.then_some(column), &is_heading, reading)
}

/// A name in another case counts only if none `is_exact`.
fn among(
    options: &Options,
    name: &str,
    place: Option<usize>,
    is_exact: &dyn Fn(&str) -> bool,
    reading: &mut Reading,
) -> Option<Role> {
    let is_meant = |said: &str| {
        (!name.is_empty() && said.to_lowercase() == name.to_lowercase() && (said == name || !is_exact(said)))
            || place.is_some_and(|place| said.parse() == Ok(place + 1))
    };
    let (role, said) = options.columns.iter().rfind(|(_, said)| is_meant(said.trim()))?;
    if !reading.found.contains(said) {
        reading.found.push(said.clone());
    }
    Some(*role)
}
