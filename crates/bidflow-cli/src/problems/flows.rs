//! Minimum cost flow, convex flow and maximum flow.

use std::fmt::Debug;
use std::time::Duration;

use anyhow::Result;
use bidflow::io::{Names, Role};
use bidflow::mincost::{Cut, Cycle};
use bidflow::{Network, Number, Part, VerifyError, WeightedGraph, convex, maxflow, mincost};

use super::drawn::Named;
use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Never, Outcome};
use crate::args::Solve;
use crate::findings::{self, Finding, Places, Shape};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::sheets;
use crate::table::{Cell, Sheet, Table, counted, listed, tidy};
use crate::wording::Wording;

type FlowsAndPrices<'a, T> = (&'a [T], &'a [<T as Number>::Total]);

/// What linear and convex flows have in common: a network, and flows with prices, a cut or a cycle.
struct Priced<'a, T: Number> {
    network: &'a Network<T>,
    named: Named<'a>,
    outcome: Outcome<FlowsAndPrices<'a, T>, &'a Cut, &'a Cycle>,
}

impl<'a, T: Number> Priced<'a, T> {
    fn new<S>(
        network: &'a Network<T>,
        names: &'a Names,
        outcome: &'a Outcome<S, Cut, Cycle>,
        parts: impl Fn(&'a S) -> (&'a [T], &'a [T::Total]),
    ) -> Self {
        let outcome = match outcome {
            Outcome::Solved(solution) => Outcome::Solved(parts(solution)),
            Outcome::Infeasible(cut) => Outcome::Infeasible(cut),
            Outcome::Unbounded(cycle) => Outcome::Unbounded(cycle),
        };
        Self { network, named: Named { graph: network.graph(), names }, outcome }
    }

    fn message(&self, noun: &str, objective: impl Debug) -> String {
        let Outcome::Solved((flows, _)) = self.outcome else { return String::new() };
        format!(
            "flow on {} at a total {noun} of {}",
            counted(flows.iter().filter(|flow| !flow.is_zero()).count(), "arc"),
            tidy(objective)
        )
    }

    fn failure(&self) -> Report {
        match self.outcome {
            Outcome::Infeasible(cut) if cut.totals.is_some() => Report::infeasible(cut.to_string()),
            Outcome::Infeasible(cut) => {
                let (nodes, must) = (
                    listed("node", self.named.names, &cut.nodes),
                    if cut.oversupplied { "send out" } else { "take in" },
                );
                Report::infeasible(format!("{nodes} must {must} more than the arcs can carry"))
            }
            Outcome::Unbounded(cycle) => {
                let nodes = self.named.walk(cycle.steps.iter().map(|step| (step.arc, step.forward)));
                Report::unbounded(format!("any amount can circle through {nodes} at a negative cost"))
            }
            Outcome::Solved(_) => Report::default(),
        }
    }

    fn table(self) -> Table<'a> {
        let Self { named, outcome, .. } = self;
        match outcome {
            Outcome::Solved((flows, prices)) => {
                named.flows(&["from", "to", "flow", "arc", "from_price", "to_price"], flows, move |arc| {
                    let (tail, head) = named.graph.ends(arc);
                    vec![Cell::number(prices[tail]), Cell::number(prices[head])]
                })
            }
            Outcome::Infeasible(cut) => named.node_table(&cut.nodes),
            Outcome::Unbounded(cycle) => named.arc_table(cycle.steps.iter().map(|step| step.arc).collect()),
        }
    }

    fn picture(self) -> Picture<'a> {
        let roots = (0..self.named.graph.node_count()).filter(|&node| self.network.supply(node) > T::zero()).collect();
        match self.outcome {
            Outcome::Solved((flows, _)) => {
                Picture::Network(self.named.drawing(roots).with_flows(flows, |arc| self.network.arc(arc).upper))
            }
            Outcome::Infeasible(cut) => self.named.marking(roots, &cut.nodes, []),
            Outcome::Unbounded(cycle) => self.named.marking(roots, &[], cycle.steps.iter().map(|step| step.arc)),
        }
    }
}

