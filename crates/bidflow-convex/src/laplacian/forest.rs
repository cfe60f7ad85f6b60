//! A spanning forest of the heaviest links.

use bidflow_graph::Adjacency;
use bidflow_internal::sets::DisjointSets;

const EXPONENTS: u32 = 2048;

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
    /// Kruskal's algorithm, with weights of the same binary exponent taken as equal.
    pub(crate) fn heaviest(nodes: usize, links: &[[u32; 2]], weights: &[f64]) -> Self {
        let (mut trees, mut chosen) = (DisjointSets::new(nodes), Vec::new());
        let exponent = |weight: &f64| (weight.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as u32 % EXPONENTS;
        let by_weight = Adjacency::new(EXPONENTS as usize, weights.iter().map(exponent).zip(0u32..));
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
