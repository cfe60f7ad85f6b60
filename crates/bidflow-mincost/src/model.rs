//! A network that changes, under the user's own keys.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;

use bidflow_graph::{FlowArc, Handle, InputError, Network, Number, Total, VerifyError};
use bidflow_internal::store::{Arcs, Nodes};

use crate::{Balance, Cut, Cycle, Error, Problem, Solution, Solver};

#[derive(Clone, Debug)]
struct Site<T: Number> {
    supply: T,
    /// From the last answer, unless the node has come since.
    price: Option<T::Total>,
}

#[derive(Clone, Debug)]
struct Link<T> {
    arc: FlowArc<T>,
    /// From the last answer; zero if the arc has come since.
    flow: T,
}

/// A flow network whose nodes and arcs come and go. Each solve starts from the last answer.
///
/// A change that is refused leaves the model as it was.
///
/// ```
/// use bidflow_mincost::{FlowArc, Model};
///
/// let mut roads = Model::<&str, i64>::new();
/// roads.add_node("mill", 5)?;
/// roads.add_node("quay", -5)?;
/// let lane = roads.add_arc("mill", "quay", FlowArc::cost(1).capacity(3))?;
/// let highway = roads.add_arc("mill", "quay", FlowArc::cost(4))?;
/// assert_eq!(roads.solve()?.flow(highway)?, 2);
/// roads.remove_arc(lane)?;
/// let plan = roads.solve()?;
/// assert_eq!((plan.objective(), plan.flow(highway)?), (20, 5));
/// assert!(plan.flow(lane).is_err());
/// # Ok::<(), bidflow_mincost::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model<K, T: Number> {
    nodes: Nodes<K, Site<T>>,
    arcs: Arcs<Link<T>>,
    balance: Balance,
}

impl<K: Clone + Hash + Eq + Debug, T: Number> Default for Model<K, T> {
    fn default() -> Self {
        Self { nodes: Nodes::new("node"), arcs: Arcs::default(), balance: Balance::Exact }
    }
}

impl<K: Clone + Hash + Eq + Debug, T: Number> Model<K, T> {
    /// A model with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes supplies or demands upper limits.
    pub fn set_balance(&mut self, balance: Balance) {
        self.balance = balance;
    }

    /// Adds a node. A demand is a negative supply.
    ///
    /// # Errors
    /// If the key is in use, or the supply is not finite.
    pub fn add_node(&mut self, key: K, supply: T) -> Result<(), InputError> {
        check_supply(&key, supply)?;
        self.nodes.add(key, Site { supply, price: None })
    }

    /// Removes a node with its arcs.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn remove_node<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q) -> Result<(), InputError>
    where
        K: Borrow<Q>,
    {
        self.nodes.remove(self.nodes.slot(key)?, &mut self.arcs);
        Ok(())
    }

    /// A node's supply.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn supply<Q: Hash + Eq + Debug + ?Sized>(&self, key: &Q) -> Result<T, InputError>
    where
        K: Borrow<Q>,
    {
        Ok(self.nodes[self.nodes.slot(key)?].data.supply)
    }

