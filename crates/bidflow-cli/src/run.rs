//! Solving and verifying, the same for every kind of problem.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use bidflow::{Progress, Stop};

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
    interrupt::enter(Stage::Writing);
    let phases = settings.phases.lock().map(|phases| phases.clone()).unwrap_or_default();
    drop(settings);
    let outcome: Option<OutcomeOf<K>> = match outcome {
        Err(error) if error.is::<Stop>() => None,
        outcome => Some(outcome.with_context(|| files::name(&options.problem.file))?),
    };
    let stop = if interrupt::cancel().is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit };
    let mut report = outcome.as_ref().map_or_else(|| Report::stopped(stop), |outcome| kind.report(outcome));
    report.complete(K::NAME, &options.algorithm, seconds);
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
    let verdict = kind.verify(&outcome).map_err(anyhow::Error::from).and_then(|()| {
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
