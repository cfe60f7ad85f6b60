//! Sheets on which people name their first, second and third choice.

use std::collections::HashSet;

use super::said;
use crate::options::Options;
use crate::table::cells::{Row, Rows};
use crate::table::evidence::{Evidence, Support, weigh};
use crate::table::label::Label;
use crate::table::regions::{Contents, MOST_HEADING_ROWS, Sample, ignore_row};
use crate::table::vocabulary::Sense;
use crate::{Error, Question, Reading, Role};

pub(crate) struct Choices<'a> {
    /// The first row of data.
    pub(crate) data: Rows<'a>,
    /// The column that names the people, with its heading.
    pub(crate) name: Option<(usize, String)>,
    /// Each column of choices, with its rank.
    pub(crate) ranks: Vec<(usize, usize)>,
}

/// The columns whose headings give the ranks 1, 2 and on, if there are several.
fn ranks(row: &Row<'_>) -> Option<Vec<(usize, usize)>> {
    let cells = row.cells.iter().take(Sample::MOST_COLUMNS).enumerate();
    let mut ranks: Vec<_> = cells.filter_map(|(column, cell)| Some((column, Label::of(cell).rank()?))).collect();
    ranks.sort_by_key(|column| column.1);
    (ranks.len() > 1 && ranks.iter().zip(1..).all(|(column, rank)| column.1 == rank)).then_some(ranks)
}

impl<'a> Choices<'a> {
    /// `None` if the table is of another kind.
    pub(crate) fn find(rows: &Rows<'a>, options: &Options, reading: &mut Reading) -> Result<Option<Self>, Error> {
        let top = rows.sample(MOST_HEADING_ROWS);
        let Some(place) = top.iter().position(|row| row.filled().nth(1).is_some()) else { return Ok(None) };
        let says_costs = options.columns.iter().any(|said| said.0 == Role::Cost);
        let Some(mut ranks) = ranks(&top[place]).filter(|_| !says_costs && !options.wants_graph()) else {
            return Ok(None);
        };
        let mut data = rows.clone();
        (0..=place).try_for_each(|_| data.next().map(drop))?;
        let sampled = data.sample(Sample::ROWS);
        let sample = Sample::new(Some(&top[place]), &sampled);
        if ranks.iter().all(|rank| sample.contents[rank.0] != Contents::Text) && !are_numbered_options(&sample, &ranks)
        {
            return Ok(None);
        }

        top[..place].iter().for_each(|row| ignore_row(row, reading));
        let said: Vec<_> =
            (0..sample.labels.len()).map(|at| said::of_column(options, sample.header, at, reading)).collect();
        ranks.retain(|rank| said[rank.0] != Some(Role::Ignore));
        let others = sample.columns().filter(|column| ranks.iter().all(|rank| rank.0 != *column));
        let open = others.clone().filter(|&column| said[column] != Some(Role::Ignore));
        if let Some(column) = open.clone().find(|&at| said[at].is_none() && sample.labels[at].amount_role().is_some()) {
            let cause =
                format!("{} could hold amounts, which a sheet of choices takes from --demand", sample.part(column));
            return Err(Error::doubt(sample.line(), cause, Question::LeftOverColumn));
        }
        let support = |column: usize| {
            let (label, is_text) = (&sample.labels[column], sample.contents[column] == Contents::Text);
            Support::NONE
                .and(Evidence::Said, said[column] == Some(Role::Name))
                .and(Evidence::Heading, label.could_head_names() || label.has(&[Sense::Name]))
                .and(Evidence::Cells, is_text && sample.distinct([column; 2]) == sampled.len())
                .and(Evidence::Hint, is_text)
        };
        // The names do not change the problem.
        let name = weigh(open.map(|column| (column, support(column))), |_, _| true).unwrap_or_default();
        for column in others {
            match name == Some(column) {
                true => reading.uses(Role::Name, sample.part(column)),
                false => reading.ignores(sample.part(column)),
            }
        }
        ranks
            .iter()
            .for_each(|&(column, rank)| reading.uses(Role::Cost, format_args!("{} ({rank})", sample.part(column))));
        Ok(Some(Self { data, name: name.map(|column| (column, sample.heading(column).into())), ranks }))
    }
}

/// Options have whole numbers, and nobody names one twice. `First` and `Second` alone may be shifts with costs.
fn are_numbered_options(sample: &Sample<'_, '_>, ranks: &[(usize, usize)]) -> bool {
    let is_choosing = |row: &Row<'_>| {
        let (mut cells, mut seen) = (ranks.iter().map(|rank| row.cell(rank.0)), HashSet::new());
        cells.all(|cell| cell.is_empty() || cell.parse().is_ok_and(|option: u64| seen.insert(option)))
    };
    let says_choice = sample.labels[ranks[0].0].names_a_choice();
    says_choice && 2 * sample.rows.iter().filter(|row| is_choosing(row)).count() > sample.rows.len()
}
