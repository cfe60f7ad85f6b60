//! Tables with one arc or pair to a row, and the roles of their columns.

use super::ends::Search;
use super::said;
use crate::arc_table::Doubts;
use crate::error::quoted;
use crate::options::Options;
use crate::table::cells::{Row, Rows, class};
use crate::table::evidence::{Evidence, Support, weigh};
use crate::table::label::Label;
use crate::table::regions::{Contents, Heading, MOST_HEADING_ROWS, Sample, ignore_row};
use crate::table::vocabulary::Sense;
use crate::{Error, Question, Reading, Role};

/// What a column may be, other than an end.
const ROLES: [Role; 10] = [
    Role::Cost,
    Role::Capacity,
    Role::Lower,
    Role::Quadratic,
    Role::OneWay,
    Role::TwoWay,
    Role::ReverseCost,
    Role::ReverseCapacity,
    Role::Supply,
    Role::Demand,
];

pub(crate) struct List<'a> {
    /// The first row of data.
    pub(crate) data: Rows<'a>,
    pub(crate) header: Option<Row<'a>>,
    /// The cells that a row may have.
    pub(crate) width: usize,
    columns: Vec<(Role, usize)>,
    pub(crate) doubts: Doubts,
    /// Whether its two columns of numbered names count different things, as workers and tasks do.
    pub(crate) has_two_sides: bool,
}

