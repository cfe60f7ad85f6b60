//! The general method: the network simplex method from the best start that is to be had, which is an earlier solution, a
//! named auction's plan, or the optimum of a coarser problem.

use bidflow_internal::grid::Grid;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Schedule, in_units, probe, simplex};
use bidflow_price::{Outcome as Fate, Scaling, Status, Stop};

use super::multiscale::Ordered;
use super::network_simplex::{Outcome, Rounding, Start};
use super::{auction, plain_auction};
use crate::costs::{COLS, ROWS, has_few_dimensions};
use crate::transport::padded::Pattern;
use crate::transport::precision::{LEAST_EPSILON, LEAST_SCALE, Width};
use crate::transport::run::{Run, settle_shortfall};
use crate::transport::state::{Gap, State};
use crate::transport::{Error, tuning};

impl<P: Scalar> Run<'_, P> {
    pub(crate) fn solve(&mut self) -> Result<Status, Error> {
        self.load_start();
        let bids = self.options.algorithm.bids();
        if bids && self.bid()? == Gap::Proved {
            return Ok(Status::WithinGap);
        }
        if bids && self.options.control.plain {
            return self.prove_bids();
        }
        self.state.monitor.runs(simplex::NAME);
        if self.state.is_tiny {
            // A second solve would cost more than wide prices do.
            let width = if self.exact { Width::Narrow } else { Width::Wide };
            let rounding = self.rounding(self.survey.magnitude(), width);
            let status = self.pivot_or_fail(rounding, width, Start::Prices)?;
            return self.sharpen(rounding, status);
        }
        let side = self.state.side;
        let dense = self.state.source.line_length(side) * tuning::FAIR_SHARE > self.state.mass[1 - side].len();
        let mut start = if bids { Start::Plan } else { Start::Prices };
        let rounding = self.rounding(self.survey.magnitude(), Width::Narrow);
        if !bids && dense && self.state.is_small() && self.options.start.is_none() {
            // A small problem is solved sooner than a start for it could be chosen, unless its lines all want the same partners.
            if self.has_unwanted_partners() {
                start = self.step("coarse-start", Self::order_and_coarsen)?.unwrap_or(start);
            }
        } else if !bids && dense {
            // In many dimensions a coarser problem's prices mislead.
            let (is_warm, is_geometric) =
                (self.options.start.is_some(), has_few_dimensions(self.state.source, side, self.shape));
            if is_warm {
                self.state.reprice_changed_partners()?;
            }
            if is_warm && is_geometric {
                let gap = Some(self.options.gap);
                if let Outcome::Feasible(status) =
                    Self::pivot(&mut self.state, rounding, Width::Narrow, Start::DoubtfulPrices, gap)?
                {
                    return self.sharpen(rounding, status);
                }
                probe::mark("warm start given up");
                self.state.plan.clear();
                self.state.forget_prices();
            }
            if is_geometric {
                start = self.step("coarse-start", Self::order_and_coarsen)?.unwrap_or(start);
            } else if !is_warm {
                self.step("rounded-start", Self::start_from_rounded)?;
            }
        }
        let status = self.pivot_or_fail(rounding, Width::Narrow, start)?;
        self.sharpen(rounding, status)
    }

    /// Runs an optional step, and adds it to the route. It returns the start that it has made, if any.
    fn step(
        &mut self,
        name: &'static str,
        step: fn(&mut Self) -> Result<Option<Start>, Stop>,
    ) -> Result<Option<Start>, Stop> {
        if self.state.monitor.leaves_out(name) {
            return Ok(None);
        }
        let turn = self.state.monitor.begin_turn(u64::MAX);
        let start = step(self);
        let outcome = start.map_or(Fate::Stopped, |start| start.map_or(Fate::Declined, |_| Fate::HandedOn));
        self.state.monitor.end_turn(turn, name, outcome);
        start
    }

    fn order_and_coarsen(&mut self) -> Result<Option<Start>, Stop> {
        let [rows, cols] = [ROWS, COLS].map(|side| Ordered::new(&mut self.state, side, self.shape[side]));
        self.start_from_coarse([&rows?, &cols?]).map(Some)
    }

    /// Finds exact prices, and keeps the auction's own plan if they prove it.
    fn prove_bids(&mut self) -> Result<Status, Error> {
        if matches!(self.options.scaling, Scaling::Constant(epsilon) if epsilon > 0.0) {
            return Ok(Status::WithinGap);
        }
        let (plan, rounding) = (self.state.plan.clone(), self.rounding(self.survey.magnitude(), Width::Narrow));
        let status = self.pivot_or_fail(rounding, Width::Narrow, Start::Plan)?;
        let status = self.sharpen(rounding, status)?;
        if self.exact && status == Status::Optimal && plan.iter().all(|flow| self.state.slack(flow).is_zero()) {
            self.state.plan = plan;
        } else {
            self.state.monitor.runs(simplex::NAME);
        }
        Ok(status)
    }

    /// Runs a named auction.
    fn bid(&mut self) -> Result<Gap, Error> {
        if !self.survey.complete {
            let pattern = Pattern(self.state.source);
            let mut search = State::new(&pattern, self.state.side, self.state.mass.clone(), self.state.monitor);
            search.hide_massless();
            if let Outcome::Short(sending) = Self::pivot(
                &mut search,
                Rounding { grid: Grid::UNIT, ceiling: 0.0, exact: true },
                Width::Narrow,
                Start::Prices,
                None,
            )? {
                settle_shortfall(&mut search, &sending, self.dust)?;
            }
            self.state.mass = search.mass;
            self.state.hide_massless();
        }
        let range = (self.survey.greatest.max(0.0) - self.survey.least.min(0.0)).max(LEAST_SCALE);
        if self.options.control.plain {
            return self.bid_as_printed(range);
        }
        // The lower quartile is the usual cost of a good pair, which a few huge ones do not disturb.
        let side = self.state.side;
        let listed = self
            .state
            .massive(side)
            .take(tuning::ROUGH_SAMPLE)
            .flat_map(|line| self.state.lists[side].line(line).map(|pair| pair.1));
        let mut costs: Vec<f64> =
            listed.filter(|cost| !cost.is_unlimited() && !cost.is_zero()).map(|cost| cost.real().abs()).collect();
        bidflow_internal::sort::floats(&mut costs);
        let usual = costs.get(costs.len() / 4).copied().unwrap_or(range).max(LEAST_SCALE);
        let least = if self.exact { 1.0 } else { usual / tuning::OTHER_SCALE };
        let schedule = Schedule::new(
            in_units(self.options.scaling, self.unit, least..=range),
            usual / tuning::PAPER_DIVISOR,
            range.max(tuning::PAPER_DIVISOR * least),
            tuning::PAPER_DIVISOR,
        )?;
        Ok(auction::run(
            &mut self.state,
            self.options.algorithm,
            schedule,
            least,
            self.options.gap,
            1.0 / self.unit.abs(),
        )?)
    }

    /// `range` spans the costs.
    fn bid_as_printed(&mut self, range: f64) -> Result<Gap, Error> {
        let (options, range) = (self.options, if self.exact { range.max(1.0) } else { range });
        // Below the inverse of the smaller side, ε proves a plan of integers optimal.
        let threshold = 1.0 / (self.shape[ROWS].min(self.shape[COLS]) + 2).next_power_of_two() as f64;
        let finest = if P::INTEGER { 1.0 } else { range * LEAST_EPSILON };
        let least = match options.scaling {
            Scaling::Constant(epsilon) if epsilon > 0.0 => finest,
            _ if self.exact => finest.max(threshold),
            _ => finest,
        };
        let scaling = in_units(options.scaling, self.unit, least..=range);
        let schedule = Schedule::new(scaling, range, range, tuning::PAPER_DIVISOR)?;
        self.state.monitor.trace.per_cost = self.unit.abs();
        Ok(plain_auction::run(&mut self.state, options.algorithm, schedule, [least, range], options.gap)?)
    }

    /// Solves a coarser problem, extends its prices to all lines, and shares out its plan. Returns what of that
    /// serves as a start.
    fn start_from_coarse(&mut self, ordered: [&Ordered; 2]) -> Result<Start, Stop> {
        let full = self.state.mass.clone();
        let leaders = [ROWS, COLS].map(|side| ordered[side].merge(&mut self.state.mass[side]));
        if leaders.iter().all(Option::is_none) {
            return Ok(Start::Prices);
        }
        self.state.hide_massless();
        let start = self.start_from_coarse([ROWS, COLS].map(|side| leaders[side].as_ref().unwrap_or(ordered[side])))?;
        probe::mark("coarse start");
        let rounding = self.rounding(self.survey.magnitude(), Width::Narrow);
        let outcome = Self::pivot(&mut self.state, rounding, Width::Narrow, start, None)?;
        self.state.mass = full;
        let mut plan = std::mem::take(&mut self.state.plan);
        if matches!(outcome, Outcome::Short(_)) {
            self.state.forget_prices();
            return Ok(Start::Prices);
        }
        let side = 1 - self.state.side;
        self.state.tighten(side, |state, line| state.mass[side][line] > 0)?;
        self.state.hide_massless();
        for side in [ROWS, COLS].into_iter().filter(|&side| leaders[side].is_some()) {
            ordered[side].share_out(side, &self.state.mass[side], &mut plan);
        }
        let entries = plan.len();
        plan.retain_mut(|flow| (self.cost)(flow.ends).map(|cost| flow.cost = cost).is_some());
        self.state.plan = plan;
        Ok(if self.state.plan.len() == entries { Start::Both } else { Start::Prices })
    }
}
