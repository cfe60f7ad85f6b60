//! Warm starts of assignment and transport against cold ones, after 1% of the rows and of the columns have traded costs,
//! and of convex flow after 1% of the costs have changed by up to a tenth.

use anyhow::bail;
use bidflow::{Matrix, Network, Number, assignment, convex, transport};
use bidflow_gen::{Instance, Random, Transport};

use super::report::duration;
use crate::ours::best_of;
use crate::project::generate;

const FAMILIES: [&str; 12] = [
    "dense-float",
    "dense-points",
    "dense-shifted",
    "dense-low-rank",
    "transport-clouds",
    "transport-depots",
    "transport-bids",
    "transport-cells",
    "convex-quadratic",
    "convex-mesh",
    "convex-water",
    "convex-hydro",
];

/// Prints a table of verified solves.
pub(super) fn run(seed: u64, scale: f64) -> anyhow::Result<()> {
    println!("\n| Family | Cold | Warm | Gain |\n|---|--:|--:|--:|");
    for family in FAMILIES {
        let random = &mut Random::new(seed);
        let [cold, warm] = match generate(family, seed, scale, false)? {
            Instance::IntegerMatrix(costs) => time_assignment(&costs, random)?,
            Instance::RealMatrix(costs) => time_assignment(&costs, random)?,
            Instance::IntegerTransport(problem) => time_transport(&problem, random)?,
            Instance::RealTransport(problem) => time_transport(&problem, random)?,
            Instance::Quadratic(network, curvatures) => time_convex(network, curvatures, random)?,
            _ => bail!("{family} has no warm start"),
        };
        println!("| {family} | {} | {} | {:.1}× |", duration(cold), duration(warm), cold / warm);
    }
    Ok(())
}

fn changed<T: Number>(costs: &Matrix<'_, T>, random: &mut Random) -> anyhow::Result<Matrix<'static, T>> {
    let [rows, cols] = [costs.rows(), costs.cols()].map(|count| {
        let mut lines: Vec<usize> = (0..count).collect();
        (0..count.div_ceil(200)).for_each(|_| lines.swap(random.below(count), random.below(count)));
        lines
    });
    let entries = rows.iter().flat_map(|&row| cols.iter().filter_map(move |&col| costs.get(row, col)));
    Ok(Matrix::new(rows.len(), cols.len(), entries.collect::<Vec<_>>())?)
}

/// The seconds of a cold solve and of a warm one.
fn time_assignment<T: Number>(before: &Matrix<'_, T>, random: &mut Random) -> anyhow::Result<[f64; 2]> {
    let after = changed(before, random)?;
    let time = |solver: assignment::Solver| {
        let (seconds, found) = best_of(|| solver.solve(&after));
        found?.verify(&after)?;
        anyhow::Ok(seconds)
    };
    Ok([time(assignment::Solver::new())?, time(assignment::Solver::new().warm_start(&assignment::solve(before)?))?])
}

fn time_transport<T: Number>(given: &Transport<T>, random: &mut Random) -> anyhow::Result<[f64; 2]> {
    let costs = changed(&given.costs, random)?;
    let [before, after] =
        [&given.costs, &costs].map(|costs| transport::Problem::new(costs, &given.supply, &given.demand));
    let time = |solver: transport::Solver| {
        let (seconds, found) = best_of(|| solver.solve(&after));
        found?.verify(&after)?;
        anyhow::Ok(seconds)
    };
    Ok([time(transport::Solver::new())?, time(transport::Solver::new().warm_start(&transport::solve(&before)?))?])
}

fn time_convex(mut linear: Network<f64>, mut curvatures: Vec<f64>, random: &mut Random) -> anyhow::Result<[f64; 2]> {
    let earlier = convex::Solver::new().solve_quadratic(&convex::Network::from_linear(&linear, &curvatures)?)?;
    for _ in 0..curvatures.len().div_ceil(100) {
        let (arc, factor) = (random.below(curvatures.len()), (90 + random.below(21)) as f64 / 100.0);
        linear.set_cost(arc, linear.costs()[arc] * factor)?;
        curvatures[arc] *= factor;
    }
    let after = convex::Network::from_linear(&linear, &curvatures)?;
    let time = |solver: convex::Solver| {
        let (seconds, found) = best_of(|| solver.solve_quadratic(&after));
        found?.verify(&after)?;
        anyhow::Ok(seconds)
    };
    Ok([time(convex::Solver::new())?, time(convex::Solver::new().warm_start(&earlier))?])
}
