//! A sheet of an Excel or OpenDocument workbook, as the text of a table with one line for each of its rows.

use calamine::Data;

use super::choice::{any_could_be_meant, candidates};
use crate::number::Value;
use crate::options::Options;
use crate::table::quote;
use crate::unpack::check_growth;
use crate::{Decimal, Error};

/// The most cells between a sheet's first and last columns, in the rows that have any. Two cells can span billions.
const MOST_CELLS: usize = 1 << 27;
/// Neither kind of workbook has more rows.
pub(super) const MOST_ROWS: u32 = 1 << 20;
/// What a cell takes beside its text, while the sheet is read.
const BYTES_A_CELL: u64 = 40;
/// Each sheet is tried with all others, so a workbook with more must be told which is meant.
const MOST_CANDIDATES: usize = 8;
/// A date within this many days of the calendar's start, in 1900, is a duration in the format of a clock.
const LONGEST_DURATION: f64 = 366.0;
const SECONDS_A_DAY: f64 = 86_400.0;

pub(crate) struct Sheet {
    /// Split by tabs.
    pub(crate) text: String,
    pub(crate) name: String,
}

pub(crate) struct Sheets {
    /// The names of all, those without numbers too.
    pub(crate) names: Vec<String>,
    pub(crate) candidates: Vec<Sheet>,
}

/// The cells that are not empty, each with its row and column.
pub(super) type Cells = Vec<((u32, u32), Data)>;

pub(super) fn damaged(error: impl std::fmt::Display) -> Error {
    Error::whole(format_args!("the workbook cannot be read: {error}"))
}

/// The bytes that a workbook's cells take. Shared strings and repeats make them far more than its members hold, so they
/// count against the limit on growth by themselves.
pub(super) struct Growth {
    packed: u64,
    unpacked: u64,
}

impl Growth {
    pub(super) fn of(file_bytes: usize) -> Self {
        Self { packed: file_bytes as u64, unpacked: 0 }
    }

    /// Counts `cells` cells with so much text in each, before they are made.
    pub(super) fn add(&mut self, cells: u64, text_bytes: u64) -> Result<(), Error> {
        self.unpacked = self.unpacked.saturating_add(cells.saturating_mul(text_bytes.saturating_add(BYTES_A_CELL)));
        check_growth(self.packed, self.unpacked).map_err(|_| {
            Error::whole("its cells unpack to more than the limit on growth; if that is right, save the sheet as CSV")
        })
    }
}

pub(super) fn is_number(data: &Data) -> bool {
    matches!(data, Data::Int(_) | Data::Float(_)) || seconds(data).is_some()
}

/// The sheets of a workbook of either kind.
pub(super) trait Book {
    fn has_numbers(&mut self, sheet: usize) -> Result<bool, Error>;
    fn cells(&mut self, sheet: usize) -> Result<Cells, Error>;
}

/// The sheets that could be meant.
pub(super) fn read_candidates(names: &[String], book: &mut dyn Book, options: &Options) -> Result<Sheets, Error> {
    let found = candidates(names, &mut |sheet| book.has_numbers(sheet), options)?;
    let doubt = || any_could_be_meant(found.iter().map(|&sheet| &names[sheet]));
    if found.len() > MOST_CANDIDATES {
        return Err(doubt());
    }
    let read =
        |&sheet: &usize| Ok(Sheet { text: text(book.cells(sheet)?, options.decimal)?, name: names[sheet].clone() });
    let candidates = found.iter().map(read).collect::<Result<_, Error>>();
    Ok(Sheets {
        names: names.to_vec(),
        candidates: candidates.map_err(|error| if found.len() > 1 { doubt() } else { error })?,
    })
}

/// Puts the value of each merged area into all its cells. Text is only copied down: across, it groups the headings below.
pub(super) fn spread(cells: &mut Cells, merged: &[[(u32, u32); 2]], growth: &mut Growth) -> Result<(), Error> {
    let own = cells.len();
    let bottom = cells.last().map_or(0, |last| last.0.0);
    for &[first, last] in merged {
        let Ok(place) = cells[..own].binary_search_by_key(&first, |cell| cell.0) else { continue };
        let data = cells[place].1.clone();
        let (rows, columns) = (first.0..=last.0.min(bottom), first.1..=if is_number(&data) { last.1 } else { first.1 });
        growth.add(rows.clone().count() as u64 * columns.clone().count() as u64, data.to_string().len() as u64)?;
        cells.extend(
            rows.flat_map(|row| columns.clone().map(move |column| (row, column))).skip(1).map(|at| (at, data.clone())),
        );
    }
    if cells.len() > own {
        cells.sort_by_key(|cell| cell.0);
        cells.dedup_by_key(|cell| cell.0);
    }
    Ok(())
}

pub(super) fn too_many_rows() -> Error {
    Error::whole(format_args!("the sheet has more than the limit of {MOST_ROWS} rows"))
}

/// A time of day or a duration.
fn seconds(data: &Data) -> Option<i64> {
    let seconds = match data {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < LONGEST_DURATION => time.as_f64() * SECONDS_A_DAY,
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

fn text(cells: Cells, decimal: Option<Decimal>) -> Result<String, Error> {
    if !cells.is_sorted_by(|a, b| a.0 < b.0) {
        return Err(damaged("its cells are out of order"));
    } else if cells.last().is_some_and(|last| last.0.0 >= MOST_ROWS) {
        return Err(too_many_rows());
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
    match (data, seconds(data)) {
        (_, Some(seconds)) if with_seconds => {
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        (_, Some(seconds)) => format!("{}:{:02}", seconds / 3600, seconds / 60 % 60),
        (Data::Float(value), _) => {
            Value::text_of(*value).replace('.', if decimal == Some(Decimal::Comma) { "," } else { "." })
        }
        (Data::DateTime(date), _) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        (Data::String(text), _) => quote(text),
        _ => data.to_string().replace(['\n', '\r', '\t', '"'], " "),
    }
}
