//! How a method or a strategy has ended.

use bidflow_price::Outcome;

/// How a method with a budget of work has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Ending {
    Finished,
    OverBudget,
}

/// How a strategy has ended, with the answer if it has one.
#[derive(Debug)]
#[must_use]
pub enum Verdict<S> {
    Solved(S),
    Declined,
    /// It has improved the job for those that follow.
    HandedOn,
    OutOfBudget,
}

impl<S> Verdict<S> {
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Solved(_) => Outcome::Solved,
            Self::Declined => Outcome::Declined,
            Self::HandedOn => Outcome::HandedOn,
            Self::OutOfBudget => Outcome::OutOfBudget,
        }
    }

    pub fn solution(self) -> Option<S> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }
}

impl From<Ending> for Verdict<()> {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Finished => Self::Solved(()),
            Ending::OverBudget => Self::OutOfBudget,
        }
    }
}
