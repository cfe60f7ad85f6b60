//! Arcs as read, before it is known whether their numbers are integers.

use bidflow_graph::{FlowArc, InputError, MAX_ARCS, Network, Short, SparseMatrix, WeightedGraph};

use crate::Error;
use crate::number::{Parsed, Value, Values};

/// A column is empty if the file does not have it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ArcList {
    pub(crate) tails: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) lower: Values,
    pub(crate) upper: Values,
    pub(crate) cost: Values,
    pub(crate) quadratic: Values,
}

impl ArcList {
    pub(crate) fn columns(&self) -> [&Values; 3] {
        [&self.lower, &self.upper, &self.cost]
    }

    /// Adds an arc's bounds. An upper bound of −1 over a lower bound of at least 0 is unlimited.
    #[inline]
    pub(crate) fn push_bounds(&mut self, lower: Value, upper: Value, line: u64) -> Result<(), String> {
        let upper = if upper.real() == -1.0 && lower.real() >= 0.0 { Value::INFINITY } else { upper };
        if upper.is_below(lower) {
            return Err(format!(
                "the capacity {} is below the lower bound {}",
                Short(upper.real()),
                Short(lower.real())
            ));
        }
        // Lower bounds are rare, so zeros are stored only up to the last other one.
        if lower != Value::Integer(0) {
            self.lower.pad(self.upper.len());
            self.lower.push(lower, line);
        }
        self.upper.push(upper, line);
        Ok(())
    }

    /// Adds the reverse of each of these arcs, after all others.
    pub(crate) fn add_reverses(&mut self, arcs: Vec<usize>) -> Result<(), Error> {
        InputError::check_size("arcs", self.tails.len() + arcs.len(), MAX_ARCS).map_err(Error::whole)?;
        for arc in arcs {
            if arc < self.lower.len() && self.lower.get::<f64>(arc) != Some(0.0) {
                return Err(Error::whole(format_args!(
                    "arc {} has a lower bound, and so cannot go both ways",
                    arc + 1
                )));
            }
            self.tails.push(self.heads[arc]);
            self.heads.push(self.tails[arc]);
            for column in
                [&mut self.cost, &mut self.upper, &mut self.quadratic].into_iter().filter(|column| column.len() > 0)
            {
                column.repeat(arc);
            }
        }
        Ok(())
    }

    fn ends(&self) -> impl Iterator<Item = (usize, (usize, usize))> + Clone {
        self.tails.iter().zip(&self.heads).map(|(&tail, &head)| (tail as usize, head as usize)).enumerate()
    }

    pub(crate) fn network<T: Parsed>(
        &self,
        nodes: usize,
        supplies: impl Iterator<Item = (usize, T)>,
    ) -> Result<Network<T>, Error> {
        let mut network = Network::new(nodes).map_err(Error::whole)?;
        for (node, supply) in supplies {
            network.set_supply(node, supply).map_err(Error::whole)?;
        }
        let get = |column: &Values, arc: usize| if arc < column.len() { column.get(arc) } else { Some(T::zero()) };
        for (arc, (tail, head)) in self.ends() {
            let data = FlowArc::cost(get(&self.cost, arc).unwrap_or_default());
            network
                .add_arc(tail, head, data.at_least(get(&self.lower, arc)).capacity(self.upper.get(arc)))
                .map_err(Error::whole)?;
        }
        Ok(network)
    }

    pub(crate) fn weighted<T: Parsed>(&self, nodes: usize, weights: &Values) -> Result<WeightedGraph<T>, Error> {
        let mut graph = WeightedGraph::new(nodes).map_err(Error::whole)?;
        for (arc, (tail, head)) in self.ends() {
            graph.add_arc(tail, head, weights.get::<T>(arc)).map_err(Error::whole)?;
        }
        Ok(graph)
    }

    /// The arcs as entries from rows to columns, without the forbidden ones.
    pub(crate) fn sparse<T: Parsed>(&self, rows: usize, cols: usize) -> Result<SparseMatrix<T>, Error> {
        let entries = self.ends().filter_map(|(arc, (row, col))| Some((row, col, self.cost.get(arc)?)));
        SparseMatrix::new(rows, cols, entries).map_err(Error::whole)
    }
}
