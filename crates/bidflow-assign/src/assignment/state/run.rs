//! One solve in one working type, and the steps that all methods share.

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, sample};
use bidflow_price::Stop;

use super::memory::State;
use super::side::split;
use crate::assignment::options::Options;
use crate::assignment::tuning::{self, VISIT_WORK};
use crate::assignment::{Error, Problem};
use crate::costs::{Offer, Source, Survey};
use crate::precision::{EXACT_IN_F64, TIGHT, WIDE_HEADROOM};

/// Why a run ended without an answer.
#[derive(Debug)]
pub(crate) enum Abort {
    /// The working type cannot hold this problem.
    TooNarrow,
    InvalidCost,
    /// The auction has used up its scans.
    OverBudget,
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
            Self::TooNarrow | Self::OverBudget => Error::Overflow,
            Self::InvalidCost => problem.costs.fault(problem.maximize).into(),
            Self::Failed(error) => error,
        }
    }
}

pub(crate) struct Plan<'a> {
    pub(crate) options: &'a Options,
    /// The side that bids first.
    pub(crate) bidders: usize,
    pub(crate) integer: bool,
    /// The engine's cost for a user's cost of 1.
    pub(crate) unit: f64,
    pub(crate) hints: Hints<'a>,
}

/// What a look at the whole problem has told.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// Pairs that the starting prices may prove optimal, as each row's column.
    pub(crate) pairs: &'a [Option<usize>],

    /// Whether the caller has another method, should the auction need too many scans.
    pub(crate) may_hand_over: bool,
    /// Whether that method starts from coarser points, which serves all but sets that are nearly matched as they lie.
    pub(crate) has_coarse_start: bool,
    pub(crate) origin: Origin,
}

impl Hints<'_> {
    /// The factor on the bids and scans after which an auction changes its course.
    pub(crate) fn patience(&self) -> usize {
        if self.origin == Origin::Unknown { 1 } else { tuning::GROWTH }
    }
}

/// Where the starting prices come from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Origin {
    /// There are none, or they are a guess.
    #[default]
    Unknown,
    /// A coarser problem, so that they are off by a few gaps between neighbouring values.
    Coarse,
    /// An earlier solution, of which the same is likely.
    Earlier,
}

/// How searches over shortlists have fared.
#[derive(Default)]
pub(crate) struct Ties {
    /// Whether one has ever given up, or the lists are flat.
    pub(crate) seen: bool,
    /// The searches that go without lists before those are tried again, and that number as it was last set.
    pub(crate) dense_turns: usize,
    pub(crate) streak: usize,
}

impl Ties {
    pub(crate) fn lists_failed(&mut self) {
        self.streak = (2 * self.streak + 1).min(tuning::SLOW_PASSES);
        (self.seen, self.dense_turns) = (true, self.streak);
    }
}

pub(crate) struct Run<'a, P> {
    pub(crate) state: &'a mut State<P>,
    pub(crate) source: &'a dyn Source<P>,
    pub(crate) monitor: &'a mut Monitor,
    pub(crate) survey: Survey,
    /// Whether the last full assignment is in `state.last_full`.
    pub(crate) has_full: bool,
    /// The greatest size that a price was seen to have. Its rounding stays when prices fall again.
    pub(crate) peak: f64,
    pub(crate) ties: Ties,
    /// The bytes that copies of costs may take.
    pub(crate) memory: usize,
    /// Whether the run has stopped for the sake of another method.
    pub(crate) handed_over: bool,
}

impl<'a, P: Scalar> Run<'a, P> {
    pub(crate) fn new(state: &'a mut State<P>, source: &'a dyn Source<P>, monitor: &'a mut Monitor) -> Self {
        Self {
            state,
            source,
            monitor,
            survey: Survey::default(),
            has_full: false,
            peak: 0.0,
            ties: Ties::default(),
            memory: 0,
            handed_over: false,
        }
    }

    /// Returns the greatest size of a price, if the working type has held it exactly.
    pub(crate) fn check_width(&mut self, plan: &Plan<'_>) -> Result<f64, Abort> {
        let greatest = self.state.greatest_price();
        self.peak = self.peak.max(greatest);
        let limit = if P::INTEGER { P::INFINITY.real() / WIDE_HEADROOM } else { EXACT_IN_F64 };
        if plan.integer && greatest >= limit { Err(Abort::TooNarrow) } else { Ok(greatest) }
    }

    /// Whether the costs are whole numbers on which arithmetic is exact, so that prices can be whole too.
    pub(crate) fn rounds_prices(&self) -> bool {
        self.survey.whole && self.state.greatest_price().max(-self.survey.least) < EXACT_IN_F64
    }

    /// Rounds up, so that the lists' bounds stay valid. Near-ties become ties, and most pairs become tight.
    pub(crate) fn round_prices(&mut self) {
        if P::INTEGER || !self.rounds_prices() {
            return;
        }
        for side in &mut self.state.sides {
            let values =
                side.price.iter_mut().chain(&mut side.floor).chain(&mut side.lists.bounds).chain(&mut side.seen);
            values.for_each(|value| *value = P::from_real(value.real().ceil()));
        }
    }

    /// Makes the lists of `side` hold for the present prices, some of which fell if the other side has bid.
    pub(crate) fn activate(&mut self, side: usize) {
        let (us, them) = split(&mut self.state.sides, side);
        if us.lists.width() == 0 {
            us.lists.transpose(&them.lists, us.count);
        }
        if us.lists.width() == 0 {
            us.lists.open(self.source, side);
        } else if self.state.active != side && !us.lists.is_whole() {
            let fall = us.seen.iter().zip(&them.price).fold(P::zero(), |most, (&old, &new)| most.greater(old - new));
            if fall > P::zero() {
                us.lists.bounds.iter_mut().for_each(|bound| *bound = (*bound - fall).greater(-P::INFINITY));
                self.source.prices_fell(side);
            }
        }
        if self.state.active != side {
            them.seen.clone_from(&us.price);
            self.state.active = side;
        }
    }

