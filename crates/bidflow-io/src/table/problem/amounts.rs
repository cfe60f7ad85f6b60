//! A table of masses or supplies.

use crate::amounts::Further;
use crate::error::quoted;
use crate::number::{Value, Values};
use crate::options::Options;
use crate::table::candidates::{AmountColumns, Grid, side_of_kind};
use crate::table::cells::{self, Numbers, Row, Rows, is_number, is_sum, quantity_unit};
use crate::table::label::Label;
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
        use Role::*;
        said.1.parse::<usize>().is_err() && matches!(said.0, Supply | Demand | Mass | Cost | Throughput | Ignore)
    });
    let options = Options { columns: said.cloned().collect(), are_amounts: true, ..options.clone() };
    let attempt = |header: Option<bool>, row_names: Option<bool>| {
        let mut reading = reading.clone();
        Grid::find(rows.clone(), &Options { header, row_names, ..options.clone() }, Some(names), &mut reading)
            .map(|grid| (grid, reading))
    };
    let mut found = attempt(None, None).or_else(|error| match error.question() {
        None | Some(Question::DecimalMark | Question::NameOrNumber) => Err(error),
        Some(question) => attempt(Some(question == Question::RowNames), Some(false)),
    })?;
    let grid = &found.0;
    let heads_amounts =
        grid.columns.first().is_some_and(|first| Label::of(grid.heading(first.0)).amount_role().is_some());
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

pub(crate) fn read_amounts(
    text: &str,
    options: &Options,
    names: &Names,
    signed: bool,
    mut reading: Reading,
) -> Result<Amounts, Error> {
    let grid = find_grid(&amount_rows(text, options, names)?, options, names, &mut reading)?;
    let columns = AmountColumns::find(&grid, options, signed, &mut reading)?;
    // Signed numbers may be supplies or prices.
    let what = if signed { "the value" } else { "the mass" };
    let mut builder = Builder {
        grid: &grid,
        columns: &columns,
        side: options.side,
        signed,
        numbers: Numbers::new(grid.decimal, what, 0.0),
        values: Values::default(),
        labels: Vec::new(),
        total: 0.0,
        further: columns
            .further
            .iter()
            .map(|&(role, _)| (Numbers::new(grid.decimal, further_noun(role), 0.0), Vec::new()))
            .collect(),
        supplies: Vec::new(),
    };
    grid.for_each_row(|index, row| match grid.name {
        Some(name) => builder.add_named(row, row.name(name)?, index + 1 == grid.height, names, &mut reading),
        None => builder.add_unnamed(row),
    })?;
    let Builder { values, mut labels, numbers, further, supplies, .. } = builder;
    for &(column, _) in columns.main.iter().take(2) {
        reading.has_unit(quantity_unit(numbers.unit(), grid.heading(column)), grid.part(column));
    }
    let has_demands = values.iter().any(|value| value.real() < 0.0);
    if let Some(&label) = grid.labels.first().filter(|_| {
        signed
            && columns.main.len() == 1
            && !columns.main[0].1
            && !has_demands
            && supplies.iter().any(|supply| supply.real() > 0.0)
    }) {
        let cause = format!("no site has a demand, unless {} says so in words that are not known", grid.part(label));
        return Err(Error::doubt(grid.header_line(), cause, Question::LeftOverColumn));
    }

    // pandas counts from zero.
    let index = |label: &(String, u64)| label.0.parse::<usize>().ok().filter(|&index| index < names.count());
    if !names.are_words() && labels.len() == names.count() && labels.iter().all(|label| index(label).is_some()) {
        labels.iter_mut().for_each(|label| label.0 = names.name(index(label).unwrap_or_default()).into());
    }
    // Names that the problem does not use are only a reader's aid, and the order counts.
    let by_name =
        !labels.is_empty() && (names.are_words() || labels.iter().all(|label| names.find(&label.0).is_some()));
    if let Some((first, _)) = labels.first().filter(|_| !by_name) {
        reading.warns(format_args!(
            "the problem has no names such as {}, so the amounts were taken in their order",
            quoted(first)
        ));
    }
    let further = columns.further.iter().zip(further).map(|(&(role, column), (_, cells))| Further {
        role,
        part: grid.part(column),
        cells,
    });
    Ok(Amounts {
        values: values.into_list()?,
        labels: by_name.then_some(labels),
        reading,
        are_limits: columns.are_limits,
        further: further.collect(),
        supplies,
    })
}

