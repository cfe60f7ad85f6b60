//! Results, as lines, tables and a stored baseline.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use crate::ours::Timing;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Seconds(f64),
    /// Stopped after this many seconds.
    Over(f64),
    /// Ended with this objective, which is not the optimum.
    Wrong(f64),
    Failed,
    Missing,
}

impl Outcome {
    /// Compares a run with the optimum, which the first run to end sets.
    pub(crate) fn judge(timing: Option<Timing>, limit: Duration, optimum: &mut Option<f64>) -> Self {
        let Some(Timing { seconds, objective }) = timing else { return Self::Over(limit.as_secs_f64()) };
        let optimum = *optimum.get_or_insert(objective);
        // The convex solvers stop at a relative gap of 1e-8 each; 1e-7 leaves room for both.
        if (objective - optimum).abs() <= 1e-7 * optimum.abs() + 1e-12 {
            Self::Seconds(seconds)
        } else {
            Self::Wrong(objective)
        }
    }

    pub(crate) fn seconds(self) -> Option<f64> {
        if let Self::Seconds(seconds) = self { Some(seconds) } else { None }
    }
}

/// A time with three significant digits.
pub(crate) fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        1.0.. => (seconds, "s"),
        1e-3.. => (seconds * 1e3, "ms"),
        _ => (seconds * 1e6, "µs"),
    };
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Seconds(seconds) => duration(seconds),
            Self::Over(seconds) => format!("over {}", duration(seconds)),
            Self::Wrong(objective) => format!("wrong ({objective})"),
            Self::Failed => "failed".into(),
            Self::Missing => "missing".into(),
        })
    }
}

#[derive(Deserialize, Serialize)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) outcome: Outcome,
}

/// Every solver's result on one instance.
#[derive(Deserialize, Serialize)]
pub(super) struct Race {
    pub(super) name: String,
    /// That of a drawn family.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) recipe: String,
    pub(super) ours: Vec<Entry>,
    pub(super) peers: Vec<Entry>,
}

impl Race {
    pub(super) fn fastest_peer(&self) -> Option<(&str, f64)> {
        let finished = self.peers.iter().filter_map(|peer| Some((peer.name.as_str(), peer.outcome.seconds()?)));
        finished.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The problem, with which a family's name begins.
    pub(super) fn kind(&self) -> &str {
        self.name.split('-').next().unwrap_or_default()
    }

    /// A solve that was stopped counts with the time that it had, so that no loss drops out of a mean.
    pub(super) fn speed_up(&self, ours: &Entry) -> Option<f64> {
        let (Outcome::Seconds(seconds) | Outcome::Over(seconds)) = ours.outcome else { return None };
        Some(self.fastest_peer()?.1 / seconds)
    }

    /// The cells of one row: instance, algorithm, time, fastest peer, its time, speed-up, and change from the baseline.
    fn cells(&self, ours: &Entry, baseline: &[Race]) -> [String; 7] {
        let earlier = baseline
            .iter()
            .filter(|race| race.name == self.name)
            .flat_map(|race| &race.ours)
            .find(|entry| entry.name == ours.name);
        let change = earlier.and_then(|earlier| Some(ours.outcome.seconds()? / earlier.outcome.seconds()? - 1.0));
        let (peer, time) =
            self.fastest_peer().map_or(("no peer", String::new()), |(peer, time)| (peer, duration(time)));
        [
            self.name.clone(),
            ours.name.clone(),
            ours.outcome.to_string(),
            peer.into(),
            time,
            self.speed_up(ours).map(|ratio| format!("{ratio:.1}×")).unwrap_or_default(),
            change.map(|change| format!("{:+.0}% time", 100.0 * change)).unwrap_or_default(),
        ]
    }
}

pub(super) fn lines(race: &Race, baseline: &[Race]) -> String {
    let line = |[name, algorithm, ours, peer, theirs, ratio, change]: [String; 7]| {
        format!("{name:23} {algorithm:12} {ours:>9}   {peer:23} {theirs:>9} {ratio:>7}  {change} {}", race.recipe)
            .trim_end()
            .to_owned()
            + "\n"
    };
    race.ours.iter().map(|ours| line(race.cells(ours, baseline))).collect()
}

fn mean_and_worst(kind: &str, races: Vec<&Race>) -> String {
    let ratios: Vec<f64> = races.iter().filter_map(|race| race.speed_up(&race.ours[0])).collect();
    let Some(worst) = ratios.iter().copied().reduce(f64::min) else { return String::new() };
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    format!(
        "Speed-up on {} of {} {kind}instances: geometric mean {mean:.1}×, worst {worst:.2}×, {} under 1×.\n",
        ratios.len(),
        races.len(),
        ratios.iter().filter(|&&ratio| ratio < 1.0).count()
    )
}

pub(super) fn summary(races: &[Race]) -> String {
    let kinds: BTreeSet<&str> = races.iter().map(Race::kind).collect();
    let mut text = String::new();
    for name in kinds.iter().filter(|_| kinds.len() > 1) {
        text += &mean_and_worst(&format!("{name} "), races.iter().filter(|race| race.kind() == *name).collect());
    }
    text += &mean_and_worst("", races.iter().collect());
    let peers = || races.iter().flat_map(|race| race.peers.iter().map(move |peer| (race, peer)));
    for (race, peer) in peers().filter(|(_, peer)| matches!(peer.outcome, Outcome::Wrong(_) | Outcome::Failed)) {
        text += &format!("{} on {}: {}.\n", peer.name, race.name, peer.outcome);
    }
    let missing: BTreeSet<&str> =
        peers().filter(|(_, peer)| peer.outcome == Outcome::Missing).map(|(_, peer)| peer.name.as_str()).collect();
    if !missing.is_empty() {
        text += &format!("Missing (`cargo xtask setup` installs them): {}.\n", Vec::from_iter(missing).join(", "));
    }
    text
}

fn table(races: &[Race], baseline: &[Race]) -> String {
    let columns = if baseline.is_empty() { 6 } else { 7 };
    let row = |cells: [String; 7], last: &str| format!("| {} | {last} |\n", cells[..columns].join(" | "));
    let heads = ["Instance", "Algorithm", "bidflow", "Fastest peer", "Its time", "Speed-up", "Since the baseline"];
    let mut text = row(heads.map(String::from), "All peers") + &row(["---"; 7].map(String::from), "---");
    for race in races {
        let peers: Vec<String> = race.peers.iter().map(|peer| format!("{} {}", peer.name, peer.outcome)).collect();
        text.extend(race.ours.iter().map(|ours| row(race.cells(ours, baseline), &peers.join(", "))));
    }
    text + "\n" + &summary(races)
}

const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
struct Stored<R> {
    version: u32,
    races: R,
}

/// Writes the results, and the charts as `(file name, text)`.
pub(super) fn save(races: &[Race], baseline: &[Race], charts: &[(&str, String)], folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder)?;
    let files = [
        ("results.md", table(races, baseline)),
        ("results.json", serde_json::to_string_pretty(&Stored { version: VERSION, races })?),
    ];
    files.iter().chain(charts).try_for_each(|(name, text)| {
        std::fs::write(folder.join(name), text).with_context(|| format!("cannot write {name}"))
    })
}

