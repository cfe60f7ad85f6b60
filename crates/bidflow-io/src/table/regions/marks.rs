//! Grids whose cells are ticks, or ranks in words.

use super::heading::MOST_HEADING_ROWS;
use crate::table::cells::{Row, Rows};
use crate::table::label::Label;
use crate::table::vocabulary::{NO, YES, is_among};
use crate::{Error, Reading};

/// The cost that a cell stands for, which is empty if it forbids its pair.
fn cost(cell: &str) -> Option<String> {
    match cell {
        _ if is_among(cell, YES) => Some("1".into()),
        _ if is_among(cell, NO) => Some(String::new()),
        _ if cell.ends_with(char::is_numeric) && !cell.contains(' ') => None,
        _ => Label::of(cell).rank().map(|rank| rank.to_string()),
    }
}

/// The cells of a row that are neither its name nor in a margin.
fn inner<'r>(row: &'r Row<'_>, columns: &'r [usize]) -> impl Iterator<Item = &'r str> + Clone {
    let columns = if Label::of(row.cell(0)).amount_role().is_some() { &[] } else { columns };
    columns.iter().map(|&column| row.cell(column))
}

/// The table with a cost for each mark, if it has a header, names, and nothing but marks and margins besides.
pub(crate) fn marks_as_costs<'a>(rows: &Rows<'a>, reading: &mut Reading) -> Result<Option<Vec<Row<'a>>>, Error> {
    let top = rows.sample(MOST_HEADING_ROWS);
    let Some(header) = top.iter().position(|row| row.used() > 1) else { return Ok(None) };
    let columns: Vec<usize> =
        (1..top[header].used()).filter(|&at| Label::of(top[header].cell(at)).amount_role().is_none()).collect();
    let is_marked = |row: &Row<'_>| !row.cell(0).is_empty() && inner(row, &columns).all(|cell| cost(cell).is_some());
    let names_an_end = |heading: &str| Label::of(heading).end(1) > 0;
    if columns.len() < 2 || top[header].filled().any(names_an_end) || !top[header + 1..].iter().all(is_marked) {
        return Ok(None);
    }
    let (mut rows, mut table) = (rows.clone(), Vec::new());
    while let Some(row) = rows.next()? {
        if table.len() > header && !is_marked(&row) {
            return Ok(None);
        }
        table.push(row);
    }
    let marks = table[header + 1..].iter().flat_map(|row| inner(row, &columns));
    let is_cross = |cell: &str| cell.eq_ignore_ascii_case("x");
    let allowing: Vec<&str> = marks.filter(|cell| !is_among(cell, NO)).collect();
    let Some(are_ticks) = allowing.first().map(|first| is_among(first, YES)) else { return Ok(None) };
    // Beside another mark, a cross says no.
    let crosses_forbid = !allowing.into_iter().all(is_cross);
    for row in table[header + 1..].iter_mut().filter(|row| inner(row, &columns).next().is_some()) {
        for &column in &columns {
            let Some(cell) = row.cells.get_mut(column) else { break };
            *cell = cost(cell).filter(|_| !(crosses_forbid && is_cross(cell))).unwrap_or_default().into();
        }
    }
    if are_ticks {
        reading.warns("the cells are marks, so each pair that is marked as possible costs 1");
    }
    Ok(Some(table))
}
