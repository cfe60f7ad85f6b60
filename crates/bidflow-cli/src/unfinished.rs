//! The temporary file that is being written. However the program ends, short of being killed, it does not stay behind.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// Dropping the path removes the file. It is made and renamed under the lock, so a signal sees it or its successor.
static CURRENT: Mutex<Option<TempPath>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<TempPath>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A new file that takes the place of its target once it is complete. There is one at a time.
pub(crate) struct Unfinished<'a> {
    pub(crate) file: File,
    target: &'a Path,
}

impl<'a> Unfinished<'a> {
    pub(crate) fn beside(target: &'a Path) -> io::Result<Self> {
        // A plain creation, so that the file gets the permissions that any new file would.
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (mut current, folder) = (current(), target.parent().unwrap_or(Path::new(".")));
        let (file, path) = tempfile::Builder::new().prefix(".bidflow-").make_in(folder, create)?.into_parts();
        *current = Some(path);
        Ok(Self { file, target })
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        if let Ok(old) = std::fs::metadata(self.target) {
            self.file.set_permissions(old.permissions())?;
        }
        self.file.sync_all()?;
        let mut current = current();
        current.take().map_or(Ok(()), |path| path.persist(self.target).map_err(|error| error.error))
    }
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        current().take();
    }
}

/// Removes the file, if there is one. No other is made while the result is held.
pub(crate) fn abandon() -> impl Sized {
    let mut current = current();
    current.take();
    current
}

/// The same for a thread that may hold the lock itself, as one that has run out of memory may.
pub(crate) fn abandon_without_waiting() {
    if let Ok(mut current) = CURRENT.try_lock() {
        current.take();
    }
}
