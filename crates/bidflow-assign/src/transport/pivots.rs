//! The network simplex method on a few pairs a line, with rounds of vector scans to find the pairs that are missing.

use bidflow_graph::{Adjacency, Total};
use bidflow_price::grid::Grid;
use bidflow_price::simplex::{Arc, Simplex};
use bidflow_price::width::{Integer, Scalar};
use bidflow_price::{Status, Stop};

use super::invariants;
use super::state::{Flow, State, ends};
use crate::tuning;

/// Pairs to start with for each line of a side that far outnumbers its partners.
const FEW_PAIRS: usize = 3;
/// Pairs to add for a line in one round.
const ROUND_PAIRS: usize = 6;

/// How costs become the simplex method's integers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    pub(super) grid: Grid,
    /// Costs beyond this size are cut down to it.
    pub(super) ceiling: f64,
}

/// What of the state the simplex method starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// The pairs that the prices favour, and those of the plan.
    Prices,
    /// The plan, which must be feasible.
    Plan,
    Both,
}

impl Start {
    pub(super) fn of(feasible_plan: bool) -> Self {
        if feasible_plan { Self::Both } else { Self::Prices }
    }
}

pub(super) enum Outcome {
    Feasible(Status),
    /// The plan moves as much as can be moved. The marks, by side, are on the side of a cut that has too much to send.
    Short([Vec<bool>; 2]),
}

struct Pivots<'s, 'a, P, F, Q> {
    state: &'s mut State<'a, P>,
    rounding: Rounding,
    simplex: Simplex<F, Q>,
    /// The pairs by the simplex method's number for them.
    pairs: Vec<([u32; 2], P)>,
    /// The simplex method's number for the first column; the rows come before.
    rows: u32,
    potentials: Vec<Q>,
}

/// Makes the plan optimal for the rounded costs. `gap` is `None` for a coarse problem, which needs no fallback
/// and no exact end.
pub(super) fn run<P: Scalar, F: Integer, Q: Integer>(
    state: &mut State<'_, P>,
    rounding: Rounding,
    start: Start,
    gap: Option<f64>,
) -> Result<Outcome, Stop> {
    let signed = state.mass[0].iter().copied().chain(state.mass[1].iter().map(|&mass| -mass));
    let surplus: Vec<F> = signed.map(|mass| F::from_whole(if start == Start::Prices { mass } else { 0 })).collect();
    let big = Q::from_real(rounding.grid.steps(rounding.ceiling) * (1.0 + 1e-9) + 1.0)
        * Q::from_whole(surplus.len() as i128 + 1);
    let (simplex, rows) = (Simplex::new(&surplus, big, 0), state.mass[0].len() as u32);
    let mut pivots = Pivots { state, rounding, simplex, pairs: Vec::new(), rows, potentials: Vec::new() };

    if start != Start::Prices {
        pivots.plant(big);
    }
    if start != Start::Plan {
        pivots.add_first_pairs()?;
    }
    pivots.run(big, gap)
}

impl<P: Scalar, F: Integer, Q: Integer> Pivots<'_, '_, P, F, Q> {
    fn rounded(&self, cost: P) -> Q {
        let Rounding { grid, ceiling } = self.rounding;
        Q::from_whole(if P::INTEGER {
            cost.whole()
        } else {
            Total::from_real(grid.steps(cost.real().clamp(-ceiling, ceiling)))
        })
    }

    fn arc(&mut self, ends: [u32; 2], cost: P, amount: i128) -> Arc<F, Q> {
        self.pairs.push((ends, cost));
        let id = self.pairs.len() as u32 - 1;
        Arc {
            id,
            tail: ends[0],
            head: self.rows + ends[1],
            cost: self.rounded(cost),
            flow: F::from_whole(amount),
            room: F::INFINITY,
        }
    }

