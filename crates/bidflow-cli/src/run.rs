//! Solving and verifying, the same for every kind of problem.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::{Stop, VerifyError};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::account::Account;
use crate::answer::Outcome;
use crate::args::{Solve, Verify};
use crate::exit::{NO_OPTIMUM, SOLVED, STOPPED};
use crate::plot::{self, Picture};
use crate::problems::{Kind, OutcomeOf};
use crate::report::{Ending, Report};
use crate::settings::{Course, Settings};
use crate::stored::{self, Storable, Stored};
use crate::table::{Sheet, Table};
use crate::trace::{self, Namer};
use crate::wording::Wording;
use crate::{convert, files, interrupt};

pub(crate) enum Action<'a> {
    Solve(&'a Solve),
    Verify(&'a Verify),
    /// To this file.
    Convert(&'a Path),
}

impl Action<'_> {
    pub(crate) fn json(&self) -> bool {
        match self {
            Self::Solve(solve) => solve.json,
            Self::Verify(verify) => verify.json,
            Self::Convert(_) => false,
        }
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        if let Self::Solve(solve) = self { solve.time_limit } else { None }
    }

    pub(crate) fn converted(&self) -> Option<&Path> {
        if let Self::Convert(path) = self { Some(path) } else { None }
    }

    /// The files with the rows' prices, and with the columns' or nodes'.
    pub(crate) fn start_prices(&self) -> [Option<&PathBuf>; 2] {
        match self {
            Self::Solve(solve) => [solve.start_row_prices.as_ref(), solve.start_prices.as_ref()],
            _ => [None; 2],
        }
    }

    pub(crate) fn check_files(&self, inputs: &[&Path]) -> Result<()> {
        let earlier = match self {
            Self::Solve(solve) => solve.warm_start.as_deref(),
            Self::Verify(verify) => Some(verify.solution.as_path()),
            Self::Convert(_) => None,
        };
        ensure!(
            inputs.iter().chain(&earlier).filter(|input| **input == Path::new("-")).count() < 2,
            "only one file can be standard input"
        );
        if let Some(output) = self.converted() {
            return convert::Format::of(output).and_then(|_| files::check_outputs(&[output], inputs));
        }
        let Self::Solve(solve) = self else { return Ok(()) };
        ensure!(solve.gap.is_none_or(|gap| gap >= 0.0), "--gap must be zero or more");
        solve.output.as_deref().map(stored::Form::of).transpose()?;
        solve.trace.as_deref().map(trace::form).transpose()?;
        let plots = [&solve.plot, &solve.plot_phases, &solve.plot_trace];
        plots.into_iter().flatten().try_for_each(|path| plot::check_name(path))?;
        let outputs = plots.into_iter().chain([&solve.output, &solve.trace]).flatten().map(PathBuf::as_path);
        files::check_outputs(&outputs.collect::<Vec<_>>(), inputs)
    }

    pub(crate) fn run<K: Kind>(&self, kind: &K, start: Option<[Vec<f64>; 2]>, account: Account) -> Result<u8> {
        match self {
            Self::Solve(options) => solve(kind, options, start, account),
            Self::Verify(options) => verify(kind, options),
            Self::Convert(_) => bail!(
                "this problem is no flow in a network; without --bottleneck or --triples, its costs can be written"
            ),
        }
    }
}

/// An answer of the solver's own whose proof does not hold.
#[derive(Debug, thiserror::Error)]
#[error(
    "internal error: the answer failed its check, and nothing was written ({0}); please report this with the input"
)]
pub(crate) struct FailedCheck(pub(crate) String);

fn refutation(kind: &impl Kind, error: &VerifyError) -> String {
    error.with_names(|part, index| kind.name(part, index))
}

