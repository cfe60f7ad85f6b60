//! Checks of ranked and of disjoint paths.

use bidflow_graph::{InputError, Number, Total, VerifyError};
use bidflow_internal::proof::{TOLERANCE, allowance, check_sum};
use bidflow_internal::require;

use super::tree::{cancelled, room};
use crate::{Path, Problem, Solution, disjoint};

/// Prices are a few sums of a path's length for each node, at most.
const SUMS_A_PRICE: f64 = 8.0;

/// Checks that a path is loopless, joins the given ends and has its stated length. `visited` is left as it was.
fn check_path<T: Number>(
    problem: &Problem<'_, T>,
    path: &Path<T>,
    end: usize,
    visited: &mut [bool],
) -> Result<(), VerifyError> {
    check_walk(problem, path, end)?;
    for &arc in &path.arcs {
        visited[problem.ends(arc).0] = true;
        require!(!visited[problem.ends(arc).1], Primal, "arc {arc} does not continue a loopless path");
    }
    path.arcs.iter().for_each(|&arc| visited[problem.ends(arc).0] = false);
    Ok(())
}

/// The same for a path that may hold cycles.
fn check_walk<T: Number>(problem: &Problem<'_, T>, path: &Path<T>, end: usize) -> Result<(), VerifyError> {
    let mut at = problem.root;
    for &arc in &path.arcs {
        InputError::check_index("arc", arc, problem.graph.graph().arc_count())?;
        require!(problem.ends(arc).0 == at, Primal, "arc {arc} does not continue its path");
        at = problem.ends(arc).1;
    }
    require!(at == end, Primal, "a path ends at node {at}");
    check_sum::<T>(path.length, path.arcs.iter().map(|&arc| problem.graph.weight(arc).map(T::total)))
}

/// Checks that ranked paths are loopless, different and in order, and that `shortest` proves the first of them.
///
/// No short proof is known that none is missing in between; only ranking again shows that.
///
/// # Errors
/// The first condition that does not hold.
pub fn verify_ranked<T: Number>(
    problem: &Problem<'_, T>,
    shortest: &Solution<T>,
    paths: &[Path<T>],
) -> Result<(), VerifyError> {
    let mut visited = vec![false; problem.graph.graph().node_count()];
    check_ranking(problem, shortest, paths, |path, end| check_path(problem, path, end, &mut visited))
}

/// The same for paths that may hold cycles.
///
/// # Errors
/// The first condition that does not hold.
pub fn verify_ranked_with_cycles<T: Number>(
    problem: &Problem<'_, T>,
    shortest: &Solution<T>,
    paths: &[Path<T>],
) -> Result<(), VerifyError> {
    check_ranking(problem, shortest, paths, |path, end| check_walk(problem, path, end))
}

fn check_ranking<T: Number>(
    problem: &Problem<'_, T>,
    shortest: &Solution<T>,
    paths: &[Path<T>],
    mut check: impl FnMut(&Path<T>, usize) -> Result<(), VerifyError>,
) -> Result<(), VerifyError> {
    let (Some(&[end]), false) = (problem.targets.as_deref(), problem.inward) else {
        return Err(VerifyError::Shape("ranked paths have one origin and one destination".into()));
    };
    shortest.verify(problem)?;
    let mut seen = std::collections::HashSet::new();
    let (mut last, scale) = (shortest.objective, cancelled(problem, |_| true));
    for (rank, path) in paths.iter().enumerate() {
        check(path, end)?;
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
    ///
    /// # Errors
    /// The first condition that does not hold.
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
            let most = allowance::<T>(SUMS_A_PRICE * TOLERANCE * scale * graph.node_count() as f64);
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
