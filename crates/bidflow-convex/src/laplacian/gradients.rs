//! The system solved by preconditioned conjugate gradients.

use bidflow_internal::{Ending, Monitor, probe};
use bidflow_price::Stop;

use super::edges::Edges;
use super::hierarchy::Hierarchy;
use crate::lanes::dot;
use crate::{precision, tuning};

/// Replaces the currents by the potentials, unless the monitor's budget ends first.
pub(super) fn solve(
    edges: &Edges,
    hierarchy: &mut Hierarchy,
    values: &mut [f64],
    tolerated: f64,
    monitor: &mut Monitor,
) -> Result<Ending, Stop> {
    let mut residual = values.to_vec();
    let [mut potentials, mut direction, mut work] = [(); 3].map(|()| vec![0.0; values.len()]);
    hierarchy.apply(&residual, &mut direction);
    let mut energy = dot(&residual, &direction);
    let enough = tolerated.max(precision::RESIDUAL_SHARE * energy);
    for _ in 0..tuning::MOST_GRADIENT_STEPS {
        if energy <= enough {
            break;
        } else if !monitor.has_budget() {
            return Ok(Ending::OverBudget);
        }
        probe::mark("conjugate gradients");
        currents(edges, &direction, &mut work);
        let length = energy / dot(&direction, &work);
        if !(length.is_finite() && length > 0.0) {
            break;
        }
        for node in 0..values.len() {
            potentials[node] += length * direction[node];
            residual[node] -= length * work[node];
        }
        hierarchy.apply(&residual, &mut work);
        let before = std::mem::replace(&mut energy, dot(&residual, &work));
        let kept = energy / before;
        direction.iter_mut().zip(&work).for_each(|(old, new)| *old = new + kept * *old);
        monitor.tick(edges.pass())?;
    }
    values.copy_from_slice(&potentials);
    Ok(Ending::Finished)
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
