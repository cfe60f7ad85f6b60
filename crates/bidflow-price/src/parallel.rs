//! Work spread over rayon's threads, or done in order without the `rayon` feature.

/// More threads than this only cost memory, and asking for millions would exhaust it.
const MOST_THREADS: usize = 256;

pub(crate) fn thread_count(requested: usize) -> usize {
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    match requested {
        0 => *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
        threads => threads.min(MOST_THREADS),
    }
}

/// Calls `work` on every item, on up to `threads` threads, of which the caller's is one.
pub fn for_each<I: Send>(threads: usize, items: &mut [I], work: impl Fn(usize, &mut I) + Sync) {
    #[cfg(feature = "rayon")]
    if threads > 1
        && items.len() > 1
        && let Some(pool) = pool(threads - 1)
    {
        let helpers = threads.min(items.len()) - 1;
        let queue = std::sync::Mutex::new(items.iter_mut().enumerate());
        let next = || queue.lock().ok()?.next();
        let drain = || std::iter::from_fn(next).for_each(|(index, item)| work(index, item));
        #[cfg(feature = "probe")]
        let drain = {
            let probe = crate::probe::Probe::current();
            move || probe.as_ref().map_or_else(drain, |probe| probe.run(drain))
        };
        return pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| drain()));
            drain();
        });
    }
    let _ = threads;
    items.iter_mut().enumerate().for_each(|(index, item)| work(index, item));
}

/// Maps `0..count` in order. Each run of `chunk` indices shares one value made by `state`.
pub fn map<S, R: Send>(
    threads: usize,
    count: usize,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> R + Sync,
) -> Vec<R> {
    let chunk = count.div_ceil(if threads > 1 { threads * 8 } else { 1 }).max(1);
    let mut parts: Vec<Vec<R>> = (0..count.div_ceil(chunk)).map(|_| Vec::new()).collect();
    for_each(threads, &mut parts, |part, results| {
        let mut state = state();
        results.extend((part * chunk..count.min((part + 1) * chunk)).map(|index| work(&mut state, index)));
    });
    parts.into_iter().flatten().collect()
}

/// The pool of that size, made on first use. `None` if the system refuses the threads.
#[cfg(feature = "rayon")]
fn pool(threads: usize) -> Option<std::sync::Arc<rayon::ThreadPool>> {
    use std::sync::{Arc, Mutex};
    // A forked process inherits the list but not the threads, so pools are kept by process too.
    type Key = (u32, usize);
    static POOLS: Mutex<Vec<(Key, Arc<rayon::ThreadPool>)>> = Mutex::new(Vec::new());
    let key = (std::process::id(), threads);
    let mut pools = POOLS.lock().ok()?;
    if let Some((_, pool)) = pools.iter().find(|(known, _)| *known == key) {
        return Some(pool.clone());
    }
    let pool = Arc::new(rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?);
    pools.push((key, pool.clone()));
    Some(pool)
}
