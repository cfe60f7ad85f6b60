//! An answer as rows with the user's names.

use std::borrow::Cow;
use std::fmt::Debug;
use std::io::{Result, Write};

use bidflow::io::Names;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::threads;

const PREVIEW_ROWS: usize = 20;
/// A longer name is not aligned, so that it cannot push all other rows off the screen.
const WIDEST_COLUMN: usize = 40;
pub(crate) const LISTED_NAMES: usize = 8;

#[derive(Clone)]
pub(crate) enum Cell {
    Text(String),
    Number(String),
    Empty,
}

impl Cell {
    pub(crate) fn name(names: &Names, index: usize) -> Self {
        let name = names.name(index).into_owned();
        if names.are_words() { Self::Text(name) } else { Self::Number(name) }
    }

    pub(crate) fn number(number: impl Debug) -> Self {
        Self::Number(format!("{number:?}"))
    }

    pub(crate) fn maybe(number: Option<impl Debug>) -> Self {
        number.map_or(Self::Empty, Self::number)
    }

    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Text(text) | Self::Number(text) => text,
            Self::Empty => "",
        }
    }

    fn shown(&self) -> String {
        match self {
            Self::Number(number) => tidy_text(number),
            _ => printable(self.as_str()),
        }
    }

    fn csv(&self, delimiter: &str) -> Cow<'_, str> {
        let Self::Text(text) = self else { return self.as_str().into() };
        // A spreadsheet that splits at another mark than the file's ignores the quotes.
        let other_marks: &[char] = if delimiter == "," { &[';'] } else { &[';', ','] };
        let text: String =
            printable(&text.replace(['\n', '\t'], " ")).split_inclusive(other_marks).map(guarded).collect();
        if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }.into()
    }

    /// A DIMACS word cannot hold a space, so a name that needs it is quoted as in JSON.
    fn dimacs(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) if !text.is_empty() && text.chars().all(char::is_alphanumeric) => text.into(),
            Self::Number(number) => number.into(),
            _ => serde_json::to_string(self).unwrap_or_default().into(),
        }
    }
}

/// A spreadsheet would run a cell that begins like a formula; an apostrophe keeps it text.
fn guarded(text: &str) -> Cow<'_, str> {
    let start = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
    if start.starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text.into() }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            // As text, so that integers of any size stay exact.
            Self::Number(number) => serde_json::from_str::<&RawValue>(number).ok().serialize(serializer),
            Self::Empty => serializer.serialize_none(),
        }
    }
}

/// A row with its headings.
pub(crate) struct Record {
    header: &'static [&'static str],
    cells: Vec<Cell>,
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.header.iter().zip(&self.cells))
    }
}

/// Text with its control characters spelled out, so that a name cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || ('\u{202a}'..='\u{202e}').contains(&c) || ('\u{2066}'..='\u{2069}').contains(&c);
    if !text.contains(steers) {
        return text.into();
    }
    text.chars()
        .flat_map(|c| if steers(c) { format!("\\u{:04x}", c as u32).chars().collect() } else { vec![c] })
        .collect()
}

/// A number for people: a float without the last two digits, in which the rounding of sums shows.
pub(crate) fn tidy(number: impl Debug) -> String {
    tidy_text(&format!("{number:?}"))
}

fn tidy_text(number: &str) -> String {
    let float = number.parse::<f64>().ok().filter(|_| number.contains(['.', 'e']));
    let rounded =
        float.and_then(|float| format!("{float:.14e}").parse::<f64>().ok()).filter(|rounded| rounded.is_finite());
    rounded.map_or(number.into(), |rounded| format!("{rounded:?}"))
}

/// `1 row`, `3 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `3 rows (Ada, Bo, Cy)`, with only the first few names of many.
pub(crate) fn listed(noun: &str, names: &Names, members: &[usize]) -> String {
    enumerated(noun, members.len(), members.iter().map(|&index| names.name(index).into()))
}

/// The same for `count` things of any kind.
pub(crate) fn enumerated(noun: &str, count: usize, names: impl Iterator<Item = String>) -> String {
    let shown: Vec<_> = names.take(LISTED_NAMES).collect();
    match count {
        0 => format!("no {noun}"),
        _ if shown.is_empty() => counted(count, noun),
        _ => format!("{} ({}{})", counted(count, noun), shown.join(", "), if count > shown.len() { ", …" } else { "" }),
    }
}

pub(crate) struct Table<'a> {
    header: &'static [&'static str],
    /// How many leading columns a DIMACS line and the preview show.
    main_columns: usize,
    /// The letter that starts each DIMACS line.
    tag: char,
    /// Whether DIMACS lines end in a flow of 1 in place of their last column.
    unit_flows: bool,
    rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(
        tag: char,
        header: &'static [&'static str],
        main_columns: usize,
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Self {
        Self { header, main_columns, tag, unit_flows: false, rows: Box::new(rows) }
    }

    pub(crate) fn unit_flows(self) -> Self {
        Self { unit_flows: true, ..self }
    }

    pub(crate) fn preview(mut self) -> String {
        let shown = |cells: Vec<Cell>| cells.iter().take(self.main_columns).map(Cell::shown).collect::<Vec<_>>();
        let mut lines = vec![self.header[..self.main_columns].iter().map(ToString::to_string).collect()];
        lines.extend(self.rows.by_ref().take(PREVIEW_ROWS).map(shown));
        let width = |column: usize| {
            lines
                .iter()
                .map(|line: &Vec<String>| line[column].chars().count())
                .max()
                .unwrap_or_default()
                .min(WIDEST_COLUMN)
        };
        let widths: Vec<usize> = (0..self.main_columns).map(width).collect();
        let aligned = |line: &Vec<String>| {
            line.iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("  {cell:width$}"))
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        let more = if self.rows.next().is_some() { "  … (--output writes all)\n" } else { "" };
        if lines.len() == 1 {
            String::new()
        } else {
            format!("\n{}{more}", lines.iter().map(aligned).collect::<String>())
        }
    }

    pub(crate) fn write_delimited(self, out: &mut dyn Write, delimiter: &str) -> Result<()> {
        writeln!(out, "{}", self.header.join(delimiter))?;
        threads::write_each(out, self.rows, |_, cells, text| {
            text.extend(cells.iter().map(|cell| cell.csv(delimiter)).collect::<Vec<_>>().join(delimiter).bytes());
            text.push(b'\n');
        })
    }

    pub(crate) fn into_sheet(self, name: &'static str) -> Sheet<'a> {
        Sheet::new(name, self.header.iter().copied(), self.rows)
    }

    pub(crate) fn dimacs_lines(self) -> impl Iterator<Item = String> {
        self.rows.map(move |mut cells| {
            if self.unit_flows {
                cells[self.main_columns - 1] = Cell::number(1);
            }
            format!(
                "{} {}",
                self.tag,
                cells.iter().take(self.main_columns).map(Cell::dimacs).collect::<Vec<_>>().join(" ")
            )
        })
    }

    pub(crate) fn records(&mut self) -> impl Iterator<Item = Record> {
        let header = self.header;
        self.rows.by_ref().map(move |cells| Record { header, cells })
    }
}

/// Rows of cells, of which the first has the headings.
pub(crate) struct Sheet<'a> {
    pub(crate) name: &'static str,
    pub(crate) rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(
        name: &'static str,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Self {
        let header = header.into_iter().map(|heading| Cell::Text(heading.into())).collect();
        Self { name, rows: Box::new(std::iter::once(header).chain(rows)) }
    }
}
