//! The check of distances from several origins.
//!
//! A list holds no proof, and may leave out the nodes on the way. So each search is made again, and what it reaches is
//! proved in time that follows that part of the graph: each node hangs from an origin by tight arcs, and no arc out of one
//! is a shortcut.

use bidflow::path::{Cycle, Problem, Reached};
use bidflow::{Adjacency, Number, Total, VerifyError, WeightedGraph};

/// Two ways of adding up a path's floats differ by less than this share of the greatest distance.
const ROUNDING: f64 = 1e-12;
const ABSENT: u32 = u32::MAX;

pub(super) struct Prover<'a, T: Number> {
    graph: &'a WeightedGraph<T>,
    leaving: Adjacency<u32>,
    /// The size of the most negative length, which sums may have cancelled.
    cancelled: f64,
    /// Each node's place in the search that is being checked.
    places: Vec<u32>,
}

impl<'a, T: Number> Prover<'a, T> {
    pub(super) fn new(graph: &'a WeightedGraph<T>) -> Self {
        let (nodes, tails) = (graph.graph().node_count(), graph.graph().tails());
        let lengths = (0..tails.len()).filter_map(|arc| graph.weight(arc));
        let cancelled = lengths.fold(0.0, |most: f64, length| most.max(-length.real()));
        Self {
            graph,
            leaving: Adjacency::new(nodes, tails.iter().copied().zip(0..)),
            cancelled,
            places: vec![ABSENT; nodes],
        }
    }

    /// Only then may a path come back within a limit that it has passed.
    pub(super) fn has_negative_lengths(&self) -> bool {
        self.cancelled > 0.0
    }

    /// How far rounding may have moved any of these distances.
    pub(super) fn slack(&self, reached: &[Reached<T>]) -> T::Total {
        let greatest = reached.iter().fold(self.cancelled, |most, one| most.max(one.distance.real().abs()));
        Total::from_real(if T::INTEGER { 0.0 } else { (ROUNDING + 2.0 * T::ROUNDING) * greatest })
    }

    /// Whether `reached` has just the nodes within `limit` of the nearest of `origins`, at their distances. The origins
    /// are in rising order.
    pub(super) fn proves(&mut self, origins: &[usize], limit: Option<T::Total>, reached: &[Reached<T>]) -> bool {
        reached.iter().zip(0..).for_each(|(one, place)| self.places[one.node] = place);
        let slack = self.slack(reached);
        let is_at_most = |node: usize, distance: T::Total| match reached.get(self.places[node] as usize) {
            Some(known) => known.distance <= distance + slack,
            None => limit.is_some_and(|limit| distance > limit),
        };
        let has_no_shortcut = |one: &Reached<T>| {
            let onward = |&arc: &u32| Some((self.graph.graph().ends(arc as usize).1, self.graph.weight(arc as usize)?));
            let mut arcs = self.leaving.of(one.node).iter().filter_map(onward);
            arcs.all(|(head, length)| is_at_most(head, one.distance + length.total()))
        };
        let holds = origins.iter().all(|&origin| is_at_most(origin, Total::from_whole(0)))
            && reached.iter().all(has_no_shortcut)
            && self.hangs_together(origins, reached, slack);
        reached.iter().for_each(|one| self.places[one.node] = ABSENT);
        holds
    }

    /// Whether each node's arcs lead back to its origin, and add up to its distance.
    fn hangs_together(&self, origins: &[usize], reached: &[Reached<T>], slack: T::Total) -> bool {
        let parent = |one: &Reached<T>| {
            let ((tail, head), length) = (self.graph.graph().ends(one.arc?), self.graph.weight(one.arc?)?);
            let before = reached.get(self.places[tail] as usize)?;
            let is_tight = one.distance + slack >= before.distance + length.total();
            (head == one.node && before.origin == one.origin && is_tight).then_some(self.places[tail] as usize)
        };
        let is_root = |one: &Reached<T>| {
            one.origin == one.node
                && origins.binary_search(&one.node).is_ok()
                && one.distance + slack >= Total::from_whole(0)
        };
        let mut hangs: Vec<bool> = reached.iter().map(|one| one.arc.is_none() && is_root(one)).collect();
        let mut way_up = Vec::new();
        for mut place in 0..reached.len() {
            while !hangs[place] {
                way_up.push(place);
                // A way up that is longer than the list has come round.
                let Some(above) = parent(&reached[place]).filter(|_| way_up.len() <= reached.len()) else {
                    return false;
                };
                place = above;
            }
            way_up.drain(..).for_each(|place| hangs[place] = true);
        }
        true
    }

    /// Checks a negative cycle against one of the origins that reach it.
    pub(super) fn check_cycle(&self, origins: &[usize], cycle: &Cycle) -> Result<(), VerifyError> {
        let graph = self.graph.graph();
        let mut origin_of = vec![None; graph.node_count()];
        origins.iter().for_each(|&origin| origin_of[origin] = Some(origin));
        let mut waiting = origins.to_vec();
        while let Some(node) = waiting.pop() {
            for arc in self.leaving.of(node).iter().map(|&arc| arc as usize) {
                let head = graph.ends(arc).1;
                if self.graph.weight(arc).is_some() && origin_of[head].is_none() {
                    origin_of[head] = origin_of[node];
                    waiting.push(head);
                }
            }
        }
        let start = cycle.arcs.first().and_then(|&arc| graph.tails().get(arc));
        let origin = start.and_then(|&node| origin_of[node as usize]).unwrap_or(origins[0]);
        cycle.verify(&Problem::new(self.graph, origin))
    }
}
