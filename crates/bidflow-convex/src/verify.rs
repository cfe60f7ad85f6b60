//! Checks of solutions and proofs, in linear time. They share no code with the solver, but trust the cost functions.

use bidflow_graph::proof::{TOLERANCE, check_sum};
use bidflow_graph::{FlowArc, InputError, VerifyError, require};

use crate::{Cost, Cut, Cycle, Network, Solution};

impl Solution {
    /// Checks that the flow is feasible up to rounding, and recomputes the objective, the dual cost and the gap.
    pub fn verify<C: Cost>(&self, network: &Network<C>) -> Result<(), VerifyError> {
        let graph = network.graph();
        InputError::check_length("flows", graph.arc_count(), self.flows.len())?;
        InputError::check_length("prices", graph.node_count(), self.prices.len())?;
        let mut surplus: Vec<f64> = (0..graph.node_count()).map(|node| network.frame.supply(node)).collect();
        let greatest_price = self.prices.iter().fold(0.0, |most, price| price.abs().max(most));
        let (mut amounts, mut gap, mut size) = (network.forced(), 0.0, 0.0);
        for (arc, (cost, &flow)) in network.costs.iter().zip(&self.flows).enumerate() {
            let ((tail, head), (low, high)) = (graph.ends(arc), network.range(arc));
            require!(low <= flow && flow <= high, Primal, "arc {arc} carries {flow}, outside its bounds");
            (surplus[tail], amounts) = (surplus[tail] - flow, amounts + flow.abs());
            surplus[head] += flow;

            // The arc's term of the dual is the least of cost − difference · flow.
            let exact = self.prices[tail] - self.prices[head];
            let [ahead, back] = network.far_slopes(arc).map(|slope| slope.unwrap_or(f64::INFINITY));
            let difference = exact.min(ahead).max(-back);
            require!(
                (exact - difference).abs() <= TOLERANCE * greatest_price,
                Proof,
                "the prices would send endless flow over arc {arc}"
            );
            let (least, greatest) = (cost.least_flow(difference, low, high), cost.greatest_flow(difference, low, high));
            let best = flow.max(least).min(greatest.max(least));
            gap += cost.value(flow) - cost.value(best) - difference * (flow - best);
            size += cost.value(flow).abs() + (difference * flow).abs();
        }
        for (node, surplus) in surplus.into_iter().enumerate() {
            require!(surplus.abs() <= TOLERANCE * amounts, Primal, "node {node} is left with {surplus}");
        }
        check_sum::<f64>(
            self.objective,
            network
                .costs
                .iter()
                .zip(&self.flows)
                .map(|(cost, &flow)| Some(cost.value(flow)).filter(|value| value.is_finite())),
        )?;
        let rounding = TOLERANCE * (size + self.gap);
        require!(
            gap.is_finite() && gap <= self.gap + rounding,
            Proof,
            "the prices leave a gap of {gap}, not {}",
            self.gap
        );
        require!(
            (self.objective - self.gap - self.dual).abs() <= rounding,
            Objective,
            "the dual cost is not the objective less the gap"
        );
        Ok(())
    }
}

impl<C: Cost> Network<C> {
    /// Checks a proof of infeasibility. A flow must stay clear of an open end by about 1e-9 of its size.
    pub fn verify_cut(&self, cut: &Cut) -> Result<(), VerifyError> {
        let (mut closed, forced) = (self.frame.clone(), self.forced());
        for arc in 0..self.costs.len() {
            let (low, high) = self.closed_range(arc, forced, 2.0);
            closed.set_arc(arc, FlowArc::cost(0.0).at_least(low).capacity(high))?;
        }
        cut.verify(&closed)
    }

    /// Checks a proof of unboundedness.
    pub fn verify_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError> {
        let mut far = self.frame.clone();
        for step in &cycle.steps {
            InputError::check_index("arc", step.arc, self.costs.len())?;
            let slope = self.far_slopes(step.arc)[usize::from(!step.forward)].map(|slope| slope.max(-1e50));
            let slope = slope
                .ok_or_else(|| VerifyError::Proof(format!("the flow or the cost of arc {} stops it", step.arc)))?;
            far.set_arc(step.arc, FlowArc::cost(if step.forward { slope } else { -slope }).at_least(None))?;
        }
        cycle.verify(&far)
    }
}
