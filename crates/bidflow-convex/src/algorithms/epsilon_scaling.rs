//! ε-scaling down to the gap asked for. Each phase of ε-relaxation starts from the flows and prices of the one before, so
//! their number grows with the logarithm of the precision.

use bidflow_graph::InputError;
use bidflow_internal::{Monitor, Schedule};
use bidflow_price::Place;

use super::active_set;
use super::epsilon_relaxation::Method;
use crate::job::Job;
use crate::model::Model;
use crate::precision::{self, FAR};
use crate::state::{Auction, Ending};
use crate::{Algorithm, Cost, Error, Network, invariants, tuning};

/// The method between two of its turns.
pub(crate) struct Scaler<'a, C> {
    auction: Auction<'a, C>,
    method: Method,
    schedule: Schedule,
    /// Flows are kept within this of zero, or a straight unlimited arc would take any amount.
    reach: f64,
    /// Whether the exact finish is tried. The paper's methods run to the end by themselves.
    may_finish: bool,
}

fn first_schedule<C: Cost>(job: &Job<'_, C>) -> Result<Schedule, InputError> {
    let guess = job.usual_slope / if job.start.is_some() { tuning::OTHER_SCALE } else { tuning::PAPER_DIVISOR };
    let mut schedule = Schedule::new(job.options.scaling, guess, job.usual_slope, tuning::PAPER_DIVISOR)?;
    schedule.allow_up_to(precision::GREATEST_SLOPE);
    Ok(schedule)
}

impl<'a, C: Cost> Scaler<'a, C> {
    pub(crate) fn new(job: &Job<'a, C>) -> Result<Self, InputError> {
        let (options, network, usual) = (job.options, job.network, job.usual_slope);
        let overshoot =
            if matches!(options.algorithm, Algorithm::Auto | Algorithm::Overshoot) { tuning::OVERSHOOT } else { 0.0 };
        let mut auction = Auction::new(network, options.beta, overshoot);
        let method = Method::new(options, auction.price.len());
        if let Some(start) = &job.start {
            auction.arcs.iter_mut().zip(&start.flows).for_each(|(arc, &flow)| arc.flow = flow);
            // Prices far beyond any that a path could need would only drown ε.
            let (origin, most) = (
                start.prices.first().copied().unwrap_or_default(),
                tuning::OTHER_SCALE * usual * start.prices.len() as f64,
            );
            auction.price = start.prices.iter().map(|price| (price - origin).clamp(-most, most)).collect();
        }
        let reach = auction.arcs.iter().fold(2.0 * job.scale, |most, arc| most.max(2.0 * arc.flow.abs())).min(FAR);
        Ok(Self {
            auction,
            method,
            schedule: first_schedule(job)?,
            reach,
            may_finish: overshoot > 0.0 && Model::suits(job),
        })
    }

    /// Offers the flow of each phase, until one is within the gap, floats allow no smaller ε, or the monitor's budget is
    /// spent. Another call goes on from the same flows, prices and ε.
    pub(crate) fn run(&mut self, job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
        // Prices would rise for ever if there were no feasible flow.
        job.feasible(monitor)?;
        let Self { auction, method, schedule, reach, may_finish } = self;
        loop {
            for (arc, &(low, high)) in auction.arcs.iter_mut().zip(&job.ranges) {
                (arc.low, arc.high) = (low.max(-*reach), high.min(*reach));
            }
            if run_phase(auction, method, schedule, monitor)? != Ending::Balanced {
                return Ok(());
            }
            invariants::assert_phase(auction);
            monitor.end_phase(auction.epsilon);
            let lowest = auction.price.iter().copied().fold(f64::INFINITY, f64::min);
            auction.price.iter_mut().for_each(|price| *price -= lowest);
            let flows: Vec<f64> = auction.arcs.iter().map(|arc| arc.flow).collect();
            job.offer(flows, auction.price.clone(), monitor)?;
            if *may_finish && let Some(near) = job.near_optimum() {
                active_set::finish(job, &near, monitor)?;
            }
            if job.is_done() {
                return Ok(());
            }
            let highest =
                auction.price.iter().fold(job.usual_slope * precision::LEAST_PRICES, |most, &price| most.max(price));
            if is_pressed(auction, job.network, &job.ranges, *reach) && *reach < FAR {
                (*schedule, *reach) = (first_schedule(job)?, (*reach * tuning::REACH_GROWTH).min(FAR));
            } else if !schedule.advance(precision::LEAST_EPSILON * highest / job.options.beta) {
                return Ok(());
            }
        }
    }
}

/// Makes the flow feasible at the schedule's ε, which rises if the first phase drags.
fn run_phase<C: Cost>(
    auction: &mut Auction<'_, C>,
    method: &mut Method,
    schedule: &mut Schedule,
    monitor: &mut Monitor,
) -> Result<Ending, Error> {
    auction.epsilon = schedule.epsilon();
    monitor.trace.phase(auction.epsilon);
    monitor.trace.start_prices(Place::Node, &auction.price);
    auction.open_phase()?;
    let mut recounts = 0;
    for stretch in 1usize.. {
        match method.stretch(auction, monitor)? {
            Ending::Stalled => return Ok(Ending::Stalled),
            Ending::Unfinished if !monitor.has_budget() => return Ok(Ending::Unfinished),
            Ending::Unfinished if stretch.is_multiple_of(tuning::STALL_PASSES / tuning::QUICK_PASSES) => {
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
