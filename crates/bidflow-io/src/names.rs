//! What a file calls its nodes, rows and columns.

use std::borrow::Cow;
use std::collections::HashMap;

use bidflow_graph::{InputError, MAX_NODES};

use crate::options::Options;

/// The names of nodes, rows or columns: words, or numbers that count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Names {
    form: Form,
    omitted: usize,
    heading: Heading,
}

/// That of the names' column, or empty. Names are equal whatever it is.
#[derive(Clone, Debug, Default)]
struct Heading(String);

impl PartialEq for Heading {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Form {
    Counting(usize),
    /// In rising order.
    Numbers(Vec<u32>),
    /// A name that stands twice has no index.
    Words(Vec<String>, HashMap<String, Option<usize>>),
}

/// A header may declare this many nodes that no line mentions before they are left out of the problem.
const UNMENTIONED: usize = 1 << 16;

impl Names {
    /// The numbers from 1 to `count`.
    pub fn counting(count: usize) -> Self {
        Self { form: Form::Counting(count), omitted: 0, heading: Heading::default() }
    }

    pub(crate) fn numbers(numbers: Vec<u32>, omitted: usize) -> Self {
        Self { form: Form::Numbers(numbers), omitted, heading: Heading::default() }
    }

    pub(crate) fn words(words: Vec<String>) -> Self {
        let mut index = HashMap::new();
        for (place, word) in words.iter().enumerate() {
            index.entry(word.clone()).and_modify(|known| *known = None).or_insert(Some(place));
        }
        Self { form: Form::Words(words, index), omitted: 0, heading: Heading::default() }
    }

    /// Numbers `declared` nodes. If far fewer are mentioned, it keeps those and up to `spare` others, and renumbers
    /// `mentions`, so that a header cannot decide how much memory a solve takes.
    pub(crate) fn compacting(declared: usize, mentions: &mut [&mut Vec<u32>], spare: usize, options: &Options) -> Self {
        let count: usize = mentions.iter().map(|list| list.len()).sum();
        if declared <= options.empty_lines.saturating_add(2 * count + spare + UNMENTIONED) {
            return Self::counting(declared);
        }
        let mut kept: Vec<u32> = mentions.iter().flat_map(|list| list.iter().copied()).collect();
        kept.sort_unstable();
        kept.dedup();
        let others: Vec<u32> =
            (0..declared as u32).filter(|node| kept.binary_search(node).is_err()).take(spare).collect();
        kept.extend(others);
        kept.sort_unstable();
        for node in mentions.iter_mut().flat_map(|list| list.iter_mut()) {
            *node = kept.partition_point(|known| known < node) as u32;
        }
        Self::numbers(kept.iter().map(|node| node + 1).collect(), declared - kept.len())
    }

    pub(crate) fn under(self, heading: &str) -> Self {
        Self { heading: Heading(heading.into()), ..self }
    }

    pub(crate) fn heading(&self) -> &str {
        &self.heading.0
    }

    /// None if they are numbers.
    pub(crate) fn as_words(&self) -> &[String] {
        if let Form::Words(words, _) = &self.form { words } else { &[] }
    }

    pub(crate) fn number(&self, index: usize) -> u32 {
        match &self.form {
            Form::Numbers(numbers) => numbers[index],
            _ => index as u32 + 1,
        }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.form {
            Form::Counting(count) => *count,
            Form::Numbers(numbers) => numbers.len(),
            Form::Words(words, _) => words.len(),
        }
    }

    /// How many more a header has declared. No line of the file mentions them, so they are not in the problem.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Whether the names are the file's own words rather than numbers.
    pub fn are_words(&self) -> bool {
        matches!(self.form, Form::Words(..))
    }

    /// The name at an index.
    ///
    /// # Panics
    /// It may if the index is out of range, as a slice does.
    pub fn name(&self, index: usize) -> Cow<'_, str> {
        match &self.form {
            Form::Words(words, _) => words[index].as_str().into(),
            _ => self.number(index).to_string().into(),
        }
    }

    /// The index of the only one with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        match &self.form {
            Form::Counting(count) => name.parse::<usize>().ok()?.checked_sub(1).filter(|index| index < count),
            Form::Numbers(numbers) => numbers.binary_search(&name.parse().ok()?).ok(),
            Form::Words(_, index) => *index.get(name)?,
        }
    }
}

/// Numbers names in the order in which they first come.
#[derive(Default)]
pub(crate) struct Register {
    words: Vec<String>,
    index: HashMap<String, Option<usize>>,
}

impl Register {
    pub(crate) fn index(&mut self, name: &str) -> Result<u32, String> {
        if let Some(&Some(known)) = self.index.get(name) {
            return Ok(known as u32);
        }
        InputError::check_size("nodes", self.words.len() + 1, MAX_NODES).map_err(|error| error.to_string())?;
        self.index.insert(name.into(), Some(self.words.len()));
        self.words.push(name.into());
        Ok(self.words.len() as u32 - 1)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.index.contains_key(name)
    }

    pub(crate) fn words(&self) -> &[String] {
        &self.words
    }

    pub(crate) fn into_names(self) -> Names {
        Names { form: Form::Words(self.words, self.index), omitted: 0, heading: Heading::default() }
    }
}
