//! Checks of solutions and proofs, in linear time. They share no code with the solvers.

use bidflow_graph::{Adjacency, InputError, Network, Number, Total, VerifyError};
use bidflow_internal::parallel::thread_count;
use bidflow_internal::proof::{
    TOLERANCE, allowance, check_runs, check_sum, check_totals, in_range, price_tolerance, slack,
};
use bidflow_internal::{concrete, require};
use num_traits::Zero;

use crate::{Balance, Cut, Cycle, Problem, Solution};

/// A float flow may be off by this many roundings of its own type.
const ROUNDINGS: f64 = 16.0;

/// Whether a flow or an outflow could still rise, and still fall.
#[derive(Clone, Copy)]
struct Freedom {
    rise: bool,
    fall: bool,
}

impl<T: Number> Solution<T> {
    /// Checks that the flow is feasible, that the prices prove it optimal, and that the objective is its cost.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the costs and amounts that matter.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a>(&self, problem: impl Into<Problem<'a, T>>) -> Result<(), VerifyError> {
        self.verify_with_threads(problem, 1)
    }

    /// The same, with the pass over all reduced costs shared by up to so many threads; 0 means one a core.
    ///
    /// # Errors
    /// The same, whatever their number.
    pub fn verify_with_threads<'a>(
        &self,
        problem: impl Into<Problem<'a, T>>,
        threads: usize,
    ) -> Result<(), VerifyError> {
        fn check<T: Number>(
            solution: &Solution<T>,
            problem: Problem<'_, T>,
            threads: usize,
        ) -> Result<(), VerifyError> {
            solution.check(problem, thread_count(threads))
        }
        concrete!(wide check: fn(&Solution<T>, Problem<'_, T>, usize) -> Result<(), VerifyError>)(
            self,
            problem.into(),
            threads,
        )
    }

    fn check(&self, problem: Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
        let (network, graph, zero) = (problem.network, problem.network.graph(), T::zero());
        InputError::check_length("flows", graph.arc_count(), self.flows.len())?;
        InputError::check_length("prices", graph.node_count(), self.prices.len())?;
        let (arcs, nodes) = self.check_flow(&problem)?;
        check_sum::<T>(
            self.objective,
            self.flows.iter().zip(network.costs()).map(|(flow, cost)| flow.total().times(cost.total())),
        )?;

        // The costs that matter are those incurred, and unused ones that would have been a gain.
        let matters = |&arc: &usize| {
            self.flows[arc] != zero || if network.costs()[arc] < zero { arcs[arc].rise } else { arcs[arc].fall }
        };
        let relevant = (0..arcs.len()).filter(matters).map(|arc| network.costs()[arc].real().abs()).fold(0.0, f64::max);
        let tolerance = price_tolerance::<T>(relevant, self.prices.iter().copied(), nodes.len());
        let check_arc = |arc: usize| {
            let ((tail, head), freedom) = (graph.ends(arc), arcs[arc]);
            let reduced =
                slack(network.costs()[arc], self.prices[tail], in_range(T::Total::zero().minus(self.prices[head]))?)?;
            let rests = (!freedom.rise || reduced >= -tolerance) && (!freedom.fall || reduced <= tolerance);
            require!(rests, Proof, "arc {arc} carries {} at a reduced cost of {}", self.flows[arc], reduced);
            Ok(())
        };
        check_runs(threads, arcs.len(), 1, &|mut run| run.try_for_each(check_arc))?;
        // Where supplies are limits, it must not pay to ship more from one node and less from another.
        let supplying = |node: usize| network.supply(node) > zero;
        for group in [true, false] {
            let members = (0..nodes.len()).filter(|&node| supplying(node) == group);
            let extreme = |free: fn(&Freedom) -> bool, lowest: bool| {
                let prices = members.clone().filter(|&node| free(&nodes[node])).map(|node| self.prices[node]);
                prices.reduce(|a, b| if (b < a) == lowest { b } else { a })
            };
            if let (Some(cheapest), Some(dearest)) = (extreme(|node| node.rise, true), extreme(|node| node.fall, false))
            {
                require!(
                    in_range(dearest.minus(cheapest))? <= tolerance,
                    Proof,
                    "moving supply from a price of {} to {} would pay",
                    dearest,
                    cheapest
                );
            }
        }
        if problem.balance == Balance::MaximumFlow { check_maximum(&problem, &arcs, &nodes) } else { Ok(()) }
    }

    /// The freedom of each arc's flow and of each node's outflow, if they are feasible.
    fn check_flow(&self, problem: &Problem<'_, T>) -> Result<(Vec<Freedom>, Vec<Freedom>), VerifyError> {
        let (network, graph) = (problem.network, problem.network.graph());
        let mut outflows = vec![T::Total::zero(); graph.node_count()];
        let mut size: f64 = (0..outflows.len()).map(|node| network.supply(node).real().abs()).sum();
        let mut through = vec![0.0; outflows.len()];
        let mut arcs = Vec::with_capacity(self.flows.len());
        for (arc, &flow) in self.flows.iter().enumerate() {
            let ((tail, head), data) = (graph.ends(arc), network.arc(arc));
            let within = data.lower.is_none_or(|lower| lower <= flow) && data.upper.is_none_or(|upper| flow <= upper);
            require!(within && flow.real().is_finite(), Primal, "arc {arc} carries {}, outside its bounds", flow);
            for (node, change) in [(tail, flow.total()), (head, -flow.total())] {
                outflows[node] = in_range(outflows[node].plus(change))?;
                through[node] += flow.real().abs();
            }
            size += data.lower.map_or(0.0, |lower| lower.real().max(0.0))
                + data.upper.map_or(0.0, |upper| (-upper.real()).max(0.0));
            arcs.push(Freedom { rise: data.upper != Some(flow), fall: data.lower != Some(flow) });
        }
        let mut nodes = Vec::with_capacity(outflows.len());
        for (node, &outflow) in outflows.iter().enumerate() {
            let ((least, most), rounding) = (
                problem.outflow_range(node),
                allowance::<T>((size + through[node]) * TOLERANCE.max(ROUNDINGS * T::ROUNDING)),
            );
            let (above, below) = (outflow - least.total(), most.total() - outflow);
            require!(
                above >= -rounding && below >= -rounding,
                Primal,
                "node {node} sends out {}, but its supply is {}",
                outflow,
                network.supply(node)
            );
            require!(self.prices[node].real().is_finite(), Proof, "the price of node {node} is not finite");
            nodes.push(Freedom { rise: least != most && below > rounding, fall: least != most && above > rounding });
        }
        Ok((arcs, nodes))
    }
}

