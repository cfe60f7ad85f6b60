//! OpenDocument spreadsheets. A cell or a row may say that it repeats a million times, so the sheets are held as runs, and
//! only the chosen one is spelled out, once its size is known to be within the limits.

use std::ops::Range;

use calamine::Data;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::members::Archive;
use super::workbook::{
    Book, Cells, Growth, MOST_ROWS, Sheets, damaged, is_number, read_candidates, spread, too_many_rows,
};
use crate::error::quoted;
use crate::options::Options;
use crate::{Error, xml};

/// Equal cells side by side, none of them empty.
struct Run {
    columns: Range<u32>,
    data: Data,
    /// The rows and columns that each cell covers, if it is merged with others.
    span: [u32; 2],
}

/// Equal rows one below the other, none of them empty.
struct Band {
    rows: Range<u32>,
    runs: Vec<Run>,
}

struct Spreadsheet {
    sheets: Vec<Vec<Band>>,
    growth: Growth,
}

pub(super) fn read(archive: &mut Archive<'_>, file_bytes: usize, options: &Options) -> Result<Sheets, Error> {
    let manifest = archive.member("META-INF/manifest.xml").unwrap_or_default();
    if memchr::memmem::find(&manifest, b"manifest:encryption-data").is_some() {
        return Err(Error::whole("the workbook is encrypted: save it without a password"));
    }
    let content = archive.member("content.xml")?;
    let mut parser = Parser { xml: Reader::from_reader(&content[..]), growth: Growth::of(file_bytes) };
    parser.xml.config_mut().expand_empty_elements = true;
    let (mut names, mut sheets) = (Vec::new(), Vec::new());
    loop {
        match parser.xml.read_event().map_err(damaged)? {
            Event::Start(tag) if tag.name().0 == "table:table" => {
                // A table without a name caches linked data.
                let (name, bands) = (attribute(&tag, "table:name")?, parser.table()?);
                if let Some(name) = name {
                    names.push(name);
                    sheets.push(bands);
                }
            }
            Event::Eof => return read_candidates(&names, &mut Spreadsheet { sheets, growth: parser.growth }, options),
            _ => {}
        }
    }
}

impl Book for Spreadsheet {
    fn has_numbers(&mut self, sheet: usize) -> Result<bool, Error> {
        Ok(self.sheets[sheet].iter().flat_map(|band| &band.runs).any(|run| is_number(&run.data)))
    }

    fn cells(&mut self, sheet: usize) -> Result<Cells, Error> {
        for band in &self.sheets[sheet] {
            if band.rows.end > MOST_ROWS {
                return Err(too_many_rows());
            }
            for run in &band.runs {
                self.growth.add(band.rows.len() as u64 * run.columns.len() as u64, text_bytes(&run.data))?;
            }
        }
        let (mut cells, mut merged) = (Cells::new(), Vec::new());
        for band in &self.sheets[sheet] {
            for (row, run) in band.rows.clone().flat_map(|row| band.runs.iter().map(move |run| (row, run))) {
                cells.extend(run.columns.clone().map(|column| ((row, column), run.data.clone())));
                if run.span != [1, 1] {
                    let last = |first: u32, span: u32| first.saturating_add(span.saturating_sub(1));
                    merged.push([
                        (row, run.columns.start),
                        (last(row, run.span[0]), last(run.columns.start, run.span[1])),
                    ]);
                }
            }
        }
        spread(&mut cells, &merged, &mut self.growth)?;
        Ok(cells)
    }
}

fn text_bytes(data: &Data) -> u64 {
    match data {
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.len() as u64,
        _ => 0,
    }
}

