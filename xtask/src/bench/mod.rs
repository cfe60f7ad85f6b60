//! `cargo xtask bench`.

mod chart;
mod clouds;
pub(crate) mod crates;
mod peers;
pub(crate) mod report;
mod volume;
mod warm;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, ensure};
use bidflow_gen::Instance;

use self::report::{Entry, Outcome, Race};
use crate::files;
use crate::ours::{self, Settings};
use crate::project::{families, generate_with_recipe, project_root};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Problems or families, by the start of their names: dense, sparse, transport, flow, convex, cut, path
    families: Vec<String>,
    /// Only these sets of families; drawn runs only when named, as do volume, clouds and warm, which have no peers
    #[arg(long, value_delimiter = ',', value_parser = ["classic", "structures", "trials", "drawn", "volume", "clouds", "warm"])]
    set: Vec<String>,
    /// A file of your own, instead of the families; masses go beside it as NAME.supply.csv and NAME.demand.csv
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Sizes, as the number of arcs or entries relative to the standard size
    #[arg(long, value_delimiter = ',', default_value = "1")]
    scale: Vec<f64>,
    /// Small instances, at scale 0.02
    #[arg(long, conflicts_with = "scale")]
    quick: bool,
    /// The generators' seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Put the arcs in random order
    #[arg(long)]
    shuffle: bool,
    /// bidflow's algorithms, or all; each runs on the problems that have it
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "auto")]
    algorithm: Vec<String>,
    /// bidflow's thread counts; the peers use one
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1")]
    threads: Vec<usize>,
    /// Peers, by the start of their names, or none; all by default
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    peer: Vec<String>,
    /// Stop any solver after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0)]
    time_limit: f64,
    /// Let peers go on after they have fallen behind an earlier peer
    #[arg(long)]
    patient: bool,
    /// Compare bidflow's times with those in the results.json of an earlier run
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Where results.md, results.json and the charts go [default: target/bench]
    #[arg(long, short, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

pub(crate) fn selected(name: &str, prefixes: &[String]) -> bool {
    prefixes.is_empty() || prefixes.iter().any(|prefix| name.starts_with(prefix))
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let baseline = options.baseline.as_deref().map(report::load).transpose()?.unwrap_or_default();
    let families = families(&options.set);
    for prefix in &options.families {
        let known = families.is_empty() || families.iter().any(|family| family.starts_with(prefix));
        ensure!(known, "no family of these sets begins with {prefix}; `cargo xtask gen` lists them");
    }
    let (scales, has_set) =
        (if options.quick { &[0.02][..] } else { &options.scale }, |name| options.set.iter().any(|set| set == name));
    for &scale in scales {
        // It goes first, since it reads the peak of memory.
        if has_set("volume") {
            volume::run(options.seed, scale)?;
        }
        if has_set("clouds") {
            clouds::run(
                options.seed,
                scale,
                Duration::try_from_secs_f64(options.time_limit).context("the time limit")?,
            )?;
        }
        if has_set("warm") {
            warm::run(options.seed, scale)?;
        }
    }
    if families.is_empty() && options.file.is_empty() {
        return Ok(());
    }
    let mut races = Vec::new();
    let mut enter = |name: String, (instance, recipe): (Instance, String)| {
        let race = Race { recipe, ..race(name.clone(), &instance, options).context(name)? };
        if race.ours.is_empty() {
            return anyhow::Ok(());
        }
        print!("{}", report::lines(&race, &baseline));
        races.push(race);
        Ok(())
    };
    for path in &options.file {
        enter(path.display().to_string(), (files::read(path)?, String::new()))?;
    }
    let families = families.iter().filter(|family| selected(family, &options.families));
    for family in families.filter(|_| options.file.is_empty() || !options.families.is_empty()) {
        for &scale in scales {
            let name = if scale == 1.0 { family.clone() } else { format!("{family} ×{scale}") };
            enter(name, generate_with_recipe(family, options.seed, scale, options.shuffle)?)?;
        }
    }
    ensure!(!races.is_empty(), "none of these problems has an algorithm called {}", options.algorithm.join(" or "));
    let folder = options.output.clone().unwrap_or_else(|| project_root().join("target/bench"));
    let charts = [
        ("speed-up.svg", chart::speed_ups(&races)),
        ("spread.svg", chart::spread(&races)),
        ("times.svg", chart::times(&races)),
    ];
    report::save(&races, &baseline, &charts, &folder)?;
    println!("{}Tables and charts are in {}", report::summary(&races), folder.display());
    let wrong = races.iter().flat_map(|race| &race.ours).any(|entry| matches!(entry.outcome, Outcome::Wrong(_)));
    ensure!(!wrong, "bidflow's algorithms disagree");
    Ok(())
}

fn race(name: String, instance: &Instance, options: &Options) -> anyhow::Result<Race> {
    let mut limit = Duration::try_from_secs_f64(options.time_limit).context("the time limit")?;
    let mut race = Race { name, recipe: String::new(), ours: Vec::new(), peers: Vec::new() };
    // The first answer has passed `verify`, so it is the optimum that all others must match.
    let mut optimum = None;
    let wanted = |name: &&str| options.algorithm.iter().any(|wanted| wanted == name || wanted == "all");
    for algorithm in ours::algorithms(instance).into_iter().filter(wanted) {
        for &threads in &options.threads {
            let outcome = Outcome::judge(
                ours::time(instance, &Settings { algorithm, plain: false, threads, limit })?,
                limit,
                &mut optimum,
            );
            let name = if threads == 1 { algorithm.into() } else { format!("{algorithm}, {threads} threads") };
            race.ours.push(Entry { name, outcome });
        }
    }
    let peers: Vec<_> =
        peers::for_instance(instance).into_iter().filter(|peer| selected(peer, &options.peer)).collect();
    if race.ours.is_empty() || peers.is_empty() {
        return Ok(race);
    }
    let folder = tempfile::tempdir()?;
    let paths = files::write(instance, folder.path(), "problem")?;
    for peer in peers {
        let outcome = match peers::time(peer, &paths[0], limit) {
            Ok(timing) => Outcome::judge(timing, limit, &mut optimum),
            Err(outcome) => outcome,
        };
        if let Some(seconds) = outcome.seconds().filter(|_| !options.patient) {
            limit = limit.min(Duration::from_secs_f64(1.25 * seconds + 0.1));
        }
        race.peers.push(Entry { name: peer.into(), outcome });
    }
    Ok(race)
}
