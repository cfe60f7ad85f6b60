//! The second step: a role for each row and column. Whatever gets none is named as ignored.

mod coordinates;
mod grid;
mod heading;
mod keys;
mod labels;
mod list;
mod margins;
mod survey;
pub(super) mod words;

pub(super) use self::coordinates::PointColumns;
pub(super) use self::grid::Grid;
pub(super) use self::list::List;
pub(super) use self::margins::{Line, Tableau, is_sum};
use crate::options::Options;
use crate::{Reading, Role};

/// The role that the user has given a row or column, by its name or, for a column, by its place.
pub(super) fn given(options: &Options, name: &str, place: Option<usize>, reading: &mut Reading) -> Option<Role> {
    given_among(options, name, place, &|_| false, reading)
}

/// A name in another case counts only if none `is_exact`.
fn given_among(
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

/// The same for a column of a table. A number is a place unless it is a heading.
fn given_to_column(
    options: &Options,
    header: Option<&super::cells::Row<'_>>,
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
    given_among(
        options,
        header.map_or("", |header| header.cell(column)),
        is_place.then_some(column),
        &is_heading,
        reading,
    )
}
