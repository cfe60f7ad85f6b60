//! Why there is no plan, or no best one, in the file's names.

use bidflow::analysis::Cause;
use bidflow::io::Names;
use bidflow::mincost::Cycle;
use bidflow::{Network, Number, Total};

use super::{Finding, List, Places, Shape};
use crate::table::{Cell, enumerated, listed, tidy};

pub(super) fn describe<N: Total>(causes: &[Cause<N>], places: Places<'_>) -> Finding {
    let numbered = || causes.iter().zip(1..);
    let nodes = numbered()
        .flat_map(|(cause, number)| cause.nodes.iter().map(move |&node| vec![Cell::number(number), places.node(node)]));
    let arcs = numbered().flat_map(|(cause, number)| {
        cause.arcs.iter().map(move |arc| [vec![Cell::number(number)], places.ends(arc.1)].concat())
    });
    let lists = vec![
        List { key: "nodes", sheet: "Short sites", header: &["cause", "node"], rows: nodes.collect() },
        List { key: "arcs", sheet: "Full lanes", header: &["cause", "from", "to"], rows: arcs.collect() },
    ];
    let sentences = numbered().map(|(cause, number)| format!("cause {number}: {}", sentence(cause, places))).collect();
    Finding { key: "causes", sentences, facts: Vec::new(), lists }
}

fn sentence<N: Total>(cause: &Cause<N>, places: Places<'_>) -> String {
    let of_side = |side: usize| {
        let lines: Vec<usize> =
            cause.nodes.iter().map(|&node| places.locate(node)).filter(|at| at.0 == side).map(|at| at.1).collect();
        let noun = if matches!(places.kind, Shape::Network { .. }) { "site" } else { ["row", "column"][side] };
        listed(noun, places.names[side], &lines)
    };
    let side = usize::from(!cause.oversupplied);
    let (verb, own_verb, way) = [("send", "take", "out"), ("get", "supply", "in")][side];
    let ends = cause
        .arcs
        .iter()
        .map(|&(_, (tail, head))| format!("{} → {}", places.names[0].name(tail), places.names[1].name(head)));
    let lanes = match cause.arcs.len() {
        0 => format!("no lane leads {way}"),
        count => format!("{} can carry {}", enumerated("lane", count, ends), tidy(cause.carried)),
    };
    let (amount, own) = (tidy(cause.amount), tidy(cause.own));
    match places.kind {
        Shape::Assignment if cause.own.is_zero() => format!("{} can be paired with nothing", of_side(side)),
        Shape::Assignment => format!("{} can be paired with only {}", of_side(side), of_side(1 - side)),
        _ if cause.own.is_zero() => {
            format!(
                "{} must {verb} {amount}, but {lanes}",
                of_side(if places.kind == Shape::Transport { side } else { 0 })
            )
        }
        Shape::Transport => format!(
            "{} must {verb} {amount}, but {} can {own_verb} {own}, and otherwise {lanes}",
            of_side(side),
            of_side(1 - side)
        ),
        Shape::Network { .. } => {
            format!("{} must {verb} {amount}, but they {own_verb} only {own} themselves, and {lanes}", of_side(0))
        }
    }
}

pub(crate) fn cycle<T: Number>(network: &Network<T>, cycle: &Cycle, names: &Names) -> Finding {
    let (mut gain, mut route) = (T::zero().total(), String::new());
    for step in &cycle.steps {
        let (cost, (tail, head)) = (network.costs()[step.arc].total(), network.graph().ends(step.arc));
        let (from, to, saved) = if step.forward { (tail, head, -cost) } else { (head, tail, cost) };
        if route.is_empty() {
            route += &names.name(from);
        }
        route += &format!(" → {}", names.name(to));
        gain += saved;
    }
    let sentences = vec![format!("cycle: each unit that goes {route} gains {}, and nothing limits it", tidy(gain))];
    Finding { key: "cycle", sentences, facts: vec![("gain", Cell::number(gain))], lists: Vec::new() }
}
