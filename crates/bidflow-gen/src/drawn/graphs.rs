//! The shapes of drawn graphs, the numbers on their arcs, and the order of both.

use super::recipe::Recipe;
use crate::Random;
use crate::shapes::{hills, hubs, lattice, roads, scaled};

type Pairs = Vec<(usize, usize)>;

/// Distinct arcs without loops, ordered by tail.
pub(super) struct Graph {
    pub(super) nodes: usize,
    pub(super) arcs: Pairs,
}

/// Makes edges among up to so many nodes.
type Shape = fn(&mut Random, usize) -> Pairs;

const SHAPES: &[(&str, Shape)] = &[
    ("grid", |_, nodes| lattice(nodes.isqrt()).collect()),
    ("roads", |random, nodes| roads(random, nodes.isqrt()).into_iter().map(|road| (road.0, road.1)).collect()),
    ("hubs", |random, nodes| hubs(random, nodes, 3).into_iter().map(|link| (link.1, link.0)).collect()),
    ("communities", communities),
    ("river", river),
    ("tiers", tiers),
    ("intervals", intervals),
    ("shifts", |_, nodes| (0..2 * nodes).map(|step| (step / 2, step % nodes)).collect()),
    ("cliques", cliques),
];

/// Groups of 200 with many links inside, and few between them.
fn communities(random: &mut Random, nodes: usize) -> Pairs {
    let link = |at: usize| {
        let (node, leaves) = (at / 3, random.below(50) == 0);
        (node, if leaves { random.below(nodes) } else { (node / 200 * 200 + random.below(200)) % nodes })
    };
    (0..3 * nodes).map(link).collect()
}

/// A deep tree that drains to node 0, in which one stream in four forks.
fn river(random: &mut Random, nodes: usize) -> Pairs {
    let streams = (1..nodes).chain((1..nodes).step_by(4));
    streams.map(|node| (node, node - 1 - random.popular(node.min(300)))).collect()
}

/// Each tier is four times as wide as the one that serves it.
fn tiers(random: &mut Random, nodes: usize) -> Pairs {
    let supplier = |at: usize| ((at / 3 / 4 + random.below(9)).saturating_sub(4).min(at / 3), at / 3);
    (0..3 * nodes).map(supplier).collect()
}

/// A line of moments, with an arc for each of some jobs of very mixed lengths.
fn intervals(random: &mut Random, nodes: usize) -> Pairs {
    let jobs = (0..2 * nodes).map(|at| (at / 2, (at / 2 + random.spread(10) as usize).min(nodes - 1)));
    (1..nodes).map(|node| (node - 1, node)).chain(jobs).collect()
}

/// Cliques of six, each with a link to an earlier one and to a near one.
fn cliques(random: &mut Random, nodes: usize) -> Pairs {
    let mut edges: Pairs = (0..nodes).flat_map(|node| (node / 6 * 6..node).map(move |other| (other, node))).collect();
    for first in (6..nodes).step_by(6) {
        edges.extend([(random.below(first), first), (first - 1 - random.below(first.min(60)), first)]);
    }
    edges
}

impl Graph {
    /// One of `least` to four times as many nodes, at scale 1.
    pub(super) fn draw(recipe: &mut Recipe, least: usize) -> Self {
        let nodes = scaled(recipe.size(least, 2), recipe.scale);
        let mut arcs = recipe.choose("shape", SHAPES)(&mut recipe.random, nodes);
        let is_one_way = recipe.adds("one-way", 4);
        let returning = arcs.iter().filter(|_| !is_one_way || recipe.random.below(4) == 0);
        arcs.extend(returning.map(|&(tail, head)| (head, tail)).collect::<Pairs>());
        arcs.retain(|(tail, head)| tail != head);
        arcs.sort_unstable();
        arcs.dedup();
        Self { nodes, arcs }
    }

    /// A positive number for each arc.
    pub(super) fn weights(&self, recipe: &mut Recipe, label: &str) -> Vec<i64> {
        let weight = recipe.choose(label, WEIGHTS);
        let (random, width) = (&mut recipe.random, self.nodes.isqrt());
        let place = |node: usize| [node / width, node % width].map(|at| at as f64 / width as f64);
        let mut site = |node| Site { height: (1000.0 * hills(place(node))) as i64, toll: random.integer(1..=1000) };
        let sites: Vec<Site> = (0..self.nodes).map(&mut site).collect();
        self.arcs.iter().map(|&(tail, head)| weight(random, sites[tail], sites[head])).collect()
    }
}

/// What a node lends to the weights of its arcs.
#[derive(Clone, Copy)]
struct Site {
    height: i64,
    toll: i64,
}

type Weight = fn(&mut Random, Site, Site) -> i64;

const WEIGHTS: &[(&str, Weight)] = &[
    ("equal", |_, _, _| 1),
    ("grades", |random, _, _| [1, 2, 5, 20][random.below(4)]),
    ("even", |random, _, _| random.integer(1..=1000)),
    ("spread", |random, _, _| random.spread(16) as i64),
    ("walls", |random, _, _| random.integer(1..=20) + if random.below(8) == 0 { 100_000 } else { 0 }),
    ("uphill", |_, tail, head| 1 + (head.height - tail.height).max(0)),
    ("terrain", |_, tail, head| 2001 + tail.height + head.height),
    ("tolls", |_, tail, _| tail.toll),
    ("gravity", |_, tail, head| 1 + tail.toll * head.toll / 1000),
];

/// A listed arc. Problems that have only one number leave the other zero.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) tail: usize,
    pub(super) head: usize,
    pub(super) capacity: i64,
    pub(super) cost: i64,
}

/// Puts the arcs in a drawn order, and may renumber all nodes but node 0. Returns each node's new number.
pub(super) fn reorder(recipe: &mut Recipe, nodes: usize, arcs: &mut [Arc]) -> Vec<usize> {
    type Key = fn(&mut Random, &Arc) -> i64;
    const ORDERS: &[(&str, Key)] = &[
        ("tails", |_, arc| arc.tail as i64),
        ("heads", |_, arc| arc.head as i64),
        ("backwards", |_, arc| -(arc.tail as i64)),
        ("dearest", |_, arc| -arc.cost - arc.capacity),
        ("random", |random, _| random.integer(0..=i64::MAX)),
    ];
    let mut numbers: Vec<usize> = (0..nodes).collect();
    if recipe.adds("renumbered", 3) {
        numbers.splice(1.., recipe.random.permutation(nodes - 1).into_iter().map(|number| number + 1));
    }
    for arc in arcs.iter_mut() {
        (arc.tail, arc.head) = (numbers[arc.tail], numbers[arc.head]);
    }
    let key = recipe.choose("order", ORDERS);
    let mut keyed: Vec<(i64, Arc)> = arcs.iter().map(|arc| (key(&mut recipe.random, arc), *arc)).collect();
    keyed.sort_by_key(|entry| entry.0);
    arcs.iter_mut().zip(keyed).for_each(|(arc, entry)| *arc = entry.1);
    numbers
}
