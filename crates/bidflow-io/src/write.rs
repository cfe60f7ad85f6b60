//! Writers whose output [`Reader`](crate::Reader) reads back unchanged. Give them a buffered stream.

use std::io::{Result, Write};

use bidflow_graph::{Layout, Matrix, Network, Number, SparseMatrix, WeightedGraph};

/// Floats keep a point or an exponent, so that they are read back as floats.
fn text<T: Number>(value: Option<T>, infinite: &str) -> String {
    value.map_or_else(|| infinite.into(), |value| format!("{value:?}"))
}

/// Writes DIMACS `min`. `curvatures` is empty, or has each arc's q.
///
/// # Errors
/// Those of the writer.
pub fn network<T: Number>(mut out: impl Write, network: &Network<T>, curvatures: &[f64]) -> Result<()> {
    let graph = network.graph();
    writeln!(out, "p min {} {}", graph.node_count(), graph.arc_count())?;
    for node in (0..graph.node_count()).filter(|&node| !network.supply(node).is_zero()) {
        writeln!(out, "n {} {:?}", node + 1, network.supply(node))?;
    }
    for arc in 0..graph.arc_count() {
        let ((tail, head), data) = (graph.ends(arc), network.arc(arc));
        write!(
            out,
            "a {} {} {} {} {:?}",
            tail + 1,
            head + 1,
            text(data.lower, "-inf"),
            text(data.upper, "inf"),
            data.cost
        )?;
        match curvatures.get(arc) {
            Some(curvature) => writeln!(out, " {curvature:?}")?,
            None => writeln!(out)?,
        }
    }
    Ok(())
}

/// Writes DIMACS `max`.
///
/// # Errors
/// Those of the writer.
pub fn capacities<T: Number>(mut out: impl Write, graph: &WeightedGraph<T>, source: usize, sink: usize) -> Result<()> {
    writeln!(
        out,
        "p max {} {}\nn {} s\nn {} t",
        graph.graph().node_count(),
        graph.graph().arc_count(),
        source + 1,
        sink + 1
    )?;
    weighted_arcs(out, graph)
}

/// Writes DIMACS `sp`.
///
/// # Errors
/// Those of the writer.
pub fn lengths<T: Number>(mut out: impl Write, graph: &WeightedGraph<T>) -> Result<()> {
    writeln!(out, "p sp {} {}", graph.graph().node_count(), graph.graph().arc_count())?;
    weighted_arcs(out, graph)
}

fn weighted_arcs<T: Number>(mut out: impl Write, graph: &WeightedGraph<T>) -> Result<()> {
    (0..graph.graph().arc_count()).try_for_each(|arc| {
        let (tail, head) = graph.graph().ends(arc);
        writeln!(out, "a {} {} {}", tail + 1, head + 1, text(graph.weight(arc), "inf"))
    })
}

/// Writes DIMACS `asn`: the rows are the first nodes, and the columns follow.
///
/// # Errors
/// Those of the writer.
pub fn sparse<T: Number>(mut out: impl Write, matrix: &SparseMatrix<T>) -> Result<()> {
    writeln!(out, "p asn {} {}", matrix.rows() + matrix.cols(), matrix.entry_count())?;
    (1..=matrix.rows()).try_for_each(|row| writeln!(out, "n {row}"))?;
    matrix
        .entries()
        .try_for_each(|(row, col, cost)| writeln!(out, "a {} {} {cost:?}", row + 1, matrix.rows() + col + 1))
}

/// Writes a NumPy array. The format has no place for a marker of forbidden pairs.
///
/// # Errors
/// Those of the writer.
pub fn matrix<T: Number + bytemuck::Pod>(mut out: impl Write, matrix: &Matrix<'_, T>) -> Result<()> {
    let order = if cfg!(target_endian = "little") { '<' } else { '>' };
    let dtype = format!("{order}{}{}", if T::INTEGER { 'i' } else { 'f' }, size_of::<T>());
    let fortran = if matrix.layout() == Layout::ColumnMajor { "True" } else { "False" };
    let header = format!(
        "{{'descr': '{dtype}', 'fortran_order': {fortran}, 'shape': ({}, {}), }}",
        matrix.rows(),
        matrix.cols()
    );
    // The data starts at a multiple of 64 bytes.
    out.write_all(crate::npy::MAGIC)?;
    out.write_all(&[1, 0, 118, 0])?;
    writeln!(out, "{header:117}")?;
    out.write_all(bytemuck::cast_slice(matrix.entries()))
}
