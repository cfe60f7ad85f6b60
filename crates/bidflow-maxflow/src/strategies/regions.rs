//! Cuts of grids by regions (after Liu and Sun, *Parallel Graph-cuts by Adaptive Bottom-up Merging*).
//!
//! The search trees cut each region by itself, in a copy that fits the cache, and local searches then mend the seams. A region
//! is a run of consecutive cells. The regions do not depend on the number of threads.

use std::ops::Range;

use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_price::Stop;
use num_traits::Signed;

use super::Job;
use crate::algorithms::local_trees::LocalTrees;
use crate::algorithms::search_trees;
use crate::network::Network;
use crate::{Algorithm, tuning};

/// Each region has a budget, and so have the seams. If one of those ends, the flow is handed on.
pub(crate) fn run<N: Network>(job: &mut Job<'_, N>, monitor: &mut Monitor) -> Result<Verdict<Vec<bool>>, Stop> {
    let (Some(border), nodes) = (job.residual.border(), job.residual.node_count()) else {
        return Ok(Verdict::Declined);
    };
    // A region fills the cache, and its border is a small share of it.
    let least = probe::switch(tuning::CACHED_NODES, 2).max(probe::switch(tuning::SMALL_SHARE, 1) * border);
    let count = (nodes / least).min(tuning::MOST_REGIONS);
    if count < 2 {
        return Ok(Verdict::Declined);
    }
    probe::mark("regions");
    monitor.runs(Algorithm::SearchTrees.name());
    let spans: Vec<Range<usize>> = (0..count).map(|span| span * nodes / count..(span + 1) * nodes / count).collect();
    let (work, mut source_side) = (tuning::ARC_WORK * job.residual.arc_count(), Some(Vec::with_capacity(nodes)));
    // One thread holds one copy at a time. More need enough of them to end together.
    for spans in spans.chunks(if monitor.threads() > 1 { count } else { 1 }) {
        let mut regions: Vec<_> =
            spans.iter().map(|span| Region { span: span.clone(), copy: None, cut: None }).collect();
        monitor.each_apart(work, &mut regions, &|region, monitor| region.solve(job.residual, monitor))?;
        for Region { span, copy, cut } in regions {
            copy.inspect(|copy| job.residual.merge(&span, copy));
            source_side = source_side.zip(cut).map(|(mut sides, cut)| {
                sides.extend(cut[border..][..span.len()].iter().map(|reaches| !reaches));
                sides
            });
        }
    }
    let Some(source_side) = source_side else { return Ok(Verdict::OutOfBudget) };
    Ok(mend_seams(job.residual, &spans, source_side, monitor)?.map_or(Verdict::OutOfBudget, Verdict::Solved))
}

struct Region<N> {
    span: Range<usize>,
    copy: Option<N>,
    /// The deficits' side of the copy's cut, unless its budget has ended first.
    cut: Option<Vec<bool>>,
}

impl<N: Network> Region<N> {
    fn solve(&mut self, residual: &N, monitor: &mut Monitor) -> Result<(), Stop> {
        self.copy = residual.region(&self.span);
        let Some(copy) = &mut self.copy else { return Ok(()) };
        let budget = probe::switch(tuning::STALL_PASSES, 2) * tuning::ARC_WORK * copy.arc_count();
        self.cut = monitor.within(budget as u64, |monitor| search_trees::route(copy, monitor))?;
        Ok(())
    }
}

/// Joins the regions' cuts. The arcs between regions that leave the sources' side are filled, which changes no minimum cut,
/// and local searches start from their ends. Returns the deficits' side, unless the budget ends first.
fn mend_seams<N: Network>(
    residual: &mut N,
    spans: &[Range<usize>],
    mut source_side: Vec<bool>,
    monitor: &mut Monitor,
) -> Result<Option<Vec<bool>>, Stop> {
    probe::mark("seams mended");
    let mut changed = Vec::new();
    for (tail, place) in spans.iter().flat_map(|span| residual.leaving(span)).collect::<Vec<_>>() {
        let arc = residual.arc(tail, place);
        if arc.room().is_positive() && source_side[tail] && !source_side[arc.head as usize] {
            residual.send(tail, place, arc.room);
            changed.extend([tail as u32, arc.head]);
        }
    }
    let budget = tuning::mending_work(residual.arc_count());
    let mended =
        monitor.within(budget, |monitor| LocalTrees::default().mend(residual, &mut source_side, &changed, monitor))?;
    Ok(mended.map(|_| source_side.into_iter().map(|side| !side).collect()))
}
