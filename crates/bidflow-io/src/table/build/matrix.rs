//! A matrix of costs, with the amounts in its margins.

use crate::error::quoted;
use crate::number::{Value, Values, forbidden};
use crate::options::Options;
use crate::table::cells::Numbers;
use crate::table::roles::{Line, Tableau};
use crate::{Content, Document, Error, Margin, Names, Reading, Role};

/// A line of amounts as it is read.
struct Gathered {
    role: Role,
    numbers: Numbers,
    values: Values,
}

impl Gathered {
    fn push(&mut self, cell: &str, line: u64) -> Result<(), String> {
        let value = self.numbers.required(cell)?;
        if value.real() < 0.0 {
            return Err(format!("the amount {} is negative", quoted(cell)));
        }
        self.values.push(value, line);
        Ok(())
    }
}

pub(crate) fn matrix(tableau: &Tableau<'_>, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    let (grid, [rows, cols], infinite) = (&tableau.grid, &tableau.lines, forbidden(options.maximize));
    let (mut numbers, mut costs) = (Numbers::new(grid.decimal, "the cost", infinite), Values::default());
    // By side, the most and the least of each line. A column holds those of the rows.
    let mut margins: [[Option<Gathered>; 2]; 2] = Default::default();
    grid.for_each_row(|index, row| {
        for (&(column, _), &line) in grid.columns.iter().zip(cols) {
            let (side, role) = match (rows[index], line) {
                (Line::Costs, Line::Costs) => {
                    costs.push(numbers.optional(row.cell(column))?.unwrap_or(Value::Real(infinite)), row.line);
                    continue;
                }
                (Line::Costs, Line::Amounts(role)) => (0, role),
                (Line::Amounts(role), Line::Costs) => (1, role),
                _ => continue,
            };
            let new =
                || Gathered { role, numbers: Numbers::new(grid.decimal, "the amount", 0.0), values: Values::default() };
            margins[side][usize::from(role == Role::Lower)].get_or_insert_with(new).push(row.cell(column), row.line)?;
        }
        Ok(())
    })?;

    let has_names = [grid.name.is_some(), grid.header.is_some()];
    let [names, col_names] = [0, 1].map(|side| {
        let kept = tableau.names[side]
            .iter()
            .zip(&tableau.lines[side])
            .filter(|line| *line.1 == Line::Costs)
            .map(|line| line.0);
        if has_names[side] { Names::words(kept.cloned().collect()) } else { Names::counting(kept.count()) }
    });
    let mut cost_columns =
        grid.columns.iter().zip(cols).filter(|line| *line.1 == Line::Costs).map(|line| grid.part(line.0.0));
    if let Some(first) = cost_columns.next().filter(|_| has_names != [false; 2]) {
        reading.uses(Role::Cost, cost_columns.next_back().map_or(first.clone(), |last| format!("{first} to {last}")));
    }
    let content = Content::Matrix(costs.into_matrix(names.count(), col_names.count(), options.maximize)?);
    let [of_rows, of_cols] = margins.map(margin);
    Ok(Document { content, names, col_names, margins: [of_rows?, of_cols?], reading })
}

fn margin([most, least]: [Option<Gathered>; 2]) -> Result<Option<Margin>, Error> {
    let least = least.map(|least| least.values.into_list()).transpose()?;
    match most {
        Some(most) => Ok(Some(Margin {
            are_limits: most.role == Role::Capacity || least.is_some(),
            amounts: most.values.into_list()?,
            least,
        })),
        None if least.is_some() => Err(Error::whole("a line of least amounts needs a line of capacities beside it")),
        None => Ok(None),
    }
}