impl<'a> List<'a> {
    pub(crate) fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().find(|column| column.0 == role).map(|column| column.1)
    }

    /// Empty if there is none.
    pub(crate) fn heading(&self, role: Role) -> &str {
        self.header.as_ref().zip(self.column(role)).map_or("", |(header, column)| header.cell(column))
    }

    /// `None` if the table is no list.
    pub(crate) fn find(rows: &Rows<'a>, options: &Options, reading: &mut Reading) -> Result<Option<Self>, Error> {
        let ends_said = options.columns.iter().any(|said| matches!(said.0, Role::From | Role::To));
        if options.row_names == Some(true) && !ends_said {
            return Ok(None);
        }
        let headed = heading_with_ends(rows, options)?;
        let is_headed = headed.is_some();
        let mut heading = headed.map_or_else(|| any_heading(rows, options), Ok)?;
        let mut sampled = heading.data.sample(Sample::ROWS);
        // A row of units names no nodes.
        let gives_units = |row: &Row<'_>| row.indent() > 1 && row.filled().all(|cell| class(cell).is_wordy());
        if heading.header.is_some() && sampled.first().is_some_and(gives_units) {
            heading.data.next()?;
            heading.skipped.push(sampled.remove(0));
        }
        if !is_headed && !ends_said && sampled.first().is_some_and(|row| row.used() > Sample::MOST_COLUMNS) {
            return Ok(None);
        }
        let sample = Sample::new(heading.header.as_ref(), &sampled);
        let said: Vec<_> =
            (0..sample.labels.len()).map(|at| said::of_column(options, sample.header, at, reading)).collect();
        let Some(ends) = Search { sample: &sample, said: &said, options, is_headed }.ends()? else { return Ok(None) };

        heading.skipped.iter().for_each(|row| ignore_row(row, reading));
        let mut list = Self {
            width: sample.header.map_or(sample.width(), |header| header.cells.len()),
            columns: vec![(Role::From, ends[0]), (Role::To, ends[1])],
            doubts: Doubts { line: sample.line(), ..Doubts::default() },
            has_two_sides: !is_headed && ends.iter().any(|&end| sample.contents[end] == Contents::Whole),
            data: heading.data,
            header: heading.header.clone(),
        };
        let claims: Vec<_> = sample
            .columns()
            .filter(|column| !ends.contains(column))
            .map(|at| (at, claim(&sample, at, said[at], options)))
            .collect();
        list.settle(&claims, &sample)?;
        list.account(&claims, &sample, options, reading)?;
        Ok(Some(list))
    }

    /// Takes one column for each role that is claimed.
    fn settle(&mut self, claims: &[(usize, Option<Claim>)], sample: &Sample<'_, '_>) -> Result<(), Error> {
        let claims = claims.iter().filter_map(|&(column, claim)| Some((column, claim?)));
        let is_foreign = |role: Role| !ROLES.contains(&role) && !matches!(role, Role::Ignore | Role::Mass);
        if let Some((_, (role, _))) = claims.clone().find(|claim| is_foreign(claim.1.0)) {
            return Err(Error::at(
                sample.line(),
                format_args!("no column can have the role '{role}' in a list of arcs"),
            ));
        }
        for role in ROLES {
            let rivals = claims.clone().filter(|claim| claim.1.0 == role).map(|(column, claim)| (column, claim.1));
            let chosen = weigh(rivals, |_, _| false).map_err(|rivals| {
                let [a, b] = rivals.map(|column| quoted(sample.heading(column)));
                let cause = format!("both {a} and {b} could be the column '{role}'");
                Error::doubt(sample.line(), cause, Question::ColumnRole)
            })?;
            self.columns.extend(chosen.map(|column| (role, column)));
        }
        Ok(())
    }

    /// Finds what the columns without a role could be, and records all.
    fn account(
        &mut self,
        claims: &[(usize, Option<Claim>)],
        sample: &Sample<'_, '_>,
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let unclaimed = claims.iter().filter(|claim| claim.1.is_none()).map(|claim| claim.0);
        if let Some(column) = unclaimed.clone().find(|&column| sample.labels[column].is(&[Sense::Direction])) {
            let cause = format!("{} could say which way the arcs go", sample.part(column));
            return Err(Error::doubt(sample.line(), cause, Question::LeftOverColumn));
        }
        let could_have_role = |&column: &usize| {
            matches!(sample.contents[column], Contents::Whole | Contents::Numbers)
                && !(sample.is_index(column) || sample.labels[column].describes())
        };
        let mut numeric: Vec<usize> = unclaimed.filter(could_have_role).collect();
        let has_no_numbers = [Role::Cost, Role::Capacity, Role::Lower].iter().all(|&role| self.column(role).is_none());
        if let (true, &[only]) = (has_no_numbers, &numeric[..]) {
            self.columns.push((options.weight_role(), only));
            self.doubts.guessed = (sample.header.is_some() && options.problem.is_none()).then(|| sample.part(only));
            numeric.clear();
        }
        self.doubts.left_over = numeric.first().map(|&column| sample.part(column));
        for &(role, column) in &self.columns {
            reading.uses(role, sample.part(column));
            reading.headings.push((role, sample.heading(column).into()));
        }
        for &(column, _) in claims.iter().filter(|claim| self.columns.iter().all(|used| used.1 != claim.0)) {
            reading.ignores(sample.part(column));
        }
        if let Some(column) =
            self.column(Role::Cost).filter(|&at| !options.maximize && sample.labels[at].has(&[Sense::Gain]))
        {
            reading.warns(format_args!(
                "the total of {} is made least; --maximize seeks the greatest",
                sample.part(column)
            ));
        }
        Ok(())
    }
}

/// A role for a column, and what speaks for it.
type Claim = (Role, Support);

