//! Why a file cannot be read.

use std::fmt::Display;

use crate::Question;

/// Why a file cannot be read. Lines count from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system or the decompressor failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A line is wrong, or past a limit.
    #[error("line {line}: {cause}")]
    Line {
        /// The line.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// The file can be read in two ways that give different problems.
    #[error("line {line}: {cause}; settle it with {settings}")]
    Ambiguous {
        /// The first line that shows it.
        line: u64,
        /// The two readings.
        cause: String,
        /// The command's flags that choose one; [`Reader`](crate::Reader) has methods of the same names.
        settings: &'static str,
    },
    /// The file as a whole is wrong, or past a limit.
    #[error("{0}")]
    File(String),
}

impl Error {
    /// What the file has left open, if it is ambiguous.
    pub fn question(&self) -> Option<Question> {
        let Self::Ambiguous { settings, .. } = self else { return None };
        Question::ALL.iter().copied().find(|question| question.settings() == *settings)
    }

    #[cold]
    pub(crate) fn at(line: u64, cause: impl Display) -> Self {
        Self::Line { line, cause: cause.to_string() }
    }

    pub(crate) fn doubt(line: u64, cause: impl Display, question: Question) -> Self {
        Self::Ambiguous { line, cause: cause.to_string(), settings: question.settings() }
    }

    /// For a format whose reader has not been compiled.
    pub(crate) fn lacks_feature(feature: &str) -> Self {
        Self::File(format!(
            "reading this format needs the feature '{feature}' of bidflow-io: build with --features {feature}"
        ))
    }

    pub(crate) fn whole(cause: impl Display) -> Self {
        Self::File(cause.to_string())
    }
}

/// Text from a file as a message quotes it: short, and with no control characters.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 40;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * SHOWN)]);
    let shown: String = start.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("'{shown}{}'", if start.chars().nth(SHOWN).is_some() { "…" } else { "" })
}
