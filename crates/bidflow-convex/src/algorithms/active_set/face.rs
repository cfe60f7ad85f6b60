//! The links that are held and those that are free, and the steps that change them.

use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::clusters::Trees;
use crate::forest::{Branch, Forest, RANKS, rank};
use crate::laplacian::Laplacian;
use crate::model::{Form, Link, Model, Point};
use crate::precision::{FLATTEST, greatest_size};
use crate::tuning;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Low,
    Free,
    High,
}

/// A point whose held links are at their bounds, and whose free ones are within theirs.
pub(super) struct Face<'m, 'a> {
    model: &'m Model<'a>,
    pub(super) point: Point,
    pub(super) places: Vec<Place>,
    whole: Option<&'m mut Laplacian>,
}

pub(super) enum Connection {
    /// Each tree's surpluses add up to zero.
    Balanced,
    Joined,
    Impossible,
}

impl<'m, 'a> Face<'m, 'a> {
    pub(super) fn new(
        model: &'m Model<'a>,
        point: Point,
        places: Vec<Place>,
        whole: Option<&'m mut Laplacian>,
    ) -> Self {
        let mut face = Self { model, point, places, whole };
        (0..model.links.len()).for_each(|link| face.put(link, face.places[link]));
        face
    }

    #[inline]
    fn put(&mut self, link: usize, place: Place) {
        let (Link { low, high, .. }, flow) = (self.model.links[link], &mut self.point.flows[link]);
        self.places[link] = place;
        *flow = match place {
            Place::Low => low,
            Place::Free => flow.clamp(low, high),
            Place::High => high,
        };
    }

    #[inline]
    fn is_straight(&self, link: u32) -> bool {
        self.model.links[link as usize].form == Form::Straight
    }

    /// The flow that a curved link adds for each unit of price difference.
    #[inline]
    fn weight(&self, link: usize) -> f64 {
        let flattest = FLATTEST * self.model.usual_slope / self.model.scale;
        self.model.shape(link, self.point.flows[link]).curvature.max(flattest).recip()
    }

    /// Also sets the prices within each cluster by its straight links, of which it prefers those with most room.
    pub(super) fn span(&mut self, free: &[u32]) -> Trees {
        let (model, nodes) = (self.model, self.point.prices.len());
        let ranked = |&link: &u32| {
            let (Link { low, high, .. }, flow) = (model.links[link as usize], self.point.flows[link as usize]);
            match self.is_straight(link) {
                true => (RANKS + rank((flow - low).min(high - flow)), link),
                false => (rank(self.weight(link as usize)), link),
            }
        };
        let forest = Forest::heaviest(nodes, &model.ends, free.iter().map(ranked).collect::<Vec<_>>().iter().copied());
        let (mut branches, mut roots) = (vec![NONE; nodes], (0..nodes as u32).collect::<Vec<_>>());
        forest.0.iter().zip(0..).for_each(|(branch, number)| branches[branch.node as usize] = number);
        let (mut clusters, mut cluster_count) = (vec![NONE; nodes], 0);
        let mut new_cluster = || {
            cluster_count += 1;
            cluster_count as u32 - 1
        };
        (0..nodes).filter(|&node| branches[node] == NONE).for_each(|root| clusters[root] = new_cluster());
        for &Branch { node, parent, link } in &forest.0 {
            let (node, parent) = (node as usize, parent as usize);
            roots[node] = roots[parent];
            if self.is_straight(link) {
                let (slope, is_tail) =
                    (model.shape(link as usize, 0.0).slope, model.ends[link as usize][0] as usize == node);
                self.point.prices[node] = self.point.prices[parent] + if is_tail { slope } else { -slope };
                clusters[node] = clusters[parent];
            } else {
                clusters[node] = new_cluster();
            }
        }
        Trees { forest, branches, roots, clusters, cluster_count }
    }

    /// Sends flow round each cycle of free straight links that gains, until one of them is held, as the simplex method
    /// does. Returns whether there was such a cycle.
    pub(super) fn cancel_cycles(
        &mut self,
        free: &[u32],
        trees: &Trees,
        slight_price: f64,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let mut cycle = Vec::new();
        for &link in free {
            if !self.is_straight(link) {
                continue;
            }
            let gain = self.model.gain(link as usize, &self.point);
            if gain.abs() > slight_price {
                trees.list_cycle(self.model, link as usize, gain.signum(), &mut cycle);
                self.push_round(&cycle);
                monitor.tick(tuning::ARC_WORK * cycle.len())?;
            }
        }
        Ok(!cycle.is_empty())
    }

    /// A cycle that an earlier one has broken waits for the next forest.
    fn push_round(&mut self, cycle: &[(usize, f64)]) {
        if cycle.iter().any(|&(link, _)| self.places[link] != Place::Free) {
            return;
        }
        let room = |&(link, sign): &(usize, f64)| {
            let (Link { low, high, .. }, flow) = (self.model.links[link], self.point.flows[link]);
            if sign > 0.0 { high - flow } else { flow - low }
        };
        let Some(&blocking) = cycle.iter().min_by(|one, other| room(one).total_cmp(&room(other))) else { return };
        probe::mark("cycle cancelled");
        let amount = room(&blocking);
        cycle.iter().for_each(|&(link, sign)| self.point.flows[link] += sign * amount);
        self.put(blocking.0, if blocking.1 > 0.0 { Place::High } else { Place::Low });
    }

