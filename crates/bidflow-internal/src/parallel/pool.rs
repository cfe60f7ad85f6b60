//! The threads that help a solve: those of the rayon pool that the caller is in, or else those of one pool of our own.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;

use rayon::{Scope, ThreadPool, ThreadPoolBuilder, Yield};

use super::core;
use crate::tuning::WAKEFUL;

/// Runs `own` here and `help` on other threads, and calls `wait` now and then until those have ended. `own` must be able to do
/// all of the work, since the helpers may be busy elsewhere.
pub(crate) fn with_helpers(helpers: usize, help: &(dyn Fn() + Sync), own: &mut dyn FnMut(), wait: &dyn Fn()) {
    #[cfg(feature = "probe")]
    let probe = crate::probe::Probe::current();
    #[cfg(feature = "probe")]
    let help = &|| probe.as_ref().map_or_else(help, |probe| probe.run(help));
    let team = Team { helpers, help, busy: AtomicUsize::new(0) };
    if rayon::current_thread_index().is_some() {
        rayon::in_place_scope(|scope| team.run(scope, own, wait));
    } else if let Some(pool) = Pool::own() {
        pool.keep_awake(helpers);
        pool.threads.in_place_scope(|scope| team.run(scope, own, wait));
    } else {
        own();
    }
}

struct Team<'a> {
    helpers: usize,
    help: &'a (dyn Fn() + Sync),
    /// The helpers that have begun and not ended.
    busy: AtomicUsize,
}

impl Team<'_> {
    fn run<'s>(&'s self, scope: &Scope<'s>, own: &mut dyn FnMut(), wait: &dyn Fn()) {
        for _ in 0..self.helpers {
            scope.spawn(|_| {
                self.busy.fetch_add(1, Ordering::Relaxed);
                let end = || _ = self.busy.fetch_sub(1, Ordering::Relaxed);
                let _guard = super::OnPanic(end);
                (self.help)();
                end();
            });
        }
        own();
        let started = Instant::now();
        while self.busy.load(Ordering::Relaxed) > 0 {
            if started.elapsed() < WAKEFUL {
                thread::yield_now();
            } else {
                wait();
                thread::sleep(WAKEFUL / 4);
            }
        }
    }
}

struct Pool {
    threads: ThreadPool,
    process: u32,
    /// The threads that look for work without sleeping.
    awake: AtomicUsize,
}

impl Pool {
    /// The one pool for callers that have none, made on first use. `None` if the system refuses the threads.
    ///
    /// Rayon's global pool cannot serve: a forked process inherits it without its threads, and would wait for them.
    fn own() -> Option<&'static Self> {
        static POOL: Mutex<Option<&'static Pool>> = Mutex::new(None);
        let (mut known, process) = (POOL.lock().ok()?, std::process::id());
        if known.is_none_or(|pool| pool.process != process) {
            // The caller's thread takes a core too.
            let threads = ThreadPoolBuilder::new().num_threads((super::cores() - 1).max(1)).build().ok()?;
            *known = Some(Box::leak(Box::new(Self { threads, process, awake: AtomicUsize::new(0) })));
        }
        *known
    }

    fn keep_awake(&'static self, wanted: usize) {
        let wanted = wanted.min(self.threads.current_num_threads());
        for _ in self.awake.load(Ordering::Relaxed)..wanted {
            self.awake.fetch_add(1, Ordering::Relaxed);
            let callers_core = core::present();
            self.threads.spawn(move || {
                core::leave(callers_core);
                let mut last_step = Instant::now();
                while last_step.elapsed() < WAKEFUL {
                    match rayon::yield_now() {
                        Some(Yield::Executed) => last_step = Instant::now(),
                        _ => thread::yield_now(),
                    }
                }
                self.awake.fetch_sub(1, Ordering::Relaxed);
            });
            // If it has woken on this core, it needs a turn to leave.
            thread::yield_now();
        }
    }
}
