//! A solve from end to end, and the choice of method.

use bidflow_internal::Monitor;
use bidflow_price::Status;

use crate::algorithms::epsilon_scaling;
use crate::options::Options;
use crate::precision::FAR;
use crate::{Algorithm, Cost, Error, Network, Solution, screen};

pub(crate) fn solve<C: Cost>(options: &Options, network: &Network<C>) -> Result<Solution, Error> {
    options.check(network)?;
    let mut monitor = Monitor::start(&options.control, options.algorithm.named());
    monitor.runs(if options.algorithm == Algorithm::Auto {
        "e-relaxation-overshoot"
    } else {
        options.algorithm.name()
    });
    let forced = network.forced();
    if forced >= FAR {
        return Err(Error::Overflow);
    }
    let ranges: Vec<_> = (0..network.costs.len()).map(|arc| network.closed_range(arc, forced)).collect();
    let scale = if forced > 0.0 { forced } else { 1.0 };
    screen::check_costs(network, &ranges, scale)?;
    screen::check_solvable(network, &ranges, &options.control)?;
    let mut best = None;
    let status = match epsilon_scaling::run(options, network, &ranges, scale, &mut best, &mut monitor) {
        Err(Error::Stopped(_)) if best.is_some() => Status::Stopped,
        result => result?,
    };
    Ok(Solution { status, stats: monitor.stats, ..best.ok_or(Error::Overflow)? })
}
