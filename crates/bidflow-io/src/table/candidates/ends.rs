//! Whether a table is a list of pairs or arcs, and which two columns hold their ends.

use std::collections::HashSet;

use crate::options::Options;
use crate::table::cells::{Row, class};
use crate::table::companion;
use crate::table::evidence::Evidence::{Cells, Heading, Hint, OtherFile, Position, Said};
use crate::table::evidence::{Support, weigh};
use crate::table::regions::{Contents, Sample};
use crate::table::vocabulary::Sense;
use crate::{Error, Question, Role};

const ENDS: [Role; 2] = [Role::From, Role::To];
/// A graph without a header has two ends, and then at most a cost, a capacity and a lower bound.
const MOST_BARE_COLUMNS: usize = 5;
/// Pairs are formed among this many columns, which bounds the work.
const MOST_KEYS: usize = 12;
/// Two columns of costs hardly hold every pair of their values just once in this many rows.
const TELLING_ROWS: usize = 9;

pub(super) struct Search<'s, 'r, 'a> {
    pub(super) sample: &'s Sample<'r, 'a>,
    /// The role that the user has given each column.
    pub(super) said: &'s [Option<Role>],
    pub(super) options: &'s Options,
    /// Whether the header has words for both ends.
    pub(super) is_headed: bool,
}

/// How the cells of two columns go together.
struct Pairing {
    /// No pair stands twice.
    is_key: bool,
    /// Each of several names in one column stands once with each of several in the other.
    is_product: bool,
    /// Most names of one column are in the other too, as a graph's nodes are.
    share_names: bool,
    repeats: [bool; 2],
}

