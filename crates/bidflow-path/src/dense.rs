//! Dense graphs. Their distances are usually shorter than nearly all their arcs, so one pass that picks out the short
//! arcs is most of the solve.

use bidflow_graph::{Number, WeightedGraph};
use bidflow_price::Monitor;
use bidflow_price::isa::Isa;
use bidflow_price::probe;
use num_traits::Zero;

use crate::{Algorithm, Error, Problem, Solution, engine, tuning};

/// The solution, if the short arcs are enough to prove it.
pub(crate) fn on_short_arcs<T: Number>(
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let (nodes, lengths) = (problem.graph.graph().node_count(), problem.graph.finite_weights());
    let picked = tuning::SHORT_ARCS.get() * nodes;
    if lengths.len() < tuning::DENSE_FROM_ARCS.get().max(4 * picked) {
        return Ok(None);
    }
    let picks = (0..1024u64).map(|pick| ((pick.wrapping_mul(0x9e37_79b9) & 0xffff_ffff) * lengths.len() as u64) >> 32);
    let mut sample: Vec<T> = picks.map(|arc| lengths[arc as usize]).collect();
    sample.sort_unstable_by(|a, b| a.real().total_cmp(&b.real()));
    let (mut limit, quartile) = (sample[picked * 1024 / lengths.len()], sample[256]);
    for _ in 0..2 {
        if sample[0] < T::zero() || limit > quartile {
            break;
        }
        let (mut short, ids) = (WeightedGraph::new(nodes)?, at_most(lengths, limit));
        for &arc in &ids {
            let (tail, head) = problem.graph.graph().ends(arc as usize);
            short.add_arc(tail, head, problem.graph.weight(arc as usize))?;
        }
        if short.finite_weights().iter().any(|&length| length < T::zero()) {
            break;
        }
        let mut solution = match engine::for_graph(&short, Algorithm::Auto, problem.inward)?
            .solve(&Problem { graph: &short, ..problem.clone() }, monitor)
        {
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
                return Ok(Some(solution));
            }
            Some(greatest) => limit = greatest,
            None => break,
        }
    }
    Ok(None)
}

/// The places of the lengths up to `limit`.
fn at_most<T: Number>(lengths: &[T], limit: T) -> Vec<u32> {
    let (strips, rest) = lengths.as_chunks::<32>();
    let mut found = Vec::new();
    Isa::default().run(
        #[inline(always)]
        || {
            for (index, strip) in strips.iter().enumerate() {
                let mut hits = 0u32;
                for lane in 0..32 {
                    hits |= u32::from(strip[lane] <= limit) << lane;
                }
                while hits != 0 {
                    found.push(32 * index as u32 + hits.trailing_zeros());
                    hits &= hits - 1;
                }
            }
        },
    );
    found
        .extend((lengths.len() - rest.len()..lengths.len()).filter(|&arc| lengths[arc] <= limit).map(|arc| arc as u32));
    found
}
