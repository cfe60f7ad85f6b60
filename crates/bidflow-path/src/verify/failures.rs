//! Checks of the proofs that there is no answer.

use bidflow_graph::{Adjacency, InputError, Number, Total, VerifyError};
use bidflow_internal::proof::in_range;
use bidflow_internal::require;
use num_traits::Zero;

use crate::{Cycle, Problem, Separator, disjoint};

/// The nodes that the root reaches by the arcs that `open` accepts.
fn reached<T: Number>(problem: &Problem<'_, T>, open: impl Fn(usize) -> bool + Copy) -> Vec<bool> {
    let graph = problem.graph.graph();
    let arcs = (0..graph.arc_count()).filter(|&arc| problem.graph.weight(arc).is_some() && open(arc));
    let next = Adjacency::new(graph.node_count(), arcs.map(|arc| (problem.ends(arc).0 as u32, problem.ends(arc).1)));
    let (mut reached, mut stack) = (vec![false; graph.node_count()], vec![problem.root]);
    reached[problem.root] = true;
    while let Some(node) = stack.pop() {
        stack.extend(next.of(node).iter().filter(|&&next| !std::mem::replace(&mut reached[next], true)));
    }
    reached
}

impl Separator {
    /// Checks that a target has no path; or, for disjoint paths, that it cuts the destination off and is too small for them.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<T: Number>(&self, problem: &impl Constraints<T>) -> Result<(), VerifyError> {
        problem.check_separator(self)
    }

    fn check<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        require!(
            problem.targets.iter().flatten().any(|&target| target == self.target),
            Shape,
            "node {} is no target",
            self.target
        );
        require!(self.nodes.is_empty() && self.arcs.is_empty(), Shape, "it lists parts of paths that do not exist");
        require!(!reached(problem, |_| true)[self.target], Proof, "node {} has a path", self.target);
        Ok(())
    }

    /// The same as [`verify`](Self::verify), for disjoint paths alone.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify_disjoint<T: Number>(&self, problem: &disjoint::Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        let graph = problem.graph.graph();
        let (removed, mut closed) = (graph.node_set(&self.nodes)?, vec![false; graph.arc_count()]);
        for &arc in &self.arcs {
            InputError::check_index("arc", arc, closed.len())?;
            closed[arc] = true;
        }
        require!(self.target == problem.destination, Shape, "node {} is no target", self.target);
        let shareable =
            removed[problem.origin] || removed[problem.destination] || (problem.shared_nodes && !self.nodes.is_empty());
        require!(
            !shareable && self.nodes.len() + self.arcs.len() < problem.count,
            Proof,
            "enough paths could pass through it"
        );
        let reached =
            reached(&Problem::new(problem.graph, problem.origin), |arc| !closed[arc] && !removed[graph.ends(arc).1]);
        require!(!reached[problem.destination], Proof, "a path avoids it");
        Ok(())
    }
}

impl Cycle {
    /// Checks that the arcs form a cycle of negative length that a path from or to the root can take.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify<T: Number>(&self, problem: &impl Constraints<T>) -> Result<(), VerifyError> {
        problem.check_cycle(self)
    }

    fn check<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let graph = problem.graph.graph();
        problem.check()?;
        self.arcs.iter().try_for_each(|&arc| InputError::check_index("arc", arc, graph.arc_count()))?;
        let closed = self
            .arcs
            .iter()
            .zip(self.arcs.iter().cycle().skip(1))
            .all(|(&arc, &next)| graph.ends(arc).1 == graph.ends(next).0);
        require!(closed && !self.arcs.is_empty(), Proof, "the arcs form no cycle");
        let lengths: Option<Vec<_>> = self.arcs.iter().map(|&arc| problem.graph.weight(arc).map(T::total)).collect();
        let length = in_range(lengths.and_then(Total::checked_sum))?;
        require!(length < Zero::zero(), Proof, "the cycle's length is {}", length);
        require!(
            reached(problem, |_| true)[graph.ends(self.arcs[0]).0],
            Proof,
            "the cycle has no path to or from the root"
        );
        Ok(())
    }
}

/// A problem that a [`Separator`] or a [`Cycle`] can be checked against: one of shortest or of disjoint paths.
pub trait Constraints<T: Number> {
    #[doc(hidden)]
    fn check_separator(&self, separator: &Separator) -> Result<(), VerifyError>;
    #[doc(hidden)]
    fn check_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError>;
}

impl<T: Number> Constraints<T> for Problem<'_, T> {
    fn check_separator(&self, separator: &Separator) -> Result<(), VerifyError> {
        separator.check(self)
    }

    fn check_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError> {
        cycle.check(self)
    }
}

impl<T: Number> Constraints<T> for disjoint::Problem<'_, T> {
    fn check_separator(&self, separator: &Separator) -> Result<(), VerifyError> {
        separator.verify_disjoint(self)
    }

    fn check_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError> {
        cycle.check(&Problem::new(self.graph, self.origin))
    }
}

impl<T: Number, P: std::ops::Deref<Target: Constraints<T>>> Constraints<T> for P {
    fn check_separator(&self, separator: &Separator) -> Result<(), VerifyError> {
        (**self).check_separator(separator)
    }

    fn check_cycle(&self, cycle: &Cycle) -> Result<(), VerifyError> {
        (**self).check_cycle(cycle)
    }
}
