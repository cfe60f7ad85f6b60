//! Solving and verifying, the same for every kind of problem.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::{Progress, Stop, VerifyError};

use crate::args::{Solve, Verify};
use crate::interrupt::{self, Stage};
use crate::kinds::{Kind, Outcome, OutcomeOf};
use crate::plot::{self, Phase};
use crate::progress::Meter;
use crate::report::Report;
use crate::stored::{self, Stored};
use crate::{NO_OPTIMUM, SOLVED, files};

pub(crate) enum Action<'a> {
    Solve(&'a Solve),
    Verify(&'a Verify),
}

/// What a solver is set up from.
pub(crate) struct Settings<'a> {
    pub(crate) options: &'a Solve,
    meter: Arc<Meter>,
    phases: Arc<Mutex<Vec<Phase>>>,
}

impl Settings<'_> {
    pub(crate) fn observer(&self) -> impl Fn(&Progress<'_>) + Send + Sync + 'static {
        let (meter, phases) = (self.meter.clone(), self.phases.clone());
        move |progress| {
            meter.show(progress);
            if progress.phase_ended
                && let Ok(mut phases) = phases.lock()
            {
                phases.push(Phase { epsilon: progress.epsilon, steps: crate::report::steps(progress.stats) });
            }
        }
    }
}

/// A solver of the given type with the options that all solvers have.
macro_rules! configured {
    ($solver:ty, $settings:expr) => {
        <$solver>::new()
            .algorithm($settings.options.algorithm.parse()?)
            .threads($settings.options.threads)
            .time_limit($settings.options.time_limit.unwrap_or(std::time::Duration::MAX))
            .cancel($crate::interrupt::cancel())
            .observer($settings.observer())
    };
}
pub(crate) use configured;

impl Action<'_> {
    pub(crate) fn json(&self) -> bool {
        match self {
            Self::Solve(solve) => solve.json,
            Self::Verify(verify) => verify.json,
        }
    }

    pub(crate) fn check_files(&self, inputs: &[&Path]) -> Result<()> {
        let earlier = match self {
            Self::Solve(solve) => solve.warm_start.as_deref(),
            Self::Verify(verify) => Some(verify.solution.as_path()),
        };
        ensure!(
            inputs.iter().chain(&earlier).filter(|input| **input == Path::new("-")).count() < 2,
            "only one file can be standard input"
        );
        let Self::Solve(solve) = self else { return Ok(()) };
        ensure!(solve.gap.is_none_or(|gap| gap >= 0.0), "--gap must be zero or more");
        let outputs = [&solve.output, &solve.plot, &solve.plot_phases].into_iter().flatten().map(PathBuf::as_path);
        files::check_outputs(&outputs.collect::<Vec<_>>(), inputs)
    }

    pub(crate) fn run<K: Kind>(&self, kind: &K) -> Result<u8> {
        match self {
            Self::Solve(options) => solve(kind, options),
            Self::Verify(options) => verify(kind, options),
        }
    }
}

/// An answer of the solver's own whose proof does not hold.
#[derive(Debug, thiserror::Error)]
#[error(
    "internal error: the answer failed its check, and nothing was written ({0}); please report this with the input"
)]
pub(crate) struct FailedCheck(String);

fn refutation(kind: &impl Kind, error: &VerifyError) -> String {
    error.with_names(|part, index| kind.name(part, index))
}