    /// A line's best offer, after a rescan if its list cannot tell.
    #[inline]
    pub(crate) fn fresh_offer(&mut self, side: usize, line: usize) -> Offer<P> {
        let (us, them) = split(&mut self.state.sides, side);
        let offer = us.lists.offer(line, &them.price);
        if !offer.is_stale() {
            return offer;
        }
        self.monitor.stats.scans += 1;
        us.lists.rescan(self.source, side, line, &them.price, &mut self.state.scratch);
        us.lists.offer(line, &them.price)
    }

    /// Sets a line's price as low as its costs allow, and returns its best offer.
    pub(crate) fn reprice(&mut self, side: usize, line: usize) -> Offer<P> {
        let offer = self.fresh_offer(side, line);
        let us = &mut self.state.sides[side];
        let value = offer.value.lesser(us.reserve(line));
        us.price[line] = if value.is_unlimited() { P::zero() } else { -value };
        offer
    }

    /// Leaves prices that prove a bound, whatever the matching.
    pub(crate) fn make_prices_feasible(&mut self, side: usize) {
        self.round_prices();
        self.activate(side);
        for line in 0..self.state.sides[side].count {
            self.reprice(side, line);
        }
    }

    /// Tells whether a pair's cost and partner's price come to a line's best value. Costs that tie in theory differ by
    /// their rounding, and settling such differences would take longer than all else.
    pub(crate) fn tightness(&self, side: usize) -> impl Fn(P, P, P) -> bool + use<P> {
        let exact = P::INTEGER || self.rounds_prices();
        let share = P::from_real(if exact { 0.0 } else { TIGHT });
        let spread = self.state.price_spread(1 - side);
        move |cost, price, best| !cost.is_unlimited() && cost + price - best <= share * cost.abs() + share * spread
    }

    /// Makes the prices feasible, and queues the lines whose pairs do not satisfy complementary slackness.
    pub(crate) fn queue_loose_pairs(&mut self, side: usize) -> Result<(), Stop> {
        self.activate(side);
        let is_tight = self.tightness(side);
        self.state.queue.clear();
        for line in 0..self.state.sides[side].count {
            self.tick(side, |run| run.reprice(side, line))?;
            let (us, them) = split(&mut self.state.sides, side);
            if us.mate[line] != NONE && !is_tight(us.paid[line], them.price[us.mate[line] as usize], -us.price[line]) {
                self.state.queue.push_back(line as u32);
            }
        }
        Ok(())
    }

    pub(crate) fn release_queued(&mut self, side: usize) {
        let (us, them) = split(&mut self.state.sides, side);
        us.former.clone_from(&us.mate);
        self.state.queue.drain(..).for_each(|line| us.release(line as usize, them));
    }

    /// The mean gap between neighbouring values in the better half of a typical list.
    pub(crate) fn typical_gap(&self, side: usize) -> f64 {
        let (us, them) = (&self.state.sides[side], &self.state.sides[1 - side]);
        let mut gaps = [0.0; tuning::COMPARED_ENTRIES];
        for (gap, line) in gaps.iter_mut().zip(sample::positions(tuning::COMPARED_ENTRIES, us.count)) {
            let (values, count) = us.sorted_values(line, them);
            *gap = (values[count / 2] - values[0]) / (count / 2).max(1) as f64;
        }
        bidflow_internal::sort::floats(&mut gaps);
        gaps[gaps.len() / 2]
    }

    /// The usual difference between a line's best values: the scale on which prices start to matter.
    pub(crate) fn typical_step(&mut self, side: usize) -> f64 {
        let (us, them) = split(&mut self.state.sides, side);
        let mut steps = [0.0; tuning::COMPARED_ENTRIES];
        for (index, step) in steps.iter_mut().enumerate() {
            let offer = us.lists.offer(index * us.count / tuning::COMPARED_ENTRIES, &them.price);
            *step = if offer.second.is_unlimited() { 0.0 } else { (offer.second - offer.value).real() };
        }
        bidflow_internal::sort::floats(&mut steps);
        let positive = &steps[steps.partition_point(|&step| step <= 0.0)..];
        positive.get(positive.len() / 2).copied().unwrap_or_default()
    }

    /// Settles by a search whether all lines of `side` can be matched.
    pub(crate) fn check_feasible(&mut self, side: usize) -> Result<(), Abort> {
        let state = &mut *self.state;
        let mates = [&state.sides[side].mate[..], &state.sides[1 - side].mate];
        match state.forest.maximize(self.source, side, mates, &mut state.scratch, self.monitor)? {
            Some(shortage) => Err(Abort::Failed(Error::Infeasible(shortage))),
            None => Ok(()),
        }
    }

    /// The error for a line of either side that can find no partner, where all of `side` must be matched.
    pub(crate) fn shortage(&mut self, side: usize) -> Abort {
        // The search finds none only if sums have overflowed or a cost function is unsteady.
        self.check_feasible(side).err().unwrap_or(Abort::TooNarrow)
    }

    /// Runs one step, and counts the scans in it towards the next look at the clock.
    #[inline]
    pub(crate) fn tick<R>(&mut self, side: usize, step: impl FnOnce(&mut Self) -> R) -> Result<R, Stop> {
        let scans = self.monitor.stats.scans;
        let result = step(self);
        let scans = (self.monitor.stats.scans - scans) as usize;
        self.monitor.tick(VISIT_WORK + if scans > 0 { scans * self.source.scan_work(side) } else { 0 })?;
        Ok(result)
    }
}
