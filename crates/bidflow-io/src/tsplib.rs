//! The points or the matrix of a TSPLIB file (Reinelt, *TSPLIB 95*).

use bidflow_graph::{MAX_NODES, Points};

use crate::error::quoted;
use crate::number::{Value, Values, read_count};
use crate::points::OwnMetric;
use crate::{Content, Document, Error, Names, PointTable, Reading};

const KEYWORDS: [&str; 5] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE"];
const SECTION: &str = "NODE_COORD_SECTION";

const METRICS: [OwnMetric; 7] = [
    OwnMetric { name: "GEO", dimension: 2, distance: geographic },
    OwnMetric { name: "ATT", dimension: 2, distance: |a, b| (squared(a, b) / 10.0).sqrt().ceil() },
    OwnMetric { name: "CEIL_2D", dimension: 2, distance: |a, b| squared(a, b).sqrt().ceil() },
    OwnMetric { name: "MAN_2D", dimension: 2, distance: |a, b| gaps(a, b).sum::<f64>().round() },
    OwnMetric { name: "MAN_3D", dimension: 3, distance: |a, b| gaps(a, b).sum::<f64>().round() },
    OwnMetric { name: "MAX_2D", dimension: 2, distance: |a, b| gaps(a, b).fold(0.0, f64::max).round() },
    OwnMetric { name: "MAX_3D", dimension: 3, distance: |a, b| gaps(a, b).fold(0.0, f64::max).round() },
];

fn gaps(a: &[f64], b: &[f64]) -> impl Iterator<Item = f64> {
    a.iter().zip(b).map(|(a, b)| (a - b).abs())
}

fn squared(a: &[f64], b: &[f64]) -> f64 {
    gaps(a, b).map(|gap| gap * gap).sum()
}

fn geographic(a: &[f64], b: &[f64]) -> f64 {
    /// The format's own π over 180, and its radius of the earth in kilometres.
    const DEGREE: f64 = 3_141_592.0 / 180e6;
    const RADIUS: f64 = 6378.388;
    let [across, apart, mirrored] = [a[1] - b[1], a[0] - b[0], a[0] + b[0]].map(|degrees| (DEGREE * degrees).cos());
    let cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * mirrored);
    (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
}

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
    let (mut declared, mut own_metric) = (None, None);
    loop {
        let (line, number) =
            lines.next().ok_or_else(|| Error::whole(format_args!("the TSPLIB file has no {SECTION}")))?;
        match field(line) {
            (keyword, _) if keyword == SECTION => break,
            (keyword, count) if keyword == "DIMENSION" => declared = Some((count, number)),
            (keyword, kind) if keyword == "EDGE_WEIGHT_TYPE" => {
                own_metric = METRICS.into_iter().find(|metric| metric.name.eq_ignore_ascii_case(kind))
            }
            _ => {}
        }
    }
    let on_globe = own_metric.is_some_and(|metric| metric.name == "GEO");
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
    Ok(PointTable { names: Names::words(names), on_globe, reading, own_metric, ..PointTable::unnamed(points) })
}

/// The matrix of a file whose weights are explicit: whole, or one triangle of a symmetric one.
pub(crate) fn matrix(text: &str, mut reading: Reading) -> Result<Document, Error> {
    let mut lines = text.lines().zip(1u64..).peekable();
    let (mut size, mut format) = (0, "FULL_MATRIX");
    let start = loop {
        let (line, number) = lines
            .next()
            .ok_or_else(|| Error::whole("this TSPLIB file holds points: match them with others by --points"))?;
        match field(line) {
            (keyword, _) if keyword == "EDGE_WEIGHT_SECTION" => break number,
            (keyword, value) if keyword == "EDGE_WEIGHT_FORMAT" => format = value,
            (keyword, value) if keyword == "DIMENSION" => {
                size = read_count(Some(value.as_bytes()), "the dimension", 1, MAX_NODES)
                    .map_err(|cause| Error::at(number, cause))?;
            }
            _ => {}
        }
    };
    let mut listed = Vec::new();
    while let Some((line, number)) = lines.next_if(|line| !line.0.trim_start().starts_with(char::is_alphabetic)) {
        for word in line.split_whitespace() {
            listed
                .push(Value::read(Some(word.as_bytes()), "the weight", 0.0).map_err(|cause| Error::at(number, cause))?);
        }
    }
    lines
        .map(|line| field(line.0).0)
        .filter(|keyword| keyword.ends_with("_SECTION"))
        .for_each(|section| reading.ignores(quoted(section)));

    // One triangle by columns is the other by rows.
    let (is_lower, has_diagonal) = (format.starts_with("LOWER") != format.ends_with("COL"), format.contains("DIAG"));
    let side = size.saturating_sub(usize::from(!has_diagonal)) as u64;
    let expected = match format.replace("_DIAG", "").as_str() {
        "FULL_MATRIX" => (size as u64).pow(2),
        "UPPER_ROW" | "LOWER_ROW" | "UPPER_COL" | "LOWER_COL" => side * (side + 1) / 2,
        _ => return Err(Error::at(start, format_args!("the format {} is not known", quoted(format)))),
    };
    if listed.len() as u64 != expected {
        return Err(Error::at(
            start,
            format_args!("a dimension of {size} needs {expected} weights, but {} follow", listed.len()),
        ));
    }
    let entry = |row: usize, col: usize| {
        let (near, far) = (row.min(col), row.max(col).saturating_sub(usize::from(!has_diagonal)));
        match () {
            () if format == "FULL_MATRIX" => listed[row * size + col],
            () if row == col && !has_diagonal => Value::Integer(0),
            () if is_lower => listed[far * (far + 1) / 2 + near],
            () => listed[near * side as usize - near * (near + 1) / 2 + far],
        }
    };
    let entries: Values = (0..size * size).map(|at| entry(at / size, at % size)).collect();
    let content = Content::Matrix(entries.into_matrix(size, size, false)?);
    Ok(Document { reading, ..Document::matrix(content, Names::counting(size), Names::counting(size)) })
}
