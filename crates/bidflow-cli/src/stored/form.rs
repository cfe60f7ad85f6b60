//! Which form of a solution a file's name asks for.

use std::path::Path;

use anyhow::{Result, bail};

use crate::files;

/// Names that promise a format which is not written. JSON under such a name would mislead.
const UNWRITTEN: [&str; 19] = [
    "xls", "xlsm", "xlsb", "ods", "parquet", "npy", "npz", "mtx", "png", "svg", "pdf", "html", "xml", "gz", "bz2",
    "xz", "zst", "zip", "md",
];

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Json,
    Dimacs,
    /// With this character between the cells.
    Delimited(&'static str),
    Workbook,
}

impl Form {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "csv" => Self::Delimited(","),
            "tsv" => Self::Delimited("\t"),
            "xlsx" => Self::Workbook,
            "sol" | "dimacs" | "dim" | "flow" => Self::Dimacs,
            other if UNWRITTEN.contains(&other) => {
                bail!("{}: --output writes .json, .csv, .tsv, .xlsx and .sol, but not .{other}", path.display())
            }
            _ => Self::Json,
        })
    }
}
