//! A solve from end to end, and the choice of method.

use bidflow_graph::InputError;
use bidflow_internal::Monitor;
use bidflow_price::{Scaling, Status};

use crate::algorithms::{epsilon_scaling, linear, newton, whole};
use crate::depth::has_long_routes;
use crate::job::Job;
use crate::options::Options;
use crate::{Algorithm, Cost, Error, Network, Solution, tuning};

pub(crate) fn solve<C: Cost>(options: &Options, network: &Network<C>) -> Result<Solution, Error> {
    options.check(network)?;
    let mut monitor = Monitor::start(&options.control, options.algorithm.named());
    let mut job = Job::new(options, network, &mut monitor)?;

    let ending = match options.algorithm {
        Algorithm::Auto | Algorithm::Linear => choose(&mut job, &mut monitor),
        Algorithm::Newton if newton::applies(&job) => newton::run(&mut job, &mut monitor),
        Algorithm::Newton => Err(InputError::Conflict("newton needs each cost's second derivative".into()).into()),
        Algorithm::ERelaxation | Algorithm::Assp | Algorithm::Overshoot => {
            epsilon_scaling::run(&mut job, u64::MAX, &mut monitor)
        }
    };
    match (ending, job.best.take()) {
        (Ok(()), Some(real)) if network.whole => {
            monitor.runs("unit-pieces");
            let solution = whole::run(&job, real.flows, real.prices, &mut monitor)?;
            Ok(Solution { stats: monitor.finish()?, ..solution })
        }
        (Ok(()), Some(best)) if best.status == Status::Stalled && matches!(options.scaling, Scaling::Constant(_)) => {
            Ok(Solution { status: Status::WithinGap, stats: monitor.finish()?, ..best })
        }
        (Ok(()), Some(best)) => Ok(Solution { stats: monitor.finish()?, ..best }),
        (Ok(()), None) => Err(Error::Overflow),
        (Err(Error::Stopped(_)), Some(best)) if !network.whole => {
            Ok(Solution { status: Status::Stopped, stats: monitor.finish()?, ..best })
        }
        (Err(error), _) => Err(error),
    }
}

fn choose<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let graph = job.network.graph();
    if job.network.costs.iter().all(|cost| cost.straight_between().is_some()) {
        monitor.runs(Algorithm::Linear.name());
        linear::run(job, monitor)?;
    } else if newton::applies(job) {
        if graph.node_count() > tuning::SMALL_NETWORK.get() && !has_long_routes(graph, monitor)? {
            monitor.runs(Algorithm::Overshoot.name());
            let budget = tuning::RELAXATION_STEPS.get() * (graph.node_count() + graph.arc_count());
            epsilon_scaling::run(job, budget as u64, monitor)?;
        }
        if !job.is_done() {
            monitor.runs(Algorithm::Newton.name());
            newton::run(job, monitor)?;
        }
    }
    if !job.is_done() {
        monitor.runs(Algorithm::Overshoot.name());
        epsilon_scaling::run(job, u64::MAX, monitor)?;
    }
    Ok(())
}
