//! Tables, sentences and pictures that all problems on graphs share.

use std::fmt::Debug;

use anyhow::{Result, ensure};
use bidflow::Digraph;
use bidflow::io::Names;

use crate::plot::{Picture, network};
use crate::report::Report;
use crate::table::{Cell, Table, enumerated, listed};

/// A graph with its nodes' names.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub(super) graph: &'a Digraph,
    pub(super) names: &'a Names,
}

impl<'a> Named<'a> {
    /// A node's name, or an arc's number in the file with its ends.
    pub(super) fn name(&self, part: bidflow::Part, index: usize) -> Option<String> {
        match part {
            bidflow::Part::Node if index < self.names.count() => Some(self.names.name(index).into()),
            bidflow::Part::Arc if index < self.graph.arc_count() => {
                let (tail, head) = self.graph.ends(index);
                Some(format!("{} ({} → {})", index + 1, self.names.name(tail), self.names.name(head)))
            }
            _ => None,
        }
    }

    pub(super) fn ends(&self, arc: usize) -> [Cell; 2] {
        let (tail, head) = self.graph.ends(arc);
        [Cell::name(self.names, tail), Cell::name(self.names, head)]
    }

    /// The arcs that carry flow, each with `more` cells after its ends, flow and number.
    pub(super) fn flows<F: Debug + Default + PartialEq>(
        self,
        header: &'static [&'static str],
        flows: &'a [F],
        more: impl Fn(usize) -> Vec<Cell> + 'a,
    ) -> Table<'a> {
        let used = flows.iter().enumerate().filter(|(_, flow)| **flow != F::default());
        Table::new(
            'f',
            header,
            3,
            used.map(move |(arc, flow)| {
                self.ends(arc).into_iter().chain([Cell::number(flow), Cell::number(arc + 1)]).chain(more(arc)).collect()
            }),
        )
    }

    pub(super) fn node_table(self, nodes: &'a [usize]) -> Table<'a> {
        Table::new('n', &["node"], 1, nodes.iter().map(move |&node| vec![Cell::name(self.names, node)]))
    }

    pub(super) fn arc_table(self, arcs: Vec<usize>) -> Table<'a> {
        Table::new(
            'a',
            &["from", "to", "arc"],
            3,
            arcs.into_iter().map(move |arc| self.ends(arc).into_iter().chain([Cell::number(arc + 1)]).collect()),
        )
    }

    /// `3 nodes (a, b, c)` for the nodes that arcs start from, each given with whether it is taken forwards.
    pub(super) fn walk(&self, steps: impl Iterator<Item = (usize, bool)>) -> String {
        let nodes: Vec<usize> =
            steps.map(|(arc, forward)| if forward { self.graph.ends(arc).0 } else { self.graph.ends(arc).1 }).collect();
        listed("node", self.names, &nodes)
    }

    /// `2 arcs (a → b, c → d)`.
    pub(super) fn arcs(&self, arcs: &[usize]) -> String {
        let ends = arcs.iter().map(|&arc| self.graph.ends(arc));
        enumerated(
            "arc",
            arcs.len(),
            ends.map(|(tail, head)| format!("{} → {}", self.names.name(tail), self.names.name(head))),
        )
    }

    pub(super) fn negative_cycle(&self, arcs: &[usize]) -> Report {
        Report::unbounded(format!(
            "the cycle through {} has a negative length",
            self.walk(arcs.iter().map(|&arc| (arc, true)))
        ))
    }

    pub(super) fn check_drawable(&self) -> Result<()> {
        let (nodes, arcs) = (self.graph.node_count(), self.graph.arc_count());
        let (most_nodes, most_arcs) = (network::MOST_NODES, network::MOST_ARCS);
        ensure!(
            nodes <= most_nodes && arcs <= most_arcs,
            "--plot draws networks of up to {most_nodes} nodes and {most_arcs} arcs, but this has {nodes} and {arcs}"
        );
        Ok(())
    }

    /// A drawing laid out from `roots`, with no flow and nothing marked yet.
    pub(super) fn drawing(self, roots: Vec<usize>) -> network::Drawing<'a> {
        let (nodes, arcs) = (self.graph.node_count(), self.graph.arc_count());
        network::Drawing {
            graph: self.graph,
            names: self.names,
            roots,
            flows: vec![0.0; arcs],
            labels: vec![String::new(); arcs],
            marked_nodes: vec![false; nodes],
            marked_arcs: vec![false; arcs],
        }
    }

    pub(super) fn marking(
        self,
        roots: Vec<usize>,
        nodes: &[usize],
        arcs: impl IntoIterator<Item = usize>,
    ) -> Picture<'a> {
        let mut drawing = self.drawing(roots);
        nodes.iter().for_each(|&node| drawing.marked_nodes[node] = true);
        arcs.into_iter().for_each(|arc| drawing.marked_arcs[arc] = true);
        Picture::Network(drawing)
    }
}
