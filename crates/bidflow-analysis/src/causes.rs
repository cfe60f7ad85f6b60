//! Why there is no plan.
//!
//! A node that is short by itself is a cause. The others show in a maximum flow: the nodes that can still reach an unmet
//! demand are the smallest side of a minimum cut, and each connected part of them is a cause. So it is for supplies.

use std::collections::HashSet;

use bidflow_graph::{Adjacency, Total};
use bidflow_mincost::Balance;

use crate::Error;
use crate::control::Watch;
use crate::model::{Arc, Model, Moved, lesser, positive_part, sum};
use crate::stage::Stage;

/// Nodes that need more than they have and their arcs can bring: `amount` exceeds `own + carried`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cause<N> {
    /// In rising order.
    pub nodes: Vec<usize>,
    /// Whether they have too much to send, rather than too much to take in.
    pub oversupplied: bool,
    /// What they must take in, or send.
    pub amount: N,
    /// The most of that which they can supply, or take, among themselves.
    pub own: N,
    /// The most that arcs can bring them, or take away, less what lower bounds force the other way.
    pub carried: N,
    /// Those arcs, each as its number and its ends.
    pub arcs: Vec<(usize, (usize, usize))>,
}

struct Finder<N> {
    model: Model<N>,
    /// The arcs at each node, without loops.
    around: Adjacency<usize>,
    slight: N,
}

pub(crate) fn find<N: Total>(mut model: Model<N>, watch: &Watch<'_>) -> Result<Vec<Cause<N>>, Error> {
    if let (Moved::Most, [Some(source), Some(sink)]) = (model.moved, model.slack) {
        model.arcs.push(Arc::free([sink, source], None));
    }
    let proper = model.arcs.iter().enumerate().filter(|(_, arc)| arc.ends[0] != arc.ends[1]);
    let around =
        Adjacency::new(model.supplies.len(), proper.flat_map(|(at, arc)| arc.ends.map(|end| (end as u32, at))));
    let finder = Finder { slight: model.tolerance(&model.supplies), around, model };

    let (mut supplies, mut found) = (finder.model.supplies.clone(), Vec::new());
    for (node, side) in (0..finder.model.sites.len()).flat_map(|node| [(node, 0), (node, 1)]) {
        if let Some((cause, gap)) = finder.cause(&[node], side, |other| other == node) {
            supplies[node] += [-gap, gap][side];
            found.push(cause);
        }
    }
    let (excess, has_room) = finder.after_maximum_flow(supplies, watch)?;
    // Sets with a node of slack are the rest of the problem, and tell something only where the total to move is the cause.
    let mut with_slack = Vec::new();
    for side in [1, 0] {
        let (parts, part_of) = finder.parts(&excess, &has_room, side);
        for (part, nodes) in parts.iter().enumerate() {
            let list =
                if nodes.iter().all(|&node| node < finder.model.sites.len()) { &mut found } else { &mut with_slack };
            list.extend(finder.cause(nodes, side, |node| part_of[node] == Some(part)).map(|cause| cause.0));
        }
    }
    Ok(independent(if found.is_empty() { with_slack } else { found }, finder.model.sites.len()))
}

/// Leaves out each cause that is a smaller one seen from the other side: it has the same arcs, or is the larger half.
fn independent<N: Total>(mut causes: Vec<Cause<N>>, nodes: usize) -> Vec<Cause<N>> {
    causes.sort_by_key(|cause| (cause.nodes.len(), cause.oversupplied));
    // By side, the arcs and the total gap of those that are kept.
    let (mut blamed, mut gaps) = ([HashSet::new(), HashSet::new()], [N::zero(); 2]);
    causes.retain(|cause| {
        let (side, gap) = (usize::from(cause.oversupplied), cause.amount - cause.own - cause.carried);
        let has_same_arcs = !cause.arcs.is_empty() && cause.arcs.iter().all(|arc| blamed[1 - side].contains(&arc.0));
        let is_new = gap > gaps[1 - side] || !(has_same_arcs || 2 * cause.nodes.len() > nodes);
        if is_new {
            blamed[side].extend(cause.arcs.iter().map(|arc| arc.0));
            gaps[side] += gap;
        }
        is_new
    });
    causes
}

