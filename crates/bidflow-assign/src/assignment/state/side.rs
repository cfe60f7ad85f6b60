//! The rows or the columns of an assignment in progress.

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, sort};

use crate::costs::Shortlists;
use crate::tuning::SHORTLIST;

/// The rows, or the columns.
#[derive(Debug, Default)]
pub(crate) struct Side<P> {
    pub(crate) count: usize,
    pub(crate) price: Vec<P>,
    pub(crate) mate: Vec<u32>,
    /// The cost of each matched line's pair.
    pub(crate) paid: Vec<P>,
    /// Empty if every line must be matched.
    pub(crate) floor: Vec<P>,
    pub(crate) lists: Shortlists<P>,
    /// The other side's prices when this side last bid, which the lists' bounds hold for.
    pub(crate) seen: Vec<P>,
    /// The partner that each line had before its pair was found loose; empty if none was. `paid` still has that pair's cost.
    pub(crate) former: Vec<u32>,
}

impl<P: Scalar> Side<P> {
    /// The value at which a line would rather stay unmatched.
    #[inline(always)]
    pub(crate) fn reserve(&self, line: usize) -> P {
        self.floor.get(line).map_or(P::INFINITY, |&floor| -floor)
    }

    /// Whether a line has yet to find a partner or fall to its floor.
    #[inline(always)]
    pub(crate) fn is_unsettled(&self, line: usize) -> bool {
        self.mate[line] == NONE && -self.price[line] < self.reserve(line)
    }

    pub(crate) fn matched(&self) -> impl Iterator<Item = usize> {
        (0..self.count).filter(|&line| self.mate[line] != NONE)
    }

    /// The values in a line's list, or the first few, in order, and their number.
    pub(crate) fn sorted_values(&self, line: usize, them: &Self) -> ([f64; SHORTLIST.usual()], usize) {
        let (mut values, mut count) = ([0.0; SHORTLIST.usual()], 0);
        for (partner, cost) in self.lists.line(line).filter(|pair| !pair.1.is_unlimited()).take(values.len()) {
            values[count] = (cost + them.price[partner as usize]).real();
            count += 1;
        }
        sort::floats(&mut values[..count]);
        (values, count)
    }

    /// Matches `line` to `partner`, and returns the line that had it.
    #[inline(always)]
    pub(crate) fn take(&mut self, line: usize, them: &mut Self, partner: usize, cost: P) -> u32 {
        (self.mate[line], self.paid[line], them.paid[partner]) = (partner as u32, cost, cost);
        self.price[line] = -(cost + them.price[partner]);
        std::mem::replace(&mut them.mate[partner], line as u32)
    }

    /// Catches up with a turn of bids, which wrote to the partners' side alone to spare random writes. A line that is
    /// unmatched at the end has no valid price yet.
    pub(crate) fn follow(&mut self, them: &Self) {
        self.mate.fill(NONE);
        for partner in them.matched() {
            let (line, cost) = (them.mate[partner] as usize, them.paid[partner]);
            (self.mate[line], self.paid[line], self.price[line]) =
                (partner as u32, cost, -(cost + them.price[partner]));
        }
    }

    pub(crate) fn release(&mut self, line: usize, them: &mut Self) {
        let partner = std::mem::replace(&mut self.mate[line], NONE);
        them.mate[partner as usize] = NONE;
    }
}

/// The given side, and the other one.
#[inline(always)]
pub(crate) fn split<P>(sides: &mut [Side<P>; 2], side: usize) -> (&mut Side<P>, &mut Side<P>) {
    let [rows, cols] = sides;
    if side == 0 { (rows, cols) } else { (cols, rows) }
}
