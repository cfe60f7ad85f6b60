//! Work spread over rayon's threads, or done in order without the `rayon` feature.

#[cfg(feature = "rayon")]
mod core;
#[cfg(feature = "rayon")]
mod pool;

use std::sync::Mutex;

#[cfg(feature = "rayon")]
pub(crate) use self::pool::with_helpers;
use crate::probe;
use crate::tuning::{TASKS_A_THREAD, WORK_WORTH_A_THREAD};

/// More threads than this only cost memory, and asking for millions would exhaust it.
const MOST_THREADS: usize = 256;

/// How many of `threads` a step of so much work repays.
pub fn threads_for(threads: usize, work: usize) -> usize {
    threads.min(1 + work / probe::switch(WORK_WORTH_A_THREAD, 1))
}

/// The items in a run of a pass, where each takes so much work. The least pass that two threads share has two runs.
pub fn run_length(work_an_item: usize) -> usize {
    probe::switch(WORK_WORTH_A_THREAD / 2, 4).div_ceil(work_an_item.max(1))
}

/// The threads to use when `requested` were asked for, of which 0 means all that there are.
pub fn thread_count(requested: usize) -> usize {
    match requested {
        _ if !cfg!(feature = "rayon") => 1,
        #[cfg(feature = "rayon")]
        0 if rayon::current_thread_index().is_some() => rayon::current_num_threads(),
        0 => cores(),
        threads => threads.min(MOST_THREADS),
    }
}

fn cores() -> usize {
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Calls `work` on every item, on up to `threads` threads, of which the caller's is one.
pub fn for_each<I: Send>(threads: usize, items: &mut [I], work: impl Fn(usize, &mut I) + Sync) {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let work: &(dyn Fn(usize, &mut I) + Sync) = &work;
    if helpers == 0 {
        return items.iter_mut().enumerate().for_each(|(index, item)| work(index, item));
    }
    let queue = Queue::new(items.iter_mut().enumerate());
    let mut drain = || queue.items().for_each(|(index, item)| work(index, item));
    with_helpers(helpers, &drain.clone(), &mut drain, &|| ());
}

/// Items that several threads take in turn.
pub(crate) struct Queue<I>(Mutex<I>);

impl<I: Iterator> Queue<I> {
    pub(crate) fn new(items: I) -> Self {
        Self(Mutex::new(items))
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = I::Item> {
        std::iter::from_fn(|| self.0.lock().ok()?.next())
    }
}

/// Calls its function if a panic drops it, to tell the other threads that they need not wait.
pub struct OnPanic<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            (self.0)();
        }
    }
}

#[cfg(not(feature = "rayon"))]
pub(crate) fn with_helpers(_: usize, _: &(dyn Fn() + Sync), own: &mut dyn FnMut(), _: &dyn Fn()) {
    own()
}

/// Maps `0..count` in order. Each run of `chunk` indices shares one value made by `state`.
pub fn map<S, R: Send>(
    threads: usize,
    count: usize,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> R + Sync,
) -> Vec<R> {
    let chunk = count.div_ceil(if threads > 1 { threads * TASKS_A_THREAD } else { 1 }).max(1);
    let mut parts: Vec<Vec<R>> = (0..count.div_ceil(chunk)).map(|_| Vec::new()).collect();
    for_each(threads, &mut parts, |part, results| {
        let mut state = state();
        results.extend((part * chunk..count.min((part + 1) * chunk)).map(|index| work(&mut state, index)));
    });
    parts.into_iter().flatten().collect()
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn work_stays_in_the_callers_pool() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|_| "caller".into()).build().unwrap();
        let (mut names, all_busy) = ([None, None, None], Barrier::new(3));
        pool.install(|| {
            for_each(thread_count(0), &mut names, |_, name| {
                all_busy.wait();
                *name = std::thread::current().name().map(String::from);
            });
        });
        assert!(names.iter().all(|name| name.as_deref() == Some("caller")));
    }
}
