//! Tables with one arc or pair to a row.

use super::given_to_column;
use super::heading::{Heading, MOST_HEADING_ROWS, ignore_row};
use super::keys::{MOST_COLUMNS, Sample, Values};
use super::words::{Sureness, is_description, is_gain, is_id, list_role};
use crate::arc_table::Doubts;
use crate::error::quoted;
use crate::options::Options;
use crate::reading::part;
use crate::table::cells::{Class, Row, Rows, class};
use crate::{Error, Question, Reading, Role};

/// The rows from which a column's kind is judged.
const SAMPLE_ROWS: usize = 1000;
const ROLES: [Role; 8] =
    [Role::From, Role::To, Role::Cost, Role::Capacity, Role::Lower, Role::Quadratic, Role::OneWay, Role::TwoWay];

pub(crate) struct List<'a> {
    /// The first row of data.
    pub(crate) data: Rows<'a>,
    /// The cells that a row may have.
    pub(crate) width: usize,
    columns: Vec<(Role, usize)>,
    pub(crate) doubts: Doubts,
    /// Whether its two columns of numbered names count different things, as workers and tasks do.
    pub(crate) has_two_sides: bool,
}

/// A column's claim to a role.
#[derive(Clone, Copy)]
struct Claim {
    column: usize,
    role: Role,
    /// Above all sureness of a heading if the user has said so.
    rank: (bool, Sureness),
}

fn claims(header: Option<&Row<'_>>, width: usize, options: &Options, reading: &mut Reading) -> Vec<Claim> {
    let claim = |column: usize| match given_to_column(options, header, column, reading) {
        Some(role) => Some(Claim { column, role, rank: (true, Sureness::Certain) }),
        None => list_role(header?.cell(column)).map(|(role, sureness)| Claim { column, role, rank: (false, sureness) }),
    };
    (0..width.min(MOST_COLUMNS)).filter_map(claim).collect()
}

/// The best claims to a role.
fn strongest(claims: &[Claim], role: Role) -> Vec<Claim> {
    let rivals = || claims.iter().copied().filter(move |claim| claim.role == role);
    rivals().filter(|claim| rivals().all(|rival| rival.rank <= claim.rank)).collect()
}

/// Whether a row has headings for both ends of an arc.
fn names_the_ends(row: &Row<'_>, options: &Options) -> bool {
    // The user's places say nothing about which row is the header.
    let by_name = Options {
        columns: options.columns.iter().filter(|said| said.1.parse::<usize>().is_err()).cloned().collect(),
        ..Options::default()
    };
    let claims = claims(Some(row), row.cells.len(), &by_name, &mut Reading::default());
    let (tails, heads) = (strongest(&claims, Role::From), strongest(&claims, Role::To));
    let (Some(tail), Some(head)) = (tails.first(), heads.first()) else { return false };
    if tail.rank.1 == Sureness::Likely || head.rank.1 == Sureness::Likely {
        return tails.len() == heads.len() && row.filled().all(|cell| !class(cell).has_value());
    }
    // `u` and `v` alone may name two columns of a matrix.
    tail.rank.0 || row.cell(tail.column).len() > 1 || claims.len() > 2 || options.wants_graph()
}

