//! The peers that are Rust crates.

use std::time::Instant;

use anyhow::{Context, anyhow, bail};
use bidflow::WeightedGraph;
use bidflow_gen::Instance;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::files::real_matrix;
use crate::ours::best_of;

/// Prints each run at once, since the process may be stopped during the next.
fn runs(mut solve: impl FnMut() -> anyhow::Result<f64>) -> anyhow::Result<()> {
    println!("ready");
    let run = || {
        let start = Instant::now();
        solve().map(|objective| println!("{} {objective}", start.elapsed().as_secs_f64()))
    };
    best_of(run).1
}

fn to_petgraph(graph: &WeightedGraph<i64>) -> anyhow::Result<DiGraph<(), u64>> {
    let weights: Option<Vec<u64>> =
        (0..graph.graph().arc_count()).map(|arc| graph.weight(arc)?.try_into().ok()).collect();
    let weights = weights.context("petgraph takes no negative or infinite weight")?;
    Ok(graph.graph().to_petgraph(|_| (), |arc| weights[arc]))
}

pub(crate) fn serve(peer: &str, instance: &Instance) -> anyhow::Result<()> {
    match (peer, instance) {
        ("crate-petgraph-dinic", Instance::Capacities(graph, ends)) => {
            let (graph, [source, sink]) = (to_petgraph(graph)?, ends.map(NodeIndex::new));
            runs(|| Ok(petgraph::algo::dinics(&graph, source, sink).0 as f64))
        }
        ("crate-petgraph-dijkstra", Instance::Lengths(graph)) => {
            let graph = to_petgraph(graph)?;
            let distances = || petgraph::algo::dijkstra(&graph, NodeIndex::new(0), None, |arc| *arc.weight());
            runs(|| Ok(distances().values().map(|&distance| distance as f64).sum()))
        }
        ("crate-pathfinding", Instance::IntegerMatrix(matrix)) => {
            let given = pathfinding::matrix::Matrix::from_vec(matrix.rows(), matrix.cols(), matrix.entries().to_vec())?;
            let wide = if given.rows > given.columns { given.transposed() } else { given };
            runs(|| Ok(pathfinding::kuhn_munkres::kuhn_munkres_min(&wide).0 as f64))
        }
        ("crate-lapjv", _) => {
            let matrix = real_matrix(instance).context("lapjv takes a matrix")??;
            let costs = lapjv::Matrix::from_shape_vec((matrix.rows(), matrix.cols()), matrix.entries().to_vec())?;
            runs(|| Ok(lapjv::cost(&costs, &lapjv::lapjv(&costs)?.0)))
        }
        ("crate-lsap", _) => {
            let matrix = real_matrix(instance).context("lsap takes a matrix")??;
            let costs = matrix.entries().to_vec();
            runs(|| {
                lsap::get_assigned_cost(matrix.rows(), matrix.cols(), &costs, false)
                    .map_err(|error| anyhow!("{error:?}"))
            })
        }
        _ => bail!("{peer} does not solve this kind of problem"),
    }
}
