//! Mends a minimum cut after a change, by search trees that grow from the changed nodes alone (after Kohli and Torr,
//! *Dynamic Graph Cuts for Efficient Inference in Markov Random Fields*).
//!
//! No arc with room leaves the sources' side. So a new surplus on the other side either finds deficits there, or takes all
//! that it reaches across the cut; and likewise a new deficit. The work follows the region that is searched.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_price::Stop;
use num_traits::Signed;

use super::forests::{FREE, Forests, Node, Side};
use super::search_trees::{Meeting, Scope, grow};
use crate::network::Network;

/// What lasts from search to search. Between them, all nodes are free.
#[derive(Default)]
pub(crate) struct LocalTrees {
    nodes: Vec<Node>,
}

struct Region<'a> {
    source_side: &'a mut [bool],
    touched: Vec<u32>,
    routed: i128,
}

impl<N: Network> Scope<N> for Region<'_> {
    #[inline]
    fn meet(&mut self, forests: &mut Forests<'_, N>, side: Side, node: u32) -> Meeting {
        if self.source_side[node as usize] == (side == Side::Surplus) {
            return Meeting::Closed;
        }
        self.touched.push(node);
        if !side.signed(forests.residual.surplus()[node as usize]).is_negative() {
            return Meeting::Free;
        }
        forests.plant(node as usize);
        Meeting::Planted
    }

    fn note_routed(&mut self, amount: N::Amount) {
        self.routed += amount.whole();
    }
}

impl LocalTrees {
    /// Only `changed` nodes may have a surplus or a deficit on the wrong side. Returns the amount routed, unless the
    /// monitor's budget ends first.
    pub(crate) fn mend<N: Network>(
        &mut self,
        residual: &mut N,
        source_side: &mut [bool],
        changed: &[u32],
        monitor: &mut Monitor,
    ) -> Result<Option<i128>, Stop> {
        probe::mark("local trees");
        let mut region = Region { source_side, touched: Vec::new(), routed: 0 };
        for side in [Side::Surplus, Side::Deficit] {
            // If the search stops, its nodes are lost and the next gets new ones.
            self.nodes.resize(residual.node_count(), Node::FREE);
            let (mut forests, mut level) = (Forests::new(residual, std::mem::take(&mut self.nodes)), Vec::new());
            for &node in changed {
                let (place, is_surplus) = (node as usize, side == Side::Surplus);
                let is_misplaced = region.source_side[place] != is_surplus
                    && side.signed(forests.residual.surplus()[place]).is_positive();
                if is_misplaced && forests.nodes[place].level == FREE {
                    forests.plant(place);
                    region.touched.push(node);
                }
            }
            while forests.open_level(side, &mut level) {
                if grow(&mut forests, side, &level, &mut region, monitor)? == Ending::OverBudget
                    || !monitor.has_budget()
                {
                    return Ok(None);
                }
            }
            self.nodes = forests.nodes;
            for node in region.touched.drain(..).map(|node| node as usize) {
                if side.holds(std::mem::replace(&mut self.nodes[node], Node::FREE).level) {
                    region.source_side[node] = side == Side::Surplus;
                }
            }
        }
        Ok(Some(region.routed))
    }
}
