//! From a cell to its number: decimal marks, thousands, measures, and the marks of an empty cell.

use super::faults::{is_fault, is_formula};
use super::measures::{Measure, PERCENT, is_same_unit};
use super::rows::{Row, Rows};
use crate::error::quoted;
use crate::number::Value;
use crate::options::Options;
use crate::{Decimal, Error, Question};

const GROUPING: [char; 6] = [' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];
/// What people and programs write for no value, in any case.
const BLANKS: [&str; 12] = ["NA", "N/A", "#N/A", "N.A.", "<NA>", "-", "--", "–", "—", "x", "×", "null"];
/// What people write for a value that is still to come.
const UNKNOWNS: [&str; 6] = ["TBD", "TBC", "TBA", "?", "??", "???"];
/// A textbook's cost that is too great to pay.
pub(crate) const BIG_M: &str = "M";
/// Sums that a sheet shows rounded are off by up to this share.
const SUM_TOLERANCE: f64 = 1e-3;
/// No float needs more characters than this, even in full.
const LONGEST_NUMBER: usize = 1 << 12;

/// What a cell looks like, before its role is known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    Empty,
    /// `NA` or `x`, which among names is a name.
    Blank,
    Number,
    Money,
    /// `5 km` or `8:00`, which among plain numbers may be a name.
    Measure,
    /// `#REF!`, `TBD` or a formula: it stands where a number should.
    Broken,
    Text,
}

impl Class {
    pub(crate) fn has_value(self) -> bool {
        matches!(self, Self::Number | Self::Money | Self::Measure)
    }

    pub(crate) fn is_wordy(self) -> bool {
        matches!(self, Self::Text | Self::Blank)
    }
}

pub(crate) fn class(cell: &str) -> Class {
    match cell {
        "" => Class::Empty,
        _ if is_number(cell) => Class::Number,
        _ if is_blank(cell) => Class::Blank,
        _ if is_fault(cell) || UNKNOWNS.iter().any(|unknown| unknown.eq_ignore_ascii_case(cell)) => Class::Broken,
        _ => match Measure::of(cell).filter(|measure| measure.sexagesimal().is_some_and(|(_, last)| is_number(last))) {
            Some(measure) if measure.is_money => Class::Money,
            Some(_) => Class::Measure,
            None => Class::Text,
        },
    }
}

/// `2025-05-12`, with or without a time.
pub(crate) fn is_date(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'1' | b'2', _, _, _, b'-', _, _, b'-', b'0'..=b'3', ..])
}

/// A cell's value with either decimal mark, for a first look.
pub(crate) fn figure(cell: &str) -> Option<f64> {
    let with = |decimal| Numbers::new(decimal, "", 0.0).optional(cell).ok().flatten();
    with(Decimal::Point).or_else(|| with(Decimal::Comma)).map(Value::real)
}

pub(crate) fn is_sum(stated: f64, sum: f64) -> bool {
    (stated - sum).abs() <= SUM_TOLERANCE * sum.abs()
}

fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}

/// A cell's number with the given decimal mark. Thousands must be grouped in threes.
#[inline]
pub(super) fn number(cell: &str, decimal: Decimal) -> Option<Value> {
    if cell.len() > LONGEST_NUMBER {
        return None;
    }
    let plain = if decimal == Decimal::Point || !cell.contains('.') { Value::parse(cell.as_bytes()) } else { None };
    plain.or_else(|| formatted_number(cell, decimal))
}

fn formatted_number(cell: &str, decimal: Decimal) -> Option<Value> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let unsigned = cell.trim_start_matches(['-', '+', '−']);
    let (whole, fraction) = unsigned.split_once(mark).map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
    let mut plain = cell[..cell.len() - unsigned.len()].to_owned();
    let is_grouping = |c: char| c == grouping || GROUPING.contains(&c);
    let grouped = whole.contains(is_grouping);
    for (index, group) in whole.split(is_grouping).enumerate() {
        let fits =
            if index == 0 { (1..=3).contains(&group.len()) && !group.starts_with('0') } else { group.len() == 3 };
        (group.bytes().all(|byte| byte.is_ascii_digit()) && (fits || !grouped)).then(|| plain.push_str(group))?;
    }
    if let Some(fraction) = fraction {
        plain = plain + "." + fraction;
    }
    Value::parse(plain.as_bytes())
}

pub(crate) fn is_number(cell: &str) -> bool {
    number(cell, Decimal::Point).or_else(|| number(cell, Decimal::Comma)).is_some()
}

