//! Whether costs are small whole numbers, and so have many ties.

use bidflow_graph::Number;
use bidflow_internal::{Monitor, probe, sample};
use bidflow_price::Stop;

use super::{Access, COLS, Costs, Form, ROWS, Scale, Scratch, Survey, with_source};
use crate::tuning::{OTHER_SCALE, PROBES, SHORTLIST};

/// A cost is small up to this much above its line's least: half a byte, which leaves the other half to the prices.
const SMALL_COST: f64 = (u8::MAX / 2 + 1) as f64;

impl<T: Number> Costs<'_, T> {
    /// Whether most sampled lines have many costs just above their least, and few others that are not huge.
    pub(crate) fn are_small_and_whole(&self, maximize: bool, monitor: &mut Monitor) -> Result<bool, Stop> {
        if !matches!(self.form, Form::Dense(_) | Form::Function(_)) || self.shape.contains(&0) {
            return Ok(false);
        }
        with_source(self, Scale::<f64>::new(maximize), |source| {
            let side = if source.access(COLS) == Access::Streamed { COLS } else { ROWS };
            let (mut scratch, mut survey, mut misfits) = (Scratch::default(), Survey::default(), 0);
            for line in sample::positions(PROBES, self.shape[side]) {
                let costs = scratch.hold(source, side, line);
                let mut own = Survey::default();
                own.add_costs(costs);
                survey.merge(&own);
                let within = |reach: f64| costs.iter().filter(|&&cost| cost - own.least <= reach).count();
                let small = within(SMALL_COST);
                misfits +=
                    usize::from(small < probe::switch(SHORTLIST.get(), 2) || 4 * small < 3 * within(OTHER_SCALE));
                monitor.tick(costs.len())?;
                if !(survey.is_valid() && survey.whole) || 3 * misfits > PROBES {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
