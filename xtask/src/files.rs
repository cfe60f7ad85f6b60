//! Instances to and from files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use bidflow::io::{AnyMatrix, Content, Names, Numeric, Reader, write};
use bidflow::{Matrix, Number};
use bidflow_gen::{Instance, Transport};

/// Writes the problem's file, and after it the supply and the demand of a transportation problem.
pub(crate) fn write(instance: &Instance, folder: &Path, name: &str) -> anyhow::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    let mut file = |extension: &str, fill: &dyn Fn(&mut dyn Write) -> std::io::Result<()>| {
        let path = folder.join(format!("{name}.{extension}"));
        let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(folder)?);
        fill(&mut out).with_context(|| format!("cannot write {}", path.display()))?;
        out.into_inner()?.persist(&path)?;
        paths.push(path);
        anyhow::Ok(())
    };
    fn column<T: Number>(out: &mut dyn Write, masses: &[T]) -> std::io::Result<()> {
        masses.iter().try_for_each(|mass| writeln!(out, "{mass:?}"))
    }
    macro_rules! transport {
        ($problem:expr) => {{
            file("npy", &|out| write::matrix(out, &$problem.costs))?;
            file("supply.csv", &|out| column(out, &$problem.supply))?;
            file("demand.csv", &|out| column(out, &$problem.demand))
        }};
    }
    match instance {
        Instance::IntegerMatrix(matrix) => file("npy", &|out| write::matrix(out, matrix)),
        Instance::RealMatrix(matrix) => file("npy", &|out| write::matrix(out, matrix)),
        Instance::Sparse(matrix) => file("asn", &|out| write::sparse(out, matrix)),
        Instance::IntegerTransport(problem) => transport!(problem),
        Instance::RealTransport(problem) => transport!(problem),
        Instance::Network(network) => file("min", &|out| write::network(out, network, &[])),
        Instance::Quadratic(network, curvatures) => file("min", &|out| write::network(out, network, curvatures)),
        Instance::Capacities(graph, [source, sink]) => {
            file("max", &|out| write::capacities(out, graph, *source, *sink))
        }
        Instance::Lengths(graph) => file("gr", &|out| write::lengths(out, graph)),
        _ => bail!("this kind of instance has no file format"),
    }?;
    Ok(paths)
}

fn open(path: &Path) -> anyhow::Result<File> {
    File::open(path).with_context(|| format!("cannot open {}", path.display()))
}

/// Reads a problem of a kind that the peers take. A matrix with the two files of masses beside it is transportation.
pub(crate) fn read(path: &Path) -> anyhow::Result<Instance> {
    let document = Reader::new().read(open(path)?).with_context(|| path.display().to_string())?;
    let instance = match document.content {
        Content::Matrix(AnyMatrix::I32(matrix)) => Instance::IntegerMatrix(widened(&matrix, i64::from)?),
        Content::Matrix(AnyMatrix::I64(matrix)) => Instance::IntegerMatrix(widened(&matrix, i64::from)?),
        Content::Matrix(AnyMatrix::F32(matrix)) => Instance::RealMatrix(widened(&matrix, f64::from)?),
        Content::Matrix(AnyMatrix::F64(matrix)) => Instance::RealMatrix(widened(&matrix, f64::from)?),
        Content::Sparse(Numeric::Integer(matrix)) => Instance::Sparse(matrix),
        Content::Network(Numeric::Integer(network)) => Instance::Network(network),
        Content::Quadratic(network, curvatures) => Instance::Quadratic(network, curvatures),
        Content::Capacities { graph: Numeric::Integer(graph), sources, sinks } if sources.len() + sinks.len() == 2 => {
            Instance::Capacities(graph, [sources[0], sinks[0]])
        }
        Content::Lengths(Numeric::Integer(graph)) => Instance::Lengths(graph),
        _ => bail!(
            "{}: the peers take matrices, and DIMACS files of integers with one source and one sink",
            path.display()
        ),
    };
    if !path.with_extension("supply.csv").exists() {
        return Ok(instance);
    }
    let masses = |extension: &str, names: &Names| {
        let path = path.with_extension(extension);
        let amounts = Reader::new().read_amounts(open(&path)?, names, false);
        amounts.and_then(|amounts| amounts.arrange(names, "line")).with_context(|| path.display().to_string())
    };
    Ok(match (instance, masses("supply.csv", &document.names)?, masses("demand.csv", &document.col_names)?) {
        (Instance::IntegerMatrix(costs), Numeric::Integer(supply), Numeric::Integer(demand)) => {
            Instance::IntegerTransport(Transport { costs, supply, demand })
        }
        (instance, supply, demand) => {
            let costs = real_matrix(&instance).context("masses go with a matrix")??;
            Instance::RealTransport(Transport { costs, supply: supply.into_real(), demand: demand.into_real() })
        }
    })
}

pub(crate) fn real_matrix(instance: &Instance) -> Option<anyhow::Result<Matrix<'static, f64>>> {
    match instance {
        Instance::IntegerMatrix(matrix) => Some(widened(matrix, Number::real)),
        Instance::RealMatrix(matrix) => Some(Ok(matrix.clone())),
        _ => None,
    }
}

/// A copy by rows.
fn widened<T: Number, W: Number>(matrix: &Matrix<'_, T>, widen: fn(T) -> W) -> anyhow::Result<Matrix<'static, W>> {
    let cols = matrix.cols();
    let entries: Option<Vec<W>> =
        (0..matrix.entries().len()).map(|at| matrix.get(at / cols, at % cols).map(widen)).collect();
    Ok(Matrix::new(matrix.rows(), cols, entries.context("the peers take no integer matrix with forbidden pairs")?)?)
}
