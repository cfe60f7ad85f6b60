//! How messages write numbers, and name the parts of a problem.

use std::fmt;

/// A number as a person would write it: 292 for a whole float, and 3e-320 in place of its 320 digits.
#[derive(Clone, Copy, Debug)]
pub struct Short<N>(pub N);

impl<N: fmt::Debug> fmt::Display for Short<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:?}", self.0);
        f.write_str(text.strip_suffix(".0").unwrap_or(&text))
    }
}

/// A part of a problem that a message can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// A row of a matrix.
    Row,
    /// A column of a matrix.
    Column,
    /// A node of a graph.
    Node,
    /// An arc of a graph.
    Arc,
}

/// Messages name a part by its noun, a space and its number, and use these nouns before no other number.
const NOUNS: [(&str, Part); 4] =
    [("row", Part::Row), ("column", Part::Column), ("node", Part::Node), ("arc", Part::Arc)];

/// Replaces the number of each part that `message` names.
pub(crate) fn rename(message: &str, name: &dyn Fn(Part, usize) -> Option<String>) -> String {
    let mut part = None;
    let words = message.split(' ').map(|word| {
        let number = word.trim_end_matches([',', ':']);
        let named = part.zip(number.parse().ok()).and_then(|(part, index)| name(part, index));
        part = NOUNS.iter().find(|noun| noun.0 == word).map(|noun| noun.1);
        named.map_or_else(|| word.to_owned(), |name| name + &word[number.len()..])
    });
    words.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let written = [292.0, 0.25, 3e-320, -1e300].map(|value| Short(value).to_string());
        assert_eq!(written, ["292", "0.25", "3e-320", "-1e300"]);
        assert_eq!(Short(i128::MAX).to_string(), i128::MAX.to_string());
    }

    #[test]
    fn only_the_numbers_of_known_parts_are_renamed() {
        let name = |part, index| (index < 2).then(|| format!("{part:?}{index}"));
        assert_eq!(rename("row 1, column 0 and node 7 cost 1", &name), "row Row1, column Column0 and node 7 cost 1");
    }
}