pub(super) fn load(path: &Path) -> anyhow::Result<Vec<Race>> {
    let read = || anyhow::Ok(serde_json::from_slice::<Stored<Vec<Race>>>(&std::fs::read(path)?)?);
    let stored = read().with_context(|| format!("cannot read the baseline {}", path.display()))?;
    ensure!(stored.version == VERSION, "{} has the unknown version {}", path.display(), stored.version);
    Ok(stored.races)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn race(ours: f64) -> Race {
        let entry = |name: &str, outcome| Entry { name: name.into(), outcome };
        let peers = [("quick", Outcome::Wrong(7.0)), ("right", Outcome::Seconds(3.0)), ("absent", Outcome::Missing)];
        Race {
            name: "a<b".into(),
            recipe: String::new(),
            ours: vec![entry("auto", Outcome::Seconds(ours))],
            peers: peers.map(|(name, outcome)| entry(name, outcome)).into(),
        }
    }

    #[test]
    fn a_wrong_answer_has_no_time() {
        let mut optimum = Some(10.0);
        let mut judge =
            |objective| Outcome::judge(Some(Timing { seconds: 1.0, objective }), Duration::MAX, &mut optimum);
        assert_eq!([judge(10.0), judge(11.0)], [Outcome::Seconds(1.0), Outcome::Wrong(11.0)]);
        assert_eq!(race(1.0).fastest_peer(), Some(("right", 3.0)));
    }

    #[test]
    fn a_stopped_solve_counts_as_a_loss() {
        let mut stopped = race(1.0);
        stopped.ours[0].outcome = Outcome::Over(12.0);
        let races = [race(0.75), stopped];
        assert!(summary(&races).contains("2 of 2 instances: geometric mean 1.0×, worst 0.25×, 1 under 1×"));
        assert_eq!(super::super::chart::spread(&races).matches("<circle").count(), 2);
    }

    #[test]
    fn a_saved_run_is_a_baseline() {
        let folder = tempfile::tempdir().unwrap();
        let chart = ("speed-up.svg", super::super::chart::speed_ups(&[race(1.0)]));
        save(&[race(1.0)], &[], &[chart], folder.path()).unwrap();
        let text = table(&[race(0.5)], &load(&folder.path().join("results.json")).unwrap());
        assert!(
            text.contains("| 500 ms | right | 3.00 s | 6.0× | -50% time |") && text.contains("them): absent."),
            "{text}"
        );
        assert!(std::fs::read_to_string(folder.path().join("speed-up.svg")).unwrap().contains("a&lt;b"));
    }
}
