//! An order of removal that keeps the factor sparse: approximate minimum degree (Amestoy, Davis and Duff, *An Approximate
//! Minimum Degree Ordering Algorithm*).
//!
//! Removing a node joins all its neighbours. The removed node stays as a *clique* that lists them, so the graph never
//! grows. Nodes with the same neighbours and cliques merge, and are removed together.

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

#[derive(Clone, Copy)]
struct Node {
    /// Where its list starts. A node lists its cliques and then its neighbours, and a clique lists its nodes.
    start: usize,
    length: u32,
    cliques: u32,
    /// How many given nodes it stands for. Zero once it is merged or removed, and for a hub.
    weight: u32,
    /// A bound on the weight of a node's neighbours, or the weight of a clique. Zero for a clique that another has absorbed.
    degree: u32,
    /// The last pivot that has met it.
    met_by: u32,
    /// The weight of a clique outside the clique of that pivot.
    outside: u32,
    /// The next of the nodes that are removed together, in a ring.
    mate: u32,
}

impl Node {
    fn list(&self) -> Range<usize> {
        self.start..self.start + self.length as usize
    }

    fn clique_list(&self) -> Range<usize> {
        self.start..self.start + self.cliques as usize
    }
}

/// A node is removed last if it has more neighbours than this many times the root of the number of nodes, as in the paper.
const HUB_DEGREE_A_ROOT: f64 = 10.0;

/// The nodes in order of removal and the factor's multiplications, unless those are more than `most_work`.
pub(super) fn minimum_degree(
    neighbours: &Adjacency<u32>,
    most_work: f64,
    monitor: &mut Monitor,
) -> Result<Option<(Vec<u32>, f64)>, Stop> {
    let count = neighbours.node_count();
    let hub_degree = (HUB_DEGREE_A_ROOT * (count as f64).sqrt()) as usize;
    let is_hub = |node: usize| neighbours.of(node).len() > hub_degree;
    let mut graph = Quotient::new(neighbours, is_hub);
    let (mut order, mut work) = (Vec::with_capacity(count), 0.0);
    while let Some(pivot) = graph.by_degree.pop_least() {
        let before = order.len();
        monitor.tick(graph.remove(pivot))?;
        let next_mate = |&node: &u32| Some(graph.nodes[node as usize].mate).filter(|&mate| mate != pivot);
        order.extend(std::iter::successors(Some(pivot), next_mate));
        // The new clique is dense, and will have to be factorised in its turn.
        let (removed, joined) = ((order.len() - before) as f64, f64::from(graph.nodes[pivot as usize].degree));
        let dense_work = |nodes: f64| nodes.powi(3) / 6.0;
        work += dense_work(removed + joined) - dense_work(joined);
        if work + dense_work(joined) > most_work {
            return Ok(None);
        }
    }
    order.extend((0..count as u32).filter(|&node| is_hub(node as usize)));
    Ok(Some((order, work)))
}

/// The graph of the nodes that are left, and of the cliques among them.
struct Quotient {
    nodes: Vec<Node>,
    lists: Vec<u32>,
    by_degree: DegreeLists,
    /// The weight of all nodes that are left.
    left: u32,
    /// The sum of the list of each node of the newest clique, with that node.
    sums: Vec<(u32, u32)>,
    is_listed: Vec<bool>,
}

impl Quotient {
    /// Hubs are left out, since each step would scan them.
    fn new(neighbours: &Adjacency<u32>, is_hub: impl Fn(usize) -> bool) -> Self {
        let count = neighbours.node_count();
        let new_node = |node: usize| {
            let (list, weight) = (neighbours.range(node), u32::from(!is_hub(node)));
            let (start, length, mate) = (list.start, list.len() as u32, node as u32);
            Node { start, length, cliques: 0, weight, degree: length, met_by: NONE, outside: 0, mate }
        };
        let nodes: Vec<Node> = (0..count).map(new_node).collect();
        let mut by_degree = DegreeLists::new(count);
        for (node, number) in nodes.iter().zip(0..).filter(|(node, _)| node.weight > 0) {
            by_degree.insert(number, node.degree);
        }
        let (lists, left) = (neighbours.items().to_vec(), nodes.iter().map(|node| node.weight).sum());
        Self { nodes, lists, by_degree, left, sums: Vec::new(), is_listed: vec![false; count] }
    }

    /// Turns a node into a clique. Returns the entries read.
    fn remove(&mut self, pivot: u32) -> usize {
        self.left -= std::mem::take(&mut self.nodes[pivot as usize].weight);
        let members = self.gather_clique(pivot);
        self.weigh_outsides(pivot, members.clone());
        self.sums.clear();
        let work = members.clone().map(|place| self.update(self.lists[place], pivot)).sum();
        self.merge_twins();
        self.close_clique(pivot, members);
        work
    }

    /// Lists the pivot's neighbours and the nodes of its cliques, which it absorbs.
    fn gather_clique(&mut self, pivot: u32) -> Range<usize> {
        let (own, start) = (self.nodes[pivot as usize], self.lists.len());
        for place in own.clique_list() {
            let clique = &mut self.nodes[self.lists[place] as usize];
            if std::mem::take(&mut clique.degree) > 0 {
                let list = clique.list();
                self.gather(list, pivot);
            }
        }
        self.gather(own.clique_list().end..own.list().end, pivot);
        start..self.lists.len()
    }

    fn gather(&mut self, list: Range<usize>, pivot: u32) {
        for place in list {
            let number = self.lists[place];
            let node = &mut self.nodes[number as usize];
            if node.weight > 0 && std::mem::replace(&mut node.met_by, pivot) != pivot {
                self.by_degree.remove(number, node.degree);
                self.lists.push(number);
            }
        }
    }

