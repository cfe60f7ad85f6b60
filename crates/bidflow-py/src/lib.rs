//! The compiled part of the Python package. It converts arrays and results, and holds no algorithm.
//!
//! Each solver takes a problem object of the package, whose arrays are contiguous and of a type known here, and a
//! request to solve or to verify.

mod analysis;
mod blocks;
mod compatible;
mod convert;
mod cuts;
mod distances;
mod graphs;
mod matrices;
mod request;
mod signals;
mod trace;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::blocks::best_pairs;
    #[pymodule_export]
    use crate::compatible::{cost_on_a_line, lapjv, linear_sum_assignment, north_west_corner, transport_cost};
    #[pymodule_export]
    use crate::cuts::{KeptCut, expand_labels, grid_cut, grid_offsets, nested_cuts};
    #[pymodule_export]
    use crate::distances::{Searcher, distances};
    #[pymodule_export]
    use crate::graphs::{convex_flow, disjoint_paths, max_flow, min_cost_flow, ranked_paths, shortest_paths};
    #[pymodule_export]
    use crate::matrices::{assignment, assignment_batch, cover, multiassignment, ranked_assignments, transport};

    #[pymodule_export]
    use crate::signals::Switch;
    #[pymodule_export]
    use crate::trace::Recorder;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
