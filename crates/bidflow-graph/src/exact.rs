//! Numbers that come back from any serde format as they went in, for `#[serde(with = "exact")]`.
//!
//! Binary formats hold them as they are. Text formats hold a number, or a string where many cannot: for an infinity, for NaN, and
//! for an integer beyond 64 bits.

use std::any::type_name;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number, or a list or an option of them.
pub trait Exact: Sized {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

pub fn serialize<V: Exact, S: Serializer>(value: &V, serializer: S) -> Result<S::Ok, S::Error> {
    value.to_serde(serializer)
}

pub fn deserialize<'de, V: Exact, D: Deserializer<'de>>(deserializer: D) -> Result<V, D::Error> {
    V::from_serde(deserializer)
}

/// Gives serde's traits to an item of a list.
struct Item<V>(V);

impl<V: Exact> Serialize for Item<&V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_serde(serializer)
    }
}

impl<'de, V: Exact> Deserialize<'de> for Item<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        V::from_serde(deserializer).map(Self)
    }
}

impl<V: Exact> Exact for Vec<V> {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Item))
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::<Item<V>>::deserialize(deserializer)?.into_iter().map(|item| item.0).collect())
    }
}

impl<V: Exact> Exact for Option<V> {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Item).serialize(serializer)
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Item<V>>::deserialize(deserializer)?.map(|item| item.0))
    }
}

impl<V: Exact> Exact for [V; 2] {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.each_ref().map(Item).serialize(serializer)
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(<[Item<V>; 2]>::deserialize(deserializer)?.map(|item| item.0))
    }
}

impl Exact for i32 {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }
}

impl Exact for i64 {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }
}

/// The name under which serde_json hands over a value's text, as it does for its `RawValue`.
const RAW_JSON: &str = "$serde_json::private::RawValue";

/// It goes by the name, since naming the crate would bring its impls into every dependant, where they break type inference.
fn is_serde_json<E>() -> bool {
    type_name::<E>().starts_with("serde_json::")
}

impl Exact for i128 {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match i64::try_from(*self) {
            _ if !serializer.is_human_readable() => self.serialize(serializer),
            Ok(narrow) => narrow.serialize(serializer),
            Err(_) => serializer.collect_str(self),
        }
    }

    /// serde buffers the content of a tagged or flattened type, and the buffer refuses to be asked for an `i128`. But asked for
    /// any value, serde_json rounds a bare integer beyond 64 bits, which stored solutions may hold. So it is asked for the text.
    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            Self::deserialize(deserializer)
        } else if is_serde_json::<D::Error>() {
            deserializer.deserialize_newtype_struct(RAW_JSON, AnyForm(PhantomData))
        } else {
            deserializer.deserialize_any(AnyForm(PhantomData))
        }
    }
}

impl Exact for f64 {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_finite() || !serializer.is_human_readable() {
            self.serialize(serializer)
        } else {
            serializer.collect_str(self)
        }
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(AnyForm(PhantomData))
        } else {
            Self::deserialize(deserializer)
        }
    }
}

/// It goes as an `f64`, since a buffer would read its shortest digits as one, and so round twice.
impl Exact for f32 {
    fn to_serde<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        f64::from(*self).to_serde(serializer)
    }

    fn from_serde<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let wide = f64::from_serde(deserializer)?;
        let is_in_range = (wide as f32).is_finite() == wide.is_finite();
        if is_in_range {
            Ok(wide as f32)
        } else {
            Err(D::Error::custom(format_args!("{wide:e} is too large for an f32")))
        }
    }
}

/// The types that [`AnyForm`] reads.
trait Wide: FromStr {
    const EXPECTED: &str;

    fn from_integer(value: i128) -> Self;
    fn from_float(value: f64) -> Option<Self>;
}

impl Wide for i128 {
    const EXPECTED: &str = "an integer";

    fn from_integer(value: i128) -> Self {
        value
    }

    fn from_float(_: f64) -> Option<Self> {
        None
    }
}

impl Wide for f64 {
    const EXPECTED: &str = "a number";

    fn from_integer(value: i128) -> Self {
        value as f64
    }

    fn from_float(value: f64) -> Option<Self> {
        Some(value)
    }
}

struct AnyForm<V>(PhantomData<V>);

impl<'de, V: Wide> Visitor<'de> for AnyForm<V> {
    type Value = V;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(V::EXPECTED)
    }

    fn visit_i64<E>(self, value: i64) -> Result<V, E> {
        Ok(V::from_integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<V, E> {
        Ok(V::from_integer(value.into()))
    }

    fn visit_i128<E>(self, value: i128) -> Result<V, E> {
        Ok(V::from_integer(value))
    }

    fn visit_u128<E: Error>(self, value: u128) -> Result<V, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<V, E> {
        V::from_float(value).ok_or_else(|| E::invalid_type(serde::de::Unexpected::Float(value), &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V, E> {
        text.parse().map_err(|_| E::invalid_value(serde::de::Unexpected::Str(text), &self))
    }

    /// A buffer that was asked for the text.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<V, D::Error> {
        deserializer.deserialize_any(self)
    }

    /// serde_json's way to hand over a text, also that of any number under its feature `arbitrary_precision`.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<V, A::Error> {
        match map.next_entry::<String, String>()? {
            Some((name, text)) if name.starts_with("$serde_json") => self.visit_str(text.trim_matches('"')),
            _ => Err(A::Error::invalid_type(serde::de::Unexpected::Map, &self)),
        }
    }
}
