//! What a file can hold.

use bidflow_graph::{Network, Number, Points, SparseMatrix, WeightedGraph};

use crate::{AnyMatrix, ArcTable, Error, Names, Numeric, Reading};

/// The problem in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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
}

impl Document {
    pub(crate) fn graph(content: Content, names: Names) -> Self {
        Self::matrix(content, names, Names::counting(0))
    }

    pub(crate) fn matrix(content: Content, names: Names, col_names: Names) -> Self {
        Self { content, names, col_names, margins: [None, None], reading: Reading::default() }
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

/// A list of masses or supplies, which may come with names.
#[derive(Clone, Debug)]
pub struct Amounts {
    pub(crate) values: Numeric<Vec<i64>, Vec<f64>>,
    /// Each value's name and line.
    pub(crate) labels: Option<Vec<(String, u64)>>,
    pub(crate) reading: Reading,
}

impl PartialEq for Amounts {
    fn eq(&self, other: &Self) -> bool {
        (&self.values, &self.labels) == (&other.values, &other.labels)
    }
}

impl Amounts {
    pub(crate) fn unnamed(values: Numeric<Vec<i64>, Vec<f64>>) -> Self {
        Self { values, labels: None, reading: Reading::default() }
    }

    /// How the file was understood.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// One amount for each of `names`. Named amounts may come in any order, and absent ones are zero.
    ///
    /// # Errors
    /// If their number is wrong, or a name is unknown or stands twice.
    pub fn arrange(self, names: &Names, what: &str) -> Result<Numeric<Vec<i64>, Vec<f64>>, Error> {
        fn arrange<T: Number>(
            values: Vec<T>,
            labels: Option<Vec<(String, u64)>>,
            names: &Names,
            what: &str,
        ) -> Result<Vec<T>, Error> {
            let Some(labels) = labels else {
                let (found, expected) = (values.len(), names.count());
                let mismatch =
                    || Error::whole(format_args!("it has {found} numbers, but there are {expected} {what}s"));
                return if found == expected { Ok(values) } else { Err(mismatch()) };
            };
            let mut arranged = vec![None; names.count()];
            for ((name, line), value) in labels.into_iter().zip(values) {
                let shown = crate::error::quoted(&name);
                let index = names
                    .find(&name)
                    .ok_or_else(|| Error::at(line, format_args!("no single {what} is called {shown}")))?;
                if arranged[index].replace(value).is_some() {
                    return Err(Error::at(line, format_args!("{shown} is listed twice")));
                }
            }
            Ok(arranged.into_iter().map(Option::unwrap_or_default).collect())
        }
        Ok(match self.values {
            Numeric::Integer(values) => Numeric::Integer(arrange(values, self.labels, names, what)?),
            Numeric::Real(values) => Numeric::Real(arrange(values, self.labels, names, what)?),
        })
    }
}

/// Points, one to a row of a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointTable {
    /// The coordinates.
    pub points: Points<'static>,
    /// The column of masses, supplies, demands or capacities, if there is one. A picture's add up to 1.
    pub masses: Option<Vec<f64>>,
    /// Whether those are capacities, which need not be used up.
    pub masses_are_limits: bool,
    /// Whether the coordinates are a latitude and a longitude, in that order.
    pub on_globe: bool,
    /// The points' names.
    pub names: Names,
    /// How the file was understood.
    pub reading: Reading,
}

impl PointTable {
    pub(crate) fn unnamed(points: Points<'static>) -> Self {
        Self {
            names: Names::counting(points.count()),
            points,
            masses: None,
            masses_are_limits: false,
            on_globe: false,
            reading: Reading::default(),
        }
    }
}

impl PartialEq for PointTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.points, &self.masses, &self.names) == (&other.points, &other.masses, &other.names)
    }
}
