//! The searches of the other flow solvers.

use bidflow_graph::Digraph;
use bidflow_internal::Monitor;
use bidflow_internal::residual::ResidualGraph;
use bidflow_price::Stop;

use crate::algorithms::auction;
use crate::dispatch;
use crate::network::{self, Network};
use crate::options::Options;
use crate::residual::Residual;

/// What is left when as much surplus as possible has been routed to the deficits.
#[derive(Debug)]
pub struct Leftover<F> {
    /// Each node's remaining surplus; negative for a deficit.
    pub surplus: Vec<F>,
    /// Whether each node can still reach a deficit. The arcs from the others to these are full, and those back empty.
    pub reaches_deficit: Vec<bool>,
    /// The flow on each arc but the loops, which get none.
    pub flow: Vec<F>,
}

/// A flow within capacities, and the surpluses that it leaves.
#[derive(Debug)]
pub struct Preflow<'a, F> {
    pub graph: &'a Digraph,
    pub flow: &'a [F],
    pub capacity: &'a [F],
    pub surplus: &'a [F],
}

/// An amount of flow, for which the search is compiled here.
pub trait Amount: network::Amount {
    /// Routes the surpluses. `None` if a node's surplus and capacities add up to more than the type holds.
    ///
    /// # Errors
    /// At a limit.
    fn route(preflow: Preflow<'_, Self>, monitor: &mut Monitor) -> Result<Option<Leftover<Self>>, Stop>;
}

macro_rules! amounts {
    ($($type:ty),+) => {$(
        impl Amount for $type {
            #[inline(never)]
            fn route(preflow: Preflow<'_, Self>, monitor: &mut Monitor) -> Result<Option<Leftover<Self>>, Stop> {
                route(preflow, monitor)
            }
        }
    )+};
}
amounts!(i32, i64, i128);

fn route<F: Amount>(preflow: Preflow<'_, F>, monitor: &mut Monitor) -> Result<Option<Leftover<F>>, Stop> {
    let Preflow { graph, flow, capacity, surplus } = preflow;
    let Some(mut residual) = Residual::new(graph, |_| true, |arc| capacity[arc], surplus.to_vec(), monitor)? else {
        return Ok(None);
    };
    residual.preload(|arc, _| flow[arc], monitor)?;
    residual.surplus.copy_from_slice(surplus);
    auction::route(&mut residual, &Options::default(), monitor)?;
    let (reaches_deficit, mut flow) = (residual.reaching_deficits(monitor)?, vec![F::zero(); flow.len()]);
    residual.share_out(|carried| flow[carried.arc] = carried.flow, monitor)?;
    Ok(Some(Leftover { reaches_deficit, flow, surplus: std::mem::take(&mut residual.surplus) }))
}

/// A flow that is routed again and again, while its surpluses and rooms change.
#[expect(missing_debug_implementations)]
pub struct KeptFlow(Residual<i64>);

impl KeptFlow {
    /// The arcs between `wanted` nodes, each with the given `rooms` below and above its flow. `None` if amounts could overflow.
    ///
    /// # Errors
    /// At a limit.
    pub fn new(
        graph: &Digraph,
        wanted: impl Fn(usize) -> bool + Sync,
        rooms: impl Fn(usize) -> [i64; 2] + Sync,
        surplus: Vec<i64>,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let capacity = |arc: usize| rooms(arc).into_iter().sum();
        let Some(mut residual) = Residual::new(graph, wanted, capacity, surplus.clone(), monitor)? else {
            return Ok(None);
        };
        residual.preload(|arc, _| rooms(arc)[0], monitor)?;
        residual.surplus = surplus;
        Ok(Some(Self(residual)))
    }

    pub fn graph(&mut self) -> &mut ResidualGraph<i64> {
        &mut self.0
    }

    /// Routes as much surplus as can reach a deficit. Returns the deficits' side of the cut. It expects a
    /// surplus or a deficit at most nodes, as a picture has.
    ///
    /// # Errors
    /// At a limit.
    pub fn route(&mut self, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        dispatch::cut(&mut self.0, &Options::default(), monitor)
    }

    /// Calls `visit` with each arc, and how far its flow is above the least.
    ///
    /// # Errors
    /// At a limit.
    pub fn share_out(mut self, mut visit: impl FnMut(usize, i64), monitor: &mut Monitor) -> Result<(), Stop> {
        self.0.share_out(|carried| visit(carried.arc, carried.flow), monitor)
    }
}
