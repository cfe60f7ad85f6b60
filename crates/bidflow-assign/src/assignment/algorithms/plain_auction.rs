//! The auctions as printed (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §3, §9 and
//! §10.1.4): each bid scans its whole line, and ε-scaling goes on to the end.

use std::collections::VecDeque;

use bidflow_internal::asynchronous::{self, Market};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, Schedule, in_units, parallel, probe};
use bidflow_price::{Infeasibility, Stop};

use crate::assignment::options::Options;
use crate::assignment::state::memory::State;
use crate::assignment::state::run::Abort;
use crate::assignment::state::side::split;
use crate::assignment::{Algorithm, Error, invariants, tuning};
use crate::costs::{Offer, Query, Scratch, Source};
use crate::precision::{LEAST_SPREAD, SAFE_FLOAT};

pub(crate) struct Auction<'a, P> {
    state: &'a mut State<P>,
    source: &'a dyn Source<P>,
    options: &'a Options,
    monitor: &'a mut Monitor,
    /// The side that bids first, and the side whose turn it is.
    first: usize,
    side: usize,
    queues: [VecDeque<u32>; 2],
    epsilon: P,
    /// The greatest size of a cost.
    range: P,
    pairs: usize,
    is_feasible: bool,
}

impl<'a, P: Scalar> Auction<'a, P> {
    pub(crate) fn new(
        state: &'a mut State<P>,
        source: &'a dyn Source<P>,
        options: &'a Options,
        first: usize,
        monitor: &'a mut Monitor,
    ) -> Self {
        state.reset();
        let (queues, epsilon, range) = (Default::default(), P::zero(), P::zero());
        Self {
            state,
            source,
            options,
            monitor,
            first,
            side: first,
            queues,
            epsilon,
            range,
            pairs: 0,
            is_feasible: false,
        }
    }

    /// Leaves an assignment with feasible prices. `factor` is the cost here of a user's cost of 1.
    pub(crate) fn run(mut self, factor: P) -> Result<(), Abort> {
        if self.source.shape().contains(&0) {
            return Ok(());
        }
        let (floors, floating) = (self.state.sides.each_ref().map(|side| side.floor.clone()), self.state.floating);
        let artificial = floating && self.options.control.infeasibility == Infeasibility::Artificial;
        let least = self.measure_costs()?;
        self.load_start(factor.real());
        if artificial {
            self.add_artificial_pairs();
        }
        let (range, unit) = (self.range.real(), factor.real().abs());
        let first = range / tuning::PLAIN_DIVISOR;
        let scaling = in_units(self.options.scaling, unit, least..=range);
        let mut schedule =
            Schedule::new(scaling, first, range, tuning::PLAIN_DIVISOR).map_err(|error| Abort::Failed(error.into()))?;
        loop {
            self.epsilon = P::from_real(schedule.epsilon().max(least));
            self.run_phase()?;
            self.monitor.end_phase(self.epsilon.real() / unit);
            if !schedule.advance(least) {
                break;
            }
        }
        if artificial {
            self.drop_artificial_pairs(floors)?;
        }
        self.make_prices_feasible(factor.abs());
        Ok(())
    }

    /// Sets the range, and returns the last ε.
    fn measure_costs(&mut self) -> Result<f64, Abort> {
        let survey = self.source.survey(self.first, self.monitor)?;
        if !survey.is_valid() {
            return Err(Abort::InvalidCost);
        }
        self.is_feasible = survey.complete;
        let range =
            survey.magnitude().max(self.state.greatest_price()).max(if P::INTEGER { 1.0 } else { SAFE_FLOAT.recip() });
        // Artificial pairs, and prices along a path, each multiply the range by the lines.
        let most = if P::INTEGER { P::INFINITY.real() / (4.0 * self.lines()).powi(2) } else { SAFE_FLOAT };
        self.range = P::from_real(range);
        if range >= most {
            Err(Abort::TooNarrow)
        } else {
            Ok(if P::INTEGER { 1.0 } else { range * LEAST_SPREAD * self.lines().sqrt() })
        }
    }

    fn lines(&self) -> f64 {
        self.source.shape().iter().sum::<usize>() as f64
    }

    fn load_start(&mut self, factor: f64) {
        let (most, partners) = (self.range.real() * self.lines(), 1 - self.first);
        let Some(start) = &self.options.start else { return };
        let side = &mut self.state.sides[partners];
        for (line, start) in start[partners].iter().enumerate() {
            side.price[line] = P::from_real((-start * factor).clamp(-most, most)).greater(-side.reserve(line));
        }
    }

    /// Gives each bidder a partner of its own, which costs more than any assignment can gain by it (§3.3).
    fn add_artificial_pairs(&mut self) {
        self.range *= P::from_real(self.lines() + 1.0);
        let (us, them) = split(&mut self.state.sides, self.first);
        (us.floor, them.floor) = (vec![-self.range; us.count], vec![P::zero(); them.count]);
        them.price.iter_mut().for_each(|price| *price = price.greater(P::zero()));
        self.state.floating = false;
    }

