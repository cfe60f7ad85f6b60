//! Checks of solutions and proofs, in linear time. They share no code with the solver, but trust the cost functions.

use bidflow_graph::{FlowArc, InputError, VerifyError};
use bidflow_internal::proof::{TOLERANCE, check_sum, price_tolerance};
use bidflow_internal::require;

use crate::precision::{CLEARANCE, CLEARED_SHARE, FAR, STEEP};
use crate::{Cost, Cut, Cycle, Network, Solution};

/// One arc, as the problem states it.
struct Stated<'a, C> {
    cost: &'a C,
    low: f64,
    high: f64,
}

impl<'a, C: Cost> Stated<'a, C> {
    fn of(network: &'a Network<C>, arc: usize) -> Self {
        let bounds = network.bounds().arc(arc);
        let [low, high] =
            [(bounds.lower, -FAR), (bounds.upper, FAR)].map(|(end, far)| end.unwrap_or(far).clamp(-FAR, FAR));
        Self { cost: &network.costs()[arc], low, high }
    }

    /// What a unit costs in the end if any amount can be sent this way, and otherwise infinity.
    fn endless_cost(&self, forward: bool) -> f64 {
        let cost = match forward {
            true if self.high == FAR => self.cost.left_derivative(FAR),
            false if self.low == -FAR => -self.cost.right_derivative(-FAR),
            _ => f64::INFINITY,
        };
        if cost < STEEP { cost } else { f64::INFINITY }
    }

    /// The distance from an end within which a proof of infeasibility allows no flow: twice what flows must keep, so
    /// that the proof does not rest on rounding.
    fn margin(&self, end: f64, amounts: f64) -> f64 {
        if end.abs() == FAR || self.cost.value(end) != f64::INFINITY {
            return 0.0;
        }
        (2.0 * CLEARANCE * f64::max(end.abs(), amounts / CLEARED_SHARE))
            .max(FAR.recip())
            .min((self.high - self.low) / 2.0)
    }
}

/// The sum of the sizes of the supplies, and of the flows that bounds force.
fn stated_amounts<C: Cost>(network: &Network<C>) -> f64 {
    let supplies = (0..network.graph().node_count()).map(|node| network.bounds().supply(node));
    let arcs = (0..network.costs().len()).map(|arc| Stated::of(network, arc));
    supplies.chain(arcs.map(|arc| 0f64.clamp(arc.low, arc.high))).map(f64::abs).sum()
}