    /// Makes a tree of the plan; pairs that close cycles are pivoted in.
    fn plant(&mut self, big: Q) {
        let plan = std::mem::take(&mut self.state.plan);
        let arcs: Vec<_> = plan.iter().map(|flow| self.arc(flow.ends, flow.cost, flow.amount)).collect();
        let nodes = self.rows as usize + self.state.mass[1].len();
        let touching = Adjacency::new(nodes, arcs.iter().flat_map(|arc| [(arc.tail, arc.id), (arc.head, arc.id)]));
        let (mut hung, mut used, mut branches, mut stack) =
            (vec![false; nodes], vec![false; arcs.len()], Vec::new(), Vec::new());
        for root in 0..nodes as u32 {
            stack.extend((!std::mem::replace(&mut hung[root as usize], true)).then_some(root));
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
        self.simplex.plant(level, branches.into_iter());
        arcs.into_iter().filter(|arc| !used[arc.id as usize]).for_each(|arc| self.simplex.add_loose(arc));
    }

    fn add(&mut self, pairs: &[([u32; 2], P)]) {
        // A block of arcs to price should have pairs from all over.
        let stride = (pairs.len() / 4).isqrt().max(1);
        for &(ends, cost) in (0..stride).flat_map(|first| pairs.chunks(4).skip(first).step_by(stride)).flatten() {
            let arc = self.arc(ends, cost, 0);
            self.simplex.add(arc);
        }
    }

    /// Adds the plan's pairs, and each line's best under the present prices.
    fn add_first_pairs(&mut self) -> Result<(), Stop> {
        let mut pairs: Vec<_> = self.state.plan.iter().map(|flow| (flow.ends, flow.cost)).collect();
        let side = self.state.side;
        self.state.revalidate(side);
        let lines: Vec<u32> = self.state.massive(side).map(|line| line as u32).collect();
        let stale = lines
            .iter()
            .filter(|&&line| self.state.lists[side].offer(line as usize, &self.state.price[1 - side]).is_stale());
        self.state.rescan(side, &stale.copied().collect::<Vec<_>>())?;
        let partners = self.state.massive(1 - side).count();
        let most = if lines.len() > 8 * partners { FEW_PAIRS } else { tuning::FIRST_PAIRS.get() };
        lines.iter().for_each(|&line| self.best_pairs(side, line, P::INFINITY, most, &mut pairs));
        // The other side has lists only if pricing its hidden lines has just made them.
        if self.state.lists[1 - side].width() > 0 {
            self.state
                .massive(1 - side)
                .for_each(|line| self.best_pairs(1 - side, line as u32, P::INFINITY, FEW_PAIRS, &mut pairs));
        }
        self.add(&pairs);
        Ok(())
    }

    /// Appends up to `most` of a line's listed pairs whose values are below `limit`.
    fn best_pairs(&self, side: usize, line: u32, limit: P, most: usize, pairs: &mut Vec<([u32; 2], P)>) {
        let (prices, first) = (&self.state.price[1 - side], pairs.len());
        let value = |partner: u32, cost: P| cost + prices[partner as usize];
        let listed = self.state.lists[side].line(line as usize);
        let below =
            listed.filter(|&(partner, cost)| value(partner, cost) < limit && !value(partner, cost).is_unlimited());
        pairs.extend(below.map(|(partner, cost)| (ends(side, line, partner), cost)));
        if pairs.len() > first + most {
            let key = |pair: &([u32; 2], P)| value(pair.0[1 - side], pair.1).real();
            pairs[first..].select_nth_unstable_by(most, |a, b| key(a).total_cmp(&key(b)));
            pairs.truncate(first + most);
        }
    }

    fn read_simplex(&mut self) {
        self.potentials.clear();
        self.potentials.extend(self.simplex.prices());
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
        self.state.plan = self.simplex.flows().map(flow).collect();
    }

    fn is_violated(&self, &([row, col], cost): &([u32; 2], P)) -> bool {
        self.rounded(cost) + self.potentials[(self.rows + col) as usize] < self.potentials[row as usize]
    }

    /// Appends the pairs of a side's lists that the prices call for, after rescanning the lines that could have more.
    fn find_violated(&mut self, side: usize, pairs: &mut Vec<([u32; 2], P)>) -> Result<(), Stop> {
        self.state.revalidate(side);
        let lines: Vec<u32> = self.state.massive(side).map(|line| line as u32).collect();
        let doubtful = lines
            .iter()
            .filter(|&&line| self.state.lists[side].bounds[line as usize] < -self.state.price[side][line as usize]);
        self.state.rescan(side, &doubtful.copied().collect::<Vec<_>>())?;
        let mut found = Vec::new();
        for line in lines {
            found.clear();
            self.best_pairs(side, line, -self.state.price[side][line as usize], usize::MAX / 2, &mut found);
            found.retain(|pair| self.is_violated(pair));
            if found.len() > ROUND_PAIRS {
                found.clear();
                self.best_pairs(side, line, -self.state.price[side][line as usize], ROUND_PAIRS, &mut found);
                found.retain(|pair| self.is_violated(pair));
            }
            pairs.append(&mut found);
        }
        Ok(())
    }

    fn run(&mut self, big: Q, gap: Option<f64>) -> Result<Outcome, Stop> {
        let side = self.state.side;
        let (lines, partners) = (self.state.massive(side).count(), self.state.massive(1 - side).count());
        // A line with the mass of many partners would find them only a few to a round, but they find it at once.
        let (heaviest, total) =
            self.state.mass[side].iter().fold((0, 0), |(most, sum), &mass| (mass.max(most), sum + mass));
        let lopsided = heaviest * partners as i128 > 16 * total;
        let mut pairs = Vec::new();
        for round in 0.. {
            self.simplex.run(u64::MAX, self.state.monitor)?;

            self.read_simplex();
            self.state.monitor.end_phase(0.0);
            pairs.clear();
            self.find_violated(side, &mut pairs)?;

            let feasible = self.simplex.is_feasible();
            if feasible {
                invariants::assert_conservation(self.state);
            }
            if pairs.is_empty() || (gap.is_none() && feasible && 5 * pairs.len() < partners) {
                break;
            } else if lopsided || (round >= 16 && round % 2 == 0) {
                self.find_violated(1 - side, &mut pairs)?;
            }
            if let Some(gap) = gap
                && feasible
                && self.state.keep_plan(gap)?
            {
                return Ok(Outcome::Feasible(Status::WithinGap));
            }
            if self.simplex.arc_count() > tuning::KEPT_PAIRS.get() * (lines + partners) * 3 / 2 {
                self.simplex.prune(tuning::KEPT_PAIRS.get() * (lines + partners));
            }
            self.add(&pairs);
        }
        if self.simplex.is_feasible() {
            return Ok(Outcome::Feasible(Status::Optimal));
        }
        // What hangs from an artificial arc that carries supply away is priced `2 · big` above the rest.
        let sending = |potentials: &[Q]| potentials.iter().map(|&potential| potential > -big).collect();
        let (rows, cols) = self.potentials.split_at(self.rows as usize);
        Ok(Outcome::Short([sending(rows), sending(cols)]))
    }
}
