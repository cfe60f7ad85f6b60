//! Separable three-dimensional assignment, as disjoint paths through three layers (Bertsekas and Castañon, *A Generic Auction
//! Algorithm for the Minimum Cost Network Flow Problem*, §4).

use bidflow_graph::{InputError, Matrix, Number, WeightedGraph};

use super::{Problem, Solution};
use crate::Path;

/// The choice of triples (i, j, k) that share no index in any place, each at the cost `first[i][j] + second[j][k]`.
///
/// Two crews each take a van to a site:
///
/// ```
/// use bidflow_path::disjoint::{Triples, solve};
/// use bidflow_path::Matrix;
///
/// let (crew_to_van, van_to_site) = (Matrix::<i64>::from_rows(&[[1, 5], [2, 3]])?, Matrix::from_rows(&[[9, 1], [2, 4]])?);
/// let triples = Triples::new(&crew_to_van, &van_to_site)?;
/// let solution = solve(&triples.problem(2))?;
/// assert_eq!((solution.objective, triples.chosen(&solution)), (7, vec![[0, 0, 1], [1, 1, 0]]));
/// solution.verify(&triples.problem(2))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Triples<T> {
    /// The three layers in order, and then the origin and the destination.
    graph: WeightedGraph<T>,
    /// Each layer's first node, and the origin.
    starts: [usize; 4],
}

impl<T: Number> Triples<T> {
    /// An infinite or forbidden entry forbids its pair.
    ///
    /// # Errors
    /// Unless `second` has a row for each column of `first`, or for an entry that is NaN or minus infinity.
    pub fn new(first: &Matrix<'_, T>, second: &Matrix<'_, T>) -> Result<Self, InputError> {
        InputError::check_length("rows in the second matrix", first.cols(), second.rows())?;
        let (middle, last) = (first.rows(), first.rows() + first.cols());
        let origin = last + second.cols();
        let mut graph = WeightedGraph::new(origin + 2)?;
        for (matrix, from, to) in [(first, 0, middle), (second, middle, last)] {
            for (row, col) in (0..matrix.rows()).flat_map(|row| (0..matrix.cols()).map(move |col| (row, col))) {
                graph.add_arc(from + row, to + col, matrix.get(row, col))?;
            }
        }
        for (tail, head) in (0..middle).map(|node| (origin, node)).chain((last..origin).map(|node| (node, origin + 1)))
        {
            graph.add_arc(tail, head, T::zero())?;
        }
        Ok(Self { graph, starts: [0, middle, last, origin] })
    }

    /// The problem of choosing `count` triples.
    pub fn problem(&self, count: usize) -> Problem<'_, T> {
        Problem::new(&self.graph, self.starts[3], self.starts[3] + 1, count)
    }

    /// The triples of a solution to that problem, in rising order.
    ///
    /// # Panics
    /// If it solves another problem.
    pub fn chosen(&self, solution: &Solution<T>) -> Vec<[usize; 3]> {
        let mut triples: Vec<_> = solution.paths.iter().map(|path| self.along(path)).collect();
        triples.sort_unstable();
        triples
    }

    /// The triple of one of its paths, whose length is the triple's cost.
    ///
    /// # Panics
    /// If the path is another problem's.
    pub fn along(&self, path: &Path<T>) -> [usize; 3] {
        [0, 1, 2].map(|layer| self.graph.graph().ends(path.arcs[layer]).1 - self.starts[layer])
    }
}
