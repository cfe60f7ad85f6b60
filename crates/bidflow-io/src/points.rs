//! Tables of points, and how two of them go together.

use bidflow_graph::{Matrix, Points};

use crate::{Error, Names, Reading};

/// A matrix of distances with more entries takes over a gigabyte.
const MOST_DISTANCES: usize = 1 << 27;

/// A distance that TSPLIB defines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OwnMetric {
    pub(crate) name: &'static str,
    pub(crate) dimension: usize,
    pub(crate) distance: fn(&[f64], &[f64]) -> f64,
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
    /// Whether the coordinates are headed x and y.
    pub(crate) in_plane: bool,
    /// The keyword of each coordinate's heading, which is empty if it has none.
    pub(crate) headings: Vec<String>,
    pub(crate) own_metric: Option<OwnMetric>,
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
            in_plane: false,
            headings: Vec::new(),
            own_metric: None,
        }
    }

    fn reorder(&mut self, order: &[usize]) -> Result<(), Error> {
        let point = |index: usize| self.points.point(index);
        let coordinates: Vec<f64> =
            (0..self.points.count()).flat_map(|index| order.iter().map(move |&axis| point(index)[axis])).collect();
        self.points = Points::new(order.len(), coordinates).map_err(Error::whole)?;
        self.headings = order.iter().map(|&axis| self.headings[axis].clone()).collect();
        Ok(())
    }

    /// Puts the coordinates of two tables in one order, by their headings. An x and a y are a longitude and a latitude
    /// beside those, or if the points are known to be `on_globe`.
    ///
    /// # Errors
    /// If a heading is in different places in the two, and their other headings differ.
    pub fn align(&mut self, other: &mut Self, on_globe: bool) -> Result<(), Error> {
        let on_globe = on_globe || self.on_globe || other.on_globe;
        for table in [&mut *self, &mut *other]
            .into_iter()
            .filter(|table| on_globe && table.in_plane && table.headings.len() == 2)
        {
            table.reorder(&[1, 0])?;
            (table.on_globe, table.in_plane) = (true, false);
            table.reading.warns("x was read as the longitude, and y as the latitude");
        }
        let theirs = Names::words(other.headings.clone());
        let places: Vec<_> =
            self.headings.iter().map(|heading| theirs.find(heading).filter(|_| !heading.is_empty())).collect();
        let Some(moved) = (0..places.len()).find(|&axis| places[axis].is_some_and(|place| place != axis)) else {
            return Ok(());
        };
        let is_distinct =
            |order: &Vec<usize>| order.iter().collect::<std::collections::HashSet<_>>().len() == theirs.count();
        match places.into_iter().collect::<Option<Vec<_>>>().filter(is_distinct) {
            Some(order) => other.reorder(&order),
            None => Err(Error::whole(format_args!(
                "both tables have a column '{}', but in different places and among different headings",
                self.headings[moved]
            ))),
        }
    }

    /// The distances to another table's points in the metric that TSPLIB files name, unless it is the Euclidean one.
    ///
    /// # Errors
    /// If the tables differ in their metric or dimension, or have too many points for a matrix.
    pub fn own_distances(&self, other: &Self) -> Result<Option<Matrix<'static, f64>>, Error> {
        let Some(metric) = self.own_metric.or(other.own_metric) else { return Ok(None) };
        let [rows, cols] = [self, other].map(|table| table.points.count());
        let fault = |cause: &str| {
            Err(Error::whole(format_args!("the metric {} {cause}; choose another with --metric", metric.name)))
        };
        if self.own_metric.map(|own| own.name) != other.own_metric.map(|own| own.name) {
            return fault("is that of only one of the two files");
        } else if [self, other].iter().any(|table| table.points.dimension() != metric.dimension) {
            return fault("has another number of coordinates");
        } else if rows.saturating_mul(cols) > MOST_DISTANCES {
            return fault("needs a matrix, which is too large for so many points");
        }
        let distance = |at: usize| (metric.distance)(self.points.point(at / cols), other.points.point(at % cols));
        Matrix::new(rows, cols, (0..rows * cols).map(distance).collect::<Vec<_>>()).map(Some).map_err(Error::whole)
    }
}

impl PartialEq for PointTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.points, &self.masses, &self.names) == (&other.points, &other.masses, &other.names)
    }
}