impl Search<'_, '_, '_> {
    /// The columns of the tails and of the heads. `None` if the table is no list.
    pub(super) fn ends(&self) -> Result<Option<[usize; 2]>, Error> {
        let sample = self.sample;
        let [tails, heads] = [0, 1].map(|side| self.columns(side));
        let is_told = self.is_headed || self.said.iter().flatten().any(|role| ENDS.contains(role));
        let usual = self.usual_pair();
        let mut candidates = Vec::new();
        for (&(tail, of_tail), &(head, of_head)) in
            tails.iter().flat_map(|tail| heads.iter().map(move |head| (tail, head)))
        {
            let pair = [tail.min(head), tail.max(head)];
            let known = [of_tail, of_head].map(|own| own.reaches(OtherFile));
            if tail == head || !(is_told || self.could_be_list(pair, usual == Some(pair), known == [true; 2])) {
                continue;
            }
            let support = of_tail + of_head + self.of_pair(pair, usual == Some(pair));
            candidates.push(([tail, head], support.and(Position, 1 + u8::from(tail < head))));
        }
        // Which end is which goes by position if nothing else tells.
        let alike = |a: [usize; 2], b: [usize; 2]| {
            [[b[0], b[1]], [b[1], b[0]]].iter().any(|b| sample.are_twins(a[0], b[0]) && sample.are_twins(a[1], b[1]))
        };
        let doubt = |cause: String| Error::doubt(sample.line(), cause, Question::EndColumns);
        match weigh(candidates, alike) {
            Ok(None) if is_told => Err(doubt("no two columns hold the ends".into())),
            Ok(ends) => Ok(ends),
            Err(rivals) => {
                let [a, b] = rivals.map(|ends| format!("{} to {}", sample.part(ends[0]), sample.part(ends[1])));
                Err(doubt(format!("the pairs could go from {a}, or from {b}")))
            }
        }
    }

    /// The columns that could be one end, each with what speaks for it alone.
    fn columns(&self, side: usize) -> Vec<(usize, Support)> {
        let sample = self.sample;
        let is_said = self.said.contains(&Some(ENDS[side]));
        let could_be = |&column: &usize| match self.said[column] {
            Some(role) => role == ENDS[side],
            None if is_said => false,
            None if self.is_headed => sample.labels[column].end(side) > 0,
            None => self.could_hold_names(column),
        };
        let has_direction = self.options.wants_graph() || !self.options.companions.is_empty();
        let support = |column: usize| {
            let label = &sample.labels[column];
            let leads_this_way = label.end(side) > 0 || label.has(&[[Sense::Giver, Sense::Taker][side]]);
            companion::support(self.options, side, sample.heading(column), sample.cells(column))
                .and(Said, is_said)
                .and(Heading, if self.is_headed { label.end(side) } else { 0 })
                .and(Hint, sample.header.is_some() && !label.describes() && sample.contents[column] == Contents::Text)
                .and(Hint, sample.header.is_some() && label.could_head_names())
                .and(Hint, has_direction && leads_this_way)
        };
        (0..sample.labels.len()).filter(could_be).take(MOST_KEYS).map(|column| (column, support(column))).collect()
    }

    fn could_hold_names(&self, column: usize) -> bool {
        let (sample, label) = (self.sample, &self.sample.labels[column]);
        matches!(sample.contents[column], Contents::Text | Contents::Whole)
            && sample.width() <= Sample::MOST_COLUMNS
            && !sample.is_index(column)
            && !label.has(&[Sense::Note])
            && label.arc_role().is_none()
    }

    /// The only two columns of text, or else the first two of all.
    fn usual_pair(&self) -> Option<[usize; 2]> {
        let sample = self.sample;
        let columns: Vec<usize> = sample.columns().filter(|&column| !sample.is_index(column)).collect();
        let is_named = |&column: &usize| sample.contents[column] == Contents::Text && self.could_hold_names(column);
        let named: Vec<usize> = columns.iter().copied().filter(is_named).collect();
        let first_number = columns.iter().find(|&&column| self.is_amount(column));
        let leading = named.iter().filter(|&column| first_number.is_none_or(|first| column < first)).count();
        if named.len() == 2 || leading == 2 { named } else { columns }.get(..2)?.try_into().ok()
    }

    fn is_amount(&self, column: usize) -> bool {
        let sample = self.sample;
        sample.contents[column] != Contents::Text && !sample.is_index(column) && !sample.labels[column].describes()
    }

    fn pairing(&self, pair: [usize; 2]) -> Pairing {
        let [first, second]: [HashSet<&str>; 2] = pair.map(|column| self.sample.cells(column).collect());
        let rows = self.sample.rows.len();
        let is_key = self.sample.distinct(pair) == rows;
        Pairing {
            is_key,
            is_product: is_key && first.len().min(second.len()) > 1 && first.len() * second.len() == rows,
            share_names: 2 * first.intersection(&second).count() > first.len().max(second.len()),
            repeats: [first.len() < rows, second.len() < rows],
        }
    }

    fn of_pair(&self, pair: [usize; 2], is_usual: bool) -> Support {
        let Pairing { is_key, is_product, share_names, repeats } = self.pairing(pair);
        let is_graph = self.options.wants_graph();
        // `Origin city` goes with `Destination city`.
        let [first, second] = pair.map(|column| self.sample.labels[column].words.last());
        Support::NONE
            .and(Cells, is_key && (self.is_headed || (repeats == [true; 2] && !is_graph)))
            .and(Cells, is_product)
            .and(Cells, share_names && is_graph)
            .and(Hint, self.is_headed && first == second)
            .and(Hint, is_usual && is_graph)
            .and(Position, 2 * u8::from(is_usual))
    }

    /// Whether the table is a list with these ends, rather than a matrix. `are_known` says that other files have their names.
    fn could_be_list(&self, pair: [usize; 2], is_usual: bool, are_known: bool) -> bool {
        let (sample, is_graph) = (self.sample, self.options.wants_graph());
        let numbers: Vec<usize> = sample.columns().filter(|at| !pair.contains(at) && self.is_amount(*at)).collect();
        let with_roles = numbers.iter().filter(|&&column| sample.labels[column].arc_role().is_some()).count();
        let (all_have_roles, has_one_number) = (with_roles > 0 && with_roles == numbers.len(), numbers.len() == 1);
        let are_text = pair.iter().all(|&column| sample.contents[column] == Contents::Text);
        let are_headed_so = pair.map(|column| sample.header.is_some() && sample.labels[column].could_head_names());
        let is_narrow = sample.columns().count() <= MOST_BARE_COLUMNS;
        let is_filled = are_text || pair.iter().all(|&column| sample.cells(column).all(|cell| !cell.is_empty()));
        if sample.header.is_none() || !is_filled {
            let is_list =
                if is_graph { are_text || (is_narrow && !self.is_adjacency()) } else { are_text && has_one_number };
            return is_usual && is_filled && is_list;
        } else if !are_text && with_roles == 0 && numbers.len() > MOST_BARE_COLUMNS {
            return false;
        }
        let cells = self.pairing(pair);
        if is_graph {
            let is_list = are_text || all_have_roles || (is_narrow && !self.is_adjacency());
            return is_list && (is_usual || cells.share_names);
        }
        let is_keyed = cells.is_key && cells.repeats[0] && (is_usual || cells.repeats[1]);
        let is_telling = with_roles > 0 || sample.rows.len() >= TELLING_ROWS;
        let is_told_by_headings = are_headed_so[0] && (is_usual || (are_headed_so[1] && is_telling));
        let has_cost = with_roles > 0 || has_one_number;
        (cells.is_product && (is_telling || (is_usual && has_one_number)))
            || (all_have_roles && (are_text || are_headed_so == [true; 2] || is_keyed))
            || (has_cost && cells.repeats[0] && are_text)
            || (has_cost && is_keyed && (are_known || is_told_by_headings))
    }

    /// Whether a small table that is meant as a graph is square, with names that match or with nothing on its diagonal.
    fn is_adjacency(&self) -> bool {
        let sample = self.sample;
        let columns: Vec<usize> = sample.columns().filter(|&column| !sample.is_index(column)).collect();
        let has_corner =
            sample.header.is_some() && sample.heading(0).is_empty() && sample.contents[0] != Contents::Nothing;
        let beside_names =
            has_corner || (sample.contents[columns[0]] == Contents::Text && columns.len() == sample.rows.len() + 1);
        let is_idle = |(row, &column): (&Row<'_>, &usize)| {
            !class(row.cell(column)).has_value() || row.cell(column).parse() == Ok(0.0)
        };
        let names_match = sample
            .header
            .is_some_and(|header| sample.cells(0).all(|name| header.filled().any(|heading| heading == name)));
        (beside_names && (names_match || sample.heading(0).is_empty()))
            || (!has_corner
                && columns.len() == sample.rows.len()
                && (columns.len() > 3 || sample.rows.iter().zip(&columns).all(is_idle)))
    }
}
