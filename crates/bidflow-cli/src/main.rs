//! The `bidflow` command.

mod args;
mod files;
mod interrupt;
mod kinds;
mod memory;
mod plot;
mod pose;
mod progress;
mod report;
mod run;
mod stored;
mod table;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Arguments, Command};

/// The exit codes.
const SOLVED: u8 = 0;
const NO_OPTIMUM: u8 = 1;
const BAD_INPUT: u8 = 2;
const STOPPED: u8 = 3;
const INTERNAL_ERROR: u8 = 4;

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Solve(solve) => pose::run(&solve.problem, &run::Action::Solve(&solve)),
        Command::Verify(verify) => pose::run(&verify.problem, &run::Action::Verify(&verify)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "bidflow", &mut script);
            files::print(&String::from_utf8_lossy(&script)).map(|()| SOLVED)
        }
    };
    ExitCode::from(result.unwrap_or_else(|error| {
        // There is nowhere left to report a failure of standard error itself.
        let _ = writeln!(std::io::stderr(), "bidflow: {}", table::printable(&format!("{error:#}")));
        if error.is::<run::FailedCheck>() {
            INTERNAL_ERROR
        } else if interrupt::cancel().is_cancelled() {
            STOPPED
        } else {
            BAD_INPUT
        }
    }))
}
