//! What the command needs of each kind of problem.

mod drawn;
mod flows;
mod matrices;
mod paths;

use anyhow::Result;
use bidflow::{Part, VerifyError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(crate) use self::flows::{Convex, MaxFlow, MinCost};
pub(crate) use self::matrices::{Assignment, Sides, Transport};
pub(crate) use self::paths::{Disjoint, Ranked, Shortest};
use crate::plot::Picture;
use crate::report::Report;
use crate::run::Settings;
use crate::table::Table;

/// An answer with its proof.
#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome<S, I, U> {
    #[serde(rename = "solution")]
    Solved(S),
    #[serde(rename = "infeasible")]
    Infeasible(I),
    #[serde(rename = "unbounded")]
    Unbounded(U),
}

pub(crate) type OutcomeOf<K> = Outcome<<K as Kind>::Solution, <K as Kind>::Infeasible, <K as Kind>::Unbounded>;

/// The proof of what cannot happen to a kind of problem.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Never {}

pub(crate) trait Kind {
    const NAME: &'static str;
    type Solution: Serialize + DeserializeOwned;
    type Infeasible: Serialize + DeserializeOwned;
    type Unbounded: Serialize + DeserializeOwned;

    /// A stop is the error [`bidflow::Stop`].
    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>>;
    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError>;

    /// The part of [`verify`](Self::verify) that does not solve again.
    fn check_proof(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        self.verify(outcome)
    }

    /// What the file calls a row, column, node or arc, if the problem has it.
    fn name(&self, part: Part, index: usize) -> Option<String>;

    /// This and the rest may assume that the outcome holds.
    fn report(&self, outcome: &OutcomeOf<Self>) -> Report;
    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s>;
    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s>;

    fn check_drawable(&self) -> Result<()> {
        Ok(())
    }
}

/// Sorts a solver's result into an outcome, a stop or another error.
macro_rules! outcome {
    ($result:expr, $error:path, $($case:ident),+) => {{
        use $error as Error;
        match $result {
            Ok(solution) => Ok($crate::kinds::Outcome::Solved(solution)),
            $(Err(Error::$case(proof)) => Ok($crate::kinds::Outcome::$case(proof)),)+
            Err(Error::Stopped(stop)) => Err(stop.into()),
            Err(other) => Err(other.into()),
        }
    }};
}
use outcome;
