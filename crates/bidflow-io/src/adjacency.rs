//! A matrix as a graph: an entry is an arc from its row's node to its column's.

use bidflow_graph::{InputError, MAX_ARCS, Matrix, Number, SparseMatrix, Total};

use crate::arcs::ArcList;
use crate::names::Register;
use crate::number::Value;
use crate::options::Options;
use crate::{AnyMatrix, ArcTable, Content, Document, Error, Names, Numeric, Role};

type Entry = (usize, usize, Value);

fn value<T: Number>(entry: T) -> Value {
    if T::INTEGER { Value::Integer(entry.total().whole() as i64) } else { Value::Real(entry.real()) }
}

/// The entries that are arcs, and whether zeros were left out.
fn dense<T: Number>(matrix: &Matrix<'_, T>) -> (Vec<Entry>, bool) {
    let places = (0..matrix.entries().len()).map(|at| (at / matrix.cols(), at % matrix.cols()));
    let present = |row: usize, col: usize| matrix.get(row, col).filter(|entry| entry.real() != f64::INFINITY);
    // A matrix that marks absent arcs in another way means its zeros.
    let zeros_are_arcs = places.clone().any(|(row, col)| row != col && present(row, col).is_none());
    let mut dropped = false;
    let mut is_arc = |row: usize, col: usize, entry: T| {
        dropped |= entry.is_zero() && row != col && !zeros_are_arcs;
        !entry.is_zero() || (zeros_are_arcs && row != col)
    };
    let entries = places
        .filter_map(|(row, col)| {
            present(row, col).filter(|&entry| is_arc(row, col, entry)).map(|entry| (row, col, value(entry)))
        })
        .collect();
    (entries, dropped)
}

fn sparse<T: Number>(matrix: &SparseMatrix<T>) -> (Vec<Entry>, bool) {
    (matrix.entries().map(|(row, col, entry)| (row, col, value(entry))).collect(), false)
}

/// The nodes' names, and each row's and column's node.
fn nodes(rows: &Names, cols: &Names) -> Result<(Names, [Vec<u32>; 2]), Error> {
    let in_order = || (0..rows.count() as u32).collect::<Vec<_>>();
    let declared = [rows, cols].map(|names| names.count() + names.omitted());
    let has_words = [rows, cols].map(Names::are_words);
    if has_words != [true; 2] && declared[0] != declared[1] {
        return Err(Error::whole(format_args!(
            "as a graph the matrix must be square, but it is {} × {}",
            declared[0], declared[1]
        )));
    } else if rows == cols || has_words[0] != has_words[1] {
        return Ok((if has_words[1] { cols.clone() } else { rows.clone() }, [in_order(), in_order()]));
    }
    let mut register = Register::default();
    let [tails, heads] = [rows, cols]
        .map(|names| (0..names.count()).map(|index| register.index(&names.name(index))).collect::<Result<Vec<_>, _>>());
    let (names, places) = (register.into_names(), [tails.map_err(Error::whole)?, heads.map_err(Error::whole)?]);
    if !has_words[0] || names.count() < rows.count() + cols.count() {
        Ok((names, places))
    } else if rows.count() == cols.count() && (0..rows.count()).all(|row| rows.name(row).parse::<u64>().is_ok()) {
        // R numbers the rows under columns that have names.
        Ok((cols.clone(), [in_order(), in_order()]))
    } else {
        Err(Error::whole("as a graph the matrix must have the same names on its rows and its columns"))
    }
}

/// The same document with its matrix, if it has one, as arcs.
pub(crate) fn as_graph(document: Document, options: &Options) -> Result<Document, Error> {
    let (entries, dropped_zeros) = match &document.content {
        Content::Matrix(AnyMatrix::I32(matrix)) => dense(matrix),
        Content::Matrix(AnyMatrix::I64(matrix)) => dense(matrix),
        Content::Matrix(AnyMatrix::F32(matrix)) => dense(matrix),
        Content::Matrix(AnyMatrix::F64(matrix)) => dense(matrix),
        Content::Sparse(Numeric::Integer(matrix)) => sparse(matrix),
        Content::Sparse(Numeric::Real(matrix)) => sparse(matrix),
        _ => return Ok(document),
    };
    InputError::check_size("arcs", entries.len(), MAX_ARCS).map_err(Error::whole)?;
    let (names, [tails, heads]) = nodes(&document.names, &document.col_names)?;
    let (mut arcs, has_capacities) = (ArcList::default(), options.weight_role() == Role::Capacity);
    for (row, col, entry) in entries {
        let fault = |cause: String| {
            Error::whole(format_args!(
                "row {}, column {}: {cause}",
                document.names.name(row),
                document.col_names.name(col)
            ))
        };
        if !entry.real().is_finite() {
            return Err(fault(format!("the entry is {}", entry.real())));
        }
        let (cost, capacity) = if has_capacities { (Value::Integer(1), entry) } else { (entry, Value::INFINITY) };
        arcs.tails.push(tails[row]);
        arcs.heads.push(heads[col]);
        arcs.cost.push(cost, 0);
        arcs.push_bounds(Value::Integer(0), capacity, 0).map_err(fault)?;
    }
    if options.undirected {
        let listed: std::collections::HashSet<_> = arcs.tails.iter().zip(&arcs.heads).collect();
        let one_way =
            (0..arcs.tails.len()).filter(|&arc| !listed.contains(&(&arcs.heads[arc], &arcs.tails[arc]))).collect();
        arcs.add_reverses(one_way)?;
    }
    let mut reading = document.reading;
    reading.used.iter_mut().filter(|used| used.0 == Role::Cost).for_each(|used| used.0 = options.weight_role());
    if dropped_zeros && !has_capacities {
        reading.warns("zeros were read as absent arcs; they are arcs of length zero in a matrix that leaves absent ones empty or inf");
    }
    let table = ArcTable {
        nodes: names.count(),
        arcs,
        has_costs: !has_capacities,
        has_capacities,
        has_two_sides: false,
        doubts: Default::default(),
        headings: Default::default(),
        amounts: Default::default(),
        zones: Vec::new(),
    };
    Ok(Document { reading, terms: document.terms, ..Document::graph(Content::Arcs(table), names) })
}
