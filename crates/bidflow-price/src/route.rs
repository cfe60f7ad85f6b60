//! The route of a solve: the strategies that `Auto` has tried, and how each has fared.

use std::borrow::Cow;
use std::fmt;

/// How a strategy has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Outcome {
    /// The problem does not have its structure.
    #[default]
    Declined,
    /// It has found the answer.
    Solved,
    /// It has left a start for the strategies after it.
    HandedOn,
    /// It has used up its work, or has seen that it would.
    OutOfBudget,
    /// It has met a limit, or found that there is no answer.
    Stopped,
}

impl Outcome {
    /// Every outcome.
    pub const ALL: &[Self] = &[Self::Declined, Self::Solved, Self::HandedOn, Self::OutOfBudget, Self::Stopped];

    /// The name by which it is reported.
    pub fn name(self) -> &'static str {
        match self {
            Self::Declined => "declined",
            Self::Solved => "solved",
            Self::HandedOn => "handed-on",
            Self::OutOfBudget => "out-of-budget",
            Self::Stopped => "stopped",
        }
    }
}

/// One strategy's turn. The names of strategies may change between releases.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Attempt {
    /// The strategy's name.
    pub strategy: Cow<'static, str>,
    /// How it has ended.
    pub outcome: Outcome,
    /// Its own work, without that on its parts, in the unit of [`Stats::work`](crate::Stats::work).
    pub work: u64,
    /// Zero for a turn on the whole problem. Otherwise the number of parts, such as components, on which the strategy has
    /// ended in this way. Those follow the turn that made the parts, and are not listed if they declined.
    pub parts: u64,
}

impl fmt::Display for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.strategy, self.outcome.name())?;
        match self.parts {
            0 => Ok(()),
            1 => f.write_str(" on a part"),
            parts => write!(f, " on {parts} parts"),
        }?;
        write!(f, ", work {}", self.work)
    }
}
