//! What would change a plan, in the file's names.

use anyhow::{Context, Result};
use bidflow::Total;
use bidflow::analysis::{Analyse, Options, Sensitivity};

use super::{Finding, List, Places, Shape, failure};
use crate::progress::Meter;
use crate::table::Cell;

/// `wanted` has `FROM:TO` for each arc, or is empty for all.
pub(super) fn find<P: Analyse>(
    problem: &P,
    solution: &P::Solution,
    places: Places<'_>,
    wanted: &[String],
    limits: Options<'_>,
) -> Result<Finding> {
    let pair = |text: &String| {
        let at = |(colon, _): (usize, &str)| {
            places.names[0].find(text[..colon].trim()).zip(places.names[1].find(text[colon + 1..].trim()))
        };
        text.match_indices(':')
            .find_map(at)
            .with_context(|| format!("--arcs has '{text}', which is not two names with a colon between them"))
    };
    let (pairs, meter) = (wanted.iter().map(pair).collect::<Result<Vec<_>>>()?, Meter::solving());
    let show = |done: usize, total: usize| meter.say(|| format!("ranges, {done} of {total}"));
    let options = if pairs.is_empty() { limits } else { limits.pairs(&pairs) }.observer(&show);
    Ok(describe(&problem.sensitivity_with(solution, &options).map_err(failure)?, places))
}

fn describe<N: Total>(report: &Sensitivity<N>, places: Places<'_>) -> Finding {
    let is_negated = places.kind == Shape::Network { is_negated: true };
    let signed = |value: N| Cell::number(if is_negated { N::zero() - value } else { value });
    let arc = |at: usize| {
        let mut range = [report.cost_low[at], report.cost_high[at]];
        range.rotate_left(usize::from(is_negated));
        let end = |side: usize| range[side].map_or(Cell::Number(["-inf", "inf"][side].into()), signed);
        let gains = [Cell::number(report.capacity_value[at]), Cell::number(report.can_differ[at])];
        [
            places.ends(report.ends[at]),
            vec![Cell::number(report.flows[at]), signed(report.costs[at]), end(0), end(1)],
            gains.into(),
        ]
        .concat()
    };
    let site = |node: usize| {
        let [more, less] =
            [report.one_more[node], report.one_less[node]].map(|change| change.map_or(Cell::Empty, signed));
        vec![places.node(node), more, less]
    };
    let header = &["from", "to", "flow", "cost", "cost_low", "cost_high", "capacity_value", "can_differ"];
    let mut lists =
        vec![List { key: "arcs", sheet: "Sensitivity", header, rows: (0..report.arcs.len()).map(arc).collect() }];
    let mut facts = vec![("unique", Cell::number(report.unique))];
    let mut sentence =
        format!("sensitivity: {}", if report.unique { "no other plan is as good" } else { "other plans are as good" });
    if places.kind != Shape::Assignment {
        let rows = (0..report.one_more.len()).map(site).collect();
        lists.push(List { key: "sites", sheet: "Sites", header: &["site", "one_more", "one_less"], rows });
        let other = report.balanced_by.map(|node| places.node(node));
        sentence += &format!("; a site's change is balanced by {}", other.as_ref().map_or("the slack", Cell::as_str));
        facts.push(("balanced_by", other.unwrap_or(Cell::Empty)));
    }
    Finding { key: "sensitivity", sentences: vec![sentence], facts, lists }
}
