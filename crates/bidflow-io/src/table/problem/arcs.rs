//! A list of arcs or pairs.

use std::collections::{HashMap, HashSet};

use bidflow_graph::{InputError, MAX_ARCS};
use unicode_normalization::UnicodeNormalization;

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::names::Register;
use crate::number::Value;
use crate::options::Options;
use crate::table::candidates::List;
use crate::table::cells::{BIG_M, Numbers, Row, decimal, quantity_unit};
use crate::table::label::Label;
use crate::table::vocabulary::{NO, Sense, YES, is_among};
use crate::{ArcTable, Content, Document, Error, Names, Reading, Role};

const NUMERIC: [Role; 8] = [
    Role::Cost,
    Role::Capacity,
    Role::Lower,
    Role::Quadratic,
    Role::ReverseCost,
    Role::ReverseCapacity,
    Role::Supply,
    Role::Demand,
];

/// Which ways a row's arc goes.
#[derive(PartialEq)]
enum Ways {
    Forward,
    Backward,
    Both,
    /// Both, but a map may list the other direction too.
    BothOnMap,
}

struct Builder<'l, 'a> {
    list: &'l List<'a>,
    arcs: ArcList,
    nodes: Register,
    costs: Numbers,
    capacities: Numbers,
    lower_bounds: Numbers,
    quadratics: Numbers,
    /// Whether the directions are those of streets, and not of a graph's edges.
    is_map: bool,
    /// The arcs that go both ways, each with whether it is a map's.
    two_way: Vec<(usize, bool)>,
    /// The supplies of the tails and the demands of the heads, where each row repeats them.
    amounts: [(Numbers, HashMap<u32, Value>); 2],
}

pub(crate) fn arcs(list: &List<'_>, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    let numeric: Vec<usize> = NUMERIC.into_iter().filter_map(|role| list.column(role)).collect();
    let decimal = decimal(list.data.clone(), &numeric, options)?;
    let mut builder = Builder {
        list,
        arcs: ArcList::default(),
        nodes: Register::default(),
        costs: Numbers::new(decimal, "the cost", 0.0),
        capacities: Numbers::new(decimal, "the capacity", f64::INFINITY),
        lower_bounds: Numbers::new(decimal, "the lower bound", f64::NEG_INFINITY),
        quadratics: Numbers::new(decimal, "the quadratic coefficient", 0.0),
        is_map: !["directed", "type"].contains(&Label::of(list.heading(Role::OneWay)).keyword().as_str()),
        two_way: Vec::new(),
        amounts: ["the supply", "the demand"].map(|what| (Numbers::new(decimal, what, 0.0), HashMap::new())),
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
        if ends.contains(&"") && row.filled().next().is_some_and(|first| Label::of(first).sum().is_some()) {
            reading.ignores(format_args!("line {} (sums)", row.line));
        } else {
            builder.add(&row).map_err(|cause| Error::at(row.line, cause))?;
        }
    }

    let Builder { mut arcs, nodes, two_way, capacities, amounts, .. } = builder;
    for (role, numbers) in [(Role::Capacity, &capacities), (Role::Supply, &amounts[0].0), (Role::Demand, &amounts[1].0)]
    {
        reading.has_unit(quantity_unit(numbers.unit(), list.heading(role)), format_args!("the {role}"));
    }
    let listed: HashSet<(u32, u32)> = two_way.iter().map(|&(arc, _)| (arcs.tails[arc], arcs.heads[arc])).collect();
    let lacks_reverse =
        |&(arc, is_maps): &(usize, bool)| !is_maps || !listed.contains(&(arcs.heads[arc], arcs.tails[arc]));
    let one_listed: Vec<usize> = two_way.into_iter().filter(lacks_reverse).map(|arc| arc.0).collect();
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
        headings: [Role::From, Role::To].map(|role| list.heading(role).into()),
        amounts: amounts.map(|side| side.1),
        zones: Vec::new(),
    };
    Ok(Document { reading, ..Document::graph(Content::Arcs(table), names) })
}

