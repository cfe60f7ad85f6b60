//! The totally asynchronous form of an auction (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §10.1.4).
//!
//! Each thread plans its moves on prices of its own, which lag behind. Prices move one way only, so a plan errs on the safe
//! side, and is cancelled if it has come to achieve nothing. The lock guards only the taking of tasks and the making of moves.

use std::sync::Mutex;

use crate::parallel::{self, OnPanic};
use crate::probe;
use crate::tuning::TASKS_A_THREAD;

/// The state that the threads share.
pub trait Market<P>: Send {
    type Task;
    type Plan;

    /// The next task, if there is one now.
    fn take(&mut self) -> Option<Self::Task>;

    /// Makes or cancels a planned move, and reports each price that changes.
    fn apply(&mut self, task: Self::Task, plan: Self::Plan, changes: &mut Vec<(u32, P)>);
}

struct Shared<'a, M, P> {
    market: &'a mut M,
    changes: Vec<(u32, P)>,
    tasks_left: usize,
    /// The threads that are planning, and may yet make more tasks.
    busy: usize,
}

/// Works until there is no task, or `most_tasks` are done. Each thread has an `S` to plan in.
pub fn run<P: Copy + Send + Sync, M: Market<P>, S: Default>(
    market: &mut M,
    prices: &[P],
    threads: usize,
    most_tasks: usize,
    plan: impl Fn(&M::Task, &[P], &mut S) -> M::Plan + Sync,
) {
    probe::mark("asynchronous plans");
    let shared = Mutex::new(Shared { market, changes: Vec::new(), tasks_left: most_tasks, busy: 0 });
    parallel::for_each(threads, &mut vec![prices.to_vec(); threads], |_, prices| {
        let _guard = OnPanic(|| _ = shared.lock().map(|mut shared| shared.tasks_left = 0));
        let (mut scratch, mut known, mut planned) = (S::default(), 0, Vec::new());
        while let Ok(mut guard) = shared.lock() {
            let shared = &mut *guard;
            shared.busy -= usize::from(!planned.is_empty());
            planned.drain(..).for_each(|(task, plan)| shared.market.apply(task, plan, &mut shared.changes));
            let tasks: Vec<_> =
                std::iter::from_fn(|| shared.market.take()).take(TASKS_A_THREAD.min(shared.tasks_left)).collect();
            if tasks.is_empty() && (shared.busy == 0 || shared.tasks_left == 0) {
                return;
            }
            shared.tasks_left -= tasks.len();
            shared.busy += usize::from(!tasks.is_empty());
            shared.changes[known..].iter().for_each(|&(place, price)| prices[place as usize] = price);
            known = shared.changes.len();
            drop(guard);
            if tasks.is_empty() {
                std::thread::yield_now();
            }
            for task in tasks {
                let plan = plan(&task, prices, &mut scratch);
                planned.push((task, plan));
            }
        }
    });
}