    fn drop_artificial_pairs(&mut self, floors: [Vec<P>; 2]) -> Result<(), Abort> {
        self.state.sides.iter_mut().zip(floors).for_each(|(side, floor)| side.floor = floor);
        self.state.floating = true;
        if self.state.sides[self.first].mate.contains(&NONE) {
            probe::mark("artificial pairs in use");
            self.search()?;
            // Only an ε as coarse as their cost has left them in use.
            self.run_phase()?;
        }
        Ok(())
    }

    /// Fails, with the proof, unless all bidders can be matched.
    fn search(&mut self) -> Result<(), Abort> {
        let state = &mut *self.state;
        let mates = [&state.sides[self.first].mate[..], &state.sides[1 - self.first].mate];
        let shortage = state.forest.maximize(self.source, self.first, mates, &mut state.scratch, self.monitor)?;
        self.is_feasible = true;
        shortage.map_or(Ok(()), |shortage| Err(Abort::Failed(Error::Infeasible(shortage))))
    }

    fn best(&mut self, side: usize, line: usize) -> Offer<P> {
        self.monitor.stats.scans += 1;
        self.source.offer(&Query::new(side, line, &self.state.sides[1 - side].price, 2), &mut self.state.scratch)
    }

    /// Sets a bidder's price as low as its costs allow.
    fn reprice(&mut self, line: usize) {
        let value = self.best(self.first, line).value.lesser(self.state.sides[self.first].reserve(line));
        self.state.sides[self.first].price[line] = if value.is_unlimited() { P::zero() } else { -value };
    }

    /// Rounds the partners' prices up to whole costs, for integers, and fits the bidders' to them.
    fn make_prices_feasible(&mut self, whole: P) {
        let them = &mut self.state.sides[1 - self.first];
        for price in them.price.iter_mut().chain(&mut them.floor).filter(|_| P::INTEGER) {
            *price = P::from_whole(-(-price.whole()).div_euclid(whole.whole()) * whole.whole());
        }
        self.source.prices_fell(self.first);
        (0..self.state.sides[self.first].count).for_each(|line| self.reprice(line));
    }

    fn run_phase(&mut self) -> Result<(), Abort> {
        let alternates = self.options.algorithm == Algorithm::ForwardReverse;
        self.state.sides.iter_mut().for_each(|side| side.mate.fill(NONE));
        let them = &mut self.state.sides[1 - self.first];
        if self.state.floating
            && let Some(least) = them.price.iter().copied().reduce(P::lesser)
        {
            them.floor.fill(least);
        }
        self.source.prices_fell(self.first);
        // Partners that bid, and bidders that may stay single, need the bidders' prices from the start.
        if alternates || !self.state.floating {
            for line in 0..self.state.sides[self.first].count {
                self.reprice(line);
                self.monitor.tick(self.source.scan_work(self.first))?;
            }
        }
        self.queues = self.state.sides.each_ref().map(|side| (0..side.count as u32).collect());
        (self.side, self.pairs) = (self.first, 0);
        while self.queues.iter().any(|queue| !queue.is_empty()) {
            self.source.prices_fell(self.side);
            self.take_turn(alternates)?;
            self.side = 1 - self.side;
            if !alternates {
                self.state.lift_floor(self.side);
            }
        }
        self.is_feasible |= self.state.floating;
        invariants::assert_phase(self.state, self.source, self.epsilon, self.range.real() * self.lines());
        Ok(())
    }

    /// Lets one side bid until none of it is left to. If the sides alternate, the turn ends with the first pair that is
    /// added, which is what makes the phase end.
    fn take_turn(&mut self, alternates: bool) -> Result<(), Abort> {
        let (threads, pairs, count) = (self.monitor.threads(), self.pairs, self.state.sides[self.side].count);
        let mut next_doubt = self.monitor.stats.scans + (tuning::STALL_BIDS * count) as u64;
        while !(self.queues[self.side].is_empty() || (alternates && self.pairs > pairs)) {
            match self.options.algorithm {
                Algorithm::Jacobi => self.bid_in_round(usize::MAX, 1)?,
                Algorithm::WithinBid => self.bid_in_round(1, threads)?,
                Algorithm::Hybrid => self.bid_in_round(tuning::HYBRID_BIDS_A_THREAD * threads, threads.min(2))?,
                Algorithm::Asynchronous => self.bid_asynchronously()?,
                _ => self.bid_once()?,
            }
            if !self.is_feasible && self.state.floating && self.monitor.stats.scans >= next_doubt {
                next_doubt = self.monitor.stats.scans + count as u64;
                if self.options.control.infeasibility != Infeasibility::PriceBound || self.passes_price_bound() {
                    self.search()?;
                }
            }
        }
        Ok(())
    }

