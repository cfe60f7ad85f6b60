//! Point sets, whose distances serve as costs without a matrix.

use std::borrow::Cow;

use crate::{InputError, MAX_NODES};

/// The cost of pairing two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Metric {
    /// The straight-line distance.
    Euclidean,
    /// The square of the straight-line distance.
    SquaredEuclidean,
    /// The sum of the differences along each axis: L1.
    Manhattan,
    /// The greatest difference along an axis: L∞.
    Chebyshev,
    /// One less the cosine of the angle between two vectors; 1 if either is zero.
    Cosine,
    /// The great-circle distance in kilometres on a sphere of radius 6371, between `(latitude, longitude)` in degrees.
    Haversine,
}

const EARTH_RADIUS: f64 = 6371.0;
/// A sum of squares from this size up has lost no digit to underflow.
const LEAST_SQUARE: f64 = 1e-280;
/// Two different floats from this size up are over 1e-137 apart, so their difference has such a square.
const LEAST_PLAIN: f64 = 1e-120;
/// 2⁶⁰⁰, by which any vector with a smaller sum has squares that neither underflow nor overflow.
const MAGNIFIER: f64 = f64::from_bits((1023 + 600) << 52);

impl Metric {
    /// The cost of pairing `a` with `b`.
    #[inline]
    pub fn between(self, a: &[f64], b: &[f64]) -> f64 {
        let differences = a.iter().zip(b).map(|(x, y)| (x - y).abs());
        match self {
            Self::Euclidean => Self::length(differences),
            Self::SquaredEuclidean => differences.map(|d| d * d).sum(),
            Self::Manhattan => differences.sum(),
            Self::Chebyshev => differences.fold(0.0, f64::max),
            Self::Haversine => Self::arc(Self::Euclidean.between(&Self::on_sphere(a), &Self::on_sphere(b))),
            Self::Cosine => 1.0 - Self::direction(a).zip(Self::direction(b)).map(|(x, y)| x * y).sum::<f64>(),
        }
    }

    /// The length of a vector, also where the squares of its parts underflow.
    #[doc(hidden)]
    #[inline]
    pub fn length(parts: impl Iterator<Item = f64> + Clone) -> f64 {
        let squares: f64 = parts.clone().map(|part| part * part).sum();
        if squares >= LEAST_SQUARE {
            return squares.sqrt();
        }
        parts.map(|part| (part * MAGNIFIER) * (part * MAGNIFIER)).sum::<f64>().sqrt() / MAGNIFIER
    }

    /// Whether a coordinate is so near to zero that the square of a difference from it may underflow. Between points
    /// that have no such coordinate, the plain sum of squares rounds as [`length`](Self::length) does.
    #[doc(hidden)]
    #[inline]
    pub fn is_tiny(coordinate: f64) -> bool {
        coordinate != 0.0 && coordinate.abs() < LEAST_PLAIN
    }

    /// Whether the cost is a convex function of the differences along the axes, and grows with each.
    #[doc(hidden)]
    pub fn grows_with_differences(self) -> bool {
        matches!(self, Self::Euclidean | Self::SquaredEuclidean | Self::Manhattan | Self::Chebyshev)
    }

    /// A latitude and a longitude as a point of the unit sphere.
    #[doc(hidden)]
    pub fn on_sphere(degrees: &[f64]) -> [f64; 3] {
        let [latitude, longitude] = [0, 1].map(|axis| degrees.get(axis).map_or(f64::NAN, |angle| angle.to_radians()));
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    }

    /// The great-circle distance between points of the unit sphere that are `chord` apart.
    #[doc(hidden)]
    #[inline]
    pub fn arc(chord: f64) -> f64 {
        2.0 * EARTH_RADIUS * (chord / 2.0).clamp(0.0, 1.0).asin()
    }

