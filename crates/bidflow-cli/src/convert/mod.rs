//! `bidflow convert`: a problem as it was understood, in a format that other solvers read.

mod posed;
mod writers;

use std::path::Path;

use anyhow::{Result, bail};
use bidflow::Total;

pub(crate) use self::posed::{Goal, Posed, Range};
use crate::account::Account;
use crate::exit::SOLVED;
use crate::{files, stored};

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Dimacs,
    Lp,
    Delimited(&'static str),
    Workbook,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "min" | "max" | "gr" | "asn" | "dimacs" | "dim" => Self::Dimacs,
            "lp" => Self::Lp,
            "xlsx" => Self::Workbook,
            "tsv" => Self::Delimited("\t"),
            "csv" => Self::Delimited(","),
            _ if path == Path::new("-") => Self::Delimited(","),
            _ => bail!("{}: convert writes .min, .max, .gr, .dimacs, .lp, .csv, .tsv and .xlsx", path.display()),
        })
    }
}

pub(crate) fn write<N: Total>(posed: &Posed<N>, path: &Path, account: &Account) -> Result<u8> {
    let format = Format::of(path)?;
    if matches!((format, &posed.goal), (Format::Lp, Goal::Paths(None))) {
        bail!("only the paths from one origin make a linear program; DIMACS and tables take the graph alone");
    }
    files::write(path, |out| match format {
        Format::Dimacs => writers::dimacs(out, posed),
        Format::Lp => writers::lp(out, &posed.as_flow()),
        Format::Delimited(delimiter) => writers::table(posed).write_delimited(out, delimiter),
        Format::Workbook => stored::workbook::write(out, vec![writers::table(posed).into_sheet("Arcs")], 0),
    })?;
    if path != Path::new("-") {
        files::print(&account.text())?;
    }
    Ok(SOLVED)
}
