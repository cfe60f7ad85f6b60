//! Checks of solutions and proofs, in linear time. They share no code with the solvers.

use bidflow_graph::proof::{TOLERANCE, allowance, check_sum, debug_check, in_range, slack};
use bidflow_graph::{Adjacency, InputError, Number, Total, VerifyError, require};
use num_traits::Zero;

use crate::{Cycle, Error, Path, Problem, Separator, Solution, disjoint};

/// Arcs whose lengths are compared at once.
const STRIP: usize = 16;
/// A bound on the rounding of a comparison in floats, as a share of the prices in it.
const ROUGH: f64 = 4.0 * f64::EPSILON;

/// Passes a solver's answer on. A debug build checks it first.
pub(crate) fn debug_checked<T: Number>(
    problem: &Problem<'_, T>,
    result: Result<Solution<T>, Error>,
) -> Result<Solution<T>, Error> {
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Infeasible(separator)) => separator.verify(problem),
        Err(Error::Unbounded(cycle)) => cycle.verify(problem),
        Err(_) => Ok(()),
    });
    result
}

/// The length less the rise in price, and how far rounding may have moved it.
fn room<T: Number>(length: T, from: T::Total, to: T::Total, scale: f64) -> Result<(T::Total, T::Total), VerifyError> {
    let size = scale + from.real().abs() + to.real().abs();
    Ok((slack(length, to, in_range(T::Total::zero().minus(from))?)?, allowance::<T>(TOLERANCE * size)))
}

/// The size of the most negative length: what sums may have cancelled.
fn cancelled<T: Number>(problem: &Problem<'_, T>, reached: impl Fn(usize) -> bool) -> f64 {
    let arcs = (0..problem.graph.graph().arc_count()).filter(|&arc| reached(problem.ends(arc).0));
    arcs.map(|arc| -problem.graph.finite_weights()[arc].real()).fold(0.0, f64::max)
}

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

