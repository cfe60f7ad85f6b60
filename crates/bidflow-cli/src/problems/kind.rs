//! What the command needs of each kind of problem.

use std::time::Duration;

use anyhow::Result;
use bidflow::io::Names;
use bidflow::{Part, VerifyError};

use crate::answer::Outcome;
use crate::args::Solve;
use crate::findings::Finding;
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::Settings;
use crate::stored::Storable;
use crate::table::{Sheet, Table};
use crate::wording::Wording;

pub(crate) type OutcomeOf<K> = Outcome<<K as Kind>::Solution, <K as Kind>::Infeasible, <K as Kind>::Unbounded>;

pub(crate) trait Kind {
    const NAME: &'static str;
    /// Whether `--cut-only` applies.
    const HAS_CUT: bool = false;
    /// Whether `--gap` does.
    const HAS_GAP: bool = false;
    /// Whether `--sensitivity` does.
    const HAS_RANGES: bool = false;
    type Solution: Storable;
    type Infeasible: Storable;
    type Unbounded: Storable;

    /// A stop is the error [`bidflow::Stop`].
    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>>;
    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError>;

    /// The part of [`verify`](Self::verify) that does not solve again.
    fn check_proof(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        self.verify(outcome)
    }

    /// What the file calls a row, column, node or arc, if the problem has it.
    fn name(&self, part: Part, index: usize) -> Option<String>;

    /// What has a price to start from: the rows, and the columns or nodes.
    fn priced(&self) -> [Option<&Names>; 2] {
        [None; 2]
    }

    /// This and the rest may assume that the outcome holds.
    fn report(&self, outcome: &OutcomeOf<Self>) -> Report;
    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s>;
    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s>;

    /// What the flags ask for beyond the answer, and why there is none. A stop is the error [`bidflow::Stop`].
    fn findings(&self, _: &OutcomeOf<Self>, _: &Solve, _time_left: Option<Duration>) -> Result<Vec<Finding>> {
        Ok(Vec::new())
    }

    /// The plan and its prices, for a workbook.
    fn sheets<'s>(&'s self, _: &'s Self::Solution, _: &Wording) -> Vec<Sheet<'s>> {
        Vec::new()
    }

    /// What a user may not expect of the answer.
    fn warning(&self, _: &OutcomeOf<Self>) -> Option<String> {
        None
    }

    fn check_drawable(&self) -> Result<()> {
        Ok(())
    }
}

/// Sorts a solver's result into an outcome, a stop or another error.
macro_rules! outcome {
    ($result:expr, $error:path, $($case:ident),+) => {{
        use $error as Error;
        match $result {
            Ok(solution) => Ok($crate::answer::Outcome::Solved(solution)),
            $(Err(Error::$case(proof)) => Ok($crate::answer::Outcome::$case(proof)),)+
            Err(Error::Stopped(stop)) => Err(stop.into()),
            Err(other) => Err(other.into()),
        }
    }};
}
pub(super) use outcome;
