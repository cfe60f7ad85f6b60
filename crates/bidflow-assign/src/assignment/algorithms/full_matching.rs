//! A quick search for a full matching of a sparse problem, costs aside.
//!
//! An auction with all costs zero matches nearly every line, since its prices estimate the distance to a free partner. A
//! breadth-first search from each line that is left then matches it, or proves that no full matching exists (Hall, *On
//! Representatives of Subsets*). Both steps stop after a few passes over the lines.

use std::collections::VecDeque;

use bidflow_graph::memory::{filled, prefetch, reserved};
use bidflow_graph::{Number, SparseMatrix};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::assignment::Shortage;
use crate::assignment::tuning::{self, LOOK_AHEAD};

/// The allowed pairs without their costs, in a quarter of the bytes.
pub(crate) struct Pattern {
    starts: Vec<u32>,
    partners: Vec<u32>,
    partner_count: usize,
}

/// What a search knows of a partner, in one cache line.
#[derive(Clone, Copy)]
struct Partner {
    holder: u32,
    /// Its price during the bids, and afterwards the last root that has reached it.
    mark: u32,
}

/// A line of an alternating tree, with the partner that it holds and the place of the line that wants that partner.
#[derive(Clone, Copy)]
struct Branch {
    line: u32,
    partner: u32,
    parent: u32,
}

impl Pattern {
    /// The rows of the matrix are the lines. `None` if a cost is invalid, which the general methods explain.
    pub(crate) fn new<T: Number>(matrix: &SparseMatrix<T>, maximize: bool) -> Option<Self> {
        let forbidden = if maximize { f64::NEG_INFINITY } else { f64::INFINITY };
        let (mut starts, mut partners) = (reserved(matrix.rows() + 1), reserved(matrix.entry_count()));
        starts.push(0);
        for entries in (0..matrix.rows()).map(|line| matrix.row(line)) {
            if entries.iter().fold(true, |finite, (_, cost)| finite & cost.real().is_finite()) {
                partners.extend(entries.iter().map(|&(partner, _)| partner));
            } else {
                for &(partner, cost) in entries.iter().filter(|(_, cost)| cost.real() != forbidden) {
                    partners.push(cost.real().is_finite().then_some(partner)?);
                }
            }
            starts.push(u32::try_from(partners.len()).ok()?);
        }
        Some(Self { starts, partners, partner_count: matrix.cols() })
    }

    #[inline]
    fn of(&self, line: u32) -> &[u32] {
        &self.partners[self.starts[line as usize] as usize..self.starts[line as usize + 1] as usize]
    }

    #[inline]
    fn prefetch(&self, line: u32) {
        prefetch(&self.partners, self.starts[line as usize] as usize);
    }

    /// Lines that have too few partners, as lines of `side`. `None` if there are none, or if the search gives up.
    pub(crate) fn shortage(&self, side: usize, monitor: &mut Monitor) -> Result<Option<Shortage>, Stop> {
        let mut partners = filled(self.partner_count, Partner { holder: NONE, mark: 0 });
        let left = self.bid(&mut partners, monitor)?;
        partners.iter_mut().for_each(|partner| partner.mark = NONE);
        let (mut budget, mut tree) = (tuning::QUICK_PASSES * self.starts.len(), Vec::new());
        for root in left {
            if budget == 0 {
                break;
            }
            if !self.augment(root, &mut partners, &mut tree) {
                let lines = tree.iter().map(|branch| branch.line as usize).collect();
                let partners = tree[1..].iter().map(|branch| branch.partner as usize).collect();
                return Ok(Some(Shortage::new(side, lines, partners)));
            }
            monitor.tick(tree.len())?;
            budget = budget.saturating_sub(tree.len());
        }
        Ok(None)
    }

    /// Returns the lines that are left over.
    fn bid(&self, partners: &mut [Partner], monitor: &mut Monitor) -> Result<VecDeque<u32>, Stop> {
        let count = self.starts.len() - 1;
        let mut queue: VecDeque<u32> = (0..count as u32).collect();
        for _ in 0..tuning::QUICK_PASSES * count {
            // The last bidder may have no place, and a path settles that.
            if queue.len() <= 1 {
                break;
            }
            let Some(line) = queue.pop_front() else { break };
            if let Some(&ahead) = queue.get(LOOK_AHEAD) {
                self.prefetch(ahead);
            }
            // With the price in the high bits and the partner in the low ones, one comparison serves both.
            let (mut best, mut second) = (u64::MAX, u64::MAX);
            for &partner in self.of(line) {
                let offer = u64::from(partners[partner as usize].mark) << 32 | u64::from(partner);
                (best, second) = (best.min(offer), second.min(best.max(offer)));
            }
            monitor.tick(self.of(line).len() + 1)?;
            let Some(won) = partners.get_mut(best as u32 as usize) else { return Ok([line].into()) };
            let displaced = std::mem::replace(&mut won.holder, line);
            won.mark = ((second >> 32) as u32).saturating_add(1);
            if displaced != NONE {
                queue.push_back(displaced);
            }
        }
        Ok(queue)
    }

    /// Grows `tree` breadth first from `root`, and matches that line if the tree reaches a free partner.
    fn augment(&self, root: u32, partners: &mut [Partner], tree: &mut Vec<Branch>) -> bool {
        tree.clear();
        tree.push(Branch { line: root, partner: NONE, parent: NONE });
        let mut next = 0;
        while let Some(&Branch { line, .. }) = tree.get(next) {
            if let Some(ahead) = tree.get(next + LOOK_AHEAD) {
                self.prefetch(ahead.line);
            }
            for &partner in self.of(line) {
                let Partner { holder, mark } = &mut partners[partner as usize];
                if *holder == NONE {
                    let (mut taken, mut at) = (partner, next);
                    while let Some(branch) = tree.get(at) {
                        partners[taken as usize].holder = branch.line;
                        (taken, at) = (branch.partner, branch.parent as usize);
                    }
                    return true;
                } else if std::mem::replace(mark, root) != root {
                    tree.push(Branch { line: *holder, partner, parent: next as u32 });
                }
            }
            next += 1;
        }
        false
    }
}