    /// Whether a line that must be matched has a best value which no augmenting path allows (§3.3).
    fn passes_price_bound(&mut self) -> bool {
        let (us, them) = (&self.state.sides[self.side], &self.state.sides[1 - self.side]);
        let Some(&line) =
            self.queues[self.side].front().filter(|&&line| us.floor.is_empty() && us.mate[line as usize] == NONE)
        else {
            return false;
        };
        let free = (0..them.count).filter(|&partner| them.mate[partner] == NONE).map(|partner| them.price[partner]);
        let bound = free.fold(-P::INFINITY, P::greater)
            + P::from_real(us.count as f64) * (self.range + self.range + self.epsilon);
        let passes = self.best(self.side, line as usize).value > bound;
        if passes {
            probe::mark("price bound");
        }
        passes
    }

    fn bid_once(&mut self) -> Result<(), Stop> {
        if let Some(line) = self.take() {
            let best = self.best(self.side, line as usize);
            self.place(line as usize, best);
        }
        self.monitor.tick(self.source.scan_work(self.side))
    }

    /// Up to `block` lines bid on the same prices, each scan split into `parts`.
    fn bid_in_round(&mut self, block: usize, parts: usize) -> Result<(), Stop> {
        let lines: Vec<u32> = std::iter::from_fn(|| self.take()).take(block).collect();
        let (source, side, prices) = (self.source, self.side, &self.state.sides[1 - self.side].price);
        let scan = |scratch: &mut Scratch<P>, task: usize| {
            let span = task % parts * prices.len() / parts..(task % parts + 1) * prices.len() / parts;
            source.offer(&Query { span, ..Query::new(side, lines[task / parts] as usize, prices, 2) }, scratch)
        };
        let scanned = parallel::map(self.monitor.threads(), lines.len() * parts, Scratch::default, scan);
        for (&line, parts) in lines.iter().zip(scanned.chunks(parts)) {
            self.place(line as usize, parts.iter().copied().fold(Offer::NONE, Offer::merge));
        }
        self.monitor.stats.scans += lines.len() as u64;
        self.monitor.tick(lines.len() * source.scan_work(side))
    }

    fn bid_asynchronously(&mut self) -> Result<(), Stop> {
        let (source, side, prices) = (self.source, self.side, self.state.sides[1 - self.side].price.clone());
        let (threads, scans) = (self.monitor.threads(), self.monitor.stats.scans);
        let scan = |&line: &u32, prices: &[P], scratch: &mut Scratch<P>| {
            source.offer(&Query::new(side, line as usize, prices, 2), scratch)
        };
        asynchronous::run(self, &prices, threads, tuning::ASYNCHRONOUS_BIDS, scan);
        self.monitor.tick((self.monitor.stats.scans - scans) as usize * source.scan_work(side))
    }

    /// Places a bid that may rest on old prices, or cancels it if it would raise none by ε. Returns the partner that it wins.
    fn place(&mut self, line: usize, Offer { partner, cost, value, second }: Offer<P>) -> Option<usize> {
        let ((us, them), queue) = (split(&mut self.state.sides, self.side), &mut self.queues[self.side]);
        if !us.floor.is_empty() && value + self.epsilon >= us.reserve(line) {
            us.price[line] = us.floor[line];
            return None;
        }
        // With no second choice the paper's bid is infinite. Any that spans the costs does as well.
        let second = if second.is_unlimited() { value + self.range + self.range } else { second.greater(value) };
        let level = (second + self.epsilon).lesser(us.reserve(line));
        let least_rise = self.epsilon - self.epsilon / P::from_real(4.0);
        if value.is_unlimited() || level - cost < them.price[partner as usize] + least_rise {
            queue.push_back(line as u32);
            return None;
        }
        them.price[partner as usize] = level - cost;
        let displaced = us.take(line, them, partner as usize, cost);
        us.price[line] = -level;
        if displaced == NONE {
            self.pairs += 1;
        } else {
            us.mate[displaced as usize] = NONE;
            queue.push_back(displaced);
        }
        self.monitor.stats.bids += 1;
        self.monitor.stats.price_rises += 1;
        Some(partner as usize)
    }
}

impl<P: Scalar> Market<P> for Auction<'_, P> {
    type Task = u32;
    type Plan = Offer<P>;

    fn take(&mut self) -> Option<u32> {
        let (us, queue) = (&self.state.sides[self.side], &mut self.queues[self.side]);
        std::iter::from_fn(|| queue.pop_front()).find(|&line| us.is_unsettled(line as usize))
    }

    fn apply(&mut self, line: u32, best: Offer<P>, changes: &mut Vec<(u32, P)>) {
        self.monitor.stats.scans += 1;
        if let Some(partner) = self.place(line as usize, best) {
            changes.push((partner as u32, self.state.sides[1 - self.side].price[partner]));
        }
    }
}
