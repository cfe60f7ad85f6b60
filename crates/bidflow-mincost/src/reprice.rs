//! Global repricing: each price rises by its node's distance to a deficit, in units of ε.
//!
//! An arc's length is the number of ε by which its tail must rise for it to become admissible. This keeps ε-CS, makes no
//! admissible cycle, and is also the search that finds a surplus with no way to a deficit.

use bidflow_graph::memory::{prefetch, refill};
use bidflow_price::Monitor;
use bidflow_price::width::Scalar;
use num_traits::{Signed, Zero};

use crate::instance::Halt;
use crate::residual::{Residual, Widths};

/// Longer arcs count as this long, which is safe and lets a ring of buckets serve.
const RING: usize = 1024;
const UNREACHED: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Repricer {
    distance: Vec<u32>,
    buckets: Vec<Vec<u32>>,
}

impl Repricer {
    /// Returns the number of arcs scanned.
    pub(crate) fn reprice<W: Widths>(&mut self, graph: &mut Residual<W>, monitor: &mut Monitor) -> Result<usize, Halt> {
        let Self { distance, buckets } = self;
        refill(distance, graph.price.len(), UNREACHED);
        buckets.resize(RING, Vec::new());
        buckets.iter_mut().for_each(Vec::clear);
        let mut unreached = 0usize;
        for (node, surplus) in graph.surplus.iter().enumerate() {
            unreached += usize::from(surplus.is_positive());
            if surplus.is_negative() {
                distance[node] = 0;
                buckets[0].push(node as u32);
            }
        }
        let (epsilon, farthest) = (graph.epsilon, graph.epsilon * W::Price::from_whole(RING as i128 - 2));
        let (mut radius, mut reach, mut scanned) = (0u32, 0u32, 0);
        'search: while unreached > 0 {
            let mut next = 0;
            while let Some(node) = buckets[radius as usize % RING].get(next).map(|&node| node as usize) {
                next += 1;
                if let Some(&ahead) = buckets[radius as usize % RING].get(next + 3) {
                    graph.range(ahead as usize).step_by(4).take(6).for_each(|place| prefetch(&graph.arcs, place));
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
                        buckets[through as usize % RING].push(arc.head);
                        reach = reach.max(through);
                    }
                }
                scanned += graph.range(node).len();
                monitor.tick(16)?;
            }
            buckets[radius as usize % RING].clear();
            if radius == reach {
                return Err(Halt::Stuck);
            }
            radius += 1;
        }
        for (price, &distance) in graph.price.iter_mut().zip(distance.iter()) {
            *price += epsilon * W::Price::from_whole(distance.min(radius).into());
        }
        graph.reset_cursors();
        Ok(scanned)
    }
}
