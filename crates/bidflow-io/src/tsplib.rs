//! The points of a TSPLIB file (Reinelt, *TSPLIB 95*).

use bidflow_graph::Points;

use crate::error::quoted;
use crate::number::Value;
use crate::{Error, Names, PointTable, Reading};

const KEYWORDS: [&str; 5] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE"];
const SECTION: &str = "NODE_COORD_SECTION";

/// A line's keyword in capitals, and what follows its colon.
fn field(line: &str) -> (String, &str) {
    let (keyword, value) = line.split_once(':').unwrap_or((line, ""));
    (keyword.trim().to_ascii_uppercase(), value.trim())
}

pub(crate) fn is_tsplib(text: &str) -> bool {
    const SEARCHED_LINES: usize = 100;
    let mut keywords =
        text.lines().take(SEARCHED_LINES).map(|line| field(line).0).filter(|keyword| !keyword.is_empty());
    keywords.next().is_some_and(|first| KEYWORDS.contains(&first.as_str()))
        && keywords.any(|keyword| keyword.ends_with("_SECTION"))
}

pub(crate) fn read(text: &str, mut reading: Reading) -> Result<PointTable, Error> {
    let mut lines = text.lines().zip(1u64..).filter(|line| !line.0.trim().is_empty()).peekable();
    let (mut declared, mut on_globe) = (None, false);
    loop {
        let (line, number) =
            lines.next().ok_or_else(|| Error::whole(format_args!("the TSPLIB file has no {SECTION}")))?;
        match field(line) {
            (keyword, _) if keyword == SECTION => break,
            (keyword, count) if keyword == "DIMENSION" => declared = Some((count, number)),
            (keyword, kind) if keyword == "EDGE_WEIGHT_TYPE" => on_globe = kind.eq_ignore_ascii_case("GEO"),
            _ => {}
        }
    }
    let (mut names, mut coordinates, mut dimension) = (Vec::new(), Vec::new(), None);
    while let Some((line, number)) = lines.next_if(|line| !line.0.trim_start().starts_with(char::is_alphabetic)) {
        let (mut words, before) = (line.split_whitespace(), coordinates.len());
        names.push(words.next().unwrap_or_default().to_owned());
        for word in words {
            let value = Value::read(Some(word.as_bytes()), "the coordinate", 0.0)
                .map_err(|cause| Error::at(number, cause))?
                .real();
            // The digits after the point are minutes.
            coordinates.push(if on_globe { value.trunc() + value.fract() / 0.6 } else { value });
        }
        let (found, expected) = (coordinates.len() - before, *dimension.get_or_insert(coordinates.len() - before));
        if found != expected {
            return Err(Error::at(
                number,
                format_args!("the point has {found} coordinates, but the first has {expected}"),
            ));
        }
    }
    if let Some((count, line)) = declared.filter(|declared| declared.0.parse() != Ok(names.len())) {
        return Err(Error::at(line, format_args!("{} points are declared, but {} follow", quoted(count), names.len())));
    }
    lines
        .map(|line| field(line.0).0)
        .filter(|keyword| keyword.ends_with("_SECTION"))
        .for_each(|section| reading.ignores(quoted(section)));
    let points = Points::new(dimension.unwrap_or_default(), coordinates).map_err(Error::whole)?;
    Ok(PointTable { names: Names::words(names), on_globe, reading, ..PointTable::unnamed(points) })
}
