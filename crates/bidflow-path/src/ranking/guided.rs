//! Detours by Dijkstra's method, with the distances to the destination as prices.
//!
//! Removing arcs keeps prices valid. They lead a search straight to the destination, unless the kept start is in the way.

use bidflow_internal::Monitor;
use bidflow_internal::search::Scan;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::detour::{Detour, Detours};
use crate::algorithms::dijkstra::{Label, Labels, relax};
use crate::lengths::{BACK, Lengths, OUT};
use crate::out_arcs::OutArc;
use crate::targets::Targets;
use crate::tuning;

pub(super) struct Guided<L> {
    destination: usize,
    /// The shortest paths to the destination.
    onward: Labels<L>,
    labels: Labels<L>,
}

impl<L: Scalar> Guided<L> {
    pub(super) fn new(lengths: &Lengths<L>, destination: usize, monitor: &mut Monitor) -> Result<Self, Stop> {
        let mut onward = Labels::new(lengths.nodes);
        onward.start(destination);
        onward.search(&lengths.out_arcs[BACK], &mut Targets::new(None), monitor)?;
        Ok(Self { destination, onward, labels: Labels::new(lengths.nodes) })
    }
}

impl<L: Scalar> Detours<L> for Guided<L> {
    fn least_onward(&self, node: usize) -> L {
        self.onward.of[node].distance
    }

    fn search(
        &mut self,
        lengths: &Lengths<L>,
        detour: &Detour<'_>,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Stop> {
        self.labels.start(detour.start);
        let arrived = self.labels.settle_each(monitor, |search, mut node, distance| {
            let mut work = 0;
            // The next node of the shortest path costs nothing more and goes next, so that the search runs down that path.
            while node != self.destination {
                let (here, mut straight) = (self.onward.of[node], None);
                for out in
                    lengths.out_arcs[OUT].of(node).iter().filter(|out| detour.allows(node, out.to as usize, out.arc))
                {
                    let through = out.length + self.onward.of[out.to as usize].distance;
                    if through.is_unlimited() {
                        continue;
                    } else if out.arc != here.arc {
                        relax(
                            search,
                            &OutArc { length: (through - here.distance).greater(L::zero()), ..*out },
                            node,
                            distance,
                        );
                    } else if search.labels.improve(out.to, Label { distance, arc: out.arc, from: node as u32 }) {
                        straight = Some(out.to as usize);
                    }
                }
                work += tuning::VISIT_WORK;
                let Some(next) = straight else { return Scan::Continue(work) };
                node = next;
            }
            Scan::Break(())
        })?;
        let arcs = arrived.map(|_| self.labels.arcs_to(self.destination));
        monitor.tick(tuning::VISIT_WORK * arcs.as_ref().map_or(0, Vec::len))?;
        Ok(arcs)
    }
}
