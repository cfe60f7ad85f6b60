//! The claims for which the papers describe no experiment, on the benchmarks' families.

use anyhow::{bail, ensure};
use bidflow::{WeightedGraph, path};
use bidflow_gen::{Instance, Random};

use super::measure::{LIMIT, Options, header, ratio};
use crate::bench::report::{Outcome, duration};
use crate::ours::Timing;
use crate::project::generate;

/// The method that the papers find faster, the other method, and the families.
const CLAIMS: [(&str, &str, [&str; 3]); 3] = [
    ("forward", "jacobi", ["dense-integer", "dense-points", "sparse-random"]),
    ("e-relaxation-two-sided", "e-relaxation", ["flow-sparse", "flow-gridgen", "flow-torus"]),
    ("auction", "e-relaxation", ["cut-long", "cut-levels", "cut-matching"]),
];

pub(super) fn methods(options: &Options) -> anyhow::Result<()> {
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
pub(super) fn reuse(options: &Options) -> anyhow::Result<()> {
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

pub(super) fn conditioning(options: &Options) -> anyhow::Result<()> {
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
