//! Kinds of problem that have a method of their own.

use bidflow_graph::Number;
use bidflow_internal::Ending;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::algorithms::{few_sinks, primal_dual, staircase};
use super::pictures::{self, Lattice};
use super::run::Run;
use super::state::State;
use super::{Balance, Problem, forest, tuning};
use crate::costs::monge::Order;
use crate::costs::{Access, COLS, ROWS};
use crate::precision::{INFLATED, TIGHT};

pub(super) enum Structure {
    FewSinks,
    /// If the order is certain, it has all lines. Otherwise it has those with mass.
    Monge(Order),
    Picture(Lattice),
}

/// `plain` says that the state's costs are the problem's own.
pub(super) fn find<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    state: &mut State<'_, P>,
    plain: bool,
) -> Result<Option<Structure>, Stop> {
    let (costs, side) = (&problem.costs, state.side);
    let massive = [ROWS, COLS].map(|side| state.massive(side).count());
    let all_moves = problem.balance == Balance::Exact;
    // Squared distances that round to a tie would let pairs cross, so a line of any size is sorted.
    if all_moves && costs.lie_on_a_line() {
        return Ok(costs.monge_order(problem.maximize, costs.all_lines(), state.monitor)?.map(Structure::Monge));
    }
    if massive[ROWS].saturating_mul(massive[COLS]) < tuning::STRUCTURE_FROM.get() {
        return Ok(None);
    }
    let sinks = state.mass[1 - side].len();
    // Sparse costs pay only if a source has a fair share of the sinks.
    let is_dense =
        state.source.access(side) != Access::Listed || state.source.line_length(side) * tuning::DENSE_SHARE > sinks;
    if is_dense && sinks <= tuning::MOST_SINKS && massive[side] >= tuning::SOURCES_A_SINK.get() * sinks {
        return Ok(Some(Structure::FewSinks));
    }
    if !all_moves {
        return Ok(None);
    }
    if !P::INTEGER
        && plain
        && let Some(lattice) = Lattice::find(costs, state.source, side, state.monitor)?
    {
        return Ok(Some(Structure::Picture(lattice)));
    }
    let lines = [ROWS, COLS].map(|side| state.massive(side).map(|line| line as u32).collect());
    Ok(costs.monge_order(problem.maximize, lines, state.monitor)?.map(Structure::Monge))
}

impl<P: Scalar> Run<'_, P> {
    /// Returns whether the structure's method has left an optimal plan. If not, it leaves nothing.
    pub(super) fn solve_by(&mut self, structure: &Structure) -> Result<bool, Stop> {
        let (name, ending) = match structure {
            Structure::FewSinks => (few_sinks::NAME, few_sinks::run(&mut self.state)?),
            Structure::Monge(order) => (staircase::NAME, self.sweep(order)?),
            Structure::Picture(lattice) => (primal_dual::NAME, pictures::solve(&mut self.state, lattice)?),
        };
        if ending == Ending::Finished && self.is_tight() {
            self.state.monitor.runs(name);
            let shape = self.state.source.shape();
            forest::cancel_cycles(&mut self.state.plan, shape, self.state.monitor)?;
            return Ok(true);
        }
        self.state.plan.clear();
        self.state.forget_prices();
        Ok(false)
    }

    fn sweep(&mut self, order: &Order) -> Result<Ending, Stop> {
        let state = &mut self.state;
        let lines = [ROWS, COLS].map(|side| {
            order.lines[side].iter().copied().filter(|&line| state.mass[side][line as usize] > 0).collect()
        });
        if !staircase::run(state, &Order { lines, ..*order })? {
            return Ok(Ending::OverBudget);
        }
        let side = state.side;
        if order.certain {
            staircase::tighten(state, order)?
        } else {
            state.tighten(side, |state, line| state.mass[side][line] > 0)?
        }
        Ok(Ending::Finished)
    }

    /// Whether feasible prices prove the plan optimal, and are small enough to do so precisely.
    fn is_tight(&mut self) -> bool {
        let relevant = self.drop_dear_dust();
        let (state, greatest) = (&self.state, self.greatest_price());
        let tolerance = P::from_real(if self.exact { 0.0 } else { TIGHT * (relevant + greatest) });
        (self.exact || greatest <= (INFLATED + self.nodes()) * relevant)
            && state.plan.iter().all(|flow| state.slack(flow) <= tolerance)
    }
}
