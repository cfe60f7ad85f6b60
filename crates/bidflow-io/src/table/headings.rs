//! Names and headings.

use crate::Names;

pub(super) fn row_names(labels: Option<Vec<(String, u64)>>, count: usize) -> Names {
    labels.map_or(Names::counting(count), |labels| Names::words(labels.into_iter().map(|label| label.0).collect()))
}

/// A heading without case, spacing, punctuation or a unit in brackets: `Unit Cost (€)` is `unitcost`.
pub(super) fn keyword(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
