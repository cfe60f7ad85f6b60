//! Telling apart the formats of text that is held whole.

use crate::options::Options;
use crate::{Document, Error, Reading, graphs, table, tntp, tsplib};

/// The lines in which a linear program shows what it is, comments apart.
const TELLING_LINES: usize = 4;

pub(crate) fn read_problem(text: &str, options: &Options, reading: Reading) -> Result<Document, Error> {
    if tsplib::is_tsplib(text) {
        tsplib::matrix(text, reading)
    } else if tntp::is_tntp(text) {
        tntp::read(text, options, reading)
    } else if is_mps(text) || is_lp(text) {
        #[cfg(not(feature = "lp"))]
        return Err(Error::lacks_feature("lp"));
        #[cfg(feature = "lp")]
        crate::programs::read(text, is_mps(text))
    } else {
        graphs::read(text, options, &reading).unwrap_or_else(|| table::read_problem(text, options, reading))
    }
}

fn content(text: &str, comment: char) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comment))
}

fn is_mps(text: &str) -> bool {
    content(text, '*').take(TELLING_LINES).any(|line| line == "ROWS")
        && text.lines().any(|line| line.trim() == "COLUMNS")
}

fn is_lp(text: &str) -> bool {
    let starts = |line: &str, words: &[&str]| {
        line.split_whitespace().next().is_some_and(|first| words.iter().any(|word| first.eq_ignore_ascii_case(word)))
    };
    let senses = ["minimize", "minimise", "minimum", "min", "maximize", "maximise", "maximum", "max"];
    content(text, '\\').next().is_some_and(|line| starts(line, &senses))
        && text.lines().any(|line| starts(line, &["subject", "such", "s.t.", "st.", "st"]))
}
