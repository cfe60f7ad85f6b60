//! The short account of an answer.

use std::fmt::Debug;

use bidflow::{Stats, Status, Stop};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::table::printable;

#[derive(Default, Serialize)]
pub(crate) struct Report {
    pub(crate) status: &'static str,
    /// Numbers are kept as text, so that integers of any size stay exact.
    objective: Option<Box<RawValue>>,
    algorithm: String,
    solve_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) verify_seconds: Option<f64>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(crate) problem: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<Box<RawValue>>,
    pub(crate) message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

fn json_number(number: impl Debug) -> Option<Box<RawValue>> {
    RawValue::from_string(format!("{number:?}")).ok()
}

/// The basic steps that a solve has taken, of whatever method.
pub(crate) fn steps(stats: &Stats) -> u64 {
    stats.bids.max(stats.price_rises) + stats.pushes + stats.scans + stats.augmentations
}

impl Report {
    pub(crate) fn solved(objective: impl Debug, stats: &Stats, message: String) -> Self {
        let (objective, algorithm, stats) = (json_number(objective), stats.algorithm.to_string(), Some(stats.clone()));
        Self { status: "optimal", objective, algorithm, message, stats, ..Self::default() }
    }

    /// Adds how good an answer is that may not be the best.
    pub(crate) fn with_gap(self, status: Status, gap: impl Debug + Default + PartialEq) -> Self {
        let status = if matches!(status, Status::Optimal | Status::WithinGap) { "optimal" } else { "stopped" };
        Self { status, gap: if gap == Default::default() { None } else { json_number(gap) }, ..self }
    }

    pub(crate) fn infeasible(message: String) -> Self {
        Self { status: "infeasible", message, ..Self::default() }
    }

    pub(crate) fn unbounded(message: String) -> Self {
        Self { status: "unbounded", message, ..Self::default() }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        Self {
            status: "stopped",
            algorithm: "auto".into(),
            message: format!("{stop}, before there was an answer"),
            ..Self::default()
        }
    }

    pub(crate) fn complete(&mut self, problem: &'static str, algorithm: &str, seconds: f64) {
        (self.problem, self.solve_seconds) = (problem, seconds);
        if self.stats.is_none() {
            self.algorithm = algorithm.into();
        }
    }

    pub(crate) fn objective_text(&self) -> &str {
        self.objective.as_ref().map_or("null", |objective| objective.get())
    }

    pub(crate) fn gap_text(&self) -> &str {
        self.gap.as_ref().map_or("0", |gap| gap.get())
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self.status {
            "optimal" => crate::SOLVED,
            "stopped" => crate::STOPPED,
            _ => crate::NO_OPTIMUM,
        }
    }

    pub(crate) fn title(&self) -> String {
        let gap = self.gap.as_ref().map(|gap| format!(", proved within {} of the best", gap.get())).unwrap_or_default();
        format!("{}: {}{gap}", self.status, self.message)
    }

    pub(crate) fn text(&self, json: bool) -> String {
        if json {
            return serde_json::to_string(self).unwrap_or_default() + "\n";
        }
        let finish = self
            .stats
            .iter()
            .flat_map(|stats| &stats.finish)
            .map(|finish| format!(", then {finish}"))
            .collect::<String>();
        let how =
            self.stats.as_ref().map(|_| format!("by {}{finish}, in {:.3} s\n", self.algorithm, self.solve_seconds));
        format!("{}\n{}", printable(&self.title()), how.unwrap_or_default())
    }
}
