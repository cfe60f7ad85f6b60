//! The primal-dual method (Ford and Fulkerson), for unlimited arcs whose reduced costs are small integers.
//!
//! Each phase raises the prices by the distances to the deficits, and then pushes flow over the arcs that are tight. From
//! a coarser picture's prices, a few dozen phases are enough, where the simplex method walks a long cycle in each pivot.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::search::{Frontier, Levels, Scan, Search};
use bidflow_price::Stop;

use crate::transport::tuning;

pub(crate) const NAME: &str = "primal-dual";

const FAR: u32 = u32::MAX;
/// A repricing looks no further than its ring of buckets. What lies beyond waits for the next.
const HORIZON: u32 = tuning::RING_BUCKETS as u32 - 1;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FlowArc {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    pub(crate) cost: i32,
    pub(crate) flow: i64,
}

/// Cost + head's price − tail's price is at least zero on every arc, and zero on those with flow.
#[derive(Default)]
pub(crate) struct Network {
    pub(crate) prices: Vec<i32>,
    pub(crate) surplus: Vec<i64>,
    /// In order of their tails.
    pub(crate) arcs: Vec<FlowArc>,
}

/// Whether a repricing has found every surplus a path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Paths {
    Found,
    Lacking,
}

/// A network's arcs by node, for as long as the arcs stay the same.
pub(crate) struct Phases {
    /// Each entering arc's tail and cost.
    entering: Adjacency<(u32, i32)>,
    first_leaving: Vec<u32>,
    distance: Vec<u32>,
    levels: Levels,
}

impl Network {
    pub(crate) fn is_balanced(&self) -> bool {
        self.surplus.iter().all(|&surplus| surplus == 0)
    }

    pub(crate) fn reduced(&self, arc: &FlowArc) -> i32 {
        arc.cost + self.prices[arc.head as usize] - self.prices[arc.tail as usize]
    }
}

impl Phases {
    pub(crate) fn new(network: &Network) -> Self {
        let nodes = network.prices.len();
        let mut first_leaving = vec![0; nodes + 1];
        network.arcs.iter().for_each(|arc| first_leaving[arc.tail as usize + 1] += 1);
        (0..nodes).for_each(|node| first_leaving[node + 1] += first_leaving[node]);
        let entering = Adjacency::new(nodes, network.arcs.iter().map(|arc| (arc.head, (arc.tail, arc.cost))));
        Self { entering, first_leaving, distance: vec![FAR; nodes], levels: Levels::new(HORIZON as usize) }
    }

    /// A node that can reach no deficit rises by `leap` more than any other.
    pub(crate) fn run(&mut self, network: &mut Network, leap: i32, monitor: &mut Monitor) -> Result<Paths, Stop> {
        let paths = self.reprice(network, leap, monitor)?;
        let mut tight = Tight::new(network);
        for _ in 0..2 * tuning::QUICK_PASSES {
            if !tight.push_wave(&mut network.surplus, &mut monitor.stats.pushes) {
                break;
            }
            monitor.tick(tight.flows.len())?;
        }
        tight.arcs.iter().zip(tight.flows).for_each(|(&arc, flow)| network.arcs[arc as usize].flow = flow);
        monitor.tick(network.arcs.len())?;
        monitor.end_phase(0.0);
        Ok(paths)
    }

    /// Searches backwards from the deficits, until it has reached every surplus.
    fn reprice(&mut self, network: &mut Network, leap: i32, monitor: &mut Monitor) -> Result<Paths, Stop> {
        let Self { entering, first_leaving, distance, levels } = self;
        levels.clear();
        distance.fill(FAR);
        let mut search = Search { labels: distance, frontier: levels };
        network.surplus.iter().zip(0..).filter(|node| *node.0 < 0).for_each(|(_, deficit)| search.set(deficit, 0));
        let mut waiting = network.surplus.iter().filter(|&&surplus| surplus > 0).count();
        let (mut farthest, mut cut_off) = (0, false);
        search.run(monitor, |search, node, radius| {
            (farthest, waiting) = (radius, waiting - usize::from(network.surplus[node] > 0));
            if waiting == 0 {
                return Scan::Break(());
            }
            let base = radius as i32 + network.prices[node];
            for &(tail, cost) in entering.of(node) {
                let offered = (base + cost - network.prices[tail as usize]) as u32;
                if offered < HORIZON {
                    search.offer(tail, offered);
                } else {
                    cut_off |= search.labels[tail as usize] == FAR;
                }
            }
            let leaving = &network.arcs[first_leaving[node] as usize..first_leaving[node + 1] as usize];
            leaving.iter().filter(|arc| arc.flow > 0).for_each(|arc| _ = search.offer(arc.head, radius));
            Scan::Continue(2 * (entering.of(node).len() + leaving.len()))
        })?;
        let top = match waiting {
            0 => farthest,
            _ if cut_off => HORIZON,
            _ => farthest + leap as u32,
        };
        network
            .prices
            .iter_mut()
            .zip(&*distance)
            .for_each(|(price, &distance)| *price -= (top - distance.min(top)) as i32);
        Ok(if waiting == 0 { Paths::Found } else { Paths::Lacking })
    }
}

