//! The first step: from bytes to rows of cells, and from a cell to its number.

mod delimiter;
mod measures;
mod numbers;
mod rows;
mod text;

pub(super) use self::delimiter::split;
pub(super) use self::measures::is_unit;
pub(super) use self::numbers::{Class, Numbers, class, decimal, is_number};
pub(super) use self::rows::{Row, Rows};
pub(crate) use self::text::Text;
