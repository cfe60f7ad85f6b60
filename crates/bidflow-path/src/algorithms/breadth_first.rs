//! Breadth-first search, which is Dijkstra's method where all arcs are equally long. It takes O(m).

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::dijkstra::{Label, Labels};
use crate::out_arcs::OutArcs;
use crate::targets::Targets;
use crate::{Algorithm, tuning};

/// As [`Labels::search`], from roots that are equally far. The nodes that have been touched are the queue.
pub(crate) fn search<L: Scalar>(
    labels: &mut Labels<L>,
    out_arcs: &impl OutArcs<L>,
    wanted: &mut Targets,
    monitor: &mut Monitor,
) -> Result<L, Stop> {
    probe::mark("breadth first");
    monitor.runs(Algorithm::DijkstraBuckets.name());
    // A bit for each node stays in the cache, where its label would not.
    let mut seen = std::mem::take(&mut labels.seen);
    seen.resize(labels.of.len().div_ceil(64), 0);
    let mut is_new = |node: u32| {
        let (word, bit) = (&mut seen[node as usize / 64], 1 << (node % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    };
    labels.touched.iter().for_each(|&root| _ = is_new(root));
    let (mut next, mut radius) = (0, L::INFINITY);
    while let Some(&node) = labels.touched.get(next) {
        labels.touched.get(next + tuning::LOOK_AHEAD).inspect(|&&far| out_arcs.prefetch(far as usize));
        let own = labels.of[node as usize].distance;
        if wanted.strike(node as usize) {
            radius = own;
            break;
        }
        let leaving = out_arcs.leaving(node as usize);
        monitor.tick(leaving.len() + tuning::NODE_OVERHEAD)?;
        for out in leaving {
            let distance = own + out.length;
            if !out.length.is_unlimited() && distance <= labels.limit && is_new(out.to) {
                labels.of[out.to as usize] = Label { distance, arc: out.arc, from: node };
                labels.touched.push(out.to);
                labels.inherit_root(out.to, node);
            }
        }
        next += 1;
    }
    monitor.stats.scans += next as u64;
    labels.touched.iter().for_each(|&node| seen[node as usize / 64] = 0);
    labels.seen = seen;
    Ok(radius)
}
