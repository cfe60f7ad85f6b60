//! Ctrl-C.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use bidflow::Cancel;

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// Nothing is lost by leaving at once, and a read may be blocked.
    Reading,
    /// The solver gets a moment to return what it has.
    Solving,
    /// A file being written has to be removed or completed first.
    Writing,
}

static STAGE: AtomicU8 = AtomicU8::new(Stage::Reading as u8);
static CANCEL: LazyLock<Cancel> = LazyLock::new(Cancel::new);

pub(crate) fn cancel() -> &'static Cancel {
    &CANCEL
}

pub(crate) fn enter(stage: Stage) {
    STAGE.store(stage as u8, Ordering::SeqCst);
}

pub(crate) fn listen(json: bool) {
    // Without a handler, Ctrl-C still ends the program; only the exit code differs.
    let _ = ctrlc::set_handler(move || {
        CANCEL.cancel();
        if STAGE.load(Ordering::SeqCst) == Stage::Solving as u8 {
            std::thread::sleep(Duration::from_secs(1));
        }
        if STAGE.load(Ordering::SeqCst) != Stage::Writing as u8 {
            let _ = crate::files::print(&crate::report::Report::stopped(bidflow::Stop::Cancelled).text(json));
            std::process::exit(crate::exit::STOPPED.into());
        }
    });
}