fn further_noun(role: Role) -> &'static str {
    match role {
        Role::Cost => "the cost",
        Role::Throughput => "the throughput",
        _ => "the lower limit",
    }
}

struct Builder<'b, 'a> {
    grid: &'b Grid<'a>,
    columns: &'b AmountColumns,
    side: Option<Role>,
    signed: bool,
    numbers: Numbers,
    values: Values,
    labels: Vec<(String, u64)>,
    total: f64,
    further: Vec<(Numbers, Vec<Option<Value>>)>,
    /// Each site's supply before its demand is taken off.
    supplies: Vec<Value>,
}

impl Builder<'_, '_> {
    fn add_unnamed(&mut self, row: &Row<'_>) -> Result<(), String> {
        for &(column, negated) in &self.columns.main {
            let value = self.amount(row, column, true)?;
            self.values.push(if negated { value.negated() } else { value }, row.line);
            // Names can also stand above a single row of amounts.
            if self.grid.height == 1 && self.columns.main.len() > 1 && self.grid.header.is_some() {
                self.labels.push((self.grid.heading(column).to_owned(), row.line));
            }
        }
        self.add_further(row)
    }

    fn add_named(
        &mut self,
        row: &Row<'_>,
        name: &str,
        is_last: bool,
        names: &Names,
        reading: &mut Reading,
    ) -> Result<(), String> {
        let kind = self.columns.kinds.and_then(|column| side_of_kind(row.cell(column)));
        if kind.is_some() && matches!(self.side, Some(Role::Supply | Role::Demand)) && kind != self.side {
            return Ok(());
        }
        // Beside other columns, an empty cell says that this one does not apply.
        let is_required = self.grid.columns.len() == 1 && kind.is_none();
        let mut amounts = [Value::Integer(0); 2];
        for &(column, negated) in &self.columns.main {
            let amount = self.amount(row, column, is_required)?;
            amounts[usize::from(negated || (self.signed && kind == Some(Role::Demand) && amount.real() > 0.0))] =
                amount;
        }
        let value = amounts[0].plus(amounts[1].negated());
        let is_total = is_last
            && self.labels.len() > 1
            && (name.is_empty() || Label::of(name).sum().is_some())
            && names.find(name).is_none();
        if is_total && is_sum(value.real(), self.total) {
            reading.ignores(format_args!("line {} (the sum)", row.line));
            return Ok(());
        }
        self.total += value.real();
        self.values.push(value, row.line);
        self.supplies.push(amounts[0]);
        self.labels.push((name.to_owned(), row.line));
        self.add_further(row)
    }

    fn amount(&mut self, row: &Row<'_>, column: usize, is_required: bool) -> Result<Value, String> {
        let cell = row.cell(column);
        let may_lack = !is_required && (cell.is_empty() || self.columns.main.len() > 1);
        let value = if may_lack {
            self.numbers.optional(cell)?.unwrap_or(Value::Integer(0))
        } else {
            self.numbers.required(cell)?
        };
        if !self.signed && value.real() < 0.0 {
            return Err(format!("the mass {} is negative", bidflow_graph::Short(value.real())));
        }
        Ok(value)
    }

    fn add_further(&mut self, row: &Row<'_>) -> Result<(), String> {
        for (&(role, column), (numbers, cells)) in self.columns.further.iter().zip(&mut self.further) {
            let value = numbers.optional(row.cell(column))?;
            if role != Role::Cost && value.is_some_and(|value| value.real() < 0.0) {
                return Err(format!("{} {} is negative", further_noun(role), quoted(row.cell(column))));
            }
            cells.push(value);
        }
        Ok(())
    }
}
