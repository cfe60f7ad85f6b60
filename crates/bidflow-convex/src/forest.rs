//! A spanning forest of the heaviest links.

use bidflow_graph::Adjacency;
use bidflow_internal::sets::DisjointSets;

/// Ranks are below this.
pub(crate) const RANKS: u32 = 2048;

/// Weights of the same binary exponent are taken as equal.
#[inline]
pub(crate) fn rank(weight: f64) -> u32 {
    (weight.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as u32 % RANKS
}

/// A node, and the link to its parent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Branch {
    pub(crate) node: u32,
    pub(crate) parent: u32,
    pub(crate) link: u32,
}

/// Every node but the roots, each after its parent.
#[derive(Default)]
pub(crate) struct Forest(pub(crate) Vec<Branch>);

impl Forest {
    /// Kruskal's algorithm on the given ranks and numbers of links. A rank may be raised by [`RANKS`], to outweigh all others.
    pub(crate) fn heaviest(nodes: usize, links: &[[u32; 2]], ranked: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let (mut trees, mut chosen) = (DisjointSets::new(nodes), Vec::with_capacity(2 * nodes));
        let by_weight = Adjacency::new(2 * RANKS as usize, ranked);
        for &link in by_weight.items().iter().rev() {
            let [tail, head] = links[link as usize];
            if trees.join(tail as usize, head as usize) {
                chosen.push(Branch { node: tail, parent: head, link });
                chosen.push(Branch { node: head, parent: tail, link });
            }
        }
        let below = Adjacency::new(nodes, chosen.iter().map(|&branch| (branch.parent, branch)));
        let mut branches: Vec<Branch> = Vec::with_capacity(nodes);
        (0..nodes).filter(|&node| trees.leader(node) == node).for_each(|root| branches.extend(below.of(root)));
        let mut done = 0;
        while let Some(&Branch { node, link, .. }) = branches.get(done) {
            branches.extend(below.of(node as usize).iter().filter(|branch| branch.link != link));
            done += 1;
        }
        Self(branches)
    }
}
