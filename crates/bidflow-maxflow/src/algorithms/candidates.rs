//! What a node remembers of its arcs between scans (Bertsekas, *Auction Algorithms for Network Transport*, §4.2.1 to §4.2.4).

use bidflow_internal::{NONE, probe};

use crate::levels::{Levels, OUT};
use crate::network::{Amount, Network};
use crate::residual::Residual;

/// A path construction algorithm: what a node remembers of its arcs between scans.
pub(super) trait Memory<N: Network> {
    /// A remembered arc that may extend the path.
    fn recall(&mut self, residual: &N, levels: &mut Levels, node: usize) -> Option<usize>;

    /// Notes the result of a scan, after which the node's price is one above that of the head of arc `best`.
    fn note(&mut self, _: &N, levels: &mut Levels, node: usize, best: u32) {
        levels.cursor[node] = best;
    }

    fn forget(&mut self) {}

    /// The node's least-priced neighbour with room, as `(price, arc)`, if that is known without a scan.
    #[inline]
    fn still_best(&mut self, _: &N, _: &Levels, _node: usize) -> Option<(u32, u32)> {
        None
    }

    /// The same by a scan.
    #[inline]
    fn scan(&mut self, residual: &N, levels: &Levels, node: usize) -> (u32, u32) {
        levels.best_arc(residual, node)
    }

    /// Notes that a push is about to open the way back.
    #[inline]
    fn note_push(&mut self, _: &N, _: &Levels, _tail: usize, _place: usize) {}
}

pub(super) struct Strict;

impl<N: Network> Memory<N> for Strict {
    #[inline]
    fn recall(&mut self, residual: &N, levels: &mut Levels, node: usize) -> Option<usize> {
        levels.downhill_arc(residual, node)
    }
}

#[inline]
fn is_not_uphill<F: Amount>(residual: &Residual<F>, levels: &Levels, node: usize, place: usize) -> bool {
    residual.arcs[place].room() > F::zero() && levels.price[residual.arcs[place].head as usize] <= levels.price[node]
}

/// The arcs of the node's last scan that went strictly downhill.
fn best_arcs<'a, F: Amount>(
    residual: &'a Residual<F>,
    levels: &'a Levels,
    node: usize,
) -> impl Iterator<Item = bool> + 'a {
    residual
        .of(node)
        .iter()
        .map(move |arc| arc.room() > F::zero() && levels.price[arc.head as usize] < levels.price[node])
}

/// Whether each arc is in its tail's candidate set.
pub(super) struct Sets(pub(super) Vec<bool>);

impl<F: Amount> Memory<Residual<F>> for Sets {
    fn recall(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        let mut places = levels.cursor[node] as usize..residual.range(node).end;
        places
            .find(|&place| self.0[place] && is_not_uphill(residual, levels, node, place))
            .inspect(|&place| levels.cursor[node] = place as u32)
    }

    fn note(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize, best: u32) {
        self.0[residual.range(node)]
            .iter_mut()
            .zip(best_arcs(residual, levels, node))
            .for_each(|(member, is_best)| *member = is_best);
        levels.cursor[node] = best;
    }

    fn forget(&mut self) {
        self.0.fill(false);
    }
}

/// Each node's best arc, and the second best if it was as good.
pub(super) struct Pairs(pub(super) Vec<[u32; 2]>);

impl<F: Amount> Memory<Residual<F>> for Pairs {
    fn recall(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        let pair = &mut self.0[node];
        while pair[0] != NONE && !is_not_uphill(residual, levels, node, pair[0] as usize) {
            *pair = [pair[1], NONE];
        }
        (pair[0] != NONE).then_some(pair[0] as usize)
    }

    fn note(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize, best: u32) {
        let mut ties = residual.range(node).zip(best_arcs(residual, levels, node));
        self.0[node] =
            [best, ties.find(|&(place, is_best)| is_best && place != best as usize).map_or(NONE, |tie| tie.0 as u32)];
    }

    fn forget(&mut self) {
        self.0.fill([NONE; 2]);
    }
}

/// Each node's best arc and second best, and a bound under the prices at the ends of all but the best (§4.2.4).
pub(super) struct Bounded(pub(super) Vec<([u32; 2], u32)>);

impl Bounded {
    pub(super) const UNKNOWN: ([u32; 2], u32) = ([NONE; 2], 0);
}

/// The price at the end of an arc, or `OUT` if there is no such arc or it is full.
#[inline]
fn price_beyond<F: Amount>(residual: &Residual<F>, levels: &Levels, place: u32) -> u32 {
    residual
        .arcs
        .get(place as usize)
        .filter(|arc| arc.room() > F::zero())
        .map_or(OUT, |arc| levels.price[arc.head as usize])
}

impl<F: Amount> Memory<Residual<F>> for Bounded {
    fn recall(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        let best = self.0[node].0[0];
        (price_beyond(residual, levels, best) <= levels.price[node]).then_some(best as usize)
    }

    fn still_best(&mut self, residual: &Residual<F>, levels: &Levels, node: usize) -> Option<(u32, u32)> {
        let (pair, bound) = &mut self.0[node];
        let [best, second] = pair.map(|place| price_beyond(residual, levels, place));
        if best > *bound && second == *bound {
            *pair = [pair[1], pair[0]];
        }
        (best <= *bound || second == *bound)
            .then_some((best.min(*bound), pair[0]))
            .inspect(|_| probe::mark("second-best bound"))
    }

    fn scan(&mut self, residual: &Residual<F>, levels: &Levels, node: usize) -> (u32, u32) {
        let (mut best, mut second) = ((OUT, NONE), (OUT, NONE));
        for place in residual.range(node).map(|place| place as u32) {
            let offer = (price_beyond(residual, levels, place), place);
            (best, second) = (best.min(offer), second.min(best.max(offer)));
        }
        self.0[node] = ([best.1, second.1], second.0);
        best
    }

    fn note_push(&mut self, residual: &Residual<F>, levels: &Levels, tail: usize, place: usize) {
        let bound = &mut self.0[residual.arcs[place].head as usize].1;
        *bound = levels.price[tail].min(*bound);
    }

    fn forget(&mut self) {
        self.0.fill(Self::UNKNOWN);
    }
}
