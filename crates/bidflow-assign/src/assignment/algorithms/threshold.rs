//! The least threshold within which all of one side can be matched (Derigs and Zimmermann, *An Augmenting Path Method
//! for Solving Linear Bottleneck Assignment Problems*).
//!
//! Each line is matched by a search over the pairs within the threshold. That is raised only when a search is stuck, and
//! the lines of that search prove that no less would do.
//!
//! That takes O(nm).

use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};

use crate::assignment::state::run::Abort;
use crate::assignment::tuning::VISIT_WORK;
use crate::assignment::{Error, Shortage};
use crate::costs::{Scratch, Shortlists, Source};

pub(crate) const NAME: &str = "threshold-search";

pub(crate) struct Threshold<P> {
    pub(crate) cost: P,
    /// Lines that compete for too few partners by the pairs below it, and those partners.
    pub(crate) crowd: [Vec<u32>; 2],
}

/// What a search takes up once the threshold allows.
#[derive(Clone, Copy)]
enum Step {
    Partner(u32),
    /// The pairs beyond a line's shortlist.
    Rest(u32),
}

struct Search<'a, P> {
    source: &'a dyn Source<P>,
    side: usize,
    lists: Shortlists<P>,
    scratch: Scratch<P>,
    threshold: Threshold<P>,
    /// Each line's partner, and each partner's line.
    mate: [Vec<u32>; 2],
    tree: Tree<P>,
}

struct Tree<P> {
    /// The lines in the order reached.
    lines: Vec<u32>,
    /// For each partner, its cheapest pair with one of those, as the cost and the line. The cost is minus infinity once
    /// the partner is in the tree.
    nearest: Vec<(P, u32)>,
    touched: Vec<u32>,
    later: MinHeap<P, Step>,
    free: Option<u32>,
}

/// `side` must have a line, and no more lines than the other.
pub(crate) fn run<P: Scalar>(
    source: &dyn Source<P>,
    side: usize,
    monitor: &mut Monitor,
) -> Result<Threshold<P>, Abort> {
    let (count, partners) = (source.shape()[side], source.shape()[1 - side]);
    let (mut lists, mut scratch, prices) = (Shortlists::default(), Scratch::default(), vec![P::zero(); partners]);
    if !lists.build(source, side, &prices, &mut scratch, monitor)?.is_valid() {
        return Err(Abort::InvalidCost);
    }
    // The line whose cheapest pair is dearest gives a first bound.
    let cheapest = (0..count).map(|line| (lists.offer(line, &prices).value, line as u32));
    let (cost, line) =
        cheapest.filter(|pair| !pair.0.is_unlimited()).fold((-P::INFINITY, 0), |a, b| if b.0 > a.0 { b } else { a });
    let tree = Tree {
        lines: Vec::new(),
        nearest: vec![(P::INFINITY, NONE); partners],
        touched: Vec::new(),
        later: MinHeap::default(),
        free: None,
    };
    let (threshold, mate) =
        (Threshold { cost, crowd: [vec![line], Vec::new()] }, [vec![NONE; count], vec![NONE; partners]]);
    let mut search = Search { source, side, lists, scratch, threshold, mate, tree };
    (0..count as u32).try_for_each(|line| search.augment(line, monitor))?;
    Ok(search.threshold)
}

impl<P: Scalar> Tree<P> {
    fn offer(&mut self, line: u32, pairs: impl Iterator<Item = (u32, P)>, threshold: P, holders: &[u32]) {
        for (partner, cost) in pairs {
            if cost < self.nearest[partner as usize].0 && !cost.is_unlimited() {
                self.nearest[partner as usize] = (cost, line);
                self.touched.push(partner);
                if cost <= threshold {
                    self.reach(partner, holders)
                } else {
                    self.later.push(cost, Step::Partner(partner))
                }
                if self.free.is_some() {
                    return;
                }
            }
        }
    }

    fn reach(&mut self, partner: u32, holders: &[u32]) {
        self.nearest[partner as usize].0 = -P::INFINITY;
        match holders[partner as usize] {
            NONE => self.free = Some(partner),
            holder => self.lines.push(holder),
        }
    }
}

impl<P: Scalar> Search<'_, P> {
    fn augment(&mut self, root: u32, monitor: &mut Monitor) -> Result<(), Abort> {
        let Self { tree, threshold, mate: [partner_of, holders], .. } = self;
        tree.touched.drain(..).for_each(|partner| tree.nearest[partner as usize].0 = P::INFINITY);
        tree.later.clear();
        tree.lines.clear();
        tree.lines.push(root);
        let held = |lines: &[u32]| lines[1..].iter().map(|&line| partner_of[line as usize]).collect::<Vec<_>>();
        // How many lines the tree had when it last raised the threshold.
        let (mut next, mut stuck_at) = (0, None);
        while tree.free.is_none() {
            if let Some(&line) = tree.lines.get(next) {
                next += 1;
                monitor.tick(VISIT_WORK)?;
                tree.offer(line, self.lists.line(line as usize), threshold.cost, holders);
                let bound = self.lists.bound(line as usize);
                if !bound.is_unlimited() {
                    tree.later.push(bound, Step::Rest(line));
                }
                continue;
            }
            match tree.later.pop() {
                Some((_, Step::Rest(line))) => {
                    monitor.stats.scans += 1;
                    monitor.tick(self.source.line_length(self.side))?;
                    self.source.entries(self.side, line as usize, &mut self.scratch);
                    tree.offer(line, self.scratch.entries.iter().copied(), threshold.cost, holders);
                }
                Some((cost, Step::Partner(partner))) if cost == tree.nearest[partner as usize].0 => {
                    if cost > threshold.cost {
                        (threshold.cost, stuck_at) = (cost, Some(tree.lines.len()));
                    }
                    tree.reach(partner, holders);
                }
                Some(_) => {}
                None => {
                    let [lines, partners] =
                        [&tree.lines, &held(&tree.lines)].map(|list| list.iter().map(|&one| one as usize).collect());
                    return Err(Abort::Failed(Error::Infeasible(Shortage::new(self.side, lines, partners))));
                }
            }
        }
        if let Some(count) = stuck_at {
            threshold.crowd = [tree.lines[..count].to_vec(), held(&tree.lines[..count])];
        }
        let mut partner = tree.free.take().unwrap_or(NONE);
        while partner != NONE {
            let line = tree.nearest[partner as usize].1;
            holders[partner as usize] = line;
            partner = std::mem::replace(&mut partner_of[line as usize], partner);
        }
        monitor.stats.augmentations += 1;
        Ok(())
    }
}
