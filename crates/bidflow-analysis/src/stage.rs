//! A network of totals, solved and checked by the minimum cost flow solver in 64 bits.

use bidflow_graph::{FlowArc, Network, Number, Total};
use bidflow_mincost::{self as mincost, Balance, Problem, Solution, Solver};

use crate::Error;
use crate::control::Watch;
use crate::model::Arc;

pub(crate) struct Stage<'s, N> {
    pub(crate) arcs: &'s [Arc<N>],
    pub(crate) supplies: &'s [N],
    pub(crate) balance: Balance,
    pub(crate) is_integer: bool,
}

/// An optimum with its proof.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solved<N> {
    pub(crate) flows: Vec<N>,
    pub(crate) prices: Vec<N>,
    objective: N,
}

fn convert<A: Total, B: Total>(value: A, is_integer: bool) -> B {
    if is_integer { B::from_whole(value.whole()) } else { B::from_real(value.real()) }
}

fn narrow<N: Total, T: Number>(value: N) -> Result<T, Error> {
    T::from_total(convert(value, T::INTEGER)).ok_or(Error::Overflow)
}

impl<N: Total> Stage<'_, N> {
    fn network<T: Number>(&self) -> Result<Network<T>, Error> {
        let fault = |error: bidflow_graph::InputError| Error::Input(error.to_string());
        let supplies: Vec<T> = self.supplies.iter().map(|&supply| narrow(supply)).collect::<Result<_, _>>()?;
        let mut network = Network::with_supplies(&supplies).map_err(fault)?;
        for arc in self.arcs {
            let [lower, upper] = [arc.lower, arc.upper].map(|bound| bound.map(narrow::<N, T>).transpose());
            let data = FlowArc::cost(narrow(arc.cost)?).at_least(lower?).capacity(upper?);
            network.add_arc(arc.ends[0], arc.ends[1], data).map_err(fault)?;
        }
        Ok(network)
    }

    pub(crate) fn solve(&self, watch: &Watch<'_>) -> Result<Solved<N>, Error> {
        if self.is_integer { self.solve_in::<i64>(watch) } else { self.solve_in::<f64>(watch) }
    }

    fn solve_in<T: Number>(&self, watch: &Watch<'_>) -> Result<Solved<N>, Error> {
        let (network, wide) = (self.network::<T>()?, |value: T::Total| convert(value, T::INTEGER));
        let solver = Solver::new().time_limit(watch.time_left()).cancel(&watch.cancel);
        match solver.solve(Problem::new(&network).balance(self.balance)) {
            Ok(Solution { flows, prices, objective, .. }) => Ok(Solved {
                flows: flows.into_iter().map(T::total).map(wide).collect(),
                prices: prices.into_iter().map(wide).collect(),
                objective: wide(objective),
            }),
            Err(mincost::Error::Infeasible(_)) => Err(Error::NoRemedy),
            Err(mincost::Error::Unbounded(_)) => Err(Error::Unbounded),
            Err(mincost::Error::Stopped(stop)) => Err(Error::Stopped(stop)),
            Err(mincost::Error::Overflow) => Err(Error::Overflow),
            Err(other) => Err(Error::Input(other.to_string())),
        }
    }

    pub(crate) fn verify(&self, solved: &Solved<N>) -> Result<(), Error> {
        if self.is_integer { self.verify_in::<i64>(solved) } else { self.verify_in::<f64>(solved) }
    }

    fn verify_in<T: Number>(&self, solved: &Solved<N>) -> Result<(), Error> {
        let mut solution = Solution::<T>::default();
        solution.flows = solved.flows.iter().map(|&flow| narrow(flow)).collect::<Result<_, _>>()?;
        solution.prices = solved.prices.iter().map(|&price| convert(price, T::INTEGER)).collect();
        solution.objective = convert(solved.objective, T::INTEGER);
        Ok(solution.verify(Problem::new(&self.network()?).balance(self.balance))?)
    }
}
