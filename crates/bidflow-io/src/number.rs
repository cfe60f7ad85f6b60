//! Numbers as text, and lists of them that stay integers for as long as they can.

use bidflow_graph::{Matrix, Number};

use crate::error::quoted;
use crate::{AnyMatrix, Error, Numeric};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Integer(i64),
    /// Finite, infinite or NaN.
    Real(f64),
    /// An integer beyond 64 bits.
    Huge(f64),
    /// Beyond the range of floats.
    Overflow,
}

impl Value {
    pub(crate) const INFINITY: Self = Self::Real(f64::INFINITY);

    /// Reads a number in the notation of programming languages.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        if (1..=18).contains(&digits.len()) {
            let add = |sum: i64, &digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
            if let Some(size) = digits.iter().try_fold(0, add) {
                return Some(Self::Integer(if digits.len() < text.len() { -size } else { size }));
            }
        }
        Self::parse_rare(std::str::from_utf8(text).ok()?)
    }

    fn parse_rare(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let real: f64 = match text.parse() {
            Ok(real) => real,
            // Fortran writes exponents with D, and typesetting has its own minus and infinity.
            Err(_)
                if text.contains(['−', '∞'])
                    || (text.contains(['d', 'D'])
                        && (text.contains('.') || ["D+", "D-", "d+", "d-"].iter().any(|mark| text.contains(mark)))) =>
            {
                let plain = text.replace('−', "-").replace('∞', "inf").replace(['d', 'D'], "e");
                return Self::parse_rare(&plain);
            }
            Err(_) => return None,
        };
        let digits = text.trim_start_matches(['+', '-']).as_bytes();
        Some(match digits {
            _ if real.is_infinite() && !digits[0].is_ascii_alphabetic() => Self::Overflow,
            _ if real.abs() > 9e18 && digits.iter().all(u8::is_ascii_digit) => Self::Huge(real),
            _ => Self::Real(real),
        })
    }

    #[inline]
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) | Self::Huge(real) => real,
            Self::Overflow => f64::NAN,
        }
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Integer(integer) => integer.checked_neg().map_or(Self::Huge(-self.real()), Self::Integer),
            Self::Huge(real) => Self::Huge(-real),
            _ => Self::Real(-self.real()),
        }
    }

    /// For sources that hold all numbers as floats.
    pub(crate) fn whole_if_it_looks_it(self) -> Self {
        /// Floats up to this have no gaps between the integers.
        const EXACT: f64 = (1u64 << 53) as f64;
        match self {
            Self::Real(real) if real.fract() == 0.0 && real.abs() <= EXACT => Self::Integer(real as i64),
            other => other,
        }
    }

    /// The text of a float from such a source.
    pub(crate) fn text_of(float: f64) -> String {
        match Self::Real(float).whole_if_it_looks_it() {
            Self::Integer(whole) => whole.to_string(),
            _ => format!("{float:?}"),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let sum = self.real() + other.real();
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.checked_add(b).map_or(Self::Huge(sum), Self::Integer),
            (Self::Real(_), _) | (_, Self::Real(_)) => Self::Real(sum),
            _ => Self::Huge(sum),
        }
    }

    /// Whether it is below `other`, exactly if both are integers.
    pub(crate) fn is_below(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a < b,
            _ => self.real() < other.real(),
        }
    }

    /// Checks a parsed number: it must be finite, or the infinity `allowed`.
    #[inline]
    pub(crate) fn check(parsed: Option<Self>, text: &[u8], what: &str, allowed: f64) -> Result<Self, String> {
        let fault = match parsed {
            Some(value @ Self::Integer(_)) => return Ok(value),
            Some(value) if value.real().is_finite() || value.real() == allowed => return Ok(value),
            Some(Self::Overflow) => "is too large to represent",
            Some(value) if value.real().is_nan() => "is NaN, not a number",
            Some(_) if allowed > 0.0 => "is not allowed: only inf is",
            Some(_) if allowed < 0.0 => "is not allowed: only -inf is",
            Some(_) => "must be finite",
            None => "is not a number",
        };
        Err(format!("{what} {} {fault}", quoted(text)))
    }

    /// Parses and checks a word of a line.
    #[inline]
    pub(crate) fn read(word: Option<&[u8]>, what: &str, allowed: f64) -> Result<Self, String> {
        let word = word.ok_or_else(|| format!("{what} is missing"))?;
        Self::check(Self::parse(word), word, what, allowed)
    }
}

/// The infinity that forbids a pair.
pub(crate) fn forbidden(maximize: bool) -> f64 {
    if maximize { f64::NEG_INFINITY } else { f64::INFINITY }
}

/// Reads a count or a one-based index of at most `most`.
#[inline]
pub(crate) fn read_count(word: Option<&[u8]>, what: &str, least: usize, most: usize) -> Result<usize, String> {
    let word = word.ok_or_else(|| format!("{what} is missing"))?;
    match Value::parse(word) {
        Some(Value::Integer(count)) if (least as i64..=most as i64).contains(&count) => Ok(count as usize),
        Some(Value::Integer(_) | Value::Huge(_)) => {
            Err(format!("{what} {} is outside {least} to {most}", quoted(word)))
        }
        _ => Err(format!("{what} {} is not a whole number", quoted(word))),
    }
}

/// Checked numbers, some of them infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Values {
    /// Integers, or the bits of floats once `real` is set.
    words: Vec<i64>,
    real: bool,
    /// Whether a number was written as a decimal.
    decimal: bool,
    /// The line of the first integer beyond 64 bits.
    huge: Option<u64>,
    /// Only as long as it has to be to reach the last infinite number.
    infinite: Vec<bool>,
}

