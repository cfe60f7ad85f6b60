//! Lists of numbers with zeros, ties and mixed magnitudes.

use bidflow_graph::Number;
use proptest::prelude::*;

/// How the numbers of one list relate to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    /// Zero, one and two.
    Ties,
    /// Up to a thousand, and not whole if they are floats.
    Plain,
    /// The same, with most of them zero.
    MostlyZero,
    /// The same, with most of them one large value.
    Background,
    /// Over 60 orders of magnitude, or 40 bits.
    Mixed,
    /// Over nearly the whole range of the type, so that totals may overflow.
    Extreme,
}

/// Every spread.
pub fn spreads() -> impl Strategy<Value = Spread> {
    use Spread::*;
    prop::sample::select(&[Ties, Plain, MostlyZero, Background, Mixed, Extreme][..])
}

/// Whether numbers may be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    /// Zero or more.
    Positive,
    /// About a quarter are negative.
    Any,
}

/// A type that can be drawn.
pub trait Drawn: Number {
    /// Four magnitudes for each of the plain, mixed and extreme spreads.
    const UNITS: [[Self; 4]; 3];

    /// The same number.
    fn of(digits: u16) -> Self;
}

impl Drawn for i64 {
    const UNITS: [[Self; 4]; 3] = [[1; 4], [1, 1 << 10, 1 << 20, 1 << 30], [1, 1 << 36, 1 << 45, Self::MAX / 1000]];

    fn of(digits: u16) -> Self {
        digits.into()
    }
}

impl Drawn for f64 {
    const UNITS: [[Self; 4]; 3] = [[0.1; 4], [0.1, 1e-12, 1e-30, 1e30], [0.1, 1e-300, 1e-150, 1e297]];

    fn of(digits: u16) -> Self {
        digits.into()
    }
}

/// `count` numbers, which shrink towards zero.
pub fn numbers<T: Drawn>(count: usize, spread: Spread, sign: Sign) -> impl Strategy<Value = Vec<T>> + use<T> {
    let one = (0..1000u16, 0..4usize, 0..4u8).prop_map(move |(digits, kind, quarter)| {
        let size = match spread {
            Spread::Ties => T::of(digits % 3),
            Spread::MostlyZero if kind < 3 => T::zero(),
            Spread::Background if kind < 3 => T::of(1000) * T::of(1000),
            Spread::Plain | Spread::MostlyZero | Spread::Background => T::of(digits) * T::UNITS[0][kind],
            Spread::Mixed => T::of(digits) * T::UNITS[1][kind],
            Spread::Extreme => T::of(digits) * T::UNITS[2][kind],
        };
        if sign == Sign::Any && quarter == 3 { T::zero() - size } else { size }
    });
    prop::collection::vec(one, count)
}
