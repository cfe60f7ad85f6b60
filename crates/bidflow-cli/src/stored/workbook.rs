//! A result as an Excel workbook (ECMA-376, SpreadsheetML). Its text is inline and its rows are packed as they come, so
//! it takes the memory of one row.

use std::io::{self, BufWriter, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::table::{Cell, Sheet, printable};

/// Excel shows and keeps this many digits, so a longer integer is written as text.
const EXACT_DIGITS: usize = 15;
/// Excel's limits.
const MOST_ROWS: usize = 1 << 20;
const LONGEST_TEXT: usize = 32_767;
/// A quick level, since a sheet is mostly repeated tags.
const PACKING_LEVEL: i64 = 2;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// The plain style, and a bold one for headings.
const STYLES: &str = concat!(
    r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>"#,
    r#"<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>"#,
    r#"<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>"#,
    r#"<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>"#,
    r#"<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>"#,
    r#"<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>"#,
    r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#,
);
const BOLD: &str = r#" s="1""#;
const FROZEN_HEADINGS: &str = concat!(
    r#"<sheetViews><sheetView workbookViewId="0">"#,
    r#"<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>"#,
    r#"<sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/>"#,
);

/// `shown` is the place of the sheet that opens first.
pub(crate) fn write(out: &mut dyn Write, sheets: Vec<Sheet<'_>>, shown: usize) -> io::Result<()> {
    let options = SimpleFileOptions::default().compression_level(Some(PACKING_LEVEL));
    let mut archive = ZipWriter::new_stream(out);
    for (name, content) in fixed_parts(&sheets, shown) {
        archive.start_file(name, options)?;
        write!(archive, "{DECLARATION}{content}")?;
    }
    for (sheet, number) in sheets.into_iter().zip(1..) {
        archive.start_file(format!("xl/{}", member(number)), options)?;
        let mut text = BufWriter::with_capacity(1 << 16, &mut archive);
        write_sheet(&mut text, sheet)?;
        text.into_inner().map_err(io::IntoInnerError::into_error)?;
    }
    Ok(archive.finish().map(drop)?)
}

fn member(number: usize) -> String {
    format!("worksheets/sheet{number}.xml")
}

/// The members that say what the workbook has: its sheets, and their styles.
fn fixed_parts(sheets: &[Sheet<'_>], shown: usize) -> [(&'static str, String); 5] {
    let each = |text: &dyn Fn(usize) -> String| (1..=sheets.len()).map(text).collect::<String>();
    let (main, kinds) =
        (format!("{SCHEMAS}/spreadsheetml/2006/main"), format!("{SCHEMAS}/officeDocument/2006/relationships"));
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="rId{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let links =
        |list: String| format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{list}</Relationships>"#);
    let part = |name: &str, kind: &str| {
        format!(
            r#"<Override PartName="/xl/{name}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>"#
        )
    };
    let types = [
        r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#.into(),
        r#"<Default Extension="xml" ContentType="application/xml"/>"#.into(),
        part("workbook.xml", "sheet.main"),
        each(&|number| part(&member(number), "worksheet")),
        part("styles.xml", "styles"),
    ];
    let names = each(&|id| format!(r#"<sheet name="{}" sheetId="{id}" r:id="rId{id}"/>"#, sheets[id - 1].name));
    let contents = format!(r#"<bookViews><workbookView activeTab="{shown}"/></bookViews><sheets>{names}</sheets>"#);
    let members = each(&|id| link(id, "worksheet", &member(id))) + &link(sheets.len() + 1, "styles", "styles.xml");
    [
        (
            "[Content_Types].xml",
            format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">{}</Types>"#, types.concat()),
        ),
        ("_rels/.rels", links(link(1, "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", format!(r#"<workbook xmlns="{main}" xmlns:r="{kinds}">{contents}</workbook>"#)),
        ("xl/_rels/workbook.xml.rels", links(members)),
        ("xl/styles.xml", format!(r#"<styleSheet xmlns="{main}">{STYLES}</styleSheet>"#)),
    ]
}

fn write_sheet(out: &mut impl Write, sheet: Sheet<'_>) -> io::Result<()> {
    write!(out, r#"{DECLARATION}<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">{FROZEN_HEADINGS}<sheetData>"#)?;
    for (cells, row) in sheet.rows.zip(1..) {
        if row > MOST_ROWS {
            return Err(beyond_limit(format!("A sheet has at most {MOST_ROWS} rows.")));
        }
        write!(out, r#"<row r="{row}">"#)?;
        for (place, cell) in cells.iter().enumerate().filter(|(_, cell)| !matches!(cell, Cell::Empty)) {
            let column = letters(place);
            write!(out, r#"<c r="{column}{row}"{}"#, if row == 1 { BOLD } else { "" })?;
            write_value(out, cell)?;
        }
        out.write_all(b"</row>")?;
    }
    out.write_all(b"</sheetData></worksheet>")
}

/// `A` for the first column, and `AA` for the 27th.
fn letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// The rest of a cell's element, from its type on.
fn write_value(out: &mut impl Write, cell: &Cell) -> io::Result<()> {
    let is_exact = |number: &str| number.contains(['.', 'e']) || number.trim_start_matches('-').len() <= EXACT_DIGITS;
    match (cell, cell.as_str()) {
        (Cell::Number(_), truth @ ("true" | "false")) => {
            write!(out, r#" t="b"><v>{}</v></c>"#, u8::from(truth == "true"))
        }
        (Cell::Number(_), number) if is_exact(number) && number.parse().is_ok_and(f64::is_finite) => {
            write!(out, "><v>{number}</v></c>")
        }
        (_, text) => write!(out, r#" t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>"#, escaped(text)?),
    }
}

fn escaped(text: &str) -> io::Result<String> {
    let text = printable(text);
    if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT {
        return Err(beyond_limit(format!("A cell holds at most {LONGEST_TEXT} characters.")));
    }
    let mut escaped = String::with_capacity(text.len());
    for (place, letter) in text.char_indices() {
        match letter {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            // XML has no such characters.
            '\u{fffe}' | '\u{ffff}' => escaped += &format!("_x{:04X}_", letter as u32),
            '_' if reads_as_a_code(&text.as_bytes()[place..]) => escaped += "_x005F_",
            _ => escaped.push(letter),
        }
    }
    Ok(escaped)
}

/// Whether the text begins as `_x0041_` does, which a spreadsheet would read as `A`.
fn reads_as_a_code(text: &[u8]) -> bool {
    matches!(text, [b'_', b'x', a, b, c, d, b'_', ..] if [a, b, c, d].iter().all(|digit| digit.is_ascii_hexdigit()))
}

fn beyond_limit(limit: String) -> io::Error {
    io::Error::other(limit + " A .csv file has no such limit.")
}
