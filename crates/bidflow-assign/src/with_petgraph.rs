//! Matching in a bipartite petgraph graph, in one call.

use std::collections::HashMap;

use bidflow_graph::petgraph::visit::EdgeRef;
use bidflow_graph::{AnyGraph, GraphView, Number, SparseMatrix, VerifyError, Weight};

use crate::{Error, Solution, Solver, Stats, Status, Terms};

/// A matching, under the graph's own ids.
#[derive(Clone, Debug)]
pub struct GraphMatching<N, E, T: Number> {
    /// Whether it is optimal, or a gap or a limit has ended the solve.
    pub status: Status,
    /// The sum of the matched costs.
    pub objective: T::Total,
    /// The matched pairs, each as its row's node and its column's.
    pub pairs: Vec<(N, N)>,
    /// The edge of each pair.
    pub edges: Vec<E>,
    /// The partner of each matched node, on either side.
    pub mates: HashMap<N, N>,
    /// Each node's price, as in [`Solution`].
    pub prices: HashMap<N, T::Total>,
    costs: SparseMatrix<T>,
    terms: Terms<T>,
    solution: Solution<T>,
}

impl<N, E, T: Number> GraphMatching<N, E, T> {
    /// Checks the proof of the answer that was found, against the graph as it was then.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(self.terms.on(&self.costs))
    }

    /// What ran.
    pub fn stats(&self) -> &Stats {
        &self.solution.stats
    }
}

impl Solver {
    /// [`solve_graph`] with these options.
    ///
    /// # Errors
    /// Those of [`solve_graph`], and [`Error::Stopped`] at a limit.
    pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
        &self,
        graph: G,
        is_row: impl FnMut(G::NodeId) -> bool,
        mut cost: impl FnMut(G::EdgeRef) -> W,
        terms: Terms<T>,
    ) -> Result<GraphMatching<G::NodeId, G::EdgeId, T>, Error> {
        let mut offers = Vec::new();
        let sides = GraphView::new(graph).try_bipartite(is_row, |edge, (row, col)| {
            let cost = cost(edge).to_limit("a cost in row", row)?;
            offers.push((row, col, cost, edge.id()));
            Ok(cost)
        })?;
        let problem = terms.on(&sides.costs);
        let solution = self.solve(problem)?;
        // Of parallel edges, the first of the best is the pair's.
        let mut edges = vec![None; sides.rows.len()];
        for (row, col, cost, edge) in offers {
            if solution.col_of_row[row] == Some(col) && cost == problem.cost(row, col) {
                edges[row].get_or_insert(edge);
            }
        }
        let pairs = sides.nodes(solution.pairs());
        let nodes = sides.rows.iter().chain(&sides.cols).copied();
        Ok(GraphMatching {
            status: solution.status,
            objective: solution.objective,
            edges: edges.into_iter().flatten().collect(),
            mates: pairs.iter().flat_map(|&(row, col)| [(row, col), (col, row)]).collect(),
            prices: nodes.zip(solution.row_prices.iter().chain(&solution.col_prices).copied()).collect(),
            pairs,
            costs: sides.costs,
            terms,
            solution,
        })
    }
}

/// Finds the best matching in a petgraph graph whose every edge joins a row to a column. A cost of `None` forbids its edge.
///
/// ```
/// use bidflow_assign::petgraph::graphmap::UnGraphMap;
/// use bidflow_assign::{Terms, solve_graph};
///
/// // Capitals are workers, and the others are jobs.
/// let hours = UnGraphMap::<char, u32>::from_edges([('A', 'x', 1), ('A', 'y', 2), ('B', 'x', 3)]);
/// let matching = solve_graph(&hours, char::is_uppercase, |(_, _, hours)| hours, Terms::new())?;
/// assert_eq!((matching.objective, matching.mates[&'A'], matching.mates[&'x']), (5, 'y', 'B'));
/// matching.verify()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`GraphView::bipartite`], and of [`solve`](crate::solve), whose proof has its numbers. [`Error::Overflow`] also for a
/// cost above `i64::MAX`.
pub fn solve_graph<G: AnyGraph, T: Number, W: Weight<Number = T>>(
    graph: G,
    is_row: impl FnMut(G::NodeId) -> bool,
    cost: impl FnMut(G::EdgeRef) -> W,
    terms: Terms<T>,
) -> Result<GraphMatching<G::NodeId, G::EdgeId, T>, Error> {
    Solver::new().solve_graph(graph, is_row, cost, terms)
}