/// Checks that no path with room leads from a supply that is left to a demand that is unmet.
fn check_maximum<T: Number>(problem: &Problem<'_, T>, arcs: &[Freedom], nodes: &[Freedom]) -> Result<(), VerifyError> {
    let (graph, supply) = (problem.network.graph(), |node: usize| problem.network.supply(node));
    let onward = arcs.iter().enumerate().flat_map(|(arc, freedom)| {
        let (tail, head) = (graph.tails()[arc], graph.heads()[arc]);
        [freedom.rise.then_some((tail, head)), freedom.fall.then_some((head, tail))].into_iter().flatten()
    });
    let onward = Adjacency::new(nodes.len(), onward);
    let mut reached = vec![false; nodes.len()];
    let mut stack: Vec<usize> = (0..nodes.len()).filter(|&node| supply(node) > T::zero() && nodes[node].rise).collect();
    while let Some(node) = stack.pop() {
        require!(supply(node) >= T::zero() || !nodes[node].fall, Proof, "more could be shipped to node {node}");
        stack.extend(
            onward
                .of(node)
                .iter()
                .map(|&next| next as usize)
                .filter(|&next| !std::mem::replace(&mut reached[next], true)),
        );
    }
    Ok(())
}

impl Cut {
    /// Checks that the nodes must send out, or take in, more than the bounds of their arcs allow.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a, T: Number>(&self, problem: impl Constraints<'a, T>) -> Result<(), VerifyError> {
        problem.check_cut(self)
    }

    fn check<T: Number>(&self, problem: Problem<'_, T>) -> Result<(), VerifyError> {
        let graph = problem.network.graph();
        let inside = graph.node_set(&self.nodes)?;
        require!(inside.iter().filter(|&&is| is).count() == self.nodes.len(), Shape, "a node is listed twice");
        let signed = |value: T| if self.oversupplied { value.total() } else { -value.total() };
        let needs = (0..inside.len()).filter(|&node| inside[node]).map(|node| problem.outflow_range(node));
        let mut excess = in_range(Total::checked_sum(
            needs.map(|(least, most)| signed(if self.oversupplied { least } else { most })),
        ))?;
        for arc in (0..graph.arc_count()).filter(|&arc| inside[graph.ends(arc).0] != inside[graph.ends(arc).1]) {
            let (data, leaves) = (problem.network.arc(arc), inside[graph.ends(arc).0]);
            let bound = if leaves == self.oversupplied { data.upper } else { data.lower };
            let bound =
                bound.ok_or_else(|| VerifyError::Proof(format!("arc {arc} crosses the cut and is unlimited")))?;
            excess = in_range(excess.minus(if leaves { signed(bound) } else { -signed(bound) }))?;
        }
        require!(excess > Zero::zero(), Proof, "the arcs across the cut have enough room");
        let supplies = || (0..inside.len()).map(|node| problem.network.supply(node).real());
        let totals = [1.0, -1.0].map(|sign| supplies().map(|supply| (sign * supply).max(0.0)).sum());
        check_totals(self.totals, totals, !inside.contains(&false))
    }
}

