//! Costs, as users give them and as assignment and transportation both read them.

mod axes;
mod changed_partners;
mod dense;
mod function;
mod geometry;
mod given;
mod kd_tree;
pub(crate) mod monge;
mod offer;
mod open;
mod points;
mod scale;
mod scan;
mod shortlist;
mod sketch;
pub(crate) mod small_whole;
mod source;
mod sparse;
#[cfg(feature = "serde")]
mod stored;
mod survey;
mod tabulate;
mod tilt;

pub(crate) use self::changed_partners::EarlierPrices;
pub(crate) use self::geometry::has_few_dimensions;
pub use self::given::Costs;
pub(crate) use self::given::{COLS, Form, ROWS};
pub(crate) use self::offer::Offer;
pub(crate) use self::open::{boxed, with_source};
pub(crate) use self::scale::Scale;
pub(crate) use self::scan::{Candidate, fold_lanes};
pub(crate) use self::shortlist::{Shortlists, Worker};
pub(crate) use self::source::{Access, Query, Scratch, Source};
#[cfg(feature = "serde")]
pub(crate) use self::stored::{StoredCosts, owned};
pub(crate) use self::survey::Survey;