impl<T: Number> Solution<T> {
    /// Checks that the tree has the paths asked for, that the prices prove them, and that the objective is their sum.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the prices at an arc's ends.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let graph = problem.graph.graph();
        problem.check()?;
        InputError::check_length("tree arcs", graph.node_count(), self.tree.len())?;
        InputError::check_length("prices", graph.node_count(), self.prices.len())?;
        require!(
            self.root == problem.root && self.prices[self.root] == Some(Zero::zero()),
            Proof,
            "the root's price is not zero"
        );
        let hung = self.check_tree(problem)?;
        // Negative lengths earn room for rounding. Finding them takes a pass, so it waits for a failure.
        self.check_arcs(problem, 0.0)
            .or_else(|_| self.check_arcs(problem, cancelled(problem, |node| self.prices[node].is_some())))?;
        match &problem.targets {
            Some(targets) => {
                require!(targets.iter().all(|&target| hung[target]), Primal, "a target has no path");
                check_sum::<T>(self.objective, targets.iter().map(|&target| self.prices[target]))
            }
            None => check_sum::<T>(self.objective, self.prices.iter().filter(|price| price.is_some()).copied()),
        }
    }

    /// Checks that the tree's arcs lead from the root to their nodes, and marks those.
    fn check_tree(&self, problem: &Problem<'_, T>) -> Result<Vec<bool>, VerifyError> {
        let arcs = problem.graph.graph().arc_count();
        let parent = |(node, arc): (usize, &Option<usize>)| {
            let arc = arc.filter(|&arc| arc < arcs && problem.graph.weight(arc).is_some())?;
            Some(problem.ends(arc)).filter(|ends| ends.1 == node).map(|ends| ends.0 as u32)
        };
        require!(self.tree[self.root].is_none(), Primal, "the root has an arc in the tree");
        let parents: Vec<Option<u32>> = self.tree.iter().enumerate().map(parent).collect();
        let (mut hung, mut way_up) = (vec![false; parents.len()], Vec::new());
        hung[self.root] = true;
        for node in 0..parents.len() {
            if self.tree[node].is_none() && (problem.targets.is_some() || self.prices[node].is_none()) {
                continue;
            }
            let mut at = node;
            while !hung[at] {
                // A way up that is longer than the graph has come round.
                let above = parents[at].filter(|_| way_up.len() < parents.len());
                way_up.push(at);
                at = above.ok_or_else(|| VerifyError::Primal(format!("the tree has no path to node {node}")))? as usize;
            }
            way_up.drain(..).for_each(|node| hung[node] = true);
        }
        Ok(hung)
    }

    /// Checks that no arc is a shortcut, and that the tree's arcs are tight.
    fn check_arcs(&self, problem: &Problem<'_, T>, scale: f64) -> Result<(), VerifyError> {
        let check = |arc: usize| {
            let (from, to) = problem.ends(arc);
            let (Some(length), Some(before)) = (problem.graph.weight(arc), self.prices[from]) else { return Ok(()) };
            let after =
                self.prices[to].ok_or_else(|| VerifyError::Proof(format!("node {to} has a path, but no price")))?;
            let (room, rounding) = room(length, before, after, scale)?;
            require!(room >= -rounding, Proof, "arc {arc} is a shortcut");
            let tight = room <= rounding || self.tree[to] != Some(arc);
            require!(tight, Proof, "arc {arc} is in the tree, but on no shortest path");
            Ok(())
        };
        // Most arcs are settled by a rough comparison, and a strip that is longer than all rises by no look at prices.
        let levels: Vec<f64> = self.prices.iter().map(|price| price.map_or(f64::INFINITY, Total::real)).collect();
        require!(self.prices.iter().flatten().all(|price| price.real().is_finite()), Proof, "a price is not finite");
        let (lowest, highest) = levels.iter().fold((0.0, 0.0), |(low, high), &x| (x.min(low), x.max(high)));
        let longer_than_rises =
            T::from_total(Total::from_real(2.0 * (highest - lowest))).filter(|_| highest.is_finite());
        let lengths = problem.graph.finite_weights();
        for (start, strip) in (0..).step_by(STRIP).zip(lengths.chunks(STRIP)) {
            if longer_than_rises.is_some_and(|long| strip.iter().fold(true, |all, &length| all & (length >= long))) {
                continue;
            }
            for (arc, length) in (start..).zip(strip) {
                let (from, to) = problem.ends(arc);
                let (before, after) = (levels[from], levels[to]);
                let margin = ROUGH * (before.abs() + after.abs());
                if before != f64::INFINITY && length.real() <= after - before + margin && self.tree[to] != Some(arc) {
                    check(arc)?;
                }
            }
        }
        self.tree.iter().flatten().try_for_each(|&arc| check(arc))
    }
}

/// Checks that a path is loopless, joins the given ends and has its stated length. `visited` is left as it was.
fn check_path<T: Number>(
    problem: &Problem<'_, T>,
    path: &Path<T>,
    end: usize,
    visited: &mut [bool],
) -> Result<(), VerifyError> {
    let mut at = problem.root;
    for &arc in &path.arcs {
        InputError::check_index("arc", arc, problem.graph.graph().arc_count())?;
        visited[at] = true;
        require!(
            problem.ends(arc).0 == at && !visited[problem.ends(arc).1],
            Primal,
            "arc {arc} does not continue a loopless path"
        );
        at = problem.ends(arc).1;
    }
    path.arcs.iter().for_each(|&arc| visited[problem.ends(arc).0] = false);
    require!(at == end, Primal, "a path ends at node {at}");
    check_sum::<T>(path.length, path.arcs.iter().map(|&arc| problem.graph.weight(arc).map(T::total)))
}

/// Checks that ranked paths are loopless, different and in order, and that `shortest` proves the first of them.
///
/// No short proof is known that none is missing in between; only ranking again shows that.
pub fn verify_ranked<T: Number>(
    problem: &Problem<'_, T>,
    shortest: &Solution<T>,
    paths: &[Path<T>],
) -> Result<(), VerifyError> {
    let (Some(&[end]), false) = (problem.targets.as_deref(), problem.inward) else {
        return Err(VerifyError::Shape("ranked paths have one origin and one destination".into()));
    };
    shortest.verify(problem)?;
    let (mut visited, mut seen) = (vec![false; shortest.tree.len()], std::collections::HashSet::new());
    let (mut last, scale) = (shortest.objective, cancelled(problem, |_| true));
    for (rank, path) in paths.iter().enumerate() {
        check_path(problem, path, end, &mut visited)?;
        require!(seen.insert(&path.arcs), Primal, "path {rank} stands twice");
        let rounding = allowance::<T>(TOLERANCE * (scale + last.real().abs()));
        require!(
            path.length >= last - rounding && (rank > 0 || path.length <= last + rounding),
            Proof,
            "path {rank} is out of order"
        );
        last = path.length;
    }
    Ok(())
}