/// Every arc in the file's order with its flow, and the nodes' prices. The costs are shown times `sign`.
fn flow_sheets<'a, T: Number>(
    network: &'a Network<T>,
    names: &'a Names,
    (flows, prices): FlowsAndPrices<'a, T>,
    sign: T,
    wording: &Wording,
) -> Vec<Sheet<'a>> {
    let [from, to, cost, capacity] =
        [(Role::From, "From"), (Role::To, "To"), (Role::Cost, "Cost"), (Role::Capacity, "Capacity")]
            .map(|(role, word)| wording.heading(role, word));
    let rows = flows.iter().enumerate().map(move |(arc, flow)| {
        let numbers =
            [Cell::number(sign * network.arc(arc).cost), Cell::maybe(network.arc(arc).upper), Cell::number(flow)];
        Named { graph: network.graph(), names }.ends(arc).into_iter().chain(numbers).collect()
    });
    vec![
        Sheet::new("Plan", [from, to, cost, capacity, wording.amount("Flow")], rows),
        sheets::prices(vec![("node", names, prices)]),
    ]
}

/// Defines the methods that follow from a kind's `view`.
macro_rules! from_priced {
    () => {
        fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
            self.view(outcome).table()
        }

        fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
            self.view(outcome).picture()
        }

        fn name(&self, part: Part, index: usize) -> Option<String> {
            Named { graph: self.network.graph(), names: self.names }.name(part, index)
        }

        fn check_drawable(&self) -> Result<()> {
            Named { graph: self.network.graph(), names: self.names }.check_drawable()
        }
    };
}

pub(crate) struct MinCost<'a, T> {
    pub(crate) network: &'a Network<T>,
    pub(crate) problem: mincost::Problem<'a, T>,
    /// Whether the network's costs are the negatives of profits.
    pub(crate) maximize: bool,
    pub(crate) names: &'a Names,
}

impl<T: Number> MinCost<'_, T> {
    fn view<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Priced<'s, T> {
        Priced::new(self.network, self.names, outcome, |solution| (&solution.flows, &solution.prices))
    }
}

impl<T: Number> Kind for MinCost<'_, T> {
    const NAME: &'static str = "min-cost-flow";
    const HAS_RANGES: bool = true;
    type Solution = mincost::Solution<T>;
    type Infeasible = Cut;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver =
            earlier.into_iter().fold(configured!(mincost::Solver, settings, nodes), mincost::Solver::warm_start);
        outcome!(solver.solve(self.problem), mincost::Error, Infeasible, Unbounded)
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match outcome {
            Outcome::Solved(solution) => solution.verify_with_threads(self.problem, crate::threads::count()),
            Outcome::Infeasible(cut) => cut.verify(self.problem),
            Outcome::Unbounded(cycle) => cycle.verify(self.problem),
        }
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        [None, Some(self.names)]
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        let Outcome::Solved(solution) = outcome else { return self.view(outcome).failure() };
        let objective = if self.maximize { T::zero().total() - solution.objective } else { solution.objective };
        Report::solved(
            objective,
            &solution.stats,
            self.view(outcome).message(if self.maximize { "profit" } else { "cost" }, objective),
        )
    }

    fn findings(
        &self,
        outcome: &OutcomeOf<Self>,
        options: &Solve,
        time_left: Option<Duration>,
    ) -> Result<Vec<Finding>> {
        if let Outcome::Unbounded(cycle) = outcome {
            return Ok(vec![findings::cycle(self.network, cycle, self.names)]);
        }
        let places = Places { names: [self.names; 2], kind: Shape::Network { is_negated: self.maximize } };
        Ok(findings::of(&self.problem, outcome.solution(), places, options, findings::limits(time_left))?
            .into_iter()
            .collect())
    }

    fn sheets<'s>(&'s self, solution: &'s Self::Solution, wording: &Wording) -> Vec<Sheet<'s>> {
        let sign = if self.maximize { -T::one() } else { T::one() };
        flow_sheets(self.network, self.names, (&solution.flows, &solution.prices), sign, wording)
    }

    from_priced!();
}

pub(crate) struct Convex<'a> {
    pub(crate) network: convex::Network<convex::Quadratic>,
    pub(crate) names: &'a Names,
}

impl Convex<'_> {
    fn view<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Priced<'s, f64> {
        Priced::new(self.network.bounds(), self.names, outcome, |solution| (&solution.flows, &solution.prices))
    }
}

