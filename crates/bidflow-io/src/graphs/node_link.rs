//! The node-link JSON of NetworkX and D3.

use serde_json::Value;

use super::graph::{Attributes, Edge, Graph, value};
use crate::Error;

fn attributes(item: &Value) -> Attributes {
    let cell = |(key, value): (&String, &Value)| match value {
        Value::Null => None,
        Value::String(text) => Some((key.clone(), text.clone())),
        other => Some((key.clone(), other.to_string())),
    };
    item.as_object().into_iter().flatten().filter_map(cell).collect()
}

pub(super) fn read(text: &str) -> Result<Graph, Error> {
    let root: Value = serde_json::from_str(text).map_err(|error| Error::at(error.line() as u64, error))?;
    let links = root["links"].as_array().or(root["edges"].as_array());
    let links = links.ok_or_else(|| Error::whole("this JSON is no graph: it has no list called 'links' or 'edges'"))?;
    let mut graph = Graph { is_directed: root["directed"].as_bool().unwrap_or_default(), ..Graph::default() };
    // Without IDs, links give the places of their nodes.
    for (place, attributes) in root["nodes"].as_array().into_iter().flatten().map(attributes).enumerate() {
        graph.nodes.push((value(&attributes, "id").map_or(place.to_string(), String::from), attributes));
    }
    for (mut attributes, number) in links.iter().map(attributes).zip(1..) {
        let [Some(tail), Some(head)] = ["source", "target"].map(|key| value(&attributes, key).map(String::from)) else {
            return Err(Error::whole(format_args!("edge {number} lacks its 'source' or its 'target'")));
        };
        attributes.retain(|pair| !["source", "target", "key"].contains(&pair.0.as_str()));
        graph.edges.push(Edge { ends: [tail, head], is_directed: None, attributes });
    }
    Ok(graph)
}
