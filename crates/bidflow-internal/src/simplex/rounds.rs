//! The simplex method on some of a problem's arcs, with the others added in rounds as the prices call for them.

use bidflow_price::Stop;

use super::tuning::{LEAST_BLOCK, STEP_WORK};
use super::{BoundedArc, Simplex};
use crate::width::Integer;
use crate::{Ending, Monitor};

/// All the arcs of a problem.
pub trait ArcPool<F, P> {
    type Arc: Copy;

    fn monitor(&mut self) -> &mut Monitor;

    /// The arc as the simplex method takes it, unless it has it already.
    fn admit(&mut self, arc: Self::Arc) -> Option<BoundedArc<F, P>>;

    /// Lists arcs that the present prices call for. If it lists none, the rounds end.
    fn find_violated(&mut self, simplex: &mut Simplex<F, P>, found: &mut Vec<Self::Arc>) -> Result<(), Stop>;
}

impl<F: Integer, P: Integer> Simplex<F, P> {
    /// Adds `arcs` and pivots, and repeats that with the violated ones. If the monitor's budget is spent,
    /// a call without arcs resumes.
    pub fn run_in_rounds<A: ArcPool<F, P>>(&mut self, pool: &mut A, mut arcs: Vec<A::Arc>) -> Result<Ending, Stop> {
        loop {
            // Neighbouring arcs compete for the same pivots, so a block should have arcs from all over. Runs as
            // long as the least block stay together, which spares cache misses.
            let stride = (arcs.len() / LEAST_BLOCK).isqrt().max(1);
            for &arc in (0..stride).flat_map(|first| arcs.chunks(LEAST_BLOCK).skip(first).step_by(stride)).flatten() {
                if let Some(arc) = pool.admit(arc) {
                    let pivoting = self.add_loose(arc);
                    pool.monitor().tick(STEP_WORK + pivoting)?;
                }
            }
            if self.run(pool.monitor())? == Ending::OverBudget {
                return Ok(Ending::OverBudget);
            }
            arcs.clear();
            pool.find_violated(self, &mut arcs)?;
            if arcs.is_empty() {
                return Ok(Ending::Finished);
            }
        }
    }
}
