//! The network simplex method on a few pairs a line, with rounds of vector scans to find the pairs that are missing.
//!
//! It is column generation (Ahuja, Magnanti and Orlin, *Network Flows*, chapters 11 and 17). A round scans each line at
//! most once. The pivots have no useful polynomial bound, and cannot cycle.

use bidflow_graph::{Adjacency, Total};
use bidflow_internal::grid::Grid;
use bidflow_internal::simplex::{ArcPool, BoundedArc, Simplex};
use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Monitor, sample, sort};
use bidflow_price::{Status, Stop};

use super::stages::{self, Pair};
use crate::costs::Scratch;
use crate::transport::invariants;
use crate::transport::precision::{ROUNDED_UP, TIED_SHARE, TIED_STEPS};
use crate::transport::state::{Flow, Gap, State, ends};
use crate::transport::tuning::{self, BRIEF_SHORTLIST, FEW_PAIRS, VISIT_WORK};

/// How costs become the simplex method's integers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    pub(crate) grid: Grid,
    /// Costs beyond this size are cut down to it.
    pub(crate) ceiling: f64,
    /// Whether the grid holds every cost as it is.
    pub(crate) exact: bool,
}

impl Rounding {
    #[inline]
    pub(crate) fn apply<P: Scalar, Q: Integer>(self, cost: P) -> Q {
        Q::from_whole(if P::INTEGER {
            cost.whole()
        } else {
            Total::from_real(self.grid.steps(cost.real().clamp(-self.ceiling, self.ceiling)))
        })
    }

    /// More than any path over so many nodes costs, also to a method that takes small differences for ties.
    pub(crate) fn above_paths<Q: Integer>(self, nodes: usize) -> Q {
        let margin = if self.exact { 1.0 } else { 1.0 + TIED_STEPS };
        Q::from_real(self.grid.steps(self.ceiling) * ROUNDED_UP + margin) * Q::from_whole(nodes as i128 + 1)
    }
}

/// What of the state the simplex method starts from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// The pairs that the prices favour, and those of the plan.
    Prices,
    /// The same on trial: the outcome is short, too, if those pairs leave much of the mass unmoved.
    DoubtfulPrices,
    /// The plan, which must be feasible.
    Plan,
    Both,
}

pub(crate) enum Outcome {
    Feasible(Status),
    /// The plan moves as much as can be moved. The marks, by side, are on the side of a cut that has too much to send.
    Short([Vec<bool>; 2]),
}

struct Pivots<'s, 'a, P, Q> {
    state: &'s mut State<'a, P>,
    rounding: Rounding,

    /// The pairs by the simplex method's number for them.
    pairs: Vec<Pair<P>>,
    /// The simplex method's number for the first column; the rows come before.
    rows: u32,
    potentials: Vec<Q>,
    /// The simplex method's.
    tolerance: Q,
    /// `None` for a coarse problem.
    gap: Option<f64>,
    rounds: usize,
    /// Pairs that are yet to be listed, in stages, the next one last.
    stages: Vec<Vec<Pair<P>>>,
    is_on_trial: bool,
    /// Whether the rounds have ended early, with a plan within the gap.
    proved: bool,
}

/// Makes the plan optimal for the rounded costs. `gap` is `None` for a coarse problem, which needs no fallback
/// and no exact end.
pub(crate) fn run<P: Scalar, F: Integer, Q: Integer>(
    state: &mut State<'_, P>,
    rounding: Rounding,
    start: Start,
    gap: Option<f64>,
) -> Result<Outcome, Stop> {
    let has_plan = matches!(start, Start::Plan | Start::Both);
    let signed = state.mass[0].iter().copied().chain(state.mass[1].iter().map(|&mass| -mass));
    let surplus: Vec<F> = signed.map(|mass| F::from_whole(if has_plan { 0 } else { mass })).collect();
    let big = rounding.above_paths::<Q>(surplus.len());
    let expected = if state.is_tiny { state.mass[0].len() * state.mass[1].len() } else { 0 };
    let (mut simplex, rows) = (Simplex::new(&surplus, big, expected), state.mass[0].len() as u32);
    let mut pivots = Pivots {
        state,
        rounding,
        pairs: Vec::with_capacity(expected),
        rows,
        potentials: Vec::new(),
        tolerance: Q::zero(),
        gap,
        rounds: 0,
        stages: Vec::new(),
        is_on_trial: start == Start::DoubtfulPrices,
        proved: false,
    };
    pivots.set_tolerance(&mut simplex);

    if has_plan {
        pivots.plant(&mut simplex, big);
    }
    let first = if pivots.state.is_tiny {
        pivots.all_pairs()
    } else if start == Start::Plan {
        Vec::new()
    } else if has_plan || pivots.state.price.iter().flatten().all(|price| price.is_zero() || price.is_unlimited()) {
        pivots.first_pairs()?
    } else {
        let pairs = pivots.first_pairs()?;
        pivots.stages = stages::by_slack(&pairs, pivots.state)?;
        pivots.stages.pop().unwrap_or_default()
    };
    let _ = simplex.run_in_rounds(&mut pivots, first)?;
    if simplex.is_feasible() {
        return Ok(Outcome::Feasible(if pivots.proved { Status::WithinGap } else { Status::Optimal }));
    }
    // What hangs from an artificial arc that carries supply away is priced `2 · big` above the rest.
    let sending = |potentials: &[Q]| potentials.iter().map(|&potential| potential > -big).collect();
    let (rows, cols) = pivots.potentials.split_at(rows as usize);
    Ok(Outcome::Short([sending(rows), sending(cols)]))
}

