//! petgraph graphs go in, and results come out under the caller's own indices.

use bidflow::{FlowArc, GraphView, InputError, assignment, maxflow, mincost, path};
use petgraph::graph::{DiGraph, UnGraph};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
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
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (2, 1, 1.5)]);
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

/// Sends an amount over one undirected edge, against its direction.
fn across(edge: FlowArc<i64>, amount: i64) -> Result<(i128, i64), mincost::Error> {
    let graph = UnGraph::<(), ()>::from_edges([(0, 1)]);
    let view = GraphView::new(&graph);
    let solution = mincost::solve(&view.network(|node| [-amount, amount][node.index()], |_| edge)?)?;
    Ok((solution.objective, view.by_edge(&solution.flows)[&EdgeIndex::new(0)]))
}

#[test]
fn an_undirected_edge_holds_for_its_net_flow_or_is_refused() {
    for edge in [FlowArc::cost(2).capacity(10), FlowArc::cost(2).at_least(-10).capacity(10)] {
        assert_eq!((across(edge, 10), across(edge, -4), across(edge, 0)), (Ok((20, -10)), Ok((8, 4)), Ok((0, 0))));
        assert!(matches!(across(edge, 15), Err(mincost::Error::Infeasible(_))));
    }
    assert_eq!(across(FlowArc::cost(1).at_least(None), 7), Ok((7, -7)));
    let needs_a_direction = [
        FlowArc::cost(1).at_least(3),
        FlowArc::cost(-1).capacity(5),
        FlowArc::cost(0).at_least(-3).capacity(10),
        FlowArc::cost(0).at_least(None).capacity(10),
        FlowArc::cost(0).at_least(None).capacity(i64::MIN),
    ];
    for edge in needs_a_direction {
        assert!(matches!(across(edge, 0), Err(mincost::Error::Input(InputError::Conflict(_)))), "{edge:?}");
    }
}

#[test]
fn flows_are_not_put_on_the_edges_of_a_changed_graph() {
    let mut graph = DiGraph::<(), i64>::from_edges([(0, 1, 5), (1, 2, 3), (0, 2, 1)]);
    let capacities = GraphView::new(&graph).weighted(|edge| *edge.weight()).unwrap();
    let solution = maxflow::solve(&maxflow::Problem::new(&capacities, 0, 2)).unwrap();
    assert_eq!(GraphView::new(&graph).by_edge(&solution.flows).len(), 3);
    graph.remove_edge(EdgeIndex::new(0));
    let view = GraphView::new(&graph);
    assert!(view.by_edge(&solution.flows).is_empty());
    assert!(matches!(view.flows(capacities.graph(), &solution.flows), Err(InputError::Length { .. })));
    graph.add_edge(1.into(), 0.into(), 5);
    assert!(matches!(GraphView::new(&graph).flows(capacities.graph(), &solution.flows), Err(InputError::Conflict(_))));
    graph.remove_node(0.into());
    assert!(GraphView::new(&graph).by_node(&solution.source_side).is_empty());
}

#[test]
fn arcs_may_be_added_to_a_views_own_problem() {
    let graph = DiGraph::<(), i64>::from_edges([(0, 1, 5)]);
    let view = GraphView::new(&graph);
    let mut network = view.network(|_| 0, |edge| FlowArc::cost(0).capacity(*edge.weight())).unwrap();
    network.add_arc(1, 0, FlowArc::cost(-1)).unwrap();
    assert_eq!(view.by_edge(&mincost::solve(&network).unwrap().flows)[&EdgeIndex::new(0)], 5);
}

#[test]
fn a_removed_node_is_refused() {
    let (mut graph, [top, .., bottom], _) = diamond();
    graph.remove_node(top);
    let mut map = DiGraphMap::<u8, i64>::from_edges([(0, 1, 5), (1, 2, 3)]);
    map.remove_node(0);
    let (stable, mapped) = (GraphView::new(&graph), GraphView::new(&map));
    let problems = [
        (stable.weighted(|edge| edge.weight().1).unwrap(), stable.node(top), stable.node(bottom)),
        (mapped.weighted(|edge| *edge.2).unwrap(), mapped.node(0), mapped.node(2)),
    ];
    for (weights, gone, end) in problems {
        assert!(matches!(maxflow::solve(&maxflow::Problem::new(&weights, gone, end)), Err(maxflow::Error::Input(_))));
        assert!(matches!(path::solve(&path::Problem::new(&weights, gone)), Err(path::Error::Input(_))));
    }
    let refusal = maxflow::solve_graph(&graph, top, bottom, |edge| edge.weight().1).unwrap_err();
    assert_eq!(refusal.to_string(), "the source does not exist");
    let refusal = path::solve_graph(&map, 1, Some(0), |edge| edge.2).unwrap_err();
    assert!(matches!(refusal, path::Error::Input(InputError::Absent { what: "destination", .. })));
}

