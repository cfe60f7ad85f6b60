//! The assignment engine: an auction brings prices close, and shortest augmenting paths make them exact.

mod bidding;
mod invariants;
mod market;
pub(crate) mod matching;
mod parallel_bids;
mod paths;
mod phases;
pub(crate) mod shortlist;

use bidflow_graph::Number;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE, Status, Stop};

pub(crate) use self::market::{Market, Snapshot, split};
pub(crate) use self::paths::PATHS;
use self::shortlist::Offer;
use crate::precision::{EXACT_IN_F64, INFLATED, SAFE_FLOAT};
use crate::source::{Source, Survey};
use crate::{Algorithm, Error, Problem, Solver};

/// Why a run ended without an answer.
#[derive(Debug)]
pub(crate) enum Abort {
    /// The working type cannot hold this problem.
    TooNarrow,
    InvalidCost,
    Failed(Error),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Failed(stop.into())
    }
}

impl Abort {
    pub(crate) fn into_error<T: Number>(self, problem: &Problem<'_, T>) -> Error {
        match self {
            Self::TooNarrow => Error::Overflow,
            Self::InvalidCost => problem.costs.fault(problem.maximize).into(),
            Self::Failed(error) => error,
        }
    }
}

pub(crate) struct Plan<'a> {
    pub(crate) solver: &'a Solver,
    /// The side that bids first.
    pub(crate) bidders: usize,
    pub(crate) integer: bool,
    /// The engine's cost for a user's cost of 1.
    pub(crate) unit: f64,
}

pub(crate) struct Run<'a, P> {
    market: &'a mut Market<P>,
    source: &'a dyn Source<P>,
    monitor: &'a mut Monitor,
    survey: Survey,
    /// Whether the last full assignment is in `market.last_full`.
    has_full: bool,
    /// The greatest size that a price was seen to have. Its rounding stays when prices fall again.
    peak: f64,
}

impl<'a, P: Scalar> Run<'a, P> {
    pub(crate) fn new(market: &'a mut Market<P>, source: &'a dyn Source<P>, monitor: &'a mut Monitor) -> Self {
        Self { market, source, monitor, survey: Survey::default(), has_full: false, peak: 0.0 }
    }

    pub(crate) fn solve(&mut self, plan: &Plan<'_>) -> Result<Status, Abort> {
        self.market.reset();
        if self.source.shape().contains(&0) {
            self.monitor.runs(PATHS);
            return Ok(Status::Optimal);
        }
        self.load_start(plan);
        let mut ceiling = f64::INFINITY;
        loop {
            self.peak = self.market.greatest_price();
            let status = self.solve_or_stop(plan, ceiling)?;
            self.check_width(plan)?;
            match self.blurred_costs(plan) {
                // Huge unused costs or starting prices have inflated the prices: start again on the right scale.
                Some(relevant) if status == Status::Optimal && 2.0 * relevant < ceiling => ceiling = relevant,
                _ => return Ok(status),
            }
            self.market.reset();
        }
    }

    /// The size of the costs that matter, if the prices have been so much larger that they blur them.
    pub(crate) fn blurred_costs(&self, plan: &Plan<'_>) -> Option<f64> {
        let relevant = self.market.greatest_paid().max(-self.survey.least);
        let exact = plan.integer || (self.rounds_prices() && self.peak < EXACT_IN_F64);
        // Prices that add up along a path are large for a reason, and the check allows for what remains of them.
        let natural = INFLATED * relevant.max(self.market.greatest_price().min(8.0 * relevant));
        (!exact && self.peak > natural).then_some(relevant)
    }

    fn load_start(&mut self, plan: &Plan<'_>) {
        let Some(start) = &plan.solver.start else { return };
        let most = if P::INTEGER { 1e27 } else { SAFE_FLOAT };
        for (side, start) in self.market.sides.iter_mut().zip(start.iter()) {
            for (line, &start) in start.iter().enumerate() {
                let price = (-start * plan.unit).clamp(-most, most);
                side.price[line] =
                    P::from_real(if plan.integer { price.round() } else { price }).greater(-side.reserve(line));
            }
        }
    }

