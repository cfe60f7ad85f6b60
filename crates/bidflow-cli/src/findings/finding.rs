//! A finding as JSON, as text and as sheets.

use std::rc::Rc;

use bidflow::analysis::Error;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::table::{Cell, Sheet, Table, printable};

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

/// A stop is the error [`bidflow::Stop`], as a solver's is.
pub(crate) fn failure(error: Error) -> anyhow::Error {
    match error {
        Error::Stopped(stop) => stop.into(),
        other => other.into(),
    }
}
