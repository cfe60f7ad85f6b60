//! A result as an Excel workbook.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::table::{Cell, Table, printable};

/// Excel shows and keeps this many digits, so a longer integer is written as text.
const EXACT_DIGITS: usize = 15;

pub(super) fn write(out: &mut dyn Write, table: Table<'_>) -> io::Result<()> {
    let mut book = Workbook::new();
    let bytes = fill(book.add_worksheet(), table).and_then(|()| book.save_to_buffer());
    out.write_all(&bytes.map_err(|error| io::Error::other(format!("{error} A .csv file has no such limit.")))?)
}

fn fill(sheet: &mut Worksheet, table: Table<'_>) -> Result<(), XlsxError> {
    let (header, rows) = table.into_parts();
    sheet
        .set_name("Result")?
        .write_row_with_format(0, 0, header.iter().copied(), &Format::new().set_bold())?
        .set_freeze_panes(1, 0)?;
    for (cells, row) in rows.zip(1..) {
        for (cell, column) in cells.iter().zip(0..) {
            let is_exact =
                |number: &str| number.contains(['.', 'e']) || number.trim_start_matches('-').len() <= EXACT_DIGITS;
            match cell {
                Cell::Empty => continue,
                Cell::Number(text) => match (text.parse::<f64>(), text.parse::<bool>()) {
                    (Ok(number), _) if is_exact(text) => sheet.write_number(row, column, number)?,
                    (_, Ok(truth)) => sheet.write_boolean(row, column, truth)?,
                    _ => sheet.write_string(row, column, text)?,
                },
                Cell::Text(text) => sheet.write_string(row, column, printable(text))?,
            };
        }
    }
    Ok(())
}