impl<'a> List<'a> {
    pub(crate) fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().find(|column| column.0 == role).map(|column| column.1)
    }

    /// `None` if the table is no list.
    pub(crate) fn find(rows: &Rows<'a>, options: &Options, reading: &mut Reading) -> Result<Option<Self>, Error> {
        let ends_said = options.columns.iter().any(|said| matches!(said.0, Role::From | Role::To));
        if options.row_names == Some(true) && !ends_said {
            return Ok(None);
        }
        let labelled = labelled_heading(rows, options)?;
        let is_labelled = labelled.is_some();
        let mut heading = labelled.map_or_else(|| any_heading(rows, options), Ok)?;
        let mut sampled = heading.data.sample(SAMPLE_ROWS);
        // A row of units names no nodes.
        if heading.header.is_some()
            && sampled
                .first()
                .is_some_and(|row| row.indent() > 1 && row.filled().all(|cell| class(cell) == Class::Text))
        {
            heading.data.next()?;
            heading.skipped.push(sampled.remove(0));
        }
        let sample = Sample { header: heading.header.as_ref(), rows: &sampled };
        let keys = if is_labelled { None } else { sample.keys(options.wants_graph()) };
        if !is_labelled && !ends_said && keys.is_none() {
            return Ok(None);
        }

        heading.skipped.iter().for_each(|row| ignore_row(row, reading));
        let mut claims = claims(sample.header, sample.width(), options, reading);
        for (column, role) in keys.into_iter().flatten().zip([Role::From, Role::To]) {
            claims.retain(|claim| claim.column != column || claim.rank.0);
            if claims.iter().all(|claim| claim.column != column) {
                claims.push(Claim { column, role, rank: (false, Sureness::Certain) });
            }
        }
        // A word in a heading is no reason to read text as numbers.
        claims.retain(|claim| {
            claim.rank.1 > Sureness::Likely
                || matches!(claim.role, Role::From | Role::To)
                || sample.values(claim.column) != Values::Text
        });
        let line = sample.header.or(sampled.first()).map_or(1, |row| row.line);
        let mut list = Self {
            width: sample.header.map_or(sample.width(), |header| header.cells.len()),
            columns: settle(&claims, &sample, line)?,
            doubts: Doubts { line, ..Doubts::default() },
            has_two_sides: keys.is_some_and(|keys| keys.iter().any(|&key| sample.values(key) == Values::Whole)),
            data: heading.data,
        };
        list.account(&claims, &sample, options, reading);
        Ok(Some(list))
    }

    /// Finds what the columns without a role could be, and records all.
    fn account(&mut self, claims: &[Claim], sample: &Sample<'_, '_>, options: &Options, reading: &mut Reading) {
        let name = |column: usize| part("column", sample.heading(column), column);
        let is_in_use = |column: usize| sample.values(column) != Values::None || !sample.heading(column).is_empty();
        let mut unused: Vec<usize> = (0..sample.width().min(MOST_COLUMNS))
            .filter(|&column| is_in_use(column) && self.columns.iter().all(|used| used.1 != column))
            .collect();
        let could_have_role = |&column: &usize| {
            let heading = sample.heading(column);
            let is_index = sample.header.is_some() && heading.is_empty();
            matches!(sample.values(column), Values::Whole | Values::Other)
                && claims.iter().all(|claim| claim.column != column)
                && !(is_index || is_id(heading) || is_description(heading))
        };
        let mut numeric: Vec<usize> = unused.iter().copied().filter(could_have_role).collect();
        let has_no_numbers = [Role::Cost, Role::Capacity, Role::Lower].iter().all(|&role| self.column(role).is_none());
        if let (true, &[only]) = (has_no_numbers, &numeric[..]) {
            self.columns.push((options.weight_role(), only));
            self.doubts.guessed = (sample.header.is_some() && options.problem.is_none()).then(|| name(only));
            unused.retain(|&column| column != only);
            numeric.clear();
        }
        self.doubts.left_over = numeric.first().map(|&column| name(column));
        self.columns.iter().for_each(|&(role, column)| reading.uses(role, name(column)));
        unused.iter().for_each(|&column| reading.ignores(name(column)));
        if let Some(column) =
            self.column(Role::Cost).filter(|&column| !options.maximize && is_gain(sample.heading(column)))
        {
            reading.warns(format_args!("the total of {} is made least; --maximize seeks the greatest", name(column)));
        }
    }
}

/// One column for each role that is claimed.
fn settle(claims: &[Claim], sample: &Sample<'_, '_>, line: u64) -> Result<Vec<(Role, usize)>, Error> {
    if let Some(claim) = claims
        .iter()
        .find(|claim| claim.role != Role::Ignore && !ROLES.contains(&claim.role) && claim.role != Role::Mass)
    {
        return Err(Error::at(line, format_args!("no column can have the role '{}' in a list of arcs", claim.role)));
    }
    let mut columns = Vec::new();
    for role in ROLES {
        let is_end = matches!(role, Role::From | Role::To);
        match strongest(claims, role)[..] {
            [] if is_end => {
                return Err(Error::doubt(line, format_args!("no column has the role '{role}'"), Question::EndColumns));
            }
            [] => {}
            // `Origin ID` and `Origin name` are the same node.
            [first, second, ..] if !(is_end && first.rank.1 == Sureness::Likely) => {
                let [a, b] = [first, second].map(|claim| quoted(sample.heading(claim.column)));
                return Err(Error::doubt(
                    line,
                    format_args!("both {a} and {b} could be the column '{role}'"),
                    Question::ColumnRole,
                ));
            }
            [first, ..] => columns.push((role, first.column)),
        }
    }
    Ok(columns)
}

/// The heading that ends in a row with `from` and `to`, if one of the first rows is such.
fn labelled_heading<'a>(rows: &Rows<'a>, options: &Options) -> Result<Option<Heading<'a>>, Error> {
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
        // In a list of names alone, every row looks like a header.
        heading = Heading { header: None, skipped: Vec::new(), data: rows.clone() };
    }
    let is_title = |header: &Row<'_>| header.filled().count() < 2 || options.header == Some(false);
    heading.skipped.extend(heading.header.take_if(|header| is_title(header)));
    if heading.header.is_none() && options.header == Some(true) {
        heading.header = heading.data.next()?;
    }
    Ok(heading)
}