impl<P: Scalar, Q: Integer> Pivots<'_, '_, P, Q> {
    fn arc<F: Integer>(&mut self, ends: [u32; 2], cost: P, amount: i128) -> BoundedArc<F, Q> {
        self.pairs.push((ends, cost));
        let id = self.pairs.len() as u32 - 1;
        BoundedArc {
            id,
            tail: ends[0],
            head: self.rows + ends[1],
            cost: self.rounding.apply::<P, Q>(cost),
            flow: F::from_whole(amount),
            room: F::INFINITY,
        }
    }

    /// Makes a tree of the plan; pairs that close cycles are pivoted in.
    fn plant<F: Integer>(&mut self, simplex: &mut Simplex<F, Q>, big: Q) {
        let plan = std::mem::take(&mut self.state.plan);
        let arcs: Vec<_> = plan.iter().map(|flow| self.arc(flow.ends, flow.cost, flow.amount)).collect();
        let nodes = self.rows as usize + self.state.mass[1].len();
        let touching = Adjacency::new(nodes, arcs.iter().flat_map(|arc| [(arc.tail, arc.id), (arc.head, arc.id)]));
        let (mut hung, mut used, mut branches, mut stack) =
            (vec![false; nodes], vec![false; arcs.len()], Vec::new(), Vec::new());
        for root in 0..nodes as u32 {
            if !std::mem::replace(&mut hung[root as usize], true) {
                stack.push(root);
            }
            while let Some(node) = stack.pop() {
                for arc in touching.of(node as usize).iter().map(|&id| arcs[id as usize]) {
                    let child = arc.tail + arc.head - node;
                    if !std::mem::replace(&mut hung[child as usize], true) {
                        used[arc.id as usize] = true;
                        branches.push((child, arc));
                        stack.push(child);
                    }
                }
            }
        }
        let [rows, cols] = &self.state.price;
        let levels: Vec<f64> = rows
            .iter()
            .map(|&price| -price)
            .chain(cols.iter().copied())
            .map(|price| self.rounding.grid.steps(price.real()))
            .collect();
        let shown = |node: &usize| !rows.iter().chain(cols).nth(*node).is_some_and(|price| price.is_unlimited());
        let lowest = (0..nodes).filter(shown).map(|node| levels[node]).fold(f64::INFINITY, f64::min);
        let level = |node: usize| {
            if shown(&node) { Q::from_real((levels[node] - lowest).min(big.real())).min(big) } else { Q::zero() }
        };
        simplex.plant(level, branches.into_iter());
        arcs.into_iter().filter(|arc| !used[arc.id as usize]).for_each(|arc| _ = simplex.add_loose(arc));
    }

    fn all_pairs(&self) -> Vec<Pair<P>> {
        let (state, side) = (&*self.state, self.state.side);
        let (mut pairs, mut scratch) =
            (Vec::with_capacity(state.mass[0].len() * state.mass[1].len()), Scratch::default());
        for line in state.massive(side) {
            state.source.entries(side, line, &mut scratch);
            let massive = scratch.entries.iter().filter(|entry| state.mass[1 - side][entry.0 as usize] > 0);
            pairs.extend(massive.map(|&(partner, cost)| (ends(side, line as u32, partner), cost)));
        }
        pairs
    }