fn solve<K: Kind>(kind: &K, options: &Solve, start: Option<[Vec<f64>; 2]>, mut account: Account) -> Result<u8> {
    let earlier = options.warm_start.as_deref().map(earlier_solution::<K>).transpose()?;
    ensure!(!options.cut_only || K::HAS_CUT, "--cut-only applies only to a maximum flow problem");
    ensure!(
        !options.sensitivity || K::HAS_RANGES,
        "--sensitivity applies to assignment, transportation and linear flow"
    );
    ensure!(options.best.is_none() || K::NAME == "assignment", "--best applies only to an assignment problem");
    if options.plot.is_some() {
        kind.check_drawable()?;
    }
    if options.gap.is_some_and(|gap| gap > 0.0) && !K::HAS_GAP {
        account.warn(format!("--gap has no effect on {}, which is always solved exactly", K::NAME));
    }

    let settings = Settings::new(options, start);
    let started = Instant::now();
    let outcome = interrupt::solving(|| kind.solve(&settings, earlier.as_ref()));
    let seconds = started.elapsed().as_secs_f64();
    let course = settings.finish();
    course.steps.warning().into_iter().for_each(|warning| account.warn(warning));
    let outcome = match outcome {
        Err(error) if error.is::<Stop>() => None,
        outcome => Some(outcome.with_context(|| files::name(&options.problem.file))?),
    };
    let left = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    let found = outcome.as_ref().map(|outcome| interrupt::solving(|| kind.findings(outcome, options, left)));
    let is_cut_short = match found.transpose() {
        Ok(found) => {
            account.findings.0.extend(found.into_iter().flatten().map(Into::into));
            false
        }
        Err(error) if error.is::<Stop>() => {
            account.warn(format!("{error}, before the analysis was done"));
            true
        }
        Err(error) => return Err(error.context(files::name(&options.problem.file))),
    };
    let answer = outcome.as_ref().map(|outcome| Answered { kind, outcome });
    let report = |report: &mut Report| report.complete(K::NAME, &options.algorithm, seconds, &account);
    let namer = |part, index| kind.name(part, index);
    let code =
        check_and_write(answer.as_ref().map(|answer| answer as &dyn Answer), &report, (&course, &namer), options)?;
    Ok(if is_cut_short { STOPPED } else { code })
}

fn earlier_solution<K: Kind>(path: &Path) -> Result<K::Solution> {
    match Stored::read(path)?.outcome::<OutcomeOf<K>>(K::NAME).with_context(|| files::name(path))? {
        Outcome::Solved(solution) => Ok(solution),
        _ => bail!("{}: it holds no solution to start from", files::name(path)),
    }
}

/// An outcome with its problem, of whatever kind.
trait Answer {
    fn check_proof(&self) -> Result<(), String>;
    fn report(&self) -> Report;
    fn warning(&self) -> Option<String>;
    fn table(&self) -> Table<'_>;
    fn sheets(&self, wording: &Wording) -> Vec<Sheet<'_>>;
    fn picture(&self) -> Picture<'_>;
    fn proof(&self) -> serde_json::Result<Box<RawValue>>;
    fn is_solved(&self) -> bool;
}

struct Answered<'a, K: Kind> {
    kind: &'a K,
    outcome: &'a OutcomeOf<K>,
}

impl<K: Kind> Answer for Answered<'_, K> {
    fn check_proof(&self) -> Result<(), String> {
        self.kind.check_proof(self.outcome).map_err(|error| refutation(self.kind, &error))
    }

    fn report(&self) -> Report {
        self.kind.report(self.outcome)
    }

    fn warning(&self) -> Option<String> {
        self.kind.warning(self.outcome)
    }

    fn table(&self) -> Table<'_> {
        self.kind.table(self.outcome)
    }

    fn sheets(&self, wording: &Wording) -> Vec<Sheet<'_>> {
        if let Outcome::Solved(solution) = self.outcome { self.kind.sheets(solution, wording) } else { Vec::new() }
    }

    fn picture(&self) -> Picture<'_> {
        self.kind.picture(self.outcome)
    }

    fn proof(&self) -> serde_json::Result<Box<RawValue>> {
        serde_json::value::to_raw_value(&self.outcome.store())
    }

    fn is_solved(&self) -> bool {
        matches!(self.outcome, Outcome::Solved(_))
    }
}

/// There is no answer if a limit came first. `complete` adds to the report what only the solve knows.
fn check_and_write(
    answer: Option<&dyn Answer>,
    complete: &dyn Fn(&mut Report),
    (course, namer): (&Course, Namer<'_>),
    options: &Solve,
) -> Result<u8> {
    let mut verify_seconds = None;
    if let Some(answer) = answer.filter(|_| !options.no_verify) {
        let started = Instant::now();
        answer.check_proof().map_err(FailedCheck)?;
        verify_seconds = Some(started.elapsed().as_secs_f64());
    }
    let stop = if interrupt::cancel().is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit };
    let mut report = answer.map_or_else(|| Report::stopped(stop), Answer::report);
    complete(&mut report);
    report.verify_seconds = verify_seconds;
    report.allow_gap(options.gap.unwrap_or_default());
    if let Some(warning) = answer.and_then(Answer::warning) {
        report.warn(format!("{}: {warning}", files::name(&options.problem.file)));
    }
    let mut text = report.text(options.json);
    if options.verbose && !options.json {
        text += &report.route();
    }
    let findings = report.findings();
    if let Some(answer) = answer {
        if let Some(path) = &options.output {
            let form = stored::Form::of(path)?;
            let wording = report.workbook_wording().filter(|_| matches!(form, stored::Form::Workbook));
            let more =
                wording.into_iter().flat_map(|wording| [report.summary()].into_iter().chain(answer.sheets(wording)));
            let more = more.chain(findings.sheets()).collect();
            files::write(path, |out| stored::write(out, form, &report, answer.table(), &answer.proof()?, more))?;
        }
        if let Some(path) = &options.plot {
            files::write(path, |out| out.write_all(answer.picture().svg(&report.title()).as_bytes()))?;
        }
        if !options.json && answer.is_solved() {
            text += &answer.table().preview();
        }
    }
    if !options.json {
        text += &findings.text();
    }
    write_course(course, namer, &report.title(), options)?;
    if ![&options.output, &options.trace].into_iter().flatten().any(|path| path == Path::new("-")) {
        files::print(&text)?;
    }
    Ok(report.exit_code())
}

