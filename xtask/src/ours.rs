//! Timed and verified solves by bidflow.

use std::time::{Duration, Instant};

use anyhow::bail;
use bidflow::{Stats, Status, Total, assignment, convex, maxflow, mincost, path, transport};
use bidflow_gen::Instance;

/// The best time of some runs, and the objective.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) seconds: f64,
    pub(crate) objective: f64,
}

/// Runs `solve` up to five times, for about a second in all. Every peer is timed by this rule.
pub(crate) fn best_of<R>(mut solve: impl FnMut() -> R) -> (f64, R) {
    let (began, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let start = Instant::now();
        let result = solve();
        (best, runs) = (best.min(start.elapsed().as_secs_f64()), runs + 1);
        if runs == 5 || began.elapsed() > Duration::from_secs(1) {
            return (best, result);
        }
    }
}

pub(crate) struct Settings<'a> {
    pub(crate) algorithm: &'a str,
    pub(crate) plain: bool,
    pub(crate) threads: usize,
    pub(crate) limit: Duration,
}

impl Settings<'_> {
    pub(crate) fn auto(limit: Duration) -> Self {
        Self { algorithm: "auto", plain: false, threads: 1, limit }
    }
}

/// The names of the algorithms for an instance's kind.
pub(crate) fn algorithms(instance: &Instance) -> Vec<&'static str> {
    macro_rules! names {
        ($module:ident) => {
            $module::Algorithm::ALL.iter().map(|algorithm| algorithm.name()).collect()
        };
    }
    match instance {
        Instance::IntegerTransport(_) | Instance::RealTransport(_) => names!(transport),
        Instance::Network(_) => names!(mincost),
        Instance::Quadratic(..) => names!(convex),
        Instance::Capacities(..) => names!(maxflow),
        Instance::Lengths(_) => names!(path),
        _ => names!(assignment),
    }
}

/// Solves and checks the proof. `None` means that the time limit was reached.
pub(crate) fn time(instance: &Instance, settings: &Settings<'_>) -> anyhow::Result<Option<Timing>> {
    Ok(solve(instance, settings, None)?.map(|(timing, _)| timing))
}

/// The same, with the statistics, and `without` a strategy of `auto`.
pub(crate) fn solve(
    instance: &Instance,
    settings: &Settings<'_>,
    without: Option<&str>,
) -> anyhow::Result<Option<(Timing, Stats)>> {
    solve_and_inspect(instance, settings, without, &mut |_| ())
}

/// The same, and shows `inspect` the answer without its statistics.
pub(crate) fn solve_and_inspect(
    instance: &Instance,
    settings: &Settings<'_>,
    without: Option<&str>,
    inspect: &mut dyn FnMut(&dyn std::fmt::Debug),
) -> anyhow::Result<Option<(Timing, Stats)>> {
    macro_rules! solve {
        ($module:ident, $problem:expr $(, $status:ident)?) => {{
            let (solver, problem) = ($module::Solver::new().algorithm(settings.algorithm.parse()?), $problem);
            let solver = solver.plain(settings.plain).threads(settings.threads).time_limit(settings.limit);
            let solver = without.into_iter().fold(solver, $module::Solver::without);
            match best_of(|| solver.solve(problem)) {
                (_, Err($module::Error::Stopped(_))) => None,
                $((_, Ok(solution)) if solution.$status == Status::Stopped => None,)?
                (seconds, result) => {
                    let mut solution = result?;
                    solution.verify(problem)?;
                    let stats = std::mem::take(&mut solution.stats);
                    inspect(&solution);
                    Some((Timing { seconds, objective: Total::real(solution.objective) }, stats))
                }
            }
        }};
    }
    Ok(match instance {
        Instance::IntegerMatrix(matrix) => solve!(assignment, matrix, status),
        Instance::RealMatrix(matrix) => solve!(assignment, matrix, status),
        Instance::Sparse(matrix) => solve!(assignment, matrix, status),
        Instance::IntegerTransport(it) => {
            solve!(transport, &transport::Problem::new(&it.costs, &it.supply, &it.demand), status)
        }
        Instance::RealTransport(it) => {
            solve!(transport, &transport::Problem::new(&it.costs, &it.supply, &it.demand), status)
        }
        Instance::Network(network) => solve!(mincost, network),
        Instance::Quadratic(network, curvatures) => {
            solve!(convex, &convex::Network::from_linear(network, curvatures)?, status)
        }
        Instance::Capacities(graph, [source, sink]) => solve!(maxflow, &maxflow::Problem::new(graph, *source, *sink)),
        Instance::Lengths(graph) => solve!(path, &path::Problem::new(graph, 0)),
        _ => bail!("no solver takes this kind of instance"),
    })
}

#[cfg(test)]
mod tests {
    use bidflow_gen::{Drawn, Family};

    use super::*;

    #[test]
    fn every_drawn_recipe_has_a_proved_optimum_and_survives_its_files() {
        let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::auto(Duration::MAX));
        for (seed, drawn) in (1..=4).flat_map(|seed| Drawn::all().map(move |drawn| (seed, drawn))) {
            let (instance, recipe) = drawn.generate(seed, 0.002).unwrap();
            let paths = crate::files::write(&instance, folder.path(), &drawn.name()).unwrap();
            assert!(crate::files::read(&paths[0]).unwrap() == instance, "{} {recipe}", drawn.name());
            assert!(solve(&instance, &settings, None).expect(&recipe).is_some());
        }
    }

    #[test]
    fn every_family_survives_its_files_and_shuffling() {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings::auto(Duration::MAX);
        for family in Family::ALL {
            let instance = family.generate(3, 0.001).unwrap();
            let paths = crate::files::write(&instance, folder.path(), family.name()).unwrap();
            assert_eq!(crate::files::read(&paths[0]).unwrap(), instance, "{}", family.name());
            let [given, shuffled] = [instance.clone(), instance.shuffled(5).unwrap()]
                .map(|instance| time(&instance, &settings).unwrap().unwrap().objective);
            assert!((given - shuffled).abs() <= 1e-7 * given.abs(), "{}", family.name());
        }
    }
}
