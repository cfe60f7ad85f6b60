//! Formats that hold a graph with attributes. Each becomes a table of arcs and one of nodes, so its attributes are
//! understood as headings are.

#[cfg(feature = "gml")]
mod gml;
mod graph;
#[cfg(feature = "graphml")]
mod graphml;
#[cfg(feature = "node-link")]
mod node_link;

use std::collections::HashMap;

use self::graph::{Attributes, Graph, MOST_ATTRIBUTES, value};
use crate::error::quoted;
use crate::names::Register;
use crate::options::{Decimal, Options};
use crate::table::{self, quote};
use crate::{Attachment, Document, Error, Names, Reading, Role};

/// The problem in a text, if that is of one of these formats.
pub(crate) fn read(text: &str, options: &Options, reading: &Reading) -> Option<Result<Document, Error>> {
    /// Comments and declarations before a graph take less than this.
    const SEARCHED_BYTES: usize = 1 << 14;
    let start = text[..text.floor_char_boundary(SEARCHED_BYTES)].trim_start();
    let is_preamble =
        |line: &&str| line.trim().is_empty() || ["#", "Creator", "Version"].iter().any(|word| line.starts_with(word));
    let mut body = start.lines().skip_while(is_preamble).flat_map(str::split_whitespace);
    let feature = match body.next()? {
        word if word.starts_with('<') && start.contains("<graphml") => "graphml",
        word if word.starts_with("{\"") || (word == "{" && body.next()?.starts_with('"')) => "node-link",
        word if word.starts_with("graph[") || (word == "graph" && body.next()?.starts_with('[')) => "gml",
        _ => return None,
    };
    let graph: Result<Graph, Error> = match feature {
        #[cfg(feature = "graphml")]
        "graphml" => graphml::read(text),
        #[cfg(feature = "gml")]
        "gml" => gml::read(text),
        #[cfg(feature = "node-link")]
        "node-link" => node_link::read(text),
        _ => Err(Error::lacks_feature(feature)),
    };
    Some(graph.and_then(|graph| graph.problem(options, reading.clone())))
}

/// A table with some leading cells for each item, and then a column for each attribute that is `wanted`.
fn tabulate<'a>(
    headings: &[&str],
    items: impl Iterator<Item = (Vec<&'a str>, &'a Attributes)> + Clone,
    wanted: impl Fn(&str) -> bool,
    absent: impl Fn(&str) -> &'static str,
) -> Result<String, Error> {
    let mut keys = Register::default();
    for (key, _) in items.clone().flat_map(|item| item.1).filter(|pair| !headings.contains(&pair.0.as_str())) {
        if !keys.has(key) && wanted(key) && keys.index(key).map_err(Error::whole)? as usize >= MOST_ATTRIBUTES {
            return Err(Error::whole(format_args!(
                "the graph has more than the limit of {MOST_ATTRIBUTES} attributes"
            )));
        }
    }
    let line = |cells: Vec<&str>| cells.into_iter().map(quote).collect::<Vec<_>>().join("\t") + "\n";
    let mut text = line(headings.iter().copied().chain(keys.words().iter().map(String::as_str)).collect());
    for (mut cells, attributes) in items {
        cells.extend(keys.words().iter().map(|key| value(attributes, key).unwrap_or(absent(key))));
        text += &line(cells);
    }
    Ok(text)
}

impl Graph {
    /// The nodes' labels by their IDs, if the IDs only count and the labels tell all nodes apart.
    fn labels(&self) -> HashMap<&str, &str> {
        let only_count = self.nodes.iter().all(|node| node.0.trim_start_matches('n').parse::<u64>().is_ok());
        let of_key = |key: &str| {
            let labels: Vec<&str> = self
                .nodes
                .iter()
                .map(|node| value(&node.1, key).filter(|label| !label.is_empty()))
                .collect::<Option<_>>()?;
            let names = Names::words(labels.iter().map(ToString::to_string).collect());
            labels.iter().all(|label| names.find(label).is_some()).then_some(labels)
        };
        let labels = ["label", "name"].into_iter().filter(|_| only_count).find_map(of_key).unwrap_or_default();
        self.nodes.iter().map(|node| node.0.as_str()).zip(labels).collect()
    }

    fn problem(&self, options: &Options, reading: Reading) -> Result<Document, Error> {
        let labels = self.labels();
        if let Some(end) = self
            .edges
            .iter()
            .flat_map(|edge| &edge.ends)
            .find(|end| !labels.is_empty() && !labels.contains_key(end.as_str()))
        {
            return Err(Error::whole(format_args!("an edge ends at {}, which is no node", quoted(end))));
        }
        let name = |id| labels.get(id).copied().unwrap_or(id);
        let edges = self.edges.iter().map(|edge| {
            let direction = if edge.is_directed.unwrap_or(self.is_directed) { "directed" } else { "undirected" };
            (vec![name(edge.ends[0].as_str()), name(edge.ends[1].as_str()), direction], &edge.attributes)
        });
        let options =
            Options { delimiter: Some(b'\t'), decimal: Some(Decimal::Point), header: None, ..options.clone() };
        let of_edge = |error: Error| match error {
            Error::Line { line, cause } if line > 1 => Error::whole(format_args!("edge {}: {cause}", line - 1)),
            other => other,
        };
        let arcs = tabulate(&["from", "to", "directed"], edges, |_| true, |_| "")?;
        let mut document = table::read_problem(&arcs, &options, reading).map_err(of_edge)?;

        let is_amount = |key: &str| matches!(table::amount_role(key), Some(Role::Supply | Role::Demand));
        if self.nodes.iter().flat_map(|node| &node.1).any(|pair| is_amount(&pair.0)) {
            let nodes = self.nodes.iter().map(|node| (vec![name(node.0.as_str())], &node.1));
            let text = tabulate(&["node"], nodes, table::bears_on_sites, |key| if is_amount(key) { "0" } else { "" })?;
            document.terms.attached[0] = Some(Attachment { part: "the nodes".into(), text, options });
        }
        Ok(document)
    }
}
