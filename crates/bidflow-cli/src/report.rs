//! The short account of an answer.

use std::fmt::Debug;

use bidflow::{Stats, Status, Stop};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::account::Account;
use crate::findings::Findings;
use crate::stored::Storable;
use crate::table::{Cell, Sheet, printable};
use crate::wording::Wording;

/// A solver compares the gap with its own sum of the costs, which may round in another way.
const GAP_ROUNDING: f64 = 1e-9;

/// How a solve has ended.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(into = "&str")]
pub(crate) enum Ending {
    #[default]
    Optimal,
    /// A fixed ε has left a gap that the user did not allow.
    WithinGap,
    Infeasible,
    Unbounded,
    Stopped,
}

impl Ending {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::WithinGap => "within-gap",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Stopped => "stopped",
        }
    }
}

impl From<Ending> for &str {
    fn from(ending: Ending) -> Self {
        ending.name()
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Report {
    pub(crate) status: Ending,
    /// Numbers are kept as text, so that integers of any size stay exact.
    pub(crate) objective: Option<Box<RawValue>>,
    algorithm: String,
    solve_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) verify_seconds: Option<f64>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(crate) problem: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<Box<RawValue>>,
    /// The fraction that `--gap` allowed, where the status depends on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    allowed_gap: Option<f64>,
    pub(crate) message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(serialize_with = "in_stored_form")]
    stats: Option<Stats>,
    #[serde(flatten)]
    account: Option<Account>,
}

fn in_stored_form<S: Serializer>(stats: &Option<Stats>, serializer: S) -> Result<S::Ok, S::Error> {
    stats.as_ref().map(Storable::store).serialize(serializer)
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
        Self { status: Ending::Optimal, objective, algorithm, message, stats, ..Self::default() }
    }

    /// Adds how good an answer is that may not be the best.
    pub(crate) fn with_gap(self, status: Status, gap: impl Debug + Default + PartialEq) -> Self {
        let gap = if gap == Default::default() { None } else { json_number(gap) };
        let status = match status {
            Status::WithinGap if gap.is_some() => Ending::WithinGap,
            Status::Optimal | Status::WithinGap => Ending::Optimal,
            _ => Ending::Stopped,
        };
        Self { status, gap, ..self }
    }

    /// Calls the answer optimal if its gap is within this fraction of the objective, which the user has allowed.
    pub(crate) fn allow_gap(&mut self, fraction: f64) {
        if matches!(self.status, Ending::WithinGap) {
            let [gap, objective] =
                [self.gap_text(), self.objective_text()].map(|text| text.parse().unwrap_or(f64::NAN));
            self.allowed_gap = Some(fraction.min(f64::MAX));
            if fraction == f64::INFINITY || gap <= fraction * objective.abs() * (1.0 + GAP_ROUNDING) {
                self.status = Ending::Optimal;
            }
        }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        if let Some(account) = &mut self.account {
            account.warn(warning);
        }
    }

    pub(crate) fn infeasible(message: String) -> Self {
        Self { status: Ending::Infeasible, message, ..Self::default() }
    }

    pub(crate) fn unbounded(message: String) -> Self {
        Self { status: Ending::Unbounded, message, ..Self::default() }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        Self {
            status: Ending::Stopped,
            algorithm: "auto".into(),
            message: format!("{stop}, before there was an answer"),
            ..Self::default()
        }
    }

    pub(crate) fn complete(&mut self, problem: &'static str, algorithm: &str, seconds: f64, account: &Account) {
        (self.problem, self.solve_seconds, self.account) = (problem, seconds, Some(account.clone()));
        match &mut self.stats {
            Some(stats) => std::mem::take(&mut stats.warnings).into_iter().for_each(|warning| self.warn(warning)),
            None => self.algorithm = algorithm.into(),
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
            Ending::Optimal | Ending::WithinGap => crate::exit::SOLVED,
            Ending::Stopped => crate::exit::STOPPED,
            Ending::Infeasible | Ending::Unbounded => crate::exit::NO_OPTIMUM,
        }
    }

    pub(crate) fn title(&self) -> String {
        let gap = self.gap.as_ref().map(|gap| format!(", proved within {} of the best", gap.get())).unwrap_or_default();
        format!("{}: {}{gap}", self.status.name(), self.message)
    }

    /// That of the input, if it is a workbook.
    pub(crate) fn workbook_wording(&self) -> Option<&Wording> {
        self.account.as_ref().map(|account| &account.wording).filter(|wording| wording.is_workbook)
    }

    pub(crate) fn findings(&self) -> Findings {
        self.account.as_ref().map(|account| account.findings.clone()).unwrap_or_default()
    }

    pub(crate) fn summary(&self) -> Sheet<'static> {
        let row = |name: &str, value: Cell| vec![Cell::Text(name.into()), value];
        let total = self.objective.as_ref().map_or(Cell::Empty, |total| Cell::Number(total.get().into()));
        let mut rows = vec![row("Total", total), row("Answer", Cell::Text(self.message.clone()))];
        let account = self.account.as_ref().map(Account::text).unwrap_or_default();
        let findings = self.findings();
        let sentences = findings.0.iter().flat_map(|finding| &finding.sentences).map(String::as_str);
        rows.extend(sentences.chain(account.lines()).map(|line| row("", Cell::Text(line.trim().into()))));
        Sheet::new("Summary", ["Status", self.status.name()], rows.into_iter())
    }

    /// A line for each strategy that was tried. Those on parts are set in.
    pub(crate) fn route(&self) -> String {
        let attempts = self.stats.iter().flat_map(|stats| &stats.route);
        attempts.map(|attempt| format!("{}{attempt}\n", if attempt.parts > 0 { "    " } else { "  " })).collect()
    }

    pub(crate) fn text(&self, json: bool) -> String {
        if json {
            // Zero is exact in any type. Stored files keep the type, which `verify` compares.
            let text = serde_json::to_string(self).unwrap_or_default();
            return text.replacen(r#""objective":0.0,"#, r#""objective":0,"#, 1) + "\n";
        }
        let finish = self
            .stats
            .iter()
            .flat_map(|stats| &stats.finish)
            .map(|finish| format!(", then {finish}"))
            .collect::<String>();
        let how =
            self.stats.as_ref().map(|_| format!("by {}{finish}, in {:.3} s\n", self.algorithm, self.solve_seconds));
        let account = self.account.as_ref().map(Account::text).unwrap_or_default();
        format!("{account}{}\n{}", printable(&self.title()), how.unwrap_or_default())
    }
}
