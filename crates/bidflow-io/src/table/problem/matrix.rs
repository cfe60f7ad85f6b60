//! A matrix of costs, with the amounts in its margins.

use crate::error::quoted;
use crate::number::{Value, Values, forbidden};
use crate::options::Options;
use crate::table::candidates::{Line, Tableau};
use crate::table::cells::{Numbers, quantity_unit};
use crate::table::companion;
use crate::table::label::Label;
use crate::table::regions::Sized;
use crate::table::vocabulary::Sense;
use crate::{Content, Decimal, Document, Error, Margin, Names, PairLimit, Question, Reading, Role, Terms};

/// A line of amounts as it is read.
struct Gathered {
    role: Role,
    /// Its place among the lines of the other side.
    index: usize,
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
        for (place, (&(column, _), &line)) in grid.columns.iter().zip(cols).enumerate() {
            let (side, role) = match (rows[index], line) {
                (Line::Costs, Line::Costs) => {
                    costs.push(numbers.optional(row.cell(column))?.unwrap_or(Value::Real(infinite)), row.line);
                    continue;
                }
                (Line::Costs, Line::Amounts(role)) => (0, role),
                (Line::Amounts(role), Line::Costs) => (1, role),
                _ => continue,
            };
            let new = || Gathered {
                role,
                index: [place, index][side],
                numbers: Numbers::new(grid.decimal, "the amount", 0.0),
                values: Values::default(),
            };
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
    for (side, line) in
        margins.iter().enumerate().flat_map(|(side, lines)| lines.iter().flatten().map(move |line| (1 - side, line)))
    {
        reading.has_unit(
            quantity_unit(line.numbers.unit(), &tableau.names[side][line.index]),
            tableau.part(side, line.index),
        );
    }
    let content = Content::Matrix(costs.into_matrix(names.count(), col_names.count(), options.maximize)?);
    let names = names.under(grid.name.map_or("", |name| grid.heading(name)));
    let terms = terms(tableau, margins.each_ref().map(|lines| lines[0].as_ref()), [&names, &col_names], options);
    let [of_rows, of_cols] = margins.map(margin);
    Ok(Document { content, names, col_names, margins: [of_rows?, of_cols?], reading, terms })
}

/// What the margins, or else the other files, say about the two sides.
fn terms(tableau: &Tableau<'_>, margins: [Option<&Gathered>; 2], names: [&Names; 2], options: &Options) -> Terms {
    let roles = margins.map(|margin| margin.map(|margin| margin.role));
    let known = |lines: usize, side: usize| {
        let words = names[lines].as_words().iter().map(String::as_str);
        companion::support(options, side, names[lines].heading(), words)
    };
    let rows_are_demands = match roles {
        [None, None] => (0..2).all(|lines| known(lines, 1 - lines) > known(lines, lines)),
        [rows, cols] => (rows == Some(Role::Demand) || cols == Some(Role::Supply)) && rows != cols,
    };
    let [Some(of_rows), Some(of_cols)] = margins else { return Terms { rows_are_demands, ..Terms::default() } };
    let headings = [&tableau.names[1][of_rows.index], &tableau.names[0][of_cols.index]].map(|name| Label::of(name));
    let exceeds_one = |line: &Gathered| line.values.iter().any(|value| value.real() > 1.0);
    let limits_people = of_rows.role == Role::Capacity && Label::of(names[0].heading()).is(&[Sense::Person]);
    let pair_limit = match () {
        () if !exceeds_one(of_rows) || !exceeds_one(of_cols) => PairLimit::Unlimited,
        () if headings.iter().any(|heading| heading.has(&[Sense::Turn])) => PairLimit::One,
        () if limits_people && !headings[0].has(&[Sense::Effort]) => PairLimit::Unclear,
        () => PairLimit::Unlimited,
    };
    Terms { rows_are_demands, pair_limit, ..Terms::default() }
}

pub(crate) fn sized(sized: &Sized<'_>, options: &Options, mut reading: Reading) -> Result<Document, Error> {
    let ([rows, cols], infinite) = (sized.shape, forbidden(options.maximize));
    let has_commas = sized.cells().any(|cell| cell.0.contains(','));
    let decimal = options.decimal.or((!has_commas).then_some(Decimal::Point)).ok_or_else(|| {
        Error::doubt(sized.line, "the commas could be decimal marks or group thousands", Question::DecimalMark)
    })?;
    let (mut numbers, mut costs) = (Numbers::new(decimal, "the cost", infinite), Values::default());
    for (cell, line) in sized.cells() {
        costs.push(
            numbers.optional(cell).map_err(|cause| Error::at(line, cause))?.unwrap_or(Value::Real(infinite)),
            line,
        );
    }
    reading.ignores(format_args!("line {} (the size)", sized.line));
    let content = Content::Matrix(costs.into_matrix(rows, cols, options.maximize)?);
    Ok(Document { reading, ..Document::matrix(content, Names::counting(rows), Names::counting(cols)) })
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
