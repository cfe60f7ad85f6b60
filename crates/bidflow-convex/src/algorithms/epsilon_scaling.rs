//! ε-scaling down to the gap asked for.

use bidflow_graph::InputError;
use bidflow_internal::{Monitor, Schedule};

use super::epsilon_relaxation::{Ending, Method};
use crate::job::Job;
use crate::precision::{self, FAR};
use crate::state::Auction;
use crate::{Algorithm, Cost, Error, Network, invariants, tuning};

/// Offers the flow of each phase, until one is within the gap, floats allow no smaller ε, or there have been `budget`
/// pushes and price rises.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, budget: u64, monitor: &mut Monitor) -> Result<(), Error> {
    let (options, network, usual) = (job.options, job.network, job.usual_slope);
    let overshoot =
        if matches!(options.algorithm, Algorithm::Auto | Algorithm::Overshoot) { tuning::OVERSHOOT } else { 0.0 };
    let mut auction = Auction::new(network, options.beta, overshoot);
    let mut method = Method::new(options, auction.price.len());
    let last_step = steps(monitor).saturating_add(budget);
    if let Some(start) = &options.start {
        auction.arcs.iter_mut().zip(&start.flows).for_each(|(arc, &flow)| arc.flow = flow);
        // Prices far beyond any that a path could need would only drown ε.
        let (origin, most) = (
            start.prices.first().copied().unwrap_or_default(),
            tuning::START_PRICES * usual * start.prices.len() as f64,
        );
        auction.price = start.prices.iter().map(|price| (price - origin).clamp(-most, most)).collect();
    }
    let guess = usual / if options.start.is_some() { tuning::WARM_DIVISOR } else { tuning::DIVISOR };
    let new_schedule = || {
        let mut schedule = Schedule::new(options.scaling, guess, usual, tuning::DIVISOR)?;
        schedule.allow_up_to(precision::GREATEST_SLOPE);
        Ok::<_, InputError>(schedule)
    };
    // Flows are kept within a reach of zero, or a straight unlimited arc would take any amount.
    let (mut schedule, mut reach) = (
        new_schedule()?,
        auction.arcs.iter().fold(2.0 * job.scale, |most, arc| most.max(2.0 * arc.flow.abs())).min(FAR),
    );
    loop {
        auction
            .arcs
            .iter_mut()
            .zip(&job.ranges)
            .for_each(|(arc, &(low, high))| (arc.low, arc.high) = (low.max(-reach), high.min(reach)));
        if run_phase(&mut auction, &mut method, &mut schedule, last_step, monitor)? != Ending::Balanced {
            return Ok(());
        }
        invariants::assert_phase(&auction);
        monitor.end_phase(auction.epsilon);
        let lowest = auction.price.iter().copied().fold(f64::INFINITY, f64::min);
        auction.price.iter_mut().for_each(|price| *price -= lowest);
        let flows: Vec<f64> = auction.arcs.iter().map(|arc| arc.flow).collect();
        if job.offer(flows, auction.price.clone(), monitor)? {
            return Ok(());
        }
        if is_pressed(&auction, network, &job.ranges, reach) && reach < FAR {
            (schedule, reach) = (new_schedule()?, (reach * tuning::REACH_GROWTH).min(FAR));
        } else if !schedule.advance(
            precision::LEAST_EPSILON
                * auction.price.iter().fold(usual * precision::LEAST_PRICES, |most, &price| most.max(price))
                / options.beta,
        ) {
            return Ok(());
        }
    }
}

fn steps(monitor: &Monitor) -> u64 {
    monitor.stats.pushes + monitor.stats.price_rises
}

/// Makes the flow feasible at the schedule's ε, which rises if the first phase drags.
fn run_phase<C: Cost>(
    auction: &mut Auction<'_, C>,
    method: &mut Method,
    schedule: &mut Schedule,
    last_step: u64,
    monitor: &mut Monitor,
) -> Result<Ending, Error> {
    auction.epsilon = schedule.epsilon();
    auction.open_phase()?;
    let mut recounts = 0;
    for stretch in 1u64.. {
        match method.stretch(auction, monitor)? {
            Ending::Stalled => return Ok(Ending::Stalled),
            Ending::Unfinished if steps(monitor) > last_step => return Ok(Ending::Unfinished),
            Ending::Unfinished if stretch.is_multiple_of(tuning::STRETCHES_A_STALL) => {
                schedule.stalled();
                auction.epsilon = schedule.epsilon();
            }
            Ending::Unfinished => {}
            Ending::Balanced => {
                // Flows that were far larger on the way have left their rounding in the surpluses.
                let dust = auction.dust;
                auction.count_surplus();
                recounts += 1;
                if (auction.dust * precision::DUST_FALL >= dust
                    && auction.surplus.iter().all(|&surplus| surplus <= precision::TOLERATED_DUST * auction.dust))
                    || recounts == precision::MOST_RECOUNTS
                {
                    break;
                }
            }
        }
    }
    Ok(Ending::Balanced)
}

/// Whether the reach holds back an arc that the prices would send further by more than ε explains.
fn is_pressed<C: Cost>(auction: &Auction<'_, C>, network: &Network<C>, ranges: &[(f64, f64)], reach: f64) -> bool {
    auction.arcs.iter().zip(ranges).enumerate().any(|(arc, (state, &(low, high)))| {
        let ((tail, head), cost) = (network.graph().ends(arc), &network.costs[arc]);
        let difference = auction.price[tail] - auction.price[head];
        let slack = auction.epsilon * auction.price.len() as f64;
        (state.flow == reach && high > reach && cost.right_derivative(reach) + slack < difference)
            || (state.flow == -reach && low < -reach && cost.left_derivative(-reach) - slack > difference)
    })
}
