//! A list of arcs or pairs.

use std::collections::{HashMap, HashSet};

use bidflow_graph::{InputError, MAX_ARCS};
use unicode_normalization::UnicodeNormalization;

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::names::Register;
use crate::number::Value;
use crate::options::Options;
use crate::table::cells::{Numbers, Row, decimal};
use crate::table::roles::List;
use crate::table::roles::words::sum_heading;
use crate::{ArcTable, Content, Document, Error, Names, Reading, Role};

const YES: [&str; 7] = ["yes", "y", "true", "t", "1", "1.0", "x"];
const NO: [&str; 7] = ["no", "n", "false", "f", "0", "0.0", ""];

struct Builder<'l, 'a> {
    list: &'l List<'a>,
    arcs: ArcList,
    nodes: Register,
    costs: Numbers,
    capacities: Numbers,
    lower_bounds: Numbers,
    quadratics: Numbers,
    /// The arcs that go both ways.
    two_way: Vec<usize>,
}

pub(crate) fn arcs(list: &List<'_>, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    let numeric: Vec<usize> = [Role::Cost, Role::Capacity, Role::Lower, Role::Quadratic]
        .into_iter()
        .filter_map(|role| list.column(role))
        .collect();
    let decimal = decimal(list.data.clone(), &numeric, options)?;
    let mut builder = Builder {
        list,
        arcs: ArcList::default(),
        nodes: Register::default(),
        costs: Numbers::new(decimal, "the cost", 0.0),
        capacities: Numbers::new(decimal, "the capacity", f64::INFINITY),
        lower_bounds: Numbers::new(decimal, "the lower bound", f64::NEG_INFINITY),
        quadratics: Numbers::new(decimal, "the quadratic coefficient", 0.0),
        two_way: Vec::new(),
    };
    let needed = [Role::From, Role::To]
        .into_iter()
        .filter_map(|role| list.column(role))
        .chain(numeric)
        .max()
        .map_or(0, |last| last + 1);
    let (mut rows, mut row) = (list.data.clone(), Row::default());
    while rows.read(&mut row)? {
        if row.used() > list.width || row.cells.len() < needed {
            return Err(Error::at(
                row.line,
                format_args!("the row has {} cells, but the table has {}", row.used(), list.width),
            ));
        }
        let ends = [Role::From, Role::To].map(|role| list.column(role).map_or("", |column| row.cell(column)));
        if ends.contains(&"") && row.filled().next().is_some_and(|first| sum_heading(first).is_some()) {
            reading.ignores(format_args!("line {} (sums)", row.line));
        } else {
            builder.add(&row).map_err(|cause| Error::at(row.line, cause))?;
        }
    }

    let Builder { mut arcs, nodes, two_way, .. } = builder;
    // Maps often list both directions of a two-way street already.
    let listed: HashSet<(u32, u32)> = two_way.iter().map(|&arc| (arcs.tails[arc], arcs.heads[arc])).collect();
    let one_listed: Vec<usize> =
        two_way.into_iter().filter(|&arc| !listed.contains(&(arcs.heads[arc], arcs.tails[arc]))).collect();
    arcs.add_reverses(if options.undirected { (0..arcs.tails.len()).collect() } else { one_listed })?;
    let names = nodes.into_names();
    warn_of_near_twins(&names, &mut reading);
    let table = ArcTable {
        nodes: names.count(),
        arcs,
        has_costs: list.column(Role::Cost).is_some(),
        has_capacities: list.column(Role::Capacity).is_some(),
        has_two_sides: list.has_two_sides,
        doubts: list.doubts.clone(),
    };
    Ok(Document { reading, ..Document::graph(Content::Arcs(table), names) })
}

impl Builder<'_, '_> {
    fn add(&mut self, row: &Row<'_>) -> Result<(), String> {
        let cell = |role: Role| self.list.column(role).map(|column| row.cell(column));
        let mut ends = [cell(Role::From), cell(Role::To)].map(Option::unwrap_or_default);
        if ends.contains(&"") {
            return Err("an arc needs the names of both its nodes".into());
        }
        let goes_back = match (cell(Role::OneWay), cell(Role::TwoWay)) {
            // OpenStreetMap's mark for one way, against the order of the ends.
            (Some("-1"), _) => {
                ends.reverse();
                false
            }
            (Some(one_way), _) => !is_yes(one_way)?,
            (None, two_way) => is_yes(two_way.unwrap_or_default())?,
        };
        if goes_back {
            self.two_way.push(self.arcs.tails.len());
        }
        self.arcs.tails.push(self.nodes.index(ends[0])?);
        self.arcs.heads.push(self.nodes.index(ends[1])?);
        InputError::check_size("arcs", self.arcs.tails.len(), MAX_ARCS).map_err(|error| error.to_string())?;
        if let Some(cell) = cell(Role::Quadratic) {
            let quadratic = self.quadratics.optional(cell)?.unwrap_or(Value::Integer(0));
            if quadratic.real() < 0.0 {
                return Err(format!(
                    "the quadratic coefficient {} is negative, so the cost is not convex",
                    quoted(cell)
                ));
            }
            self.arcs.quadratic.push(quadratic, row.line);
        }
        self.arcs
            .cost
            .push(cell(Role::Cost).map_or(Ok(Value::Integer(1)), |cell| self.costs.required(cell))?, row.line);
        let lower = self.lower_bounds.optional(cell(Role::Lower).unwrap_or_default())?;
        let capacity = self.capacities.optional(cell(Role::Capacity).unwrap_or_default())?;
        self.arcs.push_bounds(lower.unwrap_or(Value::Integer(0)), capacity.unwrap_or(Value::INFINITY), row.line)
    }
}

/// `Paint` and `paint.` are two nodes, and seldom meant to be. So are two Unicode spellings of one name.
fn warn_of_near_twins(names: &Names, reading: &mut Reading) {
    /// Larger tables are not typed.
    const MOST_NAMES: usize = 1 << 14;
    let mut seen = HashMap::new();
    for name in (0..names.count().min(MOST_NAMES)).map(|node| names.name(node)) {
        let composed: String = name.nfkc().collect();
        let plain = composed.trim_end_matches('.').replace(char::is_whitespace, "").to_lowercase();
        if let Some(other) = seen.insert(plain, name.clone()) {
            reading.warns(format_args!("{} and {} were read as different names", quoted(&*other), quoted(&*name)));
        }
    }
}

fn is_yes(cell: &str) -> Result<bool, String> {
    let is_among = |words: [&str; 7]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    if is_among(YES) || is_among(NO) {
        Ok(is_among(YES))
    } else {
        Err(format!("the direction {} is not yes or no", quoted(cell)))
    }
}
