//! A solve from end to end, by the method that was named or by the strategies of `Auto`.

use bidflow_graph::InputError;
use bidflow_price::{Scaling, Status};

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{newton, whole};
use crate::job::Job;
use crate::model::Model;
use crate::options::Options;
use crate::{Algorithm, Cost, Error, Network, Solution, auto};

pub(crate) fn solve<C: Cost>(options: &Options, network: &Network<C>) -> Result<Solution, Error> {
    options.check(network)?;
    let mut monitor = options.monitor();
    let mut job = Job::new(options, network, &mut monitor)?;

    let ending = match options.algorithm {
        Algorithm::Auto | Algorithm::Linear | Algorithm::Trees | Algorithm::LevelCuts => {
            auto::solve(&mut job, &mut monitor)
        }
        Algorithm::Newton if Model::suits(&job) => newton::finish_or_run(&mut job, &mut monitor),
        Algorithm::Newton => Err(InputError::Conflict("newton needs each cost's second derivative".into()).into()),
        Algorithm::ERelaxation | Algorithm::Assp | Algorithm::Overshoot => {
            Scaler::new(&job)?.run(&mut job, &mut monitor)
        }
    };
    match (ending, job.best.take()) {
        (Ok(()), Some(real)) if network.whole => {
            monitor.runs("unit-pieces");
            let solution = whole::run(&job, real.flows, real.prices, &mut monitor)?;
            Ok(Solution { stats: monitor.stats, ..solution })
        }
        (Ok(()), Some(best)) if best.status == Status::Stalled && matches!(options.scaling, Scaling::Constant(_)) => {
            Ok(Solution { status: Status::WithinGap, stats: monitor.stats, ..best })
        }
        (Ok(()), Some(best)) => Ok(Solution { stats: monitor.stats, ..best }),
        (Ok(()), None) => Err(Error::Overflow),
        (Err(Error::Stopped(_)), Some(best)) if !network.whole => {
            Ok(Solution { status: Status::Stopped, stats: monitor.stats, ..best })
        }
        (Err(error), _) => Err(error),
    }
}
