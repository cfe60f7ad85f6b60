//! `cargo xtask claims`: what the papers report, measured on this machine.

mod disjoint;
mod flows;
mod paths;
mod sides;

use std::time::Duration;

use anyhow::{bail, ensure};
use bidflow::{WeightedGraph, path};
use bidflow_gen::{Instance, Random};

use crate::bench::report::{Outcome, duration};
use crate::bench::selected;
use crate::ours::{self, Settings, Timing};
use crate::project::generate;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The tables to print; all by default
    #[arg(value_parser = ["sides", "disjoint", "paths", "flows", "methods", "reuse", "conditioning"])]
    tables: Vec<String>,
    /// The size of the last three tables' instances, relative to the families' standard size
    #[arg(long, default_value_t = 0.1)]
    scale: f64,
    /// The generators' seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Run the methods of those tables as printed. The first four tables are the papers' experiments, and always do
    #[arg(long)]
    plain: bool,
}

const LIMIT: Duration = Duration::from_secs(3);
/// The random problems of each size that a figure is the mean of.
const INSTANCES: usize = 5;

/// The method that the papers find faster, the other method, and the families.
const CLAIMS: [(&str, &str, [&str; 3]); 3] = [
    ("forward", "jacobi", ["dense-integer", "dense-points", "sparse-random"]),
    ("e-relaxation-two-sided", "e-relaxation", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("auction", "e-relaxation", ["cut-long", "cut-levels", "cut-matching"]),
];

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    type Table = fn(&Options) -> anyhow::Result<()>;
    let tables: [(&str, Table); 7] = [
        ("sides", sides::table),
        ("disjoint", disjoint::table),
        ("paths", paths::tables),
        ("flows", flows::table),
        ("methods", methods),
        ("reuse", reuse),
        ("conditioning", conditioning),
    ];
    tables.iter().filter(|table| selected(table.0, &options.tables)).try_for_each(|table| table.1(options))
}

fn geometric_mean(values: Vec<f64>) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn time_as_printed(instance: &Instance, algorithm: &str) -> anyhow::Result<Option<Timing>> {
    ours::time(instance, &Settings { algorithm, plain: true, threads: 1, limit: LIMIT })
}

fn header(cells: &[&str]) {
    println!("\n| {} |\n|{}", cells.join(" | "), "---|".repeat(cells.len()));
}

/// How many times faster the first run is; a bound if one of them was stopped.
fn ratio(runs: [Option<Timing>; 2]) -> anyhow::Result<String> {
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
    fn time(&self, instance: &Instance, algorithm: &str) -> anyhow::Result<Option<Timing>> {
        ours::time(
            instance,
            &Settings { algorithm, plain: self.plain && algorithm != "auto", threads: 1, limit: LIMIT },
        )
    }
}

fn methods(options: &Options) -> anyhow::Result<()> {
    header(&["Claim", "How many times faster"]);
    let line = |claim: String,
                families: [&str; 3],
                compare: &dyn Fn(&Instance) -> anyhow::Result<[Option<Timing>; 2]>| {
        let cell = |family| {
            Ok(format!("{family} {}", ratio(compare(&generate(family, options.seed, options.scale, false)?)?)?))
        };
        println!("| {claim} | {} |", families.into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?.join(", "));
        anyhow::Ok(())
    };
    for (first, second, families) in CLAIMS {
        line(format!("`{first}` beats `{second}`"), families, &|it| {
            Ok([options.time(it, first)?, options.time(it, second)?])
        })?;
    }
    Ok(())
}

fn graphs(options: &Options) -> anyhow::Result<[(&'static str, WeightedGraph<i64>); 3]> {
    let named = |family, scale| match generate(family, options.seed, scale * options.scale, false)? {
        Instance::Lengths(graph) => Ok(graph),
        _ => bail!("{family} is not a family of path problems"),
    };
    Ok([
        ("random", named("path-sparse", 0.1)?),
        ("complete", named("path-dense", 1.0)?),
        ("grid", named("path-grid", 0.1)?),
    ])
}

/// The mean time of a query from a new origin to one destination, with a new searcher each time and with one kept.
fn reuse(options: &Options) -> anyhow::Result<()> {
    const QUERIES: usize = 200;
    header(&["Graph", "`forward`, new prices", "`forward`, kept prices", "`auto`"]);
    for (name, graph) in graphs(options)? {
        let mut totals = Vec::new();
        let mut cell = |method, keep: bool| {
            let (solver, mut random) = (path::Solver::new().algorithm(method), Random::new(options.seed));
            let (mut searcher, mut seconds, mut total) = (solver.searcher(&graph)?, 0.0, 0);
            for _ in 0..QUERIES {
                if !keep {
                    searcher = solver.searcher(&graph)?;
                }
                let (origin, start) = (random.below(graph.graph().node_count()), std::time::Instant::now());
                total += searcher.path(origin, 0)?.length;
                seconds += start.elapsed().as_secs_f64();
            }
            totals.push(total);
            anyhow::Ok(duration(seconds / QUERIES as f64))
        };
        let (forward, auto) = (path::Algorithm::Forward, path::Algorithm::Auto);
        println!("| {name} | {} | {} | {} |", cell(forward, false)?, cell(forward, true)?, cell(auto, true)?);
        ensure!(totals.iter().all(|&total| total == totals[0]), "the searchers disagree");
    }
    Ok(())
}

fn conditioning(options: &Options) -> anyhow::Result<()> {
    let methods = ["auto", "e-relaxation", "assp"];
    header(&[&["Half the curvatures times"][..], &methods].concat());
    let Instance::Quadratic(network, curvatures) =
        generate("convex-quadratic", options.seed, 10.0 * options.scale, false)?
    else {
        bail!("convex-quadratic is not a family of convex problems");
    };
    for factor in [1.0, 1e-2, 1e-4, 1e-6, 0.0] {
        let flattened =
            curvatures.iter().zip([1.0, factor].into_iter().cycle()).map(|(curvature, factor)| curvature * factor);
        let instance = Instance::Quadratic(network.clone(), flattened.collect());
        let cell = |method| Ok(Outcome::judge(options.time(&instance, method)?, LIMIT, &mut None).to_string());
        let cells = methods.into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?;
        println!("| {factor} | {} |", cells.join(" | "));
    }
    Ok(())
}
