//! Opening inputs, and writing outputs whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use bidflow::io::MAX_TABLE_BYTES;

use crate::progress::Metered;
use crate::unfinished::Unfinished;

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);
/// The content of the pipes that have been glanced at, since a pipe can be read only once.
static PIPED: Mutex<Vec<(PathBuf, Vec<u8>)>> = Mutex::new(Vec::new());

pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// In lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Gives `parse` the file and its size, and puts the file's name on any error.
pub(crate) fn read<R, E: Into<anyhow::Error>>(
    path: &Path,
    parse: impl FnOnce(&mut dyn Read, u64) -> Result<R, E>,
) -> Result<R> {
    let open = || -> Result<R> {
        if let Some((_, bytes)) =
            PIPED.lock().unwrap_or_else(PoisonError::into_inner).iter().find(|piped| piped.0 == path)
        {
            return parse(&mut &bytes[..], bytes.len() as u64).map_err(Into::into);
        } else if path == Path::new("-") {
            return parse(&mut Metered::new(io::stdin().lock(), 0), 0).map_err(Into::into);
        }
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        parse(&mut Metered::new(file, size), size).map_err(Into::into)
    };
    open().with_context(|| name(path))
}

/// Shows `look` a file that will be read again.
pub(crate) fn glance<R>(path: &Path, look: impl FnOnce(&mut dyn Read) -> R) -> Result<R> {
    if is_special(path) {
        let mut bytes = Vec::new();
        read(path, |file, _| file.take(MAX_TABLE_BYTES as u64).read_to_end(&mut bytes))?;
        ensure!(bytes.len() < MAX_TABLE_BYTES, "{}: it is larger than the limit of 4 GiB", name(path));
        PIPED.lock().unwrap_or_else(PoisonError::into_inner).push((path.into(), bytes));
    }
    read(path, |file, _| io::Result::Ok(look(file)))
}

/// A reader that has gone away wants no more, and is no error.
fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn standard_output() -> io::StdoutLock<'static> {
    HAS_PRINTED.store(true, Ordering::SeqCst);
    io::stdout().lock()
}

/// Whether anything has begun to go to standard output.
pub(crate) fn has_printed() -> bool {
    HAS_PRINTED.load(Ordering::SeqCst)
}

pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = standard_output();
    unless_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush())).context("standard output")
}

/// A device or a pipe, which must be written in place.
fn is_special(path: &Path) -> bool {
    path == Path::new("-") || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that a path leads to, through links, whether or not it exists yet.
fn resolved(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let beside = || fs::canonicalize(folder).map(|folder| folder.join(path.file_name().unwrap_or_default()));
    fs::canonicalize(path).or_else(|_| beside()).unwrap_or_else(|_| path.into())
}

/// Finds out before a long solve that the outputs can be written, and would replace no input or each other.
pub(crate) fn check_outputs(outputs: &[&Path], inputs: &[&Path]) -> Result<()> {
    let mut taken: Vec<PathBuf> = inputs.iter().map(|input| resolved(input)).collect();
    for &output in outputs.iter().filter(|output| !is_special(output)) {
        let target = resolved(output);
        if taken.contains(&target) {
            bail!("{}: writing it would replace an input or another output", output.display());
        } else if target.is_dir() {
            bail!("{}: it is a folder", output.display());
        }
        Unfinished::beside(&target)
            .map(drop)
            .map_err(|error| io::Error::from(error.kind()))
            .with_context(|| format!("{}: cannot write there", output.display()))?;
        taken.push(target);
    }
    Ok(())
}

/// Replaces a file in one step, once its new content is complete.
pub(crate) fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        content(&mut out).and_then(|()| out.flush())
    };
    let write = || -> io::Result<()> {
        if path == Path::new("-") {
            return unless_closed(buffered(&mut standard_output()));
        } else if is_special(path) {
            return unless_closed(buffered(&mut File::options().write(true).open(path)?));
        }
        let target = resolved(path);
        let mut new = Unfinished::beside(&target)?;
        buffered(&mut new.file)?;
        new.finish()
    };
    write().with_context(|| format!("{}: cannot write", path.display()))
}
