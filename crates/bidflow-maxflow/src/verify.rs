//! Checks of solutions and proofs, in linear time. They share no code with the solvers.

use bidflow_graph::{Digraph, InputError, Number, Total, VerifyError};
use bidflow_internal::parallel::thread_count;
use bidflow_internal::proof::{TOLERANCE, allowance, check_runs, check_sum, in_range};
use bidflow_internal::{concrete, require};
use num_traits::Zero;

use crate::problem::Role;
use crate::{Construction, Problem, Solution, UnlimitedPath};

impl<T: Number> Solution<T> {
    /// Checks that the flow is feasible and fills the cut, and that the cut's capacity is the stated objective.
    ///
    /// Integers are checked exactly. Floats may be off by rounding relative to the objective.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        self.verify_with_threads(problem, 1)
    }

    /// The same, with the pass over all capacities shared by up to so many threads; 0 means one a core.
    ///
    /// # Errors
    /// The same, whatever their number.
    pub fn verify_with_threads(&self, problem: &Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
        fn check<T: Number>(
            solution: &Solution<T>,
            problem: &Problem<'_, T>,
            threads: usize,
        ) -> Result<(), VerifyError> {
            solution.check(problem, thread_count(threads))
        }
        concrete!(wide check: fn(&Solution<T>, &Problem<'_, T>, usize) -> Result<(), VerifyError>)(
            self, problem, threads,
        )
    }

    fn check(&self, problem: &Problem<'_, T>, threads: usize) -> Result<(), VerifyError> {
        let (roles, graph) = (problem.roles()?, problem.graph.graph());
        InputError::check_length("flows", graph.arc_count(), self.flows.len())?;
        InputError::check_length("sides of the cut", graph.node_count(), self.source_side.len())?;
        let capacities = self.cut_arcs(problem).into_iter().map(|arc| problem.graph.weight(arc).map(T::total));
        check_sum::<T>(self.objective, capacities)?;
        let precision = TOLERANCE.max(T::ROUNDING);
        let tolerance = allowance::<T>(precision * self.objective.real());
        let check_arc = |arc: usize| {
            let ((tail, head), capacity, flow) = (graph.ends(arc), problem.graph.weight(arc), self.flows[arc]);
            let fits = flow >= T::zero() && flow.real().is_finite() && capacity.is_none_or(|capacity| flow <= capacity);
            require!(fits, Primal, "arc {arc} carries {}", flow);
            let spare = match (self.source_side[tail], self.source_side[head]) {
                (true, false) => in_range(capacity)? - flow,
                (false, true) => flow,
                _ => T::zero(),
            };
            require!(spare.total() <= tolerance, Proof, "arc {arc} could carry {} more across the cut", spare);
            Ok(())
        };
        check_runs(threads, self.flows.len(), 1, &|mut run| run.try_for_each(check_arc))?;
        let mut nodes = vec![(T::Total::zero(), 0.0); graph.node_count()];
        for (arc, &flow) in self.flows.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
            let (tail, head) = graph.ends(arc);
            for (node, change) in [(tail, -flow), (head, flow)] {
                nodes[node] = (in_range(nodes[node].0.plus(change.total()))?, nodes[node].1 + flow.real());
            }
        }
        for (node, ((surplus, through), &source_side)) in nodes.into_iter().zip(&self.source_side).enumerate() {
            if roles[node] == Role::Inner {
                let allowed = allowance::<T>(precision * through);
                let (may_keep, may_lack) = (self.cut_only && source_side, self.cut_only && !source_side);
                require!(
                    (may_keep || surplus <= allowed) && (may_lack || surplus >= -allowed),
                    Primal,
                    "node {node} is left with {}",
                    surplus
                );
            } else {
                require!(
                    source_side == (roles[node] == Role::Source),
                    Proof,
                    "node {node} is a terminal on the wrong side of the cut"
                );
            }
        }
        Ok(())
    }
}

impl UnlimitedPath {
    /// Checks that the arcs are unlimited, and lead from a source to a sink.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let (roles, graph) = (problem.roles()?, problem.graph.graph());
        let mut at = None;
        for &arc in &self.arcs {
            InputError::check_index("arc", arc, graph.arc_count())?;
            let (tail, head) = graph.ends(arc);
            require!(
                at.map_or(roles[tail] == Role::Source, |at| at == tail),
                Proof,
                "arc {arc} does not continue a path from a source"
            );
            require!(problem.graph.weight(arc).is_none(), Proof, "arc {arc} has a capacity");
            at = Some(head);
        }
        require!(at.is_some_and(|at| roles[at] == Role::Sink), Proof, "the path does not end at a sink");
        Ok(())
    }
}

impl Construction {
    /// Checks that the arcs form a simple path between the two nodes, or else that the prices prove that there is none.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, graph: &Digraph, origin: usize, destination: usize) -> Result<(), VerifyError> {
        let nodes = graph.node_count();
        InputError::check_index("node", origin.max(destination), nodes)?;
        InputError::check_length("prices", nodes, self.prices.len())?;
        let Some(arcs) = &self.arcs else {
            // Along a simple path the price could fall by less than the number of nodes.
            let falls_slowly = |(&tail, &head): (&u32, &u32)| {
                self.prices[tail as usize] <= self.prices[head as usize].saturating_add(1)
            };
            let is_too_high = self.prices[origin] as usize >= nodes && self.prices[destination] == 0;
            require!(
                is_too_high && graph.tails().iter().zip(graph.heads()).all(falls_slowly),
                Proof,
                "the prices allow a path"
            );
            return Ok(());
        };
        let (mut is_visited, mut at) = (vec![false; nodes], origin);
        for &arc in arcs {
            InputError::check_index("arc", arc, graph.arc_count())?;
            is_visited[at] = true;
            let (tail, head) = graph.ends(arc);
            require!(tail == at && !is_visited[head], Primal, "arc {arc} does not continue a simple path");
            at = head;
        }
        require!(at == destination, Primal, "the path ends at node {at}");
        Ok(())
    }
}