    /// Turns a stop into the last full assignment, if there was one.
    fn solve_or_stop(&mut self, plan: &Plan<'_>, ceiling: f64) -> Result<Status, Abort> {
        match self.solve_large(plan, ceiling) {
            Err(Abort::Failed(Error::Stopped(_))) if self.has_full => {
                let full = std::mem::take(&mut self.market.last_full);
                self.market.restore(&full);
                self.make_prices_feasible(plan.bidders);
                Ok(Status::Stopped)
            }
            result => result,
        }
    }

    fn solve_large(&mut self, plan: &Plan<'_>, ceiling: f64) -> Result<Status, Abort> {
        let algorithm = plan.solver.algorithm;
        let symmetric = self.market.sides[0].floor.is_empty() == self.market.sides[1].floor.is_empty();
        let side = match algorithm {
            Algorithm::Reverse if symmetric => 1,
            Algorithm::Forward if symmetric => 0,
            _ => plan.bidders,
        };
        let (us, them) = split(&mut self.market.sides, side);
        self.survey = us.lists.build(self.source, side, &them.price, &mut self.market.scratch, self.monitor)?;
        self.market.active = side;
        self.check_costs(plan)?;
        // The survey is in floats, which cannot tell wide integers apart.
        let constant = !P::INTEGER && self.survey.complete && self.survey.least == self.survey.greatest;
        if algorithm == Algorithm::Auto && constant && self.market.floating {
            self.match_in_order(side);
            return Ok(Status::Optimal);
        }
        let guess = match algorithm {
            Algorithm::Naive => self.bid_naively(side, ceiling).map(|()| None)?,
            Algorithm::Auto => self.try_short_paths(side)?,
            _ => Some(self.typical_step(side)),
        };
        if let Some(guess) = guess
            && self.scale_epsilon(plan, side, guess, ceiling)? == Status::WithinGap
        {
            return Ok(Status::WithinGap);
        }
        self.monitor.runs(PATHS);
        if guess.is_some() || algorithm == Algorithm::Naive {
            self.check_width(plan)?;
            self.round_prices();
            self.release_loose_pairs(side)?;
        }
        self.augment_all(side)?;
        Ok(Status::Optimal)
    }

    /// The answer when all costs are equal.
    fn match_in_order(&mut self, side: usize) {
        self.monitor.runs(PATHS);
        self.market.reset();
        self.activate(side);
        let cost = self.fresh_offer(side, 0).cost;
        let (us, them) = split(&mut self.market.sides, side);
        for line in 0..us.count {
            us.take(line, them, line, cost);
        }
    }

    fn check_costs(&mut self, plan: &Plan<'_>) -> Result<(), Abort> {
        if !self.survey.is_valid() {
            return Err(Abort::InvalidCost);
        }
        let mut floors = Survey::default();
        if !self.market.floating {
            self.market.sides.iter().for_each(|side| floors.add_few(side.floor.iter().map(|floor| -floor.real())));
            self.survey.merge(&floors);
        }
        self.survey.whole |= plan.integer;
        let fits = match (P::INTEGER, plan.integer) {
            (true, _) => true,
            // Larger positive costs are rounded, which matters only if they show up in the prices.
            (false, true) => -self.survey.least < EXACT_IN_F64,
            (false, false) => self.survey.magnitude() < SAFE_FLOAT,
        };
        if fits { Ok(()) } else { Err(Abort::TooNarrow) }
    }

    /// Returns the greatest size of a price, if the working type has held it exactly.
    fn check_width(&mut self, plan: &Plan<'_>) -> Result<f64, Abort> {
        let greatest = self.market.greatest_price();
        self.peak = self.peak.max(greatest);
        let limit = if P::INTEGER { P::INFINITY.real() / 64.0 } else { EXACT_IN_F64 };
        if plan.integer && greatest >= limit { Err(Abort::TooNarrow) } else { Ok(greatest) }
    }