    /// The plan's pairs, and each line's best under the present prices.
    fn first_pairs(&mut self) -> Result<Vec<Pair<P>>, Stop> {
        let mut pairs: Vec<_> = self.state.plan.iter().map(|flow| (flow.ends, flow.cost)).collect();
        let side = self.state.side;
        self.state.revalidate(side);
        let lines: Vec<u32> = self.state.massive(side).map(|line| line as u32).collect();
        let stale = lines
            .iter()
            .filter(|&&line| self.state.lists[side].offer(line as usize, &self.state.price[1 - side]).is_stale());
        self.state.rescan(side, &stale.copied().collect::<Vec<_>>())?;
        let partners = self.state.massive(1 - side).count();
        let most = if lines.len() > tuning::SMALL_SHARE * partners {
            FEW_PAIRS
        } else {
            self.at_most(tuning::LINE_PAIRS.get())
        };
        for line in lines {
            self.best_pairs(side, line, P::INFINITY, most, &mut pairs);
            self.state.monitor.tick(VISIT_WORK)?;
        }
        // The other side has lists only if pricing its hidden lines has just made them.
        if self.state.lists[1 - side].width() > 0 {
            self.state
                .massive(1 - side)
                .for_each(|line| self.best_pairs(1 - side, line as u32, P::INFINITY, FEW_PAIRS, &mut pairs));
        }
        Ok(pairs)
    }

    /// How many of a line's listed pairs to take. In a small problem, choosing among them costs more than pricing them all.
    fn at_most(&self, usual: usize) -> usize {
        if self.state.is_small() { usize::MAX / 2 } else { usual }
    }

    /// Appends up to `most` of a line's listed pairs whose values are below `limit`.
    fn best_pairs(&self, side: usize, line: u32, limit: P, most: usize, pairs: &mut Vec<Pair<P>>) {
        let (prices, first) = (&self.state.price[1 - side], pairs.len());
        let value = |partner: u32, cost: P| cost + prices[partner as usize];
        let listed = self.state.lists[side].line(line as usize);
        let below =
            listed.filter(|&(partner, cost)| value(partner, cost) < limit && !value(partner, cost).is_unlimited());
        pairs.extend(below.map(|(partner, cost)| (ends(side, line, partner), cost)));
        if pairs.len() > first + most {
            let key = |pair: &Pair<P>| value(pair.0[1 - side], pair.1).real();
            pairs[first..].select_nth_unstable_by(most, |a, b| key(a).total_cmp(&key(b)));
            pairs.truncate(first + most);
        }
    }

    fn read_simplex<F: Integer>(&mut self, simplex: &Simplex<F, Q>) {
        self.potentials.clear();
        self.potentials.extend(simplex.prices());
        let (grid, [rows, cols]) = (self.rounding.grid, &mut self.state.price);
        // A common shift keeps the prices as small as their differences, and as precise.
        let shown = rows.iter().chain(cols.iter()).zip(&self.potentials).filter(|(price, _)| !price.is_unlimited());
        let origin = shown.map(|(_, &potential)| potential).min().unwrap_or_default();
        for (node, (price, &potential)) in rows
            .iter_mut()
            .chain(cols)
            .zip(&self.potentials)
            .enumerate()
            .filter(|(_, (price, _))| !price.is_unlimited())
        {
            let level = if P::INTEGER {
                P::from_whole((potential - origin).whole())
            } else {
                P::from_real(grid.real((potential - origin).real()))
            };
            *price = if node < self.rows as usize { -level } else { level };
        }
        let flow = |(id, amount): (u32, F)| Flow {
            ends: self.pairs[id as usize].0,
            cost: self.pairs[id as usize].1,
            amount: amount.whole(),
        };
        self.state.plan = simplex.flows().map(flow).collect();
    }

    /// Costs that tie in theory differ by their rounding, and settling such differences would take most of the pivots.
    /// The plan's median cost is no more than the costs that matter.
    fn set_tolerance<F: Integer>(&mut self, simplex: &mut Simplex<F, Q>) {
        let plan = &self.state.plan;
        if self.rounding.exact {
            return;
        }
        let mut costs: Vec<f64> = sample::positions(tuning::MEDIAN_SAMPLE.min(plan.len()), plan.len())
            .map(|entry| plan[entry].cost.real().abs())
            .collect();
        sort::floats(&mut costs);
        let usual = costs.get(costs.len().saturating_sub(1) / 2).map_or(0.0, |cost| cost.min(self.rounding.ceiling));
        self.tolerance = Q::from_real(self.rounding.grid.steps(TIED_SHARE * usual).max(TIED_STEPS));
        simplex.tolerance = self.tolerance;
    }

