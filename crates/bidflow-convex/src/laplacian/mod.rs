//! The linear system of a Newton step. Each link is a conductor with a weight; given the current that enters each node,
//! find the nodes' potentials.

#[cfg(feature = "cholesky")]
mod cholesky;
mod edges;
mod forest;
mod gradients;

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use self::edges::Edges;
use self::forest::{Branch, Forest};
use self::gradients::Gradients;

enum Method {
    #[cfg(feature = "cholesky")]
    Cholesky(Box<cholesky::Cholesky>),
    Gradients(Gradients),
}

pub(crate) struct Laplacian {
    edges: Edges,

    forest: Forest,
    method: Method,
}

impl Laplacian {
    /// No link may be a loop. A factor is used if it takes at most `most_work` multiplications for each edge.
    #[cfg_attr(not(feature = "cholesky"), expect(unused_variables))]
    pub(crate) fn new(nodes: usize, links: &[[u32; 2]], most_work: usize, monitor: &mut Monitor) -> Result<Self, Stop> {
        let edges = Edges::new(nodes, links, monitor)?;
        let method = Method::Gradients(Gradients::default());
        #[cfg(feature = "cholesky")]
        let method = cholesky::Cholesky::if_sparse(&edges, most_work, monitor)?
            .map_or(method, |factor| Method::Cholesky(Box::new(factor)));
        Ok(Self { edges, forest: Forest::default(), method })
    }

    /// Takes a weight for each link. Returns false if floats cannot hold the system.
    pub(crate) fn weigh(&mut self, links: &[[u32; 2]], weights: &[f64], monitor: &mut Monitor) -> Result<bool, Stop> {
        let edges = &mut self.edges;
        monitor.tick(weights.len())?;
        self.forest = Forest::heaviest(edges.nodes, links, weights);
        monitor.tick(weights.len())?;
        edges.weigh(weights, &self.forest);
        if !edges.weights.iter().all(|weight| weight.is_normal() && *weight > 0.0) {
            return Ok(false);
        }
        match &mut self.method {
            #[cfg(feature = "cholesky")]
            Method::Cholesky(factor) => factor.factorise(edges, monitor)?,
            Method::Gradients(gradients) => *gradients = Gradients::new(edges),
        }
        Ok(true)
    }

    /// A spanning forest of the heaviest links, from the leaves up.
    pub(crate) fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.forest.0.iter().rev()
    }

    /// Replaces the currents by the potentials.
    pub(crate) fn solve(&mut self, values: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        match &mut self.method {
            #[cfg(feature = "cholesky")]
            Method::Cholesky(factor) => factor.solve(values, monitor),
            Method::Gradients(gradients) => gradients.solve(&self.edges, values, monitor),
        }
    }
}
