//! Tables with one arc to a row.

use std::collections::HashMap;

use bidflow_graph::{InputError, MAX_ARCS, MAX_NODES, SparseMatrix};

use super::dialect::{self, read_number};
use super::grid::MOST_HEADING_ROWS;
use super::headings::keyword;
use super::rows::{Row, Rows};
use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Value, Values, numeric};
use crate::options::Options;
use crate::{ArcTable, Content, Document, Error, Names, Numeric};

/// The headings of the tail, head, cost, capacity and lower bound, as [`keyword`] leaves them.
const HEADINGS: [&[&str]; 5] = [
    &[
        "from",
        "source",
        "src",
        "tail",
        "origin",
        "start",
        "u",
        "fromnode",
        "startnode",
        "sourcenode",
        "fromid",
        "node1",
    ],
    &[
        "to",
        "target",
        "dst",
        "dest",
        "destination",
        "head",
        "sink",
        "end",
        "v",
        "tonode",
        "endnode",
        "targetnode",
        "toid",
        "node2",
    ],
    &["cost", "costs", "weight", "length", "distance", "dist", "price", "time", "duration", "unitcost", "costperunit"],
    &["capacity", "cap", "upper", "upperbound", "ub", "max", "maximum", "maxflow", "limit", "high"],
    &["lower", "lowerbound", "lb", "min", "minimum", "minflow", "low"],
];

impl ArcTable {
    /// The assignment problem whose rows are the arcs' tails and whose columns are their heads.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits.
    pub fn bipartite(&self, names: &Names) -> Result<Document, Error> {
        let mut arcs = ArcList { cost: self.arcs.cost.clone(), ..ArcList::default() };
        let renumber = |ends: &[u32], renumbered: &mut Vec<u32>| {
            let (mut places, mut words) = (vec![None; self.nodes], Vec::new());
            renumbered.extend(ends.iter().map(|&node| {
                *places[node as usize].get_or_insert_with(|| {
                    words.push(names.name(node as usize).into_owned());
                    words.len() as u32 - 1
                })
            }));
            Names::words(words)
        };
        let (names, col_names) =
            (renumber(&self.arcs.tails, &mut arcs.tails), renumber(&self.arcs.heads, &mut arcs.heads));
        let matrix: Numeric<SparseMatrix<i64>, _> =
            numeric!(Values::are_real([&arcs.cost])?, arcs.sparse(names.count(), col_names.count())?);
        Ok(Document { content: Content::Sparse(matrix), names, col_names })
    }
}

/// The column of each role, if the row is the header of an arc table.
fn roles(row: &Row<'_>) -> Result<Option<[Option<usize>; 5]>, Error> {
    let keywords: Vec<String> = row.cells.iter().take(256).map(|cell| keyword(cell)).collect();
    let matching = |role: usize| {
        (0..keywords.len()).filter(|&column| HEADINGS[role].contains(&keywords[column].as_str())).collect()
    };
    let mut found: [Vec<usize>; 5] = std::array::from_fn(matching);
    let has_numbers = found[2..].iter().any(|columns| !columns.is_empty());
    if found[0].is_empty() || found[1].is_empty() || (!has_numbers && keywords[found[0][0]].len() == 1) {
        return Ok(None);
    }
    for (role, columns) in found.iter_mut().enumerate().filter(|(_, columns)| columns.len() > 1) {
        let [a, b] = [0, 1].map(|index| quoted(row.cell(columns[index])));
        columns.retain(|&column| keywords[column] == HEADINGS[role][0]);
        if columns.len() != 1 {
            return Err(Error::at(
                row.line,
                format_args!("both {a} and {b} could be the column '{}': give one that name alone", HEADINGS[role][0]),
            ));
        }
    }
    if !has_numbers && row.filled().count() > 2 {
        return Err(Error::at(row.line, "no column is called cost, length or capacity: rename the one that is meant"));
    }
    Ok(Some(found.map(|columns| columns.first().copied())))
}

/// Reads the table if one of its first rows is the header of an arc table.
pub(super) fn read(mut rows: Rows<'_>, options: &Options) -> Result<Option<Document>, Error> {
    for _ in 0..if options.row_names == Some(true) || options.header == Some(false) { 0 } else { MOST_HEADING_ROWS } {
        let Some(header) = rows.next()? else { break };
        if let Some(columns) = roles(&header)? {
            return read_arcs(rows, &header, columns, options).map(Some);
        }
    }
    Ok(None)
}

fn read_arcs(
    mut rows: Rows<'_>,
    header: &Row<'_>,
    columns: [Option<usize>; 5],
    options: &Options,
) -> Result<Document, Error> {
    let decimal = dialect::decimal(rows.clone(), &columns[2..].iter().flatten().copied().collect::<Vec<_>>(), options)?;
    let (mut arcs, mut row) = (ArcList::default(), Row::default());
    let (mut words, mut index) = (Vec::new(), HashMap::new());
    let needed = columns.iter().flatten().max().map_or(0, |last| last + 1);
    let mut add = |row: &Row<'_>| -> Result<(), String> {
        if row.used() > header.cells.len() || row.cells.len() < needed {
            return Err(format!("the row has {} cells, but the header has {}", row.used(), header.used()));
        }
        let cell = |role: usize| columns[role].map_or("", |column| row.cell(column));
        for (name, ends) in [(cell(0), &mut arcs.tails), (cell(1), &mut arcs.heads)] {
            if name.is_empty() {
                return Err("an arc needs the names of both its nodes".into());
            }
            ends.push(index.get(name).copied().unwrap_or_else(|| {
                words.push(name.to_owned());
                *index.entry(name.to_owned()).or_insert(words.len() as u32 - 1)
            }));
        }
        InputError::check_size("nodes", words.len(), MAX_NODES)
            .and(InputError::check_size("arcs", arcs.tails.len(), MAX_ARCS))
            .map_err(|error| error.to_string())?;
        let optional = |role: usize, what: &str, infinite: f64, default: Value| {
            if cell(role).is_empty() { Ok(default) } else { read_number(cell(role), decimal, what, infinite) }
        };
        let cost =
            if columns[2].is_some() { read_number(cell(2), decimal, "the cost", 0.0)? } else { Value::Integer(1) };
        arcs.cost.push(cost, row.line);
        let lower = optional(4, "the lower bound", f64::NEG_INFINITY, Value::Integer(0))?;
        arcs.push_bounds(lower, optional(3, "the capacity", f64::INFINITY, Value::INFINITY)?, row.line)
    };
    while rows.read(&mut row)? {
        add(&row).map_err(|cause| Error::at(row.line, cause))?;
    }
    let table =
        ArcTable { nodes: words.len(), arcs, has_costs: columns[2].is_some(), has_capacities: columns[3].is_some() };
    Ok(Document::graph(Content::Arcs(table), Names::words(words)))
}
