//! How an optimal plan can change: which way each arc has room, and at what reduced cost.

use bidflow_graph::{Adjacency, Total};

use crate::Error;
use crate::control::Watch;
use crate::model::{Model, Plan, lesser, positive_part};
use crate::search::{Graph, Step};

pub(crate) struct Residual<N> {
    /// Whether each arc's flow can rise, and whether it can fall.
    pub(crate) has_room: Vec<[bool; 2]>,
    /// An arc's cost plus its head's price less its tail's. Where there is room, it is not negative that way.
    pub(crate) reduced: Vec<N>,
    pub(crate) prices: Vec<N>,
}

impl<N: Total> Residual<N> {
    pub(crate) fn new(
        model: &Model<N>,
        Plan { mut flows, mut prices }: Plan<N>,
        watch: &Watch<'_>,
    ) -> Result<Self, Error> {
        let sent = model.sent(&flows);
        for arc in &model.arcs[model.own_arcs..] {
            let site = arc.ends[0].min(arc.ends[1]);
            flows.push([sent[site], -sent[site]][model.sites[site].side] - model.sites[site].least);
        }
        let slight = model.tolerance(&flows);
        let has_room = model.arcs.iter().zip(flows).map(|(arc, flow)| {
            [arc.upper.is_none_or(|upper| upper - flow > slight), arc.lower.is_none_or(|lower| flow - lower > slight)]
        });
        // A node of slack starts from the highest price, and the corrections bring it down.
        let highest = prices.iter().fold(N::zero(), |highest, &price| -lesser(-highest, -price));
        prices.resize(model.supplies.len(), highest);
        let mut residual = Self { has_room: has_room.collect(), reduced: Vec::new(), prices };
        residual.correct_prices(model, watch)?;
        residual.reduced = (0..model.arcs.len()).map(|arc| residual.reduce(model, arc)).collect();
        Ok(residual)
    }

    /// Zero if it is within rounding of that.
    fn reduce(&self, model: &Model<N>, arc: usize) -> N {
        let ([tail, head], cost) = (model.arcs[arc].ends.map(|end| self.prices[end]), model.arcs[arc].cost);
        let reduced = cost + head - tail;
        if model.is_integer() || reduced.abs() > model.tolerance(&[cost, head, tail]) { reduced } else { N::zero() }
    }

    /// Bellman and Ford's method. A solver's prices fit the user's arcs, so it mostly ends in a pass or two.
    fn correct_prices(&mut self, model: &Model<N>, watch: &Watch<'_>) -> Result<(), Error> {
        for _ in 0..=model.supplies.len() {
            let mut has_changed = false;
            for arc in (0..model.arcs.len()).rev() {
                let reduced = self.reduce(model, arc);
                let way = usize::from(reduced > N::zero());
                if !reduced.is_zero() && self.has_room[arc][way] {
                    self.prices[model.arcs[arc].ends[way]] -= reduced.abs();
                    has_changed = true;
                }
            }
            watch.poll()?;
            if !has_changed {
                return Ok(());
            }
        }
        // The proof of a float plan has been checked, so what is left is rounding.
        if model.is_integer() { Err(Error::NotOptimal) } else { Ok(()) }
    }

    pub(crate) fn is_free(&self, arc: usize) -> bool {
        self.has_room[arc] == [true; 2]
    }

    /// What a step along an arc costs (way 0), or against it (way 1).
    pub(crate) fn length(&self, arc: usize, way: usize) -> N {
        if self.is_free(arc) { N::zero() } else { positive_part([self.reduced[arc], -self.reduced[arc]][way]) }
    }

    /// The steps that have room, between the `place`s of their ends. Those within a place are left out.
    pub(crate) fn graph(
        &self,
        model: &Model<N>,
        places: usize,
        place: impl Fn(usize) -> usize,
        is_reversed: bool,
    ) -> Graph<N> {
        let ways =
            (0..model.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]).filter(|&(arc, way)| self.has_room[arc][way]);
        let steps = ways.filter_map(|(arc, way)| {
            let [from, to] =
                [way, 1 - way].map(|end| place(model.arcs[arc].ends[end ^ usize::from(is_reversed)]) as u32);
            (from != to).then(|| (from, Step { length: self.length(arc, way), to, arc: arc as u32 }))
        });
        Graph::new(Adjacency::new(places, steps))
    }
}

/// A spanning forest of the arcs that have room both ways. All nodes of one tree are at no distance from each other.
pub(crate) struct Forest {
    /// Each node's tree.
    pub(crate) tree: Vec<usize>,
    /// The number of nodes in each tree.
    pub(crate) sizes: Vec<usize>,
    /// The arc to each node's parent.
    parent_arc: Vec<Option<usize>>,
    /// The places of each node's subtree in the order of the search.
    pub(crate) subtree: Vec<std::ops::Range<usize>>,
}

impl Forest {
    pub(crate) fn new<N: Total>(model: &Model<N>, residual: &Residual<N>) -> Self {
        let nodes = model.supplies.len();
        let free: Vec<usize> = (0..model.arcs.len()).filter(|&arc| residual.is_free(arc)).collect();
        let around =
            Adjacency::new(nodes, free.iter().flat_map(|&arc| model.arcs[arc].ends.map(|end| (end as u32, arc))));
        let mut forest = Self {
            tree: vec![usize::MAX; nodes],
            sizes: Vec::new(),
            parent_arc: vec![None; nodes],
            subtree: vec![0..0; nodes],
        };
        let mut clock = 0;
        for root in 0..nodes {
            let mut path = if forest.tree[root] == usize::MAX { vec![(root, 0)] } else { continue };
            while let Some((node, next)) = path.pop() {
                if next == 0 {
                    (forest.tree[node], forest.subtree[node].start) = (forest.sizes.len(), clock);
                    clock += 1;
                }
                forest.subtree[node].end = clock;
                let Some(&arc) = around.of(node).get(next) else { continue };
                let other = model.arcs[arc].ends[0] + model.arcs[arc].ends[1] - node;
                path.push((node, next + 1));
                if forest.tree[other] == usize::MAX {
                    forest.parent_arc[other] = Some(arc);
                    path.push((other, 0));
                }
            }
            forest.sizes.push(forest.subtree[root].len());
        }
        forest
    }

    /// Which of an arc's ends hangs from it, if it is in the forest.
    pub(crate) fn lower_end(&self, arc: usize, ends: [usize; 2]) -> Option<usize> {
        ends.iter().position(|&end| self.parent_arc[end] == Some(arc))
    }
}
