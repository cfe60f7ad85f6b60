//! Tables of amounts and of points.

use bidflow_graph::Points;

use super::dialect;
use super::grid::Grid;
use super::headings::{keyword, row_names};
use super::rows::Rows;
use crate::number::{Value, Values};
use crate::options::Options;
use crate::{Amounts, Error, Names, PointTable};

const MASS_HEADINGS: &[&str] = &["mass", "weight", "supply", "demand"];

/// Decides between `name,amount` and one column of numbers with commas in them, where the text allows both.
fn amount_rows<'a>(text: &'a str, options: &Options, names: &Names) -> Result<Rows<'a>, Error> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let titles = lines().take_while(|line| !line.contains(',') && !dialect::is_number(line)).count();
    let data = || lines().skip(titles);
    let one_column = data().count() == names.count() && data().all(dialect::is_number);
    if options.delimiter.is_some() || !one_column {
        return dialect::detect(text, options);
    }
    let mut seen = vec![false; names.count()];
    let mut names_one = |line: &str| {
        let index = line.split_once([',', ' ']).and_then(|(name, _)| names.find(name));
        index.is_some_and(|index| !std::mem::replace(&mut seen[index], true))
    };
    if options.decimal.is_none() && data().all(&mut names_one) {
        let cause = "each line could be a name and an amount, or one number with a mark in it".into();
        return Err(Error::Ambiguous { line: titles as u64 + 1, cause, settings: "--delimiter or --decimal" });
    }
    Ok(Rows { rest: text, line: 1, delimiter: b'\t' })
}

pub(crate) fn read_amounts(text: &str, options: &Options, names: &Names, signed: bool) -> Result<Amounts, Error> {
    // The options for headers and names describe the problem's own table; here the count of amounts tells.
    let rows = amount_rows(text, options, names)?;
    let options = Options { header: None, row_names: None, ..*options };
    let mut grid = Grid::find(rows.clone(), &options)
        .or_else(|_| Grid::find(rows.clone(), &Options { header: Some(false), row_names: Some(false), ..options }))?;
    if grid.columns.len() == 2 && !grid.is_named() && (grid.header.is_some() || 2 * grid.height != names.count()) {
        grid = Grid::find(rows, &Options { header: Some(grid.header.is_some()), row_names: Some(true), ..options })?;
    }
    let headings: Vec<String> = grid.header.iter().flatten().map(|heading| keyword(heading)).collect();
    let negated = signed && headings == ["demand"];
    let (what, mut values, mut last_line) = (if signed { "the supply" } else { "the mass" }, Values::default(), 0);
    let labels = grid.for_each_row(|cells, line| {
        if grid.is_named() && cells.len() > 1 {
            return Err(format!("a name must have one amount, not {}", cells.len()));
        }
        for cell in cells {
            let value = match grid.number(cell, what, 0.0)? {
                value if !signed && value.real() < 0.0 => return Err(format!("the mass {cell} is negative")),
                value if negated => value.negated(),
                value => value,
            };
            values.push(value, line);
        }
        last_line = line;
        Ok(())
    })?;
    // Names can also stand above a single row of amounts.
    let above = grid.header.filter(|header| labels.is_none() && grid.height == 1 && header.len() > 1);
    let labels = labels.or(above.map(|header| header.into_iter().map(|name| (name, last_line)).collect()));
    // Names that the problem does not use are only a options's aid, and the order counts.
    let labels = labels.filter(|labels| names.are_words() || labels.iter().all(|label| names.find(&label.0).is_some()));
    Ok(Amounts { values: values.into_list()?, labels })
}

pub(crate) fn read_points(text: &str, options: &Options) -> Result<PointTable, Error> {
    let grid = Grid::find(dialect::detect(text, options)?, options)?;
    let mass_column =
        grid.header.iter().flatten().position(|heading| MASS_HEADINGS.contains(&keyword(heading).as_str()));
    let (mut coordinates, mut masses) = (Vec::new(), Vec::new());
    let labels = grid.for_each_row(|cells, _| {
        for (column, cell) in cells.iter().enumerate() {
            let (what, list) = if Some(column) == mass_column {
                ("the mass", &mut masses)
            } else {
                ("the coordinate", &mut coordinates)
            };
            list.push(grid.number(cell, what, 0.0).map(Value::real)?);
        }
        Ok(())
    })?;
    let dimension = grid.columns.len() - usize::from(mass_column.is_some());
    let points = Points::new(dimension, coordinates).map_err(Error::whole)?;
    Ok(PointTable { points, masses: mass_column.map(|_| masses), names: row_names(labels, grid.height) })
}