impl<T: Number> disjoint::Solution<T> {
    /// Checks that the paths are disjoint, that the prices prove them, and that the objective is their total length.
    pub fn verify(&self, problem: &disjoint::Problem<'_, T>) -> Result<(), VerifyError> {
        let (graph, single) = (problem.graph.graph(), Problem::new(problem.graph, problem.origin));
        problem.check()?;
        InputError::check_length("paths", problem.count, self.paths.len())?;
        InputError::check_length("prices", graph.node_count(), self.prices.len())?;
        let (mut used, mut entered) = (vec![false; graph.arc_count()], vec![false; graph.node_count()]);
        let mut visited = entered.clone();
        for path in &self.paths {
            check_path(&single, path, problem.destination, &mut visited)?;
            for &arc in &path.arcs {
                let head = graph.ends(arc).1;
                let crowded =
                    std::mem::replace(&mut entered[head], true) && head != problem.destination && !problem.shared_nodes;
                require!(!std::mem::replace(&mut used[arc], true) && !crowded, Primal, "two paths meet at arc {arc}");
            }
        }
        check_sum::<T>(self.objective, self.paths.iter().map(|path| Some(path.length)))?;
        require!(self.prices[problem.origin].is_some(), Proof, "the origin has no price");
        let scale = cancelled(&single, |node| self.prices[node].is_some())
            + self.paths.iter().map(|path| path.length.real().abs()).sum::<f64>();
        // Only prices on the scale of the paths earn room for rounding.
        let holds = |length: T, from, to, at_least: bool, at_most: bool| {
            let (room, rounding) = room(length, from, to, scale)?;
            let most = allowance::<T>(8.0 * TOLERANCE * scale * graph.node_count() as f64);
            let rounding = if rounding < most { rounding } else { most };
            Ok::<_, VerifyError>((!at_most || room >= -rounding) && (!at_least || room <= rounding))
        };
        for arc in (0..graph.arc_count()).filter(|&arc| problem.may_use(arc)) {
            let ((tail, head), length) = (graph.ends(arc), problem.graph.finite_weights()[arc]);
            if let Some([_, from]) = self.prices[tail] {
                let [to, _] = self.prices[head]
                    .ok_or_else(|| VerifyError::Proof(format!("node {head} has a path, but no price")))?;
                require!(holds(length, from, to, used[arc], !used[arc])?, Proof, "the prices do not hold on arc {arc}");
            }
        }
        for node in (0..graph.node_count()).filter(|&node| node != problem.origin && node != problem.destination) {
            let Some([from, to]) = self.prices[node] else { continue };
            require!(
                holds(T::zero(), from, to, entered[node], !entered[node] || problem.shared_nodes)?,
                Proof,
                "the prices do not hold at node {node}"
            );
        }
        Ok(())
    }
}

impl Separator {
    /// Checks that a target of the problem has no path.
    pub fn verify<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        require!(
            problem.targets.iter().flatten().any(|&target| target == self.target),
            Shape,
            "node {} is no target",
            self.target
        );
        require!(!reached(problem, |_| true)[self.target], Proof, "node {} has a path", self.target);
        Ok(())
    }

    /// Checks that fewer nodes and arcs than the paths asked for cut the destination off.
    pub fn verify_disjoint<T: Number>(&self, problem: &disjoint::Problem<'_, T>) -> Result<(), VerifyError> {
        problem.check()?;
        let graph = problem.graph.graph();
        let (removed, mut closed) = (graph.node_set(&self.nodes)?, vec![false; graph.arc_count()]);
        for &arc in &self.arcs {
            InputError::check_index("arc", arc, closed.len())?;
            closed[arc] = true;
        }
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
    pub fn verify<T: Number>(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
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
