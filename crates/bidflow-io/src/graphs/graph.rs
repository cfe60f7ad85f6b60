//! A graph as its file has it.

/// More different attributes are not read, since each makes a cell for every node or edge.
pub(super) const MOST_ATTRIBUTES: usize = 64;

pub(super) type Attributes = Vec<(String, String)>;

#[derive(Default)]
pub(super) struct Graph {
    pub(super) is_directed: bool,
    /// Each node's ID and attributes.
    pub(super) nodes: Vec<(String, Attributes)>,
    pub(super) edges: Vec<Edge>,
}

pub(super) struct Edge {
    pub(super) ends: [String; 2],
    /// If it says so itself.
    pub(super) is_directed: Option<bool>,
    pub(super) attributes: Attributes,
}

pub(super) fn value<'a>(attributes: &'a Attributes, key: &str) -> Option<&'a str> {
    attributes.iter().rfind(|pair| pair.0 == key).map(|pair| pair.1.as_str())
}
