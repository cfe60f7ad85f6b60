//! What a file can hold.

use bidflow_graph::{Network, SparseMatrix, WeightedGraph};

use crate::{AnyMatrix, ArcTable, Names, Numeric, Reading, Terms};

/// The problem in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a file has one, and a box would change the public variant")]
pub enum Content {
    /// A cost table, a NumPy array or a Matrix Market array.
    Matrix(AnyMatrix),
    /// DIMACS `asn`, or Matrix Market coordinates.
    Sparse(Numeric<SparseMatrix<i64>, SparseMatrix<f64>>),
    /// DIMACS `min`.
    Network(Numeric<Network<i64>, Network<f64>>),
    /// DIMACS `min` with a sixth number q on some arc, whose cost is then c·x + q·x²/2. The list has each arc's q.
    Quadratic(Network<f64>, Vec<f64>),
    /// DIMACS `max`.
    Capacities {
        /// The arcs.
        graph: Numeric<WeightedGraph<i64>, WeightedGraph<f64>>,
        /// The nodes marked `s`.
        sources: Vec<usize>,
        /// The nodes marked `t`.
        sinks: Vec<usize>,
    },
    /// DIMACS `sp`.
    Lengths(Numeric<WeightedGraph<i64>, WeightedGraph<f64>>),
    /// A table with columns such as `from`, `to` and `cost`.
    Arcs(ArcTable),
}

/// A file's problem, and what its parts are called.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The problem.
    pub content: Content,
    /// The names of the nodes, or of the rows.
    pub names: Names,
    /// The names of the columns; none for a graph.
    pub col_names: Names,
    /// The amounts of the rows and of the columns, if a table has them in its margins.
    pub margins: [Option<Margin>; 2],
    /// How the file was understood.
    pub reading: Reading,
    /// What else it says about the problem.
    pub terms: Terms,
}

impl Document {
    pub(crate) fn graph(content: Content, names: Names) -> Self {
        Self::matrix(content, names, Names::counting(0))
    }

    pub(crate) fn matrix(content: Content, names: Names, col_names: Names) -> Self {
        Self { content, names, col_names, margins: [None, None], reading: Reading::default(), terms: Terms::default() }
    }
}

/// Documents are equal if their problems and names are, however they were written.
impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        (&self.content, &self.names, &self.col_names, &self.margins)
            == (&other.content, &other.names, &other.col_names, &other.margins)
    }
}

/// One amount for each row of a matrix, or for each column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Margin {
    /// The supplies, demands or capacities.
    pub amounts: Numeric<Vec<i64>, Vec<f64>>,
    /// Whether they are capacities, which need not be used up.
    pub are_limits: bool,
    /// The least of each capacity that must be used.
    pub least: Option<Numeric<Vec<i64>, Vec<f64>>>,
}
