//! What all tables share: their options, timing and ratios.

use std::time::Duration;

use anyhow::bail;
use bidflow_gen::Instance;

use crate::bench::report::Outcome;
use crate::ours::{self, Settings, Timing};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The tables to print; all by default
    #[arg(value_parser = ["sides", "disjoint", "paths", "flows", "methods", "reuse", "conditioning"])]
    pub(super) tables: Vec<String>,
    /// The size of the last three tables' instances, relative to the families' standard size
    #[arg(long, default_value_t = 0.1)]
    pub(super) scale: f64,
    /// The generators' seed
    #[arg(long, default_value_t = 1)]
    pub(super) seed: u64,
    /// Run the methods of those tables as printed. The first four tables are the papers' experiments, and always do
    #[arg(long)]
    pub(super) plain: bool,
}

pub(super) const LIMIT: Duration = Duration::from_secs(3);
/// The random problems of each size that a figure is the mean of.
pub(super) const INSTANCES: usize = 5;

pub(super) fn geometric_mean(values: Vec<f64>) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub(super) fn time_as_printed(instance: &Instance, algorithm: &str) -> anyhow::Result<Option<Timing>> {
    ours::time(instance, &Settings { algorithm, plain: true, threads: 1, limit: LIMIT })
}

pub(super) fn header(cells: &[&str]) {
    println!("\n| {} |\n|{}", cells.join(" | "), "---|".repeat(cells.len()));
}

/// How many times faster the first run is; a bound if one of them was stopped.
pub(super) fn ratio(runs: [Option<Timing>; 2]) -> anyhow::Result<String> {
    let mut optimum = None;
    Ok(match runs.map(|run| Outcome::judge(run, LIMIT, &mut optimum)) {
        [Outcome::Seconds(first), Outcome::Seconds(second)] => format!("{:.2}×", second / first),
        [Outcome::Seconds(first), Outcome::Over(second)] => format!("over {:.1}×", second / first),
        [Outcome::Over(first), Outcome::Seconds(second)] => format!("under {:.2}×", second / first),
        [Outcome::Over(_), Outcome::Over(_)] => "both stopped".into(),
        _ => bail!("two methods disagree on the optimum"),
    })
}

impl Options {
    pub(super) fn time(&self, instance: &Instance, algorithm: &str) -> anyhow::Result<Option<Timing>> {
        ours::time(
            instance,
            &Settings { algorithm, plain: self.plain && algorithm != "auto", threads: 1, limit: LIMIT },
        )
    }
}
