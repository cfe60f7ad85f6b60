//! A model's solve after a change, against a cold one.

use std::cell::LazyCell;

use bidflow::mincost::{self, Model};
use bidflow::{FlowArc, Handle, InputError, Network};
use bidflow_gen::{Instance, Random};
use criterion::{BatchSize, Criterion};

use crate::{group, instance};

const ARCS: usize = 100_000;

/// The model's time includes building its network, and the cold one's does not.
pub(crate) fn flows(criterion: &mut Criterion) {
    for family in ["flow-sparse", "flow-dense", "flow-grid", "flow-torus", "flow-schedule"] {
        let changed = LazyCell::new(|| {
            let mut solved = model_of(&network_of(family, ARCS as f64 / network_of(family, 1.0).costs().len() as f64));
            solved.solve().unwrap();
            let mut changes = (0..20).map(|seed| changed(solved.clone(), &mut Random::new(seed)).unwrap());
            let model = changes.find(|model| model.clone().solve().is_ok_and(|answer| answer.verify().is_ok()));
            model.expect("some change leaves a feasible flow")
        });
        let mut group = group(criterion, &format!("model/{family}"));
        group.bench_function("cold", |b| {
            let network = changed.network().unwrap();
            b.iter(|| mincost::solve(&network).unwrap());
        });
        group.bench_function("model", |b| {
            b.iter_batched_ref(
                || (*changed).clone(),
                |model| model.solve().unwrap().objective(),
                BatchSize::PerIteration,
            );
        });
    }
}

fn network_of(family: &str, scale: f64) -> Network<i64> {
    let Instance::Network(network) = instance(family, scale) else { unreachable!("a flow family") };
    network
}

fn model_of(network: &Network<i64>) -> Model<usize, i64> {
    let (mut model, graph) = (Model::new(), network.graph());
    (0..graph.node_count()).for_each(|node| model.add_node(node, network.supply(node)).unwrap());
    for arc in 0..graph.arc_count() {
        let (tail, head) = graph.ends(arc);
        model.add_arc(&tail, &head, network.arc(arc)).unwrap();
    }
    model
}

/// Of every 500 arcs, one is removed, one gets another cost and one another capacity, each by up to a half, and two are added,
/// as a detour through a new node.
fn changed(mut model: Model<usize, i64>, random: &mut Random) -> Result<Model<usize, i64>, InputError> {
    let (mut arcs, nodes): (Vec<Handle>, _) = (model.arcs().collect(), model.nodes().count());
    for new_node in nodes..nodes + arcs.len() / 500 {
        let [removed, repriced, resized, bypassed] = [(); 4].map(|()| arcs.swap_remove(random.below(arcs.len())));
        let mut vary = |value: i64| value + random.integer(-value.abs() / 2..=value.abs() / 2);
        model.remove_arc(removed)?;
        model.set_cost(repriced, vary(model.arc(repriced)?.cost))?;
        let data = model.arc(resized)?;
        model.set_arc(resized, data.capacity(data.upper.map(|upper| vary(upper).max(data.lower.unwrap_or(0)))))?;
        let ((&tail, &head), data) = (model.ends(bypassed)?, model.arc(bypassed)?);
        model.add_node(new_node, 0)?;
        for (from, to) in [(tail, new_node), (new_node, head)] {
            model.add_arc(&from, &to, FlowArc::cost(vary(data.cost) / 2).capacity(data.upper))?;
        }
    }
    Ok(model)
}
