//! Writing and reading a whole file.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;
use serde_json::{Serializer, Value};

use super::{Form, Storable, workbook};
use crate::report::Report;
use crate::table::{Sheet, Table};
use crate::{files, threads};

const FORMAT: &str = "bidflow-solution";
const VERSION: u64 = 1;
/// What starts the comment in which a DIMACS solution carries the JSON.
const DIMACS_PROOF: &str = "c proof ";

#[derive(Serialize)]
struct Head<'a> {
    format: &'static str,
    version: u64,
    #[serde(flatten)]
    report: &'a Report,
}

/// Compact JSON with each item of a list on a line of its own. The proof is text already, and stays on one.
struct RowPerLine;

impl Formatter for RowPerLine {
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"\n" } else { b",\n" })
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n]")
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    form: Form,
    report: &Report,
    mut table: Table<'_>,
    proof: &RawValue,
    more: Vec<Sheet<'_>>,
) -> io::Result<()> {
    let (head, mut text) = (Head { format: FORMAT, version: VERSION, report }, Vec::new());
    match form {
        Form::Delimited(delimiter) => return table.write_delimited(out, delimiter),
        Form::Workbook => {
            // Programs find the result on the first sheet, and people open the next.
            let shown = usize::from(!more.is_empty());
            return workbook::write(out, [table.into_sheet("Result")].into_iter().chain(more).collect(), shown);
        }
        Form::Dimacs => {
            writeln!(out, "c {}", crate::table::printable(&report.title()))?;
            dimacs_lines(report, table).try_for_each(|line| writeln!(out, "{line}"))?;
            serde_json::to_writer(&mut text, &head)?;
            write!(out, "{DIMACS_PROOF}")?;
            out.write_all(left_open(&text))?;
        }
        Form::Json => {
            head.serialize(&mut Serializer::with_formatter(&mut text, RowPerLine))?;
            out.write_all(left_open(&text))?;
            out.write_all(b",\"result\":[")?;
            threads::write_each(out, table.records(), |place, record, text| {
                text.extend(if place == 0 { &b"\n"[..] } else { b",\n" });
                // Neither a vector nor a record can fail.
                let _ = serde_json::to_writer(text, record);
            })?;
            out.write_all(b"\n]")?;
        }
    }
    writeln!(out, ",\"proof\":{}}}", proof.get())
}

/// A JSON object without its closing brace.
fn left_open(object: &[u8]) -> &[u8] {
    object.strip_suffix(b"}").unwrap_or(object)
}

fn dimacs_lines(report: &Report, table: Table<'_>) -> impl Iterator<Item = String> {
    let value = if report.objective_text() == "null" { report.status.name() } else { report.objective_text() };
    [format!("s {value}")].into_iter().chain(table.dimacs_lines())
}

#[derive(Deserialize)]
struct Version {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
pub(crate) struct Stored {
    problem: String,
    status: String,
    objective: Option<Box<RawValue>>,
    gap: Option<Box<RawValue>>,
    allowed_gap: Option<f64>,
    result: Option<Vec<Box<RawValue>>>,
    proof: Box<RawValue>,
    /// The lines of a DIMACS solution that are not comments.
    #[serde(skip)]
    dimacs: Option<Vec<String>>,
}

impl Stored {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        files::read(path, |file, _| Self::parse(io::read_to_string(file)?.trim_start_matches('\u{feff}')))
    }

    fn parse(text: &str) -> Result<Self> {
        let embedded = text.lines().find_map(|line| line.strip_prefix(DIMACS_PROOF));
        let json = embedded.unwrap_or(text);
        let foreign =
            "it is not a JSON or DIMACS solution written by bidflow (a CSV solution does not hold the whole proof)";
        let Version { format, version } = serde_json::from_str(json).context(foreign)?;
        ensure!(format == FORMAT, foreign);
        ensure!(version == VERSION, "it has format version {version}, and this bidflow reads version {VERSION}");
        let data = |line: &&str| !line.is_empty() && !line.starts_with('c');
        let dimacs = embedded.map(|_| text.lines().map(str::trim).filter(data).map(str::to_owned).collect());
        Ok(Self { dimacs, ..serde_json::from_str(json)? })
    }

    pub(crate) fn outcome<O: Storable>(&self, kind: &str) -> Result<O> {
        ensure!(self.problem == kind, "it solves a problem of the kind '{}', but this one is '{kind}'", self.problem);
        let form = serde_json::from_str(self.proof.get());
        form.map(O::load).map_err(|error| anyhow!("its proof does not fit this problem's numbers: {error}"))
    }

    /// The fraction that the solve's `--gap` allowed. A file that does not say calls any answer within a gap optimal.
    pub(crate) fn allowed_gap(&self) -> f64 {
        self.allowed_gap.unwrap_or(f64::INFINITY)
    }

    /// Checks that what a person reads in the file is what the proof proves.
    pub(crate) fn check_agrees(&self, report: &Report, mut table: Table<'_>) -> Result<()> {
        ensure!(
            self.status == report.status.name(),
            "the status is given as {}, but the proof is for {}",
            self.status,
            report.status.name()
        );
        let numbers = [
            ("objective", self.objective.as_ref().map_or("null", |objective| objective.get()), report.objective_text()),
            ("gap", self.gap.as_ref().map_or("0", |gap| gap.get()), report.gap_text()),
        ];
        for (what, stated, proved) in numbers {
            let same_real = proved.contains(['.', 'e']) && stated.parse::<f64>() == proved.parse::<f64>();
            ensure!(stated == proved || same_real, "the {what} is given as {stated}, but the proof is for {proved}");
        }
        let agrees = match &self.dimacs {
            Some(lines) => dimacs_lines(report, table).eq(lines.iter().cloned()),
            None => {
                let parse = |row: &str| serde_json::from_str::<Value>(row).ok();
                table.records().map(|record| parse(&serde_json::to_string(&record).ok()?)).eq(self
                    .result
                    .iter()
                    .flatten()
                    .map(|row| parse(row.get())))
            }
        };
        ensure!(agrees, "the listed result is not the one that the proof is for");
        Ok(())
    }
}