    /// Whether the costs are whole numbers on which arithmetic is exact, so that prices can be whole too.
    fn rounds_prices(&self) -> bool {
        self.survey.whole && self.market.greatest_price().max(-self.survey.least) < EXACT_IN_F64
    }

    /// Rounds up, so that the lists' bounds stay valid. Near-ties become ties, and most pairs become tight.
    fn round_prices(&mut self) {
        if P::INTEGER || !self.rounds_prices() {
            return;
        }
        for side in &mut self.market.sides {
            let values =
                side.price.iter_mut().chain(&mut side.floor).chain(&mut side.lists.bounds).chain(&mut side.seen);
            values.for_each(|value| *value = P::from_real(value.real().ceil()));
        }
    }

    /// Makes the lists of `side` hold for the present prices, some of which fell if the other side has bid.
    fn activate(&mut self, side: usize) {
        let (us, them) = split(&mut self.market.sides, side);
        if us.lists.width() == 0 {
            us.lists.open(self.source, side);
        } else if self.market.active != side {
            let fall = us.seen.iter().zip(&them.price).fold(P::zero(), |most, (&old, &new)| most.greater(old - new));
            if fall > P::zero() {
                us.lists.bounds.iter_mut().for_each(|bound| *bound = (*bound - fall).greater(-P::INFINITY));
                self.source.prices_fell(side);
            }
        }
        if self.market.active != side {
            them.seen.clone_from(&us.price);
            self.market.active = side;
        }
    }

    /// A line's best offer, after a rescan if its list cannot tell.
    #[inline]
    fn fresh_offer(&mut self, side: usize, line: usize) -> Offer<P> {
        let (us, them) = split(&mut self.market.sides, side);
        let offer = us.lists.offer(line, &them.price);
        if !offer.is_stale() {
            return offer;
        }
        self.monitor.stats.scans += 1;
        us.lists.rescan(self.source, side, line, &them.price, &mut self.market.scratch);
        us.lists.offer(line, &them.price)
    }

    /// Sets a line's price as low as its costs allow, and returns its best offer.
    fn reprice(&mut self, side: usize, line: usize) -> Offer<P> {
        let offer = self.fresh_offer(side, line);
        let us = &mut self.market.sides[side];
        let value = offer.value.lesser(us.reserve(line));
        us.price[line] = if value.is_unlimited() { P::zero() } else { -value };
        offer
    }

    /// Leaves prices that prove a bound, whatever the matching.
    fn make_prices_feasible(&mut self, side: usize) {
        self.round_prices();
        self.activate(side);
        for line in 0..self.market.sides[side].count {
            self.reprice(side, line);
        }
    }

    /// Keeps only the pairs that satisfy complementary slackness exactly.
    fn release_loose_pairs(&mut self, side: usize) -> Result<(), Stop> {
        self.activate(side);
        for line in 0..self.market.sides[side].count {
            self.tick(side, |run| run.reprice(side, line))?;
            let (us, them) = split(&mut self.market.sides, side);
            if us.mate[line] != NONE && us.paid[line] + them.price[us.mate[line] as usize] > -us.price[line] {
                us.release(line, them);
            }
        }
        Ok(())
    }

    /// Runs one step, and counts the scans in it towards the next look at the clock.
    #[inline]
    fn tick<R>(&mut self, side: usize, step: impl FnOnce(&mut Self) -> R) -> Result<R, Stop> {
        let scans = self.monitor.stats.scans;
        let result = step(self);
        let scans = (self.monitor.stats.scans - scans) as usize;
        self.monitor.tick(16 + if scans > 0 { scans * self.source.line_length(side) / 4 } else { 0 })?;
        Ok(result)
    }
}
