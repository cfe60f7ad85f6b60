//! A sheet of an Excel or OpenDocument workbook, as the text of a table with one line for each of its rows.

use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx};

use super::choice::choose;
use crate::error::quoted;
use crate::options::Options;
use crate::{Decimal, Error, Reading, Role};

/// The most cells between a sheet's first and last columns, in the rows that have any. Two cells can span billions.
const MOST_CELLS: usize = 1 << 27;
/// Neither kind of workbook has more rows.
const MOST_ROWS: u32 = 1 << 20;
const SECONDS_A_DAY: f64 = 86_400.0;

pub(crate) struct Sheet {
    /// Split by tabs.
    pub(crate) text: String,
    pub(crate) reading: Reading,
}

/// The cells that are not empty, each with its row and column.
type Cells = Vec<((u32, u32), Data)>;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::whole(format_args!("the workbook cannot be read: {error}"))
}

pub(super) fn read_xlsx(bytes: &[u8], options: &Options) -> Result<Sheet, Error> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = worksheets(book.sheets_metadata());
    read_chosen(&names, options, &mut |name| {
        // One by one, since a range takes memory for the empty cells too.
        let (mut reader, mut cells) = (book.worksheet_cells_reader(name).map_err(damaged)?, Cells::new());
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            cells.push((cell.get_position(), cell.get_value().clone().into()));
        }
        Ok(cells)
    })
}

pub(super) fn read_ods(bytes: &[u8], options: &Options) -> Result<Sheet, Error> {
    let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = worksheets(book.sheets_metadata());
    read_chosen(&names, options, &mut |name| {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        Ok(range.used_cells().map(|(row, col, data)| ((top + row as u32, left + col as u32), data.clone())).collect())
    })
}

fn worksheets(sheets: &[calamine::Sheet]) -> Vec<String> {
    sheets.iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect()
}

fn read_chosen(
    names: &[String],
    options: &Options,
    cells_of: &mut dyn FnMut(&str) -> Result<Cells, Error>,
) -> Result<Sheet, Error> {
    let is_number = |cell: &(_, Data)| matches!(cell.1, Data::Int(_) | Data::Float(_)) || seconds(&cell.1).is_some();
    let chosen = choose(names, &mut |index| Ok(cells_of(&names[index])?.iter().any(is_number)), options)?;
    let mut reading = Reading::default();
    if names.len() > 1 {
        reading.uses(options.side.unwrap_or(Role::Cost), format_args!("sheet {}", quoted(&names[chosen])));
    }
    for other in (0..names.len()).filter(|&index| index != chosen && options.side.is_none()) {
        reading.ignores(format_args!("sheet {}", quoted(&names[other])));
    }
    Ok(Sheet { text: text(cells_of(&names[chosen])?, options.decimal)?, reading })
}

/// A time of day or a duration.
fn seconds(data: &Data) -> Option<i64> {
    let seconds = match data {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => time.as_f64() * SECONDS_A_DAY,
        Data::DurationIso(text) => {
            let parts = text.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']);
            let seconds = |part: &str| {
                [('H', 3600.0), ('M', 60.0), ('S', 1.0)]
                    .into_iter()
                    .find_map(|(unit, size)| Some(part.strip_suffix(unit)?.parse::<f64>().ok()? * size))
            };
            parts.map(seconds).sum::<Option<f64>>()?
        }
        _ => return None,
    };
    (seconds >= 0.0).then_some(seconds.round() as i64)
}

fn text(mut cells: Cells, decimal: Option<Decimal>) -> Result<String, Error> {
    cells.retain(|cell| cell.1 != Data::Empty);
    if !cells.is_sorted_by(|a, b| a.0 < b.0) || cells.last().is_some_and(|last| last.0.0 >= MOST_ROWS) {
        return Err(damaged("its cells are out of order"));
    }
    let columns = || cells.iter().map(|cell| cell.0.1 as usize);
    let (left, right) = (columns().min().unwrap_or_default(), columns().max().unwrap_or_default());
    let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    if rows().count().saturating_mul(right - left + 1) > MOST_CELLS {
        return Err(Error::whole(format_args!("the sheet spans more than the limit of {MOST_CELLS} cells")));
    }
    let with_seconds = cells.iter().any(|cell| seconds(&cell.1).is_some_and(|seconds| seconds % 60 != 0));
    let (mut text, mut next_row) = (String::new(), 0);
    for row in rows() {
        text.extend(std::iter::repeat_n('\n', (row[0].0.0 - next_row) as usize));
        let mut at = left;
        for ((_, column), data) in row {
            text.extend(std::iter::repeat_n('\t', *column as usize - at));
            text += &written(data, decimal, with_seconds);
            at = *column as usize;
        }
        text.extend(std::iter::repeat_n('\t', right - at).chain(['\n']));
        next_row = row[0].0.0 + 1;
    }
    Ok(text)
}

fn written(data: &Data, decimal: Option<Decimal>, with_seconds: bool) -> String {
    /// A workbook holds all numbers as floats, and those below this are whole if they look it.
    const EXACT: f64 = (1u64 << 53) as f64;
    match (data, seconds(data)) {
        (_, Some(seconds)) if with_seconds => {
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        (_, Some(seconds)) => format!("{}:{:02}", seconds / 3600, seconds / 60 % 60),
        (Data::Float(value), _) if value.fract() == 0.0 && value.abs() <= EXACT => (*value as i64).to_string(),
        (Data::Float(value), _) => {
            format!("{value:?}").replace('.', if decimal == Some(Decimal::Comma) { "," } else { "." })
        }
        (Data::DateTime(date), _) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        (Data::String(text), _) => format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r', '\0'], " ")),
        _ => data.to_string().replace(['\n', '\r', '\t', '"'], " "),
    }
}
