//! Global repricing: each price rises by its node's distance to a deficit, in units of ε.
//!
//! An arc's length is the number of ε by which its tail must rise for it to become admissible. This keeps ε-CS, makes no
//! admissible cycle, and is also the search that finds a surplus with no way to a deficit.
//!
//! It takes one search by buckets, in O(m) (Goldberg, *An Efficient Implementation of a Scaling Minimum-Cost Flow
//! Algorithm*).

use bidflow_graph::memory::{prefetch, refill};
use bidflow_internal::Monitor;
use bidflow_internal::search::{Frontier, Levels, Scan, Search};
use bidflow_internal::width::Scalar;
use num_traits::Signed;

use crate::state::instance::Halt;
use crate::state::residual::{Residual, Widths};
use crate::tuning::{self, RING_BUCKETS};

const UNREACHED: u32 = u32::MAX;

pub(crate) struct Repricer {
    distance: Vec<u32>,
    levels: Levels,
}

impl Repricer {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { distance: Vec::new(), levels: Levels::new(nodes.min(RING_BUCKETS - 2)) }
    }

    /// Returns the number of arcs scanned.
    pub(crate) fn reprice<W: Widths>(&mut self, graph: &mut Residual<W>, monitor: &mut Monitor) -> Result<usize, Halt> {
        refill(&mut self.distance, graph.price.len(), UNREACHED);
        self.levels.clear();
        let mut search = Search { labels: &mut self.distance, frontier: &mut self.levels };
        let mut unreached = 0usize;
        for (surplus, node) in graph.surplus.iter().zip(0..) {
            unreached += usize::from(surplus.is_positive());
            if surplus.is_negative() {
                search.set(node, 0);
            }
        }
        let (epsilon, farthest) = (graph.epsilon, W::Price::from_whole(u32::MAX.into()));
        let mut scanned = 0;
        let radius = search.run(monitor, |search, node, radius| {
            if let Some(ahead) = search.frontier.upcoming(tuning::LOOK_AHEAD) {
                let lines = graph.range(ahead).step_by(graph.arcs_a_cache_line());
                lines.take(tuning::MOST_FETCHES).for_each(|place| prefetch(&graph.arcs, place));
            }
            unreached -= usize::from(graph.surplus[node].is_positive());
            if unreached == 0 {
                return Scan::Break(());
            }
            let own = graph.price[node];
            for arc in graph.of(node) {
                let other = arc.head as usize;
                // Below −ε the arc towards this node is full, or ε-CS would not hold.
                let slack = own - W::Price::from(arc.cost) - graph.price[other] + epsilon;
                let open = W::Price::from_whole(search.labels[other].saturating_sub(radius).into()) * epsilon;
                // One of a pair of arcs always has room, which spares most visits to the mate.
                if arc.back().is_positive() & (slack < open) {
                    let length = slack.min(farthest).whole() as u32 / epsilon.whole() as u32;
                    search.set(arc.head, radius.saturating_add(length).min(UNREACHED - 1));
                }
            }
            scanned += graph.range(node).len();
            Scan::Continue(tuning::ARC_WORK * (graph.range(node).len() + tuning::NODE_OVERHEAD))
        });
        let radius = radius?.ok_or(Halt::Stuck)?;
        for (price, &distance) in graph.price.iter_mut().zip(&self.distance) {
            *price += epsilon * W::Price::from_whole(distance.min(radius).into());
        }
        graph.reset_cursors();
        Ok(scanned)
    }
}
