//! The primal-dual method on costs of one byte each, which serves dense problems with many ties.
//!
//! Each phase searches from all lines with surplus at once, lowers the reduced costs by the distances found, and sends a
//! maximum flow along the pairs that have become tight (Ahuja, Magnanti and Orlin, *Network Flows*, §9.8). Among ties one
//! phase moves much of the mass, where a bid or a pivot would serve one line. Each phase raises the distance from the
//! surpluses to the deficits, so there are a few hundred at most. A search reads the table once.

mod plan;
mod prices;
mod solve;
mod table;
mod tight_flow;

pub(super) use self::solve::{Goal, Rounded, budget, solve};
pub(super) use self::table::ByteTable;