    fn is_violated(&self, &([row, col], cost): &Pair<P>) -> bool {
        self.rounding.apply::<P, Q>(cost) + self.tolerance + self.potentials[(self.rows + col) as usize]
            < self.potentials[row as usize]
    }

    /// Appends the pairs of a side's lists that the prices call for, after rescanning the lines that could have more.
    fn violated_pairs(&mut self, side: usize, pairs: &mut Vec<Pair<P>>) -> Result<(), Stop> {
        self.state.revalidate(side);
        let lines: Vec<u32> = self.state.massive(side).map(|line| line as u32).collect();
        let doubtful = lines
            .iter()
            .filter(|&&line| self.state.lists[side].bounds[line as usize] < -self.state.price[side][line as usize]);
        self.state.rescan(side, &doubtful.copied().collect::<Vec<_>>())?;
        let mut found = Vec::new();
        for line in lines {
            self.state.monitor.tick(VISIT_WORK)?;
            found.clear();
            self.best_pairs(side, line, -self.state.price[side][line as usize], usize::MAX / 2, &mut found);
            found.retain(|pair| self.is_violated(pair));
            if found.len() > self.at_most(BRIEF_SHORTLIST) {
                found.clear();
                self.best_pairs(side, line, -self.state.price[side][line as usize], BRIEF_SHORTLIST, &mut found);
                found.retain(|pair| self.is_violated(pair));
            }
            pairs.append(&mut found);
        }
        Ok(())
    }

    fn has_moved_too_little(&self) -> bool {
        let total: i128 = self.state.mass[0].iter().sum();
        (total - self.state.plan.iter().map(|flow| flow.amount).sum::<i128>()) * tuning::SMALL_SHARE as i128 > total
    }

    /// A line with the mass of more partners than it lists would find them only a few to a round, but they find it at once.
    fn is_lopsided(&self, partners: usize) -> bool {
        let masses = &self.state.mass[self.state.side];
        masses.iter().max().is_some_and(|heaviest| {
            heaviest * partners as i128 > tuning::short_shortlist() as i128 * masses.iter().sum::<i128>()
        })
    }
}

impl<P: Scalar, F: Integer, Q: Integer> ArcPool<F, Q> for Pivots<'_, '_, P, Q> {
    type Arc = Pair<P>;

    fn monitor(&mut self) -> &mut Monitor {
        self.state.monitor
    }

    fn admit(&mut self, (ends, cost): Pair<P>) -> Option<BoundedArc<F, Q>> {
        Some(self.arc(ends, cost, 0))
    }

    fn find_violated(&mut self, simplex: &mut Simplex<F, Q>, pairs: &mut Vec<Pair<P>>) -> Result<(), Stop> {
        if let Some(stage) = self.stages.pop() {
            *pairs = stage;
            return Ok(());
        }
        let (side, round, feasible) = (self.state.side, self.rounds, simplex.is_feasible());
        let (lines, partners) = (self.state.massive(side).count(), self.state.massive(1 - side).count());
        self.rounds += 1;
        self.read_simplex(simplex);
        self.set_tolerance(simplex);
        self.state.monitor.end_phase(0.0);
        if feasible {
            invariants::assert_conservation(self.state);
        }
        if self.state.is_tiny || (std::mem::take(&mut self.is_on_trial) && self.has_moved_too_little()) {
            return Ok(());
        }
        self.violated_pairs(side, pairs)?;
        if pairs.is_empty() || (self.gap.is_none() && feasible && tuning::FAIR_SHARE * pairs.len() < partners) {
            pairs.clear();
            return Ok(());
        } else if self.is_lopsided(partners) || (round >= tuning::STALL_PASSES && round % 2 == 0) {
            self.violated_pairs(1 - side, pairs)?;
        }
        let kept = tuning::LINE_PAIRS.get() * (lines + partners);
        if let Some(gap) = self.gap
            && feasible
            && self.state.keep_plan(gap)? == Gap::Proved
        {
            self.proved = true;
            pairs.clear();
        } else if simplex.arc_count() > kept + kept / 2 {
            simplex.prune(kept);
        }
        Ok(())
    }
}
