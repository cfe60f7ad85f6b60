//! Bounds on counted work, which unlike time is the same in every run.

use bidflow_price::{Attempt, Outcome, Stats};

/// Asserts that the strategy, if one is given, has done its part, and that all work is within `bound` for each of `size`
/// arcs or pairs.
#[track_caller]
pub fn assert_work(stats: &Stats, size: usize, strategy: Option<&str>, bound: f64) {
    let has_helped = |turn: &&Attempt| matches!(turn.outcome, Outcome::Solved | Outcome::HandedOn);
    let has_run = strategy.is_none_or(|name| stats.route.iter().filter(has_helped).any(|turn| turn.strategy == name));
    let work = stats.work as f64 / size as f64;
    assert!(has_run && work <= bound, "work {work} for each of {size}, by {:#?}", stats.route);
}
