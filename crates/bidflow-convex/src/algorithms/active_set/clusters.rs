//! The clusters that free straight links make, and the linear system among them.

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use crate::forest::Forest;
use crate::laplacian::Laplacian;
use crate::model::Model;
use crate::precision::MERGING_WEIGHT;

/// A spanning forest of the free links, in which each cluster is a subtree.
pub(super) struct Trees {
    pub(super) forest: Forest,
    /// For each node: its branch unless it is a root, its root, and its cluster.
    pub(super) branches: Vec<u32>,
    pub(super) roots: Vec<u32>,
    pub(super) clusters: Vec<u32>,
    pub(super) cluster_count: usize,
}

impl Trees {
    /// Lists the links of the cycle that `link` closes, each with the sign of its change if that of `link` is `sign`.
    pub(super) fn list_cycle(&self, model: &Model<'_>, link: usize, sign: f64, cycle: &mut Vec<(usize, f64)>) {
        cycle.clear();
        cycle.push((link, sign));
        let mut tips = model.ends[link];
        while tips[0] != tips[1] {
            // A node's branch comes after its parent's, and a root has none.
            let [tail_turn, head_turn] = tips.map(|tip| self.branches[tip as usize].wrapping_add(1));
            let end = usize::from(head_turn > tail_turn);
            let branch = self.forest.0[self.branches[tips[end] as usize] as usize];
            let leads_up = model.ends[branch.link as usize][0] == branch.node;
            cycle.push((branch.link as usize, if leads_up == (end == 1) { sign } else { -sign }));
            tips[end] = branch.parent;
        }
    }

    /// The changes in the clusters' prices that clear the surpluses over the `curved` links, which come with their weights.
    pub(super) fn solve_merged(
        &self,
        model: &Model<'_>,
        curved: &[(usize, f64)],
        surplus: &[f64],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<f64>>, Stop> {
        let mut changes = vec![0.0; self.cluster_count];
        self.clusters.iter().zip(surplus).for_each(|(&cluster, surplus)| changes[cluster as usize] += surplus);
        let merged = |&(link, weight): &(usize, f64)| (model.ends[link].map(|end| self.clusters[end as usize]), weight);
        let (ends, weights): (Vec<_>, Vec<_>) =
            curved.iter().map(merged).filter(|([tail, head], _)| tail != head).unzip();
        let mut system = Laplacian::new(self.cluster_count, &ends, monitor)?;
        if !system.weigh(&weights, monitor)? {
            return Ok(None);
        }
        system.solve(&mut changes, 0.0, monitor)?;
        Ok(Some(changes))
    }

    /// The same from the factor of the whole model. That subtracts nothing, so huge weights merge nodes exactly.
    pub(super) fn solve_whole(
        &self,
        model: &Model<'_>,
        whole: &mut Laplacian,
        curved: &[(usize, f64)],
        mut surplus: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<Vec<f64>, Stop> {
        probe::mark("finish on the whole factor");
        let mut weights = vec![0.0; model.links.len()];
        let huge = MERGING_WEIGHT * curved.iter().fold(f64::MIN_POSITIVE, |most, link| most.max(link.1));
        self.forest.0.iter().for_each(|branch| weights[branch.link as usize] = huge);
        curved.iter().for_each(|&(link, weight)| weights[link] = weight);
        whole.weigh_parts(&weights, Some(&self.roots), monitor)?;
        whole.solve(&mut surplus, 0.0, monitor)?;
        let mut changes = vec![0.0; self.cluster_count];
        self.clusters.iter().zip(surplus).for_each(|(&cluster, change)| changes[cluster as usize] = change);
        Ok(changes)
    }
}
