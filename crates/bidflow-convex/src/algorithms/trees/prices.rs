//! The prices on a forest, from the responses of its subtrees.

use bidflow_graph::memory::{filled, reserved};
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::layout::Layout;
use super::response::{Corner, HIGH, LOW, Response};
use crate::job::Job;
use crate::{Cost, tuning};

/// How a node's price follows from its parent's.
#[derive(Clone, Copy)]
enum Rule {
    /// It is lower by a step, but stays between two prices.
    Step { step: f64, between: [f64; 2] },
    /// It lies on a line through a stretch of the table. Beyond each end, it stays or moves with the parent's.
    Table { start: usize, end: usize, stays: [bool; 2] },
}

/// What the way down needs of the way up.
#[derive(Default)]
struct Rules {
    /// The parent's price and the node's.
    table: Vec<[f64; 2]>,
    /// Room for the corners of a subtree, of its arcs, and of both in series.
    corners: [Vec<Corner>; 3],
}

/// Flows are taken to stay within `reach`. `None` if the budget ends first.
pub(super) fn find<C: Cost>(
    job: &Job<'_, C>,
    layout: &Layout,
    reach: f64,
    monitor: &mut Monitor,
) -> Result<Option<Vec<f64>>, Stop> {
    let network = job.network;
    let (mut rules, mut rule_of_node) = (Rules::default(), reserved(layout.order.len()));
    // The sum of the finished children of each node on the way up, and that node.
    let mut sums: Vec<(u32, Response)> = Vec::new();
    let (mut subtree, mut arcs) = (Response::default(), Response::default());
    for &node in layout.order.iter().rev() {
        match sums.pop_if(|sum| sum.0 == node) {
            Some((_, sum)) => subtree = sum,
            None => subtree.clear(),
        }
        arcs.clear();
        subtree.add_flow(-network.frame.supply(node as usize));
        for own in layout.own_arcs(network.graph(), node) {
            let response = if own.to_hub { &mut subtree } else { &mut arcs };
            response.add_arc(&network.costs[own.arc], job.ranges[own.arc], own.sign, reach);
        }
        rule_of_node.push(rules.join(&mut subtree, &mut arcs, reach));
        monitor.tick(tuning::STEP_WORK + tuning::MISS_WORK * std::mem::take(&mut subtree.work))?;
        if !monitor.has_budget() {
            return Ok(None);
        }
        match (layout.parents[node as usize], sums.last_mut()) {
            (parent, _) if parent == layout.hub => {}
            (parent, Some((owner, sum))) if *owner == parent => sum.absorb(&mut subtree),
            (parent, _) => sums.push((parent, std::mem::take(&mut subtree))),
        }
    }
    let mut prices = filled(layout.parents.len(), 0.0);
    for (&node, &rule) in layout.order.iter().zip(rule_of_node.iter().rev()) {
        prices[node as usize] = rules.apply(rule, prices[layout.parents[node as usize] as usize]);
    }
    Ok(Some(prices))
}

impl Rules {
    /// Turns a subtree's response to its own price into that to its parent's, beyond `arcs`. A root has none, and so draws
    /// nothing.
    #[inline]
    fn join(&mut self, subtree: &mut Response, arcs: &mut Response, reach: f64) -> Rule {
        let (allowed, wanted) = (arcs.range(), subtree.range());
        let stays = [allowed[LOW] > wanted[LOW], allowed[HIGH] < wanted[HIGH]];
        if let Some(step) = arcs.only_step().or((allowed[LOW] == allowed[HIGH]).then_some(0.0)) {
            let far = [f64::NEG_INFINITY, f64::INFINITY];
            let between = [LOW, HIGH]
                .map(|end| if allowed[end].abs() < reach { subtree.cut_off(end, allowed[end]) } else { far[end] });
            subtree.raise(step);
            return Rule::Step { step, between };
        }
        let bounds = [allowed[LOW].max(wanted[LOW]).max(-reach), allowed[HIGH].min(wanted[HIGH]).min(reach)];
        let [own, between, both] = &mut self.corners;
        for (response, corners) in [(&mut *subtree, &mut *own), (arcs, &mut *between)] {
            [LOW, HIGH].into_iter().for_each(|end| _ = response.cut_off(end, bounds[end]));
            response.list_corners(corners);
        }
        probe::mark("responses in series");
        let start = self.table.len();
        both.clear();
        in_series([own, between], |flow, [price, step]| {
            both.push(Corner { price: price + step, flow });
            self.table.push([price + step, price]);
        });
        subtree.set_corners(both);
        Rule::Table { start, end: self.table.len(), stays }
    }

    #[inline]
    fn apply(&self, rule: Rule, parent: f64) -> f64 {
        let (table, stays) = match rule {
            Rule::Step { step, between: [low, high] } => return (parent - step).min(high).max(low),
            Rule::Table { start, end, stays } => (&self.table[start..end], stays),
        };
        let beyond = |[at, price]: [f64; 2], stays: bool| if stays { price } else { price + (parent - at) };
        match table.partition_point(|entry| entry[0] <= parent) {
            0 => beyond(table[0], stays[LOW]),
            place if place == table.len() => beyond(table[place - 1], stays[HIGH]),
            place => interpolate(table[place - 1], table[place], parent),
        }
    }
}

/// The second number on the line through two pairs, where the first is `at`. It starts from the nearer pair, since the
/// other may be as far off as the reach.
fn interpolate(one: [f64; 2], other: [f64; 2], at: f64) -> f64 {
    let near = if at - one[0] <= other[0] - at { one } else { other };
    if at == near[0] { near[1] } else { near[1] + (at - near[0]) / (other[0] - one[0]) * (other[1] - one[1]) }
}

/// Visits each flow at which either of two lines of the same range has a corner, with both prices there.
fn in_series(lines: [&[Corner]; 2], mut visit: impl FnMut(f64, [f64; 2])) {
    let (mut next, mut prices) = ([1; 2], lines.map(|line| line[0].price));
    let mut flow = lines[0][0].flow;
    visit(flow, prices);
    while next != lines.map(<[Corner]>::len) {
        let ahead = [0, 1].map(|side| lines[side].get(next[side]).map_or(f64::INFINITY, |corner| corner.flow));
        let side = usize::from(next[0] == lines[0].len() || ahead[1] < ahead[0]);
        let corner = lines[side][next[side]];
        if let Some(&[before, after]) = lines[1 - side].get(next[1 - side] - 1..=next[1 - side])
            && corner.flow > flow
        {
            prices[1 - side] = interpolate([before.flow, before.price], [after.flow, after.price], corner.flow);
        }
        (flow, prices[side]) = (corner.flow.max(flow), corner.price);
        next[side] += 1;
        visit(flow, prices);
    }
}
