//! First prices for costs in which constants for the lines of both sides hide the differences that matter.
//!
//! It is cost scaling (Ahuja, Magnanti and Orlin, *Network Flows*, §10.3). The costs are rounded to ever finer steps, and the
//! primal-dual method on bytes nearly solves each rounding from the prices of the last. That is quick while many pairs tie, and
//! it ends once a shortlist reaches beyond the ties.

use bidflow_internal::width::Scalar;
use bidflow_internal::{probe, sample, sort};
use bidflow_price::Stop;

use super::network_simplex::Start;
use crate::costs::Scratch;
use crate::transport::bytes::{self, ByteTable, Goal, Rounded};
use crate::transport::run::Run;
use crate::transport::tuning::{self, MISS_WORK, short_shortlist};

impl<P: Scalar> Run<'_, P> {
    /// Prices the lines, if many partners are on no list.
    pub(super) fn start_from_rounded(&mut self) -> Result<Option<Start>, Stop> {
        let [rows, cols] = self.state.source.shape();
        if P::INTEGER || rows.saturating_mul(cols) > self.options.memory() || !self.has_unwanted_partners() {
            return Ok(None);
        }
        let (mut table, partners) = (ByteTable::default(), [rows, cols][1 - ByteTable::side_for(&self.state)]);
        let mut step = self.typical_reach(partners / 2)? / tuning::DIVISOR;
        for _ in 0..tuning::MOST_ROUNDINGS {
            // A power of two keeps whole prices whole.
            step = step.log2().round().exp2().max(if self.exact { 1.0 } else { 0.0 });
            if !step.is_normal() {
                break;
            }
            probe::mark("rounded start");
            table.fill(&mut self.state, step, None)?;
            let is_last = bytes::solve(&table, &mut self.state, Goal::Prices)? == Rounded::OverBudget
                || (self.exact && step == 1.0)
                || 2.0 * self.typical_reach(short_shortlist())? > step;
            if is_last {
                break;
            }
            step /= tuning::DIVISOR;
        }
        Ok(Some(Start::Prices))
    }

    pub(super) fn has_unwanted_partners(&self) -> bool {
        let (state, side) = (&self.state, self.state.side);
        let mut unwanted: Vec<bool> = state.mass[1 - side].iter().map(|&mass| mass > 0).collect();
        for line in state.massive(side).filter(|&line| line < self.shape[side]) {
            state.lists[side].line(line).for_each(|(partner, _)| unwanted[partner as usize] = false);
        }
        unwanted.iter().filter(|&&unwanted| unwanted).count() * tuning::SMALL_SHARE >= unwanted.len()
    }

    /// How far above its best value a typical line has its partner of this rank, or its last.
    fn typical_reach(&mut self, rank: usize) -> Result<f64, Stop> {
        let (side, state) = (ByteTable::side_for(&self.state), &mut self.state);
        let (mut costs, mut scratch) = (vec![P::zero(); state.price[1 - side].len()], Scratch::default());
        let mut reaches = Vec::new();
        for line in sample::positions(tuning::PROBES, self.shape[side]) {
            state.source.fill(side, line, &mut costs, &mut scratch);
            let values = costs.iter().zip(&state.price[1 - side]).map(|(&cost, &price)| (cost + price).real());
            let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
            if let Some(last) = values.len().checked_sub(1) {
                reaches.push(values[sort::nth_place(&values, rank.min(last))] - values[sort::nth_place(&values, 0)]);
            }
            state.monitor.tick(MISS_WORK * costs.len())?;
        }
        sort::floats(&mut reaches);
        Ok(reaches.get(reaches.len() / 2).copied().unwrap_or_default())
    }
}
