//! Seeded edits of a model, against cold solves of a list that is kept beside it.

use bidflow_mincost::*;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

#[derive(Default)]
struct Twins {
    model: Model<u32, i64>,
    nodes: Vec<(u32, i64)>,
    arcs: Vec<(Handle, [u32; 2], FlowArc<i64>)>,
    gone: Vec<Handle>,
}

fn any_arc(rng: &mut ChaCha8Rng) -> FlowArc<i64> {
    let capacity = rng.random_bool(0.9).then(|| rng.random_range(2..12));
    FlowArc::cost(rng.random_range(-3..30)).at_least(*[0, 0, 0, 0, 0, -2].choose(rng).unwrap()).capacity(capacity)
}

impl Twins {
    fn edit(&mut self, rng: &mut ChaCha8Rng, fresh: u32) {
        let [node, other] = [(); 2].map(|()| rng.random_range(0..self.nodes.len().max(1)));
        let (arc, supply, data) = (rng.random_range(0..self.arcs.len().max(1)), rng.random_range(-4..5), any_arc(rng));
        match rng.random_range(0..20) {
            _ if self.nodes.len() < 4 => self.add_node(fresh, supply),
            0 => self.add_node(fresh, supply),
            1 => {
                let key = self.nodes.swap_remove(node).0;
                self.model.remove_node(&key).unwrap();
                self.gone.extend(self.arcs.extract_if(.., |arc| arc.1.contains(&key)).map(|arc| arc.0));
            }
            2 => {
                self.nodes[node].1 = supply;
                self.model.set_supply(&self.nodes[node].0, supply).unwrap();
            }
            3 | 4 if !self.arcs.is_empty() => {
                self.gone.push(self.arcs.swap_remove(arc).0);
                self.model.remove_arc(self.gone[self.gone.len() - 1]).unwrap();
            }
            5 | 6 if !self.arcs.is_empty() => {
                self.arcs[arc].2 = data;
                self.model.set_arc(self.arcs[arc].0, data).unwrap();
            }
            7 | 8 if !self.arcs.is_empty() => {
                self.arcs[arc].2.cost = data.cost;
                self.model.set_cost(self.arcs[arc].0, data.cost).unwrap();
            }
            _ => {
                let ends = [self.nodes[node].0, self.nodes[other].0];
                self.arcs.push((self.model.add_arc(&ends[0], &ends[1], data).unwrap(), ends, data));
            }
        }
    }

    fn add_node(&mut self, key: u32, supply: i64) {
        self.nodes.push((key, supply));
        self.model.add_node(key, supply).unwrap();
    }

    fn network(&self) -> Network<i64> {
        let mut network = Network::with_supplies(&self.nodes.iter().map(|node| node.1).collect::<Vec<_>>()).unwrap();
        for &(_, ends, data) in &self.arcs {
            let [tail, head] = ends.map(|key| self.nodes.iter().position(|node| node.0 == key).unwrap());
            network.add_arc(tail, head, data).unwrap();
        }
        network
    }
}

