//! Runs the method of a structure, and checks that its prices prove its plan.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, probe};
use bidflow_price::Stop;

use super::{few_sinks, primal_dual, staircase};
use crate::costs::monge::Order;
use crate::costs::small_whole::Base;
use crate::costs::{COLS, ROWS};
use crate::precision::{INFLATED, TIGHT};
use crate::transport::bytes::{self, Goal, Rounded};
use crate::transport::pictures::{self, Lattice};
use crate::transport::run::Run;
use crate::transport::{forest, tuning};

pub(crate) enum Structure {
    FewSinks,
    /// If the order is certain, it has all lines. Otherwise it has those with mass.
    Monge(Order),
    Picture(Lattice),
    /// The run has them as a table of bytes.
    SmallCosts(Base),
}

impl<P: Scalar> Run<'_, P> {
    /// Returns whether the structure's method has left an optimal plan.
    pub(crate) fn solve_by(&mut self, structure: &Structure) -> Result<bool, Stop> {
        let (name, ending) = match structure {
            Structure::FewSinks => {
                self.load_start();
                (few_sinks::NAME, few_sinks::run(&mut self.state, self.options.start.is_none())?)
            }
            Structure::Monge(order) => (staircase::NAME, self.sweep(order)?),
            Structure::Picture(lattice) => (primal_dual::NAME, pictures::solve(&mut self.state, lattice)?),
            Structure::SmallCosts(_) => (primal_dual::NAME, self.solve_in_bytes()?),
        };
        if ending == Ending::Finished && self.is_tight() {
            self.state.monitor.runs(name);
            // A staircase has no cycle.
            if !matches!(structure, Structure::Monge(_)) {
                forest::cancel_cycles(&mut self.state.plan, self.state.source.shape(), self.state.monitor)?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn solve_in_bytes(&mut self) -> Result<Ending, Stop> {
        let mut table = std::mem::take(&mut self.bytes);
        if P::INTEGER || !self.exact {
            return Ok(Ending::OverBudget);
        }
        probe::mark("small costs");
        let mut rounded = bytes::solve(&table, &mut self.state, Goal::Plan)?;
        for _ in 1..tuning::QUICK_PASSES {
            if rounded == Rounded::NeededCutPairs {
                probe::mark("bytes filled again");
                table.fill(&mut self.state, 1.0, None)?;
                rounded = bytes::solve(&table, &mut self.state, Goal::Plan)?;
            }
        }
        Ok(if rounded == Rounded::Solved { Ending::Finished } else { Ending::OverBudget })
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
