//! The third-best value (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §10.1.3).
//!
//! Prices only rise while one side bids. So as long as a line's two best partners are no worse than its third best was,
//! they are still the best, and a bid needs no scan.

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe};

use crate::costs::Offer;

#[derive(Clone, Copy)]
struct Saved<P> {
    /// The two best partners, each with its cost.
    best: [(u32, P); 2],
    third: P,
    turn: u64,
}

pub(super) struct ThirdBest<P> {
    saved: [Vec<Saved<P>>; 2],
    /// The side that bids, and how often that has changed. The other side's bids lower the prices that a line has seen.
    side: usize,
    turn: u64,
}

impl<P: Scalar> ThirdBest<P> {
    const UNKNOWN: Saved<P> = Saved { best: [(NONE, P::INFINITY); 2], third: P::INFINITY, turn: 0 };

    pub(super) fn new(shape: [usize; 2]) -> Self {
        Self { saved: shape.map(|count| vec![Self::UNKNOWN; count]), side: 0, turn: 1 }
    }

    /// The line's offer, if tests (43) and (44) pass.
    pub(super) fn recall(&mut self, side: usize, line: usize, prices: &[P]) -> Option<Offer<P>> {
        if std::mem::replace(&mut self.side, side) != side {
            self.turn += 1;
        }
        let Saved { best, third, turn } = self.saved[side][line];
        let passes = |&(partner, cost): &(u32, P)| partner != NONE && cost + prices[partner as usize] <= third;
        if turn != self.turn || !best.iter().all(passes) {
            return None;
        }
        probe::mark("third-best value");
        Some(Offer::among(&best, prices))
    }

    /// The same from all its entries.
    pub(super) fn scan(&mut self, side: usize, line: usize, entries: &[(u32, P)], prices: &[P]) -> Offer<P> {
        let (mut best, mut values) = (Self::UNKNOWN.best, [P::INFINITY; 3]);
        for &(partner, cost) in entries {
            let value = cost + prices[partner as usize];
            if value < values[0] {
                (best, values) = ([(partner, cost), best[0]], [value, values[0], values[1]]);
            } else if value < values[1] {
                (best[1], values) = ((partner, cost), [values[0], value, values[1]]);
            } else {
                values[2] = values[2].lesser(value);
            }
        }
        self.saved[side][line] = Saved { best, third: values[2], turn: self.turn };
        Offer { partner: best[0].0, cost: best[0].1, value: values[0], second: values[1] }
    }
}