    fn weigh_outsides(&mut self, pivot: u32, members: Range<usize>) {
        for &member in &self.lists[members] {
            let member = self.nodes[member as usize];
            for &clique in &self.lists[member.clique_list()] {
                let clique = &mut self.nodes[clique as usize];
                if std::mem::replace(&mut clique.met_by, pivot) != pivot {
                    clique.outside = clique.degree;
                }
                clique.outside = clique.outside.saturating_sub(member.weight);
            }
        }
    }

    /// Drops from a member's list what the new clique covers, and bounds its degree outside it. Returns the entries read.
    fn update(&mut self, member: u32, pivot: u32) -> usize {
        let old = self.nodes[member as usize];
        let (mut end, mut cliques, mut degree, mut sum) = (old.start, 0, 0u32, 0u32);
        for place in old.list() {
            let (number, is_clique) = (self.lists[place], place < old.clique_list().end);
            let other = &mut self.nodes[number as usize];
            let outside = match is_clique {
                true => other.outside,
                false if other.met_by == pivot => 0,
                false => other.weight,
            };
            if outside > 0 {
                self.lists[end] = number;
                (end, cliques) = (end + 1, cliques + usize::from(is_clique));
                (degree, sum) = (degree.saturating_add(outside), sum.wrapping_add(number));
            } else if is_clique {
                other.degree = 0;
            }
        }
        if end == old.start {
            self.left -= old.weight;
            self.merge(member, pivot);
        } else {
            // There is room, since the pivot or one of its cliques has been dropped.
            self.lists[end] = pivot;
            self.lists.swap(old.start + cliques, end);
            let (length, cliques) = ((end + 1 - old.start) as u32, cliques as u32 + 1);
            self.nodes[member as usize] = Node { length, cliques, degree: degree.min(old.degree), ..old };
            self.sums.push((sum, member));
        }
        2 * old.length as usize
    }

    /// Merges the members whose lists are equal.
    fn merge_twins(&mut self) {
        let mut sums = std::mem::take(&mut self.sums);
        sums.sort_unstable();
        for alike in sums.chunk_by(|one, other| one.0 == other.0) {
            for (index, &(_, kept)) in alike[..alike.len() - 1].iter().enumerate() {
                if self.nodes[kept as usize].weight > 0 {
                    self.merge_equals(kept, &alike[index + 1..]);
                }
            }
        }
        self.sums = sums;
    }

    fn merge_equals(&mut self, kept: u32, others: &[(u32, u32)]) {
        let list = self.nodes[kept as usize].list();
        self.lists[list.clone()].iter().for_each(|&entry| self.is_listed[entry as usize] = true);
        for &(_, other) in others {
            let twin = self.nodes[other as usize];
            let is_within = || self.lists[twin.list()].iter().all(|&entry| self.is_listed[entry as usize]);
            if twin.weight > 0 && twin.list().len() == list.len() && is_within() {
                self.nodes[kept as usize].weight += twin.weight;
                self.merge(other, kept);
            }
        }
        self.lists[list].iter().for_each(|&entry| self.is_listed[entry as usize] = false);
    }

    /// Joins the rings of two nodes, so that `node` is removed with `kept`.
    fn merge(&mut self, node: u32, kept: u32) {
        let mate = self.nodes[node as usize].mate;
        self.nodes[node as usize].mate = std::mem::replace(&mut self.nodes[kept as usize].mate, mate);
        self.nodes[node as usize].weight = 0;
    }

    /// Makes the members that are left the pivot's list, and files them under their new degrees.
    fn close_clique(&mut self, pivot: u32, members: Range<usize>) {
        self.lists.truncate(members.start);
        self.sums.retain(|&(_, member)| self.nodes[member as usize].weight > 0);
        let weight: u32 = self.sums.iter().map(|&(_, member)| self.nodes[member as usize].weight).sum();
        for &(_, member) in &self.sums {
            let node = &mut self.nodes[member as usize];
            node.degree = (node.degree + weight).min(self.left) - node.weight;
            self.by_degree.insert(member, node.degree);
            self.lists.push(member);
        }
        let clique = &mut self.nodes[pivot as usize];
        (clique.start, clique.length, clique.degree) = (members.start, self.sums.len() as u32, weight);
    }
}

/// A doubly linked list of the nodes of each degree.
struct DegreeLists {
    first: Vec<u32>,
    /// The node before each, and the one after.
    links: Vec<[u32; 2]>,
    /// No list before this one has a node.
    least: usize,
}

impl DegreeLists {
    fn new(nodes: usize) -> Self {
        Self { first: vec![NONE; nodes], links: vec![[NONE; 2]; nodes], least: 0 }
    }

    fn insert(&mut self, node: u32, degree: u32) {
        let after = std::mem::replace(&mut self.first[degree as usize], node);
        self.links[node as usize] = [NONE, after];
        if after != NONE {
            self.links[after as usize][0] = node;
        }
        self.least = self.least.min(degree as usize);
    }

    fn remove(&mut self, node: u32, degree: u32) {
        let [before, after] = self.links[node as usize];
        match before {
            NONE => self.first[degree as usize] = after,
            _ => self.links[before as usize][1] = after,
        }
        if after != NONE {
            self.links[after as usize][0] = before;
        }
    }

    fn pop_least(&mut self) -> Option<u32> {
        self.least += self.first[self.least..].iter().position(|&node| node != NONE)?;
        let node = self.first[self.least];
        self.remove(node, self.least as u32);
        Some(node)
    }
}
