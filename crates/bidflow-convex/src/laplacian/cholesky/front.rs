//! The dense matrix of the weights among one block's front, and the removal of the block's nodes from it.
//!
//! Only the entries below the diagonal mean anything. The kernel also writes some above it, which nothing reads.

use crate::lanes::{LANES, Lanes};

/// This many nodes are removed before the rest of the front is brought up to date, so that it is read less often.
pub(super) const PANEL: usize = 32;

#[derive(Default)]
pub(super) struct Front {
    /// Column by column, each padded to a whole number of groups of rows.
    weights: Vec<[f64; LANES]>,
    groups: usize,
    /// The nodes. The row after theirs is the ground's.
    size: usize,
    /// For each group of rows, its weights to each node of the panel, and those as shares of the nodes' pivots.
    panel: Vec<Lanes>,
    shares: Vec<Lanes>,
}

impl Front {
    #[inline(always)]
    pub(super) fn clear(&mut self, size: usize) {
        (self.size, self.groups) = (size, (size + 1).div_ceil(LANES));
        self.weights.clear();
        self.weights.resize(self.groups * self.groups * LANES, [0.0; LANES]);
        if self.panel.len() < self.groups * PANEL {
            self.panel.resize(self.groups * PANEL, Lanes::default());
            self.shares.resize(self.groups * PANEL, Lanes::default());
        }
    }

    /// A node's weight to each node of the front, and last to the ground.
    #[inline(always)]
    pub(super) fn column(&mut self, node: usize) -> &mut [f64] {
        &mut self.weights[node * self.groups..].as_flattened_mut()[..=self.size]
    }

    /// Removes nodes from `first` on, at most a panel, and sets the inverses of their pivots. Appends the share that each
    /// later node has of them to `factor`.
    #[inline(always)]
    pub(super) fn remove_panel(&mut self, first: usize, inverse_pivots: &mut [f64], factor: &mut Vec<f64>) {
        let width = inverse_pivots.len();
        for (done, inverse) in inverse_pivots.iter_mut().enumerate() {
            *inverse = self.remove(first + done, done, width);
            let (size, inverse) = (self.size, *inverse);
            factor.extend(self.column(first + done)[first + done + 1..size].iter().map(|weight| weight * inverse));
        }
        for columns in (first + width) / LANES..self.size.div_ceil(LANES) {
            let mut rows = columns;
            while rows + 2 <= self.groups {
                self.join::<2>(rows, columns, width);
                rows += 2;
            }
            if rows < self.groups {
                self.join::<1>(rows, columns, width);
            }
        }
    }

    /// Brings a node's column up to date with the `done` nodes before it in a panel, and enters it there. Returns the
    /// inverse of its pivot.
    #[inline(always)]
    fn remove(&mut self, node: usize, done: usize, width: usize) -> f64 {
        let (own, lane) = (node / LANES, node % LANES);
        let column = &mut self.weights[node * self.groups..][own..self.groups];
        let (shares, mut pivot) = (&self.shares[own * width..][..done], Lanes::default());
        let is_below = Lanes::each(|row| f64::from(row > lane));
        for (offset, weights) in column.iter_mut().enumerate() {
            let (panel, mut sum) = (&mut self.panel[(own + offset) * width..][..=done], Lanes(*weights));
            for (&removed, shares) in panel.iter().zip(shares) {
                sum += shares.0[lane] * removed;
            }
            if offset == 0 {
                sum = sum * is_below;
            }
            (*weights, panel[done]) = (sum.0, sum);
            pivot += sum;
        }
        let inverse = pivot.sum().max(f64::MIN_POSITIVE).recip();
        for (offset, &weights) in column.iter().enumerate() {
            self.shares[(own + offset) * width + done] = inverse * Lanes(weights);
        }
        inverse
    }

    /// Gives `N` groups of rows and one of columns the edges that replace their paths through the panel. The sums stay in
    /// vector registers.
    #[inline(always)]
    fn join<const N: usize>(&mut self, rows: usize, columns: usize, width: usize) {
        let mut sums = [[Lanes::default(); N]; LANES];
        let (shares, panel) = (&self.shares[columns * width..][..width], &self.panel[rows * width..][..N * width]);
        let (upper, lower) = (&panel[..width], &panel[(N - 1) * width..][..width]);
        for ((shares, &upper), &lower) in shares.iter().zip(upper).zip(lower) {
            for (sums, share) in sums.iter_mut().zip(shares.0) {
                sums.iter_mut().zip([upper, lower]).for_each(|(sum, removed)| *sum += share * removed);
            }
        }
        for (lane, sums) in sums.into_iter().enumerate() {
            let targets = &mut self.weights[(columns * LANES + lane) * self.groups + rows..][..N];
            targets.iter_mut().zip(sums).for_each(|(target, sum)| *target = (Lanes(*target) + sum).0);
        }
    }
}
