//! `cargo xtask claims`: what the papers report, measured on this machine.

use std::time::Duration;

use anyhow::{bail, ensure};
use bidflow::{Total, WeightedGraph, path};
use bidflow_gen::{Instance, Random, random_lengths};

use crate::bench::report::{Outcome, duration};
use crate::bench::selected;
use crate::ours::{self, Settings, Timing, best_of};
use crate::project::generate;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The tables to print; all by default
    #[arg(value_parser = ["methods", "paths", "reuse", "conditioning"])]
    tables: Vec<String>,
    /// The size of the instances, relative to the families' standard size
    #[arg(long, default_value_t = 0.1)]
    scale: f64,
    /// The generators' seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Run the papers' methods as printed, with no global repricing and no classical start or finish
    #[arg(long)]
    plain: bool,
}

const LIMIT: Duration = Duration::from_secs(3);

/// The method that the papers find faster, the other method, and the families.
const CLAIMS: [(&str, &str, [&str; 3]); 7] = [
    ("forward-reverse", "forward", ["dense-integer", "dense-points", "sparse-random"]),
    ("assp", "e-relaxation", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("e-relaxation-two-sided", "e-relaxation", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("assp-two-sided", "assp", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("relax-auction", "relaxation", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("auction", "e-relaxation", ["cut-long", "cut-levels", "cut-matching"]),
    ("forward", "jacobi", ["dense-integer", "dense-points", "sparse-random"]),
];

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    type Table = fn(&Options) -> anyhow::Result<()>;
    let tables: [(&str, Table); 4] =
        [("methods", methods), ("paths", paths), ("reuse", reuse), ("conditioning", conditioning)];
    tables.iter().filter(|table| selected(table.0, &options.tables)).try_for_each(|table| table.1(options))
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
    let graph = random_lengths(&mut Random::new(options.seed), (2e5 * options.scale) as usize + 100, 10)?;
    let cell = |count| {
        let problem = path::disjoint::Problem::new(&graph, 0, 1, count);
        let run = |solve: &dyn Fn() -> anyhow::Result<i128>| {
            let (seconds, objective) = best_of(solve);
            anyhow::Ok(Some(Timing { seconds, objective: objective?.real() }))
        };
        let solver = path::disjoint::Solver::new().algorithm(path::disjoint::Algorithm::Auction).plain(options.plain);
        let split = bidflow_gen::split_nodes(&graph, [0, 1], count as i64)?;
        let runs =
            [run(&|| Ok(solver.solve(&problem)?.objective))?, run(&|| Ok(bidflow::mincost::solve(&split)?.objective))?];
        Ok(format!("{count} paths {}", ratio(runs)?))
    };
    let cells = [2, 3, 4].into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?;
    println!("| The disjoint-path auction beats min-cost flow | {} |", cells.join(", "));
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

/// Bertsekas, Pallottino and Scutellà, *Polynomial Auction Algorithms for Shortest Paths*, Tables 1 to 3.
fn paths(options: &Options) -> anyhow::Result<()> {
    use path::Algorithm::*;
    let methods = [Dijkstra, Forward, ForwardReverse, Reduction, Multipath, PathScanning, ReductionForwardReverse];
    header(&[&["Graph", "Destinations"][..], &methods.map(path::Algorithm::name)].concat());
    for (name, graph) in graphs(options)? {
        let nodes = graph.graph().node_count();
        for count in [Some(1), Some(10), None] {
            let last: Vec<usize> = (1..=count.unwrap_or(0)).map(|back| nodes - back).collect();
            let problem =
                if count.is_some() { path::Problem::new(&graph, 0).to(&last) } else { path::Problem::new(&graph, 0) };
            let cell = |method| match best_of(|| {
                path::Solver::new().algorithm(method).plain(options.plain).time_limit(LIMIT).solve(&problem)
            }) {
                (_, Err(path::Error::Stopped(_))) => anyhow::Ok(Outcome::Over(LIMIT.as_secs_f64()).to_string()),
                (seconds, solution) => Ok(solution?.verify(&problem).map(|()| duration(seconds))?),
            };
            let cells = methods.into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?;
            println!("| {name} | {} | {} |", count.map_or("all".into(), |count| count.to_string()), cells.join(" | "));
        }
    }
    Ok(())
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