    /// Changes a node's supply.
    ///
    /// # Errors
    /// If there is no such node, or the supply is not finite.
    pub fn set_supply<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q, supply: T) -> Result<(), InputError>
    where
        K: Borrow<Q>,
    {
        check_supply(&key, supply)?;
        let slot = self.nodes.slot(key)?;
        self.nodes[slot].data.supply = supply;
        Ok(())
    }

    /// Adds an arc.
    ///
    /// # Errors
    /// If an end does not exist, the cost is not finite, or the bounds allow no flow.
    pub fn add_arc<Q: Hash + Eq + Debug + ?Sized>(
        &mut self,
        tail: &Q,
        head: &Q,
        arc: FlowArc<T>,
    ) -> Result<Handle, InputError>
    where
        K: Borrow<Q>,
    {
        let ends = [self.nodes.slot(tail)?, self.nodes.slot(head)?];
        let handle = self.arcs.add(ends, Link { arc: arc.checked(self.arcs.count())?, flow: T::zero() });
        ends.into_iter().for_each(|end| self.nodes.attach(end, handle, &self.arcs));
        Ok(handle)
    }

    /// Removes an arc.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn remove_arc(&mut self, arc: Handle) -> Result<(), InputError> {
        self.arcs.remove(arc)
    }

    /// An arc's bounds and cost.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn arc(&self, arc: Handle) -> Result<FlowArc<T>, InputError> {
        Ok(self.arcs.get(arc)?.data.arc)
    }

    /// An arc's tail and head.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn ends(&self, arc: Handle) -> Result<(&K, &K), InputError> {
        Ok(self.arcs.get(arc)?.ends.map(|end| &self.nodes[end].key).into())
    }

    /// Changes an arc's bounds and cost.
    ///
    /// # Errors
    /// If the handle is stale, the cost is not finite, or the bounds allow no flow.
    pub fn set_arc(&mut self, arc: Handle, data: FlowArc<T>) -> Result<(), InputError> {
        let link = &mut self.arcs.get_mut(arc)?.data;
        link.arc = data.checked(arc.slot())?;
        Ok(())
    }

    /// Changes an arc's cost.
    ///
    /// # Errors
    /// If the handle is stale, or the cost is not finite.
    pub fn set_cost(&mut self, arc: Handle, cost: T) -> Result<(), InputError> {
        let mut data = self.arc(arc)?;
        data.cost = cost;
        self.set_arc(arc, data)
    }

    /// The keys of the nodes, in the order of their numbers in [`network`](Self::network) and in proofs.
    pub fn nodes(&self) -> impl Iterator<Item = &K> {
        self.nodes.iter().map(|node| &node.key)
    }

    /// The handles of the arcs, in that order too.
    pub fn arcs(&self) -> impl Iterator<Item = Handle> {
        self.arcs.iter().map(|arc| arc.handle)
    }

    /// The nodes of the proof that the model, as it is now, is infeasible.
    pub fn nodes_of(&self, proof: &Cut) -> Vec<&K> {
        self.nodes.keys(&proof.nodes)
    }

    /// The arcs of the proof that it is unbounded.
    pub fn arcs_of(&self, proof: &Cycle) -> Vec<Handle> {
        let handles: Vec<Handle> = self.arcs().collect();
        proof.steps.iter().filter_map(|step| handles.get(step.arc).copied()).collect()
    }

    /// The network as it is now.
    ///
    /// # Errors
    /// If it has more nodes or arcs than a problem may.
    pub fn network(&self) -> Result<Network<T>, InputError> {
        let supplies: Vec<T> = self.nodes.iter().map(|node| node.data.supply).collect();
        let (mut network, numbers) = (Network::with_supplies(&supplies)?, self.nodes.numbers());
        for link in self.arcs.iter() {
            network.add_arc(numbers[link.ends[0]], numbers[link.ends[1]], link.data.arc)?;
        }
        Ok(network)
    }

    /// Finds a flow of least cost.
    ///
    /// # Errors
    /// Those of [`solve`](crate::solve). The next solve then still starts from the last answer.
    pub fn solve(&mut self) -> Result<Answer<'_, K, T>, Error> {
        self.solve_with(&Solver::new())
    }

    /// The same with a solver's options.
    ///
    /// # Errors
    /// Those of [`Solver::solve`].
    pub fn solve_with(&mut self, solver: &Solver) -> Result<Answer<'_, K, T>, Error> {
        let network = self.network()?;
        let problem = Problem::new(&network).balance(self.balance);
        let solution = match self.last_answer(&network) {
            Some(last) => solver.clone().warm_start(&last).solve(problem),
            None => solver.solve(problem),
        }?;
        self.nodes.iter_mut().zip(&solution.prices).for_each(|(node, &price)| node.data.price = Some(price));
        self.arcs.iter_mut().zip(&solution.flows).for_each(|(link, &flow)| link.data.flow = flow);
        Ok(Answer { model: self, network, solution })
    }

    /// What is left of the last answer. A new node gets a price at which its best arc to an old one is just worth using.
    fn last_answer(&self, network: &Network<T>) -> Option<Solution<f64>> {
        let known: Vec<Option<f64>> = self.nodes.iter().map(|node| node.data.price.map(Total::real)).collect();
        known.iter().any(Option::is_some).then_some(())?;
        let (mut by_leaving, mut by_entering) = (known.clone(), known.clone());
        for (arc, cost) in network.costs().iter().map(|cost| cost.real()).enumerate() {
            let (tail, head) = network.graph().ends(arc);
            match (known[tail], known[head]) {
                (None, Some(price)) => by_leaving[tail] = Some(by_leaving[tail].unwrap_or(f64::MAX).min(price + cost)),
                (Some(price), None) => {
                    by_entering[head] = Some(by_entering[head].unwrap_or(f64::MIN).max(price - cost))
                }
                _ => {}
            }
        }
        let price = |node: usize| {
            let (leaving, entering) = (by_leaving[node], by_entering[node]);
            if network.supply(node) < T::zero() { entering.or(leaving) } else { leaving.or(entering) }.unwrap_or(0.0)
        };
        let flows = self.arcs.iter().map(|link| link.data.flow.real()).collect();
        Some(Solution { flows, prices: (0..known.len()).map(price).collect(), ..Solution::default() })
    }
}

fn check_supply<T: Number>(key: &impl Debug, supply: T) -> Result<(), InputError> {
    if supply.real().is_finite() {
        Ok(())
    } else {
        Err(InputError::Conflict(format!("the supply of node {key:?} is {supply}, but it must be finite")))
    }
}

/// A model's flow of least cost. It borrows the model, so it cannot be out of date.
#[derive(Debug)]
pub struct Answer<'a, K, T: Number> {
    model: &'a Model<K, T>,
    network: Network<T>,
    solution: Solution<T>,
}

impl<'a, K: Clone + Hash + Eq + Debug, T: Number> Answer<'a, K, T> {
    /// The total cost.
    pub fn objective(&self) -> T::Total {
        self.solution.objective
    }

    /// An arc's flow.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn flow(&self, arc: Handle) -> Result<T, InputError> {
        Ok(self.model.arcs.get(arc)?.data.flow)
    }

    /// Each arc with its flow.
    pub fn flows(&self) -> impl Iterator<Item = (Handle, T)> {
        self.model.arcs.iter().map(|link| (link.handle, link.data.flow))
    }

    /// A node's price, as in [`Solution`].
    ///
    /// # Errors
    /// If there is no such node.
    pub fn price<Q: Hash + Eq + Debug + ?Sized>(&self, key: &Q) -> Result<T::Total, InputError>
    where
        K: Borrow<Q>,
    {
        let nodes = &self.model.nodes;
        Ok(nodes[nodes.slot(key)?].data.price.unwrap_or_default())
    }

    /// The model, for its keys and arcs.
    pub fn model(&self) -> &'a Model<K, T> {
        self.model
    }

    /// The answer by the numbers of [`Model::network`], with its statistics.
    pub fn solution(&self) -> &Solution<T> {
        &self.solution
    }

    /// Checks the proof.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(Problem::new(&self.network).balance(self.model.balance))
    }
}
