//! A quick search for a full matching of a sparse problem. An auction takes long to notice that there is none.

use std::collections::VecDeque;

use bidflow_graph::memory::{filled, prefetch, reserved};
use bidflow_graph::{Number, SparseMatrix};
use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::Shortage;
use super::tuning;
use crate::costs::ROWS;
use crate::tuning::LOOK_AHEAD;

pub(super) enum Feasibility {
    Feasible,
    Infeasible(Shortage),
    /// The budget ran out first, or a cost is invalid.
    Open,
}

/// Whether all lines of `side` can be matched.
pub(super) fn search<T: Number>(
    matrix: &SparseMatrix<T>,
    side: usize,
    maximize: bool,
    monitor: &mut Monitor,
) -> Result<Feasibility, Stop> {
    let forbidden = if maximize { f64::NEG_INFINITY } else { f64::INFINITY };
    let transposed = (side != ROWS).then(|| matrix.transposed());
    let matrix = transposed.as_ref().unwrap_or(matrix);
    let mut pattern = Pattern { starts: reserved(matrix.rows() + 1), partners: reserved(matrix.entry_count()) };
    pattern.starts.push(0);
    for line in 0..matrix.rows() {
        pattern.partners.extend(matrix.row(line).iter().map(|entry| entry.0));
        pattern.starts.push(pattern.partners.len() as u32);
        if !matrix.row(line).iter().fold(true, |finite, entry| finite & entry.1.real().is_finite()) {
            // An invalid cost is for the solver to report.
            if matrix.row(line).iter().any(|entry| !entry.1.real().is_finite() && entry.1.real() != forbidden) {
                return Ok(Feasibility::Open);
            }
            pattern.partners.truncate(pattern.starts[line] as usize);
            pattern
                .partners
                .extend(matrix.row(line).iter().filter(|entry| entry.1.real().is_finite()).map(|entry| entry.0));
            pattern.starts[line + 1] = pattern.partners.len() as u32;
        }
    }
    pattern.search(side, matrix.cols(), monitor)
}

/// The allowed pairs without their costs: a quarter of the bytes.
struct Pattern {
    starts: Vec<u32>,
    partners: Vec<u32>,
}

/// What a search knows of a partner, in one cache line.
#[derive(Clone, Copy)]
struct Partner {
    holder: u32,
    /// Its price during the bids, and afterwards the last root that has reached it.
    mark: u32,
}

impl Pattern {
    #[inline]
    fn of(&self, line: u32) -> &[u32] {
        &self.partners[self.starts[line as usize] as usize..self.starts[line as usize + 1] as usize]
    }

    #[inline]
    fn prefetch(&self, line: u32) {
        prefetch(&self.partners, self.starts[line as usize] as usize);
    }

    fn search(&self, side: usize, partners: usize, monitor: &mut Monitor) -> Result<Feasibility, Stop> {
        probe::mark("feasibility first");
        let mut partners = filled(partners, Partner { holder: NONE, mark: 0 });
        let left = self.bid(&mut partners, monitor)?;
        partners.iter_mut().for_each(|partner| partner.mark = NONE);
        let (mut budget, mut tree) = (tuning::MATCHING_STEPS * self.starts.len(), Vec::new());
        for root in left {
            if budget == 0 {
                return Ok(Feasibility::Open);
            }
            if !self.augment(root, &mut partners, &mut tree) {
                let lines = tree.iter().map(|branch| branch.line as usize).collect();
                let partners = tree[1..].iter().map(|branch| branch.partner as usize).collect();
                return Ok(Feasibility::Infeasible(Shortage::new(side, lines, partners)));
            }
            monitor.tick(tree.len())?;
            budget = budget.saturating_sub(tree.len());
        }
        Ok(Feasibility::Feasible)
    }

    /// An auction with all costs zero, whose prices estimate the distance to a free partner. Returns the lines left over.
    fn bid(&self, partners: &mut [Partner], monitor: &mut Monitor) -> Result<VecDeque<u32>, Stop> {
        let count = self.starts.len() - 1;
        let mut queue: VecDeque<u32> = (0..count as u32).collect();
        for _ in 0..tuning::MATCHING_BIDS * count {
            // The last bidder may have no place, and a path settles that.
            if queue.len() <= 1 {
                break;
            }
            let Some(line) = queue.pop_front() else { break };
            if let Some(&ahead) = queue.get(LOOK_AHEAD) {
                self.prefetch(ahead);
            }
            // A price above its partner's number makes one comparison serve both.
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

/// A line of an alternating tree, with the partner that it holds and the place of the line that wants that partner.
#[derive(Clone, Copy)]
struct Branch {
    line: u32,
    partner: u32,
    parent: u32,
}
