//! What the command adds to an answer: ranges, causes, a repair, and the next best plans.

mod causes;
mod ranges;

use std::rc::Rc;

use anyhow::Result;
use bidflow::Stop;
use bidflow::analysis::{Analyse, Error, Options};
use bidflow::io::Names;
use serde::ser::{Serialize, SerializeMap, Serializer};

pub(crate) use self::causes::cycle;
use crate::args::Solve;
use crate::interrupt;
use crate::sheets::Sheet;
use crate::table::{Cell, Table, printable};

/// A part of the report: a field of the JSON, a paragraph of the summary, and sheets of a workbook.
pub(crate) struct Finding {
    pub(crate) key: &'static str,
    pub(crate) sentences: Vec<String>,
    pub(crate) facts: Vec<(&'static str, Cell)>,
    pub(crate) lists: Vec<List>,
}

pub(crate) struct List {
    pub(crate) key: &'static str,
    pub(crate) sheet: &'static str,
    pub(crate) header: &'static [&'static str],
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl List {
    fn table(&self) -> Table<'_> {
        Table::new('c', self.header, self.header.len(), self.rows.iter().cloned())
    }
}

impl Serialize for List {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.table().records())
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("messages", &self.sentences)?;
        self.facts.iter().try_for_each(|(key, fact)| map.serialize_entry(key, fact))?;
        self.lists.iter().try_for_each(|list| map.serialize_entry(list.key, list))?;
        map.end()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Findings(pub(crate) Vec<Rc<Finding>>);

impl Serialize for Findings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|finding| (finding.key, &**finding)))
    }
}

impl Findings {
    pub(crate) fn text(&self) -> String {
        /// More causes are left to the JSON.
        const MOST_SENTENCES: usize = 10;
        let paragraph = |finding: &Rc<Finding>| {
            let sentences = finding.sentences.iter().take(MOST_SENTENCES).map(|sentence| printable(sentence) + "\n");
            "\n".to_owned()
                + &sentences.chain(finding.lists.iter().map(|list| list.table().preview())).collect::<String>()
        };
        self.0.iter().map(paragraph).collect()
    }

    pub(crate) fn sheets(&self) -> impl Iterator<Item = Sheet<'_>> {
        let lists = self.0.iter().flat_map(|finding| &finding.lists).filter(|list| !list.rows.is_empty());
        lists.map(|list| list.table().into_sheet(list.sheet))
    }
}

/// What the user calls the nodes of an analysis.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    /// Of the tails and of the heads: the rows and the columns, or the nodes twice.
    pub(crate) names: [&'a Names; 2],
    pub(crate) kind: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Assignment,
    Transport,
    /// Whether its costs are the negatives of profits.
    Network {
        is_negated: bool,
    },
}

impl Places<'_> {
    /// A node's side, and its place there.
    fn locate(&self, node: usize) -> (usize, usize) {
        node.checked_sub(self.names[0].count()).map_or((0, node), |col| (1, col))
    }

    pub(crate) fn node(&self, node: usize) -> Cell {
        let (side, place) = self.locate(node);
        Cell::name(self.names[side], place)
    }

    pub(crate) fn ends(&self, (tail, head): (usize, usize)) -> Vec<Cell> {
        vec![Cell::name(self.names[0], tail), Cell::name(self.names[1], head)]
    }
}

pub(crate) fn limits<'a>(time_limit: Option<std::time::Duration>) -> Options<'a> {
    time_limit.into_iter().fold(Options::new().cancel(interrupt::cancel()), Options::time_limit)
}

/// A stop is the error [`Stop`], as a solver's is.
pub(crate) fn failure(error: Error) -> anyhow::Error {
    match error {
        Error::Stopped(stop) => Stop::into(stop),
        other => other.into(),
    }
}

/// The ranges of a solution, if they are asked for, or the causes if there is none.
pub(crate) fn of<P: Analyse>(
    problem: &P,
    solution: Option<&P::Solution>,
    places: Places<'_>,
    options: &Solve,
    limits: Options<'_>,
) -> Result<Option<Finding>> {
    match solution {
        Some(solution) if options.sensitivity => {
            ranges::find(problem, solution, places, &options.arcs, limits).map(Some)
        }
        Some(_) => Ok(None),
        // The answer has its proof already, so a problem that cannot be explained loses nothing.
        None => Ok(problem
            .causes_with(&limits)
            .ok()
            .filter(|causes| !causes.is_empty())
            .map(|found| causes::describe(&found, places))),
    }
}
