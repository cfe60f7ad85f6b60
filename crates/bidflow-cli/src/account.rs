//! What was read: the kind of problem, its size, and the parts of each file that were used and ignored.

use bidflow::Digraph;
use bidflow::io::Reading;
use serde::Serialize;

use crate::findings::Findings;
use crate::table::{counted, printable};
use crate::wording::Wording;

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub(crate) enum Size {
    Matrix { rows: usize, columns: usize },
    Graph { nodes: usize, arcs: usize },
}

impl Size {
    pub(crate) fn of(graph: &Digraph) -> Self {
        Self::Graph { nodes: graph.node_count(), arcs: graph.arc_count() }
    }
}

#[derive(Clone, Serialize)]
pub(crate) struct Account {
    read_as: ReadAs,
    warnings: Vec<String>,
    #[serde(flatten)]
    pub(crate) findings: Findings,
    #[serde(skip)]
    pub(crate) wording: Wording,
}

#[derive(Clone, Serialize)]
struct ReadAs {
    problem: &'static str,
    #[serde(flatten)]
    size: Size,
    used: Vec<Part>,
    ignored: Vec<Part>,
}

#[derive(Clone, Serialize)]
struct Part {
    file: String,
    part: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<&'static str>,
}

impl Account {
    pub(crate) fn new(problem: &'static str, size: Size, readings: Vec<(String, Reading)>) -> Self {
        let (mut read_as, mut warnings) = (ReadAs { problem, size, used: Vec::new(), ignored: Vec::new() }, Vec::new());
        let wording = Wording::of(&readings);
        for (file, reading) in readings {
            read_as.used.extend(reading.used.into_iter().map(|(role, part)| Part {
                file: file.clone(),
                part,
                role: Some(role.name()),
            }));
            read_as.ignored.extend(reading.ignored.into_iter().map(|part| Part {
                file: file.clone(),
                part,
                role: None,
            }));
            warnings.extend(reading.warnings.iter().map(|warning| format!("{file}: {warning}")));
        }
        Self { read_as, warnings, findings: Findings::default(), wording }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(crate) fn text(&self) -> String {
        let size = match self.read_as.size {
            Size::Matrix { rows, columns } => format!("{} and {}", counted(rows, "row"), counted(columns, "column")),
            Size::Graph { nodes, arcs } => format!("{} and {}", counted(nodes, "node"), counted(arcs, "arc")),
        };
        let mut lines = vec![format!(
            "read: {}, with {size}",
            self.read_as.problem.replace("-paths", " paths").replace("-flow", " flow")
        )];
        for (verb, parts) in [("used", &self.read_as.used), ("ignored", &self.read_as.ignored)] {
            for of_file in parts.chunk_by(|a, b| a.file == b.file) {
                let described = of_file
                    .iter()
                    .map(|Part { part, role, .. }| role.map_or(part.clone(), |role| format!("{part} as {role}")));
                lines.push(format!("  {verb} of {}: {}", of_file[0].file, described.collect::<Vec<_>>().join(", ")));
            }
        }
        lines.extend(self.warnings.iter().map(|warning| format!("warning: {warning}")));
        lines.iter().map(|line| printable(line) + "\n").collect()
    }
}
