//! The driver of `Auto`, which every solver gives a list of strategies and one last method that always works.
//!
//! A strategy looks at the job, and then solves it, declines, or leaves it for those that follow. Whatever it does, the
//! job stays one that any of the others can take.

use bidflow_price::Outcome;

use crate::{Monitor, Verdict};

/// Runs a method on a job `J`.
pub type Method<J, R, E> = fn(&mut J, &mut Monitor) -> Result<R, E>;

/// One way to get an answer `S` to a job `J`, or an error `E`.
pub struct Strategy<J, S, E> {
    name: &'static str,
    /// The names of the `Algorithm`s that ask for it to go first, beside its own.
    steps: &'static [&'static str],
    budget: fn(&J) -> u64,
    run: Method<J, Verdict<S>, E>,
}

impl<J, S, E> Strategy<J, S, E> {
    /// A strategy that stops once [`Monitor::has_budget`] is false.
    #[inline]
    pub fn budgeted(name: &'static str, budget: fn(&J) -> u64, run: Method<J, Verdict<S>, E>) -> Self {
        Self { name, steps: &[], budget, run }
    }

    /// A strategy whose budget lies in its form: it makes a fixed number of passes or sorts. Any parts that it makes go
    /// through the list again, under budgets of their own.
    #[inline]
    pub fn in_passes(name: &'static str, run: Method<J, Verdict<S>, E>) -> Self {
        Self::budgeted(name, |_| u64::MAX, run)
    }

    /// Lets `Algorithm`s of other names ask for it.
    #[inline]
    pub fn steps(self, steps: &'static [&'static str]) -> Self {
        Self { steps, ..self }
    }
}

/// Tries the strategies in order, those that were asked for first, and then runs the `last` method without a budget.
pub fn drive<J, S, E>(
    job: &mut J,
    monitor: &mut Monitor,
    strategies: &[Strategy<J, S, E>],
    (last_name, last): (&'static str, Method<J, S, E>),
) -> Result<S, E> {
    let asked = monitor.asked_step();
    let is_asked = |strategy: &&Strategy<J, S, E>| {
        asked.is_some_and(|name| name == strategy.name || strategy.steps.contains(&name))
    };
    for strategy in strategies.iter().filter(is_asked).chain(strategies.iter().filter(|other| !is_asked(other))) {
        let verdict = monitor.attempt(strategy.name, (strategy.budget)(job), |monitor| {
            monitor.is_asked = is_asked(&strategy);
            (strategy.run)(job, monitor)
        });
        if let Verdict::Solved(solution) = verdict? {
            return Ok(solution);
        }
    }
    let turn = monitor.begin_turn(u64::MAX);
    let result = last(job, monitor);
    monitor.end_turn(turn, last_name, if result.is_ok() { Outcome::Solved } else { Outcome::Stopped });
    result
}

#[cfg(test)]
mod tests {
    use bidflow_price::Stop;

    use super::*;
    use crate::Control;

    /// The job is a number to count down. A large one is halved first.
    fn solve(mut left: u64, monitor: &mut Monitor) -> Result<(), Stop> {
        let halve: Method<u64, _, Stop> = |left, monitor| {
            if *left < 100 && !monitor.is_asked() {
                return Ok(Verdict::Declined);
            }
            monitor.tick(1)?;
            (0..2).try_for_each(|_| solve(*left / 2, monitor)).map(Verdict::Solved)
        };
        let count: Method<u64, _, Stop> = |left, monitor| {
            while *left > 0 && monitor.has_budget() {
                *left -= 1;
                monitor.tick(1)?;
            }
            Ok(if *left == 0 { Verdict::Solved(()) } else { Verdict::OutOfBudget })
        };
        let strategies = [Strategy::budgeted("count", |_| 10, count), Strategy::in_passes("halve", halve)];
        drive(&mut left, monitor, &strategies, ("rest", |left, monitor| monitor.tick(*left as usize)))
    }

    fn route(left: u64, control: &Control) -> Vec<String> {
        let mut monitor = Monitor::start(control, None);
        solve(left, &mut monitor).unwrap();
        assert_eq!(monitor.stats.work, monitor.stats.route.iter().map(|attempt| attempt.work).sum());
        monitor.stats.route.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_strategy_hands_on_what_its_budget_has_left() {
        let expected = ["count: out-of-budget, work 10", "halve: declined, work 0", "rest: solved, work 20"];
        assert_eq!(route(30, &Control::default()), expected);
    }

    #[test]
    fn parts_are_summed_below_the_strategy_that_made_them() {
        let expected = ["halve: solved, work 1", "count: out-of-budget on 2 parts, work 20"];
        assert_eq!(route(110, &Control::default())[1..3], expected);
    }

    #[test]
    fn a_strategy_can_go_first_or_be_left_out() {
        let first = Control { first: Some("halve"), ..Control::default() };
        assert_eq!(route(8, &first), ["halve: solved, work 1", "count: solved on 2 parts, work 8"]);
        let without = Control { without: Some("count".into()), ..Control::default() };
        assert_eq!(route(8, &without), ["halve: declined, work 0", "rest: solved, work 8"]);
    }
}
