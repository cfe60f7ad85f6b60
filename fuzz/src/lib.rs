//! What the fuzz targets share.

use bidflow_io::{Decimal, Reader};

/// Splits an input into a reader, set up by the last byte, and the file.
pub fn reader_and_file(input: &[u8]) -> (Reader, &[u8]) {
    let Some((&options, file)) = input.split_last() else { return (Reader::new(), input) };
    let choice = |divisor: u8| usize::from(options / divisor % 3);
    let reader = Reader::new()
        .header([Some(true), None, Some(false)][choice(1)])
        .row_names([None, Some(true), Some(false)][choice(3)])
        .decimal([Some(Decimal::Point), None, Some(Decimal::Comma)][choice(9)])
        .delimiter([None, Some(b';'), Some(b' ')][choice(27)]);
    (reader.maximize(options >= 162), file)
}