#[test]
fn an_edge_of_an_undirected_map_has_both_names() {
    let map = UnGraphMap::<u8, u64>::from_edges([(2, 1, 5), (0, 1, 3), (1, 1, 9)]);
    let plan = mincost::solve_graph(&map, |node| [-2, 0, 2][node as usize], |_| 1, |edge| edge.2).unwrap();
    assert_eq!([(2, 1), (1, 2), (1, 0), (0, 1), (1, 1)].map(|edge| plan.flows[edge]), [2, -2, 2, -2, 0]);
    assert_eq!((plan.flows.iter().count(), plan.flows.get((0, 2)), plan.objective), (3, None, 4));
}

#[test]
fn a_weight_may_be_missing_or_unsigned() {
    let graph = DiGraph::<(), Option<u64>>::from_edges([(0, 1, None), (1, 2, Some(4))]);
    let weights = GraphView::new(&graph).with_weights(|edge| edge.weight()).unwrap();
    assert_eq!(maxflow::solve(&maxflow::Problem::new(&weights, 0, 2)).unwrap().objective, 4);
    let paths = path::solve_graph(&graph, 0.into(), None, |edge| edge.weight()).unwrap();
    assert_eq!((paths.distances.len(), paths.edges_to(1.into()), paths.edges_to(0.into())), (1, None, Some(vec![])));
    assert_eq!(maxflow::solve_graph(&graph, 0.into(), 2.into(), |_| u64::MAX).unwrap_err(), maxflow::Error::Overflow);
}

#[test]
fn one_call_answers_by_the_graphs_own_ids() {
    let (mut graph, [top, left, right, bottom], edges) = diamond();
    let plan =
        mincost::solve_graph(&graph, |node| graph[node], |edge| edge.weight().0, |edge| edge.weight().1).unwrap();
    assert_eq!((plan.objective, edges.map(|edge| plan.flows[edge]), plan.verify()), (22, [3, 2, 3, 2], Ok(())));
    assert_eq!(plan.prices[&top] - plan.prices[&bottom], 8);

    let most = maxflow::solve_graph(&graph, top, bottom, |edge| edge.weight().1).unwrap();
    assert_eq!((most.objective, &most.cut[..], most.verify()), (7, &[edges[0], edges[3]][..], Ok(())));
    assert_eq!(most.source_side, [top, right].into());

    let paths = path::solve_graph(&graph, top, Some(bottom), |edge| edge.weight().0).unwrap();
    assert_eq!((paths.distances[&bottom], paths.edges_to(bottom)), (2, Some(vec![edges[0], edges[2]])));
    assert_eq!((paths.nodes_to(bottom), paths.verify()), (Some(vec![top, left, bottom]), Ok(())));

    let better = graph.add_edge(bottom, right, (2, 0));
    let (is_row, terms) = (|node| node == left || node == right, assignment::Terms::new());
    let matching = assignment::solve_graph(&graph, is_row, |edge| edge.weight().0, terms).unwrap();
    assert_eq!(
        (&matching.pairs[..], &matching.edges[..]),
        (&[(left, top), (right, bottom)][..], &[edges[0], better][..])
    );
    let gated =
        assignment::solve_graph(&graph, is_row, |edge| edge.weight().0, terms.maximize(true).cost_limit(3)).unwrap();
    assert_eq!((gated.objective, gated.mates.get(&left), gated.verify(), matching.verify()), (4, None, Ok(()), Ok(())));
}

#[test]
fn one_call_agrees_with_petgraphs_own_algorithms() {
    for seed in 0..40_u32 {
        let draw = |index: u32| (index + 97 * seed).wrapping_mul(2_654_435_761) >> 16;
        let edges = (0..30).map(|edge| (draw(3 * edge) % 9, draw(3 * edge + 1) % 9, draw(3 * edge + 2) % 20));
        let edges: Vec<(u32, u32, u32)> = edges.chain([(0, 8, 1)]).collect();
        let (directed, undirected) = (DiGraph::<(), u32>::from_edges(&edges), UnGraph::<(), u32>::from_edges(&edges));
        let ours = maxflow::solve_graph(&directed, 0.into(), 8.into(), |edge| edge.weight()).unwrap();
        assert_eq!(ours.objective, petgraph::algo::ford_fulkerson(&directed, 0.into(), 8.into()).0.into());
        let ours = path::solve_graph(&undirected, 0.into(), None, |edge| edge.weight()).unwrap();
        let theirs = petgraph::algo::dijkstra(&undirected, 0.into(), None, |edge| i128::from(*edge.weight()));
        assert_eq!(ours.distances, theirs.into_iter().collect());
        for (&node, &distance) in &ours.distances {
            assert_eq!(
                ours.edges_to(node).unwrap().iter().map(|&edge| i128::from(undirected[edge])).sum::<i128>(),
                distance
            );
        }
    }
}