impl Kind for Convex<'_> {
    const NAME: &'static str = "convex-flow";
    const HAS_GAP: bool = true;
    type Solution = convex::Solution;
    type Infeasible = Cut;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver = earlier.into_iter().fold(configured!(convex::Solver, settings, nodes), convex::Solver::warm_start);
        outcome!(
            settings.options.gap.into_iter().fold(solver, convex::Solver::gap).solve_quadratic(&self.network),
            convex::Error,
            Infeasible,
            Unbounded
        )
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match outcome {
            Outcome::Solved(solution) => solution.verify(&self.network),
            Outcome::Infeasible(cut) => cut.verify(&self.network),
            Outcome::Unbounded(cycle) => cycle.verify(&self.network),
        }
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        [None, Some(self.names)]
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        let Outcome::Solved(solution) = outcome else { return self.view(outcome).failure() };
        Report::solved(solution.objective, &solution.stats, self.view(outcome).message("cost", solution.objective))
            .with_gap(solution.status, solution.gap)
    }

    fn sheets<'s>(&'s self, solution: &'s Self::Solution, wording: &Wording) -> Vec<Sheet<'s>> {
        flow_sheets(self.network.bounds(), self.names, (&solution.flows, &solution.prices), 1.0, wording)
    }

    from_priced!();
}

pub(crate) struct MaxFlow<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) problem: maxflow::Problem<'a, T>,
    pub(crate) sources: &'a [usize],
    pub(crate) names: &'a Names,
}

impl<T: Number> MaxFlow<'_, T> {
    fn named(&self) -> Named<'_> {
        Named { graph: self.graph.graph(), names: self.names }
    }
}

impl<T: Number> Kind for MaxFlow<'_, T> {
    const NAME: &'static str = "max-flow";
    const HAS_CUT: bool = true;
    type Solution = maxflow::Solution<T>;
    type Infeasible = Never;
    type Unbounded = maxflow::UnlimitedPath;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver = configured!(maxflow::Solver, settings, nodes).cut_only(settings.options.cut_only);
        outcome!(
            earlier.into_iter().fold(solver, maxflow::Solver::warm_start).solve(&self.problem),
            maxflow::Error,
            Unbounded
        )
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref solution) => solution.verify_with_threads(&self.problem, crate::threads::count()),
            Outcome::Unbounded(ref path) => path.verify(&self.problem),
        }
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        [None, Some(self.names)]
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref solution) => {
                let cut = self.named().arcs(&solution.cut_arcs(&self.problem));
                Report::solved(
                    solution.objective,
                    &solution.stats,
                    format!("a flow of {}, held back by a cut of {cut}", tidy(solution.objective)),
                )
            }
            Outcome::Unbounded(ref path) => Report::unbounded(format!(
                "unlimited arcs lead to the sink through {}",
                self.named().walk(path.arcs.iter().map(|&arc| (arc, true)))
            )),
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref solution) if solution.cut_only => {
                self.named().arc_table(solution.cut_arcs(&self.problem))
            }
            Outcome::Solved(ref solution) => {
                self.named().flows(&["from", "to", "flow", "arc", "in_cut"], &solution.flows, |arc| {
                    let (tail, head) = self.graph.graph().ends(arc);
                    vec![Cell::number(solution.source_side[tail] && !solution.source_side[head])]
                })
            }
            Outcome::Unbounded(ref path) => self.named().arc_table(path.arcs.clone()),
        }
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref solution) => {
                let flows = if solution.cut_only { &[][..] } else { &solution.flows };
                let mut drawing =
                    self.named().drawing(self.sources.to_vec()).with_flows(flows, |arc| self.graph.weight(arc));
                drawing.marked_nodes.clone_from(&solution.source_side);
                solution.cut_arcs(&self.problem).into_iter().for_each(|arc| drawing.marked_arcs[arc] = true);
                Picture::Network(drawing)
            }
            Outcome::Unbounded(ref path) => self.named().marking(self.sources.to_vec(), &[], path.arcs.iter().copied()),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.named().name(part, index)
    }

    fn check_drawable(&self) -> Result<()> {
        self.named().check_drawable()
    }
}