/// Each of its steps reads the rest of the element that has just been opened.
struct Parser<'a> {
    xml: Reader<&'a [u8]>,
    growth: Growth,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<Event<'a>, Error> {
        match self.xml.read_event().map_err(damaged)? {
            Event::Eof => Err(damaged("it ends inside a sheet")),
            event => Ok(event),
        }
    }

    fn skip(&mut self, tag: &BytesStart<'_>) -> Result<(), Error> {
        self.xml.read_to_end(tag.name()).map(drop).map_err(damaged)
    }

    fn table(&mut self) -> Result<Vec<Band>, Error> {
        let (mut bands, mut next_row) = (Vec::new(), 0);
        loop {
            match self.next()? {
                Event::Start(tag) if tag.name().0 == "table:table-row" => {
                    let rows = repeated(&tag, "table:number-rows-repeated", &mut next_row)?;
                    let runs = self.row()?;
                    if !runs.is_empty() {
                        bands.push(Band { rows, runs });
                    }
                }
                // A chart may hold a table of its own.
                Event::Start(tag) if tag.name().0 == "table:shapes" => self.skip(&tag)?,
                Event::End(tag) if tag.name().0 == "table:table" => return Ok(bands),
                _ => {}
            }
        }
    }

    fn row(&mut self) -> Result<Vec<Run>, Error> {
        let (mut runs, mut next_column) = (Vec::new(), 0);
        loop {
            match self.next()? {
                Event::Start(tag) if matches!(tag.name().0, "table:table-cell" | "table:covered-table-cell") => {
                    let columns = repeated(&tag, "table:number-columns-repeated", &mut next_column)?;
                    let data = self.cell(&tag)?;
                    if data != Data::Empty {
                        let [rows, across] = ["table:number-rows-spanned", "table:number-columns-spanned"]
                            .map(|name| repeated(&tag, name, &mut 0));
                        runs.push(Run { columns, data, span: [rows?.end, across?.end] });
                    }
                }
                Event::Start(tag) => self.skip(&tag)?,
                Event::End(_) => return Ok(runs),
                _ => {}
            }
        }
    }

    /// The value is in an attribute, except for text, and for errors such as `#REF!`, which count as text.
    fn cell(&mut self, tag: &BytesStart<'_>) -> Result<Data, Error> {
        let (mut value, mut is_text, mut is_error) = (Data::Empty, false, false);
        for pair in tag.attributes().with_checks(false) {
            let pair = pair.map_err(damaged)?;
            let text = || pair.normalized_value(XmlVersion::Implicit1_0).map(String::from).map_err(damaged);
            match pair.key.0 {
                "office:value" => value = Data::Float(number(&pair.value)?),
                "office:string-value" => value = Data::String(text()?),
                "office:date-value" => value = Data::DateTimeIso(text()?),
                "office:time-value" => value = Data::DurationIso(text()?),
                "office:boolean-value" => value = Data::Bool(pair.value.eq_ignore_ascii_case("true")),
                "office:value-type" | "calcext:value-type" => {
                    is_text |= pair.value == "string";
                    is_error |= pair.value == "error";
                }
                _ => {}
            }
        }
        if is_error || (is_text && value == Data::Empty) {
            return self.text().map(Data::String);
        }
        if let Some(formula) = attribute(tag, "table:formula")?.filter(|_| value == Data::Empty) {
            value = Data::String(formula.trim_start_matches("of:").into());
        }
        self.skip(tag).map(|()| value)
    }

    fn text(&mut self) -> Result<String, Error> {
        let (mut text, mut depth) = (String::new(), 0);
        loop {
            match self.next()? {
                Event::Start(tag) if tag.name().0 == "office:annotation" => self.skip(&tag)?,
                Event::Start(tag) => {
                    depth += 1;
                    match tag.name().0 {
                        "text:p" if !text.is_empty() => text.push('\n'),
                        "text:line-break" => text.push('\n'),
                        "text:tab" => text.push('\t'),
                        "text:s" => {
                            let spaces = repeated(&tag, "text:c", &mut 0)?.len();
                            self.growth.add(1, spaces as u64)?;
                            text.extend(std::iter::repeat_n(' ', spaces));
                        }
                        _ => {}
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                event => text += &xml::text(&event).map_err(damaged)?,
            }
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>, Error> {
    xml::attribute(tag, name).map_err(damaged)
}

/// The places of an element that stands as often as the attribute says, from `next` on, which moves past them.
fn repeated(tag: &BytesStart<'_>, name: &str, next: &mut u32) -> Result<Range<u32>, Error> {
    let first = *next;
    let count = attribute(tag, name)?.map_or(Some(1), |count| count.trim().parse::<u32>().ok());
    *next = count
        .and_then(|count| first.checked_add(count))
        .ok_or_else(|| damaged(format_args!("{name} is out of range")))?;
    Ok(first..*next)
}

fn number(text: &str) -> Result<f64, Error> {
    text.trim().parse().map_err(|_| damaged(format_args!("{} is no number", quoted(text))))
}