impl Cycle {
    /// Checks that the arcs form a cycle, are unlimited in its direction, and cost less than zero in all.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<'a, T: Number>(&self, problem: impl Constraints<'a, T>) -> Result<(), VerifyError> {
        problem.check_cycle(self)
    }

    fn check<T: Number>(&self, network: &Network<T>) -> Result<(), VerifyError> {
        let (mut ends, mut cost) = (None::<(usize, usize)>, T::Total::zero());
        for step in &self.steps {
            InputError::check_index("arc", step.arc, network.graph().arc_count())?;
            let ((tail, head), data) = (network.graph().ends(step.arc), network.arc(step.arc));
            let (from, to, bound, unit) = if step.forward {
                (tail, head, data.upper, data.cost.total())
            } else {
                (head, tail, data.lower, -data.cost.total())
            };
            require!(bound.is_none(), Proof, "arc {} is limited", step.arc);
            require!(ends.is_none_or(|ends| ends.1 == from), Proof, "arc {} does not continue the cycle", step.arc);
            (ends, cost) = (Some((ends.map_or(from, |ends| ends.0), to)), in_range(cost.plus(unit))?);
        }
        require!(ends.is_some_and(|(first, last)| first == last), Proof, "the cycle is not closed");
        require!(cost < Zero::zero(), Proof, "the cycle costs {}", cost);
        Ok(())
    }
}

/// A problem that a [`Cut`] or a [`Cycle`] can be checked against: a linear one, or a convex network.
pub trait Constraints<'a, T: Number> {
    #[doc(hidden)]
    fn check_cut(self, cut: &Cut) -> Result<(), VerifyError>;
    #[doc(hidden)]
    fn check_cycle(self, cycle: &Cycle) -> Result<(), VerifyError>;
}

impl<'a, T: Number, P: Into<Problem<'a, T>>> Constraints<'a, T> for P {
    fn check_cut(self, cut: &Cut) -> Result<(), VerifyError> {
        cut.check(self.into())
    }

    fn check_cycle(self, cycle: &Cycle) -> Result<(), VerifyError> {
        cycle.check(self.into().network)
    }
}
