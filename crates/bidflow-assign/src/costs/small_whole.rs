//! Whether costs are small whole numbers, and so have many ties.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, probe, sample};
use bidflow_price::Stop;

use super::{Access, COLS, Costs, Form, ROWS, Scale, Scratch, Source, Survey, with_source};
use crate::tuning::{OTHER_SCALE, PROBES, SHORTLIST};

/// A cost is small up to this much above its line's least: half a byte, which leaves the other half to the prices.
const SMALL_COST: f64 = (u8::MAX / 2 + 1) as f64;

/// What costs are small beside.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Base {
    /// A constant for each line.
    Lines,
    /// That, and a constant for each partner, which the first line shows.
    BothSides,
}

impl<T: Number> Costs<'_, T> {
    /// Constants of the partners change nothing only if all of both sides is used, which `is_balanced` says.
    pub(crate) fn base_of_small_whole_costs(
        &self,
        maximize: bool,
        is_balanced: bool,
        monitor: &mut Monitor,
    ) -> Result<Option<Base>, Stop> {
        if !matches!(self.form, Form::Dense(_) | Form::Function(_)) || self.shape.contains(&0) {
            return Ok(None);
        }
        with_source(self, Scale::<f64>::new(maximize), |source| {
            let side = if source.access(COLS) == Access::Streamed { COLS } else { ROWS };
            if are_small_beside(&vec![0.0; self.shape[1 - side]], OTHER_SCALE, source, side, monitor)? {
                return Ok(Some(Base::Lines));
            }
            let mut scratch = Scratch::default();
            let first = scratch.hold(source, side, 0);
            let may_shift = is_balanced && first.iter().all(|cost| cost.fract() == 0.0);
            // Any lines near the first have some small costs beside it, so here none may be huge.
            Ok((may_shift && are_small_beside(first, f64::MAX, source, side, monitor)?).then_some(Base::BothSides))
        })
    }
}

/// Whether most sampled lines, less these constants of the partners, have many costs just above their least, and few
/// others that are not `huge` above it.
fn are_small_beside(
    base: &[f64],
    huge: f64,
    source: &dyn Source<f64>,
    side: usize,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let (mut scratch, mut survey, mut misfits) = (Scratch::default(), Survey::default(), 0);
    for line in sample::positions(PROBES, source.shape()[side]) {
        let costs = scratch.hold(source, side, line);
        survey.add_costs(costs);
        let above_base = costs.iter().zip(base).map(|(cost, base)| cost - base);
        let least = above_base.clone().fold(f64::INFINITY, f64::min);
        let within = |reach: f64| above_base.clone().filter(|cost| cost - least <= reach).count();
        let small = within(SMALL_COST);
        misfits += usize::from(small < probe::switch(SHORTLIST.get(), 2) || 4 * small < 3 * within(huge));
        monitor.tick(costs.len())?;
        if !(survey.is_valid() && survey.whole) || 3 * misfits > PROBES {
            return Ok(false);
        }
    }
    Ok(true)
}
