//! The system solved by conjugate gradients.
//!
//! The preconditioner keeps the diagonal, and the edges of the heaviest forest. The diagonal serves a well-knit network, and
//! the forest serves the very uneven weights near an optimum.

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::edges::Edges;
use super::forest::Branch;

use crate::tuning;

/// The preconditioner, eliminated from the leaves up.
#[derive(Default)]
pub(super) struct Gradients {
    forest: Vec<Branch>,
    /// For each branch, the share of a current at its node that goes to the parent.
    shares: Vec<f64>,
    inverse_pivots: Vec<f64>,
}

impl Gradients {
    pub(super) fn new(edges: &Edges) -> Self {
        probe::mark("conjugate gradients");
        let forest = edges.forest.clone();
        // The other edges lead to the ground. Summing them apart from the forest's avoids any subtraction.
        let (mut others, mut pivots) = (edges.weights.clone(), edges.ground.clone());
        forest.iter().for_each(|branch| others[branch.link as usize] = 0.0);
        for (ends, weight) in edges.ends.iter().zip(others) {
            ends.iter().for_each(|&node| pivots[node as usize] += weight);
        }
        let mut shares = vec![0.0; forest.len()];
        for (branch, share) in forest.iter().zip(&mut shares).rev() {
            let (weight, grounded) = (edges.weights[branch.link as usize], pivots[branch.node as usize]);
            *share = weight / (weight + grounded);
            pivots[branch.node as usize] += weight;
            pivots[branch.parent as usize] += grounded * *share;
        }
        let inverse_pivots = pivots.into_iter().map(f64::recip).collect();
        Self { forest, shares, inverse_pivots }
    }

    fn precondition(&self, currents: &[f64], potentials: &mut [f64]) {
        potentials.copy_from_slice(currents);
        for (branch, share) in self.forest.iter().zip(&self.shares).rev() {
            potentials[branch.parent as usize] += share * potentials[branch.node as usize];
        }
        potentials.iter_mut().zip(&self.inverse_pivots).for_each(|(potential, inverse)| *potential *= inverse);
        for (branch, share) in self.forest.iter().zip(&self.shares) {
            potentials[branch.node as usize] += share * potentials[branch.parent as usize];
        }
    }

    pub(super) fn solve(&self, edges: &Edges, values: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        let mut residual = values.to_vec();
        let [mut direction, mut work] = [(); 2].map(|()| vec![0.0; values.len()]);
        values.fill(0.0);
        self.precondition(&residual, &mut direction);
        let mut energy = dot(&residual, &direction);
        let enough = tuning::RESIDUAL_SHARE * energy;
        for _ in 0..tuning::MOST_GRADIENT_STEPS {
            if energy <= enough {
                break;
            }
            currents(edges, &direction, &mut work);
            let length = energy / dot(&direction, &work);
            if !(length.is_finite() && length > 0.0) {
                break;
            }
            for node in 0..values.len() {
                values[node] += length * direction[node];
                residual[node] -= length * work[node];
            }
            self.precondition(&residual, &mut work);
            let before = std::mem::replace(&mut energy, dot(&residual, &work));
            let kept = energy / before;
            direction.iter_mut().zip(&work).for_each(|(old, new)| *old = new + kept * *old);
            monitor.tick(edges.ends.len())?;
        }
        Ok(())
    }
}

/// The current that leaves each node at these potentials.
fn currents(edges: &Edges, potentials: &[f64], out: &mut [f64]) {
    for (current, (ground, potential)) in out.iter_mut().zip(edges.ground.iter().zip(potentials)) {
        *current = ground * potential;
    }
    for (&[lower, higher], weight) in edges.ends.iter().zip(&edges.weights) {
        let current = weight * (potentials[lower as usize] - potentials[higher as usize]);
        out[lower as usize] += current;
        out[higher as usize] -= current;
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}
