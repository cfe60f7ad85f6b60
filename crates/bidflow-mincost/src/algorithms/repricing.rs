//! Global repricing: each price rises by its node's distance to a deficit, in units of ε.
//!
//! An arc's length is the number of ε by which its tail must rise for it to become admissible. This keeps ε-CS, makes no
//! admissible cycle, and is also the search that finds a surplus with no way to a deficit.

use bidflow_graph::memory::{prefetch, refill};
use bidflow_internal::Monitor;
use bidflow_internal::buckets::BucketRing;
use bidflow_internal::width::Scalar;
use num_traits::{Signed, Zero};

use crate::instance::Halt;
use crate::residual::{Residual, Widths};
use crate::tuning::{self, LONGEST_STEP};

const UNREACHED: u32 = u32::MAX;

pub(crate) struct Repricer {
    distance: Vec<u32>,
    ring: BucketRing,
    nearest: Vec<u32>,
}

impl Default for Repricer {
    fn default() -> Self {
        Self { distance: Vec::new(), ring: BucketRing::new(LONGEST_STEP), nearest: Vec::new() }
    }
}

impl Repricer {
    /// Returns the number of arcs scanned.
    pub(crate) fn reprice<W: Widths>(&mut self, graph: &mut Residual<W>, monitor: &mut Monitor) -> Result<usize, Halt> {
        let Self { distance, ring, nearest } = self;
        refill(distance, graph.price.len(), UNREACHED);
        ring.clear();
        let mut unreached = 0usize;
        for (node, surplus) in graph.surplus.iter().enumerate() {
            unreached += usize::from(surplus.is_positive());
            if surplus.is_negative() {
                distance[node] = 0;
                ring.push(0, node as u32);
            }
        }
        let (epsilon, farthest) = (graph.epsilon, graph.epsilon * W::Price::from_whole(LONGEST_STEP as i128));
        let (mut radius, mut scanned) = (0, 0);
        'search: while unreached > 0 {
            radius = ring.take_nearest(nearest).ok_or(Halt::Stuck)? as u32;
            for (index, node) in nearest.iter().map(|&node| node as usize).enumerate() {
                if let Some(&ahead) = nearest.get(index + tuning::LOOK_AHEAD) {
                    let lines = graph.range(ahead as usize).step_by(tuning::ARCS_A_CACHE_LINE);
                    lines.take(tuning::PREFETCHED_LINES).for_each(|place| prefetch(&graph.arcs, place));
                }
                if distance[node] != radius {
                    continue;
                }
                unreached -= usize::from(graph.surplus[node].is_positive());
                if unreached == 0 {
                    break 'search;
                }
                let own = graph.price[node];
                for arc in graph.of(node) {
                    let other = arc.head as usize;
                    // Below −ε the arc towards this node is full, or ε-CS would not hold.
                    let slack = own - W::Price::from(arc.cost) - graph.price[other] + epsilon;
                    let open = W::Price::from_whole(distance[other].saturating_sub(radius).into()) * epsilon;
                    // One of a pair of arcs always has room, which spares most visits to the mate.
                    if !slack.is_negative() & (slack < open)
                        && (arc.room.is_zero() || !graph.arcs[arc.mate as usize].room.is_zero())
                    {
                        let length = slack.min(farthest).whole() as u32 / epsilon.whole() as u32;
                        let through = radius.saturating_add(length).min(UNREACHED - 1);
                        distance[other] = through;
                        ring.push(through as usize, arc.head);
                    }
                }
                scanned += graph.range(node).len();
                monitor.stats.scans += 1;
                monitor.tick(tuning::NODE_WORK)?;
            }
        }
        for (price, &distance) in graph.price.iter_mut().zip(distance.iter()) {
            *price += epsilon * W::Price::from_whole(distance.min(radius).into());
        }
        graph.reset_cursors();
        Ok(scanned)
    }
}
