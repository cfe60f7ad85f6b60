//! What a spreadsheet leaves where it has no value.

/// Whether a spreadsheet has left an error or a formula in the cell.
pub(super) fn is_fault(cell: &str) -> bool {
    (cell.starts_with('#') && cell.ends_with(['!', '?']))
        || cell.starts_with("###")
        || cell.starts_with("Err:")
        || is_formula(cell)
}

pub(super) fn is_formula(cell: &str) -> bool {
    cell.strip_prefix('=').is_some_and(|rest| rest.contains(char::is_alphanumeric))
}