fn solve<K: Kind>(kind: &K, options: &Solve) -> Result<u8> {
    let earlier = options.warm_start.as_ref().map(|path| {
        match Stored::read(path)?.outcome::<K>().with_context(|| files::name(path))? {
            Outcome::Solved(solution) => Ok(solution),
            _ => bail!("{}: it holds no solution to start from", files::name(path)),
        }
    });
    let earlier = earlier.transpose()?;
    ensure!(!options.cut_only || K::NAME == "max-flow", "--cut-only applies only to a maximum flow problem");
    if options.plot.is_some() {
        kind.check_drawable()?;
    }
    let settings = Settings { options, meter: Arc::new(Meter::solving()), phases: Arc::default() };
    interrupt::enter(Stage::Solving);
    let started = Instant::now();
    let outcome = kind.solve(&settings, earlier.as_ref());
    let seconds = started.elapsed().as_secs_f64();
    if interrupt::cancel().is_cancelled() {
        // The user has asked for the answer so far, which must not be lost to the wait for its check.
        interrupt::enter(Stage::Writing);
    }
    let phases = settings.phases.lock().map(|phases| phases.clone()).unwrap_or_default();
    drop(settings);
    let outcome: Option<OutcomeOf<K>> = match outcome {
        Err(error) if error.is::<Stop>() => None,
        outcome => Some(outcome.with_context(|| files::name(&options.problem.file))?),
    };
    let mut verify_seconds = None;
    if let Some(outcome) = outcome.as_ref().filter(|_| !options.no_verify) {
        let started = Instant::now();
        kind.check_proof(outcome).map_err(|error| FailedCheck(refutation(kind, &error)))?;
        verify_seconds = Some(started.elapsed().as_secs_f64());
    }
    interrupt::enter(Stage::Writing);
    let stop = if interrupt::cancel().is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit };
    let mut report = outcome.as_ref().map_or_else(|| Report::stopped(stop), |outcome| kind.report(outcome));
    report.complete(K::NAME, &options.algorithm, seconds);
    report.verify_seconds = verify_seconds;
    let mut text = report.text(options.json);
    if let Some(outcome) = &outcome {
        if let Some(path) = &options.output {
            files::write(path, |out| {
                stored::write(out, path, &report, kind.table(outcome), &serde_json::value::to_raw_value(outcome)?)
            })?;
        }
        if let Some(path) = &options.plot {
            files::write(path, |out| out.write_all(kind.picture(outcome).svg(&report.title()).as_bytes()))?;
        }
        if !options.json && matches!(outcome, Outcome::Solved(_)) {
            text += &kind.table(outcome).preview();
        }
    }
    if let Some(path) = &options.plot_phases {
        files::write(path, |out| out.write_all(plot::phases(&phases, &report.title()).as_bytes()))?;
    }
    if options.output.as_deref() != Some(Path::new("-")) {
        files::print(&text)?;
    }
    Ok(report.exit_code())
}

fn verify<K: Kind>(kind: &K, options: &Verify) -> Result<u8> {
    let stored = Stored::read(&options.solution)?;
    let outcome = stored.outcome::<K>().with_context(|| files::name(&options.solution))?;
    let verdict = kind.verify(&outcome).map_err(|error| anyhow!(refutation(kind, &error))).and_then(|()| {
        let report = kind.report(&outcome);
        stored.check_agrees(&report, kind.table(&outcome)).map(|()| report)
    });
    let text = match (&verdict, options.json) {
        (Ok(report), true) => {
            format!("{{\"verified\":true,\"status\":\"{}\",\"objective\":{}}}", report.status, report.objective_text())
        }
        (Ok(report), false) => format!("verified: {}", report.title()),
        (Err(error), true) => {
            format!("{{\"verified\":false,\"message\":{}}}", serde_json::to_string(&error.to_string())?)
        }
        (Err(error), false) => format!("refuted: {error}"),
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
    use crate::kinds::{Assignment, Sides};
    use crate::plot::Picture;
    use crate::table::Table;

    /// An assignment whose solver spoils a price.
    struct Faulty<'a>(Assignment<'a, i64>);

    impl Kind for Faulty<'_> {
        const NAME: &'static str = "assignment";
        type Solution = assignment::Solution<i64>;
        type Infeasible = assignment::Shortage;
        type Unbounded = crate::kinds::Never;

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
        let kind = Faulty(Assignment { problem: (&matrix).into(), sides: Sides { names: [&names; 2], points: None } });
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("answer.json");
        let run = |flag: &str| {
            let arguments = Arguments::parse_from(["bidflow", "solve", "-", flag, "-o", output.to_str().unwrap()]);
            let Command::Solve(options) = arguments.command else { unreachable!() };
            solve(&kind, &options)
        };
        let error = run("--json").unwrap_err();
        assert!(error.is::<FailedCheck>() && error.to_string().contains("row 1 and column 1") && !output.exists());
        assert!(run("--no-verify").is_ok() && output.exists());
    }
}
