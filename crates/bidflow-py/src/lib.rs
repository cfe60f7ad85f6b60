//! The compiled part of the Python package. It converts arrays and results, and holds no algorithm.
//!
//! Each solver takes a problem object of the package, which is read into a struct with the same fields, and a request to
//! solve or to verify. It returns one of the package's dataclasses, or raises one of its exceptions. `_core.pyi` has the
//! same types for Python.

mod analysis;
mod arc_table;
mod batch_results;
mod batches;
mod blocks;
mod compatible;
mod convert;
mod costs;
mod cuts;
mod distances;
mod graphs;
mod matrices;
mod outcome;
mod package;
mod records;
mod request;
mod signals;
mod trace;
mod trees;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::arc_table::{ArcTable, Shipped};
    #[pymodule_export]
    use crate::batches::{assign_stack, assignment_batch, assignment_block};
    #[pymodule_export]
    use crate::blocks::best_pairs;
    #[pymodule_export]
    use crate::compatible::{
        Mates, cost_on_a_line, lapjv, lapmod, linear_sum_assignment, north_west_corner, plain_transport,
    };
    #[pymodule_export]
    use crate::cuts::{KeptCut, expand_labels, grid_cut, grid_offsets, nested_cuts};
    #[pymodule_export]
    use crate::distances::{Searcher, distances};
    #[pymodule_export]
    use crate::graphs::{convex_flow, disjoint_paths, max_flow, min_cost_flow, ranked_paths, shortest_paths};
    #[pymodule_export]
    use crate::matrices::{assignment, cover, match_scores, multiassignment, ranked_assignments, transport};
    #[pymodule_export]
    use crate::signals::Switch;
    #[pymodule_export]
    use crate::trace::Recorder;
    #[pymodule_export]
    use crate::trees::trees;
    #[pymodule_export]
    const TOTALS_AGREE: f64 = crate::compatible::TOTALS_AGREE;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
