//! The methods as printed, on the whole graph with its sources and sinks.

mod auction;
mod construction;
mod epsilon_relaxation;
mod path_construction;
mod state;

use bidflow_graph::Digraph;
use bidflow_internal::Monitor;
use bidflow_price::Stop;

pub use self::construction::Construction;
pub(crate) use self::construction::construct;
use self::state::{Part, State};
use crate::Algorithm;
use crate::options::Options;
use crate::problem::Role;

/// A maximum flow on each arc; with `cut_only`, one that may leave a surplus on the sources' side of the cut.
pub(crate) fn flows(
    graph: &Digraph,
    roles: &[Role],
    capacity: &dyn Fn(usize) -> i128,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Vec<i128>, Stop> {
    let (ways, nodes) = (state::ways(graph), graph.node_count());
    let mut state = State::new(&ways, nodes, (0..graph.arc_count()).map(capacity), options, monitor);
    // Equation (4.21).
    for source in (0..nodes).filter(|&node| roles[node] == Role::Source) {
        for &way in ways.of(source).iter().filter(|way| roles[way.head] != Role::Source) {
            if state.room[way.id] > 0 {
                state.push(source, way, state.room[way.id]);
            }
        }
    }
    let towards = |goal: Role| {
        let part = |&role: &Role| match role {
            Role::Inner => Part::Inner,
            _ if role == goal => Part::Goal,
            _ => Part::Barred,
        };
        roles.iter().map(part).collect()
    };
    let is_one_phase = options.algorithm == Algorithm::OnePhase;
    if is_one_phase {
        // The feedback arc holds the sources' price n above the sinks'. A surplus whose price passes that goes back to them.
        state.out = 2 * nodes;
    }
    state.open_phase(towards(Role::Sink), |node| {
        options.start_price(node).unwrap_or(if is_one_phase { 0 } else { nodes })
    })?;
    state.run_phase()?;
    if !is_one_phase && !options.cut_only {
        state.open_phase(towards(Role::Source), |_| nodes)?;
        state.run_phase()?;
    }
    Ok(state.room.chunks(2).map(|rooms| rooms[1]).collect())
}

impl State<'_> {
    fn run_phase(&mut self) -> Result<(), Stop> {
        if self.options.algorithm == Algorithm::Auction { self.auction() } else { self.relax_nodes() }?;
        self.monitor.end_phase(0.0);
        Ok(())
    }
}
