//! What the fuzz targets share.

use bidflow_io::{Decimal, ProblemKind, Reader, Role};

/// Splits an input into a reader, set up by the last two bytes, and the file.
pub fn reader_and_file(input: &[u8]) -> (Reader, &[u8]) {
    let Some((file, &[meaning, options])) = input.split_last_chunk() else { return (Reader::new(), input) };
    let choice = |divisor: u8| usize::from(options / divisor % 3);
    let reader = Reader::new()
        .header([Some(true), None, Some(false)][choice(1)])
        .row_names([None, Some(true), Some(false)][choice(3)])
        .decimal([Some(Decimal::Point), None, Some(Decimal::Comma)][choice(9)])
        .delimiter([None, Some(b';'), Some(b' ')][choice(27)])
        .problem(ProblemKind::ALL.get(usize::from(meaning % 8)).copied())
        .undirected(meaning & 8 != 0);
    let role = Role::ALL.get(usize::from(meaning >> 4));
    let reader = role.iter().fold(reader, |reader, &&role| reader.column(role, ["1", "2", "A"][choice(81)]));
    (reader.maximize(options >= 162), file)
}

/// Reads a file between the marks of one format, so that no change takes it to another reader.
pub fn read_between(start: &[u8], input: &[u8], end: &[u8]) {
    let (reader, file) = reader_and_file(input);
    let inner = file.strip_prefix(start).unwrap_or(file);
    if let Err(error) = reader.read(&[start, inner.strip_suffix(end).unwrap_or(inner), end].concat()[..]) {
        assert!(!error.to_string().is_empty());
    }
}
