//! A table of masses or supplies.

use crate::error::quoted;
use crate::number::{Value, Values};
use crate::options::Options;
use crate::table::cells::{self, Numbers, Row, Rows, is_number};
use crate::table::roles::words::{Sureness, amount_role, sum_heading};
use crate::table::roles::{Grid, is_sum};
use crate::{Amounts, Error, Names, Question, Reading, Role};

/// Decides between `name,amount` and one column of numbers with commas in them, where the text allows both.
fn amount_rows<'a>(text: &'a str, options: &Options, names: &Names) -> Result<Rows<'a>, Error> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let titles = lines().take_while(|line| !line.contains(',') && !is_number(line)).count();
    let data = || lines().skip(titles);
    let one_column = data().count() == names.count() && data().all(is_number);
    if options.delimiter.is_some() || !one_column {
        return cells::split(text, options);
    }
    let mut seen = vec![false; names.count()];
    let mut names_one = |line: &str| {
        let index = line.split_once([',', ' ']).and_then(|(name, _)| names.find(name));
        index.is_some_and(|index| !std::mem::replace(&mut seen[index], true))
    };
    if options.decimal.is_none() && data().all(&mut names_one) {
        let cause = "each line could be a name and an amount, or one number with a mark in it";
        return Err(Error::doubt(titles as u64 + 1, cause, Question::NameOrNumber));
    }
    Ok(Rows::new(text, b'\t'))
}

/// The user's word on headers and names is about the problem's own table; here the count of amounts tells.
fn find_grid<'a>(rows: &Rows<'a>, options: &Options, names: &Names, reading: &mut Reading) -> Result<Grid<'a>, Error> {
    let said = options.columns.iter().filter(|said| {
        said.1.parse::<usize>().is_err() && matches!(said.0, Role::Supply | Role::Demand | Role::Mass | Role::Ignore)
    });
    let options = Options { columns: said.cloned().collect(), are_amounts: true, ..options.clone() };
    let attempt = |header: Option<bool>, row_names: Option<bool>| {
        let mut reading = reading.clone();
        Grid::find(rows.clone(), &Options { header, row_names, ..options.clone() }, &mut reading)
            .map(|grid| (grid, reading))
    };
    let mut found = attempt(None, None).or_else(|error| match error.question() {
        None | Some(Question::DecimalMark | Question::NameOrNumber) => Err(error),
        Some(question) => attempt(Some(question == Question::RowNames), Some(false)),
    })?;
    let grid = &found.0;
    let heads_amounts = grid.columns.first().is_some_and(|first| amount_role(grid.heading(first.0)).is_some());
    if grid.columns.len() == 2
        && grid.name.is_none()
        && !heads_amounts
        && (grid.header.is_some() || 2 * grid.height != names.count())
    {
        found = attempt(Some(grid.header.is_some()), Some(true))?;
    }
    *reading = found.1;
    Ok(found.0)
}

/// The columns to read, each with whether it holds demands that count as negative supplies.
fn choose_columns(
    grid: &Grid<'_>,
    options: &Options,
    signed: bool,
    reading: &mut Reading,
) -> Result<Vec<(usize, bool)>, Error> {
    let role_of = |&(column, given): &(usize, Option<Role>)| {
        given.map(|role| (role, Sureness::Certain)).or(amount_role(grid.heading(column)))
    };
    let roles: Vec<_> = grid.columns.iter().map(role_of).collect();
    let with = |test: &dyn Fn(Role, Sureness) -> bool| {
        (0..roles.len())
            .filter(|&index| roles[index].is_some_and(|(role, sureness)| test(role, sureness)))
            .collect::<Vec<_>>()
    };
    let (supplies, demands) = (with(&|role, _| role == Role::Supply), with(&|role, _| role == Role::Demand));
    let choices = [
        with(&|role, sureness| sureness == Sureness::Certain && (role == Role::Mass || Some(role) == options.side)),
        with(&|role, _| Some(role) == options.side),
        with(&|role, _| role != Role::Lower),
    ];
    let chosen = match (&supplies[..], &demands[..]) {
        _ if roles.len() == 1 || (grid.name.is_none() && (grid.height == 1 || roles.iter().all(Option::is_none))) => {
            (0..roles.len()).collect()
        }
        (&[supply], &[demand]) if signed => vec![supply, demand],
        _ => choices.into_iter().find(|choice| choice.len() == 1).ok_or_else(|| {
            Error::doubt(
                grid.header_line(),
                format_args!("a name must have one amount, not {}", roles.len()),
                Question::MassColumn,
            )
        })?,
    };
    let is_a_list = chosen.len() == 1 || grid.name.is_some();
    for (index, &(column, _)) in grid.columns.iter().enumerate().filter(|_| grid.header.is_some()) {
        if !chosen.contains(&index) && chosen.len() < roles.len() {
            reading.ignores(grid.part(column));
        } else if is_a_list {
            reading.uses(roles[index].map(|found| found.0).or(options.side).unwrap_or(Role::Mass), grid.part(column));
        }
    }
    Ok(chosen
        .into_iter()
        .map(|index| (grid.columns[index].0, signed && is_a_list && demands.contains(&index)))
        .collect())
}