/// A tight arc, as one of its ends sees it.
#[derive(Clone, Copy, Default)]
struct Link {
    other: u32,
    /// The arc's place among the tight ones, doubled, plus one if it enters this end.
    tag: u32,
}

impl Link {
    fn arc(self) -> usize {
        self.tag as usize / 2
    }

    fn enters(self) -> bool {
        self.tag % 2 == 1
    }
}

/// The tight arcs, and the labels of the push-relabel method on them.
struct Tight {
    arcs: Vec<u32>,
    flows: Vec<i64>,
    links: Adjacency<Link>,
    labels: Vec<i32>,
    reached: Vec<u32>,
}

impl Tight {
    fn new(network: &Network) -> Self {
        let arcs: Vec<u32> =
            (0..network.arcs.len() as u32).filter(|&arc| network.reduced(&network.arcs[arc as usize]) == 0).collect();
        let tight: Vec<FlowArc> = arcs.iter().map(|&arc| network.arcs[arc as usize]).collect();
        let links = tight.iter().zip(0..).flat_map(|(arc, place)| {
            [
                (arc.tail, Link { other: arc.head, tag: 2 * place }),
                (arc.head, Link { other: arc.tail, tag: 2 * place + 1 }),
            ]
        });
        let nodes = network.prices.len();
        Self {
            arcs,
            flows: tight.iter().map(|arc| arc.flow).collect(),
            links: Adjacency::new(nodes, links),
            labels: vec![i32::MAX; nodes],
            reached: Vec::new(),
        }
    }

    /// Labels each node with the number of arcs to a deficit.
    fn relabel_all(&mut self, surplus: &[i64]) {
        self.labels
            .iter_mut()
            .zip(surplus)
            .for_each(|(label, &surplus)| *label = if surplus < 0 { 0 } else { i32::MAX });
        self.reached.clear();
        self.reached.extend((0..surplus.len() as u32).filter(|&node| surplus[node as usize] < 0));
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            for &link in self.links.of(node as usize) {
                if self.labels[link.other as usize] == i32::MAX && (link.enters() || self.flows[link.arc()] > 0) {
                    self.labels[link.other as usize] = self.labels[node as usize] + 1;
                    self.reached.push(link.other);
                }
            }
        }
    }

    /// Pushes each surplus towards a deficit, the farthest first. Returns false if none can reach one.
    fn push_wave(&mut self, surplus: &mut [i64], pushes: &mut u64) -> bool {
        self.relabel_all(surplus);
        let mut queue: VecDeque<u32> =
            self.reached.iter().rev().copied().filter(|&node| surplus[node as usize] > 0).collect();
        let (any, mut relabels) = (!queue.is_empty(), surplus.len() / tuning::SMALL_SHARE);
        while let Some(node) = queue.pop_front().map(|node| node as usize) {
            let mut lowest = i32::MAX;
            for &link in self.links.of(node) {
                let (other, flow) = (link.other as usize, &mut self.flows[link.arc()]);
                if link.enters() && *flow == 0 {
                    continue;
                } else if self.labels[other] >= self.labels[node] {
                    lowest = lowest.min(self.labels[other]);
                    continue;
                }
                let amount = if link.enters() { surplus[node].min(*flow) } else { surplus[node] };
                *flow += if link.enters() { -amount } else { amount };
                if surplus[other] <= 0 && surplus[other] + amount > 0 {
                    queue.push_back(link.other);
                }
                surplus[other] += amount;
                surplus[node] -= amount;
                *pushes += 1;
                if surplus[node] == 0 {
                    break;
                }
            }
            if surplus[node] > 0 && lowest < i32::MAX && relabels > 0 {
                relabels -= 1;
                self.labels[node] = lowest + 1;
                queue.push_back(node as u32);
            }
        }
        any
    }
}
