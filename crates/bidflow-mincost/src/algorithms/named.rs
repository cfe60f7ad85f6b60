//! The papers' methods when they are asked for by name, each with the exact finish that it needs.

use bidflow_internal::Monitor;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;
use bidflow_price::Scaling;

use super::epsilon_scaling::{Phase, Scaler};
use super::exact_prices::settle_prices;
use super::{network_simplex, relaxation};
use crate::precision::EPSILON_RANGE;
use crate::state::context::{Context, CostKind};
use crate::state::hubs::Hubs;
use crate::state::instance::{Halt, Instance};
use crate::{Algorithm, plain, tuning};

/// Leaves an optimal flow with exact prices.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let finish = match context.options.algorithm {
        Algorithm::NetworkSimplex => Finish::Pivots,
        Algorithm::Relaxation => Finish::Relaxation,
        _ if context.options.is_plain_auction() => bid_as_printed(instance, context, monitor)?,
        _ => bid(instance, context, monitor)?,
    };
    match finish {
        Finish::Pivots => return network_simplex::solve(instance, context, monitor),
        Finish::Relaxation => relaxation::run(instance, monitor)?,
        Finish::Prices => {}
    }
    Ok(settle_prices(instance, monitor)?)
}

/// What is left to do after the auction.
enum Finish {
    /// The flow is optimal, and lacks only exact prices.
    Prices,
    Pivots,
    Relaxation,
}

fn bid_as_printed<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Finish, Halt> {
    let is_optimal = plain::run(instance, context, monitor)?;
    Ok(match context.options.algorithm {
        Algorithm::RelaxAuction => Finish::Relaxation,
        _ if is_optimal => Finish::Prices,
        _ => Finish::Pivots,
    })
}

fn bid<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Finish, Halt> {
    let relaxes = context.options.algorithm == Algorithm::RelaxAuction;
    let mut scaler = Scaler::new(instance, context.options, context.warm, context.unit, &Hubs::default());
    let (scale, first) = (scaler.instance.price.scale().real(), scaler.epsilon);
    while scaler.phase(monitor)? != Phase::Last {
        let is_fine_enough = context.costs == CostKind::Real && scaler.epsilon < first / EPSILON_RANGE;
        if relaxes && scaler.epsilon < (first / tuning::OTHER_SCALE).max(scale) {
            break;
        } else if is_fine_enough || matches!(context.options.scaling, Scaling::Constant(_)) {
            return Ok(Finish::Pivots);
        }
    }
    Ok(if relaxes { Finish::Relaxation } else { Finish::Prices })
}
