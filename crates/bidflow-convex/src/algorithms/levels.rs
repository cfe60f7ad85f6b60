//! Networks whose only costs are quadratic ones on the arcs of a hub, as in total-variation denoising, by minimum cuts
//! (Hochbaum, *An Efficient Algorithm for Image Segmentation, Markov Random Fields and Related Problems*).
//!
//! All nodes of a connected part get the one price at which the hub takes their surplus, and a maximum flow tries to even
//! that out. If it cannot, its cut parts the dearer nodes from the cheaper for good, and each side goes on from its flow.
//! Each round serves all parts at once. There are usually a dozen or two, but a round may split off as little as a node,
//! so the method needs a budget.

use bidflow_internal::grid::Grid;
use bidflow_internal::residual::ResidualGraph;
use bidflow_internal::sets::DisjointSets;
use bidflow_internal::{Monitor, probe};
use bidflow_maxflow::routing::KeptFlow;
use bidflow_price::Stop;

use crate::job::{Guess, Job};
use crate::precision::LEVEL_BITS;
use crate::{Cost, tuning};

/// Whether all arcs at the hub are quadratic and curved, and all others cost nothing.
pub(crate) fn suits<C: Cost>(job: &Job<'_, C>, hub: u32) -> bool {
    let graph = job.network.graph();
    job.network.costs.iter().enumerate().all(|(arc, cost)| {
        match [graph.tails()[arc], graph.heads()[arc]].contains(&hub) {
            true => cost.is_quadratic() && cost.straight_between().is_none(),
            false => cost.straight_between() == Some(&[]) && cost.right_derivative(0.0) == 0.0,
        }
    })
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// What it sends to the hub at a price of zero, and what each unit of price adds.
    outflow: f64,
    rate: f64,
    price: f64,
}

/// The sums over a connected part, which its lowest node holds.
#[derive(Clone, Copy, Default)]
struct Part {
    rate: f64,
    surplus: i64,
    deficit: i64,
    size: i64,
}

struct Levels {
    grid: Grid,
    nodes: Vec<Node>,
    /// The nodes whose price may still change, in rising order, and the lowest node of each node's part.
    open: Vec<u32>,
    leaders: Vec<u32>,
    parts: Vec<Part>,
    /// The place, the room and the room back of each arc that a cut has taken out.
    severed: Vec<(u32, [i64; 2])>,
}

/// The optimum but for rounding, if the bounds of the hub's arcs do not matter. `None` if the budget ends first, or the
/// amounts do not fit a grid.
pub(crate) fn solve<C: Cost>(job: &Job<'_, C>, hub: u32, monitor: &mut Monitor) -> Result<Option<Guess>, Stop> {
    probe::mark("level cuts");
    let (graph, mut supplies) = (job.network.graph(), job.network.supplies());
    let (nodes, reach) = nodes_and_reach(job, hub, &mut supplies);
    let grid = Grid::spanning(reach, LEVEL_BITS);
    let steps = |amount: f64| grid.steps(amount.min(reach)) as i64;
    // An arc's room below and above its idle flow.
    let ranges = &job.ranges;
    let rooms = |arc: usize| {
        let (low, high) = ranges[arc];
        let idle = 0f64.clamp(low, high);
        [steps(idle - low), steps(high - idle)]
    };
    let surplus =
        supplies.iter().zip(&nodes).map(|(supply, node)| grid.steps(supply - node.outflow_at_price()).round() as i64);
    let kept = KeptFlow::new(graph, |node| node != hub as usize, rooms, surplus.collect(), monitor)?;
    let Some(mut kept) = kept.filter(|_| reach.is_normal()) else { return Ok(None) };
    let mut levels = Levels::new(grid, nodes, hub);
    let mut is_cheaper = vec![false; supplies.len()];
    loop {
        levels.split(kept.graph(), &is_cheaper, monitor)?;
        levels.reprice(&mut kept.graph().surplus);
        if levels.open.is_empty() {
            break;
        } else if !monitor.has_budget() {
            return Ok(None);
        }
        is_cheaper = monitor.aside(|monitor| kept.route(monitor))?;
        levels.close_even_parts(&mut kept.graph().surplus);
        monitor.end_phase(0.0);
    }
    for &(place, [room, back]) in &levels.severed {
        let arc = &mut kept.graph().arcs[place as usize];
        (arc.room, arc.back) = (room, back);
    }
    let prices: Vec<f64> = levels.nodes.iter().map(|node| node.price).collect();
    let mut flows = vec![0.0; graph.arc_count()];
    let set_flow = |arc: usize, above_low: i64| {
        let ((low, high), [below, above]) = (job.ranges[arc], rooms(arc));
        let flow = 0f64.clamp(low, high) + grid.real((above_low - below) as f64);
        // The grid has rounded the rooms down.
        flows[arc] = match above_low {
            0 if flow - low <= grid.step() => low,
            full if full == below + above && high - flow <= grid.step() => high,
            _ => flow.clamp(low, high),
        };
    };
    kept.share_out(set_flow, monitor)?;
    share_with_hub(job, hub, &levels.nodes, &mut flows);
    Ok(Some(Guess { flows, prices }))
}

impl Node {
    fn outflow_at_price(&self) -> f64 {
        self.outflow + self.rate * self.price
    }
}

/// The other end of an arc at the hub, and the sign of a flow from there to the hub.
fn spoke<C: Cost>(job: &Job<'_, C>, hub: u32, arc: usize) -> Option<(usize, f64)> {
    match job.network.graph().ends(arc) {
        (tail, head) if head == hub as usize => Some((tail, 1.0)),
        (tail, head) if tail == hub as usize => Some((head, -1.0)),
        _ => None,
    }
}