impl<N: Total> Finder<N> {
    /// The nodes as a cause with their gap, if they have too much to send (side 0) or to take in (side 1).
    fn cause(&self, nodes: &[usize], side: usize, is_inside: impl Fn(usize) -> bool) -> Option<(Cause<N>, N)> {
        let model = &self.model;
        let outward = |node: &usize| [model.supplies[*node], -model.supplies[*node]][side];
        let amount = sum(nodes.iter().map(outward).map(positive_part));
        let (mut own, mut carried, mut arcs) = (amount - sum(nodes.iter().map(outward)), N::zero(), Vec::new());
        for &at in nodes.iter().flat_map(|&node| self.around.of(node)) {
            let arc = &model.arcs[at];
            let most = match arc.ends.map(&is_inside) {
                [true, true] => continue,
                inside if inside[side] => arc.upper?,
                _ if arc.lower?.is_zero() => continue,
                _ => -arc.lower?,
            };
            if at < model.own_arcs {
                carried += most;
                arcs.push((at, model.ends(at)));
            } else {
                own += most;
            }
        }
        arcs.sort_unstable();
        let nodes = nodes.iter().copied().filter(|&node| node < model.sites.len()).collect();
        let gap = amount - own - carried;
        (gap > self.slight).then_some((Cause { nodes, oversupplied: side == 0, amount, own, carried, arcs }, gap))
    }

    /// What each node has left to send, and whether each arc's flow can rise and fall.
    fn after_maximum_flow(&self, mut supplies: Vec<N>, watch: &Watch<'_>) -> Result<(Vec<N>, Vec<[bool; 2]>), Error> {
        let model = &self.model;
        let nearest_zero = |arc: &Arc<N>| {
            positive_part(arc.lower.unwrap_or_default()) + lesser(arc.upper.unwrap_or_default(), N::zero())
        };
        let forced: Vec<N> = model.arcs.iter().map(nearest_zero).collect();
        supplies.iter_mut().zip(model.sent(&forced)).for_each(|(supply, sent)| *supply -= sent);
        let beyond = |(arc, &forced): (&Arc<N>, &N)| Arc {
            lower: arc.lower.map(|lower| lower - forced),
            ..Arc::free(arc.ends, arc.upper.map(|upper| upper - forced))
        };
        let arcs: Vec<_> = model.arcs.iter().zip(&forced).map(beyond).collect();
        let stage =
            Stage { arcs: &arcs, supplies: &supplies, balance: Balance::MaximumFlow, is_integer: model.is_integer() };
        let flows = stage.solve(watch)?.flows;
        let has_room = arcs.iter().zip(&flows).map(|(arc, &flow)| {
            [
                arc.upper.is_none_or(|upper| upper - flow > self.slight),
                arc.lower.is_none_or(|lower| flow - lower > self.slight),
            ]
        });
        Ok((supplies.iter().zip(model.sent(&flows)).map(|(&supply, sent)| supply - sent).collect(), has_room.collect()))
    }

    /// The connected parts of what the unshipped supplies can reach (side 0), or of what can reach the unmet demands.
    fn parts(&self, excess: &[N], has_room: &[[bool; 2]], side: usize) -> (Vec<Vec<usize>>, Vec<Option<usize>>) {
        let other = |arc: usize, node: usize| self.model.arcs[arc].ends[0] + self.model.arcs[arc].ends[1] - node;
        let stuck: Vec<usize> =
            (0..excess.len()).filter(|&node| [excess[node], -excess[node]][side] > self.slight).collect();
        let (mut is_reached, mut open) = (vec![false; excess.len()], stuck.clone());
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                let leads_on = |&&arc: &&usize| has_room[arc][usize::from(self.model.arcs[arc].ends[side] != node)];
                open.extend(self.around.of(node).iter().filter(leads_on).map(|&arc| other(arc, node)));
            }
        }
        let (mut parts, mut part_of) = (Vec::new(), vec![None; excess.len()]);
        for start in stuck {
            let (mut open, mut part) = (vec![start], Vec::new());
            while let Some(node) = open.pop() {
                if is_reached[node] && part_of[node].is_none() {
                    part_of[node] = Some(parts.len());
                    part.push(node);
                    open.extend(self.around.of(node).iter().map(|&arc| other(arc, node)));
                }
            }
            part.sort_unstable();
            parts.extend(Some(part).filter(|part| !part.is_empty()));
        }
        (parts, part_of)
    }
}
