//! The `bidflow` command.

mod account;
mod answer;
mod args;
mod convert;
mod exit;
mod files;
mod findings;
mod input;
mod interrupt;
mod memory;
mod plot;
mod problems;
mod progress;
mod report;
mod run;
mod segment;
mod settings;
mod sheets;
mod sides;
mod stored;
mod table;
mod threads;
mod trace;
mod unfinished;
mod wording;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Arguments, Command};
use crate::exit::{BAD_INPUT, INTERNAL_ERROR, SOLVED, STOPPED};

fn main() -> ExitCode {
    memory::prepare_heap();
    let result = match Arguments::parse().command {
        Command::Solve(solve) => {
            threads::allow(solve.threads);
            input::run(&solve.problem, &run::Action::Solve(&solve))
        }
        Command::Verify(verify) => input::run(&verify.problem, &run::Action::Verify(&verify)),
        Command::Convert(convert) => input::run(&convert.problem, &run::Action::Convert(&convert.output)),
        Command::Segment(segment) => segment::run(&segment),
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
        } else if interrupt::cancel().is_cancelled() || error.is::<bidflow::Stop>() {
            STOPPED
        } else {
            BAD_INPUT
        }
    }))
}