fn claim(sample: &Sample<'_, '_>, column: usize, said: Option<Role>, options: &Options) -> Option<Claim> {
    if let Some(role) = said {
        return Some((role, Support::NONE.and(Evidence::Said, true)));
    }
    let (label, is_text) = (&sample.labels[column], sample.contents[column] == Contents::Text);
    let names_direction = |cell: &str| Label::of(cell).is(&[Sense::OneWay, Sense::TwoWay]);
    if is_text && sample.cells(column).any(names_direction) {
        return Some((Role::OneWay, Support::NONE.and(Evidence::Cells, true)));
    }
    let amounts = label.amount_role().filter(|found| matches!(found, (Role::Supply | Role::Demand, Evidence::Heading)));
    let role = label.arc_role().or(amounts.filter(|_| !options.wants_graph()).map(|found| found.0))?;
    // One word among others is no reason to read text as numbers.
    if is_text && label.words.len() > 1 && !matches!(role, Role::OneWay | Role::TwoWay) {
        return None;
    }
    // What is paid wins over distance and time. A path may well be meant by those, unless the column is just `cost`.
    let is_paid = role == Role::Cost
        && !label.has(&[Sense::Sum])
        && (label.is(&[Sense::Cost]) || (label.has(&[Sense::Cost]) && !options.graph));
    Some((role, Support::NONE.and(Evidence::Hint, true).and(Evidence::Heading, is_paid)))
}

/// Whether a row has headings for both ends of an arc.
fn names_the_ends(row: &Row<'_>, options: &Options) -> bool {
    let labels: Vec<_> = row.cells.iter().take(Sample::MOST_COLUMNS).map(|cell| Label::of(cell)).collect();
    // The user's places say nothing about which row is the header.
    let is_said = |side: usize, cell: &str| {
        let mut said = options.columns.iter().filter(|said| said.0 == [Role::From, Role::To][side]);
        said.any(|said| said.1.parse::<usize>().is_err() && said.1.trim().to_lowercase() == cell.to_lowercase())
    };
    let [tails, heads] = [0, 1].map(|side| {
        let weights =
            labels.iter().zip(&row.cells).map(|(label, cell)| label.end(side).max(4 * u8::from(is_said(side, cell))));
        let weights: Vec<u8> = weights.collect();
        let best = weights.iter().copied().max().unwrap_or_default();
        (best, weights.iter().filter(|&&weight| weight == best).count())
    });
    match tails.0.min(heads.0) {
        0 => false,
        1 => tails.1 == heads.1 && row.filled().all(|cell| !class(cell).has_value()),
        // `u` and `v` alone may name two columns of a matrix.
        _ => {
            let is_word = |label: &Label<'_>| label.arc_role().is_some() || (label.end(0) > 0 && label.words != ["u"]);
            tails.0 == 4 || labels.iter().any(is_word) || options.wants_graph()
        }
    }
}

/// The heading that ends in a row with `from` and `to`, if one of the first rows is such.
fn heading_with_ends<'a>(rows: &Rows<'a>, options: &Options) -> Result<Option<Heading<'a>>, Error> {
    let (mut data, mut skipped) = (rows.clone(), Vec::new());
    while skipped.len() < MOST_HEADING_ROWS && options.header != Some(false) {
        let Some(row) = data.next()? else { break };
        if names_the_ends(&row, options) {
            return Ok(Some(Heading { header: Some(row), skipped, data }));
        }
        skipped.push(row);
    }
    Ok(None)
}

fn any_heading<'a>(rows: &Rows<'a>, options: &Options) -> Result<Heading<'a>, Error> {
    let mut heading = Heading::find(rows, false)?;
    let has_numbers =
        heading.data.sample(MOST_HEADING_ROWS).iter().flat_map(Row::filled).any(|cell| class(cell).has_value());
    if !has_numbers {
        // In a list of names alone, every row looks like a header. Only its words can make the first row one.
        let mut data = rows.clone();
        let header =
            data.next()?.filter(|row| row.filled().all(|cell| Label::of(cell).is_subject()) && !options.wants_graph());
        heading = Heading { data: if header.is_some() { data } else { rows.clone() }, header, skipped: Vec::new() };
    }
    let is_title = |header: &Row<'_>| header.filled().count() < 2 || options.header == Some(false);
    heading.skipped.extend(heading.header.take_if(|header| is_title(header)));
    if heading.header.is_none() && options.header == Some(true) {
        heading.header = heading.data.next()?;
    }
    Ok(heading)
}