impl Builder<'_, '_> {
    fn cell<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<&'r str> {
        self.list.column(role).map(|column| row.cell(column))
    }

    fn add(&mut self, row: &Row<'_>) -> Result<(), String> {
        let [tail, head] = [Role::From, Role::To].map(|role| self.list.column(role).map_or(Ok(""), |at| row.name(at)));
        let (mut names, ways) =
            ([tail?, head?], ways(self.cell(row, Role::OneWay), self.cell(row, Role::TwoWay), self.is_map)?);
        if names.contains(&"") {
            return Err("an arc needs the names of both its nodes".into());
        } else if ways == Ways::Backward {
            names.reverse();
        }
        let ends = [self.nodes.index(names[0])?, self.nodes.index(names[1])?];
        self.add_amounts(row, ends)?;
        let (cost, capacity) = (self.cell(row, Role::Cost), self.cell(row, Role::Capacity));
        let back = [Role::ReverseCost, Role::ReverseCapacity].map(|role| self.cell(row, role));
        if back == [None; 2] {
            if matches!(ways, Ways::Both | Ways::BothOnMap) && cost != Some(BIG_M) {
                self.two_way.push((self.arcs.tails.len(), ways == Ways::BothOnMap));
            }
            return self.add_arc(row, ends, cost, capacity);
        }
        // With a column for the way back, a negative number says that there is no way in that direction.
        let is_closed = |cell: Option<&str>| cell.is_some_and(|cell| cell.starts_with(['-', '−']));
        if !(is_closed(back[0].and(cost)) || is_closed(back[1].and(capacity))) {
            self.add_arc(row, ends, cost, capacity)?;
        }
        if !back.into_iter().any(|cell| is_closed(cell) || cell == Some("")) {
            self.add_arc(row, [ends[1], ends[0]], back[0].or(cost), back[1].or(capacity))?;
        }
        Ok(())
    }

    fn add_amounts(&mut self, row: &Row<'_>, ends: [u32; 2]) -> Result<(), String> {
        for (side, role) in [Role::Supply, Role::Demand].into_iter().enumerate() {
            let Some(cell) = self.cell(row, role) else { continue };
            let (numbers, known) = &mut self.amounts[side];
            let Some(amount) = numbers.optional(cell)? else { continue };
            if amount.real() < 0.0 || *known.entry(ends[side]).or_insert(amount) != amount {
                let advice = "--column ignore=NAME leaves the column out";
                return Err(format!(
                    "the {role} {} is negative or differs from that of an earlier row; {advice}",
                    quoted(cell)
                ));
            }
        }
        Ok(())
    }

    fn add_arc(
        &mut self,
        row: &Row<'_>,
        ends: [u32; 2],
        cost: Option<&str>,
        capacity: Option<&str>,
    ) -> Result<(), String> {
        if cost == Some(BIG_M) {
            return Ok(());
        }
        self.arcs.tails.push(ends[0]);
        self.arcs.heads.push(ends[1]);
        InputError::check_size("arcs", self.arcs.tails.len(), MAX_ARCS).map_err(|error| error.to_string())?;
        if let Some(cell) = self.cell(row, Role::Quadratic) {
            let quadratic = self.quadratics.optional(cell)?.unwrap_or(Value::Integer(0));
            if quadratic.real() < 0.0 {
                return Err(format!(
                    "the quadratic coefficient {} is negative, so the cost is not convex",
                    quoted(cell)
                ));
            }
            self.arcs.quadratic.push(quadratic, row.line);
        }
        let cost = cost.map_or(Ok(Value::Integer(1)), |cell| self.costs.required(cell))?;
        // The routing databases that have this column hold all costs as floats.
        self.arcs.cost.push(
            if self.list.column(Role::ReverseCost).is_some() { cost.whole_if_it_looks_it() } else { cost },
            row.line,
        );
        let lower =
            self.lower_bounds.optional(self.cell(row, Role::Lower).unwrap_or_default())?.unwrap_or(Value::Integer(0));
        let upper = self.capacities.optional(capacity.unwrap_or_default())?.unwrap_or(Value::INFINITY);
        // People write −1 for a bound that is not there.
        let is_open = lower.real() == -1.0 && upper.real() == -1.0;
        self.arcs.push_bounds(if is_open { Value::Integer(0) } else { lower }, upper, row.line)
    }
}

fn ways(one_way: Option<&str>, two_way: Option<&str>, is_map: bool) -> Result<Ways, String> {
    let Some(cell) = one_way.or(two_way) else { return Ok(Ways::Forward) };
    let is_yes = is_among(cell, YES) || matches!(cell, "1" | "1.0");
    match cell {
        // OpenStreetMap's mark for one way, against the order of the ends.
        "-1" if one_way.is_some() => Ok(Ways::Backward),
        "" if !is_map => Ok(Ways::Forward),
        _ if is_yes || is_among(cell, NO) || matches!(cell, "0" | "0.0") => Ok(if is_yes == one_way.is_some() {
            Ways::Forward
        } else if is_map {
            Ways::BothOnMap
        } else {
            Ways::Both
        }),
        _ if Label::of(cell).is(&[Sense::OneWay]) => Ok(Ways::Forward),
        _ if Label::of(cell).is(&[Sense::TwoWay]) => Ok(Ways::Both),
        _ => Err(format!("the direction {} is not yes or no", quoted(cell))),
    }
}

/// `Paint` and `paint.` are two nodes, and seldom meant to be. So are two Unicode spellings of one name.
fn warn_of_near_twins(names: &Names, reading: &mut Reading) {
    /// Larger tables are not typed.
    const MOST_NAMES: usize = 1 << 14;
    let mut seen = HashMap::new();
    for name in (0..names.count().min(MOST_NAMES)).map(|node| names.name(node)) {
        if let Some(other) = seen.insert(plain(&name), name.clone()) {
            reading.warns(format_args!("{} and {} were read as different names", quoted(&*other), quoted(&*name)));
        }
    }
}

/// A name without its case, its spaces, a final dot and its Unicode form.
pub(super) fn plain(name: &str) -> String {
    name.nfkc().collect::<String>().trim_end_matches('.').replace(char::is_whitespace, "").to_lowercase()
}
