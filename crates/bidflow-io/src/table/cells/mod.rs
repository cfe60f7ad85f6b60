//! The first step: from bytes to rows of cells, and from a cell to its number.

mod delimiter;
mod faults;
mod measures;
mod numbers;
mod rows;
mod text;

pub(super) use self::delimiter::split;
pub(super) use self::measures::{is_unit, quantity_unit};
pub(super) use self::numbers::{BIG_M, Class, Numbers, class, decimal, figure, is_date, is_number, is_sum};
pub(crate) use self::rows::quote;
pub(super) use self::rows::{Row, Rows};
pub(crate) use self::text::Text;