/// The decimal mark, from the first cell in `columns` that only one mark can read.
pub(crate) fn decimal(mut rows: Rows<'_>, columns: &[usize], options: &Options) -> Result<Decimal, Error> {
    let commas_in_cells = rows.rest.contains(if rows.delimiter == b',' { '"' } else { ',' });
    if let Some(decimal) = options.decimal {
        return Ok(decimal);
    } else if !commas_in_cells && rows.delimiter != b';' && !rows.rest.contains('.') {
        return Ok(Decimal::Point);
    }
    let (mut row, mut doubt) = (Row::default(), None);
    while rows.read(&mut row)? {
        for cell in columns.iter().map(|&column| row.cell(column)).filter(|cell| cell.contains([',', '.'])) {
            let digits = Measure::of(cell).and_then(|measure| measure.sexagesimal()).map_or(cell, |(_, last)| last);
            match (number(digits, Decimal::Point), number(digits, Decimal::Comma)) {
                (Some(_), None) => return Ok(Decimal::Point),
                (None, Some(_)) => return Ok(Decimal::Comma),
                // Programs write 1.234 with any delimiter, but semicolons come from where it means a thousand.
                (Some(point), Some(comma)) if doubt.is_none() && (cell.contains(',') || rows.delimiter == b';') => {
                    let cause = format!("{} could be {} or {}", quoted(cell), point.real(), comma.real());
                    doubt = Some(Error::doubt(row.line, cause, Question::DecimalMark));
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(Decimal::Point), Err)
}

/// Reads cells that must share a unit: a column, or a matrix of costs.
#[derive(Clone)]
pub(crate) struct Numbers {
    decimal: Decimal,
    what: &'static str,
    /// The infinity that a cell may have, or zero.
    allowed: f64,
    /// The first unit met, with its cell.
    unit: Option<(String, String)>,
    /// Whether that unit rescales its number, and whether a number without any has been met.
    rescaled: bool,
    bare: bool,
}

impl Numbers {
    pub(crate) fn new(decimal: Decimal, what: &'static str, allowed: f64) -> Self {
        Self { decimal, what, allowed, unit: None, rescaled: false, bare: false }
    }

    /// The unit that the cells so far have had.
    pub(crate) fn unit(&self) -> Option<&str> {
        self.unit.as_ref().map(|unit| unit.0.as_str())
    }

    /// `None` for an empty cell.
    #[inline]
    pub(crate) fn optional(&mut self, cell: &str) -> Result<Option<Value>, String> {
        let value = match number(cell, self.decimal) {
            _ if cell.is_empty() => return Ok(None),
            None if is_blank(cell) => return Ok(None),
            None if self.allowed != 0.0 && cell == BIG_M => Some(Value::Real(self.allowed)),
            None if self.allowed > 0.0 && cell.eq_ignore_ascii_case("unlimited") => Some(Value::INFINITY),
            None if is_formula(cell) => {
                let advice = "is a formula with no stored value; open the file in a spreadsheet and save it";
                return Err(format!("{} {} {advice}", self.what, quoted(cell)));
            }
            None if is_date(cell) => return Err(format!("{} {} is a date, not a number", self.what, quoted(cell))),
            None => self.measure(cell)?,
            plain => {
                self.bare = self.bare || plain.is_some_and(|value| value.real().is_normal());
                plain
            }
        };
        if self.bare && self.rescaled {
            return Err(self.mixed(cell, "numbers without a unit"));
        }
        Value::check(value, cell.as_bytes(), self.what, self.allowed).map(Some)
    }

    #[inline]
    pub(crate) fn required(&mut self, cell: &str) -> Result<Value, String> {
        self.optional(cell)?.ok_or_else(|| format!("{} is missing", self.what))
    }

    fn measure(&mut self, cell: &str) -> Result<Option<Value>, String> {
        let measure = Measure::of(cell);
        let (leading, digits) = measure.as_ref().and_then(Measure::sexagesimal).unwrap_or((0, cell));
        let (Some(measure), Some(value)) = (measure, number(digits, self.decimal)) else {
            let other_mark =
                || format!("{} {} has another decimal mark than the rest of the table", self.what, quoted(cell));
            return if is_number(digits) { Err(other_mark()) } else { Ok(None) };
        };
        if !is_same_unit(&self.unit.get_or_insert_with(|| (measure.unit.clone(), cell.into())).0, &measure.unit) {
            return Err(self.mixed(cell, "another unit"));
        }
        self.rescaled = measure.unit == PERCENT || measure.unit.starts_with(':');
        let value = match value {
            Value::Overflow => value,
            _ if measure.unit == PERCENT => Value::Real(value.real() / 100.0),
            _ if leading == 0 => value,
            Value::Integer(last) => Value::Integer(leading + last),
            _ => Value::Real(leading as f64 + value.real()),
        };
        Ok(Some(if measure.negative { value.negated() } else { value }))
    }

    #[cold]
    fn mixed(&self, cell: &str, others: &str) -> String {
        let first = quoted(self.unit.as_ref().map_or("", |unit| &unit.1));
        format!("{} {} cannot be compared: the table has both {first} and {others}", self.what, quoted(cell))
    }
}
