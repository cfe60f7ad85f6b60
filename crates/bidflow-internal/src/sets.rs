//! Disjoint sets of nodes, with path halving.

/// Each set is led by its lowest node.
#[derive(Debug)]
pub struct DisjointSets {
    above: Vec<u32>,
}

impl DisjointSets {
    /// Each node alone.
    pub fn new(nodes: usize) -> Self {
        Self { above: (0..nodes as u32).collect() }
    }

    #[inline]
    pub fn leader(&mut self, mut node: usize) -> usize {
        while self.above[node] as usize != node {
            self.above[node] = self.above[self.above[node] as usize];
            node = self.above[node] as usize;
        }
        node
    }

    /// Returns whether the nodes were in different sets.
    #[inline]
    pub fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.leader(one), self.leader(other));
        self.above[one.max(other)] = one.min(other) as u32;
        one != other
    }
}
