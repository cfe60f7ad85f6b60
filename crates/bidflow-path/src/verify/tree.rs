//! Checks of trees of shortest paths.

use bidflow_graph::memory::{collected, prefetch};
use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{TOLERANCE, allowance, check_sum, in_range, slack};
use bidflow_internal::{NONE, concrete, require};
use num_traits::Zero;

use crate::{Problem, Solution};

/// Arcs whose lengths are compared at once.
const STRIP: usize = 16;
/// A bound on the rounding of a comparison in floats, as a share of the prices in it.
const ROUGH: f64 = 4.0 * f64::EPSILON;

/// Integers below this size are exact as floats.
const EXACT: f64 = (1u64 << 53) as f64;

/// All that the check of an arc reads of its far end, in one cache line.
struct Node {
    /// The price, roughly; infinite if there is none.
    level: f64,
    /// The node's arc in the tree, and its other end once that arc has passed.
    arc: u32,
    parent: u32,
}

/// The length less the rise in price, and how far rounding may have moved it.
pub(super) fn room<T: Number>(
    length: T,
    from: T::Total,
    to: T::Total,
    scale: f64,
) -> Result<(T::Total, T::Total), VerifyError> {
    let size = scale + from.real().abs() + to.real().abs();
    Ok((slack(length, to, in_range(T::Total::zero().minus(from))?)?, allowance::<T>(TOLERANCE * size)))
}

/// The size of the most negative length: what sums may have cancelled.
pub(super) fn cancelled<T: Number>(problem: &Problem<'_, T>, reached: impl Fn(usize) -> bool) -> f64 {
    let arcs = (0..problem.graph.graph().arc_count()).filter(|&arc| reached(problem.ends(arc).0));
    arcs.map(|arc| -problem.graph.finite_weights()[arc].real()).fold(0.0, f64::max)
}

impl<T: Number> Solution<T> {
    /// Checks that the tree has the paths asked for, that the prices prove them, and that the objective is their sum.
    ///
    /// Integers are checked exactly. Floats may be off by about 2e-13 of the prices at an arc's ends.
    ///
    /// # Errors
    /// The first condition that does not hold.
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        fn check<T: Number>(solution: &Solution<T>, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
            solution.check(problem)
        }
        concrete!(wide check: fn(&Solution<T>, &Problem<'_, T>) -> Result<(), VerifyError>)(self, problem)
    }

    fn check(&self, problem: &Problem<'_, T>) -> Result<(), VerifyError> {
        let graph = problem.graph.graph();
        problem.check()?;
        InputError::check_length("tree arcs", graph.node_count(), self.tree.len())?;
        InputError::check_length("prices", graph.node_count(), self.prices.len())?;
        require!(
            self.root == problem.root && self.prices[self.root] == Some(Zero::zero()),
            Proof,
            "the root's price is not zero"
        );
        require!(self.prices.iter().flatten().all(|price| price.real().is_finite()), Proof, "a price is not finite");
        let mut nodes = collected(self.prices.iter().zip(&self.tree).map(|(price, arc)| Node {
            level: price.map_or(f64::INFINITY, Total::real),
            arc: arc.and_then(|arc| arc.try_into().ok()).unwrap_or(NONE),
            parent: NONE,
        }));
        // Negative lengths earn room for rounding. Finding them takes a pass, so it waits for a failure.
        if self.check_arcs(problem, &mut nodes, 0.0).is_err() {
            self.check_arcs(problem, &mut nodes, cancelled(problem, |node| self.prices[node].is_some()))?;
        }
        let hung = self.check_tree(problem, &nodes)?;
        match &problem.targets {
            Some(targets) => {
                require!(targets.iter().all(|&target| hung[target]), Primal, "a target has no path");
                check_sum::<T>(self.objective, targets.iter().map(|&target| self.prices[target]))
            }
            None => check_sum::<T>(self.objective, self.prices.iter().filter(|price| price.is_some()).copied()),
        }
    }

    /// Marks the nodes that the tree's arcs lead to from the root, which must be all that it has.
    fn check_tree(&self, problem: &Problem<'_, T>, nodes: &[Node]) -> Result<Vec<bool>, VerifyError> {
        require!(self.tree[self.root].is_none(), Primal, "the root has an arc in the tree");
        let parents: Vec<u32> = nodes.iter().map(|node| node.parent).collect();
        let (mut hung, mut way_up) = (vec![false; parents.len()], Vec::new());
        hung[self.root] = true;
        for node in 0..parents.len() {
            if self.tree[node].is_none() && (problem.targets.is_some() || nodes[node].level == f64::INFINITY) {
                continue;
            }
            let mut at = node;
            while !hung[at] {
                // A way up that is longer than the graph has come round.
                require!(
                    parents[at] != NONE && way_up.len() < parents.len(),
                    Primal,
                    "the tree has no path to node {node}"
                );
                way_up.push(at);
                at = parents[at] as usize;
            }
            way_up.drain(..).for_each(|node| hung[node] = true);
        }
        Ok(hung)
    }

    /// Checks that no arc is a shortcut, and that the tree's arcs are tight. Notes the parents on the way.
    fn check_arcs(&self, problem: &Problem<'_, T>, nodes: &mut [Node], scale: f64) -> Result<(), VerifyError> {
        let (lowest, highest) =
            nodes.iter().fold((0.0, 0.0), |(low, high), node| (node.level.min(low), node.level.max(high)));
        let levels_are_exact =
            !T::INTEGER || nodes.iter().all(|node| node.level.abs() < EXACT || node.level == f64::INFINITY);
        let price = |node: usize, level: f64| {
            if levels_are_exact { level.is_finite().then(|| Total::from_real(level)) } else { self.prices[node] }
        };
        // Most arcs are settled by a rough comparison, and a strip that is longer than all rises by no look at prices.
        let rises = T::from_total(Total::from_real(2.0 * (highest - lowest))).filter(|_| highest.is_finite());
        let graph = problem.graph.graph();
        let far_ends = if problem.inward { graph.tails() } else { graph.heads() };
        for (start, strip) in (0..).step_by(STRIP).zip(problem.graph.finite_weights().chunks(STRIP)) {
            if rises.is_some_and(|rises| strip.iter().fold(true, |all, &length| all & (length > rises))) {
                continue;
            }
            far_ends[start..].iter().skip(STRIP).take(STRIP).for_each(|&node| prefetch(nodes, node as usize));
            for (arc, &length) in (start..).zip(strip) {
                let (from, to) = problem.ends(arc);
                let (before, after, in_tree) = (nodes[from].level, nodes[to].level, nodes[to].arc == arc as u32);
                let is_clear = length.real() > after - before + ROUGH * (before.abs() + after.abs());
                if (is_clear && !in_tree) || problem.graph.weight(arc).is_none() {
                    continue;
                }
                let Some(before) = price(from, before) else { continue };
                let after = price(to, after)
                    .ok_or_else(|| VerifyError::Proof(format!("node {to} has a path, but no price")))?;
                let (room, rounding) = room(length, before, after, scale)?;
                require!(room >= -rounding, Proof, "arc {arc} is a shortcut");
                if in_tree {
                    require!(room <= rounding, Proof, "arc {arc} is in the tree, but on no shortest path");
                    nodes[to].parent = from as u32;
                }
            }
        }
        Ok(())
    }
}
