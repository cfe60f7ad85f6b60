//! The network auction algorithm (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow
//! Problem*, §3).
//!
//! A node pushes to its neighbours as much as they can reject, and its price rises together with theirs. In the order of a
//! sweep, a phase takes O(n³).

use super::state::Auction;
use super::state::Side::Surplus;
use crate::NeighbourRise;
use crate::state::instance::Halt;

/// The paper's {i} ∪ L: a node, and then the neighbours that have rejected.
struct Set {
    nodes: Vec<usize>,
    is_inside: Vec<bool>,
}

impl Set {
    fn add(&mut self, node: usize) {
        self.nodes.push(node);
        self.is_inside[node] = true;
    }
}

impl Auction<'_> {
    pub(super) fn auction_neighbourhoods(&mut self) -> Result<(), Halt> {
        let mut set = Set { nodes: Vec::new(), is_inside: vec![false; self.graph.price.len()] };
        while let Some((_, node)) = self.select() {
            while self.graph.surplus[node] > 0 {
                set.add(node);
                self.push_to_neighbours(node, &mut set)?;
                self.raise_with_neighbours(node, &mut set)?;
                set.nodes.drain(..).for_each(|member| set.is_inside[member] = false);
            }
        }
        Ok(())
    }

    /// Steps 1 and 2.
    fn push_to_neighbours(&mut self, node: usize, set: &mut Set) -> Result<(), Halt> {
        for place in self.graph.range(node) {
            let neighbour = self.graph.head(place);
            if self.graph.surplus[node] == 0 {
                break;
            } else if set.is_inside[neighbour] || !Surplus.is_in_push_list(self.graph, node, place) {
                continue;
            }
            let until_reject = self.reject_capacity(neighbour)? - self.graph.surplus[neighbour];
            let amount = until_reject.min(self.graph.surplus[node]).min(self.graph.arcs[place].room);
            if amount > 0 {
                self.push(Surplus, node, place, amount);
            }
            if amount == until_reject {
                // The reject operation: the neighbour has enough to fill its whole push list.
                self.empty_push_list(Surplus, neighbour);
                set.add(neighbour);
            }
        }
        Ok(())
    }

    /// The room in a node's push list: equation (20).
    fn reject_capacity(&mut self, node: usize) -> Result<i128, Halt> {
        self.count_scan(node)?;
        let listed = self.graph.range(node).filter(|&place| Surplus.is_in_push_list(self.graph, node, place));
        Ok(listed.map(|place| self.graph.arcs[place].room).sum())
    }

    /// Step 3, in either form.
    fn raise_with_neighbours(&mut self, node: usize, set: &mut Set) -> Result<(), Halt> {
        self.raise_set(&set.nodes, &set.is_inside)?;
        set.is_inside[node] = false;
        match self.options.neighbour_rise {
            NeighbourRise::Together => self.raise_set(&set.nodes[1..], &set.is_inside),
            NeighbourRise::OneByOne => set.nodes[1..].iter().try_for_each(|&member| self.raise(Surplus, member)),
        }
    }

    fn raise_set(&mut self, nodes: &[usize], is_inside: &[bool]) -> Result<(), Halt> {
        nodes.iter().try_for_each(|&node| self.count_scan(node))?;
        let graph = &*self.graph;
        let leaving = nodes.iter().flat_map(|&node| {
            let places = graph.range(node).filter(|&place| !is_inside[graph.head(place)]);
            places.filter_map(move |place| Surplus.slack(graph, node, place))
        });
        match leaving.min() {
            Some(slack) => self.move_prices(Surplus, nodes, slack),
            None if nodes.iter().any(|&node| graph.surplus[node] > 0) => Err(Halt::Stuck),
            None => Ok(()),
        }
    }
}
