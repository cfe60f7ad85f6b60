//! A small network in layers, with its flows and what is marked: a cut, a cycle or a separator.

use std::collections::{HashMap, VecDeque};

use bidflow::io::Names;
use bidflow::{Digraph, Number};

use super::canvas::{Anchor, BLUE, Canvas, GREY, ORANGE, Point, clipped, short};

pub(crate) const MOST_NODES: usize = 300;
pub(crate) const MOST_ARCS: usize = 2000;
const MOST_LABELS: usize = 150;
const RADIUS: f64 = 17.0;
const SPACING: Point = [170.0, 110.0];

pub(crate) struct Drawing<'a> {
    pub(crate) graph: &'a Digraph,
    pub(crate) names: &'a Names,
    /// The nodes of the first layer.
    pub(crate) roots: Vec<usize>,
    pub(crate) flows: Vec<f64>,
    pub(crate) labels: Vec<String>,
    pub(crate) marked_nodes: Vec<bool>,
    pub(crate) marked_arcs: Vec<bool>,
}

impl Drawing<'_> {
    /// Labels each arc that carries flow with `flow/capacity`.
    pub(crate) fn with_flows<T: Number>(mut self, flows: &[T], capacity: impl Fn(usize) -> Option<T>) -> Self {
        for (arc, flow) in flows.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
            self.flows[arc] = flow.real().abs();
            self.labels[arc] = short(flow.real())
                + &capacity(arc).map(|capacity| format!("/{}", short(capacity.real()))).unwrap_or_default();
        }
        self
    }

    /// Layers by the number of arcs from the roots. A layer keeps the order of discovery, which avoids many crossings.
    fn layers(&self) -> Vec<Vec<usize>> {
        let (mut layers, mut placed) = (Vec::<Vec<usize>>::new(), vec![false; self.graph.node_count()]);
        let starts = [self.roots.clone()].into_iter().chain((0..placed.len()).map(|node| vec![node]));
        for start in starts {
            let mut queue: VecDeque<_> = start.into_iter().map(|node| (node, 0)).collect();
            while let Some((node, depth)) = queue.pop_front() {
                if !std::mem::replace(&mut placed[node], true) {
                    layers.resize(layers.len().max(depth + 1), Vec::new());
                    layers[depth].push(node);
                    let leaving =
                        (0..self.graph.arc_count()).map(|arc| self.graph.ends(arc)).filter(|ends| ends.0 == node);
                    queue.extend(leaving.map(|ends| (ends.1, depth + 1)));
                }
            }
        }
        layers
    }

    pub(super) fn draw(&self) -> Canvas {
        let layers = self.layers();
        let height = SPACING[1] * layers.iter().map(Vec::len).max().unwrap_or(1) as f64 + 60.0;
        let mut at = vec![[0.0; 2]; self.graph.node_count()];
        for (depth, layer) in layers.iter().enumerate() {
            for (place, &node) in layer.iter().enumerate() {
                at[node] = [
                    70.0 + SPACING[0] * depth as f64,
                    height / 2.0 + SPACING[1] * (place as f64 + 0.5 - layer.len() as f64 / 2.0),
                ];
            }
        }
        let mut canvas = Canvas::new(SPACING[0] * layers.len() as f64, height);
        let (greatest, mut drawn, mut labels) =
            (self.flows.iter().copied().fold(f64::MIN_POSITIVE, f64::max), HashMap::new(), Vec::new());
        for arc in 0..self.graph.arc_count() {
            let (tail, head) = self.graph.ends(arc);
            let curve =
                curve(at[tail], at[head], *drawn.entry((tail, head)).and_modify(|count| *count += 1.0).or_insert(1.0));
            let colour = if self.marked_arcs[arc] {
                ORANGE
            } else if self.flows[arc] > 0.0 {
                BLUE
            } else {
                GREY
            };
            canvas.arrow(curve, colour, if colour == GREY { 1.0 } else { 1.5 + 3.0 * self.flows[arc] / greatest });
            // Off the middle, where crossing arcs would share one place.
            let place = [0, 1].map(|axis| 0.36 * curve[0][axis] + 0.48 * curve[1][axis] + 0.16 * curve[2][axis]);
            labels.extend((!self.labels[arc].is_empty()).then_some((place, &self.labels[arc])));
        }
        for &([x, y], label) in labels.iter().filter(|_| labels.len() <= MOST_LABELS) {
            let width = 6.5 * label.len() as f64 + 6.0;
            canvas.rectangle([x - width / 2.0, y - 8.0], [width, 15.0], "white", 0.9);
            canvas.text([x, y + 4.0], Anchor::Middle, 11.0, label);
        }
        for (node, &[x, y]) in at.iter().enumerate() {
            let name = clipped(&self.names.name(node), 20);
            canvas.circle([x, y], RADIUS, if self.marked_nodes[node] { "#fbd9b5" } else { "#eef2f6" }, "#44505e");
            // A long name goes outside, on the side away from the nodes of its column.
            let is_top = at.iter().all(|other| other[0] != x || other[1] >= y);
            let outside = if is_top { -RADIUS - 6.0 } else { RADIUS + 14.0 };
            canvas.text([x, y + if name.chars().count() <= 4 { 4.0 } else { outside }], Anchor::Middle, 12.0, &name);
        }
        canvas
    }
}

/// The start, control point and end of the `rank`th arc between two nodes. Arcs bend to their left, so opposite and
/// parallel ones stay apart, and long ones pass the nodes in between.
fn curve(from: Point, to: Point, rank: f64) -> [Point; 3] {
    let ([dx, dy], length) = ([to[0] - from[0], to[1] - from[1]], (to[0] - from[0]).hypot(to[1] - from[1]));
    if length == 0.0 {
        return [
            [from[0] - 12.0, from[1] - 12.0],
            [from[0], from[1] - 50.0 - 25.0 * rank],
            [from[0] + 12.0, from[1] - 12.0],
        ];
    }
    let bend = (0.1 * length + 36.0 * (rank - 1.0)) / length * if length > 1.3 * SPACING[0] { 1.8 } else { 1.0 };
    let control = [from[0] + dx / 2.0 + dy * bend, from[1] + dy / 2.0 - dx * bend];
    let rim = |centre: Point| {
        [0, 1].map(|axis| {
            centre[axis]
                + (control[axis] - centre[axis]) * RADIUS / (control[0] - centre[0]).hypot(control[1] - centre[1])
        })
    };
    [rim(from), control, rim(to)]
}