/// The two types that text is read into.
pub(crate) trait Parsed: Number {
    fn from_word(word: i64, real: bool) -> Self;
}

impl Parsed for i64 {
    fn from_word(word: i64, _: bool) -> Self {
        word
    }
}

impl Parsed for f64 {
    fn from_word(word: i64, real: bool) -> Self {
        if real { f64::from_bits(word as u64) } else { word as f64 }
    }
}

impl FromIterator<Value> for Values {
    fn from_iter<I: IntoIterator<Item = Value>>(list: I) -> Self {
        let mut values = Self::default();
        list.into_iter().for_each(|value| values.push(value, 0));
        values
    }
}

impl Values {
    /// The finite numbers.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Value> {
        (0..self.len())
            .filter_map(|at| if self.real { self.get(at).map(Value::Real) } else { self.get(at).map(Value::Integer) })
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, value: Value, line: u64) {
        match value {
            Value::Integer(integer) if !self.real => self.words.push(integer),
            _ if value.real().is_infinite() => {
                self.infinite.resize(self.words.len(), false);
                self.infinite.push(true);
                self.words.push(0);
            }
            _ => {
                self.make_real();
                self.decimal |= matches!(value, Value::Real(_));
                if matches!(value, Value::Huge(_)) {
                    self.huge.get_or_insert(line);
                }
                self.words.push(value.real().to_bits() as i64);
            }
        }
    }

    /// Adds zeros up to this length.
    pub(crate) fn pad(&mut self, length: usize) {
        self.words.resize(length.max(self.words.len()), 0);
    }

    pub(crate) fn has_huge(&self) -> bool {
        self.huge.is_some()
    }

    /// Adds the numbers of a later list, if it has any, from place `first` on.
    pub(crate) fn append(&mut self, first: usize, mut later: Self) {
        if later.words.is_empty() {
            return;
        } else if self.real || later.real {
            self.make_real();
            later.make_real();
        }
        self.pad(first);
        if !later.infinite.is_empty() {
            self.infinite.resize(first, false);
            self.infinite.append(&mut later.infinite);
        }
        self.words.append(&mut later.words);
        self.decimal |= later.decimal;
    }

    /// Adds a copy of an earlier number.
    pub(crate) fn repeat(&mut self, index: usize) {
        if self.infinite.get(index) == Some(&true) {
            self.push(Value::INFINITY, 0);
        } else {
            self.words.push(self.words[index]);
        }
    }

    fn make_real(&mut self) {
        if !std::mem::replace(&mut self.real, true) {
            self.words.iter_mut().for_each(|word| *word = (*word as f64).to_bits() as i64);
        }
    }

    /// Whether the lists together are real. Integers that do not fit are an error, unless decimals stand beside them.
    pub(crate) fn are_real<'a>(lists: impl IntoIterator<Item = &'a Self> + Clone) -> Result<bool, Error> {
        let decimal = lists.clone().into_iter().any(|list| list.decimal);
        match lists.into_iter().filter_map(|list| list.huge).min() {
            Some(line) if !decimal => Err(Error::at(
                line,
                "an integer does not fit in 64 bits; write it with an exponent to have all numbers read as floats",
            )),
            _ => Ok(decimal),
        }
    }

    /// A number, or `None` if it is infinite. `T` is `f64` if the list is real.
    #[inline]
    pub(crate) fn get<T: Parsed>(&self, index: usize) -> Option<T> {
        (self.infinite.get(index) != Some(&true)).then(|| T::from_word(self.words[index], self.real))
    }

    /// The numbers, none of which is infinite.
    pub(crate) fn into_list(self) -> Result<Numeric<Vec<i64>, Vec<f64>>, Error> {
        Ok(if Self::are_real([&self])? {
            Numeric::Real(self.words.into_iter().map(|word| f64::from_word(word, true)).collect())
        } else {
            Numeric::Integer(self.words)
        })
    }

    /// The numbers as a matrix, row after row, with infinite ones as forbidden pairs.
    pub(crate) fn into_matrix(mut self, rows: usize, cols: usize, maximize: bool) -> Result<AnyMatrix, Error> {
        fn mark<T: Copy>(entries: &mut [T], marked: &[bool], marker: T) {
            entries.iter_mut().zip(marked).filter(|(_, marked)| **marked).for_each(|(entry, _)| *entry = marker);
        }
        let infinite = std::mem::take(&mut self.infinite);
        match self.into_list()? {
            Numeric::Real(mut entries) => {
                mark(&mut entries, &infinite, forbidden(maximize));
                Matrix::new(rows, cols, entries).map(AnyMatrix::F64)
            }
            Numeric::Integer(entries) if infinite.is_empty() => Matrix::new(rows, cols, entries).map(AnyMatrix::I64),
            Numeric::Integer(mut entries) => {
                let mut taken: Vec<i64> = entries.iter().copied().filter(|&entry| entry > i64::MAX / 2).collect();
                taken.sort_unstable();
                let marker = (0..=i64::MAX).rev().find(|value| taken.binary_search(value).is_err()).unwrap_or_default();
                mark(&mut entries, &infinite, marker);
                Matrix::new(rows, cols, entries).map(|matrix| AnyMatrix::I64(matrix.forbid(marker)))
            }
        }
        .map_err(Error::whole)
    }
}

/// Calls a function that is generic over [`Parsed`] with the type that the data needs.
macro_rules! numeric {
    ($real:expr, $call:expr) => {
        if $real { $crate::Numeric::Real($call) } else { $crate::Numeric::Integer($call) }
    };
}
pub(crate) use numeric;
