//! GraphML (Brandes, Eiglsperger and Lerner, *GraphML Primer*).

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::graph::{Attributes, Edge, Graph, MOST_ATTRIBUTES};
use crate::{Error, xml};

/// A default is copied to every node or edge, and no number is longer.
const LONGEST_DEFAULT: usize = 64;

#[derive(Default)]
struct Parser {
    graph: Graph,
    has_graph: bool,
    /// The name of each key, by its ID.
    keys: HashMap<String, String>,
    /// Of nodes, and of edges.
    defaults: [Attributes; 2],
    /// The name of the last key, and whether it is for nodes and for edges.
    last_key: (String, [bool; 2]),
    /// Whether a node (0) or an edge (1) is open.
    inside: Option<usize>,
    /// The key of the open `data` element.
    data: Option<String>,
    text: String,
}

pub(super) fn read(text: &str) -> Result<Graph, Error> {
    let (mut reader, mut parser, mut depth) = (Reader::from_str(text), Parser::default(), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let done = match reader.read_event() {
            Ok(Event::Eof) if depth == 0 => return Ok(parser.graph),
            Ok(Event::Eof) => Err("the file ends inside an element".into()),
            Ok(Event::Start(tag)) => {
                depth += 1;
                parser.open(&tag)
            }
            Ok(Event::End(tag)) => {
                depth -= 1;
                parser.close(tag.name().0)
            }
            Ok(event) => xml::text(&event).map(|piece| parser.text += &piece),
            Err(error) => Err(error.to_string()),
        };
        let before = || &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
        done.map_err(|cause| Error::at(1 + memchr::memchr_iter(b'\n', before()).count() as u64, cause))?;
    }
}

impl Parser {
    fn open(&mut self, tag: &BytesStart<'_>) -> Result<(), String> {
        let optional = |name: &str| xml::attribute(tag, name);
        let required = |name: &str| optional(name)?.ok_or_else(|| format!("<{}> has no {name}", tag.name().0));
        self.text.clear();
        match tag.name().0 {
            "key" => {
                let (id, domain) = (required("id")?, optional("for")?.unwrap_or("all".into()));
                self.last_key = (
                    optional("attr.name")?.unwrap_or(id.clone()),
                    ["node", "edge"].map(|own| domain == own || domain == "all"),
                );
                self.keys.insert(id, self.last_key.0.clone());
            }
            "graph" if std::mem::replace(&mut self.has_graph, true) => {
                return Err("only one graph, with no graph inside it, is read".into());
            }
            "graph" => self.graph.is_directed = optional("edgedefault")?.is_none_or(|default| default != "undirected"),
            "hyperedge" => return Err("a hyperedge is no arc".into()),
            "node" => {
                self.graph.nodes.push((required("id")?, self.defaults[0].clone()));
                self.inside = Some(0);
            }
            "edge" => {
                let is_directed = optional("directed")?.map(|text| text == "true" || text == "1");
                self.graph.edges.push(Edge {
                    ends: [required("source")?, required("target")?],
                    is_directed,
                    attributes: self.defaults[1].clone(),
                });
                self.inside = Some(1);
            }
            "data" => self.data = Some(required("key")?),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), String> {
        let text = std::mem::take(&mut self.text).trim().to_owned();
        match name {
            "default" if text.len() <= LONGEST_DEFAULT => {
                for (defaults, _) in self.defaults.iter_mut().zip(self.last_key.1).filter(|side| side.1) {
                    defaults.push((self.last_key.0.chars().take(LONGEST_DEFAULT).collect(), text.clone()));
                }
            }
            "data" => {
                let key = self.data.take().unwrap_or_default();
                let attributes = match self.inside {
                    Some(0) => self.graph.nodes.last_mut().map(|node| &mut node.1),
                    Some(_) => self.graph.edges.last_mut().map(|edge| &mut edge.attributes),
                    None => None,
                };
                let name = self.keys.get(&key).unwrap_or(&key).chars().take(LONGEST_DEFAULT).collect();
                attributes.into_iter().zip([(name, text)]).for_each(|(attributes, pair)| attributes.push(pair));
            }
            "node" | "edge" => self.inside = None,
            _ => {}
        }
        let too_many = self.defaults.iter().any(|defaults| defaults.len() > MOST_ATTRIBUTES);
        if too_many { Err(format!("more than the limit of {MOST_ATTRIBUTES} keys have defaults")) } else { Ok(()) }
    }
}