/// These are written with or without an answer, since a price war may well end at the time limit.
fn write_course(course: &Course, namer: Namer<'_>, title: &str, options: &Solve) -> Result<()> {
    if let Some(path) = &options.plot_phases {
        files::write(path, |out| out.write_all(plot::phases(&course.phases, title).as_bytes()))?;
    }
    if let Some(path) = &options.plot_trace {
        files::write(path, |out| out.write_all(plot::prices::draw(&course.steps.events, namer, title).as_bytes()))?;
    }
    if let Some(path) = &options.trace {
        let delimiter = trace::form(path)?;
        files::write(path, |out| course.steps.write(out, delimiter, namer))?;
    }
    Ok(())
}

fn verify<K: Kind>(kind: &K, options: &Verify) -> Result<u8> {
    let stored = Stored::read(&options.solution)?;
    let outcome = stored.outcome(K::NAME).with_context(|| files::name(&options.solution))?;
    let verdict = kind.verify(&outcome).map_err(|error| anyhow!(refutation(kind, &error))).and_then(|()| {
        let mut report = kind.report(&outcome);
        report.allow_gap(stored.allowed_gap());
        stored.check_agrees(&report, kind.table(&outcome)).map(|()| report)
    });
    print_verdict(&verdict, options.json)
}

#[derive(Serialize)]
#[serde(untagged)]
enum Verdict<'a> {
    Verified { verified: bool, status: Ending, objective: &'a Option<Box<RawValue>> },
    Refuted { verified: bool, message: String },
}

fn print_verdict(verdict: &Result<Report>, json: bool) -> Result<u8> {
    let text = match verdict {
        Ok(Report { status, objective, .. }) if json => {
            serde_json::to_string(&Verdict::Verified { verified: true, status: *status, objective })?
        }
        Err(error) if json => serde_json::to_string(&Verdict::Refuted { verified: false, message: error.to_string() })?,
        Ok(report) => format!("verified: {}", report.title()),
        Err(error) => format!("refuted: {error}"),
    };
    files::print(&format!("{}\n", crate::table::printable(&text)))?;
    Ok(if verdict.is_ok() { SOLVED } else { NO_OPTIMUM })
}

#[cfg(test)]
mod tests {
    use bidflow::io::Names;
    use bidflow::{Matrix, Part, assignment};
    use clap::Parser;

    use super::*;
    use crate::args::{Arguments, Command};
    use crate::problems::Assignment;
    use crate::sides::Sides;

    /// An assignment whose solver spoils a price.
    struct Faulty<'a>(Assignment<'a, i64>);

    impl Kind for Faulty<'_> {
        const NAME: &'static str = "assignment";
        type Solution = assignment::Solution<i64>;
        type Infeasible = assignment::Shortage;
        type Unbounded = crate::answer::Never;

        fn solve(&self, _: &Settings<'_>, _: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
            let mut solution = assignment::solve(self.0.problem)?;
            solution.row_prices[0] += 1;
            Ok(Outcome::Solved(solution))
        }

        fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
            self.0.verify(outcome)
        }

        fn name(&self, part: Part, index: usize) -> Option<String> {
            self.0.name(part, index)
        }

        fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
            self.0.report(outcome)
        }

        fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
            self.0.table(outcome)
        }

        fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
            self.0.picture(outcome)
        }
    }

    #[test]
    fn a_wrong_answer_is_an_internal_error_and_writes_no_file() {
        let (matrix, names) = (Matrix::new(1, 1, vec![7]).unwrap(), Names::counting(1));
        let kind = Faulty(Assignment {
            problem: (&matrix).into(),
            sides: Sides { names: [&names; 2], points: None },
            bottleneck: None,
        });
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("answer.json");
        let run = |flag: &str| {
            let arguments = Arguments::parse_from(["bidflow", "solve", "-", flag, "-o", output.to_str().unwrap()]);
            let Command::Solve(options) = arguments.command else { unreachable!() };
            solve(&kind, &options, None, Account::new("assignment", kind.0.sides.size(), Vec::new()))
        };
        let error = run("--json").unwrap_err();
        assert!(error.is::<FailedCheck>() && error.to_string().contains("row 1 and column 1") && !output.exists());
        assert!(run("--no-verify").is_ok() && output.exists());
    }
}
