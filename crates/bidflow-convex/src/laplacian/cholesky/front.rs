//! The dense matrix of the weights among one block's front, and the removal of the block's nodes from it.
//!
//! Only the entries below the diagonal mean anything. The kernel also writes some above it, which nothing reads.

use bidflow_internal::Monitor;
use bidflow_internal::isa::Isa;
use bidflow_price::Stop;

/// The kernel keeps the sums for this many rows and columns in vector registers.
const ROWS: usize = 8;
const COLUMNS: usize = 4;
/// This many nodes are removed before the rest of the front is brought up to date, so that it is read less often.
const PANEL: usize = 32;

#[derive(Default)]
pub(super) struct Front {
    /// Column by column, each padded to a whole number of groups of rows.
    weights: Vec<[f64; ROWS]>,
    groups: usize,
    /// The nodes. The row after theirs is the ground's.
    size: usize,
}

impl Front {
    pub(super) fn clear(&mut self, size: usize) {
        (self.size, self.groups) = (size, (size + 1).div_ceil(ROWS));
        self.weights.clear();
        self.weights.resize(self.groups * (size + COLUMNS), [0.0; ROWS]);
    }

    /// A node's weight to each node of the front, and last to the ground.
    #[inline(always)]
    pub(super) fn column(&mut self, node: usize) -> &mut [f64] {
        &mut self.weights[node * self.groups..].as_flattened_mut()[..=self.size]
    }

    /// Removes the first nodes, one for each of the `pivots`, and sets those.
    pub(super) fn remove(&mut self, pivots: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        for (panel, pivots) in pivots.chunks_mut(PANEL).enumerate() {
            Isa::default().run(
                #[inline(always)]
                || self.remove_panel(panel * PANEL, pivots),
            );
            monitor.tick(pivots.len() * self.groups * self.groups)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn remove_panel(&mut self, first: usize, pivots: &mut [f64]) {
        let mut inverses = [0.0; PANEL];
        for (done, pivot) in pivots.iter_mut().enumerate() {
            let node = first + done;
            self.join::<1>(node, first, &inverses[..done]);
            *pivot = self.column(node)[node + 1..].iter().sum::<f64>().max(f64::MIN_POSITIVE);
            inverses[done] = pivot.recip();
        }
        for node in (first + pivots.len()..self.size).step_by(COLUMNS) {
            self.join::<COLUMNS>(node, first, &inverses[..pivots.len()]);
        }
    }

    /// Gives `N` nodes from `node` on the edges that replace their paths through removed nodes. Those start at `first`,
    /// and have the given inverses of pivots.
    #[inline(always)]
    fn join<const N: usize>(&mut self, node: usize, first: usize, inverses: &[f64]) {
        let groups = self.groups;
        let (removed, targets) = self.weights[first * groups..].split_at_mut((node - first) * groups);
        let mut shares = [[0.0; N]; PANEL];
        for ((shares, column), inverse) in shares.iter_mut().zip(removed.chunks_exact(groups)).zip(inverses) {
            let weights = &column.as_flattened()[node..];
            *shares = std::array::from_fn(|next| weights.get(next).map_or(0.0, |weight| weight * inverse));
        }
        for group in (node + 1) / ROWS..groups {
            let mut sums: [[f64; ROWS]; N] = std::array::from_fn(|next| targets[next * groups + group]);
            for (index, shares) in shares[..inverses.len()].iter().enumerate() {
                let weights = removed[index * groups + group];
                for (sums, share) in sums.iter_mut().zip(shares) {
                    *sums = std::array::from_fn(|row| sums[row] + weights[row] * share);
                }
            }
            for (next, sums) in sums.into_iter().enumerate() {
                targets[next * groups + group] = sums;
            }
        }
    }
}
