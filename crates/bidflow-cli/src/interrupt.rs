//! Ctrl-C, and the signals that end a program.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bidflow::{Cancel, Stop};

use crate::report::Report;
use crate::unfinished;

/// How long a solver gets to return what it has.
const GRACE: Duration = Duration::from_secs(1);

static IS_SOLVING: AtomicBool = AtomicBool::new(false);
static CANCEL: LazyLock<Cancel> = LazyLock::new(Cancel::new);

pub(crate) fn cancel() -> &'static Cancel {
    &CANCEL
}

/// Runs a solve, for which Ctrl-C asks for the answer so far. At any other time Ctrl-C ends the program at once.
pub(crate) fn solving<R>(solve: impl FnOnce() -> R) -> R {
    IS_SOLVING.store(true, Ordering::SeqCst);
    let result = solve();
    IS_SOLVING.store(false, Ordering::SeqCst);
    result
}

pub(crate) fn listen(json: bool) {
    // Without a handler, Ctrl-C still ends the program; only the exit code differs.
    let _ = ctrlc::set_handler(move || {
        let was_solving = IS_SOLVING.load(Ordering::SeqCst);
        CANCEL.cancel();
        if was_solving {
            std::thread::spawn(move || {
                std::thread::sleep(GRACE);
                if IS_SOLVING.load(Ordering::SeqCst) {
                    leave(json);
                }
            });
        } else {
            leave(json);
        }
    });
    #[cfg(unix)]
    termination::listen();
}

fn leave(json: bool) -> ! {
    let _no_more_files = unfinished::abandon();
    // Standard output may be blocked, or hold a part of the answer.
    if !crate::files::has_printed() {
        let _ = crate::files::print(&Report::stopped(Stop::Cancelled).text(json));
    }
    std::process::exit(crate::exit::STOPPED.into())
}

#[cfg(unix)]
mod termination {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;

    /// Removes a file that is being written, and then lets the signal end the program as it would have.
    pub(super) fn listen() {
        let heeded = [SIGHUP, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(heeded) else { return };
        std::thread::spawn(move || {
            for signal in signals.forever() {
                let _no_more_files = crate::unfinished::abandon();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }

    /// Whether the program was started to outlive this signal, as `nohup` starts it.
    #[allow(unsafe_code)]
    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills in the present one.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
        }
    }
}
