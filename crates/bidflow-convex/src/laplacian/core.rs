//! The choice between conjugate gradients and a factor for the core of a system.
//!
//! The gradients go first, since on a well-knit network they need a few dozen steps and the factor would be dense. Once
//! they drag, the nodes are ordered, which tells what a factor costs. It takes over when they have spent that much on one
//! set of weights.

use bidflow_internal::{Ending, Monitor, probe};
use bidflow_price::Stop;

#[cfg(feature = "cholesky")]
use super::cholesky::{Cholesky, Order};
use super::edges::Edges;
use super::gradients;
use super::hierarchy::Hierarchy;
use crate::tuning;

enum Method {
    /// No ordering has been tried.
    Gradients,
    #[cfg(feature = "cholesky")]
    Ordered(Order),
    #[cfg(feature = "cholesky")]
    Factor(Box<Cholesky>),
    /// A factor is out of the question.
    GradientsAlone,
}

pub(super) struct Core {
    pub(super) edges: Edges,
    method: Method,
    hierarchy: Hierarchy,
    /// The work of the gradients on the present weights.
    spent: u64,
}

impl Core {
    pub(super) fn new(edges: Edges) -> Self {
        let method = if cfg!(feature = "cholesky") { Method::Gradients } else { Method::GradientsAlone };
        Self { edges, method, hierarchy: Hierarchy::default(), spent: 0 }
    }

    pub(super) fn has_factor(&self) -> bool {
        #[cfg(feature = "cholesky")]
        if let Method::Factor(_) = self.method {
            return true;
        }
        false
    }

    /// Gets ready for the present weights.
    pub(super) fn prepare(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        #[cfg(feature = "cholesky")]
        if let Method::Factor(factor) = &mut self.method {
            return factor.factorise(&self.edges, monitor);
        }
        let before = monitor.stats.work;
        self.hierarchy = Hierarchy::new(&self.edges, monitor)?;
        self.spent = monitor.stats.work - before;
        Ok(())
    }

    pub(super) fn solve(&mut self, values: &mut [f64], tolerated: f64, monitor: &mut Monitor) -> Result<(), Stop> {
        let pass = self.edges.pass() as u64;
        loop {
            let budget = match &self.method {
                Method::Gradients if self.edges.node_count() <= probe::switch(tuning::LEAST_PART, 0) => 0,
                Method::Gradients => probe::switch(tuning::SLOW_PASSES, 8) as u64 * pass,
                #[cfg(feature = "cholesky")]
                Method::Ordered(order) => order.work,
                #[cfg(feature = "cholesky")]
                Method::Factor(factor) => return factor.solve(values, monitor),
                Method::GradientsAlone => u64::MAX,
            };
            let before = monitor.stats.work;
            let ending = monitor.within(budget.saturating_sub(self.spent), |monitor| {
                gradients::solve(&self.edges, &mut self.hierarchy, values, tolerated, monitor)
            })?;
            self.spent += monitor.stats.work - before;
            if ending == Ending::Finished {
                return Ok(());
            }
            #[cfg(feature = "cholesky")]
            self.move_towards_factor(monitor)?;
        }
    }

    #[cfg(feature = "cholesky")]
    fn move_towards_factor(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        self.method = match &self.method {
            Method::Ordered(order) => {
                let mut factor = Box::new(Cholesky::new(&self.edges, order, monitor)?);
                factor.factorise(&self.edges, monitor)?;
                Method::Factor(factor)
            }
            _ => {
                let most_work =
                    (probe::switch(tuning::QUICK_PASSES * tuning::MOST_GRADIENT_STEPS, 2) * self.edges.pass()) as u64;
                Order::within(&self.edges, most_work, monitor)?.map_or(Method::GradientsAlone, Method::Ordered)
            }
        };
        Ok(())
    }
}
