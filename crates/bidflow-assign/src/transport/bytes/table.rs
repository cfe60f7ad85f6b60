//! Reduced costs, rounded to a byte each.
//!
//! A byte counts steps above its line's best value. Larger counts, and forbidden pairs, are cut down to [`CUT`]. That only
//! makes them cheaper, so prices that are feasible for the table are feasible for the rounded costs.

use std::sync::Mutex;

use bidflow_graph::memory::advise_huge_pages;
use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::costs::{Access, Scratch, Survey, fold_lanes};
use crate::transport::state::State;
use crate::tuning::{VECTOR_ENTRIES, scan_work};

/// The partners in a strip, which has a word of bits. Lines are padded to whole strips.
pub(super) const STRIP: usize = 64;
pub(super) const CUT: u8 = u8::MAX;

/// The bytes that a vector pass reads for a unit of work.
pub(super) const BYTES_A_UNIT: usize = VECTOR_ENTRIES * size_of::<f64>();

#[derive(Default)]
pub(crate) struct ByteTable {
    /// The side whose lines it holds, and which of them: those with mass.
    pub(super) side: usize,
    pub(super) lines: Vec<u32>,
    /// The cost that one count stands for.
    pub(super) step: f64,
    /// Each line's best value, from which its bytes count.
    pub(super) best: Vec<f64>,
    pub(super) strips_a_line: usize,
    bytes: Vec<u8>,
}

impl ByteTable {
    #[inline(always)]
    pub(super) fn line(&self, line: usize) -> &[[u8; STRIP]] {
        &self.bytes.as_chunks().0[line * self.strips_a_line..][..self.strips_a_line]
    }

    /// The side that is quicker to read.
    pub(crate) fn side_for<P: Scalar>(state: &State<'_, P>) -> usize {
        let is_streamed = |side: usize| state.source.access(side) == Access::Streamed;
        if is_streamed(1 - state.side) && !is_streamed(state.side) { 1 - state.side } else { state.side }
    }

    /// Rounds each cost plus its partner's price to a multiple of `step`. A `survey` also takes in the lines without mass.
    pub(crate) fn fill<P: Scalar>(
        &mut self,
        state: &mut State<'_, P>,
        step: f64,
        survey: Option<&mut Survey>,
    ) -> Result<(), Stop> {
        let side = Self::side_for(state);
        let partners = state.mass[1 - side].len();
        (self.side, self.step, self.strips_a_line) = (side, step, partners.div_ceil(STRIP));
        self.lines = state.massive(side).map(|line| line as u32).collect();
        let (count, strips_a_line) = (self.lines.len(), self.strips_a_line);
        if self.bytes.len() != count * strips_a_line * STRIP {
            // Zeroed pages are first touched by the threads that fill them.
            self.bytes = vec![0; count * strips_a_line * STRIP];
            advise_huge_pages(&self.bytes);
        }
        self.best.resize(count, 0.0);
        let mut prices: Vec<f64> = state.price[1 - side].iter().map(|price| price.real()).collect();
        prices.resize(strips_a_line * STRIP, f64::INFINITY);
        let (source, is_surveyed, whole) = (state.source, survey.is_some(), Mutex::default());
        let (mut strips, mut best) =
            (self.bytes.as_chunks_mut().0.chunks_mut(strips_a_line.max(1)), self.best.iter_mut());
        let mut lines = state.mass[side]
            .iter()
            .enumerate()
            .map(|(line, &mass)| (line, if mass > 0 { strips.next().zip(best.next()) } else { None }));
        let run = source.lines_a_run(side);
        let runs =
            std::iter::from_fn(|| Some(lines.by_ref().take(run).collect::<Vec<_>>()).filter(|run| !run.is_empty()));
        let work = state.mass[side].len() * scan_work(partners);
        state.monitor.split(work, &mut (Vec::new(), Scratch::default()), runs, |(costs, scratch), run| {
            let mut survey = Survey::default();
            costs.resize(prices.len(), P::zero());
            for (line, place) in run {
                source.fill(side, line, &mut costs[..partners], scratch);
                if is_surveyed {
                    survey.add_costs(&costs[..partners]);
                }
                if let Some((bytes, best)) = place {
                    *best = round_line(costs, &prices, step.recip(), bytes);
                }
            }
            survey.add_to(&whole);
        })?;
        if let Some(survey) = survey {
            survey.merge(&Survey::of(whole));
        }
        Ok(())
    }
}

/// Returns the line's best value, or zero if it has no partner.
fn round_line<P: Scalar>(costs: &[P], prices: &[f64], steps_a_unit: f64, bytes: &mut [[u8; STRIP]]) -> f64 {
    const LANES: usize = 32;
    /// Adding this leaves a whole number in the low bits, with no saturating cast to defeat vectorising.
    const ROUNDER: f32 = (1 << 23) as f32;
    let strips = costs.as_chunks::<LANES>().0.iter().zip(prices.as_chunks::<LANES>().0);
    Isa::default().run(
        #[inline(always)]
        move || {
            let mut least = [f64::INFINITY; LANES];
            for (costs, prices) in strips.clone() {
                for lane in 0..LANES {
                    least[lane] = least[lane].lesser(costs[lane].real() + prices[lane]);
                }
            }
            let best = Some(fold_lanes(least, f64::lesser)).filter(|best| best.is_finite()).unwrap_or_default();
            for ((costs, prices), bytes) in strips.zip(bytes.as_flattened_mut().as_chunks_mut::<LANES>().0) {
                let mut rounded = [0; LANES];
                for lane in 0..LANES {
                    let steps = (costs[lane].real() + prices[lane] - best) * steps_a_unit;
                    rounded[lane] = (f64::from(CUT).lesser(steps) as f32 + ROUNDER).to_bits() as u8;
                }
                *bytes = rounded;
            }
            best
        },
    )
}
