//! Work spread over rayon's threads, or done in order without the `rayon` feature.

/// More threads than this only cost memory, and asking for millions would exhaust it.
const MOST_THREADS: usize = 256;
/// More chunks even out the threads' loads, and each costs a state of its own.
const CHUNKS_A_THREAD: usize = 8;

/// The threads to use when `requested` were asked for, of which 0 means all that there are.
pub(crate) fn thread_count(requested: usize) -> usize {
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
    let queue = std::sync::Mutex::new(items.iter_mut().enumerate());
    let next = || queue.lock().ok()?.next();
    with_helpers(helpers, &|| std::iter::from_fn(next).for_each(|(index, item)| work(index, item)));
}

#[cfg(not(feature = "rayon"))]
fn with_helpers(_: usize, task: &(dyn Fn() + Sync)) {
    task()
}

/// Runs `task` here and on other threads: those of the rayon pool that the caller is in, if any.
#[cfg(feature = "rayon")]
fn with_helpers(helpers: usize, task: &(dyn Fn() + Sync)) {
    fn spread<'a>(scope: &rayon::Scope<'a>, helpers: usize, task: &'a (dyn Fn() + Sync)) {
        (0..helpers).for_each(|_| scope.spawn(move |_| task()));
        task();
    }
    #[cfg(feature = "probe")]
    let probe = crate::probe::Probe::current();
    #[cfg(feature = "probe")]
    let task = &|| probe.as_ref().map_or_else(task, |probe| probe.run(task));
    if rayon::current_thread_index().is_some() {
        rayon::in_place_scope(|scope| spread(scope, helpers, task));
    } else if let Some(pool) = own_pool() {
        pool.in_place_scope(|scope| spread(scope, helpers, task));
    } else {
        task();
    }
}

/// Maps `0..count` in order. Each run of `chunk` indices shares one value made by `state`.
pub fn map<S, R: Send>(
    threads: usize,
    count: usize,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> R + Sync,
) -> Vec<R> {
    let chunk = count.div_ceil(if threads > 1 { threads * CHUNKS_A_THREAD } else { 1 }).max(1);
    let mut parts: Vec<Vec<R>> = (0..count.div_ceil(chunk)).map(|_| Vec::new()).collect();
    for_each(threads, &mut parts, |part, results| {
        let mut state = state();
        results.extend((part * chunk..count.min((part + 1) * chunk)).map(|index| work(&mut state, index)));
    });
    parts.into_iter().flatten().collect()
}

/// The one pool for callers that have none, made on first use. `None` if the system refuses the threads.
///
/// Rayon's global pool cannot serve: a forked process inherits it without its threads, and would wait for them.
#[cfg(feature = "rayon")]
fn own_pool() -> Option<&'static rayon::ThreadPool> {
    static POOL: std::sync::Mutex<Option<(u32, &'static rayon::ThreadPool)>> = std::sync::Mutex::new(None);
    let (mut known, process) = (POOL.lock().ok()?, std::process::id());
    if known.is_none_or(|(owner, _)| owner != process) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cores()).build().ok()?;
        *known = Some((process, Box::leak(Box::new(pool))));
    }
    known.map(|(_, pool)| pool)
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
