//! GML (Himsolt, *GML: A Portable Graph File Format*).

use super::graph::{Attributes, Edge, Graph, value};
use crate::Error;

/// Brackets, words, and strings with their quotes.
struct Tokens<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + taken.matches('\n').count() as u64);
        taken
    }

    fn next(&mut self) -> Option<&'a str> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let length = match self.rest.chars().next()? {
                '#' => {
                    self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                    continue;
                }
                '[' | ']' => 1,
                '"' => self.rest[1..].find('"')? + 2,
                _ => self.rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(self.rest.len()),
            };
            return Some(self.take(length));
        }
    }
}

/// A string's text, with entities such as `&#233;` resolved.
fn unquoted(token: &str) -> String {
    let mut pieces = token.trim_matches('"').split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let resolved = piece.split_once(';').and_then(|(name, rest)| {
            let named = [("amp", '&'), ("quot", '"'), ("lt", '<'), ("gt", '>')]
                .iter()
                .find(|known| known.0 == name)
                .map(|known| known.1);
            Some((named.or_else(|| char::from_u32(name.strip_prefix('#')?.parse().ok()?))?, rest))
        });
        let (letter, rest) = resolved.unwrap_or(('&', piece));
        text.push(letter);
        text += rest;
    }
    text
}

pub(super) fn read(text: &str) -> Result<Graph, Error> {
    let (mut tokens, mut graph) = (Tokens { rest: text, line: 1 }, Graph::default());
    // The keys of the lists that are open, and the attributes of the node or edge among them.
    let (mut path, mut attributes, mut graphs) = (Vec::new(), Attributes::new(), 0);
    while let Some(key) = tokens.next() {
        let line = tokens.line;
        if key == "]" {
            let mut take = |key: &str| {
                let found = value(&attributes, key).map(String::from);
                attributes.retain(|pair| pair.0 != key);
                found.ok_or_else(|| Error::at(line, format_args!("a node or an edge has no {key}")))
            };
            match path[..] {
                ["graph", "node"] => graph.nodes.push((take("id")?, std::mem::take(&mut attributes))),
                ["graph", "edge"] => {
                    let ends = [take("source")?, take("target")?];
                    graph.edges.push(Edge { ends, is_directed: None, attributes: std::mem::take(&mut attributes) });
                }
                ["graph"] => graphs += 1,
                _ => {}
            }
            path.pop().ok_or_else(|| Error::at(line, "a bracket closes nothing"))?;
            continue;
        }
        match (&path[..], tokens.next().filter(|&token| token != "]" && key != "[")) {
            (_, None) => return Err(Error::at(line, "a key must have a value")),
            (_, Some("[")) => path.push(key),
            (["graph"], Some(token)) if key == "directed" => graph.is_directed = token != "0",
            (["graph", "node" | "edge"], Some(token)) => attributes.push((key.into(), unquoted(token))),
            _ => {}
        }
    }
    let is_whole = path.is_empty() && graphs == 1 && tokens.rest.is_empty();
    if is_whole {
        Ok(graph)
    } else {
        Err(Error::at(tokens.line, "the file must hold one graph, with its brackets and quotes closed"))
    }
}
