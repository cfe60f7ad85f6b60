//! The network in a linear program. Rows are negated as needed, so that each variable leaves one and enters another.

use super::program::{Constraint, Program, ZERO};
use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Value, Values, numeric};
use crate::{Content, Document, Error, Names};

/// The node at the other end of a variable that stands in one row, and of each inequality's slack.
const OUTSIDE: &str = "(outside)";

/// The rows that a variable stands in, each with whether its coefficient is positive.
type Entries = Vec<(usize, bool)>;

fn not_a_network(row: &Constraint, variable: &str, fault: &str) -> Error {
    let (name, variable) = (quoted(&row.name), quoted(variable));
    Error::at(row.line, format_args!("this is no network: in row {name}, the column {variable} {fault}"))
}

/// Turns each inequality on one variable into its bound, and lists the other rows with the entries of each variable.
fn incidence(program: &mut Program) -> Result<(Vec<Constraint>, Vec<Entries>), Error> {
    let (mut rows, mut entries) = (Vec::new(), vec![Entries::new(); program.variables.len()]);
    for mut row in std::mem::take(&mut program.constraints) {
        row.terms.retain(|term| term.1.real() != 0.0);
        let fault = |variable: usize, fault: &str| Err(not_a_network(&row, &program.names.words()[variable], fault));
        if let Some(term) = row.terms.iter().find(|term| term.1.real().abs() != 1.0) {
            return fault(term.0, "has a coefficient other than 1 and -1");
        } else if let [(variable, factor)] = row.terms[..] {
            let (old, new) = (program.variables[variable].bounds, signed(row.bounds, factor.real() > 0.0));
            let tight = [
                if old[0].is_below(new[0]) { new[0] } else { old[0] },
                if new[1].is_below(old[1]) { new[1] } else { old[1] },
            ];
            // Bounds that cross stay a row, so that the answer is a proof that no flow fits.
            if !tight[1].is_below(tight[0]) {
                program.variables[variable].bounds = tight;
                continue;
            }
        }
        for &(variable, factor) in &row.terms {
            if entries[variable].len() == 2 || entries[variable].last().is_some_and(|last| last.0 == rows.len()) {
                return fault(variable, "stands once too often");
            }
            entries[variable].push((rows.len(), factor.real() > 0.0));
        }
        rows.push(row);
    }
    Ok((rows, entries))
}

/// The bounds of a value, or of its negative.
fn signed(bounds: [Value; 2], is_kept: bool) -> [Value; 2] {
    if is_kept { bounds } else { [bounds[1].negated(), bounds[0].negated()] }
}

/// Whether each row keeps its sign.
fn signs(rows: &[Constraint], entries: &[Entries], names: &[String]) -> Result<Vec<bool>, Error> {
    let mut is_kept = vec![None; rows.len()];
    for start in 0..rows.len() {
        let mut open = if is_kept[start].is_none() { vec![start] } else { continue };
        is_kept[start] = Some(true);
        while let Some(row) = open.pop() {
            for &(variable, _) in &rows[row].terms {
                let [first, second] = entries[variable][..] else { continue };
                let other = first.0 + second.0 - row;
                let needed = is_kept[row].map(|is_kept| is_kept != (first.1 == second.1));
                if is_kept[other].is_none() {
                    is_kept[other] = needed;
                    open.push(other);
                } else if is_kept[other] != needed {
                    return Err(not_a_network(
                        &rows[other],
                        &names[variable],
                        "has a sign that no direction of its arc explains",
                    ));
                }
            }
        }
    }
    Ok(is_kept.into_iter().map(|sign| sign == Some(true)).collect())
}

pub(super) fn of(mut program: Program) -> Result<Document, Error> {
    let (rows, entries) = incidence(&mut program)?;
    let (names, outside) = (program.names.words(), rows.len());
    let is_kept = signs(&rows, &entries, names)?;
    let mut arcs = ArcList::default();
    let mut add = |ends: [usize; 2], cost: Value, [lower, upper]: [Value; 2], name: &str| {
        if upper.is_below(lower)
            || lower.real() == f64::INFINITY
            || upper.real() == f64::NEG_INFINITY
            || !cost.real().is_finite()
        {
            return Err(Error::whole(format_args!(
                "{} has bounds that cross, or a number that must be finite",
                quoted(name)
            )));
        }
        arcs.tails.push(ends[0] as u32);
        arcs.heads.push(ends[1] as u32);
        arcs.cost.push(cost, 0);
        arcs.push_bounds(lower, upper, 0).map_err(Error::whole)
    };
    for ((variable, entries), name) in program.variables.iter().zip(&entries).zip(names) {
        let mut ends = [outside; 2];
        entries.iter().for_each(|&(row, is_positive)| ends[usize::from(is_positive != is_kept[row])] = row);
        add(ends, variable.cost, variable.bounds, name)?;
    }
    let mut supplies = vec![ZERO; outside + 1];
    for (node, row) in rows.iter().enumerate() {
        let [least, most] = signed(row.bounds, is_kept[node]);
        if least.real().is_finite() && !least.is_below(most) && !most.is_below(least) {
            (supplies[node], supplies[outside]) = (least, supplies[outside].plus(least.negated()));
        } else if most.real() <= 0.0 {
            add([node, outside], ZERO, signed([least, most], false), &row.name)?;
        } else {
            add([outside, node], ZERO, [least, most], &row.name)?;
        }
    }

    // With whole bounds, a network has a whole optimum by itself.
    let has_fractions = arcs
        .lower
        .iter()
        .chain(arcs.upper.iter())
        .chain(supplies.iter().copied())
        .any(|value| value.real().fract().abs() > 0.0);
    if let Some(integer) = program.variables.iter().position(|variable| variable.is_integer).filter(|_| has_fractions) {
        return Err(Error::whole(format_args!(
            "this is no network: the column {} must be whole, but some bounds are not",
            quoted(&names[integer])
        )));
    }
    let supplies = Values::from_iter(supplies);
    let is_real = Values::are_real(arcs.columns().into_iter().chain([&supplies]))?;
    let nodes = 0..outside + 1;
    let network =
        numeric!(is_real, arcs.network(nodes.len(), nodes.map(|node| (node, supplies.get(node).unwrap_or_default())))?);
    let names = Names::words(rows.into_iter().map(|row| row.name).chain([OUTSIDE.into()]).collect());
    let mut document = Document::graph(Content::Network(network), names);
    document.terms.maximize = program.maximize;
    Ok(document)
}
