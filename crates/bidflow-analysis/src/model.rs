//! Each problem as one network whose supplies are all fixed, and whose cost is to be made least.
//!
//! An amount that is only a limit becomes an arc from or to a node of slack.

use bidflow_graph::{Number, Total};

/// Floats within this share of their scale count as equal. It leaves room for the rounding of long sums.
const ROUNDING: f64 = 1.0 / (1u64 << 40) as f64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc<N> {
    pub(crate) ends: [usize; 2],
    pub(crate) lower: Option<N>,
    pub(crate) upper: Option<N>,
    pub(crate) cost: N,
    /// The cost as the user gave it.
    pub(crate) shown: N,
}

impl<N: Total> Arc<N> {
    pub(crate) fn free(ends: [usize; 2], upper: Option<N>) -> Self {
        Self { ends, lower: Some(N::zero()), upper, cost: N::zero(), shown: N::zero() }
    }
}

/// One of the user's nodes, which sends or takes between its least and its most.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site<N> {
    /// 0 for a supplier or a node that only passes on, and 1 for a customer.
    pub(crate) side: usize,
    pub(crate) least: N,
    pub(crate) most: N,
}

/// How much moves in all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moved<N> {
    Any,
    Exactly(N),
    Most,
}

/// A problem as a network.
#[derive(Debug)]
pub struct Model<N> {
    /// The user's, and then those of slack.
    pub(crate) arcs: Vec<Arc<N>>,
    pub(crate) own_arcs: usize,
    pub(crate) sites: Vec<Site<N>>,
    /// Of the sites, and then of the nodes of slack.
    pub(crate) supplies: Vec<N>,
    /// By side, the node of slack, if that side's amounts are limits.
    pub(crate) slack: [Option<usize>; 2],
    pub(crate) moved: Moved<N>,
    /// The number of rows of a matrix, whose columns are the nodes after them. Zero for a network.
    pub(crate) rows: usize,
    pub(crate) maximize: bool,
    /// Zero for integers.
    pub(crate) rounding: f64,
}

/// The flows on the user's arcs, and the sites' prices.
#[derive(Debug)]
pub struct Plan<N> {
    pub(crate) flows: Vec<N>,
    pub(crate) prices: Vec<N>,
}

pub(crate) fn sum<N: Total>(terms: impl IntoIterator<Item = N>) -> N {
    terms.into_iter().fold(N::zero(), |sum, term| sum + term)
}

pub(crate) fn lesser<N: Total>(a: N, b: N) -> N {
    if b < a { b } else { a }
}

pub(crate) fn positive_part<N: Total>(value: N) -> N {
    if value > N::zero() { value } else { N::zero() }
}

impl<N: Total> Model<N> {
    /// `are_limits` says by side whether a site may stay under its most.
    pub(crate) fn new<T: Number>(
        mut arcs: Vec<Arc<N>>,
        mut sites: Vec<Site<N>>,
        are_limits: [bool; 2],
        moved: Moved<N>,
    ) -> Self {
        let (own_arcs, count) = (arcs.len(), sites.len());
        sites.iter_mut().filter(|site| !are_limits[site.side]).for_each(|site| site.least = site.most);
        let mut supplies: Vec<N> = sites.iter().map(|site| [site.least, -site.least][site.side]).collect();
        let fixed = [0, 1].map(|side| sum(sites.iter().filter(|site| site.side == side).map(|site| site.least)));
        let slack = match moved {
            Moved::Any => {
                supplies.extend(are_limits.contains(&true).then(|| fixed[1] - fixed[0]));
                are_limits.map(|are_limits| are_limits.then_some(count))
            }
            _ => {
                let total = if let Moved::Exactly(total) = moved { total } else { N::zero() };
                supplies.extend([total - fixed[0], fixed[1] - total]);
                [Some(count), Some(count + 1)]
            }
        };
        for (node, site) in sites.iter().enumerate().filter(|(_, site)| site.most > site.least) {
            let ends = slack[site.side].map(|slack| [[slack, node], [node, slack]][site.side]);
            arcs.extend(ends.map(|ends| Arc::free(ends, Some(site.most - site.least))));
        }
        let rounding = if T::INTEGER { 0.0 } else { ROUNDING.max(T::ROUNDING) };
        Self { arcs, own_arcs, sites, supplies, slack, moved, rows: 0, maximize: false, rounding }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.rounding == 0.0
    }

    /// Amounts closer than this count as equal.
    pub(crate) fn tolerance<'v>(&self, amounts: impl IntoIterator<Item = &'v N>) -> N {
        N::from_real(self.rounding * amounts.into_iter().map(|amount| amount.real().abs()).fold(0.0, f64::max))
    }

    /// An arc's ends as the user numbers them.
    pub(crate) fn ends(&self, arc: usize) -> (usize, usize) {
        (self.arcs[arc].ends[0], self.arcs[arc].ends[1] - self.rows)
    }

    /// What each node sends out over these first arcs, less what it takes in.
    pub(crate) fn sent(&self, flows: &[N]) -> Vec<N> {
        let mut sent = vec![N::zero(); self.supplies.len()];
        for (arc, &flow) in self.arcs.iter().zip(flows) {
            sent[arc.ends[0]] += flow;
            sent[arc.ends[1]] -= flow;
        }
        sent
    }
}