impl Solution {
    /// Checks that the flow is feasible up to rounding, and recomputes the objective, the dual cost and the gap.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<C: Cost>(&self, network: &Network<C>) -> Result<(), VerifyError> {
        InputError::check_length("flows", network.graph().arc_count(), self.flows.len())?;
        InputError::check_length("prices", network.graph().node_count(), self.prices.len())?;
        self.check_flow(network)?;
        let values = network.costs().iter().zip(&self.flows).map(|(cost, &flow)| cost.value(flow));
        check_sum::<f64>(self.objective, values.map(|value| value.is_finite().then_some(value)))?;
        if network.whole { self.check_units(network) } else { self.check_gap(network) }
    }

    fn check_flow<C: Cost>(&self, network: &Network<C>) -> Result<(), VerifyError> {
        let graph = network.graph();
        let mut surplus: Vec<f64> = (0..graph.node_count()).map(|node| network.bounds().supply(node)).collect();
        let mut amounts = stated_amounts(network);
        for (arc, &flow) in self.flows.iter().enumerate() {
            let ((tail, head), Stated { low, high, .. }) = (graph.ends(arc), Stated::of(network, arc));
            require!(low <= flow && flow <= high, Primal, "arc {arc} carries {}, outside its bounds", flow);
            require!(!network.whole || flow.fract() == 0.0, Primal, "arc {arc} carries {}, which is not whole", flow);
            surplus[tail] -= flow;
            surplus[head] += flow;
            amounts += flow.abs();
        }
        for (node, surplus) in surplus.into_iter().enumerate() {
            require!(
                surplus.abs() <= if network.whole { 0.0 } else { TOLERANCE * amounts },
                Primal,
                "node {node} is left with {}",
                surplus
            );
        }
        Ok(())
    }

    /// Whole flows are optimal if no arc gains, at the prices, from a unit more or a unit less.
    fn check_units<C: Cost>(&self, network: &Network<C>) -> Result<(), VerifyError> {
        let units = |arc: usize| {
            let (Stated { cost, low, high }, flow) = (Stated::of(network, arc), self.flows[arc]);
            [(flow > low).then(|| cost.next_unit(flow - 1.0)), (flow < high).then(|| cost.next_unit(flow))]
        };
        // Only the units next to a flow say how large prices need to be.
        let dearer = |arc: usize| units(arc).into_iter().flatten().map(f64::abs).fold(0.0, f64::max);
        let relevant = (0..self.flows.len()).map(dearer).fold(0.0, f64::max);
        let greatest_price = self.prices.iter().fold(0.0, |most, price| price.abs().max(most));
        let rounding =
            price_tolerance::<f64>(relevant.min(greatest_price), self.prices.iter().copied(), self.prices.len());
        for arc in 0..self.flows.len() {
            let ((tail, head), [last, next]) = (network.graph().ends(arc), units(arc));
            let difference = self.prices[tail] - self.prices[head];
            require!(
                last.is_none_or(|cost| cost <= difference + rounding),
                Proof,
                "arc {arc} would gain from a unit less"
            );
            require!(
                next.is_none_or(|cost| difference <= cost + rounding),
                Proof,
                "arc {arc} would gain from a unit more"
            );
        }
        require!(self.gap == 0.0 && self.dual == self.objective, Objective, "whole flows leave no gap");
        Ok(())
    }

    /// An arc's term of the dual is the least of its cost less its price difference times its flow.
    fn check_gap<C: Cost>(&self, network: &Network<C>) -> Result<(), VerifyError> {
        let greatest_price = self.prices.iter().fold(0.0, |most, price| price.abs().max(most));
        let (mut gap, mut size) = (0.0, 0.0);
        for (arc, &flow) in self.flows.iter().enumerate() {
            let ((tail, head), stated) = (network.graph().ends(arc), Stated::of(network, arc));
            let exact = self.prices[tail] - self.prices[head];
            let difference = exact.min(stated.endless_cost(true)).max(-stated.endless_cost(false));
            let bounded = (exact - difference).abs() <= TOLERANCE * greatest_price;
            require!(bounded, Proof, "the prices would send endless flow over arc {arc}");
            let Stated { cost, low, high } = stated;
            let (least, greatest) = (cost.least_flow(difference, low, high), cost.greatest_flow(difference, low, high));
            let best = flow.max(least).min(greatest.max(least));
            gap += cost.value(flow) - cost.value(best) - difference * (flow - best);
            size += cost.value(flow).abs() + (difference * flow).abs();
        }
        let rounding = TOLERANCE * (size + self.gap);
        let proved = gap.is_finite() && gap <= self.gap + rounding;
        require!(proved, Proof, "the prices leave a gap of {}, not {}", gap, self.gap);
        let consistent = (self.objective - self.gap - self.dual).abs() <= rounding;
        require!(consistent, Objective, "the dual cost is not the objective less the gap");
        Ok(())
    }
}

impl<C: Cost> Network<C> {
    /// Checks a proof of infeasibility, as [`Cut::verify`] does. A flow must stay clear of an open end by about 1e-9 of its size.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify_cut(&self, cut: &Cut) -> Result<(), VerifyError> {
        let (mut closed, amounts) = (self.bounds().clone(), stated_amounts(self));
        for arc in 0..self.costs().len() {
            let stated = Stated::of(self, arc);
            let low = stated.low + stated.margin(stated.low, amounts);
            let high = stated.high - stated.margin(stated.high, amounts);
            closed.set_arc(arc, FlowArc::cost(0.0).at_least(low).capacity(high))?;
        }
        cut.verify(&closed)
    }

    /// Checks a proof of unboundedness, as [`Cycle::verify`] does.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError> {
        let mut far = self.bounds().clone();
        for step in &cycle.steps {
            InputError::check_index("arc", step.arc, self.costs().len())?;
            let cost = Stated::of(self, step.arc).endless_cost(step.forward).max(-STEEP);
            require!(cost.is_finite(), Proof, "the flow or the cost of arc {} stops it", step.arc);
            far.set_arc(step.arc, FlowArc::cost(if step.forward { cost } else { -cost }).at_least(None))?;
        }
        cycle.verify(&far)
    }
}

impl<C: Cost> bidflow_mincost::Constraints<'_, f64> for &Network<C> {
    fn check_cut(self, cut: &Cut) -> Result<(), VerifyError> {
        self.verify_cut(cut)
    }

    fn check_cycle(self, cycle: &Cycle) -> Result<(), VerifyError> {
        self.verify_cycle(cycle)
    }
}
