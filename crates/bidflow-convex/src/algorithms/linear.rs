//! Costs made of straight pieces, solved exactly as a linear network with an arc for each piece.

use bidflow_graph::{FlowArc, InputError};
use bidflow_internal::Monitor;
use bidflow_mincost as linear;
use bidflow_price::Stop;

use crate::job::{Guess, Job};
use crate::pieces::{Piece, pieces, sum_pieces};
use crate::precision::FAR;
use crate::{Cost, Error};

/// The linear solver, under what is left of a solve's limits.
pub(crate) fn solver(monitor: &Monitor) -> linear::Solver {
    linear::Solver::new().controlled(monitor.delegate())
}

/// Offers the exact optimum, unless the linear solver's numbers cannot hold it. Every cost must be made of pieces.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let (mut expansion, start) = (Expansion::new(job)?, job.start.as_ref());
    for arc in 0..job.ranges.len() {
        expansion.add_straight(job, arc, start.and_then(|start| start.flows.get(arc).copied()).unwrap_or_default())?;
    }
    let prices = start.map_or_else(Vec::new, |start| start.prices.clone());
    let Some(Guess { flows, prices }) = expansion.solve(job, prices, monitor)? else { return Ok(()) };
    job.offer(flows, prices, monitor).map(drop)
}

/// A linear network with an arc for each piece.
pub(super) struct Expansion {
    network: linear::Network<f64>,
    arc_of_piece: Vec<usize>,
    start: linear::Solution<f64>,
}

impl Expansion {
    pub(super) fn new<C: Cost>(job: &Job<'_, C>) -> Result<Self, InputError> {
        let network = linear::Network::with_supplies(&job.network.supplies())?;
        Ok(Self { network, arc_of_piece: Vec::with_capacity(job.ranges.len()), start: linear::Solution::default() })
    }

    /// Adds a piece of an arc, which starts with its share of the arc's `flow`.
    #[inline]
    pub(super) fn add<C: Cost>(
        &mut self,
        job: &Job<'_, C>,
        arc: usize,
        piece: Piece,
        flow: f64,
    ) -> Result<(), InputError> {
        let ((tail, head), limit) = (job.network.graph().ends(arc), |end: f64| (end.abs() < FAR / 2.0).then_some(end));
        self.network.add_arc(
            tail,
            head,
            FlowArc::cost(piece.slope).at_least(limit(piece.low)).capacity(limit(piece.high)),
        )?;
        self.arc_of_piece.push(arc);
        self.start.flows.push((flow - piece.origin).max(piece.low).min(piece.high));
        Ok(())
    }

    #[inline]
    pub(super) fn add_straight<C: Cost>(&mut self, job: &Job<'_, C>, arc: usize, flow: f64) -> Result<(), InputError> {
        let cost = &job.network.costs[arc];
        pieces(cost, cost.straight_between().unwrap_or_default(), job.ranges[arc])
            .try_for_each(|piece| self.add(job, arc, piece, flow))
    }

    /// The optimum, if the linear solver finds one. With no `prices` to start from, the flows are not used either.
    pub(super) fn solve<C: Cost>(
        mut self,
        job: &Job<'_, C>,
        prices: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<Option<Guess>, Stop> {
        self.start.prices = prices;
        let solver =
            if self.start.prices.is_empty() { solver(monitor) } else { solver(monitor).warm_start(&self.start) };
        let solution = match solver.solve(&self.network) {
            Ok(solution) => solution,
            Err(linear::Error::Stopped(stop)) => return Err(stop),
            Err(_) => return Ok(None),
        };
        monitor.add_work(&solution.stats);
        let flows = sum_pieces(self.arc_of_piece.into_iter().zip(solution.flows), &job.ranges);
        Ok(Some(Guess { flows, prices: solution.prices }))
    }
}
