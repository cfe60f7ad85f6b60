//! `cargo xtask ablate` and `cargo xtask work`: what each strategy of `auto` gains, and how long its unit of work takes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use bidflow::{Outcome, Stats};
use bidflow_gen::Instance;

use crate::bench::selected;
use crate::ours::{self, Settings};
use crate::project::{families, generate};

/// A strategy earns its place by making two families this many times faster, if it slows none by more than the next factor.
const GAIN: f64 = 1.5;
const LOSS: f64 = 1.1;
/// A solve without a strategy is stopped at this many times the time with it.
const PATIENCE: f64 = 10.0;
/// A solve's time tells about the strategy that did this share of its work.
const MAIN_SHARE: f64 = 0.7;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Problems or families, by the start of their names: dense, sparse, transport, flow, convex, cut, path
    families: Vec<String>,
    /// Only these sets of families; drawn runs only when named
    #[arg(long, value_delimiter = ',', value_parser = ["classic", "structures", "trials", "drawn"])]
    set: Vec<String>,
    /// The number of arcs or entries, relative to the standard size
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// The generators' seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

/// A family's instance, solved with all strategies.
pub(crate) struct Solved {
    pub(crate) family: String,
    pub(crate) instance: Instance,
    pub(crate) seconds: f64,
    stats: Stats,
}

impl Solved {
    /// A strategy's name, after that of the solver whose problem this is.
    fn label(&self, strategy: &str) -> String {
        let solver = match self.family.split('-').next() {
            Some("dense" | "sparse") => "assignment",
            kind => kind.unwrap_or_default(),
        };
        format!("{solver}: {strategy}")
    }
}

pub(crate) fn solve_families(options: &Options, mut visit: impl FnMut(Solved) -> Result<()>) -> Result<()> {
    let families: Vec<_> =
        families(&options.set).into_iter().filter(|name| selected(name, &options.families)).collect();
    ensure!(!families.is_empty(), "no family has such a name; `cargo xtask gen` lists them");
    for family in families {
        let instance = generate(&family, options.seed, options.scale, false)?;
        let (timing, stats) =
            ours::solve(&instance, &Settings::auto(Duration::MAX), None)?.context("stopped without a limit")?;
        let tried = stats.route.iter().filter(|attempt| attempt.outcome != Outcome::Declined);
        eprintln!(
            "{family:24}{:8.4} s  {}",
            timing.seconds,
            tried.map(ToString::to_string).collect::<Vec<_>>().join("; ")
        );
        visit(Solved { family, instance, seconds: timing.seconds, stats })?;
    }
    Ok(())
}

#[derive(Default)]
struct Effects {
    /// The time without the strategy over the time with it, on each family where it has run.
    gains: Vec<(f64, String)>,
    /// The greatest share of a solve's work that it has taken to decline.
    dearest_look: f64,
}

pub(crate) fn ablate(options: &Options) -> Result<()> {
    let mut effects = BTreeMap::<String, Effects>::new();
    solve_families(options, |solved| {
        let (declined, run): (Vec<_>, Vec<_>) =
            solved.stats.route.iter().partition(|attempt| attempt.outcome == Outcome::Declined);
        for attempt in declined {
            let look = &mut effects.entry(solved.label(&attempt.strategy)).or_default().dearest_look;
            *look = look.max(attempt.work as f64 / solved.stats.work as f64);
        }
        for strategy in run.into_iter().map(|attempt| &*attempt.strategy).collect::<BTreeSet<_>>() {
            let settings = Settings::auto(Duration::from_secs_f64(PATIENCE * solved.seconds));
            let gain = match ours::solve(&solved.instance, &settings, Some(strategy))? {
                // The last method of a list cannot be left out.
                Some((_, stats)) if stats.route == solved.stats.route => continue,
                Some((timing, _)) => timing.seconds / solved.seconds,
                None => PATIENCE,
            };
            effects.entry(solved.label(strategy)).or_default().gains.push((gain, solved.family.clone()));
        }
        Ok(())
    })?;
    println!("| Strategy | Gains | Losses | Dearest look |\n|---|---|---|--:|");
    for (name, mut effects) in effects {
        effects.gains.sort_by(|one, other| other.0.total_cmp(&one.0));
        let list = |is_listed: fn(f64) -> bool| {
            let listed = effects.gains.iter().filter(|gain| is_listed(gain.0));
            listed.map(|(gain, family)| format!("{family} {gain:.2}")).collect::<Vec<_>>().join(", ")
        };
        let (gains, losses) = (list(|gain| gain >= GAIN), list(|gain| gain * LOSS < 1.0));
        println!("| {name} | {gains} | {losses} | {:.0}% |", 100.0 * effects.dearest_look);
    }
    println!("\nEach figure is the time without the strategy over the time with it. Solves stop at {PATIENCE} times.");
    Ok(())
}

pub(crate) fn work(options: &Options) -> Result<()> {
    let mut units = BTreeMap::<String, Vec<f64>>::new();
    solve_families(options, |solved| {
        let work = solved.stats.work as f64;
        if let Some(main) = solved.stats.route.iter().find(|attempt| attempt.work as f64 > MAIN_SHARE * work) {
            units.entry(solved.label(&main.strategy)).or_default().push(1e9 * solved.seconds / work);
        }
        Ok(())
    })?;
    println!("| Strategy | Families | Least | Median | Greatest |\n|---|--:|--:|--:|--:|");
    for (name, mut times) in units {
        times.sort_by(f64::total_cmp);
        let [least, median, greatest] = [0, times.len() / 2, times.len() - 1].map(|place| times[place]);
        println!("| {name} | {} | {least:.2} | {median:.2} | {greatest:.2} |", times.len());
    }
    println!("\nNanoseconds for a unit of work, on the families where that strategy did most of it.");
    Ok(())
}