    /// The points in the space where this metric is measured: on the unit sphere for great circles.
    #[doc(hidden)]
    pub fn embed<'a>(self, points: &'a Points<'a>) -> Points<'a> {
        match self {
            Self::Haversine => Points {
                dimension: 3,
                coordinates: points.coordinates.chunks(points.dimension).flat_map(Self::on_sphere).collect(),
            },
            _ => Points { dimension: points.dimension, coordinates: Cow::Borrowed(&points.coordinates) },
        }
    }

    /// [`between`](Self::between) for embedded points.
    #[doc(hidden)]
    #[inline]
    pub fn between_embedded(self, a: &[f64], b: &[f64]) -> f64 {
        if self == Self::Haversine { Self::arc(Self::Euclidean.between(a, b)) } else { self.between(a, b) }
    }

    /// The vector scaled to length 1, as the cosine cost sees it. Zero stays zero.
    pub fn direction(vector: &[f64]) -> impl Iterator<Item = f64> {
        let length = Self::length(vector.iter().copied());
        vector.iter().map(move |x| if length > 0.0 { x / length } else { 0.0 })
    }
}

impl std::str::FromStr for Metric {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        match name {
            "euclidean" => Ok(Self::Euclidean),
            "sqeuclidean" => Ok(Self::SquaredEuclidean),
            "l1" | "manhattan" | "cityblock" => Ok(Self::Manhattan),
            "linf" | "chebyshev" => Ok(Self::Chebyshev),
            "cosine" => Ok(Self::Cosine),
            "haversine" => Ok(Self::Haversine),
            _ => Err(InputError::Conflict(format!(
                "unknown metric '{name}': choose euclidean, sqeuclidean, l1, linf, cosine or haversine"
            ))),
        }
    }
}

/// The square of twice this, summed over 2²⁸ axes, is below 1e290, where sums over a path are still finite.
const FARTHEST: f64 = 1e140;

/// Points with the same number of coordinates, stored point after point.
#[derive(Clone, Debug, PartialEq)]
pub struct Points<'a> {
    dimension: usize,
    coordinates: Cow<'a, [f64]>,
}

impl<'a> Points<'a> {
    /// Points of `dimension` coordinates each. A slice is borrowed, not copied.
    ///
    /// # Errors
    /// If the coordinates do not make whole points, or one lies outside ±1e140.
    pub fn new(dimension: usize, coordinates: impl Into<Cow<'a, [f64]>>) -> Result<Self, InputError> {
        let coordinates = coordinates.into();
        if dimension == 0 {
            return Err(InputError::Conflict("points need at least one coordinate".into()));
        }
        InputError::check_length("coordinates", coordinates.len().next_multiple_of(dimension), coordinates.len())?;
        InputError::check_size("points", coordinates.len() / dimension, MAX_NODES)?;
        if let Some(at) = coordinates.iter().position(|x| x.is_nan() || x.abs() > FARTHEST) {
            let (index, value) = (at / dimension, coordinates[at]);
            let rule = "it must lie within ±1e140, so that squared distances are finite";
            return Err(InputError::Value { what: "a coordinate of point", index, value, rule });
        }
        Ok(Self { dimension, coordinates })
    }

    /// The pixels of a picture, row after row, as `(row, column)` points.
    ///
    /// # Errors
    /// If there are more than [`MAX_NODES`] pixels.
    pub fn grid(height: usize, width: usize) -> Result<Self, InputError> {
        InputError::check_size("points", height.saturating_mul(width), MAX_NODES)?;
        let pixels = (0..height * width).flat_map(|pixel| [(pixel / width) as f64, (pixel % width) as f64]);
        Self::new(2, pixels.collect::<Vec<_>>())
    }

    /// The number of points.
    #[inline]
    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// The number of coordinates of each point.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether any coordinate [is tiny](Metric::is_tiny).
    #[doc(hidden)]
    pub fn has_tiny_coordinates(&self) -> bool {
        self.coordinates.iter().any(|&coordinate| Metric::is_tiny(coordinate))
    }

    /// A point's coordinates.
    ///
    /// # Panics
    /// If there is no such point, as a slice does.
    #[inline]
    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }
}
