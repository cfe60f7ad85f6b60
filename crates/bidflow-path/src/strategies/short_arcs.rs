//! Dense graphs. Their distances are usually shorter than nearly all their arcs, so one pass that picks out the short
//! arcs is most of the solve.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, Verdict, probe, sample, sort};
use num_traits::Zero;

use super::job::Job;
use crate::tuning::{self, SAMPLE};
use crate::{Error, Problem, Solution};

/// Solves if the short arcs are enough to prove the answer.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<Solution<T>>, Error> {
    let problem = job.problem;
    let (nodes, lengths) = (problem.graph.graph().node_count(), problem.graph.finite_weights());
    let picked = tuning::SHORT_ARCS.get() * nodes;
    if lengths.len() < probe::switch(tuning::SMALL_SHARE * tuning::SAMPLE, 1).max(tuning::FAIR_SHARE * picked) {
        return Ok(Verdict::Declined);
    }
    let picked_lengths: Vec<T> = sample::positions(SAMPLE, lengths.len()).map(|arc| lengths[arc]).collect();
    let order = sort::order(&picked_lengths.iter().map(|length| length.real()).collect::<Vec<_>>());
    let sample: Vec<T> = order.into_iter().map(|place| picked_lengths[place as usize]).collect();
    let (mut limit, quartile) = (sample[picked * SAMPLE / lengths.len()], sample[SAMPLE / tuning::FAIR_SHARE]);
    // The second try takes the greatest distance of the first as its limit, which always suffices.
    for _ in 0..2 {
        if sample[0] < T::zero() || limit >= quartile {
            break;
        }
        let (mut short, ids) = (WeightedGraph::new(nodes)?, at_most(lengths, limit));
        monitor.tick(lengths.len() / tuning::VECTOR_ENTRIES + tuning::VISIT_WORK * ids.len())?;
        for &arc in &ids {
            let (tail, head) = problem.graph.graph().ends(arc as usize);
            short.add_arc(tail, head, problem.graph.weight(arc as usize))?;
        }
        if short.finite_weights().iter().any(|&length| length < T::zero()) {
            break;
        }
        let mut solution = match (job.solve_part)(&Problem { graph: &short, ..problem.clone() }, monitor) {
            Err(Error::Infeasible(_)) => break,
            solved => solved?,
        };
        // No price is below zero, so an arc longer than the greatest is no shortcut.
        let greatest = solution
            .prices
            .iter()
            .try_fold(T::Total::zero(), |most, &price| price.map(|price| if price > most { price } else { most }));
        match greatest.and_then(T::from_total) {
            Some(greatest) if greatest <= limit => {
                solution.tree.iter_mut().flatten().for_each(|arc| *arc = ids[*arc] as usize);
                probe::mark("short arcs");
                return Ok(Verdict::Solved(solution));
            }
            Some(greatest) => limit = greatest,
            None => break,
        }
    }
    Ok(Verdict::Declined)
}

/// The places of the lengths up to `limit`.
fn at_most<T: Number>(lengths: &[T], limit: T) -> Vec<u32> {
    const LANES: usize = u32::BITS as usize;
    let (strips, rest) = lengths.as_chunks::<LANES>();
    let mut found = Vec::new();
    Isa::default().run(
        #[inline(always)]
        || {
            for (index, strip) in strips.iter().enumerate() {
                let mut hits = 0u32;
                for lane in 0..LANES {
                    hits |= u32::from(strip[lane] <= limit) << lane;
                }
                while hits != 0 {
                    found.push((LANES * index) as u32 + hits.trailing_zeros());
                    hits &= hits - 1;
                }
            }
        },
    );
    found
        .extend((lengths.len() - rest.len()..lengths.len()).filter(|&arc| lengths[arc] <= limit).map(|arc| arc as u32));
    found
}
