//! petgraph graphs go in, and results come out under the caller's own indices.

use bidflow::{FlowArc, GraphView, assignment, maxflow, mincost, path};
use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableDiGraph};
use petgraph::visit::EdgeRef;

type Roads = StableDiGraph<i64, (i64, i64)>;

/// A diamond with supplies on the nodes, cost and capacity on the edges, and gaps in both kinds of index.
fn diamond() -> (Roads, [NodeIndex; 4], [EdgeIndex; 4]) {
    let mut graph = StableDiGraph::default();
    let [top, gone, left, right, bottom] = [5, 99, 0, 0, -5].map(|supply| graph.add_node(supply));
    graph.add_edge(top, gone, (0, 9));
    let edges = [(top, left, (1, 3)), (top, right, (4, 9)), (left, bottom, (1, 9)), (right, bottom, (4, 4))];
    let edges = edges.map(|(from, to, data)| graph.add_edge(from, to, data));
    graph.remove_node(gone);
    (graph, [top, left, right, bottom], edges)
}

#[test]
fn min_cost_flow() {
    let (graph, nodes, edges) = diamond();
    let view = GraphView::new(&graph);
    let network =
        view.network(|node| graph[node], |edge| FlowArc::cost(edge.weight().0).capacity(edge.weight().1)).unwrap();
    let solution = mincost::solve(&network).unwrap();
    let (flows, prices) = (view.by_edge(&solution.flows), view.by_node(&solution.prices));
    assert_eq!((solution.objective, edges.map(|edge| flows[&edge])), (22, [3, 2, 3, 2]));
    assert_eq!((prices.len(), prices[&nodes[0]] - prices[&nodes[3]]), (4, 8));
}

#[test]
fn cut_and_path() {
    let (graph, [top, .., bottom], edges) = diamond();
    let view = GraphView::new(&graph);
    let capacities = view.weighted(|edge| edge.weight().1).unwrap();
    let problem = maxflow::Problem::new(&capacities, view.node(top), view.node(bottom));
    assert_eq!(view.edges(&maxflow::solve(&problem).unwrap().cut_arcs(&problem)), [edges[0], edges[3]]);
    let lengths = view.weighted(|edge| edge.weight().0).unwrap();
    let path = path::Solver::new().searcher(&lengths).unwrap().path(view.node(top), view.node(bottom)).unwrap();
    assert_eq!(view.edges(&path.arcs), [edges[0], edges[2]]);
}

#[test]
fn undirected_edges_carry_flow_either_way() {
    let graph = petgraph::graph::UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (2, 1, 1.5)]);
    let view = GraphView::new(&graph);
    let capacities = view.weighted(|edge| *edge.weight()).unwrap();
    let flows = view.by_edge(&maxflow::solve(&maxflow::Problem::new(&capacities, 0, 2)).unwrap().flows);
    assert_eq!(graph.edge_references().map(|edge| flows[&edge.id()]).collect::<Vec<_>>(), [1.5, -1.5]);
}

#[test]
fn assignment_on_a_bipartite_graph() {
    let (mut graph, [top, left, right, bottom], edges) = diamond();
    graph[edges[3]].0 = 2;
    let bipartite =
        GraphView::new(&graph).bipartite(|node| node == left || node == right, |edge| edge.weight().0).unwrap();
    let solution = assignment::solve(&bipartite.costs).unwrap();
    assert_eq!(bipartite.nodes(solution.pairs()), [(left, top), (right, bottom)]);
}
