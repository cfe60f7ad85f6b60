//! Each kind of problem, as the command solves, checks and shows it.

mod distance_proof;
mod distances;
mod drawn;
mod flows;
mod kind;
mod matrices;
mod multi;
mod paths;
mod triples;

pub(crate) use self::distances::Distances;
pub(crate) use self::flows::{Convex, MaxFlow, MinCost};
pub(crate) use self::kind::{Kind, OutcomeOf};
pub(crate) use self::matrices::{Assignment, Transport};
pub(crate) use self::multi::{Cover, Multi, Pairs};
pub(crate) use self::paths::{Disjoint, Ranked, Shortest};
pub(crate) use self::triples::Triples;