#[test]
fn edits_agree_with_cold_solves() {
    let mut endings = [0; 3];
    for seed in 0..40 {
        let (mut twins, mut rng) = (Twins::default(), ChaCha8Rng::seed_from_u64(seed));
        let balance = [Balance::Exact, Balance::MaximumFlow, Balance::ShipAllSupply][seed as usize % 3];
        twins.model.set_balance(balance);
        for step in 0..250 {
            twins.edit(&mut rng, step);
            if balance == Balance::Exact {
                twins.nodes[0].1 = -twins.nodes[1..].iter().map(|node| node.1).sum::<i64>();
                twins.model.set_supply(&twins.nodes[0].0, twins.nodes[0].1).unwrap();
            }
            let network = twins.network();
            let problem = Problem::new(&network).balance(balance);
            match (twins.model.solve(), solve(problem)) {
                (Ok(answer), Ok(mut cold)) => {
                    // The answer by keys and handles has to prove itself on the list.
                    cold.flows = twins.arcs.iter().map(|arc| answer.flow(arc.0).unwrap()).collect();
                    cold.prices = twins.nodes.iter().map(|node| answer.price(&node.0).unwrap()).collect();
                    assert_eq!(
                        (answer.objective(), cold.verify(problem), answer.verify()),
                        (cold.objective, Ok(()), Ok(()))
                    );
                    assert!(twins.gone.iter().all(|&arc| answer.flow(arc) == Err(InputError::Stale(arc))));
                    endings[0] += 1;
                }
                (Err(Error::Infeasible(mut cut)), Err(Error::Infeasible(_))) => {
                    let keys = twins.model.nodes_of(&cut);
                    cut.nodes = (0..twins.nodes.len()).filter(|&node| keys.contains(&&twins.nodes[node].0)).collect();
                    cut.verify(problem).unwrap();
                    endings[1] += 1;
                }
                (Err(Error::Unbounded(cycle)), Err(Error::Unbounded(_))) => {
                    let arcs = twins.model.arcs_of(&cycle);
                    assert!(arcs.iter().map(|&arc| twins.model.arc(arc).unwrap().cost).sum::<i64>() < 0);
                    endings[2] += 1;
                }
                (warm, cold) => panic!("seed {seed}, step {step}: {warm:?} against {cold:?}"),
            }
        }
    }
    assert!(endings.iter().all(|&count| count > 20), "{endings:?}");
}

#[test]
fn a_refused_change_changes_nothing() {
    let mut model = Model::<String, f64>::new();
    model.add_node("mill".into(), 0.0).unwrap();
    let mut other = model.clone();
    let (arc, foreign) =
        (model.add_arc("mill", "mill", FlowArc::cost(1.0)), other.add_arc("mill", "mill", FlowArc::cost(2.0)));
    let (arc, foreign, before) = (arc.unwrap(), foreign.unwrap(), model.network().unwrap());
    assert_eq!(model.add_node("mill".into(), 1.0).unwrap_err().to_string(), r#"the node "mill" exists already"#);
    assert_eq!(model.remove_node("quay").unwrap_err().to_string(), r#"the node "quay" does not exist"#);
    assert_eq!(model.remove_arc(foreign), Err(InputError::Stale(foreign)));
    assert!(model.set_cost(arc, f64::NAN).is_err() && model.set_supply("mill", f64::INFINITY).is_err());
    assert!(model.add_arc("mill", "mill", FlowArc::cost(0.0).capacity(-1.0)).is_err());
    assert_eq!(model.network().unwrap(), before);
}

#[test]
fn a_small_change_takes_a_fraction_of_the_work() {
    const NODES: u32 = 2000;
    let (mut model, mut rng) = (Model::<u32, i64>::new(), ChaCha8Rng::seed_from_u64(1));
    (0..NODES).for_each(|node| model.add_node(node, [9, -9][node as usize % 2]).unwrap());
    let mut add_arc = |model: &mut Model<u32, i64>, tail: u32| {
        let data = FlowArc::cost(rng.random_range(1..1000)).capacity(rng.random_range(5..20));
        model.add_arc(&tail, &rng.random_range(0..NODES), data).unwrap()
    };
    let arcs: Vec<Handle> = (0..20 * NODES).map(|arc| add_arc(&mut model, arc % NODES)).collect();
    let cold = model.solve().unwrap().solution().stats.work;
    arcs.iter().step_by(401).for_each(|&arc| model.remove_arc(arc).unwrap());
    model.add_node(NODES, 0).unwrap();
    (0..100).for_each(|arc| _ = add_arc(&mut model, NODES - 7 * arc));
    let probe = bidflow_testkit::Probe::default();
    let warm = probe.run(|| model.solve().unwrap().solution().stats.work);
    probe.assert_saw(&["warm start restored"]);
    assert!(3 * warm < cold, "{warm} against {cold}");
}