/// The flow of a quadratic arc with no price difference, and what each unit of that adds.
fn line(cost: &impl Cost, (low, high): (f64, f64)) -> (f64, f64) {
    let idle = 0f64.clamp(low, high);
    let rate = cost.second_derivative(idle).unwrap_or_default().recip();
    (idle - cost.right_derivative(idle) * rate, rate)
}

/// The nodes at one price for all, and an amount that no arc needs to pass. Takes the idle flows from the supplies.
fn nodes_and_reach<C: Cost>(job: &Job<'_, C>, hub: u32, supplies: &mut [f64]) -> (Vec<Node>, f64) {
    let mut nodes = vec![Node::default(); supplies.len()];
    for (arc, (cost, &(low, high))) in job.network.costs.iter().zip(&job.ranges).enumerate() {
        if let Some((node, sign)) = spoke(job, hub, arc) {
            let (flow, rate) = line(cost, (low, high));
            nodes[node].outflow += sign * flow;
            nodes[node].rate += rate;
        } else {
            let (tail, head) = job.network.graph().ends(arc);
            supplies[tail] -= 0f64.clamp(low, high);
            supplies[head] += 0f64.clamp(low, high);
        }
    }
    supplies[hub as usize] = 0.0;
    let surplus = |nodes: &[Node], measure: fn(f64) -> f64| {
        nodes.iter().zip(&*supplies).map(|(node, supply)| measure(supply - node.outflow_at_price())).sum::<f64>()
    };
    let price = surplus(&nodes, |surplus| surplus) / nodes.iter().map(|node| node.rate).sum::<f64>();
    nodes.iter_mut().for_each(|node| node.price = price);
    nodes[hub as usize].price = 0.0;
    let reach = 2.0 * surplus(&nodes, f64::abs);
    (nodes, reach)
}

/// Gives the hub's arcs the flows for their prices, and shares among them what rounding has left at each node.
fn share_with_hub<C: Cost>(job: &Job<'_, C>, hub: u32, nodes: &[Node], flows: &mut [f64]) {
    let spokes = || (0..job.ranges.len()).filter_map(|arc| Some((arc, spoke(job, hub, arc)?)));
    let line = |arc: usize| line(&job.network.costs[arc], job.ranges[arc]);
    for (arc, (node, sign)) in spokes() {
        let (flow, rate) = line(arc);
        flows[arc] = flow + sign * rate * nodes[node].price;
    }
    let surplus = job.network.surplus(flows);
    for (arc, (node, sign)) in spokes() {
        let ((low, high), share) = (job.ranges[arc], line(arc).1 / nodes[node].rate);
        flows[arc] = (flows[arc] + sign * share * surplus[node]).max(low).min(high);
    }
}

impl Levels {
    fn new(grid: Grid, nodes: Vec<Node>, hub: u32) -> Self {
        let count = nodes.len();
        let open = (0..count as u32).filter(|&node| node != hub).collect();
        Self { grid, nodes, open, leaders: vec![0; count], parts: vec![Part::default(); count], severed: Vec::new() }
    }

    /// Takes the arcs of a cut out, and finds the parts that are left.
    fn split(
        &mut self,
        graph: &mut ResidualGraph<i64>,
        is_cheaper: &[bool],
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let mut sets = DisjointSets::new(self.nodes.len());
        for &node in &self.open {
            for place in graph.range(node as usize) {
                let arc = &mut graph.arcs[place];
                if arc.room == 0 && arc.back == 0 {
                    continue;
                } else if is_cheaper[node as usize] != is_cheaper[arc.head as usize] {
                    self.severed.push((place as u32, [arc.room, arc.back]));
                    (arc.room, arc.back) = (0, 0);
                } else if arc.head < node {
                    sets.join(node as usize, arc.head as usize);
                }
            }
            monitor.tick(tuning::ARC_WORK * (graph.range(node as usize).len() + tuning::NODE_OVERHEAD))?;
        }
        self.open.iter().for_each(|&node| self.leaders[node as usize] = sets.leader(node as usize) as u32);
        Ok(())
    }

    fn add_up(&mut self, surplus: &[i64]) {
        self.open.iter().for_each(|&node| self.parts[node as usize] = Part::default());
        for node in self.open.iter().map(|&node| node as usize) {
            let part = &mut self.parts[self.leaders[node] as usize];
            part.rate += self.nodes[node].rate;
            part.surplus += surplus[node].max(0);
            part.deficit -= surplus[node].min(0);
            part.size += 1;
        }
    }

    /// Moves each part's price to where the hub takes its surplus.
    fn reprice(&mut self, surplus: &mut [i64]) {
        self.add_up(surplus);
        for number in self.open.iter().map(|&node| node as usize) {
            let (node, part) = (&mut self.nodes[number], self.parts[self.leaders[number] as usize]);
            if part.rate > 0.0 {
                let rise = self.grid.real((part.surplus - part.deficit) as f64) / part.rate;
                node.price += rise;
                surplus[number] -= self.grid.steps(node.rate * rise).round() as i64;
            }
        }
        self.close_even_parts(surplus);
    }

    /// A part is even if it has no more to move than the rounding of its nodes' amounts.
    fn close_even_parts(&mut self, surplus: &mut [i64]) {
        self.add_up(surplus);
        self.open.retain(|&node| {
            let part = self.parts[self.leaders[node as usize] as usize];
            let is_even = part.surplus.min(part.deficit) <= part.size;
            if is_even {
                surplus[node as usize] = 0;
            }
            !is_even
        });
    }
}
