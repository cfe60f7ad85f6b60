//! The threads that read, check and write. No result depends on their number, so by default there is one a core.

use std::sync::OnceLock;
use std::{io, thread};

/// The items that are rendered together: a few milliseconds' worth.
const BATCH: usize = 8192;

static COUNT: OnceLock<usize> = OnceLock::new();

/// Zero means one a core.
pub(crate) fn allow(threads: Option<usize>) {
    if let Some(threads @ 1..) = threads {
        let _ = COUNT.set(threads);
    }
}

pub(crate) fn count() -> usize {
    *COUNT.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Writes the text of each item, with its place. A second thread renders one batch while this one makes the next.
pub(crate) fn write_each<I: Sync>(
    out: &mut dyn io::Write,
    items: impl Iterator<Item = I>,
    render: impl Fn(usize, &I, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let mut items = items.enumerate();
    let mut next_batch = || items.by_ref().take(BATCH).collect::<Vec<_>>();
    let mut batch = next_batch();
    while !batch.is_empty() {
        let render_all = || {
            let mut text = Vec::new();
            batch.iter().for_each(|(place, item)| render(*place, item, &mut text));
            text
        };
        let (text, next) = thread::scope(|scope| {
            let pays = count() > 1 && batch.len() == BATCH;
            let helper = pays.then(|| thread::Builder::new().spawn_scoped(scope, render_all).ok()).flatten();
            let next = if batch.len() == BATCH { next_batch() } else { Vec::new() };
            (helper.and_then(|helper| helper.join().ok()).unwrap_or_else(render_all), next)
        });
        out.write_all(&text)?;
        batch = next;
    }
    Ok(())
}
