//! What a file calls its nodes, rows and columns.

use std::borrow::Cow;
use std::collections::HashMap;

/// The names of nodes, rows or columns: words, or numbers that count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Names(Form);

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
        Self(Form::Counting(count))
    }

    pub(crate) fn numbers(numbers: Vec<u32>) -> Self {
        Self(Form::Numbers(numbers))
    }

    pub(crate) fn words(words: Vec<String>) -> Self {
        let mut index = HashMap::new();
        for (place, word) in words.iter().enumerate() {
            index.entry(word.clone()).and_modify(|known| *known = None).or_insert(Some(place));
        }
        Self(Form::Words(words, index))
    }

    /// Numbers `declared` nodes. If far fewer are mentioned, it keeps those and up to `spare` others, and renumbers
    /// `mentions`, so that a header cannot decide how much memory a solve takes.
    pub(crate) fn compacting(declared: usize, mentions: &mut [&mut Vec<u32>], spare: usize) -> Self {
        let count: usize = mentions.iter().map(|list| list.len()).sum();
        if declared <= 2 * count + spare + UNMENTIONED {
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
        Self::numbers(kept.into_iter().map(|node| node + 1).collect())
    }

    pub(crate) fn number(&self, index: usize) -> u32 {
        match &self.0 {
            Form::Numbers(numbers) => numbers[index],
            _ => index as u32 + 1,
        }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.0 {
            Form::Counting(count) => *count,
            Form::Numbers(numbers) => numbers.len(),
            Form::Words(words, _) => words.len(),
        }
    }

    /// Whether the names are the file's own words rather than numbers.
    pub fn are_words(&self) -> bool {
        matches!(self.0, Form::Words(..))
    }

    /// The name at an index.
    ///
    /// # Panics
    /// It may if the index is out of range, as a slice does.
    pub fn name(&self, index: usize) -> Cow<'_, str> {
        match &self.0 {
            Form::Words(words, _) => words[index].as_str().into(),
            _ => self.number(index).to_string().into(),
        }
    }

    /// The index of the only one with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        match &self.0 {
            Form::Counting(count) => name.parse::<usize>().ok()?.checked_sub(1).filter(|index| index < count),
            Form::Numbers(numbers) => numbers.binary_search(&name.parse().ok()?).ok(),
            Form::Words(_, index) => *index.get(name)?,
        }
    }
}
