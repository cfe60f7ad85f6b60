//! A network as DIMACS, as a linear program, and as a table.

use std::io::{Result, Write};

use bidflow::Total;

use super::posed::{Goal, Posed};
use crate::table::{Cell, Table, printable};

/// Solvers take names of up to 255 characters, and a variable has two nodes' names.
const LONGEST_NAME: usize = 100;

fn limit<N: Total>(limit: Option<N>, infinite: &str) -> String {
    limit.map_or(infinite.into(), |limit| format!("{limit:?}"))
}

/// The formats without a goal seek the least cost.
fn as_least<N: Total>(posed: &Posed<N>, cost: N) -> N {
    if matches!(posed.goal, Goal::Greatest) { N::zero() - cost } else { cost }
}

pub(super) fn dimacs<N: Total>(out: &mut dyn Write, posed: &Posed<N>) -> Result<()> {
    let posed = posed.with_outside(|supply| supply[0].is_none() || supply[0] != supply[1]);
    let kind = match posed.goal {
        Goal::MaxFlow(_) => "max",
        Goal::Paths(_) => "sp",
        Goal::Greatest => {
            writeln!(out, "c The costs are negated, since the greatest total is sought.").map(|()| "min")?
        }
        Goal::Least => "min",
    };
    for (node, number) in posed.nodes.iter().zip(1..).filter(|(node, number)| node.name != number.to_string()) {
        writeln!(out, "c node {number} is {}", printable(&node.name))?;
    }
    writeln!(out, "p {kind} {} {}", posed.nodes.len(), posed.arcs.len())?;
    if let Goal::MaxFlow(ends) = &posed.goal {
        for (nodes, mark) in ends.iter().zip(['s', 't']) {
            nodes.iter().try_for_each(|node| writeln!(out, "n {} {mark}", node + 1))?;
        }
    }
    for (node, number) in posed.nodes.iter().zip(1..) {
        node.supply[0]
            .filter(|supply| !supply.is_zero())
            .map_or(Ok(()), |supply| writeln!(out, "n {number} {supply:?}"))?;
    }
    let is_quadratic = posed.arcs.iter().any(|arc| arc.quadratic != 0.0);
    for arc in &posed.arcs {
        let (lower, upper, cost) = (limit(arc.flow[0], "-inf"), limit(arc.flow[1], "inf"), as_least(&posed, arc.cost));
        write!(out, "a {} {} ", arc.ends[0] + 1, arc.ends[1] + 1)?;
        match posed.goal {
            Goal::MaxFlow(_) => writeln!(out, "{upper}"),
            Goal::Paths(_) => writeln!(out, "{cost:?}"),
            _ if is_quadratic => writeln!(out, "{lower} {upper} {cost:?} {:?}", arc.quadratic),
            _ => writeln!(out, "{lower} {upper} {cost:?}"),
        }?;
    }
    Ok(())
}

pub(super) fn lp<N: Total>(out: &mut dyn Write, posed: &Posed<N>) -> Result<()> {
    // Not every solver reads a row with two limits.
    let posed = posed.with_outside(|[least, most]| least.is_none() || least != most);
    let plain = |node: usize| -> String {
        posed.nodes[node]
            .name
            .chars()
            .take(LONGEST_NAME)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect()
    };
    let variables: Vec<String> = posed
        .arcs
        .iter()
        .zip(1..)
        .map(|(arc, number)| format!("x{number}_{}_{}", plain(arc.ends[0]), plain(arc.ends[1])))
        .collect();
    let arcs = || posed.arcs.iter().zip(&variables);
    writeln!(out, "{}\n total:", if matches!(posed.goal, Goal::Greatest) { "Maximize" } else { "Minimize" })?;
    for (arc, variable) in arcs() {
        writeln!(out, "  {} {:?} {variable}", if arc.cost < N::zero() { '-' } else { '+' }, arc.cost.abs())?;
    }
    let squares: Vec<String> = arcs()
        .filter(|(arc, _)| arc.quadratic != 0.0)
        .map(|(arc, name)| format!("{:?} {name} ^ 2", arc.quadratic))
        .collect();
    if !squares.is_empty() {
        writeln!(out, "  + [ {} ] / 2", squares.join("\n  + "))?;
    }

    let mut terms = vec![String::new(); posed.nodes.len()];
    for (arc, variable) in arcs().filter(|(arc, _)| arc.ends[0] != arc.ends[1]) {
        arc.ends.iter().zip(['+', '-']).for_each(|(&node, sign)| terms[node] += &format!("\n  {sign} {variable}"));
    }
    writeln!(out, "Subject To")?;
    for (index, (node, terms)) in posed.nodes.iter().zip(&terms).enumerate() {
        let supply = node.supply[0].unwrap_or_default();
        if !terms.is_empty() || !supply.is_zero() {
            let terms = if terms.is_empty() { " 0 nothing" } else { terms };
            writeln!(out, " n{}_{}:{terms} = {supply:?}", index + 1, plain(index))?;
        }
    }
    writeln!(out, "Bounds")?;
    for (arc, variable) in arcs().filter(|(arc, _)| arc.flow != [Some(N::zero()), None]) {
        writeln!(out, " {} <= {variable} <= {}", limit(arc.flow[0], "-inf"), limit(arc.flow[1], "+inf"))?;
    }
    if posed.is_whole {
        writeln!(out, "Generals\n {}", variables.join("\n "))?;
    }
    writeln!(out, "End")
}

/// One row for each arc. Supplies and demands are arcs from and to a node `(outside)`.
pub(super) fn table<N: Total>(posed: &Posed<N>) -> Table<'static> {
    const FLOW: &[&str] = &["from", "to", "cost", "lower", "capacity", "quadratic"];
    let posed = posed.with_outside(|supply| supply != [Some(N::zero()); 2]);
    let header = match posed.goal {
        Goal::MaxFlow(_) => &["from", "to", "capacity"],
        Goal::Paths(_) => &FLOW[..3],
        _ => &FLOW[..5 + usize::from(posed.arcs.iter().any(|arc| arc.quadratic != 0.0))],
    };
    let rows = (0..posed.arcs.len()).map(move |arc| {
        let arc = &posed.arcs[arc];
        let cell = |heading: &&str| match *heading {
            "from" => Cell::Text(posed.nodes[arc.ends[0]].name.clone()),
            "to" => Cell::Text(posed.nodes[arc.ends[1]].name.clone()),
            "cost" => Cell::number(as_least(&posed, arc.cost)),
            "lower" => Cell::Number(limit(arc.flow[0], "-inf")),
            "capacity" => Cell::maybe(arc.flow[1]),
            _ => Cell::number(arc.quadratic),
        };
        header.iter().map(cell).collect()
    });
    Table::new('a', header, header.len(), rows)
}