    /// Frees a link for each tree whose surpluses do not add up: the first that a change of all its prices would.
    pub(super) fn connect(&mut self, trees: &Trees) -> Connection {
        let (model, roots) = (self.model, &trees.roots);
        let (mut surplus, mut sizes) = (vec![0.0; roots.len()], vec![0u32; roots.len()]);
        for (&root, own) in roots.iter().zip(model.surplus(&self.point.flows)) {
            surplus[root as usize] += own;
            sizes[root as usize] += 1;
        }
        // The largest tree is left to the others, which have the opposite of its surplus.
        (0..sizes.len()).max_by_key(|&root| sizes[root]).into_iter().for_each(|largest| surplus[largest] = 0.0);
        let dust = model.dust(&self.point.flows);
        if greatest_size(&surplus) <= dust {
            return Connection::Balanced;
        }
        let mut nearest = vec![(f64::INFINITY, 0); roots.len()];
        for (link, ends) in model.ends.iter().enumerate() {
            let [tail, head] = ends.map(|end| roots[end as usize] as usize);
            let sign = if self.places[link] == Place::Low { 1.0 } else { -1.0 };
            for (root, outwards) in [(tail, sign), (head, -sign)] {
                if outwards * surplus[root] > dust && tail != head {
                    let distance = -sign * model.gain(link, &self.point);
                    if distance < nearest[root].0 {
                        nearest[root] = (distance, link);
                    }
                }
            }
        }
        if nearest.iter().zip(&surplus).any(|(nearest, surplus)| surplus.abs() > dust && nearest.0 == f64::INFINITY) {
            return Connection::Impossible;
        }
        nearest
            .iter()
            .filter(|nearest| nearest.0 < f64::INFINITY)
            .for_each(|&(_, link)| self.places[link] = Place::Free);
        probe::mark("trees joined");
        Connection::Joined
    }

    /// Takes a Newton step that ignores the bounds of the free links. Returns by how much a flow may still be off, unless
    /// floats allow no step.
    pub(super) fn step(&mut self, free: &[u32], trees: &Trees, monitor: &mut Monitor) -> Result<Option<f64>, Stop> {
        let (model, cluster) = (self.model, |node: u32| trees.clusters[node as usize]);
        let curved = free.iter().filter(|&&link| !self.is_straight(link));
        let curved: Vec<(usize, f64)> = curved.map(|&link| (link as usize, self.weight(link as usize))).collect();
        let mut surplus = model.surplus(&self.point.flows);
        for &(link, weight) in &curved {
            let ([tail, head], drift) = (model.ends[link], weight * model.gain(link, &self.point));
            if cluster(tail) != cluster(head) {
                surplus[tail as usize] -= drift;
                surplus[head as usize] += drift;
            }
        }
        let is_large = 2 * trees.cluster_count > surplus.len();
        let changes = match self.whole.as_deref_mut().filter(|whole| is_large && whole.has_factor()) {
            Some(whole) => Some(trees.solve_whole(model, whole, &curved, surplus, monitor)?),
            None => trees.solve_merged(model, &curved, &surplus, monitor)?,
        };
        let Some(changes) = changes else { return Ok(None) };

        let mut error = 0f64;
        for &(link, weight) in &curved {
            let [tail, head] = model.ends[link].map(|end| changes[cluster(end) as usize]);
            let change = weight * (model.gain(link, &self.point) + (tail - head));
            self.point.flows[link] += change;
            if model.links[link].form == Form::General {
                error = error.max(change.abs());
            }
        }
        self.point
            .prices
            .iter_mut()
            .zip(&trees.clusters)
            .for_each(|(price, &cluster)| *price += changes[cluster as usize]);
        model.pass_up(&trees.forest, &mut model.surplus(&self.point.flows), |link, change| {
            self.point.flows[link] += change;
            if model.links[link].form != Form::Straight {
                error = error.max(change.abs());
            }
            change
        });
        Ok((self.point.flows.iter().chain(&changes).sum::<f64>().is_finite()).then_some(error))
    }

    /// Holds the links that have passed a bound, and frees those that the prices pull away from one. Returns how many
    /// changed place.
    pub(super) fn change_places(&mut self, slight_price: f64) -> usize {
        let (model, dust, mut moved) = (self.model, self.model.dust(&self.point.flows), 0);
        for link in 0..self.places.len() {
            let (old, flow) = (self.places[link], self.point.flows[link]);
            let new = match old {
                Place::Free if flow < model.links[link].low - dust => Place::Low,
                Place::Free if flow > model.links[link].high + dust => Place::High,
                Place::Low if model.gain(link, &self.point) > slight_price => Place::Free,
                Place::High if model.gain(link, &self.point) < -slight_price => Place::Free,
                same => same,
            };
            self.put(link, new);
            moved += usize::from(new != old);
        }
        moved
    }
}