pub(crate) fn read_amounts(
    text: &str,
    options: &Options,
    names: &Names,
    signed: bool,
    mut reading: Reading,
) -> Result<Amounts, Error> {
    let grid = find_grid(&amount_rows(text, options, names)?, options, names, &mut reading)?;
    let columns = choose_columns(&grid, options, signed, &mut reading)?;
    let mut numbers = Numbers::new(grid.decimal, if signed { "the supply" } else { "the mass" }, 0.0);
    let (mut values, mut labels, mut total) = (Values::default(), Vec::new(), 0.0);
    grid.for_each_row(|index, row| {
        let Some(name) = grid.name.map(|name| row.cell(name)) else {
            for &(column, negated) in &columns {
                values.push(amount(numbers.required(row.cell(column))?, negated, signed)?, row.line);
                // Names can also stand above a single row of amounts.
                if grid.height == 1 && columns.len() > 1 && grid.header.is_some() {
                    labels.push((grid.heading(column).to_owned(), row.line));
                }
            }
            return Ok(());
        };
        let value = match columns[..] {
            // Beside other columns, an empty cell says that this one does not apply.
            [(column, _)] if grid.columns.len() > 1 && row.cell(column).is_empty() => Value::Integer(0),
            _ => net_amount(row, &columns, &mut numbers, signed)?,
        };
        let is_total = index > 1
            && index + 1 == grid.height
            && (name.is_empty() || sum_heading(name).is_some())
            && names.find(name).is_none();
        if is_total && is_sum(value.real(), total) {
            reading.ignores(format_args!("line {} (the sum)", row.line));
        } else {
            total += value.real();
            values.push(value, row.line);
            labels.push((name.to_owned(), row.line));
        }
        Ok(())
    })?;

    // Names that the problem does not use are only a reader's aid, and the order counts.
    let by_name =
        !labels.is_empty() && (names.are_words() || labels.iter().all(|label| names.find(&label.0).is_some()));
    if let Some((first, _)) = labels.first().filter(|_| !by_name) {
        reading.warns(format_args!(
            "the problem has no names such as {}, so the amounts were taken in their order",
            quoted(first)
        ));
    }
    Ok(Amounts { values: values.into_list()?, labels: by_name.then_some(labels), reading })
}

fn amount(value: Value, negated: bool, signed: bool) -> Result<Value, String> {
    if !signed && value.real() < 0.0 {
        return Err(format!("the mass {} is negative", bidflow_graph::Short(value.real())));
    }
    Ok(if negated { value.negated() } else { value })
}

/// A name's one amount, or its supply less its demand, of which either may be left empty.
fn net_amount(row: &Row<'_>, columns: &[(usize, bool)], numbers: &mut Numbers, signed: bool) -> Result<Value, String> {
    let &[(supply, _), (demand, _)] = columns else {
        return amount(numbers.required(row.cell(columns[0].0))?, columns[0].1, signed);
    };
    let [supply, demand] = [numbers.optional(row.cell(supply))?, numbers.optional(row.cell(demand))?]
        .map(|value| value.unwrap_or(Value::Integer(0)));
    Ok(match (supply, demand) {
        (Value::Integer(a), Value::Integer(b)) => {
            a.checked_sub(b).map_or(Value::Huge(a as f64 - b as f64), Value::Integer)
        }
        (Value::Real(_), _) | (_, Value::Real(_)) => Value::Real(supply.real() - demand.real()),
        _ => Value::Huge(supply.real() - demand.real()),
    })
}
