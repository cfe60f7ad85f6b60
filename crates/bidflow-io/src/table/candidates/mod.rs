//! The third step: the roles that the cells allow, each with what speaks for it. Whatever gets none is named as ignored.

mod amounts;
mod choices;
mod coordinates;
mod edges;
mod ends;
mod grid;
mod list;
mod margins;
mod said;
mod sums;

pub(super) use self::amounts::{AmountColumns, side_of_kind};
pub(super) use self::choices::Choices;
pub(super) use self::coordinates::PointColumns;
pub(super) use self::grid::Grid;
pub(super) use self::list::List;
pub(super) use self::margins::{Line, Tableau};
