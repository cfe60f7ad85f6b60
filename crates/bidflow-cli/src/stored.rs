//! Solution files.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::files;
use crate::kinds::{Kind, OutcomeOf};
use crate::report::Report;
use crate::table::Table;

const FORMAT: &str = "bidflow-solution";
const VERSION: u64 = 1;
/// What starts the comment in which a DIMACS solution carries the JSON.
const DIMACS_PROOF: &str = "c proof ";

/// Writes the format that the extension names.
pub(crate) fn write(
    out: &mut dyn Write,
    path: &Path,
    report: &Report,
    table: Table<'_>,
    proof: &RawValue,
) -> io::Result<()> {
    let fields = serde_json::to_string(report)?;
    let start = format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION},{}", &fields[1..fields.len() - 1]);
    match path.extension().and_then(|extension| extension.to_str()).map(str::to_ascii_lowercase).as_deref() {
        Some("csv") => table.write_csv(out),
        Some("sol" | "dimacs" | "dim" | "flow") => {
            writeln!(out, "c {}", crate::table::printable(&report.title()))?;
            dimacs_lines(report, table).try_for_each(|line| writeln!(out, "{line}"))?;
            writeln!(out, "{DIMACS_PROOF}{start},\"proof\":{}}}", proof.get())
        }
        _ => {
            write!(out, "{start},\n\"result\":[")?;
            table
                .json_rows()
                .enumerate()
                .try_for_each(|(index, row)| write!(out, "{}\n{row}", if index > 0 { "," } else { "" }))?;
            writeln!(out, "\n],\n\"proof\":{}}}", proof.get())
        }
    }
}

fn dimacs_lines(report: &Report, table: Table<'_>) -> impl Iterator<Item = String> {
    let value = if report.objective_text() == "null" { report.status } else { report.objective_text() };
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

    pub(crate) fn outcome<K: Kind>(&self) -> Result<OutcomeOf<K>> {
        ensure!(
            self.problem == K::NAME,
            "it solves a problem of the kind '{}', but this one is '{}'",
            self.problem,
            K::NAME
        );
        serde_json::from_str(self.proof.get())
            .map_err(|error| anyhow!("its proof does not fit this problem's numbers: {error}"))
    }

    /// Checks that what a person reads in the file is what the proof proves.
    pub(crate) fn check_agrees(&self, report: &Report, table: Table<'_>) -> Result<()> {
        ensure!(
            self.status == report.status,
            "the status is given as {}, but the proof is for {}",
            self.status,
            report.status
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
                table.json_rows().map(|row| parse(&row)).eq(self.result.iter().flatten().map(|row| parse(row.get())))
            }
        };
        ensure!(agrees, "the listed result is not the one that the proof is for");
        Ok(())
    }
}
